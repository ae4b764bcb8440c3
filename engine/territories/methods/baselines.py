"""What the paper compares itself with (section 3)."""

import numpy as np
import scipy  # It loads `scipy.optimize`, which is slow to import, only on first use.
from scipy.spatial.distance import cdist

from engine.basics.arrays import NONE, Floats, Ints, listed
from engine.kernels.districting.single_routes import grow_routes
from engine.kernels.structs import LINK
from engine.model.fairness import fair_shares
from engine.territories.context import SearchContext
from engine.territories.parameters import SIMPLIFIED
from engine.territories.surrogate.unit_costs import build_surrogate


def at_random(search: SearchContext) -> Ints:
    """Give each unit to any rep who may have it."""
    allowed = search.units.allowed
    picks = search.rng("random").integers(allowed.sum(axis=1))
    return np.take_along_axis(listed(allowed), picks[:, None], axis=1)


def simplified(search: SearchContext) -> Ints:
    """Grow one route per rep from a first customer, most frequent customers first, ignoring all clocks (3.2).

    The paper's routes have no limit. Here one is full at about a fair share of the work, so that the baseline does not
    lose merely by overloading somebody.
    """
    data, units, rng = search.data, search.units, search.rng("simplified")
    customers, reps = np.flatnonzero(units.of != NONE), np.arange(len(data.homes))
    subproblem, unit_of = data.subproblem(customers, reps), units.of[customers].astype(np.int32)
    links = np.zeros(len(reps) + len(customers), LINK)
    links["rep"][reps] = reps
    links["start"][reps] = links["end"][reps] = subproblem.routes["start"][:: data.days]

    surrogate = build_surrogate(data, units)
    hours = fair_shares(surrogate.work, surrogate.terms.basic)
    room = hours * (1 + SIMPLIFIED.leeway)
    rep_of, seeds = np.full(len(units), NONE, np.int32), []
    for q, centre in enumerate(_macqueen_centres(data.points[customers], data.homes, rng)):
        free = np.flatnonzero((rep_of[unit_of] == NONE) & units.allowed[unit_of, q])
        if len(free):
            seeds.append(free[cdist(data.points[customers[free]], [centre]).argmin()])
            rep_of[unit_of[seeds[-1]]] = q
            room[q] -= surrogate.work[unit_of[seeds[-1]]]
    gaps = subproblem.demand["interval"] / subproblem.demand["per_week"].clip(min=1)
    rest = np.setdiff1d(np.arange(len(customers)), seeds)
    rest = rest[np.lexsort((rng.random(len(rest)), gaps[rest]))]
    order = np.concatenate([seeds, rest]).astype(np.int32)
    terms = units.allowed, surrogate.work, room
    grow_routes(subproblem.instance, order, unit_of, *terms, rep_of, links, len(reps), search.monitor.halt)
    search.monitor.pulse()
    return rep_of[:, None]


def _macqueen_centres(points: Floats, homes: Floats, rng: np.random.Generator) -> Floats:
    """Return a centre for each rep by MacQueen's start of k-means, and as near to his or her home as can be.

    Random points are the first centres. Each further point joins the nearest, which moves to the mean of its points.
    """
    points = rng.permutation(points)
    centres, sizes = np.resize(points, homes.shape), np.ones(len(homes))
    for point in points[len(homes) :]:
        k = ((centres - point) ** 2).sum(axis=1).argmin()
        sizes[k] += 1
        centres[k] += (point - centres[k]) / sizes[k]
    return centres[scipy.optimize.linear_sum_assignment(cdist(homes, centres))[1]]
