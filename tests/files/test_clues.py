"""Columns under headers that no list knows are read where header and cells agree, and else get a question."""

import pytest

from engine.files.checks.findings import Severity, describe
from engine.files.formats.sheet import read_sheet
from engine.files.inputs import Inputs
from engine.files.intake import with_todays_team
from tests.files.test_journey_plans import answered, customers, one_each, questions, whole

PEOPLE = ["Anna Probe", "Paul Muster"] * 3


def mapping(inputs):
    return inputs.read().tables["customers"].mapping


@pytest.mark.parametrize("header", ["Promotor", "Intervenant", "Merchandiser name", "Techniker", "Salseman", "Vendedr"])
def test_todays_reps_are_read_without_a_team_and_become_one(header):
    inputs = one_each(header, *PEOPLE).changed(rep_count=None)
    assert ([c.current_rep for c in customers(inputs)], questions(inputs)) == (PEOPLE, [])
    problem = with_todays_team(inputs).read().require()
    assert [rep.rep_id for rep in problem.reps] == PEOPLE[:2]
    for rep in problem.reps:
        assert (rep.lat, rep.lon) in [(c.lat, c.lon) for c in problem.customers if c.current_rep == rep.rep_id]


@pytest.mark.parametrize(
    ("header", "cells", "label", "read"),
    [
        ("Who", PEOPLE, "It is today's rep", {"current_rep": "Who"}),
        ("Pattern", ["1,3", "2,4", "1"], "It is the weeks for visits", {"visit_weeks": "Pattern"}),
        ("Weeks", ["2", "4", "8"], "It is the weeks for visits", {"visit_weeks": "Weeks"}),
        ("When", ["Monday", "Friday", "Monday"], "It is the weekdays for visits", {"visit_days": "When"}),
        ("Seen", ["2027-02-01", "2027-01-15"], "It is the last visit", {"last_visit": "Seen"}),
        ("Seen", ["2027-02-01", "2027-01-15"], "It is the next visit", {"next_visit": "Seen"}),
        ("B;A", ["17:00;08:00", "12:00;09:30"], "Yes, read them so", {"opens": "A", "closes": "B"}),
        ("Access", ["08:00-12:00", "Mo-Fr 9:00-17:00"], "It is the opening hours", {"opening_hours": "Access"}),
        ("Plan", ["weekly", "monthly"], "It is how often to visit", {"interval_days": "Plan"}),
        ("Frequncy", ["2 weeks", "4 weeks"], "It is how often to visit", {"interval_days": "Frequncy"}),
    ],
)
def test_cells_that_speak_get_one_question_with_a_guess_and_some_values(header, cells, label, read):
    inputs = one_each(header, *cells)
    (asked,) = questions(inputs)
    assert (asked.severity, bool(inputs.read().problem)) == (Severity.WARNING, True)
    assert cells[0].split(";")[0] in asked.remedy
    assert not read.keys() & mapping(inputs).keys()
    assert read.items() <= mapping(answered(inputs, label)).items()
    assert questions(answered(inputs, label)) == questions(answered(inputs, "No")) == []


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Chain", ["Cruz Verde", "Super Market"] * 3),
        ("Area", ["San Pedro", "Santa Ana"] * 3),
        ("Contact", [f"Anna {letter}son" for letter in "ABCDEF"]),
        ("Area manager", PEOPLE),
        ("Created on", ["2027-02-01", "2027-01-15"]),
        ("Payment due", ["2027-03-01", "2027-03-15"]),
        ("Anniversary", ["1998-02-01", "2004-01-15"]),
        ("Score", ["1,3", "2,7", "4,5"]),
        ("Size", ["S", "M", "L"]),
        ("Sales per week", ["1", "3", "12"]),
    ],
)
def test_a_clean_file_gets_no_question(header, cells):
    inputs = one_each(header, *cells)
    assert (questions(inputs), inputs.read().tables["customers"].guessed) == ([], frozenset())


def test_no_row_is_lost_to_a_guess():
    cells = [*(f"{a},{b}" for a in range(1, 6) for b in range(6, 9)), "ask Tom"]
    inputs = one_each("Week", *cells)
    assert (len(customers(inputs)), customers(inputs)[0].visit_weeks) == (16, {1, 6})
    assert [(f.severity, f.row) for f in inputs.read().findings if f.value == "ask Tom"] == [(Severity.WARNING, 17)]
    unclear = one_each("Next due", "03/04/2027", "05/04/2027")
    assert (bool(unclear.read().problem), customers(answered(unclear, "Day first"))[0].next_visit.month) == (True, 4)


@pytest.mark.parametrize(
    "text",
    [
        "id,lat,longi,street_address\n1,52.21,21.02,Market road\n2,52.22,21.03,Mill lane",
        "id,Lattitude,Longtitude\n1,52.21,21.02\n2,52.22,21.03",
        "id,Depot Lat,Depot Lon,Outlet Lat,Outlet Lon\n1,52.4,21.3,52.21,21.02\n2,52.5,21.4,52.22,21.03",
    ],
)
def test_positions_are_found_under_near_spellings_and_beside_a_depots(text):
    assert [(c.lat, c.lon) for c in customers(whole(text))] == [(52.21, 21.02), (52.22, 21.03)]


def test_half_a_position_gets_a_question():
    inputs = whole("id,lat,turnover,other\n1,52.2113,17.25,21.0245\n2,52.2214,80.10,21.0391")
    assert customers(answered(inputs, "It is the longitude"))[1].lon == 21.0391


def test_a_teams_names_and_weekly_hours_are_found():
    team = read_sheet(
        "Prénom_Nom,Lat,Lon,Heure_hebdomadaire\nZoé Essai,52.2,21,20h\nLuc Test,52.2,21.1,39h".encode(), "t.csv"
    )
    reps = Inputs(one_each("Remark", "a", "b").customers, team).read().reps
    assert [(rep.name, rep.basic_hours_week) for rep in reps] == [("Zoé Essai", 20), ("Luc Test", 39)]


def test_a_short_visit_is_doubted_only_without_a_unit_and_like_warnings_are_grouped():
    def warnings(header):
        findings = one_each(header, *["2"] * 5, "20", "30", "40").read().findings
        return describe(f for f in findings if f.severity is Severity.WARNING)

    assert warnings("visit_minutes") == []
    assert (len(lines := warnings("Duration")), "4 more" in lines[1]) == (2, True)
