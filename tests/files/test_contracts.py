"""A service firm's lists, and public registers, as they are written."""

from datetime import date

import pytest

from engine.files.cells.named_periods import by_spelling
from engine.files.cells.style import Style
from engine.files.cells.typed_hours import parse_typed_hours
from engine.files.formats.csv_text import to_csv
from engine.files.mapping.input_tables import CUSTOMERS
from engine.model.settings import Settings

SCHOOL = "2027-03-22..2027-04-02, 2027-07-01..2027-07-31"


def kinds(reading):
    return [finding.remedy.kind for finding in reading.findings]


@pytest.mark.parametrize(
    ("header", "field"),
    [
        *(
            (header, "last_visit")
            for header in (
                "LAST INSP DATE",
                "Date of last examination",
                "Last Tested On",
                "Letzte Wartung",
                "Most recent inspection",
                "Data ostatniego przeglądu",
                "periodic_latest_inspection_date",
            )
        ),
        *(
            (header, "next_visit")
            for header in (
                "Next due",
                "Due date",
                "Next Service Due",
                "Nächste Prüfung",
                "Fällig am",
                "Próxima revisión",
            )
        ),
    ],
)
def test_the_dates_of_inspections_are_read_and_a_remark_among_them_costs_no_row(read, header, field):
    reading = read(f"lat,lon,{header}\n52,21,2026-11-20\n52,21.1,exempt")
    assert [getattr(customer, field) for customer in reading.customers] == [date(2026, 11, 20), None]
    assert "date_not_read" in kinds(reading)


def test_never_differs_from_unknown_and_all_terms_read_back(read):
    reading = read(
        "lat,lon,interval,last_visit,due_rule,site_id\n52,21,yearly,Not yet,Legal deadline,S\n52,21,30 days,??,,S"
    )
    first, second = reading.customers
    assert (first.never_visited, first.due_rule, first.calendar_months) == (True, "deadline", 12)
    assert (second.never_visited, second.due_rule, second.calendar_months) == (False, None, None)
    assert read(to_csv(CUSTOMERS.sheet(reading.customers).cells).decode()).customers == reading.customers


@pytest.mark.parametrize(
    ("interval", "duration", "meant"),
    [
        ("6 monthly", "1.5 days", (183, 6, 630)),
        ("three-monthly", "half a day", (91, 3, 210)),
        ("2 yearly", "2 Tage", (730, 24, 840)),
        ("4x per year", "a day", (91, 3, 420)),
        ("365 days", "90", (365, None, 90)),
    ],
)
def test_intervals_keep_their_months_and_a_day_is_the_basic_hours(read, interval, duration, meant):
    rules = Settings(labour={"basic_hours_day": 7})
    (customer,) = read(f"lat,lon,interval,duration\n52,21,{interval},{duration}", settings=rules).customers
    assert (customer.interval_days, customer.calendar_months, customer.visit_minutes) == meant


def test_a_column_of_deadlines_is_offered_as_the_rule(read):
    text = "lat,lon,Statutory?\n52,21,yes\n52,21.1,no"
    (finding,) = (finding for finding in read(text).findings if finding.question)
    assert [customer.due_rule for customer in read(text).customers] == [None, None]
    keep, decline = (read(text, settings=answer.given(Settings())) for answer in finding.question.answers)
    assert [customer.due_rule for customer in keep.customers] == ["deadline", "around"]
    assert not any(finding.question for finding in (*keep.findings, *decline.findings))


def test_the_rule_is_the_row_s_or_its_class_s_or_that_of_all(read):
    rules = Settings(visits={"due_rule": "calendar"}, reading={"classes": {"A": {"due_rule": "deadline"}}})
    text = (
        "lat,lon,interval,class,due_rule\n52,21,yearly,A,flexible\n52,21,yearly,A,\n52,21,5 months,B,\n52,21,weekly,B,"
    )
    reading = read(text, settings=rules)
    assert [(each.rule, each.months) for each in reading.problem.contracts] == [
        ("around", 0),
        ("deadline", 12),
        ("calendar", 4),
        ("around", 0),
    ]
    assert {"period_shortened", "rule_not_followed"} <= set(kinds(reading))


