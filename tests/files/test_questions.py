"""What a file leaves open is asked, and an answer settles it."""

import re
from datetime import date

import pytest

from engine.files import inputs as inputs_module
from engine.files.checks.findings import Severity
from engine.files.inputs import Inputs
from engine.files.intake import with_upload
from engine.files.mapping.questions import with_options
from engine.files.settings_file import read_settings, write_settings
from engine.model.errors import InputError
from engine.model.settings import Settings
from engine.planning import assign
from engine.travel.reach import out_of_reach


def answer(reading, label):
    (chosen,) = (a for f in reading.findings if f.question for a in f.question.answers if a.label == label)
    return read_settings(write_settings(with_options(Settings(), chosen.kind, **{chosen.key: chosen.value})))


def table(header, cells):
    return "\n".join([f"lat\tlon\t{header}", *(f"52.1\t21.1\t{cell}" for cell in cells)])


@pytest.mark.parametrize(
    ("header", "cells", "label", "field", "values"),
    [
        ("Frequency", ["2", "weekly"], "Weeks apart", "interval_days", [14, 7]),
        ("Frequency", ["2", "4"], "Visits a month", "interval_days", [15, 7]),
        ("Frequency", ["7", "14"], "Days apart", "interval_days", [7, 14]),
        ("Frequency (per 4 weeks)", ["2"], "Visits a month", "interval_days", [15]),
        ("Frequency (1=weekly, 2=monthly)", ["1"], "Weeks apart", "interval_days", [7]),
        ("Częstotliwość (mies.)", ["2"], "Visits a month", "interval_days", [15]),
        ("Interval", ["4", "8"], "Weeks apart", "interval_days", [28, 56]),
        ("Duration", ["0.5", "1"], "Hours", "visit_minutes", [30, 60]),
        ("Last visit", ["03/04/2020"], "Month first", "last_visit", [date(2020, 3, 4)]),
        ("importance", ["1,234"], "Thousands", "importance", [1234]),
    ],
)
def test_an_ambiguous_column_stops_the_plan_until_it_is_answered(read, header, cells, label, field, values):
    reading = read(table(header, cells))
    with pytest.raises(InputError, match=rf"row 2, {re.escape(header)} = '{cells[0]}'.*\[reading\]"):
        reading.require()
    settled = read(table(header, cells), settings=answer(reading, label)).require(strict=True)
    assert [getattr(customer, field) for customer in settled.customers] == values


@pytest.mark.parametrize(
    ("header", "cells", "field", "values"),
    [
        ("Visits/week", ["1x", "0,5"], "interval_days", [7, 14]),
        ("Frecuencia mensual", ["2"], "interval_days", [15]),
        ("Interval", ["14", "30"], "interval_days", [14, 30]),
        ("Duration (h)", ["0.5", "20 min"], "visit_minutes", [30, 20]),
        ("Duration (mm:ss)", ["7:30"], "visit_minutes", [7.5]),
        ("Duration", ["0.0208333333", "0.0625"], "visit_minutes", [30, 90]),
        ("Last visit", ["03/04/2020", "24/03/2020"], "last_visit", [date(2020, 4, 3), date(2020, 3, 24)]),
        ("Last visit", ["03/04/2020", "3/24/2020"], "last_visit", [date(2020, 3, 4), date(2020, 3, 24)]),
        ("importance", ["1,234", "2,5", "1.5"], "importance", [1.234, 2.5, 1.5]),
        ("group", ["n/a", "-", "chain"], "group", ["", "", "chain"]),
    ],
)
def test_what_the_header_or_other_rows_settle_is_not_asked(read, header, cells, field, values):
    customers = read(table(header, cells)).require(strict=True).customers
    assert [getattr(customer, field) for customer in customers] == values


@pytest.mark.parametrize(("header", "severity"), [("Frequency", Severity.ERROR), ("ABC class", Severity.WARNING)])
def test_classes_stand_for_an_interval_and_a_duration(read, header, severity):
    text = table(header, ["A", "b"])
    first = read(text).findings[0]
    assert (first.severity, "A, b" in first.remedy) == (severity, True)
    classes = {"A": {"interval_days": 7, "visit_minutes": 45}, "B": {"interval_days": 21}}
    customers = read(text, settings=Settings().changed(reading={"classes": classes})).require(strict=True).customers
    assert [(c.interval_days, c.visit_minutes) for c in customers] == [(7, 45), (21, 30)]


