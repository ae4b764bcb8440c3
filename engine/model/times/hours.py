"""Opening hours of customers and working hours of reps."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date

from engine.model.errors import InputError
from engine.model.times.days import Period

MINUTES_PER_DAY = 1440

Windows = tuple[tuple[float, float], ...]
"""One day's (opens, closes) pairs in minutes after midnight: in order, apart, and within the day."""


@dataclass(frozen=True, slots=True)
class Hours:
    """Windows for Monday to Sunday, replaced on public holidays and on given dates (the last match wins)."""

    weekly: tuple[Windows, ...]
    dates: tuple[tuple[Period, Windows], ...] = ()
    holiday: Windows | None = None
    dates_before_holiday: int = 0
    """How many of `dates` were written before the rule for holidays, and so give way to it."""

    def __post_init__(self) -> None:
        if len(self.weekly) != 7:
            raise InputError("Hours need one entry for each of the seven weekdays.")
        for windows in self.every_day():
            edges = [edge for window in windows for edge in window]
            if edges != sorted(edges) or any(not 0 <= edge <= MINUTES_PER_DAY for edge in edges):
                raise InputError("A day's windows must be in order, apart, and between 00:00 and 24:00.")

    def every_day(self) -> tuple[Windows, ...]:
        """Return the windows of each kind of day that these hours tell apart."""
        return (*self.weekly, *(windows for _, windows in self.dates), self.holiday or ())

    def on(self, day: date, is_holiday: bool = False) -> Windows:
        """Return the windows of one date."""
        holiday = self.holiday if is_holiday else None
        for rank, (period, windows) in reversed(list(enumerate(self.dates))):
            if day in period:
                # A season's regular hours give way to holidays wherever they stand, as those of weekdays do.
                gives_way = rank < self.dates_before_holiday or (windows and period.is_season)
                return holiday if holiday is not None and gives_way else windows
        return self.weekly[day.weekday()] if holiday is None else holiday

    def worked_on(self, day: date, is_holiday: bool) -> Windows:
        """Like `on`, for working hours: a holiday is off unless they name `PH` or that very date."""
        named = self.holiday is not None or any(day in each and each.first == each.last for each, _ in self.dates)
        return self.on(day, is_holiday) if named or not is_holiday else ()

    def usual_week(self, dates: Iterable[date]) -> tuple[Windows, ...]:
        """Return the windows that Monday to Sunday mostly have among `dates`, so that a season's hours count.

        A weekday that is open far less often than the others, such as the first Saturday of a month, is closed.
        """
        if not self.dates:
            return self.weekly
        seen: list[list[Windows]] = [[] for _ in self.weekly]
        for day in dates:
            seen[day.weekday()].append(self.on(day))
        seen = [found or [regular] for found, regular in zip(seen, self.weekly, strict=True)]
        shares = [sum(map(bool, found)) / len(found) for found in seen]
        return tuple(
            Counter(filter(None, found)).most_common(1)[0][0] if share and 2 * share >= max(shares) else ()
            for found, share in zip(seen, shares, strict=True)
        )


ALWAYS_OPEN = Hours((((0.0, float(MINUTES_PER_DAY)),),) * 7)


def require_one_shift(hours: Hours) -> Hours:
    """Refuse working hours with a gap in a day, because a rep drives one route a day."""
    if any(len(windows) > 1 for windows in hours.every_day()):
        raise InputError(
            "Working hours need one shift a day that ends by 24:00, such as Mo-Fr 08:00-17:00. "
            "Set breaks in the labour rules."
        )
    return hours
