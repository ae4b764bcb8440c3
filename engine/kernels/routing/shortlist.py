"""Finds the few most promising places for a visit, so that only those need simulating.

A place is a route and a position in it. Each passes three ever dearer tests against the last entry of the shortlist:
a lower bound for its whole route, a lower bound for the detour to it, and an estimate of the route's new cost that
respects opening hours. All three take constant time for a place, whereas a simulation drives the whole route.
"""

import math

import numpy as np

from engine.basics.arrays import NONE, Floats, Record, Records
from engine.geometry.sphere import EARTH_RADIUS_KM
from engine.kernels.jit import inline, step
from engine.kernels.record_copy import copy_records
from engine.kernels.rng import uniform
from engine.kernels.routing.costs import most_minutes, route_cost
from engine.kernels.routing.driving import along, fare, paced, route_leg, slowed
from engine.kernels.routing.steering import fill_day_prices
from engine.kernels.routing.timing import all_drives_count, first_window
from engine.kernels.structs import EPS, Candidates, Instance, Scratch, Solution


@inline
def may_take(instance: Instance, route: Record, visit: Record) -> bool:
    """Tell whether the rep works, the customer opens and takes visits that day, and the route may have one more."""
    if route.closes <= route.opens or route.length >= route.most_visits or visit.barred >> route.weekday & 1:
        return False
    if visit.owner != NONE and route.rep != visit.owner and not instance.on_leave[visit.owner, route.day]:
        return False
    return instance.windows[first_window(instance, visit, route.day)].opens < math.inf


@inline
def _new_minutes(
    instance: Instance, route: Record, stops: Records, i: int, visit: Record, to: float, on: float
) -> float:
    """Estimate the route's working minutes with the visit as stop `i`; infinity if opening hours rule that out.

    `to` and `on` are the free-flowing minutes from the stop before and to the stop after. The route takes at least
    its driving and visiting, and at least the time from its latest possible departure to its earliest possible
    return, which is how waiting comes in. Without traffic, breaks and second windows the estimate is exact.
    """
    before, after, end = stops[i - 1], stops[i], stops[route.length + 1]
    # The minutes of driving and visiting before the new legs, and after them.
    head, tail = before.busy, end.busy - after.busy + after.minutes
    # The new legs are priced in the traffic of the leg that they replace. Whether the visit fits at all is judged at
    # the faster of that and empty roads, so that no legal place is ruled out.
    slow_to, slow_on = to * after.slowdown, on * after.slowdown
    to, on = min(to, slow_to), min(on, slow_on)
    busy = head + slow_to + visit.minutes + slow_on + tail
    least, k = math.inf, first_window(instance, visit, route.day)
    while instance.windows[k].opens < math.inf:
        # The earliest and the latest time at which the visit could end in this window.
        soonest = max(before.earliest + to, instance.windows[k].opens) + visit.minutes
        last = min(after.latest - on, instance.windows[k].closes)
        if soonest <= last + EPS:
            back = max(end.earliest, soonest + slow_on + tail)
            departure = min(stops[0].latest, last - visit.minutes - slow_to - head)
            least = min(least, max(busy, back - departure))
        k += 1
    if not all_drives_count(instance, route.away):  # Take off the first and the last leg.
        least -= slow_to if i == 1 else stops[1].busy - stops[1].minutes
        least -= slow_on if i > route.length else end.busy - stops[route.length].busy
    return least


@inline
def _enter(places: Records, length: int, r: int, i: int, estimate: float, extra: float) -> None:
    """Put position `i` of route `r` into the shortlist, which is sorted by cost, and drop its last entry."""
    k = length - 1
    while k > 0 and places[k - 1].estimate > estimate:
        copy_records(places, k, places, k - 1, 1)
        k -= 1
    places[k].route, places[k].position, places[k].estimate, places[k].extra = r, i, estimate, extra


@inline
def blinks(scratch: Scratch, chance: float) -> bool:
    """Tell whether to overlook a place this time."""
    return chance > 0 and uniform(scratch.random) < chance


