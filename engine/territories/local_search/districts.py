"""Districts: groups of neighbouring territories, in which a large team is searched side by side."""

from dataclasses import dataclass, replace

import numpy as np

from engine.basics.arrays import Flags, Floats, Indices, Ints, members
from engine.geometry.bisection import bisect
from engine.runs.monitor import Monitor
from engine.runs.workers import Workers
from engine.territories.constraints.balance import Band, FixedBounds
from engine.territories.local_search.partition import Partition
from engine.territories.local_search.redrawing import Redrawing
from engine.territories.parameters import REDRAWS
from engine.territories.surrogate.unit_costs import Surrogate


def random_districts(surrogate: Surrogate, partition: Partition, most_reps: int, rng: np.random.Generator) -> Ints:
    """Return each rep's district."""
    centres, count = partition.centres(surrogate), -(-len(partition.prices) // most_reps)
    return bisect(centres, np.ones(len(centres)), np.zeros((count, 3)), np.ones(count), rng)


@dataclass(frozen=True)
class District:
    """The redraws `around` some reps of one district. Its units and reps are numbered from 0."""

    surrogate: Surrogate
    bounds: FixedBounds
    partition: Partition
    around: Indices
    scale: Floats
    firmness: float
    seed: int


def redraw_district(district: District, halt: Flags) -> Partition:
    rng = np.random.default_rng(district.seed)
    redrawing = Redrawing(
        district.surrogate, district.bounds, district.partition, rng, district.scale, district.firmness
    )
    for rep in district.around:
        if not halt[0]:
            redrawing.try_once(rep)
    return redrawing.partition


def redrawn_by_district(
    surrogate: Surrogate,
    band: Band,
    partition: Partition,
    around: Indices,
    rng: np.random.Generator,
    workers: Workers,
    monitor: Monitor,
    scale: Floats | None = None,
    firmness: float = 1,
) -> Partition:
    """Redraw the territories `around` these reps in turn, as `Redrawing` does, but each district in a task of its own.

    The districts are drawn anew for each round, so that their borders can move too.
    """
    scale = np.ones(len(partition.prices)) if scale is None else scale
    for turns in np.array_split(around, REDRAWS.district_rounds):
        district_of = random_districts(surrogate, partition, REDRAWS.district, rng)
        low, high = band.bounds(surrogate, partition.hours(surrogate))
        count = district_of.max() + 1
        reps_in, units_in = members(district_of, count), members(district_of[partition.rep_of], count)
        busy = [(reps_in[d], units_in[d]) for d in np.unique(district_of[turns]) if len(units_in[d])]
        districts = [
            District(
                surrogate.only(units, reps),
                FixedBounds(low[reps], high[reps]),
                partition.only(units, reps),
                np.searchsorted(reps, turns[np.isin(turns, reps)]),
                scale[reps],
                firmness,
                int(rng.integers(2**63)),
            )
            for reps, units in busy
        ]
        rep_of, prices, correction = partition.rep_of.copy(), partition.prices.copy(), partition.correction.copy()
        for (reps, units), drawn in zip(busy, workers.map(redraw_district, districts, monitor), strict=True):
            rep_of[units], prices[reps], correction[reps] = reps[drawn.rep_of], drawn.prices, drawn.correction
        partition = replace(partition, rep_of=rep_of, prices=prices, correction=correction)
    return partition
