"""The usual way to draw territories, as a baseline: k-means with a cap on workload, and no simulation."""

from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array
from scipy.spatial.distance import cdist

from engine.basics.arrays import Floats, Ints
from engine.territories.constraints.balance import Band
from engine.territories.context import SearchContext
from engine.territories.local_search.matching import swapped
from engine.territories.local_search.partition import Partition, bisected, move_borders, nearby_options
from engine.territories.parameters import CLUSTERS
from engine.territories.surrogate.unit_costs import Surrogate, build_surrogate


def clusters(search: SearchContext) -> Ints:
    """Keep the tightest of a few clusterings, and match its clusters to homes.

    Workload is the hours of visiting and of driving between neighbours, capped as the balance setting says.
    """
    surrogate = build_surrogate(search.data, search.units)
    plain = replace(
        surrogate, spread_cost=0 * surrogate.spread_cost, bonds=csr_array(surrogate.bonds.shape), commute_counts=False
    )
    partitions = []
    for number in range(CLUSTERS.starts):
        partitions.append(_k_means(search, plain, search.rng("clusters", number)))
        search.monitor.advance((number + 1) / CLUSTERS.starts)
    partition = min(partitions, key=lambda partition: _squares(plain, partition, partition.rep_of[:, None]).sum())
    return swapped(surrogate, partition.rep_of, cdist(partition.centres(surrogate), surrogate.terms.homes))[
        partition.rep_of, None
    ]


def _squares(surrogate: Surrogate, partition: Partition, reps: Ints) -> Floats:
    return surrogate.work[:, None] * ((partition.centres(surrogate)[reps] - surrogate.points[:, None]) ** 2).sum(axis=2)


def _k_means(search: SearchContext, surrogate: Surrogate, rng: np.random.Generator) -> Partition:
    partition = bisected(surrogate, rng)
    bounds = Band.inside(search.data.settings.balance, CLUSTERS.margin).bounds(surrogate, partition.hours(surrogate))
    first_squares = _squares(surrogate, partition, partition.rep_of[:, None]).sum()
    scale = CLUSTERS.spread_weight * surrogate.hour_price * surrogate.work.sum() / max(first_squares, 1e-9)
    temperatures = np.full(CLUSTERS.sweeps, CLUSTERS.temperature)
    for _ in range(CLUSTERS.steps):
        search.monitor.pulse()
        reps = nearby_options(surrogate, partition)
        partition = move_borders(
            surrogate, partition, reps, scale * _squares(surrogate, partition, reps), bounds, temperatures, rng
        )
    return partition
