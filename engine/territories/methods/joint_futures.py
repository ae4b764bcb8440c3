"""The last stage of `best` for a flexible calendar: a search over each customer's rep and days, in several futures.

In one future, a customer may fit a neighbour's routes by chance. So it changes rep only if most futures agree, and a
neighbourhood's handovers stay only if they also pay on futures that none of those searches has seen.
"""

from collections.abc import Callable
from dataclasses import replace
from itertools import product

import numpy as np

from engine.territories.constraints.balance import Band
from engine.territories.local_search.handing_over import Borders
from engine.territories.local_search.partition import Partition
from engine.territories.methods.contender import Contender
from engine.territories.parameters import EFFORTS

Judge = Callable[[Partition], Contender]
"""Simulates territories on unseen futures."""


def handed_over(borders: Borders, partition: Partition, band: Band, number: int, judge: Judge) -> Partition:
    """Make one round of handovers. Its `number` names its random numbers."""
    search = borders.search
    data, monitor, effort = search.data, search.monitor, EFFORTS[search.data.settings.search.effort]
    around = borders.neighbourhoods(partition, band, search.rng("handovers", number))
    around = [each for each in around if each.choices.open]
    searches = list(product(around, search.futures(f"handovers {number}", effort.handover_futures)))
    tasks = (each.task(data, future, effort.handover_budget) for each, future in searches)
    wins = np.zeros(borders.surrogate.allowed.shape)
    wins[np.arange(len(wins)), partition.rep_of] = 0.5  # The present rep wins a tie.
    with monitor.part(0, 0.7):
        for (each, _), outcome in zip(searches, search.simulator.simulate(tasks, len(searches)), strict=True):
            wins[each.units, each.reps_after(outcome)] += 1
    proposal, rep_of = partition.rep_of.copy(), partition.rep_of.copy()
    for each in around:
        own = wins[each.units]
        proposal[each.units] = each.within_the_cap(own.argmax(axis=1).astype(np.int32), own.max(axis=1))
    if (proposal == rep_of).all():
        return partition
    with monitor.part(0.7, 1):
        gain = judge(partition).scores - judge(replace(partition, rep_of=proposal)).scores
    for each in around:
        if gain[each.component.reps].sum() > 0:
            rep_of[each.units] = proposal[each.units]
    return replace(partition, rep_of=rep_of)
