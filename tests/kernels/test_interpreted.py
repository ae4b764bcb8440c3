"""Kernels also run as plain Python, for a debugger and for coverage."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from engine.kernels import jit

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


@pytest.mark.slow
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


@pytest.mark.slow
def test_small_runs_keep_every_rule_without_the_compiler():
    command = [sys.executable, "-m", "pytest", "-p", "no:cacheprovider", str(Path(__file__).with_name("small_runs.py"))]
    done = subprocess.run(command, env=os.environ | {"NUMBA_DISABLE_JIT": "1"}, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout


def test_an_option_that_numba_no_longer_has_is_left_out():
    assert jit._if_known(_nrt=False, _gone_in_this_version=True) == {"_nrt": False}
