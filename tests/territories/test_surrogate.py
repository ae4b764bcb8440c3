"""The tours of typical days, and the balancing that rests on them."""

from dataclasses import replace

import numpy as np
import pytest

import engine
from engine.planning import simulating
from engine.territories.constraints.units import find_units
from engine.territories.surrogate.typical_days import tour_costs
from engine.territories.surrogate.unit_costs import build_surrogate
from tests.problems import position, problem_of, rep, town


def towns(*places):
    """Small towns at (east km, north km, customers), in which someone is due every other day."""
    customers = []
    for number, (east, north, count) in enumerate(places):
        for k, customer in enumerate(town(number, count, width_km=3, visit_minutes=10)):
            lat, lon = (
                customer.lat + position(east, north)["lat"] - 52,
                customer.lon + position(east, north)["lon"] - 21,
            )
            interval = (2, 5, 7, 14)[k % 4]
            customers.append(replace(customer, customer_id=f"{number}-{k}", lat=lat, lon=lon, interval_days=interval))
    return customers


@pytest.fixture(scope="module")
def problem():
    return problem_of(towns((0, 0, 80), (35, 0, 80)), [rep("W"), rep("E", 35)], days=28)


@pytest.fixture(scope="module")
def surrogate(problem):
    with simulating(problem, None, None) as simulator:
        return build_surrogate(simulator.data, find_units(simulator))


@pytest.mark.parametrize("strays", [0, 4, 40])
def test_the_hours_of_the_tours_are_near_those_of_a_calendar(problem, surrogate, strays):
    rep_of = (np.arange(160) >= 80 + strays).astype(np.int32)
    plan = engine.schedule(problem, {c.customer_id: "WE"[q] for c, q in zip(problem.customers, rep_of, strict=True)})
    assert tour_costs(surrogate, rep_of)[1] == pytest.approx(plan.workload["hours"], rel=0.1)


def test_the_first_customers_in_a_second_town_cost_the_whole_drive(surrogate):
    none, few, many = (tour_costs(surrogate, (np.arange(160) >= 80 + n).astype(np.int32))[0].sum() for n in (0, 4, 40))
    assert few - none > 0.6 * (many - none) > 0


def test_a_rep_without_customers_costs_nothing(surrogate):
    cost, hours = tour_costs(surrogate, np.zeros(160, np.int32))
    assert cost[1] == hours[1] == 0 < hours[0]


@pytest.mark.slow
def test_a_region_of_towns_is_balanced_and_cheaper_than_clusters():
    customers = towns((0, 0, 130), (30, 5, 50), (-28, 12, 60), (5, -35, 45), (8, 33, 70), (38, 36, 25))
    reps = [rep("A", 1), rep("B", -1, 1), rep("C", 29, 5), rep("D", 8, 32)]
    plan = engine.assign(problem_of(customers, reps, days=28, search={"effort": "normal"}))
    assert plan.workload["share"].max() <= 1.1
    assert plan.cost.steerable < engine.assign(plan.problem, method="clusters").cost.steerable
