"""Sets of weekdays as bit masks, in which bit 0 is Monday, and how evenly they spread visits over a week."""

from collections.abc import Iterable
from functools import cache
from itertools import combinations, pairwise

import numpy as np
from numpy.typing import NDArray

from engine.basics.arrays import Flags

EVERY_DAY = 0b1111111


def mask_of(members: Iterable[int]) -> int:
    return sum(1 << member for member in set(members))


def members_of(mask: int) -> tuple[int, ...]:
    return tuple(member for member in range(mask.bit_length()) if mask >> member & 1)


def packed(flags: Flags) -> NDArray[np.int32]:
    """Turn [..., weekday] flags into masks."""
    return (flags @ (1 << np.arange(7))).astype(np.int32)


def holds(masks: NDArray[np.integer], weekdays: NDArray[np.integer]) -> Flags:
    """Return [mask, k] -> whether the mask holds the k-th of `weekdays`."""
    return (masks[:, None] >> np.arange(7) & 1).astype(np.bool_)[:, weekdays]


@cache
def spreads(mask: int, visits: int) -> tuple[tuple[int, tuple[int, ...]], ...]:
    """Return each way to put so many visits on different days of `mask`, with its unevenness, the most even first.

    Unevenness is the sum of the squared gaps, that to the next week included, less the least such sum.
    """
    ways = sorted(
        (sum((b - a) ** 2 for a, b in pairwise((*days, days[0] + 7))), days)
        for days in combinations(members_of(mask), visits)
    )
    return tuple((squares - ways[0][0], days) for squares, days in ways)
