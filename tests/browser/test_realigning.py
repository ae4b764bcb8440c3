"""From today's territories to a proposal: the curve of moves, editing by hand, and finding it all again."""

import pytest
from playwright.sync_api import expect

from engine.projects import work
from engine.projects.owners import TICKET
from tests.stories import QUICK, TIDY, TOWN_REPS, TOWNS, exported, planned, project

pytestmark = pytest.mark.slow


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


def test_a_click_on_the_curve_chooses_a_limit_and_the_other_pages_of_a_study_are_drawn(planner):
    planner.begin_with(project(TOWNS, TOWN_REPS, QUICK, work.planning, work.weighing_moves))
    planner.open("compare")
    expect(planner.page.locator(".st-key-verdict-better")).to_contain_text("95% interval")
    planner.tab("How much to change")
    point = planner.page.locator(".scatterlayer .point").last
    planner.repeat(lambda _: point.click(force=True), until=planner.text("Moves 6 customers"))
    planner.go("What if")
    planner.sees("Who leaves?")


def test_a_move_by_hand_is_priced_made_and_undone_and_a_broken_rule_is_named(planner):
    planner.begin_with(planned(TOWNS, TOWN_REPS, QUICK))
    planner.open("territories")
    planner.paint_maps()
    planner.click("Edit by hand")
    cost = planner.page.get_by_test_id("stMetricValue").first
    before = cost.inner_text()
    planner.repeat(lambda _: draw_around_the_east(planner), until=planner.text("Now with Rep East (6)"))
    planner.stop_painting()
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
    planner.begin_with(planned(TOWNS, TOWN_REPS, QUICK))
    planner.open(f"?{TICKET}={server.ticket()}")
    planner.go("Scenarios")
    planner.click("Duplicate")
    data = planner.fetch("Download project").path().read_bytes()
    server.await_save("mine", scenarios=2)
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
