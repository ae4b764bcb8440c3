"""Whatever the rules, a calendar replays legally in plain Python, at the price that it states."""

import pytest

import engine
from engine.planning import sampled_future
from tests.problems import random_problem, with_calendar_rules, with_contracts, with_driving, with_nights
from tests.reference import replay


@pytest.mark.parametrize("seed", range(40))
def test_the_final_calendar_is_legal_and_priced_right(seed):
    replay(engine.assign(random_problem(seed), method="random"))


@pytest.mark.parametrize("seed", range(100, 108))
def test_so_is_one_in_which_two_reps_share_each_customer(seed):
    plan = engine.assign(random_problem(seed).with_settings(search={"reps_per_customer": 2}), method="paper")
    replay(plan)
    assert (plan.assignments["other_reps"] != "").any()


@pytest.mark.parametrize("seed", range(200, 206))
def test_so_is_a_sampled_future(seed):
    plan = engine.assign(random_problem(seed), method="random", calendar=False)
    replay(sampled_future(plan, 3), final=False)


@pytest.mark.parametrize("cycle", [False, True])
@pytest.mark.parametrize("seed", range(300, 320))
def test_so_is_one_with_counts_agreed_days_and_preferences(seed, cycle):
    problem = with_calendar_rules(random_problem(seed, customers=25), cycle)
    shared = problem.with_settings(search={"reps_per_customer": 2, "method": "paper"})
    replay(engine.assign(problem, method="random") if seed % 5 else engine.assign(shared))


@pytest.mark.parametrize("cycle", [False, True])
@pytest.mark.slow
def test_so_are_those_with_nights_away_and_few_days_in_the_field(cycle):
    nights = 0
    for seed in range(400, 424):
        problem = with_nights(with_calendar_rules(random_problem(seed, customers=25), cycle))
        shared = problem.with_settings(search={"reps_per_customer": 2, "method": "paper"})
        replay(plan := engine.assign(problem, method="random") if seed % 6 else engine.assign(shared))
        nights += plan.workload["nights"].sum()
    assert nights > 50


@pytest.mark.parametrize("seed", range(500, 524))
def test_so_are_those_with_other_vehicles_parking_a_reserve_and_learned_times(seed):
    problem = with_driving(with_calendar_rules(random_problem(seed, customers=20), cycle=seed % 3 == 0))
    replay(engine.assign(with_nights(problem) if seed % 2 else problem, method="random" if seed % 4 else "best"))


@pytest.mark.parametrize("seed", range(600, 614))
def test_so_are_those_with_deadlines_calendar_periods_sites_long_jobs_and_cover(seed):
    problem = with_contracts(random_problem(seed, customers=12))
    replay(plan := engine.assign(with_nights(problem) if seed % 4 == 1 else problem, method="random"))
    if seed % 3 == 0:
        replay(sampled_future(plan, 2), final=False)
