"""Counts, agreed days and weeks, and marks under weekdays, as planners write them."""

import pytest

from engine.files.cells.agreed_days import parse_visit_days, parse_visit_weeks
from engine.files.cells.style import Style
from engine.files.checks.findings import Severity
from engine.files.formats.sheet import read_sheet
from engine.files.inputs import Inputs
from engine.files.mapping.input_tables import CUSTOMERS
from engine.model.errors import InputError
from engine.model.rhythms import describe_visits
from engine.model.settings import Settings


def read(headers, *rows, **settings):
    text = "\n".join([f"lat;lon;{headers}", *(f"52.{k};21;{row}" for k, row in enumerate(rows, 10))])
    return Inputs(read_sheet(text.encode(), "c.csv", "customers"), settings=Settings(**settings)).read()


def meant(reading):
    assert Inputs(CUSTOMERS.sheet(reading.customers)).read().customers == reading.customers  # As `check` prints them.
    return [describe_visits(customer) for customer in reading.customers]


def warnings(reading):
    return [finding for finding in reading.findings if finding.severity is Severity.WARNING]


@pytest.mark.parametrize(
    ("days", "texts"),
    [
        (
            "Tu",
            ["Tue", "tuesdays", "Dienstag", "wtorek", "Martes", "terça-feira", "3ª feira", "mardi", "every Tuesday"],
        ),
        ("Mo, Th", ["Mon/Thu", "Mo, Th", "Mo+Do", "pon. i czw.", "lunes y jueves", "Mon or Thu", "MTh", "lun; jeu"]),
        ("Mo, We, Fr", ["Mon-Wed-Fri", "MWF", "M/W/F", "seg, qua e sex", "L,X,V"]),
        ("Tu, We, Th", ["Tue-Thu", "Di bis Do", "de martes a jueves"]),
        ("", ["any"]),
    ],
)
def test_weekdays_are_read_as_people_write_them(days, texts):
    assert {text: str(parse_visit_days(text, Style())) for text in texts} == dict.fromkeys(texts, days)


@pytest.mark.parametrize("text", ["1, 3", "1,3", "1.3", "W1/W3", "weeks 1 and 3", "1+3", "Woche 1 und 3"])
def test_so_are_weeks(text):
    assert parse_visit_weeks(text, Style()) == {1, 3}


@pytest.mark.parametrize(
    ("parse", "texts"),
    [
        (parse_visit_days, ["3", "not Monday", "Mon-", "Tue 10:00", "north"]),
        (parse_visit_weeks, ["0", "53", "3-1", "C"]),
    ],
)
def test_what_is_neither_is_refused(parse, texts):
    for text in texts:
        with pytest.raises(InputError):
            parse(text, Style())


def test_the_column_s_other_cells_settle_the_language():
    assert meant(read("Besuchstag", "Do", "Mi")) == ["weekly, on Th", "weekly, on We"]
    assert meant(read("Día de visita", "Do", "Ju"))[0] == "weekly, on Su"


@pytest.mark.parametrize(
    "header", ["Visit days", "Beat Day", "Dia de visita", "Call day", "Dzień wizyty", "Jour de passage", "Weekday"]
)
def test_agreed_days_are_found_under_their_usual_names(header):
    reading = read(f"Frequency;{header}", "2x per week;Mon/Thu", "weekly;Tue", "every 2 weeks;Mon, Fri")
    assert meant(reading) == ["2 times a week, on Mo, Th", "every 7 days, on Tu", "every 14 days, on Mo, Fr"]


@pytest.mark.parametrize("header", ["Visits per week", "Visits/week", "Calls per week", "Besuche pro Woche"])
def test_a_rate_per_week_is_a_count_where_it_is_whole(header):
    assert meant(read(header, "1", "4", "0.5")) == ["weekly", "4 times a week", "every 14 days"]


def test_so_is_a_rate_per_month_or_year_that_means_one():
    reading = read("Frequency", "8x per month", "104 per year", "2x per month")
    assert meant(reading) == ["2 times a week", "2 times a week", "every 15 days"]


def test_days_and_weeks_alone_say_how_often():
    reading = read("visit_days;visit_weeks", "Mo, Th;", "Tu;1, 3", ";2", ";", cycle={"weeks": 6})
    assert meant(reading) == [
        "2 times a week, on Mo, Th",
        "every 2 weeks, on Tu, in weeks 1, 3",
        "every 6 weeks, in week 2",
        "every 28 days",
    ]


def test_marks_under_weekdays_are_visit_days_unless_the_planner_says_otherwise():
    table = "Mon;Tue;Wed;Thu;Fri", "x;-;no;x;no", ";x;;;"
    reading = read(*table)
    assert meant(reading) == ["2 times a week, on Mo, Th", "weekly, on Tu"]
    assert [answer.value for answer in warnings(reading)[0].question.answers] == ["visit days", "open days"]
    as_hours = read(*table, reading={"customers": {"weekday_marks": "open days"}})
    assert (meant(as_hours), warnings(as_hours)) == (["every 28 days"] * 2, [])
    assert [bool(windows) for windows in as_hours.customers[1].opening_hours.weekly] == [False, True, *[False] * 5]


def test_marks_on_nearly_every_day_are_taken_as_open_days_and_asked_about():
    reading = read("Mon;Tue;Wed;Thu;Fri", "x;x;x;x;x", "x;x;x;x;x")
    assert meant(reading) == ["every 28 days"] * 2
    assert warnings(reading)[0].question


@pytest.mark.parametrize(
    ("headers", "row", "words"),
    [
        ("Visits per week", "6", "6 visits a week do not fit into 5 days"),
        ("visit_days;opening_hours", "Mo;Tu-Fr 08:00-16:00", "closed on Mo"),
        ("visit_days", "Sa", "No rep works on Sa"),
        ("visits_per_week;interval_days", "2;28", "disagrees with the visits per week"),
        ("interval_days;visit_weeks", "7;1, 3", "cannot keep to these weeks"),
    ],
)
def test_what_cannot_be_kept_is_a_warning_on_its_row(headers, row, words):
    (warning,) = warnings(read(headers, row))
    assert (warning.row, words in warning.remedy) == (2, True)


def test_an_unread_column_of_weekdays_is_pointed_out():
    assert "looks like the weekdays for visits: 'Tuesday'" in warnings(read("Plan", "Tuesday", "Mon/Thu"))[0].remedy


def test_numbers_under_visit_days_cost_no_row():
    reading = read("Visit days", "14", "28")
    assert meant(reading) == ["every 28 days"] * 2
    assert "by its name but not by its cells" in warnings(reading)[0].remedy


@pytest.mark.parametrize(("agreed", "kept"), [("Tu;1, 3", True), (";", False)])
def test_only_the_export_of_a_cycle_holds_customers_to_its_reps(agreed, kept):
    old, new = read("customer_id;rep_id;visit_days;visit_weeks", f"old;R1;{agreed}", "new;;;").customers
    assert (old.current_rep, old.locked, new.locked) == ("R1" * kept, kept, False)


def test_a_count_still_wins_over_the_interval_once_an_export_has_added_the_weeks():
    reading = read("visits_per_week;interval_days;visit_weeks", "2;28;1, 2, 3, 4", "2;14;1, 3", cycle={"weeks": 4})
    assert meant(reading) == ["2 times a week, in weeks 1, 2, 3, 4", "2 times in one week out of 2, in weeks 1, 3"]
    assert [warning.row for warning in warnings(reading)] == [2]
