"""A Monday with the plan in use."""

from zipfile import ZipFile

import pytest
from playwright.sync_api import expect

from tests.stories import GRID, GRID_REPS, QUICK, planned

pytestmark = pytest.mark.slow


def test_an_absence_is_mended_and_the_rep_gets_a_page_that_needs_no_network(planner, browser, tmp_path):
    planner.begin_with(planned(GRID, GRID_REPS, f"horizon = {{start = 2127-03-03, days = 14}}\n{QUICK}"))
    planner.open("export")
    links = planner.page.get_by_test_id("stSidebarNavLink")
    expect(links.filter(has_text="Re-plan")).to_have_count(0)
    planner.click("Put in use")
    planner.go("What changed")
    planner.click("Add the absence")
    planner.go("Re-plan")
    planner.work_out("Re-plan from Mon 3 Mar", "Accept and announce")
    planner.click("Accept and announce")
    planner.go("Hand out")
    with ZipFile(planner.fetch("Download phone files").path()) as archive:
        pages = [archive.read(name) for name in archive.namelist()]
    (file := tmp_path / "days.html").write_bytes(next(page for page in pages if b"&lt;i&gt;" in page))
    with browser.new_context(offline=True, viewport={"width": 360, "height": 700}) as context:
        page = context.new_page()
        page.goto(file.as_uri())
        expect(page.get_by_text("<i>Café</i>").first).to_be_visible()
        assert page.evaluate("document.documentElement.scrollWidth") == 360
