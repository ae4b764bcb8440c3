"""Kernels also run as plain Python, for a debugger and for coverage. These runs are small enough for that."""

import os
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numba
import pytest

import engine
from engine.calendars.pricing import CALENDAR
from engine.kernels import jit
from tests.problems import random_problem, with_calendar_rules, with_nights
from tests.reference import replay

SMALL_RUN = """
import dataclasses, engine
from engine.calendars.pricing import CALENDAR
from engine.territories.parameters import EFFORTS
from tests.problems import problem_of, rep, town
CALENDAR["quick"] = dataclasses.replace(CALENDAR["quick"], most=300)
EFFORTS["quick"] = dataclasses.replace(EFFORTS["quick"], budget=dataclasses.replace(EFFORTS["quick"].budget, most=100))
plan = engine.assign(problem_of(town(0, 4, interval_days=7), [rep("A", -5), rep("B", 5)], days=5))
print(plan.rep_of, plan.calendar.visits["status"].tolist(), round(plan.cost.total, 2))
"""


@pytest.mark.skipif(numba.config.DISABLE_JIT, reason="It sets the mode itself.")
def test_a_small_run_gives_the_same_plan_without_the_compiler():
    compiled, interpreted = (
        subprocess.check_output(
            [sys.executable, "-W", "error::RuntimeWarning", "-c", SMALL_RUN],
            cwd=Path(__file__).parents[2],
            env=os.environ | {"NUMBA_DISABLE_JIT": mode},
            text=True,
        )
        for mode in "01"
    )
    assert "planned" in compiled
    assert interpreted == compiled


@pytest.mark.parametrize(("seed", "method"), [(0, "random"), (1, "simplified"), (2, "paper"), (3, "random")])
def test_a_brief_search_keeps_every_kind_of_rule(seed, method, monkeypatch):
    monkeypatch.setitem(CALENDAR, "quick", replace(CALENDAR["quick"], most=60))
    problem = random_problem(seed, customers=8, reps=2).with_settings(search={"samples": 1})
    replay(engine.assign(problem, method=method))


@pytest.mark.parametrize("seed", [5, 6])
def test_so_does_a_call_cycle(seed, monkeypatch):
    monkeypatch.setitem(CALENDAR, "quick", replace(CALENDAR["quick"], most=100))
    replay(engine.assign(with_calendar_rules(random_problem(seed, customers=6, reps=1), cycle=True), method="random"))


@pytest.mark.parametrize("cycle", [False, True])
def test_so_do_trips_of_several_days(cycle, monkeypatch):
    monkeypatch.setitem(CALENDAR, "quick", replace(CALENDAR["quick"], most=100))
    problem = with_nights(with_calendar_rules(random_problem(4, customers=6, reps=1), cycle))
    replay(engine.assign(problem, method="random"))


def test_the_default_method_draws_its_starts(monkeypatch):
    monkeypatch.setattr("engine.calendars.solving.anneal", lambda *_: None)
    replay(engine.assign(random_problem(4, customers=8, reps=2)))


def test_an_option_that_numba_no_longer_has_is_left_out():
    assert jit._if_known(_nrt=False, _gone_in_this_version=True) == {"_nrt": False}
