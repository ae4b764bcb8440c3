"""Traffic by weekday and half hour, learned as a change of the rules' zones and written as a few zones again."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta

import numpy as np
from scipy.sparse import csr_array

from engine.basics.arrays import Floats
from engine.model.settings import TrafficZone
from engine.model.times.days import WEEKDAYS, Weekdays
from engine.model.times.hours import MINUTES_PER_DAY
from engine.model.times.hours_text import format_clock
from engine.travel.learning.drive_log import Drives
from engine.travel.learning.shrinkage import centred_equations, shrunk
from engine.travel.traffic import zone_table

CELL_MINUTES = 30
CELLS = MINUTES_PER_DAY // CELL_MINUTES
QUIET_HOURS = 10, 15
"""These hours of Monday to Friday are what "outside the rush hours" means: their mean factor stays as in the rules."""
ALIKE_HOURS = 2.0
"""Over this time, traffic is expected to be alike."""
ONE_DAY, SAME_SHAPE = 0.15, 25.0
"""Prior variances, beside 1 for all working days or all of the weekend: of a single weekday, and of the rules' own
rush hours being all lighter or all heavier.
"""
ZONE_PRICE = 0.025
"""The squared error of log factors, summed over half hours, that a further zone must save. Zones slow a search down."""
LIKE_DAYS, NO_TRAFFIC = 0.04, 0.04
"""Weekdays whose log factors differ by less share their zones. A zone whose log factor is smaller is left out."""
_MONDAY = date(2024, 1, 1)


class RushHourFit:
    def __init__(self, rules: Sequence[TrafficZone], drives: Drives) -> None:
        self._usual = _log_factors(rules)
        timed = np.flatnonzero(~np.isnat(drives.depart))
        # A drive counts in the half hours of three moments along its way.
        moments = drives.clock[timed, None] + drives.minutes[timed, None] * np.array([1, 3, 5]) / 6
        weekdays = (drives.days[timed] - np.datetime64(_MONDAY)).astype(int) % 7
        cells = weekdays[:, None] * CELLS + np.minimum(moments // CELL_MINUTES, CELLS - 1).astype(int)
        entries = np.full(cells.size, 1 / 3), (timed.repeat(3), cells.ravel())
        self._shares = csr_array(entries, shape=(len(drives), 7 * CELLS))
        self._change = np.zeros(7 * CELLS)
        self.zones: tuple[TrafficZone, ...] | None = None
        """None while the drives give no reason to leave the rules."""

    def step(self, residuals: Floats, weights: Floats) -> None:
        equations = centred_equations(self._shares, residuals + self._shares @ self._change, weights)
        change = shrunk(*equations, self._prior())
        self.zones = tuple(_as_zones((self._usual + change).reshape(7, CELLS))) if change.any() else None
        self._change = change if self.zones is None else _log_factors(self.zones) - self._usual

    def _prior(self) -> Floats:
        day, hour = np.divmod(np.arange(7 * CELLS), CELLS)
        hour = hour * CELL_MINUTES / 60
        related = ((day[:, None] < 5) == (day < 5)) + ONE_DAY * (day[:, None] == day)
        prior = related * np.exp(-np.abs(hour[:, None] - hour) / ALIKE_HOURS)
        prior += SAME_SHAPE * np.outer(self._usual, self._usual)
        quiet = (day < 5) & (hour >= QUIET_HOURS[0]) & (hour < QUIET_HOURS[1])
        return prior - np.outer(prior @ quiet, prior @ quiet) / (quiet @ prior @ quiet)


def _log_factors(traffic: Sequence[TrafficZone]) -> Floats:
    """Return those of a usual week's half hours, from Monday on."""
    middles, days = (np.arange(CELLS) + 0.5) * CELL_MINUTES, []
    for day in range(7):
        zones, _ = zone_table(traffic, [_MONDAY + timedelta(day)], (), by_weekday=True)
        days.append(zones["factor"][np.searchsorted(zones["until"], middles)])
    return np.log(days).ravel()


def _as_zones(week: Floats) -> Iterator[TrafficZone]:
    groups: list[list[int]] = []
    for day, profile in enumerate(week):
        like = (days for days in groups if np.sqrt(np.mean((week[days].mean(axis=0) - profile) ** 2)) < LIKE_DAYS)
        if group := next(like, None):
            group.append(day)
        else:
            groups.append([day])
    for days in groups:
        profile = week[days].mean(axis=0)
        for first, end in _steps(profile):
            if abs(level := profile[first:end].mean()) >= NO_TRAFFIC:
                start, until = (format_clock(cell * CELL_MINUTES) for cell in (first, end))
                factor = round(float(np.clip(np.exp(level), 0.3, 5)), 2)
                yield TrafficZone(days=_named(days), start=start, end=until, factor=factor)


def _named(days: list[int]) -> str:
    in_a_row = len(days) > 2 and days[-1] - days[0] == len(days) - 1
    return f"{WEEKDAYS[days[0]]}-{WEEKDAYS[days[-1]]}" if in_a_row else str(Weekdays(days))


def _steps(profile: Floats) -> list[tuple[int, int]]:
    """Cut a day into level stretches, by optimal partitioning with a price on each."""
    sums, squares = (np.append(0, values.cumsum()) for values in (profile, profile**2))
    costs, cuts = np.zeros(CELLS + 1), np.zeros(CELLS + 1, int)
    for end in range(1, CELLS + 1):
        error = squares[end] - squares[:end] - (sums[end] - sums[:end]) ** 2 / np.arange(end, 0, -1)
        cuts[end] = (options := costs[:end] + error + ZONE_PRICE).argmin()
        costs[end] = options.min()
    steps = [(int(cuts[CELLS]), CELLS)]
    while first := steps[0][0]:
        steps.insert(0, (int(cuts[first]), first))
    return steps
