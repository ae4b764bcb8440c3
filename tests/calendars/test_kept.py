"""Both kinds of calendar start from a given solution."""

from dataclasses import replace

import numpy as np
import pytest

from engine.calendars.cycles.pattern_choice import simulate_cycle
from engine.calendars.decomposition import Component
from engine.calendars.flexible import simulate_flexible
from engine.calendars.futures import Future
from engine.calendars.placed_visits import placed_visits
from engine.calendars.problem_data import ProblemData
from engine.calendars.simulation import SearchBudget, SimulationTask, Status
from engine.kernels.routing.billing import BILL
from engine.model.times.days import parse_days
from tests.problems import problem_of, random_problem, rep, town, with_calendar_rules, with_nights

GREEDY, BRIEF, LONG = (SearchBudget(sweeps=sweeps, final=True) for sweeps in (0, 2, 60))


def simulated(problem, budget, kept=None, **options):
    """Give the first rep everybody. Return the outcome, and its visits as they can be kept."""
    alone = Component.alone(0, np.arange(len(problem.customers)))
    subproblem = ProblemData(problem).subproblem(alone.customers, alone.reps)
    task = SimulationTask(subproblem, alone.candidates, Future.final(0), budget, kept, **options)
    if problem.settings.cycle.weeks:
        return (outcome := simulate_cycle(task, np.zeros(1, bool))), outcome.cycle
    outcome = simulate_flexible(task, np.zeros(1, bool))
    return outcome, placed_visits(outcome.routes, outcome.stops, subproblem.instance.days)


def days(visits):
    return set(visits[["site", "day"]].tolist())


def cost(outcome):
    return sum(outcome.bill[:, BILL.index(part)].sum() for part in ("travel", "labour", "penalty"))


@pytest.fixture(params=[0, 2], ids=["flexible", "cycle"])
def problem(request):
    customers = [replace(c, interval_days=(7, 14)[n % 2], visit_minutes=40) for n, c in enumerate(town(3, 50, 40))]
    return problem_of(customers, [rep("A")], days=14, cycle={"weeks": request.param})


def test_a_whole_solution_comes_back_as_it_was(problem):
    _, greedy = simulated(problem, GREEDY)
    assert days(simulated(problem, LONG)[1]) != days(greedy)
    assert simulated(problem, LONG, greedy)[1].tolist() == greedy.tolist()


def test_the_visits_that_it_lacks_are_fitted_in_and_the_others_keep_their_days(problem):
    first, greedy = simulated(problem, GREEDY)
    outcome, visits = simulated(problem, LONG, kept := greedy[greedy["site"] % 3 > 0])
    assert days(kept) < days(visits)
    assert outcome.status.tolist() == first.status.tolist()


def test_a_free_search_gains_on_a_poor_start_and_loses_nothing_of_a_good_one(problem, monkeypatch):
    monkeypatch.setattr("engine.calendars.solving.SMALL_SOLUTION", 0)
    (poor, greedy), (good, searched) = simulated(problem, GREEDY), simulated(problem, LONG)
    assert cost(simulated(problem, LONG, greedy, keep_days=False)[0]) < cost(poor)
    assert (
        cost(simulated(problem, BRIEF, searched, keep_days=False)[0])
        <= cost(good) + 1e-6
        < cost(simulated(problem, BRIEF)[0])
    )


def test_the_visits_of_a_day_that_is_now_free_move_and_no_others():
    problem = problem_of(town(3, 40, interval_days=14, visit_minutes=40), [rep("A")], days=14)
    _, before = simulated(problem, LONG)
    off = np.bincount(before["day"]).argmax()
    away = replace(problem, reps=(rep("A", days_off=parse_days(str(problem.settings.horizon.dates()[off]))),))
    outcome, after = simulated(away, LONG, before)
    assert days(before[before["day"] != off]) < days(after)
    assert off not in after["day"]
    assert (outcome.status == Status.PLANNED).all()


@pytest.mark.parametrize("cycle", [False, True])
@pytest.mark.parametrize("seed", range(12))
def test_whatever_the_rules_every_kept_visit_stays_on_its_day(seed, cycle):
    problem = with_calendar_rules(random_problem(seed, customers=12, reps=1), cycle)
    problem = with_nights(problem) if seed % 2 else problem
    _, before = simulated(problem, BRIEF)
    _, after = simulated(problem, BRIEF, before)
    assert len(before)
    assert days(before) <= days(after)
