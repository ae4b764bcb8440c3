"""Sites, long jobs and cover for leave."""

import io
from dataclasses import replace
from datetime import date

import pandas as pd
import pytest

import engine
from engine.calendars.problem_data import ProblemData
from engine.files.exports.plan_files import export_tables
from engine.handouts.workbook import workbook
from engine.model.plan import whole_visits
from engine.model.timeliness import covered_visits
from engine.model.times.days import parse_days
from engine.studies.by_hand import move
from engine.travel.reach import out_of_reach
from engine.views.day import day_stops
from tests.contracts.firms import contract, dates, facts, firm, planned, visits_of
from tests.problems import rep
from tests.reference import replay

TRADES = [rep("gas", skills=("gas",)), rep("both", 30, skills=("gas", "fire")), rep("lifts", 3, skills=("lifts",))]


def test_contracts_at_a_site_share_a_technician_as_far_as_one_may_do_them():
    site = [
        contract(name, 3, site_id="S", skills=(name,) * (name != "any")) for name in ("any", "gas", "fire", "lifts")
    ]
    rep_of = engine.assign(firm(site, TRADES, days=91)).rep_of
    assert (rep_of["gas"], rep_of["fire"], rep_of["lifts"]) == ("both", "both", "lifts")
    assert rep_of["any"] in ("both", "lifts")
    with pytest.raises(engine.InputError, match="site_id"):
        engine.assign(firm([replace(each, site_id="", group="S") for each in site], TRADES))


def test_locks_and_a_cap_on_moves_win_over_a_site():
    site = [contract(name, 3, site_id="S", current_rep=name) for name in ("gas", "lifts")]
    for problem in (
        firm([replace(each, locked=True) for each in site], TRADES, days=28),
        firm(site, TRADES, days=28, search={"max_moved": 0}),
    ):
        assert engine.assign(problem).rep_of == {"gas": "gas", "lifts": "lifts"}


def test_they_are_one_stop_of_one_day_where_their_ranges_allow():
    rows = [contract("A", 3, "deadline", next_visit="2027-03-10"), contract("B", 12, last_visit="2026-04-20")]
    assert dates(planned(rows), "B") == ["04-20"]
    plan = planned([replace(each, site_id="S") for each in rows])
    assert dates(plan, "B") == ["03-10"] == dates(plan, "A")[:1]
    assert day_stops(plan.problem, plan.calendar, "T", date(2027, 3, 10))["number"].tolist() == [0, 1, 1, 0]


def test_rows_with_one_street_address_lie_at_one_point_however_roughly_it_is_located():
    addresses = ["Polna 7", "polna  7", "Polna 9", "Polna", "Polna", "00-950 Warszawa", "00-950 Warszawa"]
    rows = [
        contract(f"C{k}", 12, address=text, postcode="00-950", located_by="postcode")
        for k, text in enumerate(addresses)
    ]
    assert pd.factorize(pd.Series(map(tuple, ProblemData(firm(rows)).points)))[0].tolist() == [0, 0, 1, 2, 3, 4, 5]


def test_a_job_longer_than_a_spell_of_work_has_its_break_inside():
    plan = planned([contract("A", 12, visit_minutes=430, last_visit="2026-03-03")])
    stops = plan.calendar.stops
    assert stops["kind"].tolist() == ["start", "visit", "break", "visit", "end"]
    assert (plan.tally.planned, plan.calendar.trips["visits"].item()) == (1, 1)
    assert (lambda row: row["leave"] - row["begin"])(whole_visits(stops)).item() == pytest.approx(460)


@pytest.mark.parametrize(
    ("minutes", "days"), [(700, ["03-02", "03-03"]), (2400, ["02-25", "02-26", "03-01", "03-02", "03-03"])]
)
def test_one_that_no_day_holds_runs_over_working_days_and_is_one_visit_dated_by_the_last(minutes, days):
    rows = [contract("A", 12, "deadline", visit_minutes=minutes, last_visit="2026-03-03", tolerance_days=0)]
    plan = planned(rows)
    assert whole_visits(plan.calendar.stops)["date"].dt.strftime("%m-%d").tolist() == days
    assert (dates(plan, "A"), plan.calendar.trips["visits"].sum(), facts(plan, "jobs_split")) == (
        days[-1:],
        1,
        {"customers": ("A",)},
    )
    assert out_of_reach(plan.problem).empty
    assert engine.assign(plan.problem).rep_of == {"A": "T"}


