"""A last correction by the calendar's own hours. It moves few customers, since each rep concerned is planned anew."""

import numpy as np

from engine.basics.arrays import Floats, Indices, Ints
from engine.model.fairness import beyond
from engine.territories.constraints.balance import Band
from engine.territories.constraints.move_cap import MoveCap
from engine.territories.context import SearchContext
from engine.territories.local_search.partition import Partition
from engine.territories.parameters import SURROGATE, TRIM
from engine.territories.surrogate.unit_costs import Surrogate


def trimmed(search: SearchContext, surrogate: Surrogate, partition: Partition, hours: Floats) -> Ints:
    """Hand units over where `hours` just miss their band, or another measure its own. Return each unit's rep."""
    units, balance = search.units, search.data.settings.balance
    fair, aim = Band.fair(surrogate, hours).clip(min=1), Band.inside(balance, TRIM.margin)
    outside = np.abs(balance.hours.beyond(hours / fair))
    missing = (outside > 0) & (outside < TRIM.near_miss)
    # The others may stay where they are, but pass on what would take them further out.
    low, high = np.where(missing, aim.low * fair, np.minimum(aim.low * fair, hours)), aim.high * fair
    high = np.where(missing, high, np.maximum(high, hours))
    cap = None if units.most_moves is None else MoveCap.of(units, units.most_moves)
    rep_of, hours = partition.rep_of.copy(), hours.copy()

    def strain(reps: Ints, added: Floats) -> Floats:
        before, after = (beyond(x, low[reps], high[reps]) ** 2 for x in (hours[reps], hours[reps] + added))
        return TRIM.stiffness * surrogate.hour_price * (after - before) / fair[reps]

    for _ in range(TRIM.most_moves * np.count_nonzero(missing | (surrogate.measures.outside(rep_of) > 0))):
        reps = np.column_stack([rep_of, rep_of[surrogate.near[:, : SURROGATE.bonded_neighbours + 1]]])
        cost, work = surrogate.cost_and_hours(reps)
        work *= partition.correction[reps]
        possible = (reps != reps[:, :1]) & np.take_along_axis(surrogate.allowed, reps, axis=1)
        if cap:
            moves = cap.moves(reps)
            possible &= moves - moves[:, :1] <= max(cap.most - moves[:, 0].sum(), 0)
        unit, k = np.nonzero(possible)
        takers = reps[unit, k]
        relief = strain(takers, work[unit, k]) + strain(rep_of[unit], -work[unit, 0])
        relief += surrogate.measure_price * surrogate.measures.straying(rep_of, unit, takers)
        change = np.where(relief < 0, relief + cost[unit, k] - cost[unit, 0], np.inf)
        change += _border_cost(surrogate, rep_of, unit, takers)
        if not (change < 0).any():
            break
        u, k = unit[change.argmin()], k[change.argmin()]
        hours[reps[u, [0, k]]] += work[u, [0, k]] * (-1, 1)
        rep_of[u] = reps[u, k]
    return rep_of


def _border_cost(surrogate: Surrogate, rep_of: Ints, units: Indices, takers: Ints) -> Floats:
    """Return what each move adds to the cost of the borders."""
    bonds = surrogate.bonds[units].tocoo()
    beside = rep_of[bonds.col]
    parted = (beside == rep_of[units][bonds.row]).astype(float) - (beside == takers[bonds.row])
    return np.bincount(bonds.row, bonds.data * parted, len(units)).astype(float)
