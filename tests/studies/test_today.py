"""Today is the team, the customers and the rules before a change, and the same beside every proposal."""

from dataclasses import replace
from functools import partial
from io import BytesIO

import pandas as pd
import pytest

import engine
from engine.projects import work
from engine.projects.project import Project
from engine.projects.project_file import project_bytes, read_project
from engine.studies import what_ifs
from engine.studies.by_hand import try_move
from engine.views.territories import Territories
from tests.problems import problem_of, rep, town
from tests.projects.examples import after
from tests.stories import QUICK, TOWN_REPS, TOWNS, planned

RULES = f"{QUICK}\ncosts.fixed_cost_year = 100000\nbalance.columns.customers = 0.5"
CHANGES = {
    "hire": lambda inputs: what_ifs.rep_joins(inputs, 50.01, 20.1, "Ola"),
    "leaver": lambda inputs: what_ifs.reps_leave(inputs, ["A"]),
    "rules": lambda inputs: inputs.changed(
        settings=inputs.settings.changed(costs={"hourly_rate": 50}, search={"seed": 5})
    ),
}


@pytest.fixture(scope="module")
def base():
    return planned(TOWNS, TOWN_REPS, RULES).scenario


def what_if(base, change, *, from_plan=False):
    start = base.result.plan.rep_of if from_plan else {}
    asked = base.copy("What if", inputs=change(base.inputs), result=None, parent=base.key, start=start, key="child")
    return after(asked, partial(work.planning, parent=base.result))


@pytest.mark.parametrize("from_plan", [False, True])
@pytest.mark.parametrize("change", CHANGES)
@pytest.mark.slow
def test_today_has_the_same_figures_names_and_colours_in_every_scenario_and_after_saving(base, change, from_plan):
    child = what_if(base, CHANGES[change], from_plan=from_plan)
    stored = read_project(BytesIO(project_bytes(Project(scenarios=(base, child)))), "saved")
    today, plan = base.result.comparison, stored.scenarios[1].result.plan
    for comparison in (child.result.comparison, engine.compare(plan)):
        assert comparison.totals["before"].tolist() == today.totals["before"].tolist()
        assert comparison.customers["before"].tolist() == today.customers["before"].tolist()
        assert comparison.reps["name"].tolist()[:2] == ["Rep West", "Rep East"]
    assert plan.measures["share_today"].dropna().tolist() == [1, 1]
    colours = base.result.territories.colour_of
    assert Territories.today(plan, drawn := Territories.of(plan)).colour_of == colours
    assert all(colours.get(rep_id, colour) == colour for rep_id, colour in drawn.colour_of.items())
    assert child.inputs.customers is base.inputs.customers
    assert stored.headline(stored.scenarios[1]).startswith("Against “Base”: ")
    assert b"Rep West" in engine.hand_out("report", plan, child.result.comparison)
    book = BytesIO(engine.hand_out("workbook", plan, child.result.comparison))
    assert "Rep West" in pd.read_excel(book, engine="openpyxl")["Rep"].tolist()


@pytest.mark.slow
def test_a_hire_costs_the_fixed_cost_against_today_and_against_the_parent_and_from_files_alone(base):
    child = what_if(base, CHANGES["hire"])
    from_files = engine.compare(engine.assign(child.inputs.read().require()))
    for comparison in (child.result.comparison, child.versus.comparison, from_files):
        assert comparison.per_year(comparison.figure("staff", "change")) == pytest.approx(100_000)
        assert comparison.gain.headline.startswith("Costs about")


def test_moves_are_counted_from_the_plan_that_a_what_if_starts_from(base):
    child = what_if(base, lambda inputs: what_ifs.with_cap(inputs, 0), from_plan=True)
    assert child.result.plan.rep_of == base.result.plan.rep_of
    assert child.result.comparison.moved == base.result.comparison.moved > 0


def test_today_is_priced_at_the_file_s_rhythms():
    customers = town(0, 60, 6, interval_days=7, visit_minutes=60, current_rep="A")
    problem = problem_of(customers, [rep("A")], days=14)
    plain, stretched = (
        engine.compare(engine.assign(problem.with_settings(stretch={"enabled": on}))) for on in (False, True)
    )
    assert stretched.totals["before"].tolist() == plain.totals["before"].tolist()
    assert stretched.figure("missed_visits", "before") > 20


def test_a_deleted_scenario_s_plan_leaves_the_file(base):
    child = what_if(base, CHANGES["leaver"])
    left = Project(scenarios=(base, child)).without(base.key)
    assert child.versus
    assert left.scenario.versus is None
    assert project_bytes(left) == project_bytes(Project(scenarios=(replace(child, versus=None),)))


def test_an_older_file_s_comparison_with_the_wrong_team_is_marked_and_kept_out_of_hand_outs(base, monkeypatch):
    without = after(replace(base, inputs=CHANGES["leaver"](base.inputs), key="other"), work.planning)
    with monkeypatch.context() as older:
        older.setattr("engine.projects.project_file.FORMAT", 1)
        data = project_bytes(Project(scenarios=(base, without)))
    first, second = read_project(BytesIO(data), "old").scenarios
    assert [each.result.comparison.needs_new_run for each in (first, second)] == [False, True]
    report = engine.hand_out("report", second.result.plan, second.result.comparison).decode()
    assert "needs a new run" in report
    assert second.result.comparison.gain.headline not in report
    again = after(second, work.planning).result.comparison
    assert again.totals["before"].tolist() == base.result.comparison.totals["before"].tolist()


def test_the_preview_of_a_move_warns_only_if_it_breaks_a_band(base):
    plan = base.result.plan
    theirs = [customer for customer, rep_id in plan.rep_of.items() if rep_id == "B"]
    broken = {(note.facts["measure"], note.facts["above"]) for note in try_move(plan, theirs[:4], "A").imbalance}
    assert broken == {(measure, above) for measure in ("hours", "customers") for above in (True, False)}
    lifted = replace(plan, problem=plan.problem.with_settings(balance={"max_over": 1, "max_under": 1}))
    assert try_move(lifted, theirs[:1], "A").imbalance == ()
