"""The cost that the search adds up step by step is that of the bill, in both kinds of calendar."""

from dataclasses import replace

import numpy as np
import pytest

from engine.basics.arrays import NONE
from engine.calendars import dated_search, solving
from engine.calendars.cycles import pattern_choice
from engine.calendars.decomposition import split_into_components
from engine.calendars.futures import Future
from engine.calendars.simulation import SearchBudget
from engine.kernels.routing.billing import BILL, bill
from engine.kernels.routing.steering import DAYS_FOR_AN_HOUR, HOURS_FOR_A_CALL, LATE, LATER, TOO_EARLY
from engine.planning import simulating
from engine.runs.workers import Threads
from engine.territories.constraints.balance import Band
from engine.territories.constraints.units import find_units
from engine.territories.context import SearchContext
from engine.territories.local_search.handing_over import Borders
from engine.territories.local_search.partition import Partition
from engine.territories.methods.baselines import at_random
from engine.territories.surrogate.unit_costs import build_surrogate
from tests.problems import random_problem, with_calendar_rules, with_contracts, with_driving, with_nights

STEPS = 75


def steering_prices(instance, visits):
    placed, hour, cost = np.flatnonzero(visits["route"] != NONE), instance.hour_price, 0.0
    for visit in visits[placed[visits["steered"][placed] > 0]]:
        day, due, before = visit["day"], visit["due"], visits[visit["previous"]]
        if abs(day - visit["promised"]) > 0:
            cost += visit["change_price"] + visit["drift_price"] * abs(day - visit["promised"])
        if not visit["has_deadline"]:
            cost += visit["waiting_price"] * day + np.nan_to_num(hour * ((day - visit["aim"]) / DAYS_FOR_AN_HOUR) ** 2)
            continue
        if visit["previous"] != NONE:
            if before["route"] == NONE:
                continue
            due = instance.deadlines[visit["site"], int(before["day"])]
        if day > due:
            cost += visit["urgency"] * (LATE + LATER * (day - max(due, 0)) / instance.days)
            continue
        cost += visit["early_price"] * (due - day) + hour * ((due - day) / DAYS_FOR_AN_HOUR) ** 2
        if due - day > visit["tolerance"]:
            cost += TOO_EARLY * visit["urgency"] + hour * (due - day - visit["tolerance"])
    ring = np.arange(len(visits))
    for v in np.flatnonzero(visits["mate"] != NONE):
        ring[ring == ring[visits["mate"][v]]] = ring[v]
    calls = {(ring[v], visits["day"][v]) for v in placed if visits["mate"][v] != NONE}
    return cost + HOURS_FOR_A_CALL * hour * len(calls)


