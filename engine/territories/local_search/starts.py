"""Starting territories from the surrogate alone: recursive bisection, annealed borders, and then redraws."""

from dataclasses import dataclass, replace

import numpy as np

from engine.basics.arrays import Flags, Floats, Ints
from engine.territories.constraints.balance import Band
from engine.territories.constraints.move_cap import MoveCap
from engine.territories.local_search.partition import (
    Partition,
    bisected,
    completed,
    move_borders,
    nearby_options,
)
from engine.territories.local_search.redrawing import Redrawing
from engine.territories.parameters import STARTS
from engine.territories.surrogate.typical_days import tour_costs
from engine.territories.surrogate.unit_costs import Surrogate


@dataclass(frozen=True)
class Start:
    """One start to be drawn: afresh with so many `redraws` per rep, or from the `given` reps, of whom some are NONE."""

    surrogate: Surrogate
    band: Band
    seed: int
    redraws: float
    elongation: float
    given: Ints | None = None
    cap: MoveCap | None = None


def draw_start(start: Start, halt: Flags) -> Partition:
    surrogate, rng = start.surrogate, np.random.default_rng(start.seed)
    partition = bisected(surrogate, rng) if start.given is None else completed(surrogate, start.given)
    partition = replace(partition, elongation=start.elongation)
    for cooling, stages in STARTS.phases:
        partition = _annealed(start, partition, rng, cooling.temperatures(), stages)
        partition = partition.corrected(surrogate, tour_costs(surrogate, partition.rep_of)[1])
    redrawing, reps = Redrawing(surrogate, start.band, partition, rng), len(partition.prices)
    for rep in rng.integers(reps, size=round(start.redraws * reps)):
        if not halt[0]:
            redrawing.try_once(rep)
    return redrawing.partition


def _annealed(
    start: Start, partition: Partition, rng: np.random.Generator, temperatures: Floats, stages: int
) -> Partition:
    """Anneal all borders. As the centres move, so do the options and the fair shares."""
    surrogate = start.surrogate
    for part in np.array_split(temperatures, stages):
        reps = nearby_options(surrogate, partition, *([start.cap.keepers] if start.cap else []))
        bounds = start.band.bounds(surrogate, partition.hours(surrogate))
        partition = move_borders(
            surrogate, partition, reps, surrogate.cost_and_hours(reps)[0], bounds, part, rng, start.cap
        )
    return partition
