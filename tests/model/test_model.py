from datetime import date

import pytest
from pydantic import ValidationError

import engine
from engine.model.times.days import parse_days
from tests.problems import customer, problem_of, rep


def test_days_name_weekdays_dates_and_stretches():
    days = parse_days("Sa-Mo; 2027-05-05, 2027-05-12..2027-05-13")
    assert [d for d in range(3, 15) if date(2027, 5, d) in days] == [3, 5, 8, 9, 10, 12, 13]


@pytest.mark.parametrize(
    ("build", "words"),
    [
        (lambda: parse_days("Someday"), "'Someday' is not a day"),
        (lambda: parse_days("2027-05-05..2027-05-01"), "ends before it begins"),
        (lambda: customer("A", interval_days=0), "interval_days must be between 1"),
        (lambda: customer("A", visit_minutes=float("nan")), "visit_minutes"),
        (lambda: rep("R", hours="08:00-12:00,13:00-17:00"), "one shift a day"),
        (lambda: problem_of([customer("A"), customer("A")], [rep("R")]), "more than once: A"),
        (lambda: problem_of([customer("A", penalty_curve="steep")], [rep("R")]), "steep"),
        (lambda: problem_of([customer("A")], []), "no reps"),
        (lambda: engine.schedule(problem_of([customer("A")], [rep("R")]), {"A": "X"}), "not in the team: X"),
    ],
)
def test_bad_values_are_refused_by_name(build, words):
    with pytest.raises(engine.InputError, match=words):
        build()


def test_changing_a_setting_keeps_the_rest_of_its_table_and_validates():
    settings = engine.Settings().changed(costs={"hourly_rate": 30}).changed(costs={"cost_per_km": 2})
    assert (settings.costs.hourly_rate, settings.costs.cost_per_km) == (30, 2)
    with pytest.raises(ValidationError, match="starts at"):
        settings.changed(penalty={"late": [(0, 5), (1, 9)]})


def test_every_public_name_loads():
    assert all(getattr(engine, name).__name__ == name for name in engine.__all__)
