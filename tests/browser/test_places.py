"""Lists without coordinates, on maps that need no network."""

import pytest
from playwright.sync_api import expect

from tests.browser.server import Server
from tests.places.servers import nominatim, serving
from tests.stories import BAR_REPS, BARS, QUICK, planned

pytestmark = pytest.mark.slow


def test_a_lost_row_is_placed_with_a_click_on_a_map_with_land(planner):
    planner.begin_with(planned(BARS + "Lost;;Xyzzyville\n", BAR_REPS, QUICK))
    planner.open()
    planner.click_text("Street map")
    planner.paint_maps()
    planner.go("Territories")
    planner.sees("Coasts and borders: GSHHG")
    planner.go("Customers")
    planner.click_text("Check the doubtful places")
    canvas = planner.page.locator(".st-key-place-map-customers canvas").first
    planner.repeat(
        lambda _: canvas.click(position={"x": 400, "y": 150}, force=True), planner.button("Put it at the ring")
    )
    planner.click("Put it at the ring")
    expect(planner.text("not found")).to_have_count(0)
    planner.sees("21 by town")
    assert planner.requests_outside() == []


def test_addresses_leave_only_after_the_planner_agrees(new_planner, tmp_path, monkeypatch):
    monkeypatch.setenv("TERRITORY_PLANNER_CACHE", str(tmp_path))
    with serving(nominatim) as geocoder:
        server, options = Server(tmp_path / "log.txt"), [f"domain={geocoder.host}", "scheme=http"]
        server.start("--geocoder=nominatim", *(f"--geocoder-option={each}" for each in options), "--map-style=none")
        try:
            planner = new_planner(at=server)
            planner.paint_maps()
            planner.open("customers")
            planner.upload("customers", "c.csv", "address,town,country\nAltmarkt 1,Dresden,DE\nWeg 1,Dresden,DE\n")
            planner.click("Find them to the street")
            planner.sees("Altmarkt 1, Dresden, Germany")
            assert geocoder.asked == []
            planner.work_out("Agree and send them", "found 1 of 2 rows to the street")
            planner.sees("1 by house number")
            assert planner.requests_outside() == []
        finally:
            server.stop()
