import re
from dataclasses import replace

import pytest
from scipy import stats

import engine
from engine.calendars.futures import Future
from engine.calendars.pricing import make_plan, rep_indices
from engine.calendars.simulator import Simulator
from engine.planning import simulating
from engine.studies.evaluation import BUDGETS
from engine.studies.paired_pricing import compare
from engine.studies.today import todays_reps
from tests.problems import customer, problem_of, rep
from tests.towns import by_side, two_towns


def costs_by_future(plan, count):
    with simulating(plan.problem, None, None) as simulator:
        reps, futures = rep_indices(simulator.data, plan.assignments), Future.several(0, "unseen", range(count))
        return [make_plan(simulator, plan.assignments, reps, f, BUDGETS["quick"]).cost.total for f in futures]


def test_the_saving_and_its_interval_are_those_of_a_paired_t_test():
    problem = two_towns(strays=4)
    plan = engine.schedule(problem, by_side(problem))
    today = engine.schedule(problem, {c.customer_id: c.current_rep for c in problem.customers})
    found = compare(plan)
    before, after = (costs_by_future(p, found.futures) for p in (today, plan))
    low, high = stats.ttest_rel(before, after).confidence_interval(0.95)
    assert (found.saving - found.margin, found.saving + found.margin) == pytest.approx((low, high))
    assert low > 0
    assert not found.within_noise
    assert found.verdict.startswith("Saves")
    assert found.as_dict()["saving_per_year"]["low"] == pytest.approx(low * 365 / 7, abs=0.01)
    parts = [found.figure(part, "change") for part in ("travel", "labour", "penalty", "missed")]
    assert sum(parts) == pytest.approx(-found.saving)
    assert compare(plan, today).totals.equals(found.totals)
    assert " more in 7 days, or " in compare(today, plan).verdict


def test_visits_that_a_new_rep_makes_cost_money_and_are_no_saving():
    customers = [customer(f"C{k}", 5 + k / 10, interval_days=7, visit_minutes=480) for k in range(8)]
    alone, pair = (problem_of(customers, [rep(name) for name in names]) for names in ("A", "AB"))
    alone, pair = (problem.with_settings(costs={"missed_visit": 2000}) for problem in (alone, pair))
    before = engine.schedule(alone, {c.customer_id: "A" for c in customers})
    found = compare(engine.schedule(pair, {c.customer_id: "AB"[k % 2] for k, c in enumerate(customers)}), before)
    paid = found.figure("travel", "change") + found.figure("labour", "change")
    assert found.saving > 0 > found.money_saved == pytest.approx(-paid)
    assert re.fullmatch(r"Costs about [\d,]+ more a year, for \d+ more visits", found.gain.headline)
    assert "more visits are made a year, and they cost money" in found.verdict
    figures = found.as_dict()
    assert (figures["saving"]["mean"], figures["money_saved"]["mean"]) == (round(found.saving, 2), round(-paid, 2))
    assert figures["visits_gained"]["mean"] == pytest.approx(-found.figure("missed_visits", "change"))
    # The one rep had more work than hours, although a fair share of the team's work is all of it.
    assert (before.workload["share"][0], before.overloaded) == (1, True)


def test_a_stored_comparison_without_the_money_gets_it_with_a_cautious_interval():
    problem = two_towns(strays=4)
    found = compare(engine.schedule(problem, by_side(problem)))
    older = replace(found, totals=found.totals.iloc[:13])
    assert older.money_saved == pytest.approx(found.money_saved)
    assert older.gain.money_saved.margin >= found.gain.money_saved.margin > 0
    assert "regular" not in older.verdict


def test_unchanged_territories_are_simulated_once_and_cost_the_same(monkeypatch):
    problem = two_towns()
    plan, simulated, run = engine.schedule(problem, by_side(problem)), [], Simulator.run
    monkeypatch.setattr(Simulator, "run", lambda self, teams, *more: simulated.extend(teams) or run(self, teams, *more))
    found = compare(plan)
    assert (len(simulated), found.saving, found.margin, len(found.hand_overs)) == (2, 0, 0, 0)
    assert found.verdict.startswith("The money spent stays the same.")


def test_each_kind_of_change_is_told_apart_and_only_free_moves_count():
    today = {"kept": "A", "moved": "A", "inherited": "Gone", "new": "", "dropped": "B"}
    problem = problem_of(
        [customer(c, k, current_rep=r) for k, (c, r) in enumerate(today.items())], [rep("A"), rep("B")]
    )
    found = compare(engine.schedule(problem, {"kept": "A", "moved": "B", "inherited": "B", "new": "A"}))
    assert found.customers["change"].tolist() == list(today)
    assert found.moved == 1
    counts = found.reps.set_index("rep_id")[["kept", "gained", "lost"]].T.to_dict("list")
    assert counts == {"A": [1, 1, 1], "B": [0, 2, 1], "Gone": [0, 0, 1]}


def test_customers_without_a_rep_today_do_not_inflate_the_saving():
    problem = two_towns()
    orphans = [replace(c, current_rep=name) for c, name in zip(problem.customers, ["", "Gone"] * 3, strict=False)]
    problem = replace(problem, customers=(*orphans, *problem.customers[6:]))
    found = compare(engine.schedule(problem, by_side(problem)))
    assert found.saving == 0
    assert ["3 customers without a rep" in found.notes[0], "(Gone)" in found.notes[1]] == [True, True]


def test_a_gap_in_today_is_filled_only_by_a_rep_who_may():
    customers = [
        customer("a", 0, current_rep="A"),
        customer("b", 9, current_rep="B"),
        customer("near a", 1),
        customer("needs b", 1, skills=("x",)),
        customer("nobody can", 1, skills=("y",)),
    ]
    problem = problem_of(customers, [rep("A"), rep("B", skills=("x",))])
    assert todays_reps(problem)[:, 0].tolist() == [0, 1, 0, 1, -1]


def test_one_stray_does_not_attract_the_customers_without_a_rep():
    problem = two_towns(strays=1)
    beside = replace(problem.customers[0], customer_id="new", current_rep="")
    problem = replace(problem, customers=(*problem.customers, beside))
    assert todays_reps(problem)[[0, -1], 0].tolist() == [1, 0]


def test_scenarios_may_differ_in_team_rules_and_horizon_and_the_notes_say_so():
    two = two_towns()
    one = replace(two, reps=two.reps[:1]).with_settings(costs={"cost_per_km": 2}, horizon={"days": 14})
    found = compare(engine.schedule(one, dict.fromkeys(by_side(one), "West")), engine.schedule(two, by_side(two)))
    assert found.days == 14
    assert found.figure("visits", "before") == found.figure("visits", "after")
    assert found.figure("travel", "before") == pytest.approx(found.figure("km", "before"))
    assert found.figure("travel", "after") == pytest.approx(2 * found.figure("km", "after"))
    assert found.reps.set_index("rep_id").loc["East", ["lost", "hours_after"]].tolist() == [12, 0]
    assert [word in note for word, note in zip(["1 rep", "costs", "horizons"], found.notes, strict=True)] == [True] * 3


def test_without_todays_territories_the_message_names_the_column():
    plan = engine.schedule(problem_of([customer("a")], [rep("A")]), {"a": "A"})
    with pytest.raises(engine.InputError, match="current_rep"):
        compare(plan)
