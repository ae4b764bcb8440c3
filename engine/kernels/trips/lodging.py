"""Where a night is spent: the rules on it, moving it, and finding the best place for it."""

import math

from engine.basics.arrays import NONE, Records
from engine.kernels.jit import inline, kernel, step
from engine.kernels.routing.costs import route_cost
from engine.kernels.routing.departure import NO_SCAN, probe
from engine.kernels.routing.driving import fare, leg, route_leg
from engine.kernels.routing.route_edits import commit, move_end, present_cost
from engine.kernels.routing.timing import all_drives_count, mark_latest, minutes_in_the_field
from engine.kernels.routing.undo_log import save_route
from engine.kernels.structs import EPS, EVENING, MORNING, Instance, Scratch, Solution

PASSES = 5
"""The most rounds in which all nights are settled. Moving one can free its neighbour."""
LEAST_GAIN = 1e-4
"""A lodging moves only for more than this, so that rounding cannot send it to and fro."""


@inline
def lodging(solution: Solution, r: int) -> int:
    """Return the site at which night `r` is spent, or NONE for home."""
    return int(solution.stops[r + 1, 0].site) if solution.routes[r].away & EVENING else NONE


@inline
def fits_the_trip(instance: Instance, solution: Solution, nights: Records, r: int, site: int) -> bool:
    """Tell whether night `r` at `site` keeps the weekdays, the least distance and the limit on nights in a row."""
    if r < 0 or nights[r].most_in_row == 0 or leg(instance, solution.routes[r].end, site)[1] < nights[r].least_km:
        return False
    first, last = r, r + 1
    while solution.routes[first].away & MORNING:
        first -= 1
    while solution.routes[last].away & EVENING:
        last += 1
    return last - first <= nights[r].most_in_row


@inline
def within_the_cap(instance: Instance, solution: Solution, nights: Records, r: int) -> bool:
    """Tell whether the rep has a night to spare for night `r`."""
    spent, first = 0, r - solution.routes[r].day
    if nights[r].most < instance.days:
        for other in range(first, first + instance.days):
            spent += other != r and solution.routes[other].away & EVENING > 0
    return spent < nights[r].most


@step
def may_lodge(instance: Instance, solution: Solution, nights: Records, r: int, site: int) -> bool:
    return fits_the_trip(instance, solution, nights, r, site) and within_the_cap(instance, solution, nights, r)


@inline
def save_night(solution: Solution, scratch: Scratch, r: int) -> None:
    save_route(solution, scratch, r)
    save_route(solution, scratch, r + 1)


@step
def _estimate(instance: Instance, solution: Solution, r: int, side: int, site: int) -> tuple[float, float]:
    """Estimate the cost and the minutes that moving one end of route `r` to `site` adds, without the night's price."""
    route, stops = solution.routes[r], solution.stops[r]
    i = 1 if side == MORNING else route.length + 1
    a, b = stops[i - 1].site, stops[i].site
    fares = -fare(instance, a, b)
    if side == MORNING:
        a = route.start if site == NONE else site
    else:
        b = route.end if site == NONE else site
    driven = route.length > 0 or site != NONE or route.away & ~side != 0
    minutes, km = route_leg(instance, route, a, b) if driven else (0.0, 0.0)
    # The night may also decide whether the drive at the other end of the day counts.
    if all_drives_count(instance, route.away & ~side if site == NONE else route.away | side):
        added = minutes - stops[i].leg_minutes + (stops[route.length + 1].busy - route.busy)
    else:
        added = minutes_in_the_field(route, stops) - route.busy
    if route.busy + added > route.most + EPS:
        return math.inf, added
    week = solution.weeks[route.week]
    after = route_cost(route, week, route.minutes + added, route.km + km - stops[i].leg_km)
    return after - route_cost(route, week, route.minutes, route.km) + fares + fare(instance, a, b), added


@step
def put_back(instance: Instance, solution: Solution, r: int, site: int, departures: tuple[float, float]) -> None:
    """Undo `lodge`, given the former lodging and the former departures of the two days."""
    for k in range(2):
        move_end(instance, solution, r + k, MORNING if k else EVENING, site)
        mark_latest(instance, solution.routes[r + k], solution.stops[r + k], solution.routes[r + k].closes)
        commit(instance, solution, r + k, departures[k])


@step
def lodge(instance: Instance, solution: Solution, r: int, site: int, limit: float) -> float:
    """Spend night `r` at `site` if both days stay legal and the cost rises by less than `limit`.

    Return the change in cost, or change nothing and return infinity.
    """
    former, departures = lodging(solution, r), (solution.routes[r].departure, solution.routes[r + 1].departure)
    # The day that gets shorter goes first, and makes room in the week for the other.
    evening = _estimate(instance, solution, r, int(EVENING), site)[1]
    k, change = int(_estimate(instance, solution, r + 1, int(MORNING), site)[1] < evening), 0.0
    for _ in range(2):
        before, added = (
            present_cost(solution, r + k),
            move_end(instance, solution, r + k, MORNING if k else EVENING, site),
        )
        cost, departure = probe(instance, solution, r + k, added * k, NO_SCAN)
        change += cost - before
        if cost == math.inf:
            break
        commit(instance, solution, r + k, departure)
        k = 1 - k
    if change < limit:
        return change
    put_back(instance, solution, r, former, departures)
    return math.inf


@step
def settle(instance: Instance, solution: Solution, nights: Records, scratch: Scratch, r: int) -> float:
    """Move night `r` home, to the day's last stop or to the next day's first, if that pays. Return the change."""
    if r < 0 or nights[r].most_in_row == 0:
        return 0.0
    route, now, best, least = solution.routes[r], lodging(solution, r), NONE, -LEAST_GAIN
    for k in range(3):
        site = NONE
        if k:
            beside = solution.stops[r, route.length] if k == 1 else solution.stops[r + 1, 1]
            site = now if beside.visit == NONE else int(beside.site)
        if site != now:
            change = route.night_cost * (int(site != NONE) - int(now != NONE))
            change += _estimate(instance, solution, r, int(EVENING), site)[0]
            change += _estimate(instance, solution, r + 1, int(MORNING), site)[0]
            if change < least and (site == NONE or may_lodge(instance, solution, nights, r, site)):
                best, least = site, change
    if least == -LEAST_GAIN:
        return 0.0
    save_night(solution, scratch, r)
    return min(lodge(instance, solution, r, best, -LEAST_GAIN), 0.0)


@step
def settle_around(instance: Instance, solution: Solution, nights: Records, scratch: Scratch) -> float:
    """Settle the nights on both sides of each route that the step at hand has touched."""
    change = 0.0
    for k in range(scratch.saved_at[0]):
        for r in range(scratch.saved_at[k + 1] - 1, scratch.saved_at[k + 1] + 1):
            change += settle(instance, solution, nights, scratch, int(r))
    return change


@kernel
def settle_all(instance: Instance, solution: Solution, nights: Records, scratch: Scratch, more: bool) -> None:
    """Settle every night that is spent away and, if there may be `more`, every other too."""
    for _ in range(PASSES):
        change = 0.0
        for r in range(len(solution.routes)):
            if more or solution.routes[r].away & EVENING:
                change += settle(instance, solution, nights, scratch, r)
        if change == 0:
            return
