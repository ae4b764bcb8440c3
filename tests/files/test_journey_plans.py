"""Journey plans and visit logs, as planners keep them, give the visits that they ask for."""

from datetime import date, timedelta

import pytest

import engine
from engine.files.checks.findings import Severity
from engine.files.exports.plan_files import export_files
from engine.files.formats.sheet import read_sheet
from engine.files.inputs import Inputs
from engine.files.intake import with_answer
from engine.files.layouts.logged_rhythm import rhythm_in
from engine.model.rhythms import visits_a_week
from engine.model.settings import Settings
from engine.model.times.hours_text import format_hours

MARCH = Settings(horizon={"start": date(2027, 3, 1)}, search={"effort": "quick"})
FEBRUARY = date(2027, 2, 1)


def inputs_of(header, *rows, settings=MARCH):
    """Each row begins with its shop's number, and gets that shop's name and position."""
    lines = [f"Store no;Store name;Lat;Lon;{header}"]
    for row in rows:
        shop = int(row.partition(";")[0])
        lines.append(f"{shop};Kiosk {shop};52.{200 + shop};21.{100 + shop};{row.partition(';')[2]}")
    return whole("\n".join(lines), settings)


def whole(text, settings=MARCH):
    return Inputs(read_sheet(text.encode(), "plan.csv"), rep_count=1, settings=settings)


def one_each(header, *cells, **options):
    return inputs_of(header, *(f"{shop};{text}" for shop, text in enumerate(cells, 1)), **options)


def customers(inputs):
    return inputs.read().customers


def rhythms(inputs):
    return [(c.interval_days, c.visits_per_week or 1, str(c.visit_days)) for c in customers(inputs)]


def questions(inputs):
    return [finding for finding in inputs.read().findings if finding.question]


def answered(inputs, label):
    return with_answer(inputs, next(a for f in questions(inputs) for a in f.question.answers if a.label == label))


def visit_dates(inputs):
    visits = engine.assign(inputs.read().require()).calendar.visits
    assert set(visits["status"]) == {"planned"}
    return {shop: sorted(day.day for day in days) for shop, days in visits.groupby("customer_id")["date"]}


def log(*shops):
    """Each shop is the days after 1 February on which it was visited."""
    return [f"{shop};{FEBRUARY + timedelta(day)}" for shop, days in enumerate(shops, 1) for day in days]


def test_a_visit_log_is_enough_to_plan_from():
    inputs = inputs_of("Date", *log((0, 7, 14, 21), (1, 15), (0, 3, 7, 10, 14, 17, 21, 24)))
    (asked,) = questions(inputs)
    assert (asked.severity, asked.remedy.facts["customers"]) == (Severity.WARNING, 3)
    assert [(c.customer_id, c.last_visit.day) for c in customers(inputs)] == [("1", 22), ("2", 16), ("3", 25)]
    planned = visit_dates(inputs)
    assert (planned["1"], len(planned["2"])) == ([1, 8, 15, 22], 2)
    assert planned["3"] == [1, 4, 8, 11, 15, 18, 22, 25]
    assert len(customers(answered(inputs, "Each row is a customer"))) == 14
    assert not questions(answered(inputs, "Each row is a visit"))


@pytest.mark.parametrize(
    ("days", "span", "rhythm"),
    [
        ((0, 7, 21, 28, 36, 42), 45, (7, None, "Mo")),  # A week is skipped, and a visit comes a day late.
        ((2, 33, 61, 93), 100, (31, None, "")),
        ((0, 1), 180, (91, None, "")),  # Two days in a row are no daily visits.
        ((150, 157, 164, 171), 175, (7, None, "Th")),  # A new customer.
        ((9,), 55, (56, None, "")),
        ((0, 2, 4), 4, (7, 3, "Mo, We, Fr")),
    ],
)
def test_dates_show_the_real_rhythm(days, span, rhythm):
    found = rhythm_in([FEBRUARY + timedelta(day) for day in days], FEBRUARY, FEBRUARY + timedelta(span))
    assert (*found[:2], str(found.visit_days)) == rhythm


def test_a_log_gives_the_usual_rep_and_length_and_the_sum_of_sales_without_cancelled_visits():
    entries = ("Ann Roe;20;10;Done", "Ann Roe;90;20;Done", "Bob Poe;25;30,5;Done", "Bob Poe;0;0;Cancelled")
    rows = [f"{visit};{entry}" for visit, entry in zip(log((0, 7, 14, 21)), entries, strict=True)]
    inputs = inputs_of("Visit date;Salesman;Duration;Sales;Status", *rows)
    (shop,) = customers(inputs)
    assert (shop.current_rep, shop.visit_minutes, shop.last_visit.day) == ("Ann Roe", 25, 15)
    assert inputs.read().problem.uploaded["Sales"].tolist() == ["60,50"]
    assert len(questions(inputs)) == 1


def test_a_dated_plan_of_the_coming_weeks_is_planned_in_those_weeks():
    assert visit_dates(inputs_of("Planned date", *log((29, 43), (36, 50)))) == {"1": [2, 16], "2": [9, 23]}


