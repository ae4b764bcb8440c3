"""One thing happens to a plan, and the re-plan does what a planner would."""

from dataclasses import replace
from datetime import timedelta
from functools import cache

import pandas as pd
import pytest

import engine
from engine.model.in_use.announced import Announced
from engine.model.in_use.visit_log import VisitLog
from engine.model.people import OneOffVisit
from engine.planning.in_use.free_days import free_days
from engine.planning.in_use.replanning import history_of
from tests.contracts import firms
from tests.in_use.weeks import all_but, assert_changes_explain, away, booked, days_of, log_of, mend, visits_of
from tests.problems import MONDAY, customer, problem_of, rep, town
from tests.reference import replay, replay_mended

WEEK_3 = MONDAY + timedelta(14)
both_calendars = pytest.mark.parametrize("weeks", [0, 4])


@cache
def announced(weeks):
    """Two reps over eight weeks. Every second customer is seen each fortnight, and the others every four weeks."""
    customers = [replace(c, interval_days=(14, 28)[k % 2], visit_minutes=75) for k, c in enumerate(town(1, 110, 30))]
    problem = problem_of(customers, [rep("A", -8), rep("B", 8)], days=56, cycle={"weeks": weeks})
    return engine.schedule(problem, {c.customer_id: "AB"[int(c.lon > 21)] for c in customers})


def checked(plan, *arguments, since=WEEK_3, **options):
    replay_mended(after := mend(plan, since, *arguments, **options))
    assert_changes_explain(plan, after)
    return after


def dates(plan, key):
    return sorted(day for each, day in days_of(plan) if each == key)


def coming(plan, rep_id="A"):
    """Return the first visit from week 3 on to a customer who is seen every four weeks."""
    visits = visits_of(plan, WEEK_3 + timedelta(1)).query("rep_id == @rep_id")
    row = visits[visits["customer_id"].str[1:].astype(int) % 2 == 1].iloc[0]
    return row["customer_id"], row["date"].date()


@both_calendars
def test_an_ill_rep_makes_the_day_up_and_nobody_else_is_touched(weeks):
    plan = announced(weeks)
    day = coming(plan)[1]
    after, lost = checked(plan, away(plan.problem, "A", day)), visits_of(plan, day, day + timedelta(1))
    changes = after.progress.changes
    assert set(changes["rep_id"]) == {"A"}
    moved = changes[changes["change"] == "moved"]
    assert set(lost.query("rep_id == 'A'")["customer_id"]) <= set(moved["customer_id"])
    assert (moved["old_date"] != pd.Timestamp(day)).sum() <= 0.1 * len(visits_of(plan, WEEK_3).query("rep_id == 'A'"))
    assert after.tally[:3] == (len(visits_of(plan, WEEK_3)), 0, 0)
    assert (after.calendar.cycle is None) == (not weeks)
    if weeks:
        pd.testing.assert_frame_equal(after.calendar.cycle, plan.calendar.cycle)


@both_calendars
def test_a_skipped_visit_is_made_up_unless_the_next_is_near(weeks):
    plan = announced(weeks)
    earlier, later = visits_of(plan, before=WEEK_3), visits_of(plan, WEEK_3).groupby("customer_id")["date"].min()
    wait = (earlier["customer_id"].map(later) - pd.Timestamp(WEEK_3)).dt.days
    last = earlier.drop_duplicates("customer_id", keep="last").index
    far, near = wait[last].idxmax(), wait[last].idxmin()
    after = checked(plan, log=all_but(plan, WEEK_3, [far, near]))
    (made_up,) = after.progress.changes.query("change == 'moved' and old_date < @WEEK_3").itertuples()
    assert (made_up.customer_id, made_up.reason) == (earlier.at[far, "customer_id"], "it was skipped")
    assert (made_up.new_date.date() - WEEK_3).days < 5
    (missed,) = after.progress.past.visits.query("status == 'missed'").itertuples()
    assert missed.customer_id == earlier.at[near, "customer_id"]
    assert "less than half an interval away" in missed.reason
    assert after.tally == mend(after, WEEK_3).tally == (len(visits_of(plan, WEEK_3)) + 1, 0, 0, 0)
    assert after.progress.adherence[["planned", "done", "skipped"]].sum().tolist() == [
        len(earlier),
        len(earlier) - 2,
        2,
    ]


