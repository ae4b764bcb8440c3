"""Drives between land masses: to the nearest point of the coast, over the water, and on from there."""

from dataclasses import dataclass
from itertools import pairwise, product
from typing import Self

import numpy as np

from engine.basics.arrays import Floats, Indices, Records
from engine.geometry.sphere import EARTH_RADIUS_KM
from engine.kernels.structs import CROSSING, NO_WAY
from engine.model.problem import Problem
from engine.model.settings import Settings
from engine.travel.islands import Archipelago, archipelago, archipelago_of, way_between
from engine.travel.straight import LegCurves, straight_lines


@dataclass(frozen=True)
class Crossings:
    """Shores are the lands that a crossing, or the lack of one, sets apart. A bridge makes two lands one shore."""

    table: Records
    """[shore, shore] -> CROSSING."""
    lines: LegCurves

    @classmethod
    def of(cls, problem: Problem, positions: Floats) -> tuple[Self, Indices]:
        """Return the crossings, and the shore of each row of latitude and longitude."""
        sea = archipelago(problem) if _has_water(problem.settings) else Archipelago(())
        return cls._on(sea, problem.settings, positions)

    @classmethod
    def among(cls, settings: Settings, positions: Floats) -> tuple[Self, Indices]:
        """The same for any positions, without customers or a team."""
        sea = archipelago_of(positions) if _has_water(settings) and len(positions) else Archipelago(())
        return cls._on(sea, settings, positions)

    @classmethod
    def _on(cls, sea: Archipelago, settings: Settings, positions: Floats) -> tuple[Self, Indices]:
        lines = straight_lines(settings)
        rules = {island: rule for island, rule in sea.rules(settings).items() if rule.way != "bridge"}
        heads, shore_of = [0, *sorted(rules)], [0]
        for k, land in enumerate(sea.lands[1:], 1):
            shore_of.append(heads.index(k) if k in rules else shore_of[land.beyond])
        table = np.zeros((len(heads), len(heads)), CROSSING)
        for (a, start), (b, end) in product(enumerate(heads), repeat=2):
            if not (way := [(island, left) for island, left in way_between(sea, start, end) if island in rules]):
                continue
            ports = [sea.lands[island].ports[:: 1 if left else -1] for island, left in way]
            between = np.array([np.linalg.norm(arrival[1] - onward[0]) for arrival, onward in pairwise(ports)])
            minutes, km = (float(each.sum()) for each in lines.legs(between))
            minutes += sum(rules[island].minutes for island, _ in way)
            if any(rules[island].way == "none" for island, _ in way):
                minutes = km = NO_WAY
            table[a, b] = (*ports[0][0] / EARTH_RADIUS_KM, minutes, km, sum(rules[island].cost for island, _ in way))
        return cls(table, lines), np.array(shore_of)[sea.of(positions)]

    def legs(self, a: Floats, a_shore: Indices, b: Floats, b_shore: Indices) -> tuple[Floats, Floats, Floats]:
        """Return the free-flowing minutes, the road km and the fare between points in space. Arguments broadcast."""
        minutes, km = self.lines.legs(np.linalg.norm(a - b, axis=-1))
        if len(self.table) == 1:
            return minutes, km, np.zeros(())
        out, back = self.table[a_shore, b_shore], self.table[b_shore, a_shore]
        to_port, from_port = (
            self.lines.legs(np.linalg.norm(point - _port(side), axis=-1)) for point, side in ((a, out), (b, back))
        )
        apart = a_shore != b_shore
        minutes = np.where(apart, to_port[0] + out["minutes"] + from_port[0], minutes)
        return minutes, np.where(apart, to_port[1] + out["km"] + from_port[1], km), out["fare"]


def _has_water(settings: Settings) -> bool:
    return any(rule.way != "bridge" for rule in settings.islands)


def _port(crossings: Records) -> Floats:
    return EARTH_RADIUS_KM * np.stack([crossings[axis] for axis in "xyz"], axis=-1)
