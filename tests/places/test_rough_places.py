import zipfile
from io import BytesIO

import pytest

import engine
from engine.files.exports.plan_files import export_files
from engine.handouts.assumptions import assumptions
from engine.handouts.ical import calendars_zip

CUSTOMERS = "customer_id,address,town,interval_days\n" + "".join(
    f"{c},Hauptstraße {c},{'Leipzig' if c < 8 else 'Grimma'},7\n" for c in range(16)
)


@pytest.fixture
def plan(inputs_of):
    return engine.assign(inputs_of(CUSTOMERS, "rep_id,town\nA,Leipzig", "DE").read().require())


def test_drives_within_a_town_cost_more_in_a_larger_one_and_are_called_estimates(plan):
    stops = plan.calendar.stops
    within = stops[(stops["kind"] == "visit") & (stops["kind"].shift() == "visit") & (stops["lat"].diff() == 0)]
    city, small = (within.loc[(within["customer_id"].astype(int) < 8) == big, "km"] for big in (True, False))
    assert 0 < small.min() <= small.mean() < city.mean() < 8
    assert any("16 customers" in note and "estimate" in note for note in plan.notes)
    assert "16 by town" in assumptions(plan.problem)["Places"]


def test_no_invented_position_leaves_the_simulation(plan):
    towns = {(customer.lat, customer.lon) for customer in plan.problem.customers}
    assert len(towns) == 2
    assert set(zip(plan.calendar.stops["lat"], plan.calendar.stops["lon"], strict=True)) == towns
    with zipfile.ZipFile(BytesIO(calendars_zip(plan))) as archive:
        events = archive.read(archive.namelist()[0]).decode()
    assert "Hauptstraße 3\\, Leipzig" in events
    assert "GEO:" not in events


def test_the_export_holds_the_positions_and_reads_back_as_rough(plan, inputs_of):
    again = inputs_of(export_files(plan)["assignments.csv"].decode()).read().customers
    assert [(c.lat, c.lon, c.located_by) for c in again] == [(c.lat, c.lon, "town") for c in plan.problem.customers]
