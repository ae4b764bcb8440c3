"""A weekday that counts only in a season, or only in some weeks of each month."""

from calendar import monthrange
from dataclasses import dataclass
from datetime import date

from engine.model.times.days import Period


@dataclass(frozen=True, slots=True)
class Recurring(Period):
    """One weekday (0 is Monday) within a period. `nth` of (1, -1) keeps the first and last of a month."""

    weekday: int = 0
    nth: tuple[int, ...] = ()

    def __contains__(self, day: date) -> bool:
        if day.weekday() != self.weekday or not Period.__contains__(self, day):
            return False
        days_left = monthrange(day.year, day.month)[1] - day.day
        return not self.nth or (day.day + 6) // 7 in self.nth or -1 - days_left // 7 in self.nth
