"""Deadlines and calendar periods hold, and whatever is late says so."""

from dataclasses import replace
from datetime import date

import pandas as pd
import pytest

import engine
from engine.calendars.workload.months import hours_by_month
from engine.model.terms.due_rules import months_after
from engine.model.timeliness import crowded_out
from engine.planning import sampled_future
from tests.contracts.firms import contract, dates, facts, firm, planned, visits_of
from tests.problems import rep
from tests.reference import replay

HOLIDAYS_ONLY = "off; 2027-03-22..2027-03-26 08:00-16:00; 2027-07-01..2027-08-13 08:00-16:00"


@pytest.mark.parametrize(
    ("day", "months", "later"),
    [
        ("2026-09-30", 6, "2027-03-30"),
        ("2026-08-31", 6, "2027-02-28"),
        ("2027-08-31", 6, "2028-02-29"),
        ("2027-03-31", -13, "2026-02-28"),
    ],
)
def test_months_are_calendar_months(day, months, later):
    assert str(months_after(date.fromisoformat(day), months)) == later


def test_a_deadline_is_kept_where_a_shared_trip_would_make_the_visit_late():
    far = [contract(name, 12, east_km=60, last_visit=f"2026-{day}") for name, day in (("A", "04-06"), ("B", "04-27"))]
    together = planned(far)
    assert dates(together, "A") == dates(together, "B") > ["04-06"]
    in_time = planned(far, visits={"due_rule": "deadline"})
    assert dates(in_time, "A") == dates(in_time, "B") == ["04-06"]
    assert facts(in_time, "deadlines_kept") == {"visits": 2}


def test_a_monthly_deadline_takes_twelve_visits_and_next_visit_wins():
    plan = planned([contract("A", 1, "deadline", last_visit="2026-12-05", next_visit="2027-01-28")])
    assert dates(plan, "A")[0] in ("01-27", "01-28")
    assert len(dates(plan, "A")) == 12


@pytest.mark.parametrize(
    ("terms", "around", "days_late", "by_deadline"),
    [
        ({"last_visit": "2026-06-13", "tolerance_days": 0}, "06-14", 1, "06-11"),
        ({"last_visit": "2026-05-25", "tolerance_days": 10, "hours": HOLIDAYS_ONLY}, "07-01", 27, "03-26"),
    ],
)
def test_a_due_day_that_is_not_workable_makes_a_visit_late_or_with_a_deadline_early(
    terms, around, days_late, by_deadline
):
    plan = planned([contract("A", 12, **terms)])
    assert (dates(plan, "A"), visits_of(plan, "A")["days_late"].item(), plan.late) == ([around], days_late, 1)
    assert (facts(plan, "late_visits")["most_days"], plan.cost.missed) == (days_late, 0)
    plan = planned([contract("A", 12, "deadline", **terms)])
    assert (dates(plan, "A"), plan.late) == ([by_deadline], 0)
    assert facts(plan, "visits_before_their_tolerance")


def test_a_deadline_that_cannot_be_kept_is_met_as_soon_as_it_can_be_and_costs_as_a_missed_visit():
    plan = planned([contract("A", 12, "deadline", last_visit="2026-02-10", hours=HOLIDAYS_ONLY, importance=2)])
    assert (dates(plan, "A"), plan.cost.missed) == (["03-22"], 400)
    assert facts(plan, "late_visits")["causes"][0][0].kind == "closed_around_the_day"


