from dataclasses import replace

import pytest

import engine
from engine.files.formats.sheet import read_sheet
from engine.files.inputs import Inputs
from engine.files.mapping.input_tables import CUSTOMERS, REPS
from engine.files.mapping.questions import with_options
from engine.studies import what_ifs
from engine.studies.team_changes import resized
from tests.problems import rep
from tests.towns import by_side, edited, two_towns


def inputs_of(problem):
    return Inputs(CUSTOMERS.sheet(problem.customers), REPS.sheet(problem.reps), settings=problem.settings)


def run(inputs):
    return engine.assign(inputs.read().require(), calendar=False).rep_of


def today(problem):
    return {c.customer_id: c.current_rep for c in problem.customers}


def test_a_leavers_customers_move_under_a_cap_of_nothing_and_nobody_else_does():
    problem = edited(two_towns(strays=4), C4={"locked": True})
    problem = replace(problem, reps=(*problem.reps, rep("North", -20, 5)))
    problem = problem.with_settings(search={"max_moved": 0}, special_days=[{"days": "Fr", "rep": "West"}])
    rep_of = run(what_ifs.reps_leave(inputs_of(problem), ["West"]))
    assert set(rep_of.values()) == {"East", "North"}
    assert {rep_of[c] for c, before in today(problem).items() if before == "East"} == {"East"}


@pytest.mark.parametrize(("leavers", "words"), [(["West", "East"], "must stay"), (["South"], "South")])
def test_impossible_leavers_are_refused(leavers, words):
    with pytest.raises(engine.InputError, match=words):
        what_ifs.reps_leave(inputs_of(two_towns()), leavers)


def test_new_customers_are_placed_and_even_strays_stay():
    problem = edited(two_towns(strays=4), C10={"current_rep": ""}, C11={"current_rep": ""})
    rep_of = run(what_ifs.with_cap(inputs_of(problem), 0))
    assert [c for c, before in today(problem).items() if rep_of[c] != before] == ["C10", "C11"]


def test_a_rep_who_joins_takes_over_the_work_nearby():
    problem = two_towns()
    inputs = what_ifs.reps_leave(inputs_of(problem), ["East"])
    rep_of = run(what_ifs.rep_joins(inputs, problem.reps[1].lat, problem.reps[1].lon))
    assert {rep_of[c] for c, side in by_side(problem).items() if side == "East"} == {"NEW1"}


def test_a_head_count_becomes_the_team_that_the_sweep_tried():
    problem = two_towns(search={"max_moved": 0.1})
    changed = what_ifs.with_head_count(inputs_of(problem), 4).read().require()
    assert (changed.reps, changed.settings.search.max_moved) == (resized(problem, 4).reps, None)


def test_a_generated_team_is_not_read_with_the_answers_given_for_the_uploaded_one():
    problem = two_towns()
    swapped = [replace(r, lat=r.lon, lon=r.lat) for r in problem.reps]
    settings = with_options(problem.settings, "reps", swap=True)
    inputs = inputs_of(problem).changed(reps=REPS.sheet(swapped), settings=settings)
    assert what_ifs.reps_leave(inputs, ["West"]).read().require().reps == problem.reps[1:]


def test_a_joining_rep_with_swapped_coordinates_is_refused_and_not_left_out():
    with pytest.raises(engine.InputError, match=r"Ola cannot live at 21, 52\..*swapped"):
        what_ifs.rep_joins(inputs_of(two_towns()), 21, 52, "Ola")


def test_the_planners_own_columns_stay_with_their_reps_when_the_team_changes():
    team = read_sheet(
        b"rep_id,lat,lon,Car,Skills\nWest,52,20.8,van,ignored\nEast,52,21.2,estate,too\n", "team.csv", "reps"
    )
    inputs = inputs_of(two_towns()).changed(reps=team)
    inputs = inputs.changed(settings=with_options(inputs.settings, "reps", columns={"skills": ""}))
    changed = what_ifs.rep_joins(what_ifs.reps_leave(inputs, ["West"]), 52, 21)
    kept = changed.reps.cells[["rep_id", "Car", "Skills"]]
    assert kept.to_numpy().tolist() == [["East", "estate", "too"], ["NEW1", "", ""]]
    assert [rep.skills for rep in changed.read().require().reps] == [(), ()]
