"""What customers ask for, as arrays."""

from collections import defaultdict
from datetime import date

import numpy as np

from engine.basics.arrays import NONE, Flags, Floats, Ints, Records
from engine.calendars.futures import hash_of
from engine.calendars.openings import minutes_of
from engine.calendars.weekday_sets import EVERY_DAY, holds, mask_of
from engine.model.problem import Problem
from engine.model.rhythms import cycle_rhythm, flexible_rhythm
from engine.model.terms.eligibility import eligible_reps

DEMAND = np.dtype(
    [(name, "i4") for name in ("interval", "tolerance", "per_week", "agreed_days", "usual_days", "curve", "place")]
    + [(name, "f8") for name in ("minutes", "importance", "last_visit", "first_due", "not_before", "turn")]
    + [(name, "u8") for name in ("agreed_weeks", "key")]
    + [(name, "?") for name in ("at_once", "covered")]
)
"""One visit in each `interval` of days or, with `per_week`, so many in one calendar week of each interval.

`agreed_days` masks the weekdays that the file allows, and `usual_days` those of them on which, as a rule, the customer
opens and somebody works. `agreed_weeks` has bit w for week w. `key` hashes the id, and `place` numbers the `site_id`
or is NONE.

`last_visit`, `first_due` and `not_before`, which is the file's `next_visit`, are days of the horizon (negative before
it) or NaN. The first visit is due `at_once` if it is overdue or there never was one. `turn` is as `_turns` says.
`covered` tells whether a colleague could stand in during leave.
"""

ONE_OFF = np.dtype(
    [(name, "i4") for name in ("site", "first_day", "last_day", "window")] + [("minutes", "f8"), ("on_top", "?")]
)
"""An appointment has a `window`, and may stand for a regular visit unless it is `on_top`."""


def build_demand(problem: Problem, workable_weekdays: Ints) -> Records:
    """`workable_weekdays` masks the days on which, as a rule, each customer opens and somebody works."""
    start, cycle = problem.settings.horizon.start, problem.settings.cycle.weeks
    curves = {name: number for number, name in enumerate(("", *problem.settings.penalty.curves))}
    places = {name: number for number, name in enumerate(dict.fromkeys(c.site_id for c in problem.customers))}
    places[""] = NONE

    def day(when: date | None) -> float:
        return (when - start).days if when else np.nan

    rows = []
    for c, contract, workable in zip(problem.customers, problem.contracts, workable_weekdays.tolist(), strict=True):
        rhythm = cycle_rhythm(c, cycle) if cycle else flexible_rhythm(c)
        per_week, interval = (rhythm.visits, 7 * rhythm.every) if rhythm else (0, contract.days)
        tolerance = interval // 2 if c.tolerance_days is None and contract.rule == "around" else contract.tolerance
        agreed, never = mask_of(c.visit_days) or EVERY_DAY, c.never_visited and not contract.first_due
        whole = interval, tolerance, per_week, agreed, agreed & workable, curves[c.penalty_curve], places[c.site_id]
        dates = day(contract.visit_before), 0 if never else day(contract.first_due), day(c.next_visit)
        keys, at_once = (mask_of(c.visit_weeks), hash_of(c.customer_id)), never or bool(contract.overdue_since(start))
        rows.append((*whole, c.visit_minutes, c.importance, *dates, 0, *keys, at_once, False))
    demand = np.array(rows, DEMAND)
    demand["turn"] = _turns(problem, demand)
    if problem.settings.visits.cover:
        demand["covered"] = eligible_reps(problem.customers, problem.reps).sum(axis=1) > 1
    return demand


def _turns(problem: Problem, demand: Records) -> Floats:
    """Line up those who owe a visit in the calendar period that holds the horizon's last day, from 0 to 1.

    Each length of period has its own line, in which those come first whose visit is due soonest.
    """
    last, turns, lines = problem.settings.horizon.dates()[-1], np.zeros(len(demand)), defaultdict(list)
    for c, contract in enumerate(problem.contracts):
        if contract.rule == "calendar" and any(contract.periods(last, last)):
            lines[contract.months].append(c)
    for line in map(np.array, lines.values()):
        turns[line[np.lexsort((demand["key"][line], demand["first_due"][line]))]] = (np.arange(len(line)) + 0.5) / len(
            line
        )
    return turns


def build_one_offs(problem: Problem, windows: Ints) -> Records:
    """Return the one-off visits whose range touches the horizon, cut to it. `site` is the customer's index."""
    horizon = problem.settings.horizon
    index = {customer.customer_id: c for c, customer in enumerate(problem.customers)}
    rows = []
    for visit, window in zip(problem.one_offs, windows.tolist(), strict=True):
        c = index[visit.customer_id]
        first = max((visit.first_day - horizon.start).days, 0)
        last = min((visit.last_day - horizon.start).days, horizon.days - 1)
        if first <= last:
            rows.append((c, first, last, window, minutes_of(visit, problem.customers[c]), visit.extra or not window))
    return np.array(rows, ONE_OFF)


def running_count(workable: Flags) -> np.ndarray:
    """Return [row, day] -> the workable days before that day, with one more column for the horizon's end."""
    counts = np.zeros((len(workable), workable.shape[1] + 1), np.int16)
    np.cumsum(workable, axis=1, out=counts[:, 1:])
    return counts


def first_weekdays(demand: Records) -> Ints:
    """Mask the weekdays on which a first visit may fall due. An interval of whole weeks never leaves that one."""
    usual = demand["usual_days"]
    return np.where((demand["interval"] % 7 == 0) & (usual > 0), usual, EVERY_DAY)


def mean_visits(demand: Records, workable: Flags, weekdays: Ints) -> Floats:
    """Return the mean number of visits over all futures, without closed ones. `workable` is [customer, day]."""
    workable = workable & holds(demand["agreed_days"], weekdays)
    so_far, day, interval = running_count(workable), np.arange(len(weekdays)), demand["interval"]
    row, firsts = np.arange(len(demand))[:, None], first_weekdays(demand)
    first, last = np.maximum(day - interval[:, None] // 2, 0), np.minimum(day + (interval[:, None] - 1) // 2, day[-1])
    due_days = ((so_far[row, last + 1] > so_far[row, first]) & holds(firsts, weekdays)).sum(axis=1)
    by_week = np.minimum(demand["per_week"] * len(day) / 7, so_far[:, -1]) * 7 / interval
    return np.where(demand["per_week"] > 0, by_week, due_days / (interval * np.bitwise_count(firsts) / 7))
