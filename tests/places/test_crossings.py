from dataclasses import replace

import numpy as np
import pytest
import shapely

import engine
from engine.model.people import Customer, Rep
from engine.travel.islands import archipelago, island_warning
from engine.travel.reach import out_of_reach
from engine.views.territories import Territories
from tests.problems import CrookedRoads, problem_of
from tests.reference import replay

PIOMBINO, ELBA, BASTIA, PALERMO = (42.98, 10.60), (42.78, 10.27), (42.60, 9.40), (38.05, 13.35)


def coast(*towns, reps=(PIOMBINO,), **settings):
    """Four weekly customers in each town, whose ids begin with the town's number."""
    customers = [
        Customer(customer_id=f"{t}-{c}", lat=lat + c / 500, lon=lon - c % 2 / 200, interval_days=7)
        for t, (lat, lon) in enumerate(towns)
        for c in range(4)
    ]
    return problem_of(customers, [Rep(rep_id=f"R{q}", lat=a, lon=b) for q, (a, b) in enumerate(reps)], **settings)


def owners(plan):
    return plan.assignments.groupby(plan.assignments["customer_id"].str[0])["rep_id"].agg(set).tolist()


@pytest.mark.parametrize(
    ("one", "other", "apart"),
    [
        ((39.57, 2.70), (39.47, -0.40), True),  # Mallorca
        ((39.25, 9.10), (41.90, 12.50), True),  # Sardinia
        (PALERMO, (38.90, 16.55), True),
        ((54.45, 13.40), (54.25, 13.00), False),  # Rügen, across a narrow sound
        ((41.90, 12.50), (48.85, 2.35), False),
        ((45.437, 12.335), (45.55, 12.20), False),  # Venice, which the coasts put into the sea
    ],
)
def test_water_between_places_is_noticed(one, other, apart):
    assert bool(island_warning(coast(one, other, reps=[other]))) == apart


def test_the_warning_and_the_plan_name_who_is_across_the_water():
    problem = coast(PIOMBINO, ELBA)
    assert "4 customers (1-0, 1-1, 1-2, 1-3)" in island_warning(problem)
    assert "the island of Portoferraio" in island_warning(problem)
    assert any("R0 drive across the sea to 4 customers" in note for note in engine.assign(problem).notes)


def test_a_bridge_is_driven_like_land_and_ends_the_warning():
    plain = engine.assign(coast(PIOMBINO, ELBA))
    bridged = engine.assign(coast(PIOMBINO, ELBA, islands=[{"at": ELBA, "way": "bridge"}]))
    assert bridged.cost == plain.cost
    assert not island_warning(bridged.problem)
    assert not any("sea" in note for note in bridged.notes)


@pytest.mark.parametrize("weeks", [0, 1])
def test_a_crossing_takes_its_time_and_money_and_is_made_once(weeks):
    rule = {"at": ELBA, "way": "crossing", "minutes": 70, "cost": 45}
    plan = engine.assign(coast(PIOMBINO, ELBA, islands=[rule], cycle={"weeks": weeks}))
    replay(plan)
    assert plan.cost.travel == pytest.approx(plan.calendar.stops["km"].sum() + 2 * 45)
    assert plan.cost.missed == 0


def test_an_island_behind_another_is_reached_through_both_crossings():
    ferries = [{"at": at, "way": "crossing", "minutes": 20, "cost": 10} for at in (ELBA, BASTIA)]
    plan = engine.assign(coast(PIOMBINO, ELBA, BASTIA, reps=[ELBA], islands=ferries))
    replay(plan)
    assert plan.cost.missed == 0


def test_without_a_crossing_each_rep_stays_ashore_and_a_lone_island_says_why_it_has_no_rep():
    rule = [{"at": ELBA, "way": "none"}]
    assert owners(engine.assign(coast(*[PIOMBINO] * 3, ELBA, reps=[PIOMBINO, ELBA], islands=rule))) == [
        *[{"R0"}] * 3,
        {"R1"},
    ]
    plan = engine.assign(problem := coast(PIOMBINO, ELBA, islands=rule))
    assert owners(plan) == [{"R0"}, {""}]
    assert "there is no crossing" in plan.assignments["reason"].iloc[-1]
    assert len(out_of_reach(problem)) == 4


def test_narrow_water_can_still_be_given_a_ferry():
    wight, southampton = (50.67, -1.30), (50.95, -1.35)
    plan = engine.assign(coast(wight, reps=[southampton], islands=[{"at": wight, "way": "crossing", "cost": 30}]))
    assert plan.cost.travel == pytest.approx(plan.calendar.stops["km"].sum() + 2 * 30)


def test_outlines_stay_on_land_and_on_their_own_shore():
    problem = coast(PIOMBINO, ELBA, (43.3, 10.9), reps=[PIOMBINO, ELBA], islands=[{"at": ELBA, "way": "none"}])
    mainland, island = Territories.of(engine.assign(problem, calendar=False)).outlines.values()
    in_the_channel = shapely.Point(10.47, 42.89)
    assert not mainland.contains(in_the_channel)
    assert not island.contains(in_the_channel)
    assert island.contains(shapely.Point(ELBA[::-1]))
    assert island.bounds[2] < 10.47 < mainland.bounds[0]


def test_roads_know_their_own_ferries():
    problem = replace(coast(PIOMBINO, ELBA), roads=CrookedRoads())
    assert not island_warning(problem)
    assert not np.any(archipelago(problem).of(np.array([ELBA])))
