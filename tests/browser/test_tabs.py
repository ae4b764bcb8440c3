"""Two tabs, a slow browser, and street tiles."""

import json

import pytest
from playwright.sync_api import expect

from tests.browser.planner import Planner
from tests.browser.server import Server
from tests.places.servers import serving
from tests.stories import GRID, GRID_REPS, QUICK, TOWN_REPS, TOWNS, exported, planned, project

pytestmark = pytest.mark.slow


def test_a_cell_typed_into_an_older_tab_leaves_the_other_s_upload_alone(planner, server):
    planner.begin_with(project(TOWNS, TOWN_REPS, QUICK))
    planner.open("customers")
    other = Planner(planner.context, server)
    other.open("customers")
    other.click("Replace file")
    other.upload("customers", "grid.csv", GRID)
    other.page.close()
    planner.type_in_table(130, 0, "typed")
    planner.sees("Your change was not made")
    planner.sees("From grid.csv")
    planner.type_in_table(130, 0, "typed")
    planner.go("Run")
    planner.run()
    assert list(exported(planner))[:2] == ["typed", "002"]


def test_on_a_slow_browser_a_new_what_if_stays_open(planner):
    planner.begin_with(planned(TOWNS, TOWN_REPS, QUICK))
    planner.open("scenarios")
    planner.click("Duplicate")
    planner.go("What if")
    planner.choose("Who leaves?", "Rep East")
    planner.close()
    planner.context.new_cdp_session(planner.page).send("Emulation.setCPUThrottlingRate", {"rate": 4})
    planner.work_out("Share out the customers", "Against “Base (2)”")
    planner.sees("12 customers, 1 rep")
    expect(planner.field("Scenario")).to_have_value("Without Rep East")


def test_street_tiles_are_drawn_only_from_a_style_that_works(new_planner, tmp_path):
    def answer(path):
        source = {"type": "raster", "tiles": [f"http://{tiles.host}/{{z}}/{{x}}/{{y}}.png"], "tileSize": 256}
        style = {"version": 8, "sources": {"s": source}, "layers": [{"id": "s", "type": "raster", "source": "s"}]}
        if path == "/style.json":
            return 200, b"<html>" if fault == "no style" else json.dumps(style | faults.get(fault, {})).encode()
        return (403 if fault == "refused tiles" else 404), b""

    faults = {"several sprites": {"sprite": [{"id": "default", "url": "http://127.0.0.1/sprite"}]}}
    with serving(answer) as tiles:
        server = Server(tmp_path / "log.txt")
        server.start("--map-style", f"http://{tiles.host}/style.json")
        try:
            planner = new_planner(server)
            planner.begin_with(project(GRID, GRID_REPS))
            for fault in ("no style", "several sprites", "refused tiles"):  # noqa: B007 - `answer` reads it.
                with planner.page.expect_console_message(lambda message: "street map is not used" in message.text):
                    planner.open("customers")
                expect(planner.page.locator(".map-credit")).to_contain_text("GSHHG")
            fault = ""
            planner.paint_maps()
            with planner.page.expect_request(
                lambda request: request.url.endswith(".png") and "/0/0/0" not in request.url
            ):
                planner.open("customers")
            expect(planner.page.locator(".map-credit")).to_contain_text("Streets: 127.0.0.1")
        finally:
            server.stop()


def test_on_a_slow_browser_the_replay_plays_to_its_end(planner):
    saved = planned(GRID, GRID_REPS)
    planner.begin_with(saved)
    planner.open("run")
    planner.context.new_cdp_session(planner.page).send("Emulation.setCPUThrottlingRate", {"rate": 4})
    planner.button("Play the search").click()
    expect(planner.button("Pause")).to_be_visible()
    expect(planner.button("Play the search")).to_be_visible()
    planner.sees(f"Step {len(saved.scenario.result.plan.history)}. Hours balanced")
