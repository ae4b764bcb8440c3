"""A customer's place in a call cycle, and how it is held there."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from engine.basics.text import weeks_named
from engine.model.people import Customer
from engine.model.plan import Plan
from engine.model.problem import Problem
from engine.model.rhythms import asked_days
from engine.model.times.days import Weekdays


class Pin(NamedTuple):
    days: Weekdays
    weeks: frozenset[int]

    def __str__(self) -> str:
        return f"{self.days} in {weeks_named(self.weeks)}"


def pinned(problem: Problem, pins: Mapping[str, Pin]) -> Problem:
    """Make the pins, by customer id, the customers' agreed days and weeks. A flexible calendar has no use for them."""
    if not (problem.settings.cycle.weeks and any(map(any, pins.values()))):
        return problem

    def held(customer: Customer, pin: Pin | None) -> Customer:
        if pin is None:
            return customer
        days, weeks = pin.days or customer.visit_days, pin.weeks or customer.visit_weeks
        return replace(customer, visit_days=days, visit_weeks=weeks, interval_days=asked_days(customer))

    return replace(problem, customers=tuple(held(c, pins.get(c.customer_id)) for c in problem.customers))


def patterns_of(plan: Plan) -> dict[str, Pin]:
    """Return the days and weeks of each customer who has a place in the plan's cycle."""
    if plan.calendar is None or plan.calendar.cycle is None:
        return {}
    found: dict[str, tuple[set[int], set[int]]] = {}
    for customer_id, day, week in plan.calendar.cycle[["customer_id", "weekday", "week"]].itertuples(index=False):
        days, weeks = found.setdefault(customer_id, (set(), set()))
        days.add(day)
        weeks.add(week)
    return {customer_id: Pin(Weekdays(days), frozenset(weeks)) for customer_id, (days, weeks) in found.items()}
