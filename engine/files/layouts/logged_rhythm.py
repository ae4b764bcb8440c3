"""The rhythm in which a customer was really visited, from the dates in a log."""

import math
from collections import Counter
from collections.abc import Sequence
from datetime import date
from itertools import pairwise
from statistics import median, median_high
from typing import NamedTuple

from engine.model.people import MAX_INTERVAL_DAYS
from engine.model.times.days import Weekdays

HABIT = 0.8
"""Weekdays that hold this share of a customer's visits are taken to be agreed."""
_FEWEST_FOR_A_HABIT = 3


class LoggedRhythm(NamedTuple):
    interval_days: int
    visits_per_week: int | None = None
    visit_days: Weekdays = Weekdays()


def rhythm_in(days: Sequence[date], first: date, last: date) -> LoggedRhythm:
    """`days` are one customer's, sorted and distinct. The log runs from `first` to `last`.

    Medians are used, so that a holiday or an extra call changes nothing. A single visit is one in the log's length.
    """
    if len(days) == 1:
        return LoggedRhythm(min(7 * math.ceil(((last - first).days + 1) / 7), MAX_INTERVAL_DAYS))
    in_week = Counter(map(_week, days))
    weeks = range(_week(days[0]), _week(last) + 1)
    whole = weeks[1:-1] if len(weeks) > 2 else weeks  # The first and the last may be cut short.
    if (count := median_high(in_week[week] for week in whole)) > 1 and (len(in_week) > 1 or (last - first).days < 14):
        return LoggedRhythm(7, count, _habit(days, count))
    gap, since = median((b - a).days for a, b in pairwise(days)), ((last - days[0]).days + 1) / len(days)
    gap = max(since if since > 2 * gap else gap, 7)  # A few visits in a row, and none since, are no short interval.
    if abs(gap - (nearest := 7 * round(gap / 7))) <= 1:
        return LoggedRhythm(min(nearest, MAX_INTERVAL_DAYS), None, _habit(days, 1))
    return LoggedRhythm(min(round(gap), MAX_INTERVAL_DAYS))


def _week(day: date) -> int:
    return (day.toordinal() - 1) // 7  # The first day of the calendar is a Monday.


def _habit(days: Sequence[date], count: int) -> Weekdays:
    usual = dict(Counter(day.weekday() for day in days).most_common(count))
    return Weekdays(usual if len(days) >= _FEWEST_FOR_A_HABIT and sum(usual.values()) >= HABIT * len(days) else ())
