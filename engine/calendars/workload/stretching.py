"""Stretches intervals until each rep's work fits, the least important customers first.

A rep's possible intervals form a ladder, and bisection on simulated calendars finds the lowest rung that is enough.
They are simulated without leave and holidays: a rhythm is for the long run, and no rhythm fits into a week off.
"""

from dataclasses import replace

import numpy as np

from engine.basics.arrays import Floats, Indices, Ints
from engine.calendars.decomposition import Component, split_into_components
from engine.calendars.futures import Future
from engine.calendars.pricing import ROUGH
from engine.calendars.problem_data import ProblemData
from engine.calendars.simulation import SearchBudget, Status
from engine.calendars.simulator import Simulator
from engine.calendars.workload.capacity import MOST_OVERTIME
from engine.kernels.routing.billing import BILL
from engine.model.people import Customer
from engine.model.rhythms import longer_rhythms, mean_gap
from engine.model.times.days import Days

HALVINGS = 6
FURTHER_FUTURES = 1
"""The work must fit in the calendar's own future, and in so many others."""

Ladder = list[tuple[int, Customer]]
"""On each rung, one customer, by its index, gets a longer rhythm."""


def visits_due(simulator: Simulator, reps: Ints) -> int:
    """Count the visits that the calendar of [customer, k] -> rep would hold at the present rhythms."""
    runs = simulator.run(
        split_into_components(reps), [Future.final(simulator.data.settings.search.seed)], SearchBudget()
    )
    return sum(len(outcome.visits) for _, _, outcome in runs)


def stretched(simulator: Simulator, reps: Ints) -> Simulator:
    """Return a simulator whose customers have rhythms that fit into the territories [customer, k] -> rep."""
    data, monitor = _undisturbed(simulator), simulator.monitor
    components = [component for component in split_into_components(reps) if len(component.reps)]
    ladders = [_ladder(data, component) for component in components]
    basic = np.array([data.basic_hours[component.reps].sum() for component in components])
    seed = data.settings.search.seed
    futures = [Future.final(seed), *Future.several(seed, "stretch", range(FURTHER_FUTURES))]

    def at(rungs: Indices, data: ProblemData = data) -> Simulator:
        changed = dict(step for ladder, rung in zip(ladders, rungs, strict=True) for step in ladder[:rung])
        customers = tuple(changed.get(c, customer) for c, customer in enumerate(data.problem.customers))
        return replace(simulator, data=data.with_rhythms(customers) if changed else data)

    def worst(rungs: Indices, among: Indices, step: int) -> tuple[Floats, Floats]:
        """Return the most visits without room, and the most hours, that each of these components has in a future."""
        missed, hours = np.zeros((2, len(among), len(futures)))
        with monitor.part(step / (HALVINGS + 2), (step + 1) / (HALVINGS + 2)):
            for t, f, outcome in at(rungs).run([components[k] for k in among], futures, ROUGH):
                missed[t, f] = np.count_nonzero(outcome.status == Status.NO_ROOM)
                hours[t, f] = outcome.bill[:, BILL.index("hours")].sum()
        return missed.max(axis=1), hours.max(axis=1) * (1 - MOST_OVERTIME)

    low, high = np.zeros(len(ladders), np.intp), np.array(list(map(len, ladders)), np.intp)
    missed, hours = worst(low, np.arange(len(ladders)), 0)
    high[(missed == 0) & (hours <= basic)] = 0
    # A visit that finds no room even on the top rung is kept out by something else than the amount of work.
    unavoidable, pending = np.zeros(len(ladders)), np.flatnonzero(high)
    unavoidable[pending] = worst(high, pending, 1)[0]
    high[(missed <= unavoidable) & (hours <= basic)] = 0
    for step in range(HALVINGS):
        middle, pending = (low + high) // 2, np.flatnonzero(high - low > 1)
        missed, hours = worst(middle, pending, step + 2)
        fits = (missed <= unavoidable[pending]) & (hours <= basic[pending])
        high[pending[fits]], low[pending[~fits]] = middle[pending[fits]], middle[pending[~fits]]
    return at(high, simulator.data)


def _undisturbed(simulator: Simulator) -> ProblemData:
    problem = simulator.data.problem
    if not (
        problem.settings.labour.holidays_among(problem.settings.horizon.dates())
        or any(r.days_off.periods for r in problem.reps)
    ):
        return simulator.data
    present = tuple(replace(rep, days_off=Days(rep.days_off.weekdays)) for rep in problem.reps)
    usual = replace(problem, reps=present).with_settings(labour={"holidays": "", "extra_holidays": ()})
    return ProblemData(usual, simulator.monitor.aside)


def _ladder(data: ProblemData, component: Component) -> Ladder:
    """Order by importance, and then by the revenue behind each visit that is left, so small accounts give way first.

    Without revenue, the rarely visited come first. Those with one interval take each step together, the farthest first.
    Deadlines and calendar periods are never stretched.
    """
    problem, rules = data.problem, data.settings
    revenue = problem.amounts(problem.revenue_column) if problem.revenue_column else np.zeros(len(data.points))
    km = np.linalg.norm(data.points - data.homes[component.reps[0]], axis=1)
    steps = [
        ((asked.importance, max(revenue[c], 0) * mean_gap(longer), -mean_gap(asked), step, -km[c]), c, longer)
        for c in component.customers.tolist()
        for asked in [problem.customers[c]]
        if not asked.stretched_from and problem.contracts[c].rule == "around"
        for step, longer in enumerate(longer_rhythms(asked, rules.stretch.max_factor, rules.cycle.weeks))
    ]
    return [(c, longer) for _, c, longer in sorted(steps, key=lambda entry: entry[:2])]
