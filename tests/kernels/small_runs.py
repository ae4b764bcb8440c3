"""Runs that are small enough for plain Python. `test_interpreted.py` starts them in a process without the compiler."""

from dataclasses import replace

import pytest

import engine
from engine.calendars.pricing import CALENDAR
from tests.problems import random_problem, with_calendar_rules, with_driving, with_nights
from tests.reference import replay


@pytest.mark.parametrize(("seed", "method"), [(0, "random"), (1, "simplified"), (2, "paper"), (3, "random")])
def test_a_brief_search_keeps_every_kind_of_rule(seed, method, monkeypatch):
    monkeypatch.setitem(CALENDAR, "quick", replace(CALENDAR["quick"], most=60))
    problem = random_problem(seed, customers=8, reps=2).with_settings(search={"samples": 1})
    replay(engine.assign(with_driving(problem) if seed == 3 else problem, method=method))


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
    monkeypatch.setattr("engine.calendars.dated_search.anneal", lambda *_, **__: None)
    replay(engine.assign(random_problem(4, customers=8, reps=2)))
