"""Simulates a flexible calendar, in which each visit takes whichever day of its range costs least."""

from collections import defaultdict

import numpy as np

from engine.basics.arrays import NONE, Flags, Indices, Ints, Records
from engine.calendars.contracts.appointments import with_one_offs
from engine.calendars.contracts.deadlines import Deadlines
from engine.calendars.contracts.long_jobs import LongJobs
from engine.calendars.dated_search import DatedSearch
from engine.calendars.due import DueVisits, regular_visits
from engine.calendars.placed_visits import load_kept
from engine.calendars.simulation import Outcome, SearchBudget, SimulationTask
from engine.calendars.solving import possible_alone
from engine.calendars.weekday_sets import EVERY_DAY
from engine.kernels.routing.insertion import price_delays


def simulate_flexible(task: SimulationTask, halt: Flags) -> Outcome:
    task = task.private()
    regular, budget = regular_visits(task.subproblem, task.future), task.budget
    due = with_one_offs(task, regular, halt)
    search = DatedSearch.of(task, due, halt)
    if budget.days is not None:
        due.visits["urgency"][due.day >= budget.days] = 0
    long_jobs = LongJobs(search)
    deadlines, free = Deadlines(search, long_jobs), task.kept is None or not task.keep_days
    kept = np.zeros(0, np.int32)
    if task.kept is not None:
        deadlines.lengthen(np.bincount(task.kept["site"], minlength=len(task.subproblem.demand)))
        kept = _start_from(search, task.kept)
    search.keep_appointments()

    def lay_out_contracts(*, retry: bool = False) -> bool:
        """Long jobs come first, while whole days are free. Tell whether a visit with a deadline was placed."""
        long_jobs.drop_broken()
        long_jobs.insert(np.flatnonzero(search.solution.visits["has_deadline"] == 0))
        return deadlines.follow(retry=retry)

    def fill_in_and_improve(budget: SearchBudget) -> Indices:
        """Return the order in which the visits were inserted."""
        visits, order = search.solution.visits, _in_order(search)
        held = kept[:0] if free else kept[visits["route"][kept] != NONE]
        with search.holding(np.union1d(held, long_jobs.placed()).astype(np.intp)):
            if task.subproblem.nights is not None:  # Those beyond a day trip come first, while whole days are free.
                by_day = possible_alone(task.subproblem, search.candidates, visits[order], nights=False).any(axis=1)
                search.insert_with_nights(order[~by_day])
            search.insert(order)
            if budget.sweeps:
                visits["urgency"][search.impossible(order)] = 0  # So that the search wastes no time on them.
                if free or len(search.unplaced(order)):
                    search.improve(task.choices, budget)
        return order

    lay_out_contracts()
    order = fill_in_and_improve(budget)
    # A late visit that is brought forward may call for one more, and that has to find room too.
    if lay_out_contracts(retry=free and budget.final) and budget.final:
        fill_in_and_improve(budget.touching_up())
        lay_out_contracts()
    long_jobs.drop_broken()
    deadlines.show_ranges()
    order = np.append(order, np.arange(len(order), len(search.solution.visits)))
    if budget.final:
        plain = order[search.solution.visits["has_deadline"][order] == 0]
        search.insert(
            np.setdiff1d(search.unplaced(plain), search.impossible(plain), assume_unique=True), persistent=True
        )
    # An uneven week is better than a missed visit.
    search.insert_siblings(order, EVERY_DAY & ~task.subproblem.demand["agreed_days"][search.solution.visits["site"]])
    search.settle_nights(more=free)
    return search.outcome(
        np.setdiff1d(search.impossible(order), list(long_jobs.possible)) if budget.final else order[:0]
    )


def _in_order(search: DatedSearch) -> Indices:
    """Return the visits in the order in which they are inserted: the soonest to run out of days first."""
    task, visits, delays = search.task, search.solution.visits, np.zeros(len(search.solution.visits))
    price_delays(task.subproblem.instance, visits, search.due.day.astype(np.int32), delays)
    ties = np.random.default_rng(task.seed).random(len(visits))
    return np.lexsort((ties, -task.subproblem.demand["importance"][visits["site"]], -delays, visits["last_day"]))


def _start_from(search: DatedSearch, kept: Records) -> Ints:
    """Load the kept routes, and return the visits that this places. A route that is no longer legal is left out."""
    visits, subproblem = search.solution.visits, search.task.subproblem
    matched = _visits_kept(search, kept)
    found = matched[matched != NONE]
    visits["day"][found] = kept["day"][matched != NONE]
    _accept_uneven_weeks(search.due, found, subproblem.weekdays)
    load_kept(subproblem, search.solution, kept, matched)
    return found[visits["route"][found] != NONE]


def _visits_kept(search: DatedSearch, kept: Records) -> Ints:
    """Return the due visit that each kept record stands for, or NONE if none is due then or its rep may not make it."""
    visits, task, matched = search.solution.visits, search.task, np.full(len(kept), NONE, np.int32)
    open_at = defaultdict(list)
    for v in np.flatnonzero(~search.due.closed & (visits["whole"] == 0)).tolist():
        open_at[visits["site"][v]].append(v)
    for row in np.argsort(kept["day"], kind="stable").tolist():
        site, rep, day, minutes = kept[["site", "rep", "day", "minutes"]][row].tolist()
        bit = 1 << task.subproblem.weekdays[day]
        # Of several that are due, it is one of its length, with that weekday in an even week, and the soonest over.
        fitting = [
            (visits["minutes"][v] != minutes, bool(visits["barred"][v] & bit), visits["last_day"][v], v)
            for v in open_at[site]
            if visits["first_day"][v] <= day <= visits["last_day"][v]
            and (task.subproblem.demand["agreed_days"][site] & bit or not visits["barred"][v] & bit)
        ]
        if fitting and rep in search.candidates.reps[site]:
            matched[row] = v = min(fitting)[-1]
            open_at[site].remove(v)
    return matched


def _accept_uneven_weeks(due: DueVisits, found: Ints, weekdays: Ints) -> None:
    """Where a customer's kept visits of one week are not evenly spread, let them have the days that they are on."""
    visits, several = due.visits, found[due.siblings[found] != NONE]
    kept = visits[several]
    bits, gaps = 1 << weekdays[kept["day"].astype(int)], kept["day"] - visits["day"][kept["previous"]]
    wrong_gap = np.isin(kept["previous"], several) & ((gaps < kept["least_gap"]) | (gaps > kept["most_gap"]))
    uneven = wrong_gap | (kept["barred"] & bits > 0)
    released = np.isin(due.siblings, due.siblings[several[uneven]])
    visits["previous"][released] = visits["next"][released] = NONE
    visits["barred"][released] = EVERY_DAY  # Those that were not kept wait for `insert_siblings`.
    visits["barred"][several[released[several]]] = EVERY_DAY & ~bits[released[several]]