def test_a_log_of_one_rep_and_one_day_skips_nothing_else():
    plan = announced(0)
    own = visits_of(plan, before=WEEK_3).query("rep_id == 'A'")
    day = own[own["date"] == own["date"].mode()[0]]
    after = checked(plan, log=log_of(*day[["customer_id", "date", "rep_id"]].to_numpy()[1:]))
    totals = after.progress.adherence.drop(columns=["rep_id", "week"]).sum()
    assert (totals["skipped"], totals["assumed"]) == (1, totals["planned"] - len(day))


def test_a_day_of_illness_that_is_entered_afterwards_counts_as_skipped():
    plan = announced(0)
    lost = visits_of(plan, before=WEEK_3).query("rep_id == 'A'").groupby("date").size()
    after = checked(plan, away(plan.problem, "A", lost.index[0].date()))
    assert after.progress.adherence["skipped"].sum() == lost.iloc[0]


def test_a_visit_that_is_made_up_late_says_why():
    problem = problem_of([customer("P", interval_days=56, tolerance_days=1, next_visit=MONDAY)], [rep("A")], days=28)
    plan = engine.schedule(problem, {"P": "A"})
    after = checked(plan, log=all_but(plan, WEEK_3, visits_of(plan).index))
    assert after.calendar.visits[["days_late", "reason"]].to_numpy().tolist() == [[13, "late: it was skipped"]]


def test_a_visit_that_was_made_early_is_not_made_again():
    plan = announced(0)
    rows = plan.calendar.visits.query("first_day < @WEEK_3 <= date")
    key, eve = rows["customer_id"].iloc[0], WEEK_3 - timedelta(1)
    after = checked(plan, log=log_of((key, eve, "")))
    assert dates(after, key) == [day for day in dates(plan, key) if day >= WEEK_3][1:]
    assert after.progress.coverage.set_index("customer_id").at[key, "last_visit"].date() == eve


@both_calendars
@pytest.mark.parametrize("extra", [False, True])
def test_an_appointment_keeps_its_time_and_stands_for_the_regular_visit(weeks, extra):
    plan = announced(weeks)
    key, day = coming(plan)
    other = day + timedelta(1 if day.weekday() < 4 else -1)
    after = checked(plan, booked(plan.problem, key, other, 14.5, extra=extra))
    visits = visits_of(after).query("customer_id == @key and date == @other")
    assert visits["begin"].tolist() == [14.5 * 60]
    assert (day in dates(after, key)) == extra
    assert after.tally.planned == len(visits_of(plan, WEEK_3)) + extra


def test_an_appointment_ousts_routine_visits_and_one_that_is_impossible_is_told():
    plan = announced(0)
    key, day = coming(plan)
    other = next(each for each, rep_id in plan.rep_of.items() if rep_id == "A" and each != key)
    today = booked(booked(plan.problem, key, day, 9, visit_minutes=480), other, WEEK_3 + timedelta(5), 9)
    after = checked(plan, today)
    assert visits_of(after, day, day + timedelta(1)).set_index("customer_id").at[key, "begin"] == 540
    assert firms.facts(after, "appointments_not_kept") == {"customers": (other,)}
    assert len(dates(after, other)) == len([each for each in dates(plan, other) if each >= WEEK_3])