def test_without_ids_rows_fold_by_name_and_position_even_if_a_phone_scatters_that():
    rows = [
        f"{7 * shop + week},{name},{lat + week / 9000:.5f},21.1,{FEBRUARY + timedelta(7 * week)}"
        for shop, (name, lat) in enumerate((("Corner", 52.2), ("Corner", 52.3), ("Next door", 52.2)))
        for week in range(3)
    ]
    inputs = whole("\n".join(["ID,Name,Lat,Lon,Check-in", *rows]))
    assert [(c.name, round(c.lat, 2), c.interval_days) for c in customers(inputs)] == [
        ("Corner", 52.2, 7),
        ("Corner", 52.3, 7),
        ("Next door", 52.2, 7),
    ]


def test_a_second_row_adds_its_day_and_the_export_reads_back():
    inputs = inputs_of("Visit day", "1;Monday", *(f"{shop};Tuesday" for shop in range(2, 12)), "1;Thursday")
    assert (rhythms(inputs)[0], len(inputs.read().rejected)) == ((7, 2, "Mo, Th"), 0)
    export = export_files(engine.assign(inputs.read().require(), calendar=False))["assignments.csv"]
    assert rhythms(whole(export.decode())) == rhythms(inputs)


def test_days_in_different_weeks_are_not_multiplied():
    inputs = inputs_of("Day;Week", "1;Mon;1", "1;Thu;3", "2;Tue;2", "2;Fri;2", "2;Tue;4", "2;Fri;4")
    assert [4 * visits_a_week(shop) for shop in customers(inputs)] == [2, 4]


def test_numbered_weekdays_are_counted_and_never_taken_for_weeks():
    assert rhythms(inputs_of("Day of week", "1;1", "1;4", "2;2")) == [(7, 2, ""), (7, 1, "")]


def test_a_log_folds_under_any_name_for_its_dates_and_with_positions_in_one_cell():
    rows = [f'{FEBRUARY + timedelta(7 * n)},K{k}0,"52.2{k}0{n}, 21.1"' for k in range(3) for n in range(4)]
    inputs = whole("\n".join(["Created at,CD_CLIENTE,GPS", *rows]))
    assert [(c.customer_id, c.interval_days) for c in customers(inputs)] == [("K00", 7), ("K10", 7), ("K20", 7)]


def test_each_weekday_keeps_its_own_hours():
    inputs = inputs_of("Weekday;Opens;Closes", "1;Mon;08:00;12:00", "1;Thu;13:00;17:00")
    assert format_hours(customers(inputs)[0].opening_hours) == "Mo 08:00-12:00; Th 13:00-17:00"


@pytest.mark.parametrize(
    ("header", "rows"),
    [
        ("Visit day;Interval (days)", ["1;Mon;7", "1;Thu;28", "2;Mon;7", "2;Tue;91", "2;Fri;14"]),
        ("Date;Equipment", [f"{n // 3};2027-01-{n + 1:02};Lift {n}" for n in range(9)]),
        ("Date", [*(f"{n};2020-01-{n:02}" for n in range(1, 20)), "1;2021-05-05"]),
    ],
)
def test_contracts_at_one_site_and_duplicates_are_no_visits(header, rows):
    assert inputs_of(header, *rows).read().tables["customers"].folded is None


def test_rows_that_repeat_without_a_day_are_only_asked_about():
    inputs = inputs_of("Remark", *(f"{n % 3};r{n}" for n in range(12)))
    assert (len(customers(inputs)), len(customers(answered(inputs, "Each row is a visit")))) == (12, 3)


def test_all_rows_of_a_customer_that_is_set_aside_are_listed():
    inputs = inputs_of("Visit day;Duration", "1;Mon;long", "2;Mon;20", "1;Thu;long")
    assert inputs.read().rejected["row"].tolist() == [2, 4]


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Visit day;Week", ["Mon;1,3", "Tue;2,4", "Wed;1,2,3,4", "Thu;1", "Fri;3"]),
        ("Tag;Besuchs-KW", ["Mo;ungerade", "Di;gerade", "Mi;jede", "Do;1.", "Fr;3."]),
        (
            "Día de visita;Sem 1;Sem 2;Sem 3;Sem 4",
            ["Lunes;x;;x;", "Martes;;x;;x", "Miércoles;x;x;x;x", "Jueves;x;;;", "Viernes;;;x;"],
        ),
        ("Visit day;Semanas", ["Mon;1-3", "Tue;2-4", "Wed;1-2-3-4", "Thu;1", "Fri;3"]),
        ("Visit day;Wk", ["Mon;13", "Tue;24", "Wed;1234", "Thu;1", "Fri;3"]),
        ("W1;W2;W3;W4", ["Mon;;Mon;", ";Tue;;Tue", "Wed;Wed;Wed;Wed", "Thu;;;", ";;Fri;"]),
        (
            "Frequency",
            ["1st and 3rd Monday", "even Tuesday", "Every Wednesday", "first Thursday", "3rd Friday of the month"],
        ),
    ],
)
def test_visits_fall_in_the_weeks_that_the_file_gives(header, cells):
    expected = {"1": [1, 15], "2": [9, 23], "3": [3, 10, 17, 24], "4": [4], "5": [19]}
    assert (visit_dates(inputs := one_each(header, *cells)), questions(inputs)) == (expected, [])


