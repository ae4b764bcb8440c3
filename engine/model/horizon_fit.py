"""Whether the horizon is long enough to show the work as it really is."""

from typing import NamedTuple

from engine.model.problem import Problem
from engine.model.rhythms import asked_days
from engine.model.settings import MAX_HORIZON_DAYS
from engine.notes import on_rules
from engine.notes.note import Note

MUCH_LONGER, MANY = 1.5, 0.2
"""The horizon is too short if the share MANY of the customers have intervals that are MUCH_LONGER times as long."""
COVERED = 0.9
"""The proposed horizon covers the intervals of this share of the customers."""


class BetterHorizon(NamedTuple):
    days: int
    why: Note

    @property
    def advice(self) -> Note:
        return on_rules.better_period(self.days, self.why)


def whole_cycles(days: int, weeks: int) -> int:
    """Round days up to whole cycles of so many weeks, as far as the longest horizon allows."""
    return 7 * weeks * min(-(-days // (7 * weeks)), MAX_HORIZON_DAYS // (7 * weeks))


def better_horizon(problem: Problem) -> BetterHorizon | None:
    """Return a length that fits and the reason, or None if the horizon will do."""
    days, cycle = problem.settings.horizon.days, 7 * problem.settings.cycle.weeks
    if cycle:
        whole = whole_cycles(days, cycle // 7)
        return BetterHorizon(whole, on_rules.period_cuts_the_cycle(days, cycle // 7)) if whole != days else None
    intervals = sorted(map(asked_days, problem.customers))
    rare = sum(interval >= MUCH_LONGER * days for interval in intervals)
    covering = intervals[int(COVERED * len(intervals) - 1e-9)]
    fitting = whole_cycles(covering, 1)
    if rare < MANY * len(intervals) or fitting <= days:
        return None
    return BetterHorizon(fitting, on_rules.period_too_short(days, rare))
