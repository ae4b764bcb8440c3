"""Edits whose cost is only estimated, so that a route is simulated once for a whole step of the search, if at all.

A draft keeps each stop's earliest and latest times exact, and assumes that the traffic on every leg stays as it was.
"""

import math

from engine.basics.arrays import Record, Records
from engine.kernels.jit import inline, step
from engine.kernels.routing.departure import NO_SCAN, probe
from engine.kernels.routing.driving import drive, drive_back, fees_of, is_driven
from engine.kernels.routing.route_edits import commit, insert_stop, present_cost, remove_stops
from engine.kernels.routing.timing import begin_by, begin_from, busy_minutes, estimated_minutes
from engine.kernels.structs import EPS, Instance, Scratch, Solution


@inline
def _mark_forwards(instance: Instance, route: Record, stops: Records, first: int, last: int) -> None:
    """Renew the earliest times after the legs `first` to `last` have changed, as far as that has an effect."""
    now, z = stops[first - 1].earliest, route.zone
    while instance.zones[z].until < now:
        z += 1
    for i in range(first, route.length + 2):
        now, _, z = drive(instance, route, stops[i - 1], stops[i], now, z)
        if i <= route.length:
            now = begin_from(instance, stops[i], now) + stops[i].minutes
        if i >= last and now == stops[i].earliest:
            return
        stops[i].earliest = now


@inline
def _mark_backwards(instance: Instance, route: Record, stops: Records, first: int, last: int) -> None:
    """The same for the latest times."""
    by, z = stops[last].latest, route.zone
    while instance.zones[z].until < by:
        z += 1
    for i in range(last - 1, -1, -1):
        by, z = drive_back(instance, route, stops[i], stops[i + 1], by, z)
        if i:
            by = begin_by(instance, stops[i], by)
        if i < first and by == stops[i].latest:
            return
        stops[i].latest = by


@step
def _redraft(instance: Instance, solution: Solution, r: int, first: int, last: int, old_km: float) -> float:
    """Estimate the route anew, whose legs `first` to `last` replace `old_km`. Return its cost, or infinity."""
    route, stops = solution.routes[r], solution.stops[r]
    week, shift, km = solution.weeks[route.week], -stops[last].busy, route.km - old_km
    for i in range(first, last + 1):
        stops[i].busy = stops[i - 1].busy + stops[i].leg_minutes * stops[i].slowdown + stops[i].minutes
        km += stops[i].leg_km
    shift += stops[last].busy
    for i in range(last + 1, route.length + 2):
        stops[i].busy += shift
    _mark_forwards(instance, route, stops, first, last)
    _mark_backwards(instance, route, stops, first, last)
    if route.length and (stops[0].latest < route.opens - EPS or stops[route.length + 1].earliest == math.inf):
        return math.inf
    route.busy, worked = busy_minutes(instance, route, stops), int(is_driven(route))
    if not worked:
        route.surplus = km = 0.0
    elif not route.worked:
        route.departure = min(max(route.usual_start, route.opens), stops[0].latest)
    minutes = max(estimated_minutes(route, stops) + route.surplus, 0.0) if worked else 0.0
    week.days += worked - route.worked
    week.minutes += minutes - route.minutes
    week.plain += min(minutes, route.basic) - min(route.minutes, route.basic)
    route.minutes, route.km, route.fees = minutes, km, fees_of(instance, route, stops)
    route.worked, route.drafted = worked, True
    return present_cost(solution, r)


@inline
def draft_insertion(instance: Instance, solution: Solution, r: int, i: int, v: int) -> float:
    """Make visit `v` stop `i` of route `r`. Return the estimated cost, which is infinite if it does not fit."""
    before, old_km = present_cost(solution, r), solution.stops[r, i].leg_km
    solution.routes[r].grown += insert_stop(instance, solution, r, i, v)
    return _redraft(instance, solution, r, i, i + 1, old_km) - before


@inline
def draft_removal(instance: Instance, solution: Solution, r: int, i: int, count: int) -> float:
    """Take `count` stops out of route `r`, from stop `i` on. Return the estimated change in cost."""
    before, old_km = present_cost(solution, r), 0.0
    for k in range(i, i + count + 1):
        old_km += solution.stops[r, k].leg_km
    solution.routes[r].grown -= remove_stops(instance, solution, r, i, count)
    return _redraft(instance, solution, r, i, i, old_km) - before


@step
def simulate_drafts(instance: Instance, solution: Solution, scratch: Scratch) -> float:
    """Simulate the drafted routes of the undo log. Return what that adds to their cost; infinity if one is illegal."""
    error = 0.0
    for k in range(scratch.saved_at[0]):
        r = int(scratch.saved_at[k + 1])
        if solution.routes[r].drafted:
            cost, departure = probe(instance, solution, r, solution.routes[r].grown, NO_SCAN)
            if cost == math.inf:
                return cost
            error += cost - present_cost(solution, r)
            commit(instance, solution, r, departure)
    return error
