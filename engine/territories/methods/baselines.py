"""What the paper compares itself with (section 3)."""

import numpy as np

from engine.basics.arrays import NONE, Ints, listed
from engine.kernels.districting.single_routes import grow_routes
from engine.kernels.structs import LINK
from engine.territories.context import SearchContext


def at_random(search: SearchContext) -> Ints:
    """Give each unit to any rep who may have it."""
    allowed = search.units.allowed
    picks = search.rng("random").integers(allowed.sum(axis=1))
    return np.take_along_axis(listed(allowed), picks[:, None], axis=1)


def simplified(search: SearchContext) -> Ints:
    """Grow one route per rep from a random customer, most frequent customers first, ignoring all clocks (3.2)."""
    data, units, rng = search.data, search.units, search.rng("simplified")
    customers, reps = np.flatnonzero(units.of != NONE), np.arange(len(data.homes))
    subproblem, unit_of = data.subproblem(customers, reps), units.of[customers].astype(np.int32)
    links = np.zeros(len(reps) + len(customers), LINK)
    links["rep"][reps] = reps
    links["start"][reps] = links["end"][reps] = subproblem.routes["start"][:: data.days]

    rep_of, seeds = np.full(len(units), NONE, np.int32), []
    for q in reps:
        free = np.flatnonzero((rep_of[unit_of] == NONE) & units.allowed[unit_of, q])
        if len(free):
            seeds.append(rng.choice(free))
            rep_of[unit_of[seeds[-1]]] = q
    gaps = subproblem.demand["interval"] / subproblem.demand["per_week"].clip(min=1)
    rest = np.setdiff1d(np.arange(len(customers)), seeds)
    rest = rest[np.lexsort((rng.random(len(rest)), gaps[rest]))]
    order = np.concatenate([seeds, rest]).astype(np.int32)
    grow_routes(subproblem.instance, order, unit_of, units.allowed, rep_of, links, len(reps), search.monitor.halt)
    search.monitor.pulse()
    return rep_of[:, None]
