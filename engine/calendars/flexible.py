"""Simulates a flexible calendar, in which each visit takes whichever day of its range costs least."""

import numpy as np

from engine.basics.arrays import Flags
from engine.calendars.due import due_visits
from engine.calendars.simulation import Outcome, SimulationTask
from engine.calendars.solving import DatedSearch, possible_alone
from engine.calendars.weekday_sets import EVERY_DAY
from engine.kernels.routing.insertion import price_delays


def simulate_flexible(task: SimulationTask, halt: Flags) -> Outcome:
    due, budget = due_visits(task.subproblem, task.future), task.budget
    search, visits = DatedSearch.of(task, due, halt), due.visits
    demand, delays = task.subproblem.demand[visits["site"]], np.zeros(len(visits))
    price_delays(task.subproblem.instance, visits, due.day.astype(np.int32), delays)
    ties = np.random.default_rng(task.seed).random(len(visits))
    order = np.lexsort((ties, -demand["importance"], -delays, visits["last_day"]))
    if task.subproblem.nights is not None:  # Those beyond a day trip come first, while whole days are free.
        by_day = possible_alone(task.subproblem, task.candidates, visits[order], nights=False).any(axis=1)
        search.insert_with_nights(order[~by_day])
    search.insert(order)

    if budget.sweeps:
        hopeless, urgency = search.impossible(order), visits["urgency"].copy()
        visits["urgency"][hopeless] = 0  # So that the search wastes no time on them.
        search.improve()
        visits["urgency"] = urgency
    if budget.final:
        search.insert(
            np.setdiff1d(search.unplaced(order), search.impossible(order), assume_unique=True), persistent=True
        )
    # An uneven week is better than a missed visit.
    search.insert_siblings(order, EVERY_DAY & ~demand["agreed_days"])
    search.settle_nights(more=True)
    return search.outcome(search.impossible(order) if budget.final else order[:0])