def test_each_calendar_period_has_one_visit_unless_the_last_visit_settles_it():
    last = {
        "month": (1, "2026-12-30"),
        "quarter": (3, "2027-01-02"),
        "half": (6, "2026-07-01"),
        "year": (12, "2026-09-09"),
    }
    plan = planned([contract(name, months, "calendar", last_visit=day) for name, (months, day) in last.items()])
    months = {name: [int(day[:2]) for day in dates(plan, name)] for name in last}
    assert months["month"] == list(range(1, 13))
    assert [(month + 2) // 3 for month in months["quarter"]] == [2, 3, 4]
    assert [month > 6 for month in months["half"]] == [False, True]
    assert months["year"] in ([8], [9])


def test_a_short_plan_takes_its_share_of_the_yearly_work_those_due_soonest_first():
    yearly = [contract(f"C{k:02}", 12, "calendar", last_visit=f"2026-{k // 2 + 1:02}-{k % 2 + 10}") for k in range(24)]
    assert sorted(planned(yearly, days=91).calendar.visits["customer_id"]) == [f"C{k:02}" for k in range(6)]


def test_in_an_empty_calendar_visits_lie_near_their_due_days():
    due = {"A": "01-20", "B": "05-05", "C": "12-14"}
    plan = planned([contract(name, 12, east_km=2, last_visit=f"2026-{day}") for name, day in due.items()])
    assert {name: dates(plan, name)[0] for name in due} == due


OVERDUE = [
    contract("today", 12, last_visit="2026-01-04"),
    *(contract(f"since {day}", 12, last_visit=day) for day in ("2025-11-20", "2015-01-01", "2025-03-01")),
]


def test_the_overdue_are_counted_and_they_and_those_never_visited_come_at_once():
    plan = planned([*OVERDUE, contract("new", 12, never_visited=True), contract("May", 12, last_visit="2026-05-10")])
    assert facts(plan, "overdue_at_start")["customers"] == ("since 2015-01-01", "since 2025-03-01", "since 2025-11-20")
    assert [dates(plan, each) for each in ("new", "since 2025-11-20", "May")] == [["01-04"], ["01-04"], ["05-10"]]


def test_where_room_is_short_deadlines_come_first_and_then_the_longest_overdue():
    plan = planned(
        [*OVERDUE, contract("legal", 12, "deadline", next_visit="2027-01-04", importance=0)],
        days=4,
        labour={"max_visits_day": 1},
    )
    made = plan.calendar.visits.dropna(subset="date").sort_values("date")
    assert made["customer_id"].tolist() == ["legal", "since 2015-01-01", "since 2025-03-01"]


def test_many_deadlines_on_one_day_are_all_kept_even_if_that_takes_further_visits():
    crowd = [contract(f"C{k}", 6, "deadline", visit_minutes=200, next_visit="2027-07-01") for k in range(9)]
    plan = planned(crowd)
    assert (plan.late, plan.tally.missed) == (0, 0)
    assert 9 < plan.tally.planned < 18


def test_a_customer_whose_deadline_its_rep_has_no_room_for_gets_another():
    crowd = [contract(f"C{k}", 12, "deadline", visit_minutes=330, next_visit="2027-01-04") for k in range(2)]
    further = [contract(f"F{k}", 1, east_km=31, visit_minutes=200) for k in range(2)]
    problem = firm([*crowd, *further], [rep("near"), rep("far", 30)], days=28, balance={"max_over": 1, "max_under": 1})
    assert len(crowded_out(engine.schedule(problem, {"C0": "near", "C1": "near", "F0": "far", "F1": "far"}))) == 1
    assert engine.assign(problem).late == 0


def test_the_rules_hold_in_sampled_futures_too():
    plan = planned([contract("A", 1, "deadline"), contract("B", 1, "calendar")])
    replay(future := sampled_future(plan, 1), final=False)
    assert visits_of(future, "A")["date"].diff().max() <= pd.Timedelta(days=31)
    assert [day[:2] for day in dates(future, "B")][-11:] == [f"{month:02}" for month in range(2, 13)]


def test_a_cycle_keeps_deadlines_by_its_patterns_and_moves_a_holiday_s_visit_forward():
    due = [contract(f"C{k}", 1, "deadline", next_visit=f"2027-01-{day:02}") for k, day in enumerate((5, 8, 14, 29))]
    plan = planned(
        [*due, contract("month", 1, "calendar")],
        days=112,
        cycle={"weeks": 4},
        labour={"extra_holidays": [date(2027, 2, 1), date(2027, 2, 2)]},
    )
    assert (plan.late, plan.tally.missed) == (0, 0)
    assert dates(plan, "C0")[0] <= "01-05"
    assert [day[:2] for day in dates(plan, "month")] == ["01", "02", "03", "04"]


def test_a_cycle_that_cannot_keep_a_rule_is_refused_with_its_rows():
    rows = [
        contract("plain", 1),
        contract("thirteen a year", 1, "calendar"),
        replace(contract("odd", 1, "deadline"), interval_days=24),
    ]
    with pytest.raises(engine.InputError, match=r"2 customers \(thirteen a year, odd\)"):
        firm(rows, cycle={"weeks": 4})


def test_stretching_spares_contracts():
    rows = [contract(f"C{k}", 1, rule, visit_minutes=300) for k, rule in enumerate(["deadline", "calendar", None] * 12)]
    plan = engine.assign(firm(rows, days=28, stretch={"enabled": True}))
    assert {c.due_rule for c in plan.problem.customers if c.stretched_from} == {None}


def test_even_weeks_spread_the_months_and_say_what_that_costs():
    rows = [contract(f"C{k}", 3, east_km=k, visit_minutes=200, next_visit=f"2027-02-{10 + k % 9}") for k in range(40)]
    loads = []
    for price in (0, 20):
        months = hours_by_month(plan := planned(rows, days=87, preferences={"even_weeks": price}))
        assert months.hours.to_numpy().sum() == pytest.approx(plan.workload["hours"].sum())
        assert months.basic_hours.to_numpy().sum() == pytest.approx(plan.workload["basic_hours"].sum())
        loads.append(months.load.iloc[0].max() / months.load.iloc[0].mean())
    assert loads[0] > 1.5 > 1.15 > loads[1]
    assert len(facts(plan, "cost_of_preferences")["weeks"]) == 4


def test_a_share_of_the_hours_stays_free_for_call_outs():
    rows = [contract(f"C{k}", 12, visit_minutes=100, never_visited=True) for k in range(30)]
    plan = planned(rows, days=5, labour={"call_out_share": 0.25, "holidays": ""})
    assert 30 < plan.workload["hours"].item() <= 36
    assert plan.workload["basic_hours"].item() == 30
