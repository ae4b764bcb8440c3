"""A solution as PLACED_VISIT records, and back. Both kinds of calendar can start from such records."""

import numpy as np
import pandas as pd

from engine.basics.arrays import NONE, Floats, Ints, Records
from engine.calendars.decomposition import Component
from engine.calendars.problem_data import Subproblem
from engine.calendars.simulation import NIGHTS, PLACED_VISIT
from engine.kernels.routing.loading import finish_trips, load_nights, load_routes
from engine.kernels.structs import EVENING, MORNING, Solution
from engine.model.plan import Plan, whole_visits
from engine.model.problem import Problem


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


def within(component: Component, placed: Records) -> Records:
    """Return a component's visits among those of the whole team, in its own numbering."""
    kept = placed[np.isin(placed["rep"], component.reps) & np.isin(placed["site"], component.customers)]
    kept["rep"] = np.searchsorted(component.reps, kept["rep"])
    for name in ("site", *NIGHTS):
        inside = np.isin(kept[name], component.customers)
        kept[name] = np.where(inside, np.searchsorted(component.customers, kept[name]), NONE)
    return kept


def beyond(component: Component, kept: Records) -> Records:
    """Undo `within`."""
    kept = kept.copy()
    kept["rep"] = component.reps[kept["rep"]]
    for name in ("site", *NIGHTS):
        kept[name] = np.append(component.customers, NONE)[kept[name]]
    return kept


def placed_in(plan: Plan) -> Records:
    """Return the visits of a plan's cycle, or else of its dated calendar, in the numbering of the whole problem."""
    assert plan.calendar is not None
    if plan.calendar.cycle is not None:
        return placed_in_cycle(plan.problem, plan.calendar.cycle)
    stops = plan.calendar.stops
    trips = stops.groupby(["date", "rep_id"])
    rows = stops.assign(
        day=(stops["date"] - pd.Timestamp(plan.problem.settings.horizon.start)).dt.days,
        minutes=stops["leave"] - stops["begin"],
        departure=trips["leave"].transform("first"),
        night_before=trips["customer_id"].transform("first"),
        night_after=trips["customer_id"].transform("last"),
    )
    return _placed(plan.problem, whole_visits(rows))


def placed_in_cycle(problem: Problem, cycle: pd.DataFrame) -> Records:
    """Return the visits of a calendar's cycle. A customer or rep whom the problem lacks is NONE."""
    return _placed(problem, cycle.assign(day=7 * (cycle["week"] - 1) + cycle["weekday"], minutes=0.0))


def _placed(problem: Problem, rows: pd.DataFrame) -> Records:
    placed, sites = (
        np.zeros(len(rows), PLACED_VISIT),
        pd.Index([customer.customer_id for customer in problem.customers]),
    )
    for field, column in (("site", "customer_id"), *zip(NIGHTS, NIGHTS, strict=True)):
        placed[field] = sites.get_indexer(pd.Index(rows[column]))
    placed["rep"] = pd.Index([rep.rep_id for rep in problem.reps]).get_indexer(pd.Index(rows["rep_id"]))
    for field in ("day", "begin", "minutes", "departure"):
        placed[field] = rows[field]
    return placed
