"""The files that a planner takes to the manager and the reps."""

from zipfile import ZipFile

import pytest
from playwright.sync_api import expect

from engine.files.formats.csv_text import to_csv
from engine.files.mapping.input_tables import CUSTOMERS, REPS
from tests.stories import planned
from tests.towns import two_towns

pytestmark = pytest.mark.slow


def fetch(planner, kind, folder):
    download = planner.fetch(f"Download {kind}")
    download.save_as(path := folder / download.suggested_filename)
    return path


def test_the_downloaded_report_shows_the_saving_offline(planner, browser, tmp_path):
    problem = two_towns(strays=4)
    files = (to_csv(sheet.cells).decode() for sheet in (CUSTOMERS.sheet(problem.customers), REPS.sheet(problem.reps)))
    planner.begin_with(planned(*files))
    planner.open("export")
    assert ZipFile(fetch(planner, "calendars", tmp_path)).namelist() == ["West.ics", "East.ics"]

    report, requests = fetch(planner, "report", tmp_path).as_uri(), []
    with browser.new_context(offline=True) as context:
        page = context.new_page()
        page.on("request", lambda request: requests.append(request.url))
        page.goto(report)
        expect(page.get_by_text("Saves about")).to_be_visible()
        expect(page.get_by_role("img", name="Map")).to_have_count(2)
    assert requests == [report]
