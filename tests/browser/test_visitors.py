"""First visits and returning ones."""

import os
import signal

import pytest
from playwright.sync_api import expect

from tests.stories import GRID, GRID_REPS, project

pytestmark = pytest.mark.slow


@pytest.mark.skipif(os.name == "nt", reason="Windows has no such signals")
@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGTERM])
def test_ctrl_c_or_a_shutdown_ends_the_server_quietly_in_mid_run(planner, server, ending):
    planner.begin_with(project(GRID, GRID_REPS, 'horizon.days = 700\nsearch = {method = "paper", samples = 1000}'))
    planner.open("run")
    planner.button("Start run").click()
    expect(planner.button("Cancel")).to_be_visible()
    server.process.send_signal(ending)
    try:
        assert server.process.wait(60) == 0
    finally:
        server.stop()
        server.start()


def test_a_deep_link_to_a_restarted_server_knows_the_browser_again(planner, server):
    def cookies():
        return {cookie["name"]: cookie["value"] for cookie in planner.context.cookies() if "planner" in cookie["name"]}

    planner.open()
    planner.click_text("Street map")
    planner.page.wait_for_function("document.cookie.includes('basemap=off')")
    before = cookies()
    planner.page.goto("about:blank")
    server.stop()
    server.start()
    planner.open("rules")
    planner.sees("Planning period")
    expect(planner.page.get_by_test_id("stSidebarNav")).to_contain_text("Prepare")
    expect(planner.page.get_by_label("Street map", exact=True)).not_to_be_checked()
    assert cookies() == before
    assert len(before["territory_planner_visitor"]) == 64
