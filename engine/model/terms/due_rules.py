"""When a customer's visits fall due: around a day, by a deadline, or once in each calendar period."""

import math
from calendar import monthrange
from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from functools import cache, lru_cache
from typing import NamedTuple

from engine.basics.text import count, first_few
from engine.model.errors import InputError
from engine.model.gain import DAYS_PER_YEAR
from engine.model.people import Customer, DueRule, Rep
from engine.model.rhythms import asked_days, cycle_rhythm
from engine.model.settings import Settings
from engine.model.times.hours import Hours
from engine.model.times.hours_text import parse_hours

DAYS_PER_MONTH = DAYS_PER_YEAR / 12
SHORTEST_MONTH = 28
_NAMED_PERIODS = {1: "month", 3: "quarter", 6: "half-year", 12: "year"}
_PERIODS = (1, 2, 3, 4, 6, *range(12, 121, 12))
"""The lengths in months of the periods that can be counted from January."""


def months_after(day: date, months: int) -> date:
    """Return the same day so many months on or, if that month is too short, its last day."""
    year, month = divmod(12 * day.year + day.month - 1 + months, 12)
    return date(year, month + 1, min(day.day, monthrange(year, month + 1)[1]))


def can_follow(customer: Customer, rule: DueRule) -> bool:
    """Visits that belong to weeks have their own rule, and no calendar period is shorter than a month."""
    if rule == "around":
        return True
    by_week = customer.visits_per_week or customer.visit_weeks
    return not by_week and (rule == "deadline" or customer.interval_days >= SHORTEST_MONTH)


class Contract(NamedTuple):
    """The terms on which one customer's visits fall due."""

    rule: DueRule
    days: int
    """The interval."""
    months: int
    """The calendar months that it counts instead, or 0."""
    tolerance: int
    """By how many days a visit may be off its due day. A deadline's may only be early."""
    last_visit: date | None
    next_visit: date | None
    never_visited: bool

    @classmethod
    def of(cls, customer: Customer, default: DueRule) -> "Contract":
        rule, days, months = customer.due_rule or default, asked_days(customer), customer.calendar_months or 0
        rule = rule if can_follow(customer, rule) else "around"
        # An interval that was changed since it was read no longer stands for those months.
        if rule == "around" or abs(months * DAYS_PER_MONTH - days) > 2:
            months = 0
        if rule == "calendar":
            months = max(length for length in _PERIODS if length <= (months or round(days / DAYS_PER_MONTH)))
            days = round(months * DAYS_PER_MONTH)
        usual = days // 4 if rule == "deadline" else days // 2
        tolerance = usual if customer.tolerance_days is None else min(customer.tolerance_days, days)
        return cls(rule, days, months, tolerance, customer.last_visit, customer.next_visit, customer.never_visited)

    @property
    def undated(self) -> "Contract":
        """The same terms, with nothing known of earlier visits."""
        return self._replace(last_visit=None, next_visit=None, never_visited=False)

    def in_words(self) -> str:
        """`at most 6 months apart`, `once in each calendar quarter`; empty under the rule `around`."""
        length = count(self.months, "month") if self.months else count(self.days, "day")
        if self.rule == "calendar":
            return f"once in each calendar {_NAMED_PERIODS.get(self.months, f'period of {length}')}"
        return f"at most {length} apart" if self.rule == "deadline" else ""

    def after(self, day: date, intervals: int = 1) -> date:
        return months_after(day, intervals * self.months) if self.months else day + timedelta(intervals * self.days)

    @property
    def visit_before(self) -> date | None:
        """The last visit or, with a `next_visit`, the day one interval before that."""
        return self.after(self.next_visit, -1) if self.next_visit else self.last_visit

    @property
    def first_due(self) -> date | None:
        """The day on which the first visit is due, if the file says. For a calendar period, the day to aim at."""
        return self.next_visit or (self.last_visit and self.after(self.last_visit))

    @property
    def least_gap(self) -> int:
        """The fewest days between the visits of two calendar periods."""
        return math.ceil(self.days / 4)

    def period_of(self, day: date) -> tuple[date, date]:
        """Return the first and the last day of the calendar period that holds a day."""
        first = months_after(day.replace(day=1), -((12 * day.year + day.month - 1) % self.months))
        return first, self.after(first) - timedelta(1)

    def periods(self, first: date, last: date) -> Iterator[tuple[date, date]]:
        """Yield the calendar periods that touch these days, and that no known visit has settled."""
        period, before = self.period_of(first), self.visit_before
        while period[0] <= last:
            if before is None or before < period[0]:
                yield period
            period = self.period_of(period[1] + timedelta(1))

    def overdue_since(self, start: date) -> date | None:
        """Return the day on which a visit was due, if that lies before `start`."""
        due = self.first_due
        due = self.period_of(due)[1] if due and self.rule == "calendar" else due
        return due if due and due < start else None


@lru_cache(maxsize=4096)
def patterns_that_keep(contract: Contract, every: int, start: date, days: int, weeks_before: int) -> frozenset[int]:
    """Return the days, from week 1's Monday, on which a pattern of one visit in `every` weeks may begin.

    These keep the contract in a horizon of so many `days`. A visit that is overdue may take any day of the first week.
    """
    step, last = 7 * every, start + timedelta(days - 1)
    if contract.rule == "deadline" and not contract.days - contract.tolerance <= step <= contract.days:
        return frozenset()

    def keeps(first: int) -> bool:
        dates = [
            start + timedelta(day)
            for day in range((first - 7 * weeks_before - start.weekday()) % step, days + step, step)
        ]
        if contract.rule == "calendar":
            made = Counter(contract.period_of(day) for day in dates if day <= last)
            owed = (period for period in contract.periods(start, last) if period[1] <= last)
            return max(made.values(), default=0) <= 1 and all(made[period] for period in owed)
        due = start if contract.never_visited else contract.first_due or dates[0]
        deadlines = [due if due > start else start + timedelta(6), *map(contract.after, dates)]
        return all(day <= due or due > last for day, due in zip(dates, deadlines, strict=False))

    return frozenset(filter(keeps, range(step)))


def require_kept_by_cycle(customers: Sequence[Customer], reps: Sequence[Rep], settings: Settings) -> None:
    """Refuse a cycle in which no pattern on a workable weekday keeps some customer's deadlines or calendar periods."""
    horizon, weeks, default = settings.horizon, settings.cycle.weeks, settings.visits.due_rule

    @cache
    def weekdays(hours: Hours) -> frozenset[int]:
        return frozenset(day for day, windows in enumerate(hours.usual_week(horizon.dates())) if windows)

    team_hours, broken = parse_hours(settings.labour.working_hours), []
    staffed = {day for rep in reps for day in weekdays(rep.working_hours or team_hours) - rep.days_off.weekdays}
    for customer in (each for each in customers if (each.due_rule or default) != "around"):
        contract, every = Contract.of(customer, default), cycle_rhythm(customer, weeks).every
        workable = staffed & weekdays(customer.opening_hours) & (customer.visit_days or staffed)
        if contract.rule != "around" and workable:
            firsts = patterns_that_keep(contract, every, horizon.start, horizon.days, settings.weeks_before)
            broken += [customer.customer_id] * workable.isdisjoint(day % 7 for day in firsts)
    if broken:
        raise InputError(
            f"No pattern in a cycle of {count(weeks, 'week')} keeps the deadlines or calendar periods of "
            f"{count(len(broken), 'customer')} ({first_few(broken)}). Plan a flexible calendar, try another length of "
            "cycle, or set their due_rule to around."
        )
