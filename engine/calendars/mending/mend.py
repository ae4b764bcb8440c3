"""One component's days from the date of a re-plan on. Workers run it as a task."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from engine.basics.arrays import NONE, Flags, Floats, Indices, Ints, Records
from engine.calendars.contracts.deadlines import Deadlines
from engine.calendars.contracts.long_jobs import LongJobs
from engine.calendars.dated_search import SETTLED, DatedSearch
from engine.calendars.due import DueVisits
from engine.calendars.mending.steady_times import is_as_announced, keep_times
from engine.calendars.placed_visits import load
from engine.calendars.simulation import Outcome, SimulationTask
from engine.kernels.routing.insertion import price_routes
from engine.kernels.routing.loading import try_route
from engine.kernels.structs import MORNING

HEAT = 0.4, 0.03
"""The search is cool, since it only has to find places for a few visits among many that stay."""


@dataclass(frozen=True)
class MendingTask:
    task: SimulationTask
    due: DueVisits
    stops: Records
    """The ANNOUNCED_STOP records whose visits are still due, route after route."""
    lodgings: Ints
    """For each route, the site at which the night after it was to be spent, or NONE."""
    transfers: Mapping[int, float]
    """The departures of the routes that only lead to or from a lodging."""
    from_lodging: Indices
    """The routes that go on with a trip. Their `start` is its lodging."""
    disturbed: bool
    """Whether anything is known to have happened. If not, the routes are only checked."""
    trials: Indices
    """The visits that are only to be priced."""
    retiming_price: float
    """Money for each visit that stays on its day, but not at its time."""


class Mended(NamedTuple):
    outcome: Outcome
    changed: bool
    as_announced: Indices
    """The routes that have their stops and times as announced."""


def mend(mending: MendingTask, halt: Flags) -> Mended:
    search, stops = _loaded(mending, halt), mending.stops
    every = np.arange(len(search.solution.visits))
    sound = all(is_as_announced(search.solution, stops[stops["route"] == r]) for r in np.unique(stops["route"]))
    if sound and not mending.disturbed:
        return Mended(search.outcome(search.impossible(every), timed=True), False, np.unique(stops["route"]))
    impossible = _repair(search)
    as_announced = keep_times(search, stops, mending.lodgings, mending.retiming_price)
    return Mended(search.outcome(impossible, timed=True), True, as_announced)


def _loaded(mending: MendingTask, halt: Flags) -> DatedSearch:
    due, stops = mending.due._replace(visits=mending.due.visits.copy()), mending.stops
    search, visits = DatedSearch.of(mending.task, due, halt), due.visits
    visits["waiting_price"] = 0
    # A visit that is made up must not cost another its place.
    visits["urgency"][visits["change_price"] > 0] *= SETTLED
    parts = np.flatnonzero(visits["part_of"] != NONE)
    visits["urgency"][parts] = visits["urgency"][visits["part_of"][parts]]
    numbers, routes, departures = (stops[name].copy() for name in ("visit", "route", "departure"))
    instance, long = mending.task.subproblem.instance, (visits["whole"] > 0) | (visits["part_of"] != NONE)
    if search.candidates.reps.shape[1] > 1:  # All parts of a long job stay with one rep.
        visits["owner"][numbers[long[numbers]]] = routes[long[numbers]] // instance.days
    for r in mending.from_lodging.tolist():
        search.solution.routes["away"][r] |= MORNING
        try_route(instance, search.solution, r, numbers[:0], -np.inf)  # This only measures the way home.
    load(mending.task.subproblem, search.solution, numbers, routes, departures, mending.lodgings)
    for r, departure in mending.transfers.items():
        route = search.solution.routes[r]
        for at in (departure, float(route["departure"])) if route["worked"] else ():
            if try_route(instance, search.solution, r, numbers[:0], at) < np.inf:
                break
    return search


def _repair(search: DatedSearch) -> Indices:
    """Place what has no place, the most binding first, and improve on that. Return the visits that are impossible."""
    long_jobs = LongJobs(search)
    deadlines = Deadlines(search, long_jobs)
    search.keep_appointments()
    long_jobs.drop_broken()
    deadlines.follow(retry=True)
    visits = search.solution.visits
    order = np.lexsort((visits["last_day"], -visits["urgency"]))
    plain = order[(visits["has_deadline"][order] == 0) & (visits["part_of"][order] == NONE)]
    long_jobs.insert(plain)
    with search.holding(long_jobs.placed()):
        search.insert(plain[search.solution.visits["whole"][plain] == 0])
        search.solution.visits["urgency"][search.impossible(order)] = 0
        search.improve(heat=HEAT)
    deadlines.follow()
    long_jobs.drop_broken()
    deadlines.show_ranges()
    impossible = search.impossible(np.arange(len(search.solution.visits)))
    search.insert(np.setdiff1d(plain[search.solution.visits["whole"][plain] == 0], impossible), persistent=True)
    search.settle_nights(more=False)
    return np.setdiff1d(impossible, list(long_jobs.possible)).astype(np.intp)


def price_visits(mending: MendingTask, halt: Flags) -> Floats:
    """Return [visit, route] -> what `price_routes` says of each of the `trials`, beside the announced ones."""
    search = _loaded(mending, halt)
    prices = np.zeros((len(mending.trials), len(search.solution.routes), 4))
    for v, own in zip(mending.trials.tolist(), prices, strict=True):
        price_routes(mending.task.subproblem.instance, search.solution, v, own)
    return prices
