"""Notes are texts that keep their kind and their facts."""

import copy
import json
import pickle
from dataclasses import replace

import numpy as np

import engine
from engine.files.checks.findings import MOST_ALIKE, describe
from engine.files.inputs import Inputs
from engine.notes import on_visits, why_not
from engine.notes.note import Note, from_json, ranked, to_json
from tests.problems import customer, problem_of, rep
from tests.projects.examples import sheet


def test_a_note_is_its_words_and_holds_plain_facts():
    note = on_visits.missed_visits(np.int64(3), (name for name in "AB"))
    assert note == "3 visits could not be fitted into the calendars of A, B."
    assert (note.kind, json.dumps(note.facts)) == ("missed_visits", '{"visits": 3, "reps": ["A", "B"]}')


def test_kind_and_facts_survive_json_pickle_and_copy():
    note = why_not.impossible(why_not.too_far(412, nights=False, one_rep=True))
    for back in (from_json(json.loads(json.dumps(to_json(note)))), pickle.loads(pickle.dumps(note)), copy.copy(note)):
        assert (back, back.kind, back.facts["cause"].facts["km"]) == (note, "impossible", 412)


def test_warnings_rank_first_and_prose_and_unknown_kinds_last():
    notes = ["Typed.", Note("Newer.", "not_yet_known"), on_visits.nothing_stretched(), on_visits.closed_visits(2)]
    assert [note.kind for note in ranked(notes)] == ["closed_visits", "nothing_stretched", "prose", "not_yet_known"]


def test_a_script_tells_notes_and_reasons_apart_and_summary_json_has_both_forms(tmp_path):
    far = [customer(f"Far{km}", km, interval_days=7) for km in (500, 600)]
    problem = problem_of([customer("Near", 1, interval_days=7), *far, customer("Lost", interval_days=7)], [rep("R")])
    plan = engine.schedule(problem, dict.fromkeys(("Near", "Far500", "Far600"), "R"))
    by_kind = {note.kind: note.facts for note in plan.notes}
    assert by_kind["customers_without_rep"] == {"customers": ("Lost",)}
    assert [ids for _, ids in by_kind["fewer_visits"]["causes"]] == [("Far500", "Far600"), ("Lost",)]
    causes = [plan.reasons[text].facts["cause"] for text in plan.calendar.visits["reason"] if text]
    assert [(cause.kind, cause.facts.get("km")) for cause in causes] == [
        ("too_far", 500),
        ("too_far", 599),
        ("no_rep", None),
    ]
    assert plan.reasons[plan.assignments["reason"].iloc[-1]].kind == "no_rep_given"

    engine.save(replace(plan, notes=(*plan.notes, "My own.")), tmp_path)
    summary = json.loads((tmp_path / "summary.json").read_bytes())
    assert summary["notes"] == [*plan.notes, "My own."] == [each["text"] for each in summary["note_details"]]
    assert [each["kind"] for each in summary["note_details"]] == [*by_kind, "prose"]


def warnings_on(minutes):
    rows = "".join(f"52.1,21.1,09:00-09:10,{length}\n" for length in minutes)
    findings = Inputs(sheet("lat,lon,opening_hours,visit_minutes\n" + rows, "shops.csv")).read().findings
    assert sum(finding.remedy.kind == "visit_fits_no_window" for finding in findings) == len(minutes)
    return [line for line in describe(findings, most=None) if line.startswith("warning")]


def test_many_warnings_that_say_the_same_take_two_lines():
    first, rest = warnings_on([30] * 300)
    assert "row 2, opening_hours" in first
    assert "and 299 more of this kind, in rows 3, 4, 5," in rest


def test_a_few_warnings_are_all_given_and_many_that_differ_are_capped():
    assert len(warnings_on([20, 30, 40])) == 3
    assert len(warnings_on(range(20, 60))) == MOST_ALIKE + 1
