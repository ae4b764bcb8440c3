"""Time and road distance as functions of the distance that the crow flies: by the rules' speeds, or as learned."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from engine.basics.arrays import Floats, Records
from engine.kernels.structs import BAND
from engine.model.settings import STRAIGHT_LINES, Learned, Settings, Travel

TOWN_KM = 3.0
"""A usual drive from one customer to the next, as the crow flies."""


@dataclass(frozen=True, eq=False)
class Polyline:
    """A piecewise linear function from (0, 0) on, whose last slope continues."""

    x: Floats
    y: Floats

    @classmethod
    def through(cls, points: Sequence[tuple[float, float]]) -> Self:
        return cls(*np.array(points, float).T)

    @property
    def slopes(self) -> Floats:
        return np.diff(self.y) / np.diff(self.x)

    def __call__(self, x: Floats | float) -> Floats:
        return np.interp(x, self.x, self.y) + np.maximum(x - self.x[-1], 0) * self.slopes[-1]


@dataclass(frozen=True, eq=False)
class LegCurves:
    """The free-flowing minutes and the road km of a leg."""

    minutes: Polyline
    km: Polyline

    @classmethod
    def by_speeds(cls, travel: Travel) -> Self:
        motorway_km = max(travel.motorway_km, travel.town_km) if travel.motorway_speed else np.inf
        ends = np.unique([0, travel.town_km, *[motorway_km] * bool(travel.motorway_speed)])
        ends = np.append(ends, ends[-1] + 100)
        beyond = np.where(ends[:-1] < motorway_km, travel.road_speed, travel.motorway_speed or travel.road_speed)
        speeds = np.where(ends[:-1] < travel.town_km, travel.town_speed, beyond)
        crow_km = ends / travel.detour_factor
        return cls(Polyline(crow_km, np.append(0, (np.diff(ends) * 60 / speeds).cumsum())), Polyline(crow_km, ends))

    @classmethod
    def as_learned(cls, learned: Learned) -> Self:
        return cls(Polyline.through(learned.minutes), Polyline.through(learned.km))

    def legs(self, crow_km: Floats | float) -> tuple[Floats, Floats]:
        return self.minutes(crow_km), self.km(crow_km)

    @property
    def town_speed(self) -> float:
        """Km/h over a usual drive between two customers."""
        return float(60 * self.km(TOWN_KM) / self.minutes(TOWN_KM))

    @property
    def detour_factor(self) -> float:
        """Road km for each straight km of such a drive."""
        return float(self.km(TOWN_KM) / TOWN_KM)

    @cached_property
    def bands(self) -> Records:
        """The same as BAND records."""
        ends = np.union1d(self.minutes.x, self.km.x)
        bands = np.zeros(len(ends) - 1, BAND)
        bands["until"] = np.append(ends[1:-1], np.inf)
        for base, slope, values in zip(("minutes", "km"), ("pace", "detour"), self.legs(ends), strict=True):
            bands[slope] = np.diff(values) / np.diff(ends)
            bands[base] = values[:-1] - bands[slope] * ends[:-1]
        return bands


UNCHANGED = LegCurves(*[Polyline.through([(0, 0), (1, 1)])] * 2)
"""What a matrix or a road network has until real drives correct it."""


def straight_lines(settings: Settings) -> LegCurves:
    learned = settings.learned_on(STRAIGHT_LINES)
    return LegCurves.as_learned(learned) if learned else LegCurves.by_speeds(settings.travel)
