"""Who gets fewer visits than the file asks for, or other days, and why."""

from collections import defaultdict
from collections.abc import Iterator

import pandas as pd

from engine.model.horizon_fit import better_horizon
from engine.model.pins import patterns_of
from engine.model.plan import Plan
from engine.model.problem import Problem
from engine.model.rhythms import Rhythm, asked_days, cycle_rhythm, visits_a_week, weeks_instead
from engine.notes import on_visits, why_not
from engine.notes.note import Note


def notes_on_visits(problem: Problem, plan: Plan) -> Iterator[Note]:
    """`problem` is the one that was planned, with any days that were pinned by hand."""
    if better := better_horizon(problem):
        yield better.advice
    if problem.settings.cycle.weeks:
        yield from _changed_intervals(problem)
        yield from _weeks_not_kept(problem)
        yield from _moved(problem, plan)
    if plan.calendar:
        yield from _fewer_visits(plan, plan.calendar.visits)
    elif closed := plan.visits_asked - int(plan.workload[["visits", "missed_visits"]].to_numpy().sum()):
        yield on_visits.closed_visits(closed)


def _fewer_visits(plan: Plan, visits: pd.DataFrame) -> Iterator[Note]:
    short, causes = visits[visits["status"] != "planned"], defaultdict(list)
    general = {text: why_not.in_general(plan.reasons[text]) for text in short["reason"].unique()}
    for customer_id, text in zip(short["customer_id"], short["reason"], strict=True):
        causes[general[text]].append(customer_id)
    if causes:
        yield on_visits.fewer_visits(len(visits), sorted(causes.items(), key=lambda pair: (-len(pair[1]), pair[0])))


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


def _moved(problem: Problem, plan: Plan) -> Iterator[Note]:
    """Count the regular visits that are off their pattern. A customer's one-off visits account for some that are."""
    if plan.calendar is None:
        return
    horizon, patterns = problem.settings.horizon, patterns_of(plan)
    made = plan.calendar.visits[plan.calendar.visits["status"] == "planned"]
    one_offs = defaultdict(list)
    for visit in problem.one_offs:
        one_offs[visit.customer_id].append(visit)
    moved = []
    for customer_id, day in zip(made["customer_id"], made["date"].dt.date, strict=True):
        week = ((day - horizon.start).days + horizon.start.weekday()) // 7 % problem.settings.cycle.weeks + 1
        pattern = patterns.get(customer_id)
        if pattern and (day.weekday() not in pattern.days or week not in pattern.weeks):
            extra = next((v for v in one_offs[customer_id] if v.first_day <= day <= v.last_day), None)
            if extra:
                one_offs[customer_id].remove(extra)
            else:
                moved.append(customer_id)
    if moved:
        yield on_visits.visits_off_their_pattern(moved)