@both_calendars
def test_a_new_customer_gets_the_near_rep_and_a_closed_one_frees_its_days(weeks):
    plan = announced(weeks)
    gone = coming(plan)[0]
    customers = (*(c for c in plan.problem.customers if c.customer_id != gone), customer("N", 12, interval_days=14))
    after = checked(plan, replace(plan.problem, customers=customers))
    assert after.rep_of == {key: rep_id for key, rep_id in plan.rep_of.items() if key != gone} | {"N": "B"}
    assert (len(dates(after, "N")), dates(after, gone)) == (3, [])
    assert set(after.progress.changes.query("change == 'dropped'")["customer_id"]) == {gone}


@both_calendars
def test_the_customers_of_a_rep_who_has_left_go_to_the_others(weeks):
    plan = announced(weeks)
    after = checked(plan, replace(plan.problem, reps=(plan.problem.reps[1], rep("C", -9))))
    assert after.rep_of == {key: after.rep_of[key] if own == "A" else own for key, own in plan.rep_of.items()}
    assert set(after.rep_of.values()) == {"B", "C"}
    assert after.tally.planned >= 0.95 * len(visits_of(plan, WEEK_3))


def test_colleagues_only_cover_when_they_are_asked_to():
    plan = announced(0)
    today = away(plan.problem, "A", WEEK_3, WEEK_3 + timedelta(20))
    alone, helped = (checked(plan, today.with_settings(visits={"cover": cover})) for cover in (False, True))
    assert alone.progress.tally["covered"] == 0 < helped.progress.tally["covered"]
    assert helped.tally.planned > alone.tally.planned
    assert helped.rep_of == plan.rep_of
    assert mend(helped, WEEK_3 + timedelta(7)).progress.changes.empty


def test_a_colleague_covers_a_visit_that_would_be_late():
    visit = customer("P", interval_days=56, tolerance_days=2, next_visit=WEEK_3 + timedelta(2))
    plan = engine.schedule(problem_of([visit], [rep("A"), rep("B", 3)], days=42), {"P": "A"})
    today = away(plan.problem, "A", WEEK_3, WEEK_3 + timedelta(11))
    alone, helped = (checked(plan, today.with_settings(visits={"cover": cover})) for cover in (False, True))
    assert (alone.late, helped.late, helped.progress.tally["covered"]) == (1, 0, 1)


def test_a_visit_that_was_made_early_moves_the_next_deadline_forward():
    plan = firms.planned([firms.contract("D", 3, "deadline", last_visit="2026-11-20")])
    early = firms.START + timedelta(21)
    after = checked(plan, log=log_of(("D", early, "T")), since=early + timedelta(1))
    days = [early, *dates(after, "D"), plan.period.end - timedelta(1)]
    assert days[1] < dates(plan, "D")[1]
    assert all(b <= plan.problem.contracts[0].after(a) for a, b in zip(days, days[1:], strict=False))  # noqa: RUF007


def test_the_hours_of_history_count_in_their_week():
    customers = [customer(f"C{k}", 1, interval_days=14, visit_minutes=240) for k in range(4)]
    problem = problem_of(customers, [rep("A", max_hours_week=13, basic_hours_week=13)], days=14)
    plan, thursday = (
        engine.schedule(problem, dict.fromkeys([c.customer_id for c in customers], "A")),
        MONDAY + timedelta(3),
    )
    log = log_of(*((f"C{k}", MONDAY + timedelta(k), "A") for k in range(3)))
    visit = OneOffVisit(customer_id="C0", first_day=thursday, last_day=thursday + timedelta(1))
    assert not len(
        visits_of(mend(plan, thursday, replace(problem, one_offs=(visit,)), log), before=MONDAY + timedelta(7))
    )


def test_overdue_counts_from_the_last_visit_and_its_interval():
    plan = announced(0)
    earlier = visits_of(plan, before=WEEK_3)
    old = replace(plan.problem.customers[0], last_visit=WEEK_3 - timedelta(40))
    today = replace(plan.problem, customers=(old, *plan.problem.customers[1:]))
    after = mend(plan, WEEK_3, today, all_but(plan, WEEK_3, earlier.index[earlier["customer_id"] == "C0"]))
    assert after.progress.overdue[["customer_id", "days_overdue"]].to_numpy().tolist() == [["C0", 26]]


