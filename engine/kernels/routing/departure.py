"""When to leave: a few probes during the search (paper, 2.5), and the best time for the final calendar."""

import math
from typing import Any

import numpy as np

from engine.basics.arrays import Floats
from engine.kernels.jit import inline, step
from engine.kernels.routing.costs import most_minutes, route_cost, start_cost
from engine.kernels.routing.driving import fees_of, is_driven
from engine.kernels.routing.timing import free_time, mark_latest, time_route
from engine.kernels.structs import EPS, Instance, Solution

GRID = 5.0
"""Minutes between the departures that a full scan starts from."""
SCAN: Any = np.True_
NO_SCAN: Any = np.False_
"""For `persistent` in `probe`. Numba would compile all of it once more for a literal True or False."""


@inline
def cost_from(instance: Instance, solution: Solution, r: int, departure: float, closes: float) -> tuple[float, float]:
    """Return the route's cost from one departure, infinite if it is illegal, and its working minutes."""
    route, stops = solution.routes[r], solution.stops[r]
    week = solution.weeks[route.week]
    minutes, km = time_route(instance, route, stops, departure)
    if minutes > most_minutes(route, week) + EPS or stops[route.length + 1].arrive > closes + EPS:
        return math.inf, minutes
    return route_cost(route, week, minutes, km) + start_cost(route, departure) + fees_of(
        instance, route, stops
    ), minutes


@step
def probe(instance: Instance, solution: Solution, r: int, added: float, persistent: bool) -> tuple[float, float]:
    """Return the least cost among a few departures, and that departure, for a route that grew by `added` minutes.

    The probes leave at the preferred time if there is one, keep the route's head where it was, keep its tail, leave
    as late as windows allow (less a break, if there are breaks), and leave as a rush hour ends. If none is legal, a
    `persistent` call scans the day.
    """
    route, stops = solution.routes[r], solution.stops[r]
    if not is_driven(route):
        return route_cost(route, solution.weeks[route.week], 0.0, 0.0), route.opens
    opens, closes = free_time(instance, solution, r)
    latest, unhindered = mark_latest(instance, route, stops, closes)
    best, best_at = math.inf, opens
    if latest < opens - EPS:
        return best, best_at
    latest = max(latest, opens)
    head, tail = min(max(route.departure, opens), latest), min(max(route.departure - added, opens), latest)
    z, k, scanned = route.zone, -1 if route.start_price else 0, opens
    while True:
        k += 1
        if k == 0:
            at = min(max(route.usual_start, opens), latest)
        elif k == 1:
            at = head
        elif k == 2:
            at = tail
        elif k == 3:
            at = latest
        elif k == 4:
            at = max(opens, latest - instance.break_minutes) if instance.break_after < math.inf else head
        elif instance.zones[z].until < latest:
            zone = instance.zones[z]
            z += 1
            if zone.until <= opens or (instance.zones[z].factor >= zone.factor and not zone.layer):
                continue
            at = zone.until
        elif persistent and best == math.inf and scanned < latest:
            at, scanned = scanned, scanned + GRID
        else:
            return best, best_at
        if (k > 1 and at == head) or (k > 2 and at == tail):
            continue
        cost, minutes = cost_from(instance, solution, r, at, closes)
        if cost < best - EPS:
            best, best_at = cost, at
            if abs(minutes - unhindered) < EPS and (k == 0 or not route.start_price):
                return best, best_at


@step
def best_departure(instance: Instance, solution: Solution, r: int, pending: Floats) -> float:
    """Return the cheapest legal departure, the earliest among equals.

    Cost is piecewise linear in the departure, with jumps where a visit slips into another window or a break
    moves. Each segment of a grid is halved until it is straight, which pins down every corner and jump.
    """
    route = solution.routes[r]
    opens, closes = free_time(instance, solution, r)
    latest = max(mark_latest(instance, route, solution.stops[r], closes)[0], opens)
    best_at, best = route.departure, cost_from(instance, solution, r, route.departure, closes)[0]
    left, left_cost = opens, math.inf
    for k in range(int((latest - opens) / GRID) + 2):
        at = right = min(opens + k * GRID, latest)
        depth, a, a_cost, b, b_cost = 0, left, left_cost, right, math.inf
        while True:
            cost = cost_from(instance, solution, r, at, closes)[0]
            if cost < best - EPS or (cost <= best + EPS and at < best_at):
                best, best_at = min(cost, best), at
            if at == right:
                b_cost = left_cost = cost
                _push(pending, depth, a, a_cost, b, b_cost)
                depth += b > a
            elif b - a > 1e-4 and not _straight(a_cost, cost, b_cost):
                _push(pending, depth, at, cost, b, b_cost)
                _push(pending, depth + 1, a, a_cost, at, cost)
                depth += 2
            if depth == 0:
                break
            depth -= 1
            a, a_cost, b, b_cost = pending[depth, 0], pending[depth, 1], pending[depth, 2], pending[depth, 3]
            at = (a + b) / 2
        left = right
    return best_at


@inline
def _push(pending: Floats, depth: int, a: float, a_cost: float, b: float, b_cost: float) -> None:
    pending[depth, 0], pending[depth, 1], pending[depth, 2], pending[depth, 3] = a, a_cost, b, b_cost


@inline
def _straight(left: float, middle: float, right: float) -> bool:
    return min(left, middle, right) == math.inf or abs(left + right - 2 * middle) < EPS
