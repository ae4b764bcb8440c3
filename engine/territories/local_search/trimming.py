"""A last correction by the calendar's own hours. It moves few customers, since each rep concerned is planned anew."""

import numpy as np

from engine.arrays import NONE, Floats, Indices, Ints
from engine.territories.constraints.balance import Band
from engine.territories.constraints.move_cap import MoveCap
from engine.territories.context import SearchContext
from engine.territories.local_search.partition import Partition
from engine.territories.parameters import SURROGATE, TRIM
from engine.territories.surrogate.unit_costs import Surrogate, build_surrogate


def just_outside(shares: Floats, band: Band) -> Floats:
    """Return by how much each share misses the band, if it is a near miss. The search has given up on a wider one."""
    outside = np.abs(shares - shares.clip(band.low, band.high))
    return outside * (outside < TRIM.near_miss)


def trimmed(search: SearchContext, rep_of: Ints, hours: Floats) -> Ints:
    """Hand customers over at the borders of the reps whose `hours` just miss the band. `rep_of` is by customer."""
    units, balance, surrogate = search.units, search.data.settings.balance, build_surrogate(search.data, search.units)
    partition = Partition.of(rep_of[units.examples], len(hours)).corrected(surrogate, hours)
    fair, aim = Band.fair(surrogate, hours).clip(min=1), Band.inside(balance, TRIM.margin)
    missing = just_outside(hours / fair, Band.inside(balance, 0)) > 0
    # The others may stay where they are, but pass on what would take them further out.
    low, high = np.where(missing, aim.low * fair, np.minimum(aim.low * fair, hours)), aim.high * fair
    high = np.where(missing, high, np.maximum(high, hours))
    cap, rep_of, hours = (
        None if units.most_moves is None else MoveCap.of(units, units.most_moves),
        partition.rep_of,
        hours.copy(),
    )

    def strain(reps: Ints, added: Floats) -> Floats:
        before, after = (np.abs(x - x.clip(low[reps], high[reps])) ** 2 for x in (hours[reps], hours[reps] + added))
        return TRIM.stiffness * surrogate.hour_price * (after - before) / fair[reps]

    for _ in range(TRIM.most_moves * np.count_nonzero(missing)):
        reps = np.column_stack([rep_of, rep_of[surrogate.near[:, : SURROGATE.bonded_neighbours + 1]]])
        cost, work = surrogate.cost_and_hours(reps)
        work *= partition.correction[reps]
        relief = strain(reps, work) + strain(reps[:, :1], -work[:, :1])
        possible = (reps != reps[:, :1]) & np.take_along_axis(surrogate.allowed, reps, axis=1) & (relief < 0)
        if cap:
            moves = cap.moves(reps)
            possible &= moves - moves[:, :1] <= max(cap.most - moves[:, 0].sum(), 0)
        unit, k = np.nonzero(possible)
        change = relief[unit, k] + cost[unit, k] - cost[unit, 0] + _border_cost(surrogate, rep_of, unit, reps[unit, k])
        change += surrogate.measure_price * surrogate.measures.straying(rep_of, unit, reps[unit, k])
        if not len(change) or change.min() >= 0:
            break
        u, k = unit[change.argmin()], k[change.argmin()]
        hours[reps[u, [0, k]]] += work[u, [0, k]] * (-1, 1)
        rep_of[u] = reps[u, k]
    return units.per_customer(rep_of, NONE)


def _border_cost(surrogate: Surrogate, rep_of: Ints, units: Indices, takers: Ints) -> Floats:
    """Return what each move adds to the cost of the borders."""
    bonds = surrogate.bonds[units].tocoo()
    beside = rep_of[bonds.col]
    parted = (beside == rep_of[units][bonds.row]).astype(float) - (beside == takers[bonds.row])
    return np.bincount(bonds.row, bonds.data * parted, len(units)).astype(float)
