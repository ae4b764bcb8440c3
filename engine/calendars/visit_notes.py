"""Who gets fewer visits than the file asks for, or other days, and why."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import timedelta

import numpy as np
import pandas as pd

from engine.calendars.problem_data import ProblemData
from engine.model.horizon_fit import better_horizon
from engine.model.pins import Pin, patterns_of
from engine.model.plan import Plan
from engine.model.problem import Problem
from engine.model.rhythms import Rhythm, asked_days, cycle_rhythm, visits_a_week, weeks_instead
from engine.notes import on_visits, why_not
from engine.notes.note import Note


def notes_on_visits(data: ProblemData, plan: Plan) -> Iterator[Note]:
    """`data` is what was planned, with any days that were pinned by hand."""
    problem = data.problem
    if better := better_horizon(problem):
        yield better.advice
    if problem.settings.cycle.weeks:
        yield from _changed_intervals(problem)
        yield from _weeks_not_kept(problem)
        yield from _moved(data, plan)
    if plan.calendar:
        yield from _fewer_visits(plan, plan.calendar.visits)
    elif closed := plan.tally.closed:
        yield on_visits.closed_visits(closed)


def _fewer_visits(plan: Plan, visits: pd.DataFrame) -> Iterator[Note]:
    short, causes = visits[visits["status"] != "planned"], defaultdict(list)
    general = {text: why_not.in_general(plan.reasons[text]) for text in short["reason"].unique()}
    for customer_id, text in zip(short["customer_id"], short["reason"], strict=True):
        causes[general[text]].append(customer_id)
    if causes:
        yield on_visits.fewer_visits(
            plan.visits_asked,
            sorted(causes.items(), key=lambda pair: (-len(pair[1]), pair[0])),
            plan.tally.stretched_away,
        )


def _changed_intervals(problem: Problem) -> Iterator[Note]:
    changed: dict[bool, dict[tuple[int, Rhythm], list[str]]] = {True: defaultdict(list), False: defaultdict(list)}
    for customer in problem.customers:
        rhythm = cycle_rhythm(customer, problem.settings.cycle.weeks)
        if abs(gain := rhythm.visits / rhythm.every - visits_a_week(customer)) > 1e-9:
            changed[gain < 0][asked_days(customer), rhythm].append(customer.customer_id)
    for fewer, groups in changed.items():
        if groups:
            who, changes = [name for ids in groups.values() for name in ids], sorted(groups)
            yield on_visits.rhythms_fitted_to_cycle(fewer, who, [(days, str(rhythm)) for days, rhythm in changes])


def _weeks_not_kept(problem: Problem) -> Iterator[Note]:
    weeks, agreed = problem.settings.cycle.weeks, (c for c in problem.customers if c.visit_weeks)
    if astray := [c.customer_id for c in agreed if weeks_instead(c.visit_weeks, cycle_rhythm(c, weeks).every, weeks)]:
        yield on_visits.agreed_weeks_not_kept(astray, weeks)


def _moved(data: ProblemData, plan: Plan) -> Iterator[Note]:
    """Count the regular visits that are off their pattern. A customer's one-off visits account for some that are."""
    if plan.calendar is None:
        return
    problem, patterns = data.problem, patterns_of(plan)
    made, start = plan.calendar.visits[plan.calendar.visits["status"] == "planned"], problem.settings.horizon.start
    week_of = (np.arange(data.days) + (start - problem.settings.week_one).days) // 7 % problem.settings.cycle.weeks + 1
    customers = {customer.customer_id: c for c, customer in enumerate(problem.customers)}
    reps = {rep.rep_id: q for q, rep in enumerate(problem.reps)}
    one_offs = defaultdict(list)
    for visit in problem.one_offs:
        one_offs[visit.customer_id].append(visit)

    def on_pattern(pattern: Pin, day: int) -> bool:
        return data.weekdays[day] in pattern.days and week_of[day] in pattern.weeks

    moved: dict[bool, list[str]] = {True: [], False: []}
    days = ((made[name] - pd.Timestamp(start)).dt.days for name in ("date", "first_day", "last_day"))
    for customer_id, rep_id, day, first, last in zip(made["customer_id"], made["rep_id"], *days, strict=True):
        if (pattern := patterns.get(customer_id)) and not on_pattern(pattern, day):
            date = start + timedelta(day)
            if extra := next((v for v in one_offs[customer_id] if v.first_day <= date <= v.last_day), None):
                one_offs[customer_id].remove(extra)
                continue
            own = [each for each in range(first, last + 1) if on_pattern(pattern, each)]
            shifts = data.shifts.routes[reps[rep_id], own]
            workable = data.workable(customers[customer_id])[own] & (shifts["closes"] > shifts["opens"])
            moved[bool(workable.all())].append(customer_id)
    if moved[False]:
        yield on_visits.visits_off_their_pattern(moved[False])
    if moved[True]:
        yield on_visits.visits_crowded_off_their_pattern(moved[True], data.has_nights)
