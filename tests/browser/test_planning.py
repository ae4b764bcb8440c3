"""The main job, as a planner does it."""

import csv
import io

from playwright.sync_api import expect

from engine.files.samples import SAMPLES
from tests.browser.planner import FINISHED, RUN_PATIENCE_MS

MARKUP = "<i>Café</i> **bold** :smile: www.example.org"

# A grid of 5 by 5 with the reps' homes in two corners, so that customer 013 is in the middle of the map.
CUSTOMERS = "customer_id,name,lat,lon,interval_days,segment\n" + "".join(
    f"{n + 1:03},{MARKUP if n == 12 else 'Shop'},{50 + n // 5 / 100},{20 + n % 5 / 100},7,s{n}\n" for n in range(25)
)
REPS = "rep_id,name,lat,lon\nA,<b>West</b>,50,19.995\nB,@@=East,50.04,20.045\n"


def prepare(planner):
    planner.open("customers")
    planner.upload("customers", "mine.csv", CUSTOMERS)
    planner.go("Team")
    planner.upload("reps", "team.csv", REPS)


def run(planner):
    planner.go("Run")
    planner.run()


def rows(text):
    return list(csv.DictReader(io.StringIO(text)))


def test_from_upload_to_downloaded_csv(planner):
    planner.open()
    planner.click("Upload my customers")
    planner.upload("customers", "mine.csv", CUSTOMERS + "099,Lost,north,20,7,\n")
    planner.sees("1 row left out of the plan")
    planner.type_in_table(x=150, row=0, text="0001", table=1)
    planner.click("Next: Team")
    planner.fill("How many reps are there?", 2)
    planner.sees("The work needs about")
    run(planner)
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


def test_a_reload_finds_the_run_and_another_visitor_does_not(new_planner):
    first, second = new_planner(), new_planner()
    prepare(first)
    first.go("Run")
    first.click("More options")
    first.fill("Futures per step", 100)
    first.choose("Method", "The paper's elimination")
    first.close()
    first.button("Start run").click()
    expect(first.button("Cancel").or_(first.text(FINISHED)).first).to_be_visible()
    first.page.reload()
    first.sees(FINISHED, RUN_PATIENCE_MS)
    second.page.goto(first.page.url)
    second.sees("No customers yet")
    second.open("customers")
    second.upload("customers", "theirs.csv", "lat,lon\n40,10\n")
    first.open("customers")
    first.sees("From mine.csv")
    second.sees("From theirs.csv")


def test_a_click_on_a_customer_shows_its_votes_and_keeps_names_as_text(planner):
    prepare(planner)
    planner.go("Rules")
    planner.click("Load or save")
    planner.upload("rules", "rules.toml", '[search]\nmethod = "paper"')
    planner.close()
    run(planner)
    planner.paint_maps()
    planner.go("Territories")
    chart, name = planner.page.get_by_test_id("stDeckGlJsonChart"), f"{MARKUP} (013)"
    tooltip = planner.page.locator(".deck-tooltip")

    def middle(attempt):
        box = chart.bounding_box()
        return {"x": box["width"] / 2 + attempt % 2, "y": box["height"] / 2}

    planner.repeat(lambda attempt: chart.hover(position=middle(attempt)), until=tooltip.filter(has_text=name))
    planner.repeat(lambda attempt: chart.click(position=middle(attempt)), planner.text("Who visited in the simul"))
    planner.sees("Runner-up")
    assert name in [text.replace("\u2060", "").strip() for text in planner.page.locator("h3").all_inner_texts()]
    expect(planner.page.locator("a[href*='example.org']")).to_have_count(0)
    expect(planner.page.locator(".map-legend")).to_have_text("<b>West</b>@@=East")


def test_the_search_is_played_from_the_full_sets_to_the_plan(planner):
    prepare(planner)
    run(planner)
    planner.sees("Plain clustering: ")
    planner.page.get_by_role("slider").press("Home")
    expect(planner.text("Step 0. At first, a customer may go to any rep")).to_contain_text("25 customers undecided")
    planner.settle()
    planner.page.get_by_role("slider").press("ArrowRight")
    planner.sees("Step 1. Race")
    planner.button("Play the search").click()
    expect(planner.text("Hours balanced")).not_to_contain_text("undecided")
    expect(planner.button("Play the search")).to_be_visible()
    planner.page.get_by_role("slider").press("ArrowLeft")
    planner.sees("customers near a border vote")


def test_results_say_when_the_inputs_have_moved_on(planner):
    prepare(planner)
    run(planner)
    for rate, notices in ((55, 1), (40, 0)):
        planner.go("Rules")
        planner.fill("Per hour", rate)
        planner.go("Territories")
        planner.sees("Workload and cost by rep")
        expect(planner.page.get_by_text("older than your inputs")).to_have_count(notices)


def test_a_run_can_be_cancelled(planner):
    planner.open("customers")
    planner.upload("customers", "mine.csv", SAMPLES[0].inputs().customers.cells.to_csv(index=False))
    planner.go("Team")
    planner.fill("How many reps are there?", 12)
    planner.go("Rules")
    planner.click("Load or save")
    planner.upload("rules", "long.toml", 'horizon.days = 700\n[search]\nmethod = "paper"\nsamples = 1000')
    planner.open("run")
    planner.button("Start run").click()
    planner.work_out("Cancel", "The run was cancelled")


def test_the_clean_map_makes_no_outside_request_on_any_page(planner):
    planner.paint_maps()
    planner.open("routes")
    planner.click_text("Street map")
    planner.open()
    planner.run("Run a sample")
    for title in ("Customers", "Team", "Rules", "Export", "Routes", "Territories"):
        planner.go(title)
    expect(planner.page.get_by_test_id("stDeckGlJsonChart").locator("canvas").first).to_be_visible()
    assert planner.requests_outside() == []
    with planner.page.expect_request(lambda request: "openfreemap.org" in request.url):
        planner.click_text("Street map")


def test_a_new_project_keeps_the_earlier_one_until_that_is_deleted(planner):
    planner.open("customers")
    planner.upload("customers", "mine.csv", CUSTOMERS)
    planner.go("Start")
    planner.click("New project")
    planner.sees("Upload your customer list")
    planner.go("Start")
    planner.page.get_by_role("button", name="Open", exact=True).click()
    planner.sees("From mine.csv")
    planner.go("Start")
    planner.click("Delete")
    planner.click("Delete for good")
    planner.sees("Bring your customers")
