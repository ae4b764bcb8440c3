"""Rules are complete on the pages, and nothing typed or loaded is lost."""

import re
import tomllib

import pytest
from playwright.sync_api import expect

from engine.files.settings_file import read_settings
from tests.stories import GRID, GRID_REPS, QUICK, planned

pytestmark = pytest.mark.slow

TABS = ("Period and costs", "Working time", "Driving", "Visit timing", "Special days")

UNUSUAL = """
horizon = {start = 2027-03-03, days = 45}
labour = {holidays = "DE-BY", break_after_hours = 4.5, commute_counts = false}
costs = {cost_per_km = 0.375, currency = "€"}
balance = {max_over = 0.07, max_under = 0.29, columns = {customers = 0.2}}
overnight = {max_nights = 2, days = "Mo-We", max_per_year = 40}
penalty.curves."*key*" = {late = [[0, 0], [0.07, 50]]}
traffic = []
special_days = [{days = "Mo", rep = "R01", start = [52.25, 21.0], hourly_rate = 50}]
special_weeks = [{days = "2027-03-08", max_hours_week = 30}]
"""


def saved(planner):
    planner.click("Load or save")
    return planner.download("Save rules")


def test_typed_rules_outlive_a_page_change_and_a_reload_even_while_unfinished(planner):
    planner.open("rules")
    planner.tab("Driving")
    planner.type_in_table(x=100, row=0, text="school run")
    planner.tab("Working time")
    planner.fill("Basic hours a day", 11)
    planner.sees("Basic hours cannot exceed maximum hours")
    planner.go("Start")
    planner.open("rules")
    planner.tab("Working time")
    expect(planner.field("Basic hours a day")).to_have_value("11")
    planner.fill("Most hours a day", 12)
    rules = tomllib.loads(saved(planner))
    assert (rules["labour"]["basic_hours_day"], rules["labour"]["max_hours_day"]) == (11, 12)
    assert [zone["name"] for zone in rules["traffic"]] == ["school run", "evening"]


def test_a_loaded_file_is_saved_again_with_only_the_edited_cell_changed(planner):
    planner.open("rules")
    planner.click("Load or save")
    planner.upload("rules", "typo.toml", "[horizon]\ndayz = 3")
    planner.sees("Did you mean horizon.days?")
    planner.upload("rules", "rules.toml", UNUSUAL)
    planner.close()
    for tab in TABS:
        planner.tab(tab)
    planner.type_in_table(x=70, row=0, text="Tu")
    assert read_settings(saved(planner).encode()) == read_settings(UNUSUAL.replace('"Mo"', '"Tu"').encode())


def test_the_unchecked_line_leads_to_ten_drives_whose_links_wait_for_a_click(planner):
    planner.begin_with(planned(GRID, GRID_REPS, QUICK))
    planner.open("territories")
    planner.click("Check ten drives")
    planner.paint_maps()
    for number, minutes in ((1, 6), (2, 7), (3, 9)):
        planner.fill(f"Real minutes of drive {number}", minutes)
    planner.sees("Error now")
    expect(planner.page.get_by_role("link", name="Map").first).to_have_attribute("href", re.compile("google.com/maps"))
    assert not any("google" in url for url in planner.requests_outside())
    assert read_settings(saved(planner).encode()).learned.drives == 3
