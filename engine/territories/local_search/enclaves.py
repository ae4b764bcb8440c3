"""Hands small enclaves, the parts of one territory that lie inside another, to the rep around them."""

from dataclasses import replace

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from engine.basics.arrays import members
from engine.territories.constraints.move_cap import MoveCap
from engine.territories.local_search.partition import Partition
from engine.territories.parameters import ENCLAVES, SURROGATE
from engine.territories.surrogate.unit_costs import Surrogate


def without_enclaves(surrogate: Surrogate, partition: Partition, cap: MoveCap | None) -> Partition:
    """Move each enclave to the rep who has most of its neighbours, if that is allowed and is no further move."""
    rep_of, near = partition.rep_of.copy(), surrogate.near[:, : SURROGATE.bonded_neighbours + 1]
    unit, k = np.nonzero(rep_of[near] == rep_of[:, None])
    links = coo_array((np.ones(len(unit)), (unit, near[unit, k])), shape=(len(near), len(near)))
    count, patch = connected_components(links, connection="strong")
    work = np.bincount(rep_of, surrogate.work)
    for units in members(patch, count):
        rep = rep_of[units[0]]
        if len(units) > ENCLAVES.most_units or surrogate.work[units].sum() > ENCLAVES.most_work * work[rep]:
            continue
        around = np.bincount(rep_of[np.setdiff1d(near[units], units)], minlength=len(partition.prices))
        taker = around.argmax()
        keeps_today = not cap or cap.staying[units, taker].sum() >= cap.staying[units, rep].sum()
        if around[rep] == 0 < around[taker] and surrogate.allowed[units, taker].all() and keeps_today:
            rep_of[units] = taker
    return replace(partition, rep_of=rep_of)
