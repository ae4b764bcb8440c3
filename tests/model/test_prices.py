import pytest

import engine
from engine.model.terms.prices import prices_in_another_currency, with_scaled_prices
from tests.problems import customer, problem_of, rep, town


def in_currency(scale):
    customers = [
        *town(0, 12, interval_days=7),
        *(customer(f"F{k}", 150, k, interval_days=7, visit_minutes=90) for k in range(8)),
    ]
    rates = {"cost_per_km": scale, "hourly_rate": 40 * scale, "overtime_rate": 60 * scale}
    return problem_of(customers, [rep("A")], days=14, overnight={"max_nights": 2}, costs=rates)


@pytest.mark.parametrize("scale", [0.01, 100])
def test_prices_left_in_the_default_currency_are_named_and_scaling_them_gives_the_usual_plan(scale):
    problem = in_currency(scale)
    named = dict(prices_in_another_currency(problem.settings, problem.reps).facts["prices"])
    assert named == {"costs.missed_visit": 200, "overnight.cost": 90, "penalty.early": 90, "penalty.late": 90}
    scaled = with_scaled_prices(problem.settings, problem.reps)
    assert prices_in_another_currency(scaled, problem.reps) is None
    plan, usual = engine.assign(problem.with_settings(**dict(scaled))), engine.assign(in_currency(1))
    assert plan.cost.total / scale == pytest.approx(usual.cost.total, rel=0.02)
    assert plan.workload["nights"].sum() > 0


@pytest.mark.parametrize(
    "costs", [{}, {"hourly_rate": 25, "cost_per_km": 0.05}, {"hourly_rate": 0, "cost_per_km": 0.3}]
)
def test_rates_of_the_usual_size_raise_no_doubt(costs):
    assert prices_in_another_currency(engine.Settings(costs=costs), [rep("A")]) is None


def test_the_reps_own_rates_count_too():
    assert prices_in_another_currency(engine.Settings(), [rep("A", hourly_rate=4000)]).facts["scale"] == 100
