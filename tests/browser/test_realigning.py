"""From today's territories to a proposal: comparing, editing by hand, what-ifs, and finding it all again."""

import csv
import io

from playwright.sync_api import expect

from engine.projects.owners import TICKET

# Two towns 14 km apart, with a rep in each. Today both reps drive to both.
CUSTOMERS = "customer_id,lat,lon,interval_days,current_rep,locked\n" + "".join(
    f"{town}{n},{50 + n // 3 / 100},{lon + n % 3 / 100},7,{'AB'[n % 2]},{'yes' * (town + str(n) == 'W0')}\n"
    for town, lon in (("W", 20), ("E", 20.2))
    for n in range(6)
)
REPS = "rep_id,name,lat,lon\nA,Rep West,50,19.995\nB,Rep East,50,20.225\n"
TIDY = {f"{town}{n}": rep for town, rep in ("WA", "EB") for n in range(6)}


def plan(planner, path="customers"):
    planner.open(path)
    planner.go("Customers")
    planner.upload("customers", "towns.csv", CUSTOMERS)
    planner.go("Team")
    planner.upload("reps", "team.csv", REPS)
    planner.go("Run")
    planner.click_text("Quick")
    planner.run()


def exported(planner):
    planner.go("Export")
    rows = csv.DictReader(io.StringIO(planner.download("Download assignment")))
    return {row["customer_id"]: row["rep_id"] for row in rows}


def select_in_table(planner, customer):
    planner.fill("Filter by name, id or group", customer)
    table, card = planner.page.get_by_test_id("stDataFrame").first, planner.page.get_by_role("heading", name=customer)
    planner.repeat(lambda _: table.click(position={"x": 15, "y": 50}), until=card)


def draw_around_the_east(planner):
    box, mouse = planner.page.locator(".st-key-lasso").bounding_box(), planner.page.mouse
    mouse.move(box["x"] + box["width"] / 2, box["y"] + 100)
    mouse.down()
    for across, down in ((0.99, 100), (0.99, 400), (0.5, 400)):
        mouse.move(box["x"] + box["width"] * across, box["y"] + down, steps=2)
        planner.page.wait_for_timeout(200)  # Plotly passes over moves that follow each other more closely.
    mouse.up()


def test_today_is_compared_with_the_proposal_a_capped_one_and_a_what_if(planner):
    plan(planner)
    planner.click("Compare with today")
    expect(planner.page.locator(".st-key-verdict-better")).to_contain_text("95% interval")
    expect(planner.page.get_by_test_id("stMetric").filter(has_text="Customers moved")).to_contain_text("650% of all")
    planner.tab("How much to change")
    planner.work_out("Work out the curve", "Use these territories")
    point = planner.page.locator(".scatterlayer .point").last
    planner.repeat(lambda _: point.click(force=True), until=planner.text("Moves 6 customers"))
    planner.choose("Click a point, or choose a limit", "At most 20%")
    planner.work_out("Use these territories", "17% of all")
    planner.go("What if")
    planner.choose("Who leaves?", "Rep East")
    planner.close()
    planner.run("Share out the customers")
    planner.go("Scenarios")
    cards = planner.page.locator(".st-key-current, [class*=st-key-card-]")
    expect(cards).to_contain_text(["Base", "At most 20% moved", "Without Rep East"])
    expect(cards.last).to_contain_text("12 / 1")
    planner.work_out("Compare", "The team goes from 2 to 1 rep")
    expect(planner.page.locator(".st-key-verdict-worse")).to_contain_text("more a year")


def test_rules_that_contradict_each_other_are_named_before_the_run(planner):
    planner.open("customers")
    planner.upload("customers", "two.csv", "lat,lon,current_rep,locked,group\n50,20,A,yes,G\n50,20.1,B,yes,G\n")
    planner.go("Team")
    planner.upload("reps", "team.csv", REPS)
    planner.go("Run")
    planner.sees("Group G must share a rep")
    expect(planner.button("Start run")).to_be_disabled()


def test_a_move_by_hand_is_priced_made_and_undone_and_a_broken_rule_is_named(planner):
    plan(planner)
    planner.go("Territories")
    planner.paint_maps()
    planner.click("Edit by hand")
    cost = planner.page.get_by_test_id("stMetricValue").first
    before = cost.inner_text()
    planner.repeat(lambda _: draw_around_the_east(planner), until=planner.text("Now with Rep East (6)"))
    planner.choose("Give to", "Rep West")
    planner.sees("more in 28 days")
    planner.click("Move")
    expect(cost).not_to_have_text(before)
    planner.click("Undo")
    expect(cost).to_have_text(before)

    planner.click_text("Table")
    select_in_table(planner, "W0")
    planner.choose("Give to", "Rep East")
    planner.sees("Locked to today's rep: W0")
    expect(planner.button("Move")).to_be_disabled()
    select_in_table(planner, "E3")
    planner.choose("Give to", "Rep West")
    planner.click("Move")
    planner.run("Optimise the rest")
    assert exported(planner)["E3"] == "A"


def test_work_outlives_a_kill_and_a_cleared_cookie_and_travels_as_a_file(new_planner, server):
    planner, colleague = new_planner(), new_planner()
    plan(planner, f"?{TICKET}={server.ticket()}")
    planner.go("Scenarios")
    planner.click("Duplicate")
    data = planner.fetch("Download project").path().read_bytes()
    server.await_save("towns", scenarios=2)
    planner.page.goto("about:blank")
    planner.context.clear_cookies()
    server.stop()
    server.start()

    colleague.open()
    expect(colleague.page.get_by_text("Your projects")).to_have_count(0)
    planner.open(f"?{TICKET}={server.ticket()}")
    planner.sees("2 scenarios")
    assert TICKET not in planner.page.url
    assert exported(planner) == TIDY

    colleague.click("Open a project file")
    colleague.upload("project", "cut.tplan", data[:-100])
    colleague.sees("cut.tplan is damaged")
    colleague.upload("project", "towns.tplan", data)
    colleague.close()
    colleague.go("Compare")
    colleague.sees("95% interval")
