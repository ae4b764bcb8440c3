"""Ruins that begin or end a trip. No single visit pays for a night, so whole days have to make way for one."""

import math

from engine.basics.arrays import NONE, Records
from engine.kernels.jit import inline, step
from engine.kernels.rng import below, uniform
from engine.kernels.routing.driving import leg, route_leg
from engine.kernels.structs import EVENING, Instance, Scratch, Solution
from engine.kernels.trips.lodging import fits_the_trip, lodge, lodging, save_night, within_the_cap

TRIP_CHANCE = 0.1
"""The share of ruins that try to begin or end a trip."""
SETTLE_CHANCE = 0.5
"""The chance that lodgings follow the remaining stops before the removed ones come back."""
SLACK = 0.5
"""Settling the nights may yet save a step, so it is only given up at this part of a night's price above its limit."""
WORTH_TRYING = 0.7
"""A night is tried where the drive home and back costs at least this part of its price."""
DAYS_AROUND = 21
OVERLOOK_CHANCE = 0.3
"""A new day of a trip takes its visits from the nearest route within so many days. Each is overlooked now and then."""


@inline
def _nearest_route(instance: Instance, solution: Solution, scratch: Scratch, r: int, new: int, site: int) -> int:
    """Return another route of the rep that has a visit near `site` which could move to the day of route `new`."""
    day, nearest, least = solution.routes[new].day, NONE, math.inf
    for other in range(new - min(day, DAYS_AROUND), new + min(instance.days - day, DAYS_AROUND)):
        if other != r and other != new and uniform(scratch.random) > OVERLOOK_CHANCE:
            for i in range(1, solution.routes[other].length + 1):
                visit = solution.visits[solution.stops[other, i].visit]
                minutes = leg(instance, site, visit.site)[0]
                if minutes < least and visit.first_day <= day <= visit.last_day:
                    nearest, least = other, minutes
    return nearest


@inline
def _any_night(instance: Instance, solution: Solution, scratch: Scratch, r: int) -> int:
    """Draw one of the nights that the rep of route `r` spends away, or return NONE."""
    drawn, seen, first = NONE, 0, r - solution.routes[r].day
    for night in range(first, first + instance.days):
        if solution.routes[night].away & EVENING:
            seen += 1
            drawn = night if below(scratch.random, seen) == 0 else drawn
    return drawn


@step
def draw_trip(
    instance: Instance, solution: Solution, nights: Records, scratch: Scratch, r: int, night: int, missed_at: int
) -> tuple[int, int]:
    """Plan a change of `night`, which is beside route `r`, and list in `scratch.cleared` the routes that must make way.

    For a missed visit, the night moves to its site `missed_at`. Otherwise a night away is given up, and one at home
    moves to that end of the route. Return the lodging, and a night that the cap asks to give up for it or NONE.
    If there is nothing to try, no route is listed.
    """
    route, cleared, other = solution.routes[r], scratch.cleared, 2 * night + 1 - r
    for k in range(len(cleared)):
        cleared[k] = NONE
    if night < 0 or nights[night].most_in_row == 0:
        return NONE, NONE
    if missed_at == NONE and lodging(solution, night) != NONE:
        cleared[0], cleared[1] = r, other
        return NONE, NONE
    site = missed_at if missed_at != NONE else int(solution.stops[r, route.length if night == r else 1].site)
    minutes, km = route_leg(instance, route, route.end, site)
    pays = 2 * (km * route.km_cost + minutes * route.rate) >= WORTH_TRYING * route.night_cost
    if not (pays or missed_at != NONE) or not fits_the_trip(instance, solution, nights, night, site):
        return NONE, NONE
    given_up = NONE
    if not within_the_cap(instance, solution, nights, night):
        given_up = _any_night(instance, solution, scratch, r)
        if given_up == NONE:
            return NONE, NONE
        cleared[2], cleared[3] = given_up, given_up + 1
    cleared[0] = other
    cleared[1] = r if missed_at != NONE else _nearest_route(instance, solution, scratch, r, other, site)
    return site, given_up


@step
def begin_trip(instance: Instance, solution: Solution, scratch: Scratch, night: int, site: int, given_up: int) -> float:
    """Carry out what `draw_trip` planned, once its routes are cleared. Return the change in cost, or infinity."""
    change = 0.0
    if given_up != NONE:
        save_night(solution, scratch, given_up)
        change = lodge(instance, solution, given_up, int(NONE), math.inf)
    save_night(solution, scratch, night)
    return change + lodge(instance, solution, night, site, math.inf)