@pytest.mark.parametrize(
    ("headers", "rows", "meant"),
    [
        ("Building no,Contract number", ("B1,K1", "B1,K2"), [("K1", "B1"), ("K2", "B1")]),
        ("Site ID,Notes", ("S1,", "S1,"), [("1", "S1"), ("2", "S1")]),
        ("Site ID,Notes", ("S1,", "S2,"), [("S1", ""), ("S2", "")]),
        ("Contract No,Notes", ("K1,", "K1,"), [("1", ""), ("2", "")]),
    ],
)
def test_an_id_that_repeats_is_the_site_s(read, headers, rows, meant):
    reading = read(f"lat,lon,{headers}\n" + "".join(f"52,21,{row}\n" for row in rows))
    assert [(customer.customer_id, customer.site_id) for customer in reading.customers] == meant


def test_a_site_whose_rows_lie_apart_is_doubted(read):
    assert "site_spread_out" in kinds(read("customer_id,lat,lon,site_id\nA,52,21,S\nB,52.1,21,S"))


@pytest.mark.parametrize(("held", "needed"), [("Gas", ("Gas",)), ("", ())])
def test_certificates_are_skills_if_the_team_has_them(read, held, needed):
    reading = read("lat,lon,Licence\n52,21,gas", f"lat,lon,Certificates\n52,21,{held}")
    assert reading.customers[0].skills == needed


def test_the_work_is_at_the_service_address_and_not_at_the_payer_s(read):
    (customer,) = read(
        "lat,lon,Customer Street,Customer City,Job Site Street,Job Site City\n52,21,Rynek 1,Radom,Polna 7,Otwock"
    ).customers
    assert customer.full_address == "Polna 7, Otwock"


def test_equipment_that_is_gone_is_asked_about(read):
    reading = read("lat,lon,status\n52,21,Active\n52,21,Decommissioned\n52,21,Out of service")
    assert [finding.remedy.facts["rows"] for finding in reading.findings if finding.question] == ["rows 3, 4"]


def test_a_first_row_of_flags_is_not_the_header(read):
    reading = read("ITEM_008,LAT_016,LONG_017,FLAG_054,FLAG_112\n01,52.1,21.3,N,Y\n02,52.2,21.4,N,N")
    assert [customer.lon for customer in reading.customers] == [21.3, 21.4]


@pytest.mark.parametrize(
    ("text", "open_on"),
    [
        ("Mo-Fr off; SH 08:00-16:00", "holiday Tuesday, holiday Saturday"),
        ("school holidays Mon-Fri 8-16", "holiday Tuesday"),
        ("Mo-Sa 8-16; SH off", "Tuesday, Saturday"),
        ("Mo-Fr 08:00-16:00; PH,SH off", "Tuesday"),
        ("Sa,SH 08:00-16:00", "Saturday, holiday Tuesday, holiday Saturday"),
    ],
)
def test_a_named_period_stands_for_its_dates_in_hours(text, open_on):
    hours = parse_typed_hours(text, Style(periods=by_spelling({"SH": SCHOOL})))
    days = {"Tuesday": (6, 8), "Saturday": (6, 12), "holiday Tuesday": (7, 13), "holiday Saturday": (3, 27)}
    assert ", ".join(name for name, day in days.items() if hours.on(date(2027, *day)) == ((480, 960),)) == open_on


def test_and_in_days_off_and_is_only_skipped_while_it_has_none(read):
    tables = "lat,lon,opening_hours\n52,21,Mo-Fr 08:00-16:00; SH off", "lat,lon,days_off\n52,21,Fr; Shutdown"
    assert "holiday_rules_skipped" in kinds(read(*tables))
    reading = read(*tables, settings=Settings(periods={"SH": SCHOOL, "shutdown": "2027-08-02..2027-08-13"}))
    assert "holiday_rules_skipped" not in kinds(reading)
    assert date(2027, 8, 3) in reading.reps[0].days_off
