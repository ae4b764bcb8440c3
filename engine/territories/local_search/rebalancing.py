"""Brings measured hours into the band. Each step is checked on the tours, since a shifted border can add a drive."""

from dataclasses import dataclass

import numpy as np

from engine.basics.arrays import Floats, Indices
from engine.runs.monitor import Monitor
from engine.runs.workers import Workers
from engine.territories.constraints.balance import Band
from engine.territories.constraints.move_cap import MoveCap
from engine.territories.local_search.districts import redrawn_by_district
from engine.territories.local_search.enclaves import without_enclaves
from engine.territories.local_search.partition import Partition
from engine.territories.local_search.redrawing import Redrawing
from engine.territories.local_search.voting import Support, follow_votes
from engine.territories.parameters import BALANCE, REBALANCE, STARTS
from engine.territories.surrogate.typical_days import tour_costs
from engine.territories.surrogate.unit_costs import Surrogate


@dataclass(frozen=True)
class _Attempt:
    partition: Partition
    score: float
    outside: Indices
    """The reps who are clearly outside a band."""


def rebalance(
    surrogate: Surrogate,
    band: Band,
    partition: Partition,
    rng: np.random.Generator,
    cap: MoveCap | None,
    workers: Workers,
    monitor: Monitor,
) -> Partition:
    """Shift the borders of a partition whose hours were measured. Where that fails or costs much, try redrawing too."""
    cost, hours = tour_costs(surrogate, partition.rep_of)
    scale = (partition.hours(surrogate) + 1) / (hours + 1)

    def judged(partition: Partition) -> _Attempt:
        return weighed(partition, *tour_costs(surrogate, partition.rep_of))

    def weighed(partition: Partition, cost: Floats, hours: Floats) -> _Attempt:
        outside = band.widened(BALANCE.tolerance).outside(surrogate, scale * hours)
        # The band lies inside the planner's limit, so its first hours are cheap and those beyond the limit are not.
        tolerances = outside / (BALANCE.tolerance * hours + 1e-9)
        score = cost.sum() + surrogate.most_price * outside @ (1 + tolerances.clip(max=REBALANCE.steepest))
        others = surrogate.measures.outside(partition.rep_of)
        score += surrogate.measure_price * others.sum()
        return _Attempt(
            partition.corrected(surrogate, scale * hours), score, np.flatnonzero((tolerances > 1) | (others > 0))
        )

    leader = latest = first = weighed(partition, cost, hours)
    for _ in range(REBALANCE.shifts):
        monitor.pulse()
        latest = judged(follow_votes(surrogate, latest.partition, Support.of(latest.partition), band, rng, cap))
        leader = min(leader, latest, key=lambda attempt: attempt.score)
        if not len(latest.outside):
            break
    reps = np.union1d(first.outside, leader.outside)
    if cap or not len(reps) or leader.score < cost.sum() + REBALANCE.cheap * surrogate.driving(cost):
        return leader.partition
    around = rng.choice(reps, min(REBALANCE.redraws * len(reps), REBALANCE.most_redraws * len(scale)))
    if len(scale) > STARTS.large_team:
        drawn = redrawn_by_district(
            surrogate, band, leader.partition, around, rng, workers, monitor, scale, REBALANCE.firmness
        )
    else:
        redrawing = Redrawing(surrogate, band, leader.partition, rng, scale, REBALANCE.firmness)
        for rep in around:
            monitor.pulse()
            redrawing.try_once(rep)
        drawn = redrawing.partition
    return min(leader, judged(without_enclaves(surrogate, drawn, None)), key=lambda attempt: attempt.score).partition
