"""The settings' traffic zones as a table for the kernels."""

import math
from collections.abc import Sequence
from datetime import date
from itertools import pairwise

import numpy as np

from engine.basics.arrays import Ints, Records
from engine.basics.text import first_few
from engine.kernels.structs import ZONE
from engine.model.errors import InputError
from engine.model.settings import TrafficZone
from engine.model.times.days import Days, parse_days


def zone_table(
    traffic: Sequence[TrafficZone], dates: Sequence[date], layers: Sequence[str], *, by_weekday: bool = False
) -> tuple[Records, Ints]:
    """Return the ZONE records and each date's first one. `layers` names the zones with a matrix of their own.

    `by_weekday` leaves out what holds only on certain dates.
    """
    if unknown := [name for name in layers if all(zone.name != name for zone in traffic)]:
        raise InputError(
            f"There is a matrix for a traffic zone that the rules lack: {first_few(unknown)}. Add the zone."
        )
    days = [parse_days(zone.days) for zone in traffic]
    days = [Days(when.weekdays) for when in days] if by_weekday else days
    rows: list[tuple[int, float, float, float]] = []
    starts: dict[tuple[TrafficZone, ...], int] = {}
    first = []
    for day in dates:
        active = tuple(zone for zone, when in zip(traffic, days, strict=True) if day in when)
        if active not in starts:
            starts[active] = len(rows)
            rows += _parts_of_the_day(active, layers)
        first.append(starts[active])
    return np.array(rows, ZONE), np.array(first, np.int32)


def with_empty_roads(zones: Records, first: Ints) -> tuple[Records, Ints]:
    """Put a day without traffic before all others, for the reps whom traffic does not hold up."""
    return np.array([*_parts_of_the_day((), ()), *zones.tolist()], ZONE), first + 1


def _parts_of_the_day(zones: Sequence[TrafficZone], layers: Sequence[str]) -> list[tuple[int, float, float, float]]:
    edges = sorted({-math.inf, math.inf, *(edge for zone in zones for edge in zone.minutes())})
    rows = []
    for since, until in pairwise(edges):
        covering = [zone for zone in zones if zone.minutes()[0] <= since < zone.minutes()[1]]
        if covering and covering[-1].name in layers:
            rows.append((layers.index(covering[-1].name) + 1, since, until, 1.0))
        else:
            rows.append((0, since, until, covering[-1].factor if covering else 1.0))
    return rows
