"""The times along one route: opening hours, waiting, breaks and the rest between days."""

import math

from engine.basics.arrays import Record, Records
from engine.kernels.jit import inline, step
from engine.kernels.routing.driving import drive, drive_back
from engine.kernels.structs import EPS, Instance, Solution


@inline
def first_window(instance: Instance, visit: Record, day: int) -> int:
    """Return the first of the windows in which a visit may lie on a day. Window 0 is that of a closed day."""
    if visit.window:
        return visit.window if day == visit.booked else 0
    return instance.window_at[instance.sites[visit.site].hours, day]


@inline
def begin_from(instance: Instance, stop: Record, now: float) -> float:
    """Return when the visit can begin so that all of it lies in one window; infinity if it cannot."""
    k = stop.window
    while max(now, instance.windows[k].opens) + stop.minutes > instance.windows[k].closes + EPS:
        k += 1
    return max(now, instance.windows[k].opens)


@inline
def begin_by(instance: Instance, stop: Record, leave: float) -> float:
    """Return the latest begin of a visit that must end by `leave`; minus infinity if there is none."""
    latest, k = -math.inf, stop.window
    while instance.windows[k].opens <= leave + EPS:
        begin = min(leave, instance.windows[k].closes) - stop.minutes
        if begin >= instance.windows[k].opens - EPS:
            latest = begin
        k += 1
    return latest


@inline
def free_time(instance: Instance, solution: Solution, r: int) -> tuple[float, float]:
    """Return the earliest departure and latest return that working hours and the adjacent days' routes allow."""
    route = solution.routes[r]
    opens, closes = route.opens, route.closes
    if route.day > 0 and solution.routes[r - 1].worked:
        opens = max(opens, solution.routes[r - 1].back + instance.rest - 1440)
    if route.day + 1 < instance.days and solution.routes[r + 1].worked:
        closes = min(closes, solution.routes[r + 1].departure + 1440 - instance.rest)
    return opens, closes


@inline
def mark_latest(instance: Instance, route: Record, stops: Records, closes: float) -> tuple[float, float]:
    """Note each stop's latest arrival, breaks aside. Return the latest departure and the free-flowing minutes."""
    z = route.zone
    while instance.zones[z].until < closes:
        z += 1
    by, unhindered = closes, 0.0
    for i in range(route.length + 1, 0, -1):
        stop = stops[i]
        if i <= route.length:
            by = begin_by(instance, stop, by)
        stop.latest = by
        if by < route.opens - EPS:
            return -math.inf, unhindered
        by, z = drive_back(instance, route, stops[i - 1], stop, by, z)
        unhindered += stop.leg_minutes + stop.minutes
    stops[0].latest = by
    return by, unhindered


@inline
def mark_earliest(instance: Instance, route: Record, stops: Records) -> None:
    """Note the earliest time at which each stop can be left, breaks aside."""
    now, z = route.opens, route.zone
    stops[0].earliest = now
    for i in range(1, route.length + 2):
        now, _, z = drive(instance, route, stops[i - 1], stops[i], now, z)
        if i <= route.length:
            now = begin_from(instance, stops[i], now) + stops[i].minutes
        stops[i].earliest = now


@inline
def all_drives_count(instance: Instance, away: int) -> bool:
    """Tell whether the first and the last drive are working time, on a route with these nights `away`."""
    return instance.commute_counts or (instance.trip_travel_counts and away > 0)


@inline
def minutes_in_the_field(route: Record, stops: Records) -> float:
    """Return the busy minutes from reaching the first customer to leaving the last."""
    return max(stops[route.length].busy - (stops[1].busy - stops[1].minutes), 0.0)


@inline
def busy_minutes(instance: Instance, route: Record, stops: Records) -> float:
    """Return the working minutes that are spent neither waiting nor resting."""
    if all_drives_count(instance, route.away):
        return stops[route.length + 1].busy
    return minutes_in_the_field(route, stops)


@inline
def estimated_minutes(route: Record, stops: Records) -> float:
    """Add to the busy minutes the wait that no departure avoids."""
    end = stops[route.length + 1]
    return route.busy + max(end.earliest - stops[0].latest - end.busy, 0.0)


@inline
def with_breaks(instance: Instance, minutes: float) -> float:
    """Return how long a visit of so many minutes lasts, with the breaks inside one that is too long to do without."""
    if minutes <= instance.break_after + EPS:
        return minutes
    return minutes + math.floor((minutes - EPS) / instance.break_after) * instance.break_minutes


@step
def time_route(instance: Instance, route: Record, stops: Records, departure: float) -> tuple[float, float]:
    """Drive the route from `departure` and note the times at its stops (paper, 2.5).

    Return the working minutes, infinite if a window or a break cannot be kept, and the km. A break is taken at
    a stop and as late as possible, or sooner if the rep has to wait anyway in the second half of a spell of work.
    Only a visit that is longer than a spell has breaks inside.
    """
    limit, pause, last = instance.break_after + EPS, instance.break_minutes, route.length + 1
    now = rested = departure
    z, km, breaks, door_to_door = route.zone, 0.0, 0, all_drives_count(instance, route.away)
    stops[0].arrive = stops[0].begin = stops[0].leave = departure
    for i in range(1, last + 1):
        before, stop = stops[i - 1], stops[i]
        arrive, driven, reached = drive(instance, route, before, stop, now, z)
        if i == 1 and not door_to_door:
            rested = arrive
        if arrive - rested > limit and (door_to_door or i < last):
            rested = before.leave = now + pause
            breaks += 1
            arrive, driven, reached = drive(instance, route, before, stop, rested, z)
            if arrive - rested > limit or i == 1:  # A break before setting out is only a later departure.
                return math.inf, km
        z, km = reached, km + driven
        begin = arrive
        stop.driven, stop.rest_from = driven, -1.0
        if i < last:
            inside, last_spell = 0, stop.minutes
            if stop.minutes > limit:
                inside = int(stop.minutes / (limit + pause) - EPS)
                last_spell -= inside * (instance.break_after + pause)
            begin = begin_from(instance, stop, arrive)
            if begin + last_spell - rested > limit or (begin - arrive >= pause and begin - rested > limit / 2):
                begin = begin_from(instance, stop, arrive + pause)
                stop.rest_from = min(begin - pause, rested + limit)
                rested = stop.rest_from + pause
                breaks += 1
            if begin == math.inf or begin + last_spell - rested > limit:
                return math.inf, km
            if inside:
                stop.pause_from = rested + instance.break_after
                rested += inside * (instance.break_after + pause)
                breaks += inside
        now = begin + stop.minutes
        stop.arrive, stop.begin, stop.leave = arrive, begin, now
    worked = now - departure if door_to_door else max(stops[last - 1].leave - stops[1].arrive, 0.0)
    return (worked if instance.break_counts else worked - breaks * pause), km
