"""Filters insertions: every position is estimated in constant time, so that only the best few need simulating."""

import math

from engine.arrays import NONE, Record, Records
from engine.kernels.jit import inline, step
from engine.kernels.record_copy import copy_records
from engine.kernels.rng import uniform
from engine.kernels.routing.costs import most_minutes, penalty_around, trip_cost
from engine.kernels.routing.driving import fare, leg
from engine.kernels.structs import EPS, Candidates, Instance, Scratch, Solution


@inline
def may_take(instance: Instance, route: Record, visit: Record) -> bool:
    """Tell whether the rep works, the customer opens and takes visits that day, and the route may have one more."""
    if route.closes <= route.opens or route.length >= route.most_visits or visit.barred >> route.weekday & 1:
        return False
    return instance.windows[instance.window_at[instance.sites[visit.site].hours, route.day]].opens < math.inf


@inline
def _new_minutes(
    instance: Instance, route: Record, stops: Records, i: int, visit: Record, to: float, on: float
) -> float:
    """Estimate the working minutes with the visit as stop `i`, `to` and `on` minutes from its neighbours.

    A trip lasts at least from its latest departure to its earliest return. Without traffic, breaks and second
    windows the estimate is exact. Infinity means that the windows rule the place out.
    """
    before, after, end = stops[i - 1], stops[i], stops[route.length + 1]
    head, tail = before.busy, end.busy - after.busy + after.minutes
    slow_to, slow_on = to * after.slowdown, on * after.slowdown
    to, on = min(to, slow_to), min(on, slow_on)
    busy = head + slow_to + visit.minutes + slow_on + tail
    least, k = math.inf, instance.window_at[instance.sites[visit.site].hours, route.day]
    while instance.windows[k].opens < math.inf:
        soonest = max(before.earliest + to, instance.windows[k].opens) + visit.minutes
        last = min(after.latest - on, instance.windows[k].closes)
        if soonest <= last + EPS:
            back = max(end.earliest, soonest + slow_on + tail)
            departure = min(stops[0].latest, last - visit.minutes - slow_to - head)
            least = min(least, max(busy, back - departure))
        k += 1
    if not instance.commute_counts:
        least -= slow_to if i == 1 else stops[1].busy - stops[1].minutes
        least -= slow_on if i > route.length else end.busy - stops[route.length].busy
    return least


@inline
def _enter(places: Records, length: int, r: int, i: int, estimate: float, extra: float) -> None:
    """Put a place into the sorted shortlist, and drop the last."""
    k = length - 1
    while k > 0 and places[k - 1].estimate > estimate:
        copy_records(places, k, places, k - 1, 1)
        k -= 1
    places[k].route, places[k].position, places[k].estimate, places[k].extra = r, i, estimate, extra


@inline
def blinks(scratch: Scratch, chance: float) -> bool:
    return chance > 0 and uniform(scratch.random) < chance


@inline
def scan_route(
    instance: Instance,
    solution: Solution,
    scratch: Scratch,
    r: int,
    visit: Record,
    extra: float,
    length: int,
    blink: float,
) -> None:
    """Enter the places of route `r` that are more promising than the last of the shortlist."""
    route, stops, last = solution.routes[r], solution.stops[r], scratch.shortlist[length - 1]
    week, straight = solution.weeks[route.week], instance.minutes.shape[1] == 0
    most = most_minutes(route, week) + EPS
    if route.busy + visit.minutes > most or not may_take(instance, route, visit):
        return
    # No place in this route can cost less than `floor` plus the price of its detour.
    now = trip_cost(route, week, route.minutes, route.km)
    floor = extra + trip_cost(route, week, route.busy + visit.minutes, route.km) - now
    if floor >= last.estimate or blinks(scratch, blink):
        return
    rate = min(route.rate, route.overtime_rate) if instance.commute_counts else 0.0
    per_km = route.km_cost + rate * route.pace * min(instance.town_pace, instance.road_pace)
    k = instance.window_at[instance.sites[visit.site].hours, route.day]
    earliest_leave = instance.windows[k].opens + visit.minutes - EPS
    while instance.windows[k + 1].opens < math.inf:
        k += 1
    latest_begin = instance.windows[k].closes - visit.minutes + EPS
    half_km = 0.5 / per_km if straight and per_km > 0 else math.inf
    end, site, cutoff, pace, km_cost = route.length + 1, visit.site, last.estimate, route.pace, route.km_cost
    to_minutes, to_km = leg(instance, stops[0].site, site)
    i = 1
    while i <= end:
        # From a stop `to_km` away, the route must run nearly as far before a leg can pass close by.
        too_soon = stops[i - 1].odometer + to_km - (cutoff - floor) * half_km
        if stops[i].odometer < too_soon:
            if stops[end].odometer < too_soon:
                return
            while stops[i].odometer < too_soon:
                i += 1
            to_minutes, to_km = leg(instance, stops[i - 1].site, site)
        after = stops[i]
        if stops[i - 1].earliest > latest_begin:
            return
        on_minutes, on_km = leg(instance, site, after.site)
        km, to, on = to_km + on_km - after.leg_km, to_minutes * pace, on_minutes * pace
        if floor + km_cost * km + rate * (to + on - after.leg_minutes) < cutoff and after.latest >= earliest_leave:
            minutes = _new_minutes(instance, route, stops, i, visit, to, on)
            if minutes <= most:
                estimate = extra + trip_cost(route, week, minutes, route.km + km) - now
                if len(instance.crossings) > 1:
                    a, b = stops[i - 1].site, after.site
                    estimate += fare(instance, a, site) + fare(instance, site, b) - fare(instance, a, b)
                if estimate < cutoff and not blinks(scratch, blink):
                    _enter(scratch.shortlist, length, r, i, estimate, extra)
                    cutoff = last.estimate
        to_minutes, to_km = (on_minutes, on_km) if straight else leg(instance, after.site, site)
        i += 1


@inline
def clear_shortlist(scratch: Scratch, length: int) -> None:
    for k in range(length):
        scratch.shortlist[k].estimate = math.inf


@step
def shortlist(
    instance: Instance, solution: Solution, candidates: Candidates, scratch: Scratch, v: int, length: int, blink: float
) -> None:
    """List the `length` most promising places for visit `v`; entries beyond those found have an infinite estimate.

    Each route and each place is overlooked with chance `blink`, so that a search does not always choose alike.
    """
    visit = solution.visits[v]
    clear_shortlist(scratch, length)
    # Starting with the day of least penalty gives a tight cutoff early, which prunes most other places.
    span, cheapest = visit.last_day - visit.first_day + 1, int(visit.first_day)
    for day in range(visit.first_day, visit.last_day + 1):
        scratch.penalties[day] = penalty_around(instance, solution, visit, float(day))
        if scratch.penalties[day] < scratch.penalties[cheapest]:
            cheapest = day
    for k in range(candidates.reps.shape[1]):
        if candidates.reps[visit.site, k] == NONE:
            break
        for later in range(span):
            day = cheapest + later - span * (cheapest + later > visit.last_day)
            r, extra = candidates.reps[visit.site, k] * instance.days + day, candidates.bias[visit.site, k]
            scan_route(instance, solution, scratch, r, visit, extra + scratch.penalties[day], length, blink)
