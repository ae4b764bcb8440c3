"""A national sales force: nights away, revenue, and too much work."""

from playwright.sync_api import expect

FAR = "".join(f"{52 + c % 4 / 100},{23.2 + c // 4 / 100},Biała,1,60,1 000 zł\n" for c in range(12))
NEAR = "".join(f"{52 + c % 9 / 100},{21 + c // 9 / 100},Home,{1 + c % 2},60,{1 + c % 9}00 zł\n" for c in range(72))
CUSTOMERS = "lat,lon,place,importance,visit_minutes,*Sales*\n" + FAR + NEAR


def test_nights_and_revenue_are_planned_and_an_overload_is_stretched(planner):
    planner.open("customers")
    planner.upload("customers", "shops.csv", CUSTOMERS.replace("\n", ",7\n").replace("*,7", "*,interval_days"))
    planner.go("Team")
    planner.upload("reps", "team.csv", "rep_id,lat,lon\nA,52,21\nB,52.05,21.05\n")
    planner.go("Rules")
    planner.choose("Also balance", "*Sales*")
    planner.close()
    planner.sees("Band on *Sales* (± %)")
    planner.fill(r"Band on \\*Sales\\* (± %)", 20)
    planner.tab("Working time")
    expect(planner.text("Price of a night")).to_have_count(0)
    planner.fill("Most nights in a row", 2)
    planner.go("Run")
    planner.click_text("Quick")
    planner.run()
    planner.go("Territories")
    planner.sees("Nights away")
    planner.sees("Your band is ±20%")
    planner.click("Too much work? Stretch the intervals")
    planner.run("Stretch the intervals")
    planner.go("Territories")
    planner.sees("To fit the work in")
    planner.sees("Stretched rhythms")
    planner.go("Export")
    report = planner.download("Download report")
    assert all(f"<h2>{title}</h2>" in report for title in ("*Sales*", "Nights away", "Stretched rhythms"))
