import numpy as np

import engine
from engine.atlas.home_towns import suggest_reps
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
