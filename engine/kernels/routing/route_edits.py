"""Edits of one route. An edit is a trial until `commit` makes it the route's state."""

from engine.basics.arrays import NONE, Record, Records
from engine.kernels.jit import inline, step
from engine.kernels.record_copy import copy_records
from engine.kernels.routing.costs import add_up_week, route_cost, start_cost
from engine.kernels.routing.driving import fees_of, is_driven, route_leg
from engine.kernels.routing.timing import (
    busy_minutes,
    estimated_minutes,
    first_window,
    mark_earliest,
    mark_latest,
    time_route,
    with_breaks,
)
from engine.kernels.structs import MORNING, Instance, Solution


@inline
def _link(instance: Instance, route: Record, stops: Records, i: int) -> None:
    """Measure the leg that leads to stop `i`. A route with neither a visit nor a lodging is not driven."""
    a, b = stops[i - 1].site, stops[i].site
    stops[i].leg_minutes, stops[i].leg_km = route_leg(instance, route, a, b) if is_driven(route) else (0.0, 0.0)


@inline
def insert_stop(instance: Instance, solution: Solution, r: int, i: int, v: int) -> float:
    """Make visit `v` stop `i` of route `r`. Return the free-flowing minutes that this adds."""
    route, stops, visit = solution.routes[r], solution.stops[r], solution.visits[v]
    route.length += 1
    copy_records(stops, i + 1, stops, i, route.length + 1 - i)
    stop, before = stops[i], stops[i].leg_minutes
    stop.visit, stop.site, stop.minutes = v, visit.site, with_breaks(instance, visit.minutes)
    stop.window = first_window(instance, visit, route.day)
    _link(instance, route, stops, i)
    _link(instance, route, stops, i + 1)
    visit.route, visit.day = r, route.day
    return stop.leg_minutes + stop.minutes + stops[i + 1].leg_minutes - before


@inline
def remove_stops(instance: Instance, solution: Solution, r: int, i: int, count: int) -> float:
    """Take `count` stops out of route `r`, from stop `i` on. Return the free-flowing minutes that this saves."""
    route, stops = solution.routes[r], solution.stops[r]
    saved = stops[i + count].leg_minutes
    for k in range(i, i + count):
        solution.visits[stops[k].visit].route = NONE
        saved += stops[k].leg_minutes + stops[k].minutes
    route.length -= count
    copy_records(stops, i, stops, i + count, route.length + 2 - i)
    _link(instance, route, stops, i)
    return saved - stops[i].leg_minutes


@inline
def move_end(instance: Instance, solution: Solution, r: int, side: int, site: int) -> float:
    """Let route `r` start or end at a lodging, or at its depot if `site` is NONE. Return the minutes that this adds."""
    route, stops = solution.routes[r], solution.stops[r]
    route.away = route.away & ~side if site == NONE else route.away | side
    if side == MORNING:
        i, stops[0].site = 1, route.start if site == NONE else site
    else:
        i = route.length + 1
        stops[i].site = route.end if site == NONE else site
    before = stops[i].leg_minutes
    _link(instance, route, stops, i)
    return stops[i].leg_minutes - before


@inline
def position_of(solution: Solution, r: int, v: int) -> int:
    """Return which stop of route `r` visit `v` is."""
    i = 1
    while solution.stops[r, i].visit != v:
        i += 1
    return i


@inline
def present_cost(solution: Solution, r: int) -> float:
    """Return the cost of the route as last committed, on the scale of `probe`."""
    route = solution.routes[r]
    driving = route_cost(route, solution.weeks[route.week], route.minutes, route.km)
    return driving + start_cost(route, route.departure) + route.fees


@step
def withdraw(instance: Instance, solution: Solution, r: int, i: int) -> None:
    """Undo a trial `insert_stop` at stop `i`."""
    remove_stops(instance, solution, r, i, 1)
    mark_latest(instance, solution.routes[r], solution.stops[r], solution.routes[r].closes)


@step
def commit(instance: Instance, solution: Solution, r: int, departure: float) -> None:
    """Fix the route's departure, after `probe` has found it legal, and note what later estimates need."""
    route, stops = solution.routes[r], solution.stops[r]
    route.worked = is_driven(route)
    route.minutes, route.km = time_route(instance, route, stops, departure) if route.worked else (0.0, 0.0)
    route.departure, route.back = departure, stops[route.length + 1].arrive
    route.fees = fees_of(instance, route, stops)
    add_up_week(solution, solution.weeks[route.week])
    mark_earliest(instance, route, stops)
    if not route.worked or instance.rest > 0:
        # The probe left none, or ones that depend on the next day's departure, which may yet change.
        mark_latest(instance, route, stops, route.closes)
    busy, z = 0.0, route.zone
    for i in range(1, route.length + 2):
        stop = stops[i]
        driving = stop.arrive - stops[i - 1].leave if route.worked else 0.0
        while route.worked and instance.zones[z].until < stop.arrive:
            z += 1
        busy += driving + stop.minutes
        stop.busy, stop.slowdown = busy, instance.zones[z].factor
    route.busy = busy_minutes(instance, route, stops)
    route.surplus = route.minutes - estimated_minutes(route, stops)
    route.drafted, route.grown = False, 0.0
