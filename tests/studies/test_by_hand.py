import numpy as np
import pytest
from pandas.testing import assert_frame_equal

import engine
from engine.calendars.simulator import Simulator
from engine.model.pins import patterns_of
from engine.studies.by_hand import holding, move, try_move
from engine.studies.paired_pricing import compare
from tests.problems import problem_of, rep, town
from tests.towns import by_side, edited, two_towns


def four_reps():
    problem = problem_of(town(2, 40), [rep(name, k) for k, name in enumerate("DBCA")])
    return engine.schedule(problem, {c.customer_id: "DBCA"[k % 4] for k, c in enumerate(problem.customers[:-1])})


@pytest.mark.parametrize("customers", [["C0"], ["C39"], ["C1", "C2", "C39"], [f"C{c}" for c in range(0, 40, 4)]])
def test_an_edited_plan_is_the_plan_that_its_territories_would_get_from_scratch(customers):
    plan = four_reps()
    after, whole = (
        move(plan, customers, "B"),
        engine.schedule(plan.problem, plan.rep_of | dict.fromkeys(customers, "B")),
    )
    for table in ("assignments", "workload"):
        assert_frame_equal(getattr(after, table), getattr(whole, table))
    for table in ("visits", "stops", "trips"):
        assert_frame_equal(getattr(after.calendar, table), getattr(whole.calendar, table))
    assert after.notes == whole.notes
    assert plan.rep_of == four_reps().rep_of


def test_only_the_reps_concerned_are_simulated(monkeypatch):
    plan, simulated, run = four_reps(), [], Simulator.run
    monkeypatch.setattr(Simulator, "run", lambda self, teams, *more: simulated.extend(teams) or run(self, teams, *more))
    effect = try_move(plan, ["C0"], "B")
    move(plan, ["C0"], "B")
    assert set(np.concatenate([team.reps for team in simulated])) == {0, 1}
    assert effect.reps["rep_id"].tolist() == ["D", "B"]
    assert (effect.reps["customers_after"] - effect.reps["customers_before"]).tolist() == [-1, 1]


def test_the_effect_foretells_the_full_comparison():
    problem = two_towns()
    plan = engine.schedule(problem, by_side(problem))
    effect = try_move(plan, ["C0", "C2"], "East")
    assert (effect.breaches, effect.gain.money_saved.sign) == ((), -1)
    later = compare(move(plan, ["C0", "C2"], "East")).gain.money_saved
    assert abs(effect.gain.money_saved.mean - later.mean) < effect.gain.money_saved.margin + later.margin


def test_a_move_that_changes_nothing_has_no_effect():
    plan = four_reps()
    assert [try_move(plan, ids, "D").gain.money_saved for ids in (["C0"], [])] == [(0, 0), (0, 0)]
    assert move(plan, ["C0"], "D") is plan


def test_a_plan_with_shared_customers_and_no_calendar_can_be_edited():
    problem = problem_of(town(2, 30), [rep(name, k) for k, name in enumerate("ABC")], search={"reps_per_customer": 2})
    plan = engine.assign(problem, method="paper", calendar=False)
    after = move(plan, ["C0"], "C")
    assert after.assignments.iloc[0][["rep_id", "other_reps"]].tolist() == ["C", ""]
    assert after.assignments.iloc[1:].equals(plan.assignments.iloc[1:])
    assert (after.calendar, after.workload["visits"].sum()) == (None, plan.workload["visits"].sum())


@pytest.mark.parametrize(
    ("problem", "words"),
    [
        (edited(two_towns(), C0={"skills": ("cooling",)}), "lacks a skill.*cooling"),
        (edited(two_towns(), C0={"allowed_reps": ("West",)}), "not among the allowed reps"),
        (edited(two_towns(), C0={"locked": True}), "Locked.*C0"),
        (edited(two_towns(), C0={"group": "Chain"}, C2={"group": "Chain"}), r"\(Chain\). Move C2 too"),
        (
            edited(two_towns(labour={"basic_hours_day": 4, "max_hours_day": 4}), C0={"visit_minutes": 200}),
            "East cannot visit C0",
        ),
        (two_towns(search={"max_moved": 0}), "the limit allows 0"),
    ],
)
def test_a_move_that_breaks_a_rule_says_which_and_is_refused(problem, words):
    plan = engine.schedule(problem, by_side(problem))
    (breach,) = try_move(plan, ["C0"], "East").breaches
    with pytest.raises(engine.InputError, match=words) as refusal:
        move(plan, ["C0"], "East")
    assert str(refusal.value) == breach


def test_the_rest_is_optimised_around_choices_and_today_is_remembered():
    problem = two_towns(strays=6)
    plan = engine.assign(holding(problem, {"C0": "East", "C10": "East"}))
    assert (plan.rep_of["C0"], plan.rep_of["C10"]) == ("East", "East")
    changes = compare(plan).customers.set_index("customer_id")["change"]
    assert changes[["C0", "C10", "C1", "C3"]].tolist() == ["kept", "moved", "moved", "moved"]


def test_a_leavers_customer_moves_freely_even_if_locked():
    problem = edited(two_towns(search={"max_moved": 0}), C0={"current_rep": "Gone", "locked": True})
    assert move(engine.schedule(problem, by_side(problem)), ["C0"], "East").rep_of["C0"] == "East"


@pytest.mark.parametrize(("customer", "rep_id"), [("C0", "Nobody"), ("Nobody", "A")])
def test_unknown_names_are_refused(customer, rep_id):
    with pytest.raises(engine.InputError, match="Nobody"):
        try_move(four_reps(), [customer], rep_id)


def test_in_a_cycle_everybody_else_keeps_their_days():
    plan = engine.assign(
        problem_of(town(0, 40), [rep("A", -5), rep("B", 5)], days=14, cycle={"weeks": 2}), method="clusters"
    )
    moved = move(plan, ["C0"], other := "AB"[plan.rep_of["C0"] == "A"])
    before, after = patterns_of(plan), patterns_of(moved)
    assert moved.rep_of["C0"] == other
    assert after == before | {"C0": after["C0"]}
