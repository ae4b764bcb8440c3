"""Moves a customer to other days or weeks of a call cycle. Everybody else keeps theirs."""

from dataclasses import dataclass

import numpy as np

from engine.basics.arrays import NONE
from engine.basics.text import count, first_few
from engine.calendars.decomposition import split_into_components
from engine.calendars.placed_visits import placed_in
from engine.calendars.pricing import rep_indices
from engine.model.errors import InputError
from engine.model.pins import Pin, patterns_of, pinned
from engine.model.plan import Plan
from engine.model.rhythms import cycle_rhythm
from engine.planning import simulating
from engine.runs.workers import Workers
from engine.studies.edited_plan import with_new_calendars


@dataclass(frozen=True, eq=False)
class DayMove:
    plan: Plan
    """The plan after the move. Its figures differ from those before by just what the move costs."""
    breach: str
    """Why the move cannot be made; empty if it can."""


def week_choices(plan: Plan, customer_id: str) -> list[frozenset[int]]:
    """Return the sets of weeks in which the customer's visits could fall."""
    weeks = plan.problem.settings.cycle.weeks
    every = cycle_rhythm(plan.problem.customers[_index(plan, customer_id)], weeks).every
    return [frozenset(range(first, weeks + 1, every)) for first in range(1, every + 1)]


def move_days(plan: Plan, customer_id: str, pin: Pin, *, workers: Workers | None = None) -> DayMove:
    """Take the customer out of its routes, and insert it on the days of `pin`."""
    if plan.calendar is None or plan.calendar.cycle is None:
        raise InputError("Days can only be moved in a call cycle with a calendar.")
    c, before = _index(plan, customer_id), patterns_of(plan)
    asked = cycle_rhythm(plan.problem.customers[c], plan.problem.settings.cycle.weeks).visits
    visits = len(before[customer_id].days) if customer_id in before else asked
    if not visits <= len(pin.days) <= asked:
        return DayMove(plan, f"Choose {count(visits, 'weekday')}, one for each visit of the week.")
    if pin.weeks not in week_choices(plan, customer_id):
        return DayMove(plan, "These weeks do not fit the customer's interval.")
    with simulating(pinned(plan.problem, {customer_id: pin}), workers, None) as simulator:
        reps = rep_indices(simulator.data, plan.assignments)
        if reps[c, 0] == NONE:
            return DayMove(plan, "This customer has no rep.")
        component = next(each for each in split_into_components(reps) if c in each.customers)
        placed = placed_in(plan)
        kept = placed[placed["site"] != c]
        moved = with_new_calendars(simulator, plan, reps, component.reps, kept)
    after = patterns_of(moved)
    if after.get(customer_id) != pin:
        assert moved.calendar is not None
        reasons = moved.calendar.visits.loc[moved.calendar.visits["customer_id"] == customer_id, "reason"]
        return DayMove(plan, f"It cannot be visited on {pin}: {max(reasons, default='') or 'there is no room'}.")
    if ousted := [other for other, pattern in before.items() if other != customer_id and after.get(other) != pattern]:
        return DayMove(plan, f"There is no room on {pin} unless {first_few(ousted)} is moved first.")
    return DayMove(moved, "")


def _index(plan: Plan, customer_id: str) -> int:
    found = np.flatnonzero(plan.assignments["customer_id"] == customer_id)
    if not len(found):
        raise InputError(f"{customer_id} is not in the plan.")
    return int(found[0])
