"""Visits that no day as it stands can take, but one with a night at the customer's before or after it."""

import math
from typing import Any

import numpy as np

from engine.basics.arrays import NONE, Flags, Floats, Ints, Record, Records
from engine.kernels.jit import inline, kernel, step
from engine.kernels.routing.departure import SCAN
from engine.kernels.routing.driving import route_leg
from engine.kernels.routing.insertion import best_position, insert, insert_at
from engine.kernels.routing.shortlist import may_take
from engine.kernels.routing.steering import fill_day_prices
from engine.kernels.structs import Candidates, Instance, Scratch, Solution
from engine.kernels.trips.lodging import lodge, lodging, may_lodge, put_back

KEEP: Any = np.True_
UNDO: Any = np.False_
"""For `position_with_night`. Numba would compile it once for each literal."""


@step
def position_with_night(
    instance: Instance, solution: Solution, nights: Records, r: int, v: int, persistent: bool, keep: bool
) -> int:
    """Return where route `r` could take visit `v` with a new night at its site, or NONE. That night stays if `keep`."""
    visit, route = solution.visits[v], solution.routes[r]
    site, longest = int(visit.site), route.most if instance.commute_counts else route.closes - route.opens
    if not may_take(instance, route, visit) or route_leg(instance, route, route.start, site)[0] > longest:
        return NONE
    for night in range(r, r - 2, -1):
        if may_lodge(instance, solution, nights, night, site) and lodging(solution, night) == NONE:
            departures = solution.routes[night].departure, solution.routes[night + 1].departure
            if lodge(instance, solution, night, site, math.inf) < math.inf:
                i = best_position(instance, solution, r, v, persistent)[1]
                if i == NONE or not keep:
                    put_back(instance, solution, night, int(NONE), departures)
                if i != NONE:
                    return i
    return NONE


@inline
def _next_day(visit: Record, prices: Floats) -> int:
    """Return the first day of the visit's range that has a price, or NONE; for a steered visit, the cheapest."""
    best, least = int(NONE), math.inf
    for day in range(visit.first_day, visit.last_day + 1):
        if prices[day] < least and (visit.steered or best == NONE):
            best, least = day, prices[day]
    return best


@kernel
def construct_trips(
    instance: Instance,
    solution: Solution,
    nights: Records,
    candidates: Candidates,
    scratch: Scratch,
    order: Ints,
    persistent: bool,
) -> None:
    """Insert the visits in the given order. One that no day can take gets a night, if some day allows it."""
    for v in order:
        if scratch.halt[0]:
            return
        visit, prices = solution.visits[v], scratch.penalties
        insert(instance, solution, candidates, scratch, int(v), len(scratch.shortlist))
        fill_day_prices(instance, solution, int(v), prices)
        while visit.route == NONE:
            day = _next_day(visit, prices)
            if day == NONE:
                break
            prices[day] = math.inf
            for rep in candidates.reps[visit.site]:
                if visit.route == NONE and rep != NONE:
                    r = rep * instance.days + day
                    i = position_with_night(instance, solution, nights, r, int(v), persistent, KEEP)
                    if i != NONE:
                        insert_at(instance, solution, r, i, int(v), persistent)


@kernel
def try_with_night(
    instance: Instance, solution: Solution, nights: Records, candidates: Candidates, possible: Flags
) -> None:
    """Add to what `try_alone` has found the visits that a night away makes possible."""
    for v in range(len(solution.visits)):
        visit = solution.visits[v]
        for k, rep in enumerate(candidates.reps[visit.site]):
            for day in range(visit.first_day, visit.last_day + 1):
                if rep == NONE or possible[v, k]:
                    break
                r = rep * instance.days + day
                possible[v, k] = position_with_night(instance, solution, nights, r, v, SCAN, UNDO) != NONE
