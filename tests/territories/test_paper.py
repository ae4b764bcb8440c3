from dataclasses import replace
from datetime import timedelta

import numpy as np
import pytest

import engine
from engine.atlas.home_towns import suggest_reps
from engine.model.times.days import parse_days
from engine.runs.monitor import Monitor
from tests.problems import customer, problem_of, rep, town

CORNERS = [rep("A", -6, -6), rep("B", 6, -6), rep("C", -6, 6), rep("D", 6, 6)]


def test_each_iteration_drops_the_least_used_rep_of_every_customer():
    history = engine.assign(problem_of(town(0, 80), CORNERS), method="paper", calendar=False).history
    assert [set(step.set_sizes) for step in history] == [{3}, {2}, {1}]
    last = history[-1]
    for c, leader in enumerate(last.leader):
        votes = {q: count for _, q, count in last.votes[last.votes[:, 0] == c]}
        assert votes[leader] == max(votes.values())


def test_elimination_can_stop_at_two_reps_who_share_the_visits():
    problem = problem_of(town(0, 80), CORNERS, days=14, search={"reps_per_customer": 2})
    plan = engine.assign(problem, method="paper")
    assert len(plan.history) == 2
    assert plan.assignments["other_reps"].isin(list("ABCD")).all()
    assert plan.calendar.visits.groupby("customer_id")["rep_id"].nunique().max() == 2


def test_reps_at_one_depot_still_get_areas_of_their_own():
    problem = problem_of(town(0, 300), [rep(name) for name in "ABCD"], days=14)
    paper, chance = (engine.assign(problem, method=method, calendar=False) for method in ("paper", "random"))
    assert paper.cost.steerable < 0.75 * chance.cost.steerable


def test_a_hurried_run_says_what_it_skipped():
    (monitor := Monitor()).hurry()
    problem = problem_of(town(0, 30), [rep("A", -5), rep("B", 5), rep("C", 0, 5)])
    assert engine.assign(problem, method="paper", monitor=monitor).notes[0].facts == {
        "skipped": ("further rounds of elimination",)
    }


def test_a_hurried_run_keeps_the_leaders_so_far():
    monitor = engine.Monitor()
    monitor.hurry()
    plan = engine.assign(problem_of(town(0, 40), CORNERS), method="paper", monitor=monitor)
    assert len(plan.history) == 1
    assert (plan.assignments["other_reps"] == "").all()
    assert monitor.progress == 1


def test_the_simplified_baseline_keeps_distant_towns_apart():
    towns = [customer(f"{x} {k}", x + k / 10, interval_days=7) for x in (-150, 150) for k in range(10)]
    plan = engine.assign(problem_of(towns, [rep("W", -150), rep("E", 150)]), method="simplified")
    assert plan.assignments["rep_id"].tolist() == ["W"] * 10 + ["E"] * 10


def test_suggested_homes_lie_where_the_work_is():
    towns = [customer(f"{y} {k}", k / 10, y) for y in (-100, 0, 100) for k in range(10)]
    homes = suggest_reps(towns, 3)
    assert [home.rep_id for home in homes] == ["R01", "R02", "R03"]
    assert np.allclose([home.lat for home in homes], [towns[k].lat for k in (20, 10, 0)])


LOPSIDED = [rep("A", -2, 0), rep("B", 2, 1), rep("C", 0, -3), rep("far", 14, 12)]


@pytest.mark.parametrize("weeks", [0, 2])
def test_the_prices_bring_a_lopsided_team_into_the_band(weeks):
    customers = town(0, 300, interval_days=7, visit_minutes=15)
    plan = engine.assign(problem_of(customers, LOPSIDED, days=14, cycle={"weeks": weeks}), method="paper")
    assert plan.workload["share"].between(0.85, 1.1).all()
    first, last = plan.history[0].loads[0], plan.history[-1].loads[-1]
    assert first.min() < 0.7
    assert last == pytest.approx(plan.workload["share"], abs=0.05)


def test_without_a_band_nobody_gets_more_than_the_legal_hours():
    problem = problem_of(
        town(1, 300, interval_days=7, visit_minutes=20), LOPSIDED, days=14, labour={"max_hours_week": 40}
    )
    plan = engine.assign(problem.with_settings(balance={"max_over": 1, "max_under": 1}), method="paper")
    assert plan.tally.missed == 0
    assert plan.workload["share"].max() > 1.1


def test_another_column_is_balanced_too():
    team, no_band = [rep("W", -20), rep("E", 2)], {"max_over": 1, "max_under": 1}
    lopsided = problem_of(town(2, 200, interval_days=7), team, balance=no_band)
    free, held = (
        engine.assign(lopsided.with_settings(balance={"columns": columns}), method="paper", calendar=False)
        for columns in ({}, {"customers": 0.1})
    )
    assert held.workload["customers"].max() <= 110 < free.workload["customers"].max()


def test_a_rep_who_is_away_at_first_gets_a_fair_share_of_the_rest():
    problem = problem_of(town(3, 200, interval_days=14, visit_minutes=20), CORNERS, days=56)
    start = problem.settings.horizon.start
    away = replace(CORNERS[0], days_off=parse_days(f"{start}..{start + timedelta(13)}"))
    plan = engine.assign(replace(problem, reps=(away, *CORNERS[1:])), method="paper", calendar=False)
    assert plan.workload["share"].between(0.8, 1.15).all()


def test_the_simplified_baseline_overloads_nobody():
    plan = engine.assign(problem_of(town(4, 200), LOPSIDED, days=28), method="simplified", calendar=False)
    assert plan.workload["customers"].between(40, 60).all()