def test_a_cycle_splits_no_job_and_says_so_without_blaming_the_distance():
    problem = firm([contract("A", 1, visit_minutes=700)], days=28, cycle={"weeks": 4})
    assert "only a flexible calendar splits it" in engine.assign(problem).assignments["reason"].item()
    assert out_of_reach(problem).empty


AWAY = [
    rep("own", days_off=parse_days("2027-02-01..2027-02-28"), skills=("gas",)),
    rep("unskilled", 1),
    rep("colleague", 9, skills=("gas",)),
]


@pytest.mark.parametrize(
    ("rule", "rules", "without"),
    [
        ("around", {}, "missed"),
        ("calendar", {}, "missed"),
        ("deadline", {}, "late"),
        ("around", {"cycle": {"weeks": 2}}, "missed"),
    ],
)
def test_with_cover_a_colleague_with_the_skills_makes_the_visits_that_leave_would_cost(rule, rules, without):
    row = contract("A", 1, rule, skills=("gas",), next_visit="2027-01-13", tolerance_days=5)
    row = replace(row, interval_days=14, calendar_months=None) if rules or rule == "deadline" else row
    alone = planned([row], AWAY, days=84, **rules)
    assert alone.late if without == "late" else alone.tally.missed
    assert facts(alone, "cover_would_help")
    plan = planned([row], AWAY, days=84, visits={"cover": True}, **rules)
    covered = covered_visits(plan)
    assert (plan.late, plan.tally.missed, plan.rep_of) == (0, 0, {"A": "own"})
    assert set(zip(covered["rep_id"], covered["covers_for"], covered["date"].dt.month, strict=True)) == {
        ("colleague", "own", 2)
    }
    assert facts(plan, "visits_covered") == {"pairs": (("colleague", "own", len(covered)),)}


def test_cover_counts_in_comparisons_in_plans_without_a_calendar_and_after_a_move_by_hand():
    rows = [contract(f"C{k}", 1, "calendar", k, skills=("gas",), current_rep="own", locked=k < 2) for k in range(3)]
    rows += [
        contract(name, 1, east_km=east, current_rep=name, locked=True)
        for name, east in (("unskilled", 1), ("colleague", 9))
    ]
    problem = firm(rows, AWAY, days=87, visits={"cover": True})
    assert engine.assign(problem, calendar=False).tally.missed == 0
    plan = engine.schedule(problem, {each.customer_id: each.current_rep for each in rows})
    assert engine.compare(plan).table.loc["missed_visits", ["before", "after"]].tolist() == [0, 0]
    replay(moved := move(plan, ["C2"], "colleague"))
    assert sorted(covered_visits(moved)["customer_id"]) == ["C0", "C1"]
    assert dates(moved, "unskilled") == dates(plan, "unskilled")


def test_the_schedule_and_the_workbook_list_each_day_s_jobs_with_address_and_contract():
    row = contract(
        "K1",
        1,
        "calendar",
        name="Mill",
        address="Polna 7",
        town="Otwock",
        site_id="S",
        visit_minutes=400,
        skills=("gas",),
    )
    problem = replace(
        firm([row], AWAY, days=87, visits={"cover": True}), uploaded=pd.DataFrame({"Job": ["Boiler"]}, ["K1"])
    )
    plan = engine.schedule(problem, {"K1": "own"})
    schedule = export_tables(plan)["schedule.csv"].query("kind == 'visit'")
    assert set(zip(schedule["address"], schedule["site_id"], schedule["job"], strict=True)) == {
        ("Polna 7, Otwock", "S", "Boiler")
    }
    sheets = pd.read_excel(io.BytesIO(workbook(plan)), sheet_name=None, engine="calamine")
    jobs = sheets["Jobs by day"].fillna("")
    assert jobs[["Rep", "Contract", "Job", "Covers for"]].to_numpy().tolist() == [
        ["own", "K1", "Boiler", ""], ["colleague", "K1", "Boiler", "own"], ["own", "K1", "Boiler", ""]
    ]  # fmt: skip
    assert jobs["Date"].tolist() == visits_of(plan, "K1")["date"].tolist()
    assert sheets["Hours by month"].columns.tolist() == ["Rep", "Jan 2027", "Feb 2027", "Mar 2027"]