def positions(places):
    return [(place.lat, place.lon) for place in places]


def test_a_swapped_row_is_set_aside_until_it_is_swapped_or_confirmed(read):
    text = "lat,lon\n40.1,-99\n40.2,-98\n-98.5,40.3\n41,-99"
    reading = read(text, reps=None)
    assert reading.rejected["row"].tolist() == [4]
    assert positions(read(text, reps=None, settings=answer(reading, "Swap them")).customers)[2] == (40.3, -98.5)
    text = "lat,lon\n52,21\n52.1,21\n21,52"
    assert positions(read(text, settings=answer(read(text), "They are right")).customers)[2] == (21, 52)


def test_a_file_that_lies_at_the_pole_is_offered_the_swap(read):
    text = "lat,lon\n-70.6,-33.4\n-70.7,-33.5"
    settings = answer(read(text, reps=None), "Swap them")
    assert positions(read(text, reps=None, settings=settings).customers) == [(-33.4, -70.6), (-33.5, -70.7)]


def test_homes_show_that_a_whole_file_is_swapped(read):
    text = "lat,lon\n21,52\n21.1,52.1"
    assert read(text).problem is None
    assert positions(read(text, settings=answer(read(text), "Swap the customers'")).require().customers)[0] == (52, 21)


def test_a_country_astride_the_line_of_equal_coordinates_raises_no_suspicion(read):
    grid = "\n".join(f"{lat},{lon}" for lat in range(5, 13) for lon in range(3, 14))
    assert [f for f in read(f"lat,lon\n{grid}", "lat,lon\n6,3\n9,12").findings if f.severity is not Severity.NOTE] == []


def test_a_lost_minus_sign_gives_a_warning(read):
    finding = read("lat,lon\n40,-80\n40.1,-80\n40.2,-80\n40,80", reps=None).findings[0]
    assert (finding.severity, finding.row) == (Severity.WARNING, 5)


def test_metres_of_a_map_grid_are_named_as_the_cause(read):
    assert "projected" in read("Easting,Northing\n412000,5610000").findings[0].remedy


def test_reps_skills_and_customers_are_found_by_name_or_looser_spelling(read):
    reading = read(
        "id;lat;lon;Account Owner;skills\n007;52;21;north, rep;ICE",
        "id;name;lat;lon;skills\nR1;Rep North;52;21;Ice",
        "id;date\n7;24.3.2027",
    )
    assert (reading.customers[0].current_rep, reading.customers[0].skills) == ("R1", ("Ice",))
    assert [(v.customer_id, v.first_day, v.last_day) for v in reading.one_offs] == [("007", *[date(2027, 3, 24)] * 2)]


def test_one_skill_in_several_spellings_is_one_skill(read):
    reading = read("lat,lon\n52,21", "lat,lon,skills\n52,21,ICE.\n52,21,ice\n52,21,ice")
    assert {rep.skills for rep in reading.reps} == {("ice",)}


def test_the_same_export_keeps_its_answers_but_not_its_swap_and_another_file_starts_anew():
    data = table("Frequency", ["2"]).encode()
    first = with_upload(Inputs(), "customers", data, "a.csv")
    first = first.changed(settings=with_options(first.settings, "customers", interval_unit="weeks", swap=True))
    again, other = (with_upload(first, "customers", d, "b.csv") for d in (data, table("Turnus", ["2"]).encode()))
    assert [(c.lat, c.interval_days) for c in again.read().customers] == [(52.1, 14)]
    assert other.read().tables["customers"].blocked


def test_a_change_of_rules_does_not_read_the_customers_again(monkeypatch):
    inputs = with_upload(Inputs(), "customers", table("penalty_curve", ["firm", ""]).encode(), "a.csv")
    assert len(inputs.read().customers) == 1
    monkeypatch.delattr(inputs_module, "read_records")
    assert len(inputs.changed(settings=Settings().changed(penalty={"curves": {"firm": {}}})).read().customers) == 2


def test_those_called_out_of_reach_before_a_run_get_no_rep_in_it(read):
    rows = "\n".join(f"{52 - step / 4},21" for step in range(16))
    problem = read(f"lat,lon\n{rows}", settings=Settings().changed(traffic=(), search={"effort": "quick"})).require()
    plan = assign(problem, method="random", calendar=False)
    beyond = out_of_reach(problem)["customer_id"].tolist()
    assert beyond == [customer for customer, rep in plan.rep_of.items() if not rep]
    assert 0 < len(beyond) < 16
