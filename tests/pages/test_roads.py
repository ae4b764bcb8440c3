"""The dashboard, started with a map."""

import pytest

from engine.model.errors import InputError
from engine.travel.extract import programs
from tests.problems import position
from tests.riverside import lacking, write_map

PLACES = {"west": (-1, 3), "east": (1, 3), "field": (2, 7)}


@pytest.fixture(autouse=True)
def roads(start_with, tmp_path):
    try:
        programs()
    except InputError as error:
        lacking(str(error))
    start_with("--osm", str(write_map(tmp_path / "riverside.osm")))


def test_a_planner_leaves_out_a_named_place_and_plans_on_the_roads(visitor):
    visitor.open("customers")
    rows = ["{},{lat},{lon},7".format(key, **position(*at)) for key, at in PLACES.items()]
    visitor.upload("customers", "customers.csv", "\n".join(["customer_id,lat,lon,interval_days", *rows]))
    visitor.go("Team")
    visitor.upload("reps", "reps.csv", "rep_id,lat,lon\nR,{lat},{lon}".format(**position(-2, 2)))
    visitor.go("Rules")
    visitor.tab("Driving")
    visitor.sees("Drive on the roads of riverside.osm")
    visitor.sees("Off the roads: 1 place.")
    visitor.choose("Places off the roads", "Leave them out")
    visitor.go("Run")
    visitor.run()
    visitor.go("Territories")
    visitor.sees("and so left out: field.")
    visitor.go("Routes")
    visitor.sees("18 km")
    assert not visitor.count("drawn in straight lines")
