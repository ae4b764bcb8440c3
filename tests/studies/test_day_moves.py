"""Moving a customer within a call cycle, and keeping it there."""

from dataclasses import replace
from io import BytesIO

import pytest

import engine
from engine.files.inputs import Inputs
from engine.files.mapping.input_tables import CUSTOMERS, REPS
from engine.model.pins import Pin, patterns_of
from engine.model.times.days import Weekdays
from engine.projects import choices, work
from engine.projects.project import Project, Scenario
from engine.projects.project_file import project_bytes, read_project
from engine.studies import what_ifs
from engine.studies.day_moves import move_days, week_choices
from engine.studies.staffing import head_count
from engine.studies.trade_off import trade_off
from tests.problems import customer, problem_of, rep, town
from tests.reference import replay


def ran(scenario):
    with engine.Threads() as workers:
        for changes in work.planning(scenario, workers, engine.Monitor()):
            scenario = replace(scenario, **changes)
    return scenario


@pytest.fixture(scope="module")
def scenario():
    customers = [*town(0, 60, interval_days=14), customer("early", hours="Mo-We 08:00-12:00", interval_days=14)]
    problem = problem_of(customers, [rep("W", -8), rep("E", 8)], days=28, cycle={"weeks": 4})
    return ran(
        Scenario(inputs=Inputs(CUSTOMERS.sheet(problem.customers), REPS.sheet(problem.reps), settings=problem.settings))
    )


def elsewhere(plan, name):
    now = patterns_of(plan)[name]
    return Pin(
        Weekdays([(min(now.days) + 1) % 5]), next(weeks for weeks in week_choices(plan, name) if weeks != now.weeks)
    )


def test_only_the_moved_customer_changes_its_days_and_moving_back_costs_no_more(scenario):
    plan = scenario.result.plan
    move = move_days(plan, "C0", pin := elsewhere(plan, "C0"))
    replay(move.plan)
    assert (move.breach, patterns_of(move.plan)) == ("", patterns_of(plan) | {"C0": pin})
    assert move.plan.cost.total > plan.cost.total
    back = move_days(move.plan, "C0", patterns_of(plan)["C0"]).plan
    assert back.cost.total == pytest.approx(plan.cost.total, abs=0.01)


@pytest.mark.parametrize(
    ("days", "weeks", "words"),
    [([4], [1, 3], "closed on every working day"), ([0, 1], [1, 3], "Choose 1 weekday"), ([0], [1, 2], "do not fit")],
)
def test_a_move_that_breaks_a_rule_is_refused_with_the_rule(scenario, days, weeks, words):
    move = move_days(scenario.result.plan, "early", Pin(Weekdays(days), frozenset(weeks)))
    assert move.plan is scenario.result.plan
    assert words in move.breach


def test_a_full_day_takes_nobody_in_and_pushes_nobody_out():
    customers = town(0, 10, interval_days=7)
    problem = problem_of(customers, [rep("R")], cycle={"weeks": 1}, labour={"max_visits_day": 2})
    plan = engine.schedule(problem, {c.customer_id: "R" for c in customers})
    move = move_days(plan, "C0", Pin(Weekdays([(min(patterns_of(plan)["C0"].days) + 1) % 5]), frozenset([1])))
    assert (move.plan, "room" in move.breach) == (plan, True)


def test_a_pin_is_saved_outlives_a_run_and_a_new_rep_and_can_be_undone(scenario):
    pin = elsewhere(scenario.result.plan, "C0")
    moved = move_days(choices.editable(scenario), "C0", pin).plan
    held = replace(scenario, **choices.days_pinned(scenario, "C0", pin, moved))
    stored = read_project(BytesIO(project_bytes(Project(scenarios=(held,)))), "p").scenario
    assert stored.pins == {"C0": pin}
    assert stored.result.plan.calendar.cycle.equals(moved.calendar.cycle)
    assert patterns_of(ran(stored).result.plan)["C0"] == pin
    with engine.Threads() as workers:
        handed = choices.moved(stored, ["C0"], "WE"[moved.rep_of["C0"] == "W"], workers)["result"].plan
    replay(handed)
    assert patterns_of(handed)["C0"] == pin
    assert not handed.problem.customers[0].visit_days
    undone = replace(held, **choices.undone(held))
    assert (undone.pins, undone.result) == ({}, scenario.result)


def test_a_cycle_can_be_compared_with_a_flexible_calendar(scenario):
    plan = scenario.result.plan
    comparison = engine.compare(plan, engine.schedule(plan.problem.with_settings(cycle={"weeks": 0}), plan.rep_of))
    assert comparison.figure("visits", "before") == comparison.figure("visits", "after") == 122
    assert "The rules differ too (cycle)" in comparison.notes[0]


@pytest.mark.slow
def test_the_studies_run_on_cycles(scenario):
    plan = scenario.result.plan
    alone = engine.assign(
        what_ifs.starting_from(what_ifs.reps_leave(scenario.inputs, ["W"]).read().require(), plan.rep_of)
    )
    replay(alone)
    assert (set(alone.calendar.cycle["rep_id"]), len(alone.calendar.cycle)) == ({"E"}, 122)
    assert head_count(plan.problem, [1, 2]).teams["visits"].tolist() == [122, 122]
    assert trade_off(what_ifs.starting_from(plan.problem, plan.rep_of), [0]).points[
        ["moved", "saving"]
    ].to_numpy().tolist() == [[0, 0]]
