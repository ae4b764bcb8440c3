"""The dated calendar of a call cycle. Holidays, leave and one-off visits disturb it as little as they can."""

import numpy as np

from engine.basics.arrays import NONE, Flags, Indices
from engine.calendars.contracts.appointments import with_one_offs
from engine.calendars.contracts.in_cycles import days_in_time, keep_to_contracts, note_due_days
from engine.calendars.cycles.series import CycleVisits
from engine.calendars.dated_search import DatedSearch
from engine.calendars.demand import running_count
from engine.calendars.due import DueVisits, new_visits, tile
from engine.calendars.placed_visits import load, placed_visits
from engine.calendars.problem_data import Subproblem
from engine.calendars.simulation import Outcome, SimulationTask
from engine.calendars.solving import driven_stops, lodgings_of
from engine.kernels.structs import Solution

DETOURS = (0, 1, 2, 3, 7, 14, 366)
"""A visit that loses its place tries the days within each of these distances in turn, as far as its range allows."""


def roll_out(task: SimulationTask, cycle: CycleVisits, usual: Solution, halt: Flags) -> Outcome:
    """Repeat the routes of the `usual` weeks over the horizon, and fit in the visits that this leaves out."""
    subproblem, cycle_days = task.subproblem, cycle.days
    placed = usual.visits["route"] != NONE
    regular, source = _regular_visits(subproblem, cycle, np.where(placed, usual.visits["day"], cycle.nominal_day))
    due = with_one_offs(task, regular, halt)
    search, visits = DatedSearch.of(task, due, halt), due.visits
    unbooked = visits["window"][: len(source)] == 0
    lost, kept = np.flatnonzero(~placed[source] & unbooked), np.flatnonzero(placed[source] & unbooked)
    # A customer for whom the cycle has no place is missed throughout: single visits would keep no rhythm.
    visits["urgency"][lost] = 0

    stops, rank = driven_stops(usual), np.zeros(len(placed), np.intp)
    stops = stops[stops["visit"] != NONE]
    rank[stops["visit"]] = np.arange(len(stops))
    template = usual.visits["route"][source[kept]]
    routes = template // cycle_days * subproblem.instance.days + due.day[kept]
    # Only a visit whose own day is a holiday, or the like, may leave the agreed weekdays.
    shifts = subproblem.routes[routes]
    day_is_gone = (shifts["closes"] <= shifts["opens"]) | ~subproblem.workable()[visits["site"][kept], due.day[kept]]
    visits["barred"][kept[day_is_gone]] = 0
    order = np.lexsort((rank[source[kept]], routes))
    departures = usual.routes["departure"][template[order]]
    repeated = (np.arange(subproblem.instance.days) + subproblem.days_before) % cycle_days
    lodgings = lodgings_of(usual).reshape(-1, cycle_days)[:, repeated].ravel()
    load(
        subproblem, search.solution, kept[order].astype(np.int32), routes[order].astype(np.int32), departures, lodgings
    )

    search.keep_appointments()
    waiting = search.unplaced(np.lexsort((-visits["urgency"], visits["last_day"] - visits["first_day"])))
    if len(waiting):
        _fit_in(search, waiting, len(source))
    search.settle_nights(more=False)
    note_due_days(subproblem, visits[: len(source)], task.future)
    hopeless = lost[cycle.patterns.series["urgency"][cycle.patterns.series_of[source[lost]]] == 0]
    return search.outcome(
        np.concatenate([hopeless, search.impossible(waiting)]),
        placed_visits(usual.routes, driven_stops(usual), cycle_days),
    )


def _regular_visits(subproblem: Subproblem, cycle: CycleVisits, day: np.ndarray) -> tuple[DueVisits, Indices]:
    """Return the dated visits of a cycle whose visits fall on `day`, and the visit of the cycle that each repeats."""
    days, offset, cycle_days = subproblem.instance.days, subproblem.days_before % cycle.days, cycle.days
    dates = day.astype(np.intp)[:, None] - offset + np.arange(0, days + offset, cycle_days)
    source, turn = np.nonzero((dates >= 0) & (dates < days))
    due, site = dates[source, turn], cycle.visits["site"][source].astype(np.intp)
    visits, several = new_visits(subproblem.demand, site), subproblem.demand["per_week"][site] > 1
    week = (due + offset) // 7
    middle = np.where(several, 7 * week - offset + 3, due)
    first, last = tile(middle, np.where(several, 7, subproblem.demand["interval"][site]), days)
    visits["first_day"], visits["last_day"], so_far = first, last, running_count(subproblem.workable())
    visits["due"], visits["tolerance"] = due, np.where(several, NONE, subproblem.demand["tolerance"][site])
    keep_to_contracts(subproblem, visits)
    first, last = visits["first_day"], visits["last_day"]
    closed = cycle.closed[source] | (so_far[site, last + 1] == so_far[site, first])
    siblings = np.unique(site * (week.max(initial=0) + 1) + week, return_inverse=True)[1]
    return DueVisits(visits, due, closed, np.where(several, siblings, NONE)), source


def _fit_in(search: DatedSearch, waiting: np.ndarray, regular: int) -> None:
    """Place one-off visits, and displaced ones as near to their day as there is room. The first are the `regular`."""
    visits, due = search.solution.visits, search.due
    first, last, barred = (visits[name].copy() for name in ("first_day", "last_day", "barred"))
    single, several = waiting[due.siblings[waiting] == NONE], waiting[due.siblings[waiting] != NONE]
    search.insert(single[single >= regular])
    moving = waiting[waiting < regular]
    if len(search.task.subproblem.instance.deadlines):  # Any day in time is better than a nearer one that is not.
        timely = moving[np.isin(visits["site"][moving], list(search.task.subproblem.sites_under("deadline")))]
        soonest, latest = days_in_time(search.task.subproblem, visits[:regular])
        visits["first_day"][timely], visits["last_day"][timely] = soonest[timely], latest[timely]
        search.insert(timely)
    for detour in DETOURS:
        visits["first_day"][moving] = np.maximum(first[moving], due.day[moving] - detour)
        visits["last_day"][moving] = np.minimum(last[moving], due.day[moving] + detour)
        search.insert_siblings(several, barred)
        search.insert(single)
        moving = search.unplaced(moving)

    if len(np.setdiff1d(search.unplaced(single), search.impossible(single))):
        # Reordering the days may make room. Only the displaced and the one-off visits may change their day.
        visits["first_day"][single], visits["last_day"][single] = first[single], last[single]
        with search.holding(np.setdiff1d(np.flatnonzero(visits["route"] != NONE), single)):
            visits["urgency"][np.concatenate([search.unplaced(several), search.impossible(single)])] = 0
            search.improve()
        search.insert(single, persistent=search.task.budget.final)
    visits["first_day"], visits["last_day"] = first, last
