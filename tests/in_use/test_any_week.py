"""Random problems with every kind of rule are disturbed week after week, and held against the reference."""

from collections import Counter
from dataclasses import replace
from datetime import timedelta

import numpy as np
import pandas as pd
import pytest

import engine
from tests.in_use.weeks import assert_changes_explain, away, mend, usual_week, visits_of
from tests.problems import (
    MONDAY,
    problem_of,
    random_problem,
    rep,
    town,
    with_calendar_rules,
    with_contracts,
    with_driving,
    with_nights,
)
from tests.reference import replay, replay_mended

VARIANTS = {
    "plain": lambda problem: problem.with_settings(horizon={"days": 16}),
    "rules": with_calendar_rules,
    "cycle": lambda problem: with_calendar_rules(problem, cycle=True),
    "nights": lambda problem: with_nights(with_calendar_rules(problem)),
    "cycle and nights": lambda problem: with_nights(with_calendar_rules(problem, cycle=True)),
    "contracts": with_contracts,
    "driving": lambda problem: with_driving(problem).with_settings(horizon={"days": 16}),
}
CASES = [*((variant, 1) for variant in VARIANTS), ("nights", 20), ("contracts", 17)]
"""The last two have a trip under way whose visits are all gone, and a long job in a team that covers."""


def assert_unchanged(before, after):
    assert after.progress.changes.empty
    old = before.calendar.stops[before.calendar.stops["date"] >= pd.Timestamp(after.period.start)]
    pd.testing.assert_frame_equal(after.calendar.stops[old.columns], old.reset_index(drop=True), atol=0.01)


@pytest.mark.parametrize(("variant", "seed"), CASES)
def test_every_replan_is_legal_and_its_changes_are_all_that_changed(variant, seed, tmp_path):
    problem, rng = VARIANTS[variant](random_problem(seed, customers=24)), np.random.default_rng(seed)
    plan, horizon = engine.assign(problem, method="clusters"), problem.settings.horizon
    days = [horizon.start + timedelta(horizon.days * k // 4) for k in (1, 2, 3)]
    assert_unchanged(plan, mend(plan, days[0]))
    engine.save(plan, tmp_path)
    assert engine.replan(tmp_path, days[0], problem).progress.changes.empty
    for since in days:
        today, log = usual_week(plan, since, rng, skipped=0.15, turnover=0.15)
        today = away(today, today.reps[rng.integers(3)].rep_id, since + timedelta(int(rng.integers(2))))
        before, plan = plan, mend(plan, since, today, log, aim=("fewest", "cheapest")[rng.integers(2)])
        replay_mended(plan)
        assert_changes_explain(before, plan)
    assert_unchanged(plan, mend(plan, days[-1]))
    replay_mended(mend(plan, horizon.end))


@pytest.mark.slow
@pytest.mark.parametrize("weeks", [0, 4])
def test_a_year_of_disturbances_loses_no_visit_and_starves_nobody(weeks):
    customers = [replace(c, interval_days=(7, 14, 28)[k % 3], visit_minutes=60) for k, c in enumerate(town(5, 36))]
    problem = problem_of(customers, [rep("A", -5), rep("B", 5)], days=91, cycle={"weeks": weeks})
    plan, rng, made = engine.assign(problem, method="clusters"), np.random.default_rng(5), Counter()
    for since in (MONDAY + timedelta(7 * week) for week in range(1, 53)):
        today, log = usual_week(plan, since, rng, turnover=0.02)
        today = away(today, "AB"[rng.integers(2)], since + timedelta(int(rng.integers(12))))
        due = len(visits_of(plan, before=since))
        made.update(zip(log.entries["customer_id"], log.entries["date"].dt.date, strict=True))
        before, plan = plan, mend(plan, since, today, log)
        week = plan.progress.adherence[plan.progress.adherence["week"] == pd.Timestamp(since - timedelta(7))]
        assert (week["planned"].sum(), week["done"].sum()) == (due, len(log.entries))
        assert all(plan.rep_of[key] == rep_id for key, rep_id in before.rep_of.items() if key in plan.rep_of)
        if since == before.period.end:
            replay(plan)
            continue
        replay_mended(plan)
        assert_changes_explain(before, plan)
        done = plan.progress.past.visits.query("status == 'done'")
        settled = Counter(zip(done["customer_id"], done["date"].dt.date, strict=True))
        assert settled == {key: 1 for key in made if key[1] >= plan.problem.settings.horizon.start}
    for customer in (c for c in plan.problem.customers if c in customers):
        days = [MONDAY, *sorted(day for key, day in made if key == customer.customer_id), since]
        assert np.diff(days).max().days <= 3 * customer.interval_days
        assert 0.85 <= (len(days) - 2) * customer.interval_days / 364 <= 1.15
