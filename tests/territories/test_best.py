from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial import KDTree

import engine
from engine.geometry.sphere import compactness, points_of, to_space
from tests.problems import CrookedRoads, customer, problem_of, rep, town
from tests.reference import crow_km

LOPSIDED = [rep("A", -2, 0), rep("B", 2, 1), rep("C", 0, -3), rep("far", 16, 14)]


def shares(plan):
    return plan.workload.set_index("rep_id")["share"]


def with_today(customers, reps, choose=None):
    choose = choose or (lambda c: min(reps, key=lambda r: crow_km(c, r)).rep_id)
    return [replace(c, current_rep=choose(c)) for c in customers]


def moved(plan):
    return sum(plan.rep_of[c.customer_id] != c.current_rep for c in plan.problem.customers)


@pytest.fixture(scope="module")
def plan():
    return engine.assign(problem_of(town(0, 400), LOPSIDED, days=14, search={"effort": "normal"}))


def test_nobody_is_more_than_a_tenth_above_a_fair_share(plan):
    assert shares(plan).max() <= 1.1
    assert plan.notes == ()


def test_it_costs_less_than_clusters(plan):
    assert plan.cost.steerable < engine.assign(plan.problem, method="clusters").cost.steerable


def test_no_customer_strays_into_a_neighbours_area(plan):
    points, rep_of = points_of(plan.problem.customers), plan.assignments["rep_id"].to_numpy()
    neighbours = rep_of[KDTree(points).query(points, 9)[1][:, 1:]]
    assert (neighbours == rep_of[:, None]).any(axis=1).all()


def test_candidate_sets_shrink_to_one_and_border_customers_have_votes(plan):
    undecided = [np.count_nonzero(step.set_sizes > 1) for step in plan.history]
    assert undecided[0] > undecided[-2] > undecided[-1] == 0
    votes = plan.history[-2].votes
    assert len(votes) > len(set(votes[:, 0]))


@pytest.mark.slow
def test_a_floor_gives_the_badly_placed_rep_work_too(plan):
    floored = engine.assign(plan.problem.with_settings(balance={"max_under": 0.05}))
    assert shares(plan)["far"] < 0.95 <= shares(floored).min()


@pytest.mark.parametrize("method", ["best", "clusters"])
def test_a_part_timer_gets_hours_in_proportion(method):
    reps = [rep("A", -5), rep("B", 5), rep("half", 0, 5, basic_hours_day=4, basic_hours_week=20)]
    problem = problem_of(town(1, 250), reps, days=14, balance={"max_under": 0.1})
    hours = engine.assign(problem, method=method).workload["hours"]
    assert hours[2] / hours.sum() == pytest.approx(0.2, abs=0.03)


def test_a_balance_that_skills_rule_out_is_explained():
    customers = [replace(c, skills=("gas",) * (k % 4 > 0)) for k, c in enumerate(town(2, 100))]
    over, under, *_ = engine.assign(problem_of(customers, [rep("gas", skills=("gas",)), rep("plain", 3)])).notes
    assert "above a fair share of hours: gas" in over
    assert "What keeps the others from taking gas's customers: skills." in over
    assert "What keeps plain from taking more customers: skills." in under


@pytest.mark.parametrize("method", ["best", "paper", "clusters", "simplified", "random"])
@pytest.mark.parametrize("cap", [0, 0.1])
def test_the_cap_on_moves_is_hard(method, cap):
    problem = problem_of(with_today(town(3, 150), LOPSIDED), LOPSIDED, search={"max_moved": cap})
    plan = engine.assign(problem, method=method, calendar=False)
    assert cap * 75 <= moved(plan) <= cap * 150


def test_the_few_moves_allowed_go_to_the_strays():
    reps = [rep("W", -6), rep("E", 6)]
    tidy = with_today(town(4, 150), reps)
    strays = sorted(tidy, key=lambda c: c.lon)[:40:10]
    customers = [replace(c, current_rep="E") if c in strays else c for c in tidy]
    plan = engine.assign(problem_of(customers, reps, search={"max_moved": 0.04}, balance={"max_over": 0.3}))
    assert {plan.rep_of[c.customer_id] for c in strays} == {"W"}


def test_a_leavers_customers_and_new_ones_do_not_count_against_the_cap():
    customers = [*with_today(town(5, 100), LOPSIDED), customer("new")]
    plan = engine.assign(problem_of(customers, LOPSIDED[1:], search={"max_moved": 0}))
    assert all(plan.rep_of.values())
    assert moved(plan) == sum(c.current_rep in ("A", "") for c in customers)


def test_moves_that_rules_force_beyond_the_cap_are_a_contradiction():
    customers = [customer("x", current_rep="A", allowed_reps=("B",)), customer("y", current_rep="A")]
    with pytest.raises(engine.InputError, match=r"At most 0 customers may move.*see x"):
        engine.assign(problem_of(customers, LOPSIDED, search={"max_moved": 0.4}))


def test_reps_at_one_depot_keep_most_of_their_customers():
    customers = with_today(town(6, 200), [], lambda c: "B" if c.lon < 21 else "A")
    assert moved(engine.assign(problem_of(customers, [rep("A"), rep("B")]), calendar=False)) < 100


def test_a_hurried_run_still_gives_everyone_a_rep():
    monitor = engine.Monitor()
    monitor.hurry()
    plan = engine.assign(
        problem_of(town(0, 100), LOPSIDED, search={"effort": "thorough"}), monitor=monitor, calendar=False
    )
    assert all(plan.rep_of.values())
    assert len(plan.history) == 2


@pytest.mark.slow
def test_a_team_larger_than_a_district_is_balanced_on_any_roads():
    reps = [rep(f"R{x}{y}", 10 * x - 15, 10 * y - 15) for x in range(4) for y in range(4)]
    problem = problem_of(town(7, 480, width_km=40), reps, days=28, roads=CrookedRoads(crookedness=1.5))
    assert shares(engine.assign(problem)).max() < 1.15


def test_compactness_ranks_a_disc_above_a_square_above_a_line():
    turn = np.linspace(0, 2 * np.pi, 100)
    assert compactness(to_space(np.sin(turn) / 10, np.cos(turn) / 10)) == pytest.approx(1, abs=0.01)
    assert compactness(to_space([0, 0, 0.1, 0.1], [0, 0.1, 0, 0.1])) == pytest.approx(np.pi / 4, abs=0.01)
    assert compactness(to_space([0, 0, 0], [0, 0.1, 0.2])) < 0.01


def test_new_customers_join_their_neighbours_where_that_keeps_the_limit():
    west = [customer(f"W{k}", -20, k / 4, current_rep="W", locked=True, interval_days=7) for k in range(23)]
    east = [customer(f"E{k}", 20, k / 4, current_rep="E", locked=True, interval_days=7) for k in range(20)]
    team = [rep("W", -20), rep("E", 20)]
    plan = engine.assign(problem_of([*west, *east, customer("new", -20, 1, interval_days=7)], team, days=28))
    assert (plan.rep_of["new"], plan.workload["share"].max() < 1.1) == ("W", True)
