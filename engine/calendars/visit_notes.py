"""Who gets fewer visits than the file asks for, or other days, and why."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

import pandas as pd

from engine.basics.text import count, first_few
from engine.model.horizon_fit import better_horizon
from engine.model.pins import patterns_of
from engine.model.plan import Plan
from engine.model.problem import Problem
from engine.model.rhythms import Rhythm, asked_days, cycle_rhythm, visits_a_week, weeks_instead

MOST_CAUSES = 4
"""Rarer causes are counted together."""


def notes_on_visits(problem: Problem, plan: Plan) -> Iterator[str]:
    """`problem` is the one that was planned, with any days that were pinned by hand."""
    if better := better_horizon(problem):
        yield better.advice
    if problem.settings.cycle.weeks:
        yield from _changed_intervals(problem)
        yield from _weeks_not_kept(problem)
        yield from _moved(problem, plan)
    if plan.calendar:
        yield from _fewer_visits(plan.calendar.visits)
    elif closed := plan.visits_asked - int(plan.workload[["visits", "missed_visits"]].to_numpy().sum()):
        yield f"No day is workable for {count(closed, 'visit')}. A run with a calendar names the customers."


def _who(customer_ids: Iterable[str]) -> str:
    distinct = list(dict.fromkeys(customer_ids))
    return f"{count(len(distinct), 'customer')} ({first_few(distinct)})"


def _fewer_visits(visits: pd.DataFrame) -> Iterator[str]:
    short = visits[visits["status"] != "planned"]
    if short.empty:
        return
    # A distance from home would make each customer a cause of its own.
    causes = short.groupby(short["reason"].str.replace(r" \([^()]* km away[^()]*\)", "", regex=True))["customer_id"]
    ranked = sorted(causes, key=lambda cause: -len(cause[1]))
    parts = [f"{count(len(ids), 'visit')} to {_who(ids)}: {cause}." for cause, ids in ranked[:MOST_CAUSES]]
    if others := [name for _, ids in ranked[MOST_CAUSES:] for name in ids]:
        parts.append(
            f"{count(len(others), 'visit')} to {_who(others)} for other causes, which the list of visits gives."
        )
    yield (
        f"Fewer visits than asked for go to {count(short['customer_id'].nunique(), 'customer')}: "
        f"{len(visits) - len(short):,} of {count(len(visits), 'visit')} are planned. {' '.join(parts)}"
    )


def _changed_intervals(problem: Problem) -> Iterator[str]:
    changed: dict[bool, dict[tuple[int, Rhythm], list[str]]] = {True: defaultdict(list), False: defaultdict(list)}
    for customer in problem.customers:
        rhythm = cycle_rhythm(customer, problem.settings.cycle.weeks)
        if abs(gain := rhythm.visits / rhythm.every - visits_a_week(customer)) > 1e-9:
            changed[gain < 0][asked_days(customer), rhythm].append(customer.customer_id)
    for fewer, groups in changed.items():
        if groups:
            changes = first_few(f"every {days} days becomes {rhythm}" for days, rhythm in sorted(groups))
            who = _who(name for ids in groups.values() for name in ids)
            yield f"To fit the cycle, {'fewer' if fewer else 'more'} visits than asked for go to {who}: {changes}."


def _weeks_not_kept(problem: Problem) -> Iterator[str]:
    weeks, agreed = problem.settings.cycle.weeks, (c for c in problem.customers if c.visit_weeks)
    if astray := [c.customer_id for c in agreed if weeks_instead(c.visit_weeks, cycle_rhythm(c, weeks).every, weeks)]:
        yield (
            f"The agreed weeks of {_who(astray)} are not kept: "
            f"they do not fit the interval in a cycle of {count(weeks, 'week')}."
        )


def _moved(problem: Problem, plan: Plan) -> Iterator[str]:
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
        yield (
            f"Holidays, leave or other rules for single dates move {count(len(moved), 'visit')} to {_who(moved)} "
            "from the cycle's day to a nearby one."
        )
