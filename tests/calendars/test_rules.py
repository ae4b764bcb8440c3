"""Single rules, with figures worked out by hand."""

from datetime import timedelta

import pytest

import engine
from engine.calendars.workload.capacity import capacity, sure_shortage
from engine.model.people import OneOffVisit
from engine.model.times.days import parse_days
from engine.planning import sampled_future
from tests.problems import MONDAY, customer, problem_of, rep, town

DUE_ON_MONDAY = {"interval_days": 7, "tolerance_days": 0, "last_visit": MONDAY - timedelta(days=7)}


def schedule(customers, reps=None, **settings):
    problem = problem_of(customers, reps or [rep("R")], **settings)
    return engine.schedule(problem, {c.customer_id: problem.reps[0].rep_id for c in customers})


def test_a_leg_is_slow_for_ten_km_and_then_fast():
    plan = schedule([customer("A", 0, 45 / 1.3, **DUE_ON_MONDAY)], traffic=[])
    assert plan.cost.travel == pytest.approx(90, abs=0.01)
    assert plan.workload["hours"][0] == pytest.approx((2 * (20 + 30) + 30) / 60, abs=0.001)


def test_a_car_changes_pace_where_the_rush_hour_ends():
    plan = schedule([customer("A", 0, 10 / 1.3, hours="09:10-09:40", **DUE_ON_MONDAY)])
    assert plan.calendar.stops["leave"][0] == pytest.approx(9 * 60 - 10 * 1.4, abs=0.01)


def test_no_hour_is_overtime_twice():
    plan = schedule([customer("A", interval_days=1, visit_minutes=540)], labour={"basic_hours_week": 30})
    assert plan.workload["overtime_hours"][0] == pytest.approx(15)
    assert plan.cost.labour == pytest.approx(30 * 40 + 15 * 60)


def test_an_overdue_customer_is_due_at_once_and_the_gap_is_penalised():
    plan = schedule([customer("A", interval_days=10, last_visit=MONDAY - timedelta(days=25))], days=5)
    assert plan.calendar.visits["date"][0].date() == MONDAY
    assert plan.cost.penalty == pytest.approx(90 + 160 * 0.5)


def test_a_visit_is_made_even_if_missing_it_is_cheaper():
    plan = schedule([customer("A", 150, **DUE_ON_MONDAY)], costs={"missed_visit": 1})
    assert plan.calendar.visits["status"].tolist() == ["planned"]


def test_when_one_of_two_must_be_missed_it_is_the_less_important():
    both = {"hours": "09:00-10:00", "visit_minutes": 60} | DUE_ON_MONDAY
    plan = schedule([customer("small", importance=2, **both), customer("big", 20, importance=3, **both)])
    assert plan.calendar.visits["status"].tolist() == ["missed", "planned"]
    assert plan.calendar.visits["reason"][0].startswith("no room left")
    assert plan.cost.missed == 400


@pytest.mark.parametrize(
    ("visited", "driver", "words"),
    [
        (customer("A", 400, **DUE_ON_MONDAY), rep("R"), "400 km away"),
        (customer("A", hours="09:00-09:20", **DUE_ON_MONDAY), rep("R"), "no opening window"),
        (customer("A", visit_minutes=700, **DUE_ON_MONDAY), rep("R"), "too few workable days follow each other"),
        (customer("A", visit_minutes=90, **DUE_ON_MONDAY), rep("R", max_hours_day=1), "longer than a rep may work"),
        (customer("A", **DUE_ON_MONDAY), rep("R", days_off=parse_days(str(MONDAY))), "the rep is off"),
    ],
)
def test_an_impossible_visit_is_missed_with_its_cause(visited, driver, words):
    (visit,) = schedule([visited], [driver]).calendar.visits.itertuples()
    assert visit.status == "missed"
    assert visit.reason.startswith("impossible even alone")
    assert words in visit.reason


def test_a_visit_on_a_weekend_or_public_holiday_is_closed_and_free():
    plan = schedule([customer("A", interval_days=1)], days=9, labour={"holidays": "PL"})
    assert plan.calendar.visits["status"].tolist() == ["planned"] * 5 + ["closed"] * 3 + ["planned"]
    assert plan.cost.missed == 0


def test_a_one_off_visit_has_its_own_days_and_length():
    wednesday = MONDAY + timedelta(days=2)
    extra = OneOffVisit(customer_id="A", first_day=wednesday, last_day=wednesday, visit_minutes=90)
    trips = schedule([customer("A", **DUE_ON_MONDAY)], one_offs=[extra]).calendar.trips
    assert trips["hours"].tolist() == pytest.approx([0.5, 1.5])
    assert trips["date"][1].date() == wednesday


@pytest.mark.parametrize(("counts", "hours"), [(True, 7.5), (False, 7)])
def test_a_break_interrupts_a_long_day(counts, hours):
    customers = [customer(name, visit_minutes=210, **DUE_ON_MONDAY) for name in "AB"]
    plan = schedule(customers, labour={"break_after_hours": 6, "break_counts": counts})
    assert plan.calendar.stops["kind"].tolist() == ["start", "visit", "break", "visit", "end"]
    assert plan.workload["hours"][0] == pytest.approx(hours)


def test_rest_between_days_can_rule_out_an_early_start():
    late = customer("late", hours="20:00-21:00", visit_minutes=60, importance=2, **DUE_ON_MONDAY)
    early = customer("early", hours="06:00-06:30", **DUE_ON_MONDAY | {"last_visit": MONDAY - timedelta(days=6)})
    assert schedule([late, early], labour={"rest_hours": 9}).cost.missed == 0
    assert schedule([late, early], labour={"rest_hours": 11}).cost.missed == 200