def objective(instance, solution, candidates, cycle):
    """Return the bill, and all else that the search minimises, from the solution alone."""
    visits, routes = solution.visits, solution.routes
    totals = np.zeros((len(routes) // instance.days, len(BILL)))
    bill(instance, solution, totals)
    cost = sum(totals[:, BILL.index(part)].sum() for part in ("travel", "labour", "penalty"))
    cost += routes["even_price"] @ (routes["minutes"] - routes["even_minutes"]).clip(min=0)
    cost += routes["start_price"] @ (abs(routes["departure"] - routes["usual_start"]) * (routes["length"] > 0))
    weeks = solution.weeks
    cost += weeks["even_price"] @ (weeks["minutes"] - weeks["even_minutes"]).clip(min=0) ** 2
    cost += steering_prices(instance, visits)
    placed = visits[visits["route"] != NONE]
    chosen = candidates.reps[placed["site"]] == (placed["route"] // instance.days)[:, None]
    cost += candidates.bias[placed["site"]][chosen].sum()
    if cycle is None:
        return cost + visits["urgency"][visits["route"] == NONE].sum()
    for series in cycle.series:
        own = visits[series["first_visit"] :][: series["visits"]]
        options = cycle.patterns[series["first_pattern"] :][: series["patterns"]]
        by_days = {tuple(cycle.days[each["first_day"] :][: len(own)]): each["surcharge"] for each in options}
        cost += series["urgency"] if own["route"][0] == NONE else by_days[tuple(own["route"] % instance.days)]
    return cost


def territory_cost(handovers, solution):
    """Return what the handovers add to the objective, from who makes each unit's visits."""
    units, loads, cost = handovers.units, np.zeros(handovers.bands.shape), 0.0
    days = len(solution.routes) // max(len(loads), 1)
    for u, unit in enumerate(units):
        routes = solution.visits["route"][handovers.members["visit"][unit["first_member"] :][: unit["members"]]]
        assert set(routes[routes != NONE] // days) <= {unit["rep"]}
        k = handovers.offers["rep"][u].tolist().index(unit["rep"])
        bonds = handovers.bonds[unit["first_bond"] :][: unit["bonds"]]
        cost += handovers.offers["cost"][u, k] + bonds["strength"] @ (units["rep"][bonds["unit"]] != unit["rep"]) / 2
        loads[unit["rep"]] += handovers.amounts[u, k]
    for band, load in zip(handovers.bands.ravel(), loads.ravel(), strict=True):
        outside = max(load - band["high"], band["low"] - load, 0)
        bent = min(outside, band["most_price"] / band["stiffness"])
        cost += band["stiffness"] * bent**2 / 2 + band["most_price"] * (outside - bent)
    return cost


@pytest.fixture
def changes(monkeypatch):
    """Holds every search against the objective: step by step, over a run that ends on its best, and on again."""
    seen = []

    def checked(search):
        def improve(instance, solution, best, nights, handovers, *rest):
            *others, budget, hot, _ = rest
            cycle, candidates = [None, *others][-3:-1]
            for steps in (*[1] * STEPS, budget, *[1] * STEPS):
                keeping = steps > 1 and not len(handovers.open_units)
                kept = type(best)(*(records[: None if keeping else 0].copy() for records in solution))
                before = objective(instance, solution, candidates, cycle) + territory_cost(handovers, solution)
                seen.append(search(instance, solution, kept, nights, handovers, *others, steps, hot, hot))
                after = objective(instance, solution, candidates, cycle) + territory_cost(handovers, solution)
                assert after - before == pytest.approx(seen[-1], abs=1e-4)

        return improve

    monkeypatch.setattr(dated_search, "improve", checked(dated_search.improve))
    monkeypatch.setattr(pattern_choice, "improve_cycle", checked(pattern_choice.improve_cycle))
    monkeypatch.setattr(solving, "EVEN_STAGES", (3, 1))
    return seen


@pytest.mark.parametrize("nights", [False, True])
@pytest.mark.parametrize("cycle", [False, True])
@pytest.mark.parametrize("seed", range(6))
def test_each_step_changes_the_cost_by_what_the_search_thinks(seed, cycle, nights, changes):
    problem = with_calendar_rules(random_problem(seed, customers=16, reps=2), cycle)
    problem = with_nights(problem) if nights else problem
    problem = with_driving(problem) if seed in (1, 3) else problem
    everyone = np.tile(np.arange(2, dtype=np.int32), (len(problem.customers), 1))
    bias = np.random.default_rng(seed).uniform(0, 5, everyone.shape)
    with Threads(1) as workers, simulating(problem, workers, None) as simulator:
        budget = SearchBudget(sweeps=10, most=1000)
        simulator.price(split_into_components(everyone, bias), [Future.final(seed)], budget)
    assert np.count_nonzero(np.round(changes, 6)) > 3


@pytest.mark.parametrize("seed", range(4))
def test_so_does_each_step_under_contracts(seed, changes):
    problem = with_contracts(random_problem(seed, customers=10, reps=2)).with_settings(preferences={"even_weeks": 9})
    problem = with_nights(problem) if seed == 3 else problem
    with Threads(1) as workers, simulating(problem, workers, None) as simulator:
        reps = (np.arange(10, dtype=np.int32) // 6)[:, None]
        simulator.price(split_into_components(reps), [Future.final(seed)], SearchBudget(sweeps=10, most=1000))
    assert np.count_nonzero(np.round(changes, 6)) > 3


@pytest.mark.parametrize("nights", [False, True])
@pytest.mark.parametrize("cycle", [False, True])
@pytest.mark.parametrize("seed", range(2))
def test_so_does_each_step_that_hands_customers_over(seed, cycle, nights, changes):
    problem = with_calendar_rules(random_problem(seed, customers=16, reps=3), cycle)
    problem = with_nights(problem) if nights else problem
    grouped = (
        replace(c, group=f"G{k % 2}" * (k < 5), skills=(), allowed_reps=()) for k, c in enumerate(problem.customers)
    )
    problem = replace(problem, customers=tuple(grouped)).with_settings(balance={"columns": {"customers": 0.3}})
    with Threads(1) as workers, simulating(problem, workers, None) as simulator:
        search, rng = SearchContext(simulator, find_units(simulator)), np.random.default_rng(seed)
        start = Partition.of(at_random(search)[:, 0], 3)
        borders = Borders(search, build_surrogate(simulator.data, search.units), None, start)
        (everybody,) = borders.neighbourhoods(start, Band(0.7, 1.3), rng)
        task = everybody.task(simulator.data, Future.final(seed), SearchBudget(sweeps=10, most=1000, span=(0, 1)))
        (outcome,) = simulator.simulate([task], 1)
    assert (everybody.reps_after(outcome) != start.rep_of).any()