@pytest.mark.parametrize("cycle", [0, 4])
@pytest.mark.parametrize("table", [("Day;Week", "Mon;1", "Tue;2"), ("Day;Odd week;Even week", "Mon;x;", "Tue;;x")])
def test_in_a_plan_of_two_weeks_week_1_is_every_other_week(cycle, table):
    inputs = one_each(*table, settings=MARCH.changed(cycle={"weeks": cycle}))
    assert visit_dates(inputs) == {"1": [1, 15], "2": [9, 23]}


@pytest.mark.parametrize(
    ("header", "cells", "expected"),
    [
        (
            "Frequency",
            [
                "Every Monday",
                "Alternate Wednesday",
                "every 3rd Fri",
                "Mon & Thu",
                "Quincenal (martes)",
                "jeden 2. Dienstag",
            ],
            [(7, 1, "Mo"), (14, 1, "We"), (21, 1, "Fr"), (7, 2, "Mo, Th"), (14, 1, "Tu"), (14, 1, "Tu")],
        ),
        (
            "Frequency;Period",
            ["2;Week", "1;Month", "4;Year", "2;Month"],
            [(7, 2, ""), (30, 1, ""), (91, 1, ""), (15, 1, "")],
        ),
        ("Frequency;UoM", ["2;Weeks", "1;Month", "10;Days"], [(14, 1, ""), (30, 1, ""), (10, 1, "")]),
        ("Visits;Per", ["2;week", "1;month"], [(7, 2, ""), (30, 1, "")]),
        ("Intervall;Einheit", ["2;Woche", "3;Monat"], [(14, 1, ""), (91, 1, "")]),
        ("Visitas por mes", ["4", "8", "2"], [(7, 1, ""), (7, 2, ""), (15, 1, "")]),
        ("Dias de visita", ["Lu-Mi-Vi", "Lu-Ju"], [(7, 3, "Mo, We, Fr"), (7, 2, "Mo, Th")]),
        ("Visit days", ["Mo-Fr", "Tu"], [(7, 5, "Mo, Tu, We, Th, Fr"), (7, 1, "Tu")]),
        (
            "SEG;TER;QUA;QUI;SEX",
            ["2;;;1;", ";41;;;", "37;;52;;1"],
            [(7, 2, "Mo, Th"), (7, 1, "Tu"), (7, 3, "Mo, We, Fr")],
        ),
        ("Mon;Tue;Wed;Thu;Fri", ["120;80;95;60;70", "20;30;35;60;75"], [(28, 1, ""), (28, 1, "")]),  # Each day's sales.
    ],
)
def test_rhythms_are_read_as_they_are_meant(header, cells, expected):
    assert (rhythms(inputs := one_each(header, *cells)), questions(inputs)) == (expected, [])


@pytest.mark.parametrize(
    ("header", "cells", "label", "before", "after"),
    [
        ("Dias de visita", ["Lu-Ju", "Mi"], "These two days", (7, 4, "Mo, Tu, We, Th"), (7, 2, "Mo, Th")),
        ("Frequency;Unit", ["6;Year", "1;Month"], "Periods between visits", (61, 1, ""), (2190, 1, "")),
    ],
)
def test_what_may_be_meant_in_two_ways_is_asked_and_plans_meanwhile(header, cells, label, before, after):
    inputs = one_each(header, *cells)
    assert inputs.read().problem
    assert (rhythms(inputs)[0], rhythms(done := answered(inputs, label))[0], questions(done)) == (before, after, [])


@pytest.mark.parametrize("header", ["Frequency", "Class"])
def test_a_class_may_stand_for_a_count_a_week(header):
    classes = {"A": {"visits_per_week": 2}, "B": {"interval_days": 14}}
    inputs = one_each(header, "A", "B", settings=MARCH.changed(reading={"classes": classes}))
    assert rhythms(inputs) == [(7, 2, ""), (14, 1, "")]


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("TIME_WINDOW_FROM_MIN;TIME_WINDOW_TO_MIN", ["480;600", "780;900"]),
        ("tw_start;tw_end", ["28800;36000", "46800;54000"]),
        ("Time window", ["480-600", "780-900"]),
        ("Opens;Closes", ["800;1000", "1300;1500"]),
        ("Zeitfenster Start;Zeitfenster Ende", ["08:00;10:00", "13:00;15:00"]),
    ],
)
def test_windows_are_read_in_any_unit(header, cells):
    assert [format_hours(c.opening_hours) for c in customers(one_each(header, *cells))] == [
        "08:00-10:00",
        "13:00-15:00",
    ]


@pytest.mark.parametrize("header", ["Next due date", "Due on", "Fecha próxima", "Nächste Fälligkeit", "Échéance"])
def test_those_due_in_the_period_are_visited(header):
    inputs = one_each(f"Frequency (days);{header}", "84;2027-03-05", "84;2027-05-10", "84;2027-03-17")
    assert list(visit_dates(inputs)) == ["1", "3"]