def test_a_commute_that_does_not_count_still_costs_its_km():
    plan = schedule([customer("A", 0, 10 / 1.3, **DUE_ON_MONDAY)], labour={"commute_counts": False})
    assert (plan.workload["hours"][0], plan.cost.travel) == pytest.approx((0.5, 20), abs=0.01)


def test_a_part_timers_fair_share_is_smaller():
    reps = [rep("full"), rep("part", hours="Mo-We 08:00-12:00")]
    assert schedule(town(0, 5), reps).workload["basic_hours"].tolist() == [40, 12]


def test_every_assignment_meets_the_same_visits():
    problem = problem_of(town(0, 30), [rep("A"), rep("B", 5)], days=12)
    due = [
        engine.schedule(problem, {c.customer_id: name for c in problem.customers}, seed=seed).calendar.visits.iloc[
            :, :3
        ]
        for name, seed in (("A", 1), ("B", 1), ("A", 2))
    ]
    assert due[0].equals(due[1])
    assert not due[0].equals(due[2])


def test_the_estimate_before_a_run_is_near_the_simulated_hours():
    problem = problem_of(town(0, 150), [rep("A", -5), rep("B", 5)], days=28)
    estimate, plan = capacity(problem), engine.assign(problem)
    assert estimate.basic_hours == 320
    assert estimate.visit_hours + estimate.driving_hours == pytest.approx(plan.workload["hours"].sum(), rel=0.15)


def test_a_future_can_be_simulated_for_one_rep_alone():
    problem = problem_of(town(0, 20), [rep("A"), rep("B"), rep("idle")])
    plan = engine.schedule(problem, {c.customer_id: "AB"[k % 2] for k, c in enumerate(problem.customers)})
    everyone, alone, idle = (sampled_future(plan, 1, only=only).calendar.trips for only in (None, 1, 2))
    assert alone.equals(everyone[everyone["rep_id"] == "B"].reset_index(drop=True))
    assert idle.empty


def test_a_team_that_is_too_small_is_told_how_many_reps_it_takes_and_missed_work_counts():
    customers = [customer(f"C{k}", 2, visit_minutes=480, **DUE_ON_MONDAY | {"tolerance_days": 7}) for k in range(12)]
    problem = problem_of(customers, [rep("A"), rep("B")], days=28)
    plan = engine.schedule(problem, {c.customer_id: "AB"[k > 9] for k, c in enumerate(customers)})
    advice = "It takes about 3 reps, and the team has 2"
    assert "The visits alone take 384 hours" in sure_shortage(problem.with_settings(labour={"max_hours_week": 44}))
    assert any(advice in note for note in plan.notes)
    assert plan.workload["load"].tolist() == pytest.approx([10 * 8.2 / 40, 2 * 8.2 / 40], rel=0.02)
    assert plan.workload["share"].tolist() == pytest.approx([10 / 6, 2 / 6], rel=0.02)


def test_visits_that_no_rep_could_make_do_not_call_for_more_reps():
    plan = schedule([customer(f"C{k}", visit_minutes=700, **DUE_ON_MONDAY) for k in range(9)])
    assert (plan.workload["missed_visits"][0], plan.workload["load"][0]) == (9, 0)
    assert not any("It takes" in note for note in plan.notes)


def test_an_overdue_visit_is_not_on_time():
    overdue = DUE_ON_MONDAY | {"last_visit": MONDAY - timedelta(days=20)}
    plan = schedule([customer("A", **DUE_ON_MONDAY), customer("B", **overdue)])
    assert plan.workload[["visits", "untimely_visits"]].to_numpy().tolist() == [[2, 1]]


@pytest.mark.parametrize(
    ("own", "special", "pay"),
    [
        ({"hourly_rate": 80}, {}, 8 * 80 + 120),
        ({"hourly_rate": 80, "overtime_rate": 90}, {}, 8 * 80 + 90),
        ({}, {"hourly_rate": 100}, 8 * 100 + 150),
        ({"hourly_rate": 80, "basic_hours_week": 6}, {}, 6 * 80 + 3 * 120),
    ],
)
def test_overtime_follows_the_basic_rate_by_the_teams_ratio_unless_it_is_given(own, special, pay):
    nine_hours = [customer("A", visit_minutes=540, **DUE_ON_MONDAY)]
    assert schedule(
        nine_hours, [rep("R", **own)], special_days=[{"days": "Mo"} | special]
    ).cost.labour == pytest.approx(pay)


@pytest.mark.parametrize(
    ("hours", "changes", "worked"),
    [
        ("Mo-Fr 08:00-16:00; May 01-Sep 30 Mo-Fr 07:00-17:00; PH off", {}, False),
        ("Mo-Fr 08:00-16:00; May 01-May 09 07:00-17:00", {}, False),
        ("Mo-Fr 08:00-16:00; May 03 07:00-17:00", {}, True),
        ("Mo-Fr 08:00-16:00", {"worked_holidays": ["2027-05-03"]}, True),
        ("Mo-Fr 08:00-16:00", {"holidays": "", "extra_holidays": ["2027-05-03"]}, False),
    ],
)
def test_nobody_works_on_a_holiday_unless_told_to(hours, changes, worked):
    labour = {"working_hours": hours, "holidays": "PL"} | changes
    problem = problem_of([customer("A", interval_days=1)], [rep("R")], days=14, labour=labour)
    dates = set(engine.schedule(problem, {"A": "R"}).calendar.trips["date"].astype(str))
    assert ("2027-05-03" in dates, "2027-05-04" in dates) == (worked, True)
