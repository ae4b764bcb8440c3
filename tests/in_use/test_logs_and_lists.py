"""What a planner brings on a Monday: the CRM's activities, a fresh export of the customers, and small changes."""

from datetime import date

import pandas as pd
import pytest

from engine.files.in_use import list_edits
from engine.files.in_use.fresh_export import with_fresh_export
from engine.files.in_use.real_times import real_drives, real_lengths
from engine.files.in_use.visits_done import read_visits_done
from engine.files.inputs import Inputs
from engine.files.intake import with_places
from engine.model.errors import InputError
from engine.model.in_use.announced import Announced
from engine.model.people import OneOffVisit
from tests import stories
from tests.projects.examples import sheet

CUSTOMERS = """customer_id,name,lat,lon,interval_days,visit_minutes
001A000001aBcDe,Apteka Nowa,52.40,16.90,7,30
118921000001,Sklep Stary,52.41,16.92,7,30
007,Bar Mleczny,52.42,16.94,7,30
"""
REPS = "rep_id,name,lat,lon\nR1,Rep North,52.45,16.9\n"
RULES = f"horizon = {{start = 2027-03-01, days = 28}}\n{stories.QUICK}"
APTEKA, SKLEP = "001A000001aBcDe", "118921000001"

# Each says that Apteka was visited on 2 March, where it has times from 00:30 to 01:15, and nothing else was.
EXPORTS = {
    "Salesforce": """Id,AccountId,OwnerId,StartDateTime,DurationInMinutes
00U1,001A000001aBcDeIAK,005X,2027-03-01T23:30:00.000+0000,45
00U2,001A000001aBcDeIAK,005X,2027-03-20T09:00:00.000+0000,45""",
    "Salesforce report": """Company / Account,Assigned,Date,Status
Apteka Nowa,Rep North,2027-03-02,Completed
Sklep Stary,Rep North,2027-03-03,Not Started""",
    "HubSpot": """Record ID,Company ID,Activity date,Activity assigned to,Activity type
5,001A000001aBcDe,2027-03-02 00:30,Rep North,Meeting
6,118921000001,2027-03-03 10:00,Rep North,Email""",
    "Dynamics": """(Do Not Modify) Appointment,(Do Not Modify) Row Checksum,(Do Not Modify) Modified On,Regarding,Owner,Start Time,End Time,Status
a1,x,2027-03-09 10:00,Apteka Nowa,Rep North,2027-03-02 00:30,2027-03-02 01:15,Completed
a2,y,2027-03-09 10:00,Sklep Stary,Rep North,2027-03-03 09:00,2027-03-03 09:30,Canceled""",  # noqa: E501
    "Pipedrive": """Activity - ID,Activity - Organization ID,Activity - Due date,Activity - Done,Activity - Assigned to user
7,001A000001aBcDe,2027-03-02,Done,Rep North
8,118921000001,2027-03-03,To do,Rep North""",  # noqa: E501
    "by hand": "Klient;Data\nApteka Nowa;02.03.2027\nApteka Nowa;02.03.2027\nSklep Stary;25.03.2027",
}


def read(text):
    plan = stories.planned(CUSTOMERS, REPS, RULES).scenario.result.plan
    records, log = read_visits_done(sheet(text, "done.csv"), plan.problem, Announced.of(plan), date(2027, 3, 15))
    return {finding.remedy.kind: finding for finding in records.findings}, log, plan.problem


@pytest.mark.parametrize("crm", EXPORTS)
def test_an_export_is_read_as_it_is(crm):
    _, log, _ = read(EXPORTS[crm])
    (visit,) = log.entries.query("made").itertuples()
    assert (visit.customer_id, visit.date.date(), visit.rep_id) == (APTEKA, date(2027, 3, 2), "R1")
    if crm in ("Salesforce", "Dynamics"):
        assert (visit.begin, visit.leave) == (30, 75)


def test_overlapping_exports_count_nothing_twice_and_the_later_one_is_right():
    first = read("customer_id,date\n7,2027-03-02\n007,2027-03-09")[1]
    second = read("customer_id,date,status\n007,2027-03-09,cancelled\n007,2027-03-02,done\n007,2027-03-10,done")[1]
    assert first.and_then(second).entries.query("made")["date"].dt.day.tolist() == [2, 10]