def test_a_cycle_rolls_on_in_step_with_the_same_routes_and_times():
    plan = mend(
        short := engine.schedule(announced(4).problem.with_settings(horizon={"days": 14}), announced(4).rep_of), WEEK_3
    )
    replay(plan)
    assert (plan.period.start, plan.problem.settings.week_one) == (WEEK_3, MONDAY)
    pd.testing.assert_frame_equal(plan.calendar.cycle, short.calendar.cycle)
    fortnight = visits_of(mend(mend(plan, plan.period.end), plan.period.end + timedelta(14)))
    columns = ["rep_id", "customer_id", "begin"]
    assert fortnight[columns].to_numpy().tolist() == visits_of(plan)[columns].to_numpy().tolist()


def test_a_flexible_calendar_rolls_on_from_the_last_visits():
    plan = announced(0)
    replay(after := mend(plan, plan.period.end))
    assert after.rep_of == plan.rep_of
    assert all(c.last_visit == dates(plan, c.customer_id)[-1] for c in after.problem.customers)


def test_the_cheapest_aim_changes_more_and_costs_less():
    plan = announced(0)
    today = replace(plan.problem, customers=plan.problem.customers[::2] + plan.problem.customers[1::4])
    fewest, cheapest = (checked(plan, today, aim=aim) for aim in ("fewest", "cheapest"))
    assert len(fewest.progress.changes) < len(cheapest.progress.changes)
    assert fewest.cost.total > cheapest.cost.total


def test_a_found_day_costs_what_booking_it_does():
    plan = announced(0)
    key = coming(plan)[0]
    days = free_days(history_of(Announced.of(plan), plan.problem, WEEK_3, VisitLog()), key, 30)
    assert days["date"].min() >= WEEK_3
    assert all(day.weekday() < 5 for day in days["date"])
    best = days[~days["date"].isin(dates(plan, key))].sort_values("cost").iloc[0]
    visit = OneOffVisit(customer_id=key, first_day=best["date"], last_day=best["date"], visit_minutes=30)
    after = checked(plan, replace(plan.problem, one_offs=(visit,)))
    assert after.progress.tally["added"] == 1
    assert after.progress.extra_cost == pytest.approx(best["cost"], rel=0.2)


@both_calendars
def test_in_a_new_calendar_too_an_appointment_counts_unless_it_clashes(weeks):
    problem = problem_of([customer(key, 5, interval_days=7) for key in "PQ"], [rep("A")], cycle={"weeks": weeks})
    replay(plan := engine.schedule(booked(booked(problem, "P", MONDAY, 10), "Q", MONDAY, 10), {"P": "A", "Q": "A"}))
    assert visits_of(plan).set_index("customer_id").loc["P", ["date", "begin"]].tolist() == [pd.Timestamp(MONDAY), 600]
    assert (len(dates(plan, "Q")), firms.facts(plan, "appointments_not_kept")) == (1, {"customers": ("Q",)})


def test_an_appointment_on_a_free_day_takes_its_hours_from_a_full_week():
    customers = [customer(f"C{k}", 1, 0, "Tu-Fr 08:00-18:00", interval_days=7, visit_minutes=240) for k in range(3)]
    rare = customer("P", 1, interval_days=7, visit_minutes=0)
    team = [rep("A", max_hours_week=13, basic_hours_week=13)]
    problem = booked(problem_of([*customers, rare], team, cycle={"weeks": 1}), "P", MONDAY, 9, visit_minutes=200)
    replay(plan := engine.schedule(problem, dict.fromkeys(["C0", "C1", "C2", "P"], "A")))
    assert (dates(plan, "P"), plan.tally[:2]) == ([MONDAY], (3, 1))


def test_history_cannot_be_planned_again():
    with pytest.raises(engine.InputError, match="last mended from Mon 10 May"):
        engine.replan(mend(announced(0), WEEK_3), MONDAY)
