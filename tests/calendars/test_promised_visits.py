"""A customer gets the visits that the file asks for. These tests count visits, and know no formula for them."""

from collections import Counter
from datetime import date, timedelta
from itertools import combinations, pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import engine
from engine.calendars.problem_data import ProblemData
from engine.model.people import OneOffVisit
from engine.model.times.days import WEEKDAYS, Weekdays, parse_days
from engine.planning import sampled_future
from tests.problems import MONDAY, customer, problem_of, rep

WORKDAYS = st.frozensets(st.integers(0, 4), min_size=1).map(Weekdays)
STARTS = st.integers(0, 6).map(lambda days: MONDAY + timedelta(days))
KINDS = st.sampled_from(["calendar", "future", "cycle"])
FEW = settings(max_examples=40)


def plan_for(asked, kind="calendar", start=MONDAY, days=28, driver=None, **rules):
    """Plan several customers who ask for the same, since each draws days of its own."""
    customers = [customer(f"C{c}", c, c % 2, visit_minutes=10, **asked) for c in range(6)]
    rules |= {"horizon": {"start": start, "days": days}, "cycle": {"weeks": 4 * (kind == "cycle")}}
    plan = engine.schedule(
        problem_of(customers, [driver or rep("R")], **rules), {c.customer_id: "R" for c in customers}
    )
    return sampled_future(plan, 1) if kind == "future" else plan


def dates_of(plan):
    made = plan.calendar.stops[plan.calendar.stops["kind"] == "visit"]
    return [sorted(made.loc[made["customer_id"] == c.customer_id, "date"].dt.date) for c in plan.problem.customers]


def open_on(days):
    return f"{','.join(WEEKDAYS[day] for day in sorted(days))} 08:00-17:00"


def by_week(dates):
    return Counter(day.isocalendar().week for day in dates)


@FEW
@given(st.sampled_from([1, 2, 4]), st.none() | st.integers(0, 3), WORKDAYS, st.booleans(), STARTS, KINDS)
def test_whole_weeks_give_every_visit_whatever_the_days_and_tolerance(weeks, tolerance, days, agreed, start, kind):
    limit = {"visit_days": days} if agreed else {"hours": open_on(days)}
    plan = plan_for({"interval_days": 7 * weeks, "tolerance_days": tolerance} | limit, kind, start)
    for dates in dates_of(plan):
        assert len(set(dates)) == 4 // weeks
        assert {day.weekday() for day in dates} <= days
    assert plan.visits_asked == plan.workload["visits"].sum() == 24 // weeks
    assert ProblemData(plan.problem).expected_visits == pytest.approx(4 / weeks)


@FEW
@given(st.integers(1, 7), WORKDAYS, KINDS)
def test_a_count_is_kept_in_every_week_as_evenly_as_the_open_days_allow(count, days, kind):
    def unevenness(weekdays):
        return sum((b - a) ** 2 for a, b in pairwise([*weekdays, weekdays[0] + 7]))

    plan, fitting = plan_for({"visits_per_week": count, "hours": open_on(days)}, kind), min(count, len(days))
    best = min(map(unevenness, combinations(sorted(days), fitting)))
    for dates in dates_of(plan):
        assert list(by_week(set(dates)).values()) == [fitting] * 4
        assert {
            unevenness([day.weekday() for day in dates[k : k + fitting]]) for k in range(0, len(dates), fitting)
        } == {best}
    assert plan.visits_asked == 6 * 4 * count
    assert any("Fewer visits than asked for go to 6" in note for note in plan.notes) == (
        count > fitting and kind != "future"
    )


@FEW
@given(st.integers(1, 5), STARTS, KINDS)
def test_four_weeks_from_any_day_hold_four_times_the_count(count, start, kind):
    for dates in dates_of(plan_for({"visits_per_week": count}, kind, start)):
        assert len(set(dates)) == 4 * count
        assert max(by_week(dates).values()) == count


