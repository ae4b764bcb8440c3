"""The model's times for any drives, as a run would drive them, without parking and reserve."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from engine.basics.arrays import Flags, Floats
from engine.kernels.leg_formulas import at_pace, slowed
from engine.model.people import Rep
from engine.model.roads import Roads
from engine.model.settings import STRAIGHT_LINES, Learned, Settings, TrafficZone
from engine.model.terms.vehicles import mode_of, pace_of
from engine.travel.correction import slowness_at
from engine.travel.crossings import Crossings
from engine.travel.learning.drive_log import Drives
from engine.travel.matrix import MatrixRoads
from engine.travel.network import Network
from engine.travel.straight import UNCHANGED, LegCurves
from engine.travel.traffic import zone_table


@dataclass(frozen=True)
class TravelModel:
    """All that decides how long a drive takes."""

    settings: Settings
    roads: Roads | None = None
    reps: Sequence[Rep] = ()

    @property
    def source(self) -> str:
        return self.roads.name if self.roads else STRAIGHT_LINES

    @property
    def layers(self) -> tuple[str, ...]:
        return self.roads.zones if self.roads else ()

    @property
    def curves(self) -> LegCurves:
        if learned := self.settings.learned_on(self.source):
            return LegCurves.as_learned(learned)
        return UNCHANGED if self.roads else LegCurves.by_speeds(self.settings.travel)

    def having(self, learned: Learned | None) -> "TravelModel":
        return replace(self, settings=self.settings.model_copy(update={"learned": learned}))

    def looked_up(self, drives: Drives) -> Drives:
        """Add what the matrix or the road network says of each drive: NaN if it says nothing. Raises InputError."""
        if self.roads is None:
            return drives
        if isinstance(self.roads, Network):
            legs = self.roads.single_legs(drives.ends[..., ::-1], self.settings.travel.off_road_km)
        else:
            assert isinstance(self.roads, MatrixRoads)
            legs = self.roads.single_legs(drives.keys, drives.crow_km)
        return replace(drives, on_source=np.where(np.isfinite(legs), legs, np.nan))

    def drivers(self, drives: Drives) -> pd.DataFrame:
        """Return the mode and the fields of `Pace` for each drive. A rep who is not in the team travels as it does."""
        codes, names = pd.factorize(drives.rep)
        team, travel = {rep.rep_id: rep for rep in self.reps}, self.settings.travel.changed(reserve=0)
        reps = [team.get(name) or Rep(rep_id=name, lat=0, lon=0) if name else None for name in names]
        learned = self.settings.learned_on(self.source)
        rows = [(mode_of(rep, travel), *pace_of(rep, travel, learned)) for rep in reps]
        return pd.DataFrame(rows, columns=["mode", "factor", "least", "parking", "in_traffic"]).iloc[codes]

    def over_water(self, drives: Drives) -> tuple[Flags, Floats]:
        """Return which drives take a crossing of the rules, and [such a drive, minutes or km]."""
        if self.roads:
            return np.zeros(len(drives), np.bool_), np.zeros((0, 2))
        crossings, shores = Crossings.among(self.settings, drives.ends.reshape(-1, 2))
        apart = shores[::2] != shores[1::2]
        start, end = drives.points[apart, 0], drives.points[apart, 1]
        return apart, np.column_stack(crossings.legs(start, shores[::2][apart], end, shores[1::2][apart])[:2])

    def times(self, drives: Drives) -> tuple[Floats, Floats]:
        """Return the minutes and km of drives that have been `looked_up`."""
        curves, learned, drivers = self.curves, self.settings.learned_on(self.source), self.drivers(drives)
        minutes, km = curves.minutes(drives.size[:, 0]), curves.km(drives.size[:, 1])
        apart, across = self.over_water(drives)
        minutes[apart, 0], km[apart, 0] = across.T
        minutes = slowed(minutes, slowness_at(learned.patches if learned else (), drives.points).sum(axis=1)[:, None])
        factor, least = (drivers[[name]].to_numpy(float) for name in ("factor", "least"))
        minutes = at_pace(minutes, km, factor, least, parking=0)
        traffic = Traffic(self.settings.traffic_on(self.source), self.layers, drives)
        held_up = drivers["in_traffic"].to_numpy(bool)
        return np.where(held_up, traffic.driven(minutes), minutes[:, 0]), km[:, 0]


class Traffic:
    """The zones that some drives pass through. One without a departure meets none."""

    def __init__(self, traffic: Sequence[TrafficZone], layers: Sequence[str], drives: Drives) -> None:
        self._timed = np.flatnonzero(~np.isnat(drives.depart))
        days, day_of = np.unique(drives.days[self._timed], return_inverse=True)
        self._zones, first = zone_table(traffic, days.tolist(), layers)
        self._first, self._clock = first[day_of], drives.clock[self._timed]

    def driven(self, free: Floats) -> Floats:
        """Turn [drive, layer] -> free-flowing minutes into those in traffic, as the kernels' `drive` does."""
        minutes, now, left = free[:, 0].copy(), self._clock.copy(), np.ones(len(self._clock))
        going = np.flatnonzero(np.isfinite(free[self._timed]).all(axis=1) & (free[self._timed, 0] > 0))
        step = 0
        while len(going):
            zone, drives = self._zones[self._first[going] + step], self._timed[going]
            whole = free[drives, zone["layer"]] * zone["factor"]
            spent = np.clip(zone["until"] - now[going], 0, left[going] * whole)
            now[going] += spent
            left[going] -= np.divide(spent, whole, out=left[going], where=whole > 0)
            minutes[drives] = now[going] - self._clock[going]
            going, step = going[left[going] > 1e-12], step + 1
        return minutes
