"""A solution as PLACED_VISIT records, and back. Both kinds of calendar can start from such records."""

import numpy as np

from engine.basics.arrays import NONE, Floats, Ints, Records
from engine.calendars.problem_data import Subproblem
from engine.calendars.simulation import PLACED_VISIT
from engine.kernels.routing.loading import finish_trips, load_nights, load_routes
from engine.kernels.structs import EVENING, MORNING, Solution


def placed_visits(routes: Records, stops: Records, days: int) -> Records:
    """Return the visits of a solution, given its `routes` and the `stops` of those that are driven."""
    driven = np.flatnonzero(routes["worked"])
    lengths, away = routes["length"][driven], routes["away"][driven]
    ends = np.cumsum(lengths + 2) - 1
    visits, table = stops[stops["visit"] != NONE], np.zeros(lengths.sum(), PLACED_VISIT)
    for name in ("site", "begin", "minutes"):
        table[name] = visits[name]
    table["rep"], table["day"] = np.divmod(driven.repeat(lengths), days)
    table["departure"] = routes["departure"][driven].repeat(lengths)
    table["night_before"] = np.where(away & MORNING, stops["site"][ends - lengths - 1], NONE).repeat(lengths)
    table["night_after"] = np.where(away & EVENING, stops["site"][ends], NONE).repeat(lengths)
    return table


def load_kept(subproblem: Subproblem, solution: Solution, kept: Records, visits: Ints) -> None:
    """Fill an empty solution with PLACED_VISIT records, which stand for these `visits`. NONE leaves a record out."""
    kept, visits = kept[visits != NONE], visits[visits != NONE]
    routes = kept["rep"] * subproblem.instance.days + kept["day"]
    lodgings = np.full(len(solution.routes), NONE, np.int32)
    lodgings[routes - 1], lodgings[routes] = kept["night_before"], kept["night_after"]
    load(subproblem, solution, visits, routes, kept["departure"].copy(), lodgings)


def load(
    subproblem: Subproblem, solution: Solution, visits: Ints, routes: Ints, departures: Floats, lodgings: Ints
) -> None:
    """Fill an empty solution as `load_routes` does, with the night after each route spent at its lodging."""
    if subproblem.nights is not None:
        load_nights(subproblem.instance, solution, subproblem.nights, lodgings)
    load_routes(subproblem.instance, solution, visits, routes, departures)
    if subproblem.nights is not None:
        finish_trips(subproblem.instance, solution)
