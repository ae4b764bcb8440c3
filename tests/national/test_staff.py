"""Free homes, what a rep costs, days in the field, and too much work."""

import json
from dataclasses import replace

import pandas as pd
import pytest

import engine
from engine.atlas.home_towns import suggest_reps
from engine.cli import main
from engine.files.inputs import Inputs
from engine.projects import work
from engine.projects.project import Project, Scenario
from engine.projects.project_file import project_bytes
from engine.studies.what_ifs import with_homes_of
from tests.problems import customer, problem_of, rep, town
from tests.reference import replay


def mainland_and_outpost():
    """The outpost has too little work for a bisection to give it a rep, and lies beyond a day trip."""
    outpost = [
        customer(f"Far{c}", -480 + 9 * (c % 5), 9 * (c // 5), interval_days=7, visit_minutes=15) for c in range(25)
    ]
    return [*town(5, 200, width_km=30, interval_days=7), *outpost]


def test_a_home_goes_where_customers_would_have_no_rep_and_is_named_by_its_town():
    people = mainland_and_outpost()
    problem = problem_of(people, suggest_reps(people, 4))
    assert all(each.lon > 20 for each in problem.reps)
    replay(plan := engine.assign(problem))
    assert "" not in plan.rep_of.values()
    (there,) = (each for each in plan.problem.reps if each.lon < 20)
    assert there.name == there.town != ""
    assert not any(each.free_home for each in plan.problem.reps)


def test_in_a_city_the_suggested_homes_stay():
    team = suggest_reps(people := town(6, 60), 3)
    planned = engine.assign(problem_of(people, team), calendar=False).problem.reps
    assert planned == tuple(replace(each, free_home=False) for each in team)


def test_some_homes_are_fixed_and_a_scenario_keeps_those_that_were_chosen(tmp_path):
    rows = "".join(f"{c.lat},{c.lon},7,15\n" for c in mainland_and_outpost())
    (tmp_path / "c.csv").write_text(f"lat,lon,interval_days,visit_minutes\n{rows}")
    (tmp_path / "r.csv").write_text(
        "rep_id,name,lat,lon,free_home\nA,,52.1,21.1,\nB,,,,yes\nC,Open post,,,yes\nD,,,,\n"
    )
    rules = engine.Settings(horizon={"days": 7}, search={"effort": "quick"})
    inputs = Inputs.open(tmp_path / "c.csv", tmp_path / "r.csv", settings=rules)
    assert inputs.read().rejected["rep_id"].tolist() == ["D"]
    with engine.Threads() as workers:
        plan = next(work.planning(Scenario(inputs=inputs), workers, engine.Monitor()))["result"].plan
    fixed, *free = plan.problem.reps
    assert (fixed.lat, fixed.lon, free[1].name) == (52.1, 21.1, "Open post")
    assert sorted(each.lon < 20 for each in free) == [False, True]
    assert with_homes_of(inputs, plan).read().reps == plan.problem.reps


def test_a_fixed_cost_is_money_spent_but_no_part_of_the_total():
    problem = problem_of(town(7, 30), [rep("A"), rep("B", 3, fixed_cost_year=7300)], costs={"fixed_cost_year": 36500})
    replay(both := engine.assign(problem))
    assert both.workload["staff"].tolist() == [700, 140]
    assert both.cost.spent == pytest.approx(both.cost.travel + both.cost.labour + 840)
    comparison = engine.compare(engine.assign(replace(problem, reps=problem.reps[1:])), both)
    assert comparison.figure("staff", "change") == pytest.approx(-700)
    assert comparison.money_saved == pytest.approx(700, abs=100)


@pytest.mark.parametrize("weeks", [0, 4])
def test_field_days_limit_the_days_worked_and_the_fair_share(weeks):
    team = [rep("Full", -2), rep("Half", 2, field_days_year=130)]
    replay(plan := engine.assign(problem_of(town(8, 120, interval_days=7), team, 28, cycle={"weeks": weeks})))
    assert (plan.calendar.trips["rep_id"] == "Half").sum() <= 10
    assert plan.workload["basic_hours"].tolist() == [160, 80]
    assert plan.workload["missed_visits"].sum() == 0
    assert plan.workload["share"].between(0.85, 1.1).all()


@pytest.mark.parametrize("weeks", [0, 4])
def test_stretching_fits_the_work_in_and_spares_the_important_customers(weeks):
    people = [
        replace(c, importance=1 + (k % 3 == 0)) for k, c in enumerate(town(9, 110, interval_days=7, visit_minutes=30))
    ]
    problem = problem_of(people, [rep("A")], 28, cycle={"weeks": weeks})
    assert engine.assign(problem).workload["missed_visits"].sum() > 50
    replay(plan := engine.assign(problem.with_settings(stretch={"enabled": True})))
    assert plan.workload["missed_visits"].sum() == 0
    assert 0.9 < plan.workload["load"][0] < 1.06
    longer = plan.stretched.query("planned_days > asked_days")
    assert (set(longer["importance"]), plan.stretched["customers"].sum()) == ({1}, 110)
    assert any(note.startswith("To fit the work in") for note in plan.notes)


def test_work_that_fits_is_not_stretched():
    plan = engine.assign(problem_of(town(9, 20), [rep("A")], stretch={"enabled": True}))
    assert (len(plan.stretched), plan.notes) == (
        0,
        ("No interval was stretched, because that would fit no more work in.",),
    )


def test_the_command_line_has_it_all(tmp_path, capsys):
    rows = "".join(f"{c.lat},{c.lon},7,60,{'AB'[k % 2]},€{k}\n" for k, c in enumerate(town(10, 100)))
    (tmp_path / "c.csv").write_text(f"lat,lon,interval_days,visit_minutes,class,Sales\n{rows}", "utf-8")
    (tmp_path / "r.csv").write_text(
        "Nom;lat;lon;Nb nuitées par an;Coût nuitée;Nb jours terrain par an;Coût fixe annuel\n"
        "Nord;53.2;21;60;85 €;200;36 500 €\nSud;52;21;0;85 €;200;36 500 €\n",
        "utf-8",
    )
    command = [
        "assign",
        f"{tmp_path}/c.csv",
        "--reps",
        f"{tmp_path}/r.csv",
        "--out",
        f"{tmp_path}/out",
        "--effort=quick",
    ]
    assert main(command) == 0
    assert "add --stretch" in capsys.readouterr().out
    assert main([*command, "--stretch", "--max-nights=2", "--balance=revenue=40%"]) == 0
    summary = json.loads((tmp_path / "out/summary.json").read_text())
    assert (summary["missed_visits"], summary["nights"], summary["cost"]["staff"]) == (0, 4, 5600)
    assert pd.read_csv(tmp_path / "out/measures.csv")["amount"].sum() == sum(range(100))
    assert set(pd.read_csv(tmp_path / "out/rhythms.csv")["class"]) == {"A", "B"}


def test_a_saved_project_keeps_nights_homes_and_rhythms(tmp_path):
    rows = "".join(f"{c.lat},{c.lon},7,45\n" for c in mainland_and_outpost())
    (tmp_path / "c.csv").write_text(f"lat,lon,interval_days,visit_minutes\n{rows}")
    rules = {"overnight": {"max_nights": 2}, "stretch": {"enabled": True}, "search": {"effort": "quick"}}
    scenario = Scenario(inputs=Inputs.open(tmp_path / "c.csv", rep_count=1, settings=engine.Settings(**rules)))
    with engine.Threads() as workers:
        scenario = replace(scenario, **next(work.planning(scenario, workers, engine.Monitor())))
    (tmp_path / "p.tplan").write_bytes(project_bytes(Project(scenarios=(scenario,))))
    made, opened = scenario.result.plan, engine.open_plan(tmp_path / "p.tplan")
    replay(opened)
    assert opened.workload["nights"].sum() > 0 < len(opened.stretched)
    assert (opened.problem.reps, opened.problem.customers) == (made.problem.reps, made.problem.customers)
