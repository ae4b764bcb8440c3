"""A territory's typical days, toured on straight lines with no clock."""

import math

from engine.basics.arrays import Ints, Record, Records
from engine.kernels.jit import inline, kernel, step
from engine.kernels.routing.driving import along
from engine.kernels.structs import record

SPOT = record(
    x=float,  # With y and z, its position, in km from the centre of the earth.
    y=float,
    z=float,
    phase=float,  # Where its run of days lies in the sweep around the home, as a part of a full turn.
    share=float,  # The part of all days on which it is visited.
    gap=float,  # Km to the tour under construction; once it is in the tour, km to the next spot.
)
"""A place that is visited on a run of consecutive days."""


@inline
def _km(a: Record, b: Record) -> float:
    return math.sqrt((a.x - b.x) ** 2 + (a.y - b.y) ** 2 + (a.z - b.z) ** 2)


@step
def _tour(spots: Records, tour: Ints, count: int) -> None:
    """Put the first `count` entries of `tour` in the order of a short tour, by farthest insertion."""
    for k in range(1, count):
        spots[tour[k]].gap = math.inf
    newest = spots[tour[0]]
    for size in range(1, count):
        farthest = size
        for k in range(size, count):
            spot = spots[tour[k]]
            spot.gap = min(spot.gap, _km(spot, newest))
            if spot.gap > spots[tour[farthest]].gap:
                farthest = k
        chosen, tour[farthest] = tour[farthest], tour[size]
        newest = spots[chosen]
        # A spot that is in the tour keeps the length of the leg that leaves it in `gap`.
        least, at, to, on = math.inf, 0, 0.0, 0.0
        after = _km(newest, spots[tour[0]])
        for i in range(size - 1, -1, -1):
            before = _km(spots[tour[i]], newest)
            detour = before + after - (spots[tour[i]].gap if size > 1 else 0.0)
            if detour < least:
                least, at, to, on = detour, i, before, after
            after = before
        for i in range(size, at + 1, -1):
            tour[i] = tour[i - 1]
        tour[at + 1], spots[tour[at]].gap, newest.gap = chosen, to, on


@kernel
def drive_days(spots: Records, tour: Ints, days: int, bands: Records) -> tuple[float, float, float]:
    """Return the km and minutes of a mean day, and its minutes to and from home, which is the first spot."""
    km = minutes = commute = 0.0
    for day in range(days):
        tour[0], count = 0, 1
        for k in range(1, len(spots)):
            if abs((day / days - spots[k].phase) % 1 - 0.5) < spots[k].share / 2:
                tour[count] = k
                count += 1
        _tour(spots, tour, count)
        for k in range(count if count > 1 else 0):
            time, leg = along(bands, spots[tour[k]].gap)
            km, minutes, commute = km + leg, minutes + time, commute + time * (k in (0, count - 1))
    return km / days, minutes / days, commute / days
