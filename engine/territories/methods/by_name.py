"""The methods by name."""

import numpy as np

from engine.basics.arrays import Ints
from engine.calendars.decomposition import split_into_components
from engine.calendars.simulation import SearchBudget
from engine.calendars.simulator import mean_cost
from engine.territories.constraints.move_cap import MoveCap
from engine.territories.context import Method, SearchContext
from engine.territories.methods.baselines import at_random, simplified
from engine.territories.methods.best import best
from engine.territories.methods.clusters import clusters
from engine.territories.methods.paper import eliminate

METHODS: dict[str, Method] = {
    "best": best,
    "paper": eliminate,
    "clusters": clusters,
    "simplified": simplified,
    "random": at_random,
}


def find_territories(search: SearchContext) -> Ints:
    """Run the method that the settings name. Return [unit, k] -> the unit's reps."""
    if not len(search.units):
        return np.zeros((0, 1), np.int32)
    search.record_outset()
    reps = METHODS[search.data.settings.search.method](search)
    if search.units.most_moves is not None:
        reps = MoveCap.of(search.units, search.units.most_moves).enforce(search.units, reps, search.data.homes)
    if not search.monitor.history:
        candidates = search.units.per_customer(reps)
        _, ledgers = search.count_votes(
            split_into_components(candidates), candidates, search.futures("only", 1), SearchBudget()
        )
        search.record_step("Territories drawn in one step", reps, mean_cost(ledgers))
    return reps
