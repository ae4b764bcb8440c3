"""Sets of days: weekdays, dates and ranges of dates."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from engine.model.errors import InputError

WEEKDAYS = ("Mo", "Tu", "We", "Th", "Fr", "Sa", "Su")


class Weekdays(frozenset[int]):
    """Some days of the week; 0 is Monday. As text, they are written `Mo, Th`."""

    def __str__(self) -> str:
        return ", ".join(WEEKDAYS[day] for day in sorted(self))


@dataclass(frozen=True, slots=True)
class Period:
    """The dates from `first` to `last`, both included. A yearly period ignores their years."""

    first: date
    last: date
    yearly: bool = False

    def __post_init__(self) -> None:
        if self.last < self.first and not self.yearly:
            raise InputError(f"{self.first}..{self.last} ends before it begins. Put the earlier date first.")

    @property
    def is_season(self) -> bool:
        """Whether it lasts four weeks or more, and so has regular hours rather than an exception to them."""
        days = (self.last - self.first).days
        return (days % 366 if self.yearly else days) >= 27

    def __contains__(self, day: date) -> bool:
        if not self.yearly:
            return self.first <= day <= self.last
        first, last, now = ((d.month, d.day) for d in (self.first, self.last, day))
        return first <= now <= last if first <= last else now >= first or now <= last


class PeriodIndex:
    """Finds the last of many periods that holds a day, by trying only those that touch its month."""

    def __init__(self, periods: Sequence[Period]) -> None:
        self._periods, self._anytime = periods, list[int]()
        self._by_month: dict[int, list[int]] = defaultdict(list)
        for rank, period in enumerate(periods):
            months = range(_month(period.first), _month(period.last) + 1)
            if period.yearly or len(months) > 12:
                self._anytime.append(rank)
            else:
                for month in months:
                    self._by_month[month].append(rank)

    def last_with(self, day: date) -> int | None:
        """Return the position of that period, if there is one."""
        ranks = self._anytime, self._by_month.get(_month(day), [])
        last = max(next((rank for rank in reversed(some) if day in self._periods[rank]), -1) for some in ranks)
        return None if last < 0 else last


def _month(day: date) -> int:
    return 12 * day.year + day.month


@dataclass(frozen=True, slots=True)
class Days:
    """Every day that falls on one of `weekdays` (0 is Monday) or in one of `periods`."""

    weekdays: frozenset[int] = frozenset()
    periods: tuple[Period, ...] = ()

    def __contains__(self, day: date) -> bool:
        return day.weekday() in self.weekdays or any(day in period for period in self.periods)


def parse_days(text: str) -> Days:
    """Read a list such as `Mo-Th, Sa, 2027-05-03, 2027-07-01..2027-07-14`."""
    weekdays: set[int] = set()
    periods = []
    for part in filter(None, (part.strip() for part in re.split("[,;]", text))):
        try:
            if part[0].isdigit():
                first, _, last = (piece.strip() for piece in part.partition(".."))
                periods.append(Period(date.fromisoformat(first), date.fromisoformat(last or first)))
            else:
                first, _, last = (piece.strip().title() for piece in part.partition("-"))
                start, end = WEEKDAYS.index(first), WEEKDAYS.index(last or first)
                weekdays.update((start + step) % 7 for step in range((end - start) % 7 + 1))
        except InputError:
            raise
        except ValueError:
            raise InputError(f"'{part}' is not a day. Write Mo, Mo-Fr, 2027-05-03 or 2027-07-01..2027-07-14.") from None
    return Days(frozenset(weekdays), tuple(periods))
