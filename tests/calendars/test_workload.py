"""Whether the work fits, before the run and after it, and what stretching does where it does not."""

from dataclasses import replace

import pandas as pd
import pytest

import engine
from engine.files.exports.plan_files import export_tables, summary
from engine.model.times.days import parse_days
from engine.notes.on_visits import intervals_stretched
from engine.planning.trial import fit_of, trial
from tests.problems import customer, problem_of, rep, town

WEEKLY = {"interval_days": 7, "visit_minutes": 60}


def far_town(count):
    return [customer(f"F{k}", 600 + k % 5, k // 5, **WEEKLY) for k in range(count)]


@pytest.mark.parametrize(
    ("problem", "verdict"),
    [
        (problem_of([*town(0, 60, 6, **WEEKLY), *far_town(3)], [rep("A"), rep("B", 600)]), "short"),
        (problem_of(town(0, 30, 6, interval_days=7), [rep("A")], labour={"max_visits_day": 4}), "short"),
        (problem_of([*town(0, 20, 6, interval_days=7), *far_town(3)], [rep("A")]), "short"),
        (problem_of(town(0, 43, 1, **WEEKLY), [rep("A")]), "tight"),
        (problem_of([customer(f"C{k}", 170, k, interval_days=7) for k in range(7)], [rep("A")]), "fits"),
    ],
    ids=["one town overloaded", "visits a day", "out of reach", "overtime", "few and far"],
)
def test_the_trial_says_what_the_run_finds(problem, verdict):
    assert trial(problem).verdict == fit_of(engine.assign(problem)).verdict == verdict


def test_an_area_that_is_short_is_named_though_the_team_s_hours_would_do():
    problem = problem_of([*town(0, 60, 6, **WEEKLY), *far_town(3)], [rep("A", 0, 25), rep("B", 600)])
    for notes in (trial(problem).notes, engine.assign(problem).notes):
        (facts,) = (note.facts for note in notes if note.kind == "area_short_of_reps")
        assert (facts["town"], facts["reps"], facts["reps_needed"]) == ("Warsaw", ("A",), 2)


def test_a_week_of_leave_stretches_nobody():
    customers = town(0, 25, 6, interval_days=7, visit_minutes=30)
    problem = problem_of(customers, [rep("A", days_off=parse_days("2027-05-03..2027-05-07"))], days=28)
    plain, stretched = (engine.assign(problem.with_settings(stretch={"enabled": on})) for on in (False, True))
    assert stretched.tally == plain.tally
    assert plain.tally.missed


def test_small_accounts_give_way_first_and_what_is_asked_for_stays_the_file_s_number():
    customers = [replace(c, interval_days=7 if k % 2 else 14) for k, c in enumerate(town(0, 70, 6, **WEEKLY))]
    ids, sales = [c.customer_id for c in customers], ["100" if k % 2 else "2000000" for k in range(70)]
    problem = replace(problem_of(customers, [rep("A")], days=28), uploaded=pd.DataFrame({"sales": sales}, ids))
    plan = engine.assign(problem.with_settings(stretch={"enabled": True}))
    table = export_tables(plan)["assignments.csv"]
    assert set(table.loc[table["sales"] == "2000000", "planned_interval_days"]) == {"14"}
    assert table.loc[table["sales"] == "100", "planned_interval_days"].astype(float).max() > 7
    figures = summary(plan)
    assert figures["visits_asked"] == 35 * 4 + 35 * 2 == figures["visits"] + figures["visits_stretched_away"]


def test_the_note_on_stretching_counts_customers():
    changes = [(10, name, 7, 14) for name in "ABCDEF"]
    assert intervals_stretched(99, changes).endswith("10 of class D from every 7 days to every 14 days and 20 more.")
