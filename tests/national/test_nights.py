"""Nights away, as a planner would check them."""

import io
from dataclasses import replace
from datetime import timedelta
from zipfile import ZipFile

import icalendar
import pandas as pd
import pytest

import engine
from engine.handouts.ical import calendars_zip
from engine.handouts.report import report
from engine.handouts.workbook import workbook
from engine.model.pins import Pin, patterns_of
from engine.model.terms.nights import unused_night_terms
from engine.model.times.days import Weekdays, parse_days
from engine.studies.day_moves import move_days
from engine.travel.reach import out_of_reach
from engine.views.trips import trips_of
from tests.problems import MONDAY, CrookedRoads, customer, problem_of, rep
from tests.reference import replay


def far_town(km=150, count=16, days=7, reps=None, **settings):
    """Two days' work in a town that is three hours from home."""
    people = [customer(f"C{c}", km + c % 4, c // 4, interval_days=7, visits_per_week=1) for c in range(count)]
    overnight = {"max_nights": 3} | settings.pop("overnight", {})
    return problem_of(people, reps or [rep("A")], days, overnight=overnight, **settings)


def nights_in(plan):
    replay(plan)
    return plan.calendar.trips.loc[plan.calendar.trips["night"], "date"].dt.day_name().str[:2].tolist()


@pytest.mark.parametrize("more", [{}, {"cycle": {"weeks": 1}}, {"roads": CrookedRoads(crookedness=1.3)}])
def test_a_night_is_taken_where_it_saves_a_drive(more):
    away, by_day = (engine.assign(far_town(overnight={"max_nights": most}, **more)) for most in (3, 0))
    assert len(nights_in(away)) == 1
    assert away.workload["visits"].sum() == 16
    assert away.workload["km"].sum() < 0.55 * by_day.workload["km"].sum()
    assert away.cost.travel == pytest.approx(away.workload["km"].sum() + 90)


@pytest.mark.parametrize(
    ("rules", "own"),
    [({"cost": 2000}, {}), ({"min_km": 300}, {}), ({"max_total": 0}, {}), ({}, {"max_nights": 0})],
)
def test_none_is_taken_that_is_too_dear_too_near_or_not_allowed(rules, own):
    assert nights_in(engine.assign(far_town(overnight=rules, reps=[rep("A", **own)]))) == []


def test_a_rep_may_stay_away_on_terms_of_his_or_her_own():
    team = [rep("A", max_nights=1, night_days=Weekdays([2]), night_cost=20)]
    plan = engine.assign(far_town(overnight={"max_nights": 0}, reps=team))
    assert nights_in(plan) == ["We"]
    assert plan.cost.travel == pytest.approx(plan.workload["km"].sum() + 20)


@pytest.mark.parametrize("rules", [{"max_total": 2}, {"max_per_year": 27}])
def test_the_cap_on_nights_is_used_up_and_kept(rules):
    assert engine.assign(far_town(days=28, overnight=rules)).workload["nights"].tolist() == [2]


@pytest.mark.parametrize(
    ("rules", "own", "words"),
    [
        ({"max_nights": 0}, 30, "allow none in a row"),
        ({}, 12, "less than one"),
        ({"max_per_year": 12}, None, "than one"),
    ],
)
def test_nights_a_year_that_no_plan_can_use_are_warned_of(rules, own, words):
    problem = far_town(days=28, overnight=rules, reps=[rep("A", max_nights_year=own)])
    assert words in unused_night_terms(problem.settings, problem.reps)
    assert unused_night_terms(far_town(days=56).settings, problem.reps) is None


@pytest.mark.parametrize("weeks", [0, 2])
def test_a_customer_beyond_a_day_trip_gets_a_rep(weeks):
    problem = far_town(km=380, count=1, days=14, cycle={"weeks": weeks})
    by_day = problem.with_settings(overnight={"max_nights": 0})
    assert (len(out_of_reach(by_day)), engine.assign(by_day).rep_of) == (1, {"C0": ""})
    plan = engine.assign(problem)
    assert (len(out_of_reach(problem)), plan.rep_of, len(nights_in(plan))) == (0, {"C0": "A"}, 2)
    assert sorted(plan.calendar.trips["visits"]) == [0, 0, 1, 1]


def test_one_beyond_any_trip_is_told_so():
    assert "even with a night away" in engine.assign(far_town(km=700, count=1)).assignments["reason"][0]


@pytest.mark.parametrize("day_off", range(5))
def test_a_day_off_in_a_cycle_breaks_the_trip_and_loses_no_visit(day_off):
    team = [rep("A", days_off=parse_days(str(MONDAY + timedelta(7 + day_off))))]
    plan = engine.assign(far_town(count=12, days=21, reps=team, cycle={"weeks": 1}))
    assert len(nights_in(plan)) >= 2
    assert plan.workload["visits"].sum() == 36


def test_a_move_to_another_day_keeps_the_trip_of_the_others():
    problem = far_town(cycle={"weeks": 1})
    plan = engine.assign(replace(problem, customers=(*problem.customers, customer("Near", 1, interval_days=7))))
    free = min(set(range(5)) - set(plan.calendar.cycle["weekday"]))
    move = move_days(plan, "Near", Pin(Weekdays([free]), frozenset([1])))
    assert (move.breach, nights_in(move.plan)) == ("", nights_in(plan))
    assert patterns_of(move.plan)["Near"].days == {free}


def test_the_hand_outs_show_the_trip():
    problem = far_town(cycle={"weeks": 1})
    plan = engine.assign(replace(problem, customers=tuple(replace(c, town="Far <b>") for c in problem.customers)))
    (trip,) = trips_of(plan.problem, plan.calendar).to_dict("records")
    assert (trip["nights"], trip["towns"], trip["visits"]) == (1, "Far <b>", 16)
    assert trip["last_day"] - trip["first_day"] == timedelta(1)
    events = icalendar.Calendar.from_ical(ZipFile(io.BytesIO(calendars_zip(plan))).read("A.ics")).events
    (night,) = (event for event in events if event["summary"] == "Night away in Far <b>")
    assert (night.start.date(), night.end.date()) == (trip["first_day"].date(), trip["last_day"].date())
    sheets = pd.read_excel(io.BytesIO(workbook(plan)), sheet_name=None, engine="openpyxl")
    assert sheets["Trips"]["Nights in"].tolist() == sheets["Cycle A"]["Night after in"].dropna().tolist() == ["Far <b>"]
    assert all(words in report(plan).decode() for words in ("<td>Far &lt;b&gt;</td>", "At most 3 nights in a row"))
