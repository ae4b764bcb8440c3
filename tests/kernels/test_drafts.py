"""A draft against the full simulation of the same edit."""

import numba
import numpy as np
import pytest

from engine.calendars.dated_search import DatedSearch
from engine.calendars.decomposition import Component
from engine.calendars.due import regular_visits
from engine.calendars.futures import Future
from engine.calendars.problem_data import ProblemData
from engine.calendars.simulation import SearchBudget, SimulationTask
from engine.kernels.routing.departure import probe
from engine.kernels.routing.drafts import draft_insertion, draft_removal
from engine.kernels.routing.route_edits import commit, present_cost
from engine.kernels.structs import Solution
from tests.problems import HOURS, customer, problem_of, rep


@numba.njit
def redraft(instance, solution, r, old, new):
    """Move a stop within its route, and return the drafted cost."""
    v = solution.stops[r, old].visit
    draft_removal(instance, solution, r, old, 1)
    return present_cost(solution, r) + draft_insertion(instance, solution, r, new, v)


@numba.njit
def simulate(instance, solution, r):
    cost, departure = probe(instance, solution, r, 0.0, True)
    if cost < np.inf:
        commit(instance, solution, r, departure)
    return cost


def moves(seed, hours, **settings):
    """Yield the drafted cost and stops of random moves, and the simulated ones."""
    rng = np.random.default_rng(seed)
    customers = [
        customer(f"c{k}", *rng.uniform(-8, 8, 2), rng.choice(hours), interval_days=1, visit_minutes=15)
        for k in range(14)
    ]
    labour = {"basic_hours_day": 15, "max_hours_day": 15}
    data = ProblemData(problem_of(customers, [rep("A")], days=1, labour=labour, **settings))
    alone = Component.alone(0, np.arange(len(customers)))
    task = SimulationTask(
        data.subproblem(alone.customers, alone.reps), alone.candidates, Future.final(0), SearchBudget()
    )
    search = DatedSearch.of(task, regular_visits(task.subproblem, task.future), np.zeros(1, np.bool_))
    search.insert(np.arange(len(search.solution.visits)))
    length, instance = search.solution.routes["length"][0], task.subproblem.instance
    for old, new in rng.integers(1, length + 1, (60, 2)):
        solution = Solution(*(records.copy() for records in search.solution))
        drafted, stops = redraft(instance, solution, 0, old, new), solution.stops[0, : length + 2].copy()
        yield drafted, stops, simulate(instance, solution, 0), solution.stops[0, : length + 2]


@pytest.mark.parametrize("seed", range(4))
def test_a_draft_knows_exactly_what_fits_the_opening_hours_in_any_traffic(seed):
    fitting = []
    for drafted, stops, simulated, exact in moves(seed, HOURS[:4]):
        fitting.append(simulated < np.inf)
        assert np.isfinite(drafted) == fitting[-1]
        for mark in ("earliest", "latest") if fitting[-1] else ():
            assert stops[mark][1:-1] == pytest.approx(exact[mark][1:-1])
    assert 0 < sum(fitting) < len(fitting)


@pytest.mark.parametrize("seed", range(4))
def test_without_traffic_or_waiting_its_cost_is_exact_too(seed):
    for drafted, _, simulated, _ in moves(seed, ["24/7"], traffic=[]):
        assert drafted == pytest.approx(simulated)