HOLIDAYS = st.frozensets(st.sampled_from([0, 1, 2, 5, 12, 22, 25, 26, 27]), max_size=4)
ASKED = st.sampled_from(
    [({"visits_per_week": count}, 4 * count) for count in (1, 2, 3, 5, 6)]
    + [({"interval_days": 7 * weeks}, 4 // weeks) for weeks in (1, 2, 4)]
    + [({"interval_days": 14, "visit_weeks": frozenset(weeks)}, 2) for weeks in ([1, 3], [2, 4])]
    + [({"interval_days": 28, "visit_weeks": frozenset([1]), "visits_per_week": 2}, 2)]
)


@settings(max_examples=120)
@given(ASKED, st.none() | WORKDAYS, STARTS, HOLIDAYS, KINDS)
@pytest.mark.slow
def test_each_visit_of_four_weeks_is_planned_or_reported_whatever_the_first_day_and_the_holidays(
    asked, days, start, holidays, kind
):
    (rhythm, visits), off = asked, [start + timedelta(day) for day in holidays]
    plan = plan_for(rhythm | ({"visit_days": days} if days else {}), kind, start, labour={"extra_holidays": off})
    rows = plan.calendar.visits
    assert rows["customer_id"].value_counts().tolist() == [visits] * 6
    assert (rows.loc[rows["status"] != "planned", "reason"] != "").all()
    assert not any(set(dates) & set(off) or len(set(dates)) < len(dates) for dates in dates_of(plan))
    assert plan.tally.planned == sum(map(len, dates_of(plan)))


@FEW
@given(st.integers(3, 20), st.integers(0, 1), KINDS.filter(lambda kind: kind != "cycle"))
def test_a_tolerance_never_costs_a_visit(interval, tolerance, kind):
    plan = plan_for({"interval_days": interval, "tolerance_days": tolerance}, kind, MONDAY, days=5 * interval + 2)
    assert all(len(dates) >= 5 for dates in dates_of(plan))


@pytest.mark.parametrize("kind", ["calendar", "future", "cycle"])
@pytest.mark.parametrize(
    "disturbed", [{"labour": {"holidays": "PL"}}, {"driver": rep("R", days_off=parse_days("2027-05-05"))}]
)
@pytest.mark.parametrize("asked", [{"visits_per_week": 3}, {"visits_per_week": 4}, {"interval_days": 7}])
def test_a_holiday_or_a_day_of_leave_moves_visits_and_loses_none(kind, disturbed, asked):
    for dates in dates_of(plan_for(asked, kind, **disturbed)):
        assert len(set(dates)) == 4 * asked.get("visits_per_week", 1)


@pytest.mark.parametrize("kind", ["calendar", "future", "cycle"])
def test_agreed_weeks_are_kept(kind):
    plan = plan_for({"interval_days": 14, "visit_days": Weekdays([1]), "visit_weeks": frozenset([2, 4])}, kind)
    assert dates_of(plan) == [[MONDAY + timedelta(8), MONDAY + timedelta(22)]] * 6


def test_a_visit_is_never_due_on_the_weekday_that_the_only_rep_has_off():
    plan = plan_for({"interval_days": 7, "tolerance_days": 0}, driver=rep("R", days_off=parse_days("We-Fr")))
    assert [len(dates) for dates in dates_of(plan)] == [4] * 6


@pytest.mark.parametrize("kind", ["calendar", "cycle"])
def test_an_uneven_week_is_better_than_a_missed_visit(kind):
    plan = plan_for({"visits_per_week": 3}, kind, special_days=[{"days": "We", "max_visits_day": 2}])
    assert [len(set(dates)) for dates in dates_of(plan)] == [12] * 6


@pytest.mark.parametrize("kind", ["calendar", "cycle"])
def test_a_one_off_visit_may_fall_on_another_day_than_the_agreed_one(kind):
    friday = MONDAY + timedelta(4)
    extra = [OneOffVisit(customer_id="C0", first_day=friday, last_day=friday)]
    plan = plan_for({"interval_days": 7, "visit_days": Weekdays([1])}, kind, one_offs=extra)
    assert [day.weekday() for day in dates_of(plan)[0]] == [1, 4, 1, 1, 1]
    assert plan.notes == ()


@pytest.mark.parametrize("kind", ["calendar", "cycle"])
@pytest.mark.parametrize(
    ("asked", "rules", "cause"),
    [
        ({"visit_days": Weekdays([5])}, {}, "it can only be made on Sa, when nobody works"),
        (
            {"visit_days": Weekdays([1])},
            {"labour": {"max_visits_day": 4}},
            "are Tu), within the limit of 4 visits a day",
        ),
        ({"visits_per_week": 6}, {}, "6 visits a week do not fit into 5 workable days"),
    ],
)
def test_the_notes_count_who_gets_fewer_visits_and_name_the_cause(kind, asked, rules, cause):
    plan = plan_for({"interval_days": 7} | asked, kind, **rules)
    short = plan.calendar.visits.loc[plan.calendar.visits["status"] != "planned", "customer_id"]
    (note,) = (note for note in plan.notes if note.startswith("Fewer"))
    assert f"go to {short.nunique()} customers: {plan.workload['visits'].sum()} of {plan.visits_asked} visits" in note
    assert cause in note
    assert short.iloc[0] in note


def test_a_customer_goes_to_a_rep_who_works_on_its_day():
    visited = customer("A", interval_days=7, visit_days=Weekdays([4]))
    team = [rep("near", hours="Mo-Th 08:00-17:00"), rep("far", 30)]
    assert engine.assign(problem_of([visited], team)).rep_of == {"A": "far"}


@pytest.mark.parametrize("kind", ["calendar", "cycle"])
def test_a_rep_s_weekly_day_off_makes_a_visit_missed_and_not_closed(kind):
    visits = plan_for({"visits_per_week": 5}, kind, driver=rep("R", days_off=parse_days("Fr"))).calendar.visits
    assert visits["status"].value_counts().to_dict() == {"planned": 96, "missed": 24}
    assert set(visits["reason"]) == {"", "impossible even alone: 5 visits a week do not fit into the rep's 4 days"}


@pytest.mark.parametrize(
    ("asked", "rules", "cause"),
    [
        ({"tolerance_days": 1}, {"driver": rep("R", days_off=parse_days("2027-04-26..2027-05-23"))}, "rep_on_leave"),
        (
            {"hours": "Sa 09:00-13:00"},
            {"driver": rep("R", days_off=parse_days("Sa")), "labour": {"working_hours": "Mo-Sa 08:00-18:00"}},
            "rep_does_not_work",
        ),
        ({"visit_days": Weekdays([0])}, {"labour": {"holidays": "PL"}}, "only_on_holidays"),
    ],
)
def test_leave_days_off_and_holidays_are_not_blamed_on_the_customer_s_hours(asked, rules, cause):
    plan = plan_for({"interval_days": 7} | asked, **rules)
    assert {why.facts.get("cause", why).kind for why in plan.reasons.values()} - {"closed_throughout"} == {cause}


def test_a_cycle_s_visit_leaves_its_agreed_day_only_if_that_day_is_gone():
    asked, tuesday = {"interval_days": 7, "visit_days": Weekdays([1])}, MONDAY + timedelta(8)
    crowded = plan_for(asked, "cycle", special_days=[{"days": str(tuesday), "max_visits_day": 2}])
    assert {day.weekday() for dates in dates_of(crowded) for day in dates} == {1}
    assert crowded.tally.missed == 4
    assert "visits_off_their_pattern" not in [note.kind for note in crowded.notes]
    assert plan_for(asked, "cycle", labour={"extra_holidays": [tuesday]}).tally.planned == 24


def test_a_visit_that_a_full_day_displaces_is_not_blamed_on_holidays():
    plan = plan_for(
        {"interval_days": 7}, "cycle", special_days=[{"days": "2027-05-03..2027-05-07", "max_visits_day": 2}]
    )
    assert [note.kind for note in plan.notes] == ["visits_crowded_off_their_pattern"]


def test_no_visit_falls_into_the_hour_that_the_clocks_skip():
    sunday = date(2027, 3, 28)
    plan = plan_for(
        {"interval_days": 1, "hours": "01:30-04:30"}, start=sunday, days=1, driver=rep("R", hours="Su 01:00-06:00")
    )
    assert plan.tally.planned == 6
    assert plan.calendar.stops["arrive"].min() >= 3 * 60
