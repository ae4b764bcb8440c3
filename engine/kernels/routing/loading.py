"""Fills a solution with routes that are already known, and takes given visits out."""

import math

from engine.basics.arrays import NONE, Floats, Ints, Records
from engine.kernels.jit import kernel
from engine.kernels.routing.departure import SCAN, cost_from, probe
from engine.kernels.routing.route_edits import commit, insert_stop, move_end, position_of, remove_stops
from engine.kernels.routing.shortlist import may_take
from engine.kernels.routing.timing import free_time, mark_latest
from engine.kernels.structs import EPS, EVENING, MORNING, Instance, Solution
from engine.kernels.trips.lodging import may_lodge


@kernel
def load_nights(instance: Instance, solution: Solution, nights: Records, lodgings: Ints) -> None:
    """Spend each night at its entry of `lodgings` where the rules allow. `load_routes` and `finish_trips` follow."""
    for r, site in enumerate(lodgings):
        if site != NONE and may_lodge(instance, solution, nights, r, int(site)):
            move_end(instance, solution, r, EVENING, site)
            move_end(instance, solution, r + 1, MORNING, site)


@kernel
def finish_trips(instance: Instance, solution: Solution) -> None:
    """Time the days of trips that have no visits. If one is illegal, all days of its trip start and end at home."""
    for r, route in enumerate(solution.routes):
        if not route.away or route.worked:
            continue
        cost, departure = probe(instance, solution, r, 0.0, SCAN)
        if cost < math.inf:
            commit(instance, solution, r, departure)
            continue
        day, more = r, True
        while solution.routes[day].away & MORNING:
            day -= 1
        while more:
            more = solution.routes[day].away & EVENING > 0
            move_end(instance, solution, day, MORNING, NONE)
            move_end(instance, solution, day, EVENING, NONE)
            cost, departure = probe(instance, solution, day, 0.0, SCAN)
            if cost == math.inf:
                remove_stops(instance, solution, day, 1, solution.routes[day].length)
            commit(instance, solution, day, departure)
            day += 1


@kernel
def load_routes(instance: Instance, solution: Solution, visits: Ints, routes: Ints, departures: Floats) -> None:
    """Append each of `visits` to its entry of `routes`. A route's visits follow each other, and it is empty so far.

    A visit that its day rules out is left unplaced, and so are all of a route that is legal from no departure.
    """
    for k, v in enumerate(visits):
        r = int(routes[k])
        route = solution.routes[r]
        if may_take(instance, route, solution.visits[v]):
            insert_stop(instance, solution, r, route.length + 1, int(v))
        if route.length == 0 or (k + 1 < len(visits) and routes[k + 1] == r):
            continue
        # The known departure is kept where it is legal, because the next day's rest may depend on it.
        departure, (opens, closes) = departures[k], free_time(instance, solution, r)
        mark_latest(instance, route, solution.stops[r], closes)
        if departure < opens - EPS or cost_from(instance, solution, r, departure, closes)[0] == math.inf:
            route.departure = departure
            cost, departure = probe(instance, solution, r, 0.0, SCAN)
            if cost == math.inf:
                remove_stops(instance, solution, r, 1, route.length)
                if route.away:
                    continue  # It is left to `finish_trips`.
        commit(instance, solution, r, departure)


@kernel
def try_route(instance: Instance, solution: Solution, r: int, visits: Ints, departure: float) -> float:
    """Put a route's own visits into this order, and leave at `departure`. Return the cost, or infinity if illegal.

    After an illegal try, the caller must try a legal order and departure.
    """
    route = solution.routes[r]
    remove_stops(instance, solution, r, 1, route.length)
    for v in visits:
        insert_stop(instance, solution, r, route.length + 1, int(v))
    opens, closes = free_time(instance, solution, r)
    mark_latest(instance, route, solution.stops[r], closes)
    cost = cost_from(instance, solution, r, departure, closes)[0] if departure >= opens - EPS else math.inf
    if cost < math.inf:
        commit(instance, solution, r, departure)
    return cost


@kernel
def take_out(instance: Instance, solution: Solution, visits: Ints) -> None:
    """Take these visits out of their routes. A route that is then illegal, as can happen on real roads, is emptied.

    With nights away, `finish_trips` follows.
    """
    for v in visits:
        r = int(solution.visits[v].route)
        if r == NONE:
            continue
        route = solution.routes[r]
        saved = remove_stops(instance, solution, r, position_of(solution, r, int(v)), 1)
        cost, departure = probe(instance, solution, r, -saved, SCAN)
        if cost == math.inf:
            remove_stops(instance, solution, r, 1, route.length)
        if cost == math.inf and route.away:
            route.worked = False
        else:
            commit(instance, solution, r, departure)
