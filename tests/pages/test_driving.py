"""Rules › Driving: presets, ten drives, a logbook, the reserve and a map file."""

import threading

import pytest

from engine.files.settings_file import read_settings
from engine.model.errors import InputError
from engine.runs import own_map
from engine.runs.machine import Machine, machine, set_machine
from engine.travel import extract
from pages.components.state.server import server
from tests.logbooks import drives, table_of
from tests.pages.visitor import tab_of
from tests.problems import position
from tests.riverside import lacking, write_map
from tests.stories import GRID, GRID_REPS, QUICK, planned, project

UNCHECKED = "have not been checked against real drives"


def driving(visitor, start):
    visitor.begin_with(start)
    visitor.open("rules")
    visitor.tab("Driving")


def learned(visitor):
    return visitor.workspace.inputs.read().problem.learned


def test_a_preset_fills_in_the_speeds_and_changes_the_examples(visitor):
    driving(visitor, project(GRID, GRID_REPS))
    before = next(text for text in visitor.texts() if "Some of your drives" in text)
    visitor.choose("Where", "A dense city")
    assert (visitor.field("Minutes to park and walk in").value, visitor.count(before)) == (5, 0)
    visitor.fill("Town speed (km/h)", 19)
    assert visitor.field("Where").value == "Your own figures"


def test_from_the_unchecked_line_through_ten_drives_to_days_that_hold(visitor, new_visitor):
    visitor.begin_with(planned(GRID, GRID_REPS, QUICK))
    visitor.open("territories")
    visitor.sees(UNCHECKED)
    hours = visitor.workspace.result.plan.workload["hours"].sum()
    visitor.click("Check ten drives")
    visitor.open("rules")
    visitor.tab("Driving")
    for number, minutes in ((1, 6), (2, 7)):
        visitor.fill(f"Real minutes of drive {number}", minutes)
    assert learned(visitor) is None
    visitor.fill("Real minutes of drive 3", 9)
    assert (visitor.figure("Drives used"), learned(visitor).drives) == ("3", 3)
    other = tab_of(visitor, new_visitor, "rules")
    other.tab("Driving")
    assert other.field("Real minutes of drive 2").value == 7
    visitor.go("Territories")
    visitor.sees("the real drives changed")
    visitor.go("Run")
    visitor.run("Run again")
    visitor.go("Routes")
    visitor.sees("learned from 3 real drives")
    visitor.sees("Without a reserve")
    assert visitor.workspace.result.plan.workload["hours"].sum() > hours
    assert not visitor.count(UNCHECKED)


def test_a_logbook_is_explained_saved_with_the_rules_removed_and_brought_back(visitor):
    driving(visitor, project(GRID, GRID_REPS))
    visitor.pick("Upload real drives")
    visitor.upload("drives", "log.csv", "a,b\n1,2")
    visitor.sees("No columns say where each drive begins")
    visitor.go("Run")
    visitor.sees("The real drives cannot be used yet")
    visitor.go("Rules")
    visitor.tab("Driving")
    table = table_of(drives(60))
    table.loc[:1, "minutes"] = 0
    visitor.upload("drives", "log.csv", table.to_csv(index=False))
    visitor.sees("2 no time, or zero minutes (rows 2, 3)")
    visitor.sees("As the crow flies and outside the rush hours")
    rules, was = visitor.download("Save rules"), learned(visitor)
    assert read_settings(rules.encode()).learned == was
    visitor.click("Remove the drives")
    assert learned(visitor) is None
    visitor.upload("rules", "rules.toml", rules)
    assert (learned(visitor), visitor.figure("Drives used")) == (was, "58")
    visitor.click("Forget what was learned")
    assert learned(visitor) is None


def test_a_matrix_that_lacks_a_customer_offers_to_estimate_it(visitor):
    driving(visitor, project("customer_id,lat,lon\nOld,50,20\nNew,50.01,20", "rep_id,lat,lon\nR,50.1,20"))
    visitor.upload("matrix", "times.csv", "from,to,minutes\nR,Old,20\nOld,R,22")
    visitor.sees("lacks these ids: New")
    visitor.fill("Estimate the missing drives from the matrix itself", True)
    visitor.sees("The matrix lacks drives of New")
    assert visitor.workspace.inputs.read().problem


@pytest.fixture
def own_computer(monkeypatch, tmp_path):
    try:
        extract.programs()
    except InputError as error:
        lacking(str(error))
    monkeypatch.setenv("TERRITORY_PLANNER_CACHE", str(tmp_path / "cache"))
    set_machine(Machine(takes_maps=True))
    yield write_map(tmp_path / "riverside.osm")
    set_machine(Machine())
    server().map_run = None


def by_the_river():
    row = "{},{lat},{lon}\n".format
    return project(
        "customer_id,lat,lon\n" + row("C", **position(1, 3)), "rep_id,lat,lon\n" + row("R", **position(-1, 3))
    )


def test_a_map_is_installed_only_after_asking_and_serves_only_its_scenario(
    visitor, new_visitor, own_computer, monkeypatch
):
    installed = []
    monkeypatch.setattr(own_map, "needs_installing", lambda: not installed)
    monkeypatch.setattr(own_map, "install", installed.append)
    driving(visitor, by_the_river())
    visitor.sees("extract of Poland")
    visitor.upload("map", "notes.txt", "x")
    visitor.sees("notes.txt is not a map file")
    visitor.upload("map", "../riverside.osm", own_computer.read_bytes())
    assert not installed
    visitor.click("Install and go on")
    visitor.wait_for(lambda: not server().map_run.active)
    visitor.sees("Every customer and home is on the roads")
    assert (installed, visitor.workspace.inputs.read().problem.travel_source) == (
        ["roads"],
        "the roads of riverside.osm",
    )

    set_machine(Machine(takes_maps=True))  # A restart.
    own_map.load_again(print)
    driving(other := new_visitor(), by_the_river())
    assert other.workspace.inputs.read().problem.roads is None
    other.click("Drive on the roads of riverside.osm")
    assert other.workspace.inputs.read().problem.roads is machine().network


def test_preparing_a_map_can_be_cancelled(visitor, own_computer, monkeypatch):
    run, cancelled = extract._run, threading.Event()
    monkeypatch.setattr(extract, "_run", lambda *given, **more: cancelled.wait(60) and run(*given, **more))
    driving(visitor, by_the_river())
    visitor.fill("Or, for a file that is too large to upload, where it lies", f'"{own_computer}"')
    visitor.click("Cancel")
    cancelled.set()
    visitor.wait_for(lambda: not server().map_run.active)
    assert (server().map_run.status, machine().network) == ("cancelled", None)
    assert not list((own_computer.parent / "cache" / "maps").glob("*"))


def test_a_shared_server_takes_no_map(visitor):
    driving(visitor, by_the_river())
    visitor.sees("whoever runs this app starts it with a map")
    assert not visitor.count("Map file")
