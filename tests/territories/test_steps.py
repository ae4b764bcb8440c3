"""What a search records for the Run page."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

import engine
from engine.territories.parameters import EFFORTS
from sample_data.areas import REGION
from sample_data.generator import generate
from tests.problems import customer, problem_of, rep, town

CORNERS = [rep(f"{x}{y}", 12 * x - 6, 12 * y - 6) for x in (0, 1) for y in (0, 1)]


def watched(problem):
    monitor = engine.Monitor()
    monitor.wants_yardstick = True
    return engine.assign(problem, calendar=False, monitor=monitor)


@pytest.mark.parametrize("method", ["best", "paper", "clusters"])
def test_the_outset_is_every_rep_who_may_have_a_customer_and_can_get_there(method):
    customers = [customer("picky", allowed_reps=("00", "11")), customer("far", 2000), *town(0, 60)]
    plan = engine.assign(problem_of(customers, CORNERS), method=method, calendar=False)
    assert plan.outset.set_sizes.tolist() == [2, 0, *[4] * 60]
    assert not plan.outset.yardstick


@pytest.mark.slow
def test_the_votes_only_narrow_the_sets():
    plan = engine.assign(problem_of(town(1, 400), CORNERS, days=14, search={"effort": "normal"}), calendar=False)
    votes = [number for number, step in enumerate(plan.history) if len(step.votes)]
    sizes = [step.set_sizes for step in plan.history[votes[0] - 1 :]]
    assert len(votes) == 3
    assert all((later <= earlier).all() and later.sum() < earlier.sum() for earlier, later in pairwise(sizes))
    for number in votes:
        voters, reps = np.unique(plan.history[number].votes[:, 0], return_counts=True)
        assert (reps <= plan.history[number - 1].set_sizes[voters]).all()


@pytest.mark.parametrize("method", ["best", "paper"])
def test_pricing_a_yardstick_leaves_the_plan_as_it_is(method):
    problem = problem_of(town(2, 120), CORNERS, search={"method": method})
    plan = watched(problem)
    assert plan.rep_of == engine.assign(problem, calendar=False).rep_of
    assert plan.outset.yardstick == "Plain clustering"
    assert plan.outset.cost == pytest.approx(plan.history[-1].cost, rel=0.15)


def test_todays_territories_are_priced_exactly_like_the_searchs():
    scattered = [replace(c, current_rep=CORNERS[k % 4].rep_id) for k, c in enumerate(town(3, 120))]
    free = watched(problem_of(scattered, CORNERS))
    held = watched(problem_of([replace(c, locked=True) for c in scattered], CORNERS))
    assert free.outset.yardstick == "Today's territories"
    assert free.history[-1].cost < 0.9 * free.outset.cost
    assert held.history[-1].cost == pytest.approx(free.outset.cost)


@pytest.mark.slow
def test_simulated_redraws_improve_on_the_best_start(monkeypatch):
    region = generate(REGION, 250, 5, seed=1)

    def won(trials):
        monkeypatch.setitem(EFFORTS, "quick", replace(EFFORTS["quick"], redraws=0, trials=trials))
        history = engine.assign(problem_of(region.customers, region.reps), calendar=False).history
        return next(step.cost for step in history if "has won" in step.stage)

    assert won(trials=5) < won(trials=0)