@inline
def _price_detours(instance: Instance, route: Record, stops: Records, visit: Record, detours: Floats) -> int:
    """Fill `detours` with a lower bound on the cost of the detour to each position. Return the cheapest position.

    The bound is the price of the two new legs less that of the one which they replace. It is infinite where the visit
    fits neither into the opening hours nor between its neighbours' times, even with no driving at all.

    This loop takes most of a search's time. It uses conditional expressions in place of `min` and `if`, which compile
    to code without jumps, and unsigned indices, which spare Numba's test for a negative one.
    """
    k = first_window(instance, visit, route.day)
    opens = instance.windows[k].opens
    while instance.windows[k + 1].opens < math.inf:
        k += 1
    closes, site, stay, km_cost = instance.windows[k].closes, visit.site, visit.minutes - EPS, route.km_cost
    rate = min(route.rate, route.overtime_rate) if all_drives_count(instance, route.away) else 0.0
    best, least, minute_cost = 1, math.inf, rate * route.pace

    # Without roads and islands, a leg costs the same both ways, and the chord through the earth is a close lower bound
    # on its length. At two speeds, it costs `per_chord` for all of the chord and `in_town` more for the slow part.
    straight = instance.minutes.shape[1] == 0 and len(instance.crossings) == 1
    two_speeds = straight and len(instance.bands) == 0
    here, km_per_chord = instance.sites[site], EARTH_RADIUS_KM * instance.detour_factor
    x, y, z, town_chord = here.x, here.y, here.z, instance.town_km / km_per_chord
    per_chord = km_per_chord * (km_cost + minute_cost * instance.road_pace)
    in_town = km_per_chord * minute_cost * (instance.town_pace - instance.road_pace)

    minutes, km = route_leg(instance, route, stops[0].site, site)
    cost_to, ready = km_cost * km + rate * minutes, stops[0].earliest
    for i in range(1, route.length + 2):
        after = stops[np.uint32(i)]
        if straight:
            there = instance.sites[np.uint32(after.site)]
            chord = math.sqrt((x - there.x) ** 2 + (y - there.y) ** 2 + (z - there.z) ** 2)
            if two_speeds:
                cost_on = cost_back = per_chord * chord + in_town * (chord if chord < town_chord else town_chord)
            else:
                minutes, km = along(instance.bands, chord * EARTH_RADIUS_KM)
                minutes = paced(route, slowed(minutes, here.slowness + there.slowness), km)
                cost_on = cost_back = km_cost * km + rate * minutes
        else:
            minutes, km = route_leg(instance, route, site, after.site)
            back_minutes, back_km = route_leg(instance, route, after.site, site)
            cost_on, cost_back = km_cost * km + rate * minutes, km_cost * back_km + rate * back_minutes
        price = cost_to + cost_on - (km_cost * after.leg_km + rate * after.leg_minutes)
        begin, end = ready if ready > opens else opens, after.latest if after.latest < closes else closes
        detours[np.uint32(i)] = price = price if begin + stay <= end else math.inf
        best, least = i if price < least else best, price if price < least else least
        cost_to, ready = cost_back, after.earliest  # This stop is the one before the next position.
    return best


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
    """Enter the places of route `r` that are estimated to cost less than the last of the `length` shortlisted ones.

    `extra` is what the visit costs on this day and with this rep, wherever it goes in the route.
    """
    route, stops, last = solution.routes[r], solution.stops[r], scratch.shortlist[length - 1]
    week = solution.weeks[route.week]
    most = most_minutes(route, week) + EPS
    if route.busy + visit.minutes > most or not may_take(instance, route, visit):
        return
    # No place in this route can cost less than `floor` plus the price of its detour.
    now = route_cost(route, week, route.minutes, route.km)
    floor = extra + route_cost(route, week, route.busy + visit.minutes, route.km) - now
    if floor >= last.estimate or blinks(scratch, blink):
        return
    site, detours = visit.site, scratch.detours
    i = _price_detours(instance, route, stops, visit, detours)
    while floor + detours[i] < last.estimate:  # Positions are estimated by rising detour, while one could still win.
        before, after = stops[i - 1], stops[i]
        to, to_km = route_leg(instance, route, before.site, site)
        on, on_km = route_leg(instance, route, site, after.site)
        minutes = _new_minutes(instance, route, stops, i, visit, to, on) + route.surplus
        if minutes <= most:
            estimate = extra + route_cost(route, week, minutes, route.km + to_km + on_km - after.leg_km) - now
            if len(instance.crossings) > 1:
                a, b = before.site, after.site
                estimate += fare(instance, a, site) + fare(instance, site, b) - fare(instance, a, b)
            if estimate < last.estimate and not blinks(scratch, blink):
                _enter(scratch.shortlist, length, r, i, estimate, extra)
        detours[i], least = math.inf, math.inf
        for k in range(1, route.length + 2):
            i, least = k if detours[k] < least else i, detours[k] if detours[k] < least else least


@inline
def clear_shortlist(scratch: Scratch, length: int, ceiling: float) -> None:
    """Empty the shortlist, so that only places that cost less than `ceiling` can enter it."""
    for k in range(length):
        scratch.shortlist[k].route, scratch.shortlist[k].estimate = NONE, ceiling


@step
def shortlist(
    instance: Instance,
    solution: Solution,
    candidates: Candidates,
    scratch: Scratch,
    v: int,
    length: int,
    blink: float,
    ceiling: float,
) -> None:
    """List the `length` most promising places for visit `v` that stay below `ceiling`. Unused entries have no route.

    Each route and each place is overlooked with chance `blink`, so that a search does not always choose alike.
    """
    visit = solution.visits[v]
    clear_shortlist(scratch, length, ceiling)
    # Starting with the day of least penalty gives a tight cutoff early, which prunes most other places.
    span, cheapest = visit.last_day - visit.first_day + 1, int(visit.first_day)
    fill_day_prices(instance, solution, v, scratch.penalties)
    for day in range(visit.first_day, visit.last_day + 1):
        if scratch.penalties[day] < scratch.penalties[cheapest]:
            cheapest = day
    for k in range(candidates.reps.shape[1]):
        if candidates.reps[visit.site, k] == NONE:
            break
        for later in range(span):
            day = cheapest + later - span * (cheapest + later > visit.last_day)
            r, extra = candidates.reps[visit.site, k] * instance.days + day, candidates.bias[visit.site, k]
            scan_route(instance, solution, scratch, r, visit, extra + scratch.penalties[day], length, blink)
