"""The main job, as a planner does it. Every run of the tests has it."""

from tests.stories import GRID, rows


def test_from_upload_to_downloaded_csv(planner):
    planner.open()
    planner.click("Upload my customers")
    planner.upload("customers", "mine.csv", GRID + "099,Lost,north,20,7,\n")
    planner.sees("1 row left out of the plan")
    planner.type_in_table(x=260, row=0, text="0001")
    planner.click("Next: Team")
    planner.fill("How many reps are there?", 2)
    planner.sees("The work needs about")
    planner.go("Run")
    planner.run()
    planner.go("Routes")
    planner.sees("On the road")
    planner.choose("Calendar", "Simulated future 2")
    planner.sees("On the road")
    planner.go("Export")
    assignment, schedule = rows(planner.download("Download assignment")), rows(planner.download("Download schedule"))
    assert [row["customer_id"] for row in assignment] == ["0001", *(f"{n:03}" for n in range(2, 26))]
    assert [row["segment"] for row in assignment] == [f"s{n}" for n in range(25)]
    visited = {(stop["customer_id"], stop["rep_id"]) for stop in schedule if stop["kind"] == "visit"}
    assert visited == {(row["customer_id"], row["rep_id"]) for row in assignment}