def test_what_cannot_be_matched_is_listed():
    findings, log, _ = read("Company ID,Activity date\n1.18921E+11,2027-03-02\nX9,2027-03-02\n007,2027-03-03\n007,")
    assert log.entries["customer_id"].tolist() == ["007"]
    assert "rounded the ids in row 2" in findings["ids_rounded"].remedy
    assert "X9, so row 3" in findings["customers_unknown"].remedy
    assert findings["entry_without_date"].row == 5
    assert "column_missing" in read("customer_id,note\n007,fine")[0]


def test_times_suggest_lengths_and_drives():
    rows = f"007,2027-03-02,09:00,10:00\n{SKLEP},2027-03-02,10:12,10:43\n007,2027-03-09,09:00,09:50"
    _, log, problem = read(f"customer_id,date,begin,leave\n{rows}")
    assert real_lengths(log, problem).to_numpy().tolist() == [["007", 2, 30, 55]]
    assert real_drives(log, problem).to_numpy().tolist() == [[52.42, 16.94, 52.41, 16.92, 12, "2027-03-02 10:00", "R1"]]


def inputs():
    return Inputs(sheet(CUSTOMERS, "mine.csv"), sheet(REPS, "team.csv"))


def test_small_changes_are_written_into_the_tables():
    day = date(2027, 3, 16)
    changed = list_edits.with_rep_away(inputs(), "R1", day, day)
    changed = list_edits.with_customer_away(changed, "007", day, day)
    changed = list_edits.with_customer(changed, "N1", "=New", "52.43, 16.95", 14, 20)
    changed = list_edits.without_customers(changed, [SKLEP])
    visit = OneOffVisit(customer_id="N1", first_day=day, last_day=day, time=630, extra=True)
    problem = list_edits.with_one_off(changed, visit).read().require()
    _, bar, new = problem.customers
    assert (new.name, new.lat, new.interval_days, new.visit_minutes) == ("=New", 52.43, 14, 20)
    assert (bar.opening_hours.on(day), bar.opening_hours.on(date(2027, 3, 17))) == ((), ((0, 1440),))
    assert day in problem.reps[0].days_off
    assert problem.one_offs == (visit,)


@pytest.mark.parametrize(("key", "place"), [("007", "52.43, 16.95"), ("N1", "Nowhere at all"), ("", "52.43, 16.95")])
def test_a_new_customer_who_cannot_be_used_is_refused(key, place):
    with pytest.raises(InputError):
        list_edits.with_customer(inputs(), key, "", place, 14, 20)


def test_a_fresh_export_is_matched_by_id_and_keeps_the_corrections():
    mine = with_places(list_edits.with_lengths(inputs(), {"007": 55}), "customers", {2: (52.5, 16.8, "given")})
    mine = list_edits.with_customer(mine, "N1", "", "52.43, 16.95", 14, 20)
    header, apteka, _, _ = CUSTOMERS.splitlines()
    export = "\n".join([header, "7,Bar Nowy,52.42,16.94,14,30", "X2,Kiosk,52.4,16.95,7,30", apteka]).encode()
    fresh = with_fresh_export(mine, export, "today.csv")
    for each in (fresh, with_fresh_export(fresh.inputs, export, "again.csv")):
        now = {c.customer_id: c for c in each.inputs.read().require().customers}
        assert list(now) == ["007", "X2", APTEKA, "N1"]
        assert (now["007"].name, now["007"].interval_days, now["007"].visit_minutes) == ("Bar Nowy", 14, 55)
        assert (now[APTEKA].lat, now[APTEKA].lon) == (52.5, 16.8)
    changes = fresh.differences.set_index("customer_id")
    pd.testing.assert_series_equal(
        changes["change"], pd.Series({"X2": "new", SKLEP: "gone", "007": "changed"}), check_names=False
    )
    assert "interval_days: 7 → 14" in changes.at["007", "what"]
    assert set(fresh.corrections["customer_id"]) == {APTEKA, "007", "N1"}


def test_an_export_without_ids_cannot_be_matched():
    with pytest.raises(InputError, match="no column of ids"):
        with_fresh_export(inputs(), b"lat,lon\n52,17", "today.csv")
