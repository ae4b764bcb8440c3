"""The floor on hours, bands on revenue, and what is said when they cannot be kept."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import engine
from engine.files.settings_file import read_settings, write_settings
from engine.territories.constraints.confinement import even_levels
from tests.problems import customer, problem_of, rep, town

TEAM = [rep("W", -5, 0), rep("M", 0, 0), rep("E", 5, 0)]


def with_column(problem, header, cell):
    cells = {header: [str(cell(c)) for c in problem.customers]}
    return replace(problem, uploaded=pd.DataFrame(cells, [c.customer_id for c in problem.customers]))


def rich_east(factor=3, **settings):
    problem = with_column(problem_of(town(1, 180), TEAM), "Umsatz", lambda c: 1000 * (factor if c.lon > 21.05 else 1))
    return problem.with_settings(**settings)


def test_revenue_is_shown_unbalanced_and_evened_out_when_asked():
    free, fair = (engine.assign(rich_east(balance={"columns": bands})) for bands in ({}, {"revenue": 0.15}))
    assert free.measures["measure"].tolist() == ["Umsatz"] * 3
    assert free.measures["share"].max() > 1.4
    assert fair.measures["share"].between(0.85, 1.15).all()
    assert fair.workload["share"].between(0.85, 1.1).all()
    assert fair.measures["amount"].sum() == fair.problem.amounts("Umsatz").sum()
    assert any(note.startswith("Balancing revenue costs") for note in fair.notes)


def test_the_number_of_customers_can_be_balanced():
    people = [replace(c, visit_minutes=25 if c.lon > 21.05 else 8) for c in town(2, 150)]
    plan = engine.assign(problem_of(people, TEAM, balance={"columns": {"customers": 0.1}}))
    assert plan.workload["customers"].between(45, 55).all()


def test_revenue_gives_way_to_hours_and_the_note_says_so():
    # East may have only large accounts, and a fair share of hours takes most of them.
    people = [replace(c, allowed_reps=("W",) * bool(c.lon < 20.98)) for c in town(1, 160)]
    problem = with_column(problem_of(people, TEAM[::2]), "revenue", lambda c: 1 if c.allowed_reps else 10)
    plan = engine.assign(problem.with_settings(balance={"columns": {"revenue": 0.15}}))
    assert plan.workload["share"].between(0.85, 1.1).all()
    assert any("fair share of revenue: E" in note and "gave way to that on hours" in note for note in plan.notes)


def test_the_cap_on_moves_can_count_revenue():
    problem = rich_east(factor=20)
    problem = replace(problem, customers=tuple(replace(c, current_rep="M") for c in problem.customers))
    plan = engine.assign(problem.with_settings(search={"max_moved": 0.1, "max_moved_by": "Umsatz"}))
    moved, revenue = (plan.assignments["rep_id"] != "M").to_numpy(), problem.amounts("Umsatz")
    assert 0.05 < revenue[moved].sum() / revenue.sum() <= 0.1
    assert moved.mean() > 0.3
    assert plan.measures["share_today"].fillna(-1).tolist() == [-1, 1, -1]  # The others are hires.


def test_a_badly_placed_rep_gets_work_unless_the_floor_is_lifted():
    problem = problem_of(town(3, 200), [*TEAM, rep("Far", 35, 0)])
    lifted = problem.with_settings(balance={"max_under": 1})
    assert engine.assign(lifted).workload["share"].min() < 0.85 <= engine.assign(problem).workload["share"].min()


def test_a_saved_rule_without_a_floor_comes_back_without_one():
    assert read_settings(write_settings(engine.Settings(balance={"max_under": None}))).balance.floor == 0


def test_the_most_even_split_has_one_level_for_each_confined_set():
    allowed = np.array([[1, 0, 0, 0], [0, 1, 1, 0], [0, 1, 1, 1]], bool)
    assert even_levels(allowed, np.array([1.0, 9, 2]), np.ones(4), 0.85, 1.1) == pytest.approx([1 / 3, 1.5, 1.5, 2 / 3])
    assert even_levels(allowed, np.array([3.0, 4, 5]), np.ones(4), 0.85, 1.1).tolist() == [1] * 4


@pytest.mark.parametrize(("cause", "km", "more"), [("distance", 600, {}), ("skills", 0, {"skills": ("gas",)})])
def test_the_others_are_balanced_among_themselves_and_the_true_cause_is_named(cause, km, more):
    people = [*town(4, 180, **more), *(customer(f"Own{c}", km + c, interval_days=7) for c in range(4))]
    plan = engine.assign(problem_of(people, [*(replace(each, **more) for each in TEAM), rep("Alone", km)]))
    hours = plan.workload["hours"][:3]
    assert (hours / hours.mean()).between(0.85, 1.1).all()
    assert any(f"What keeps Alone from taking more customers: {cause}." in note for note in plan.notes)
    assert any(note.startswith("Leaving out Alone") for note in plan.notes)
