"""Simulates a call cycle: chooses each customer's pattern in the usual weeks, and rolls the result out."""

import numpy as np

from engine.basics.arrays import NONE, Flags, Ints, Records
from engine.calendars.cycles.roll_out import roll_out
from engine.calendars.cycles.series import CycleVisits, cycle_visits
from engine.calendars.handover_terms import handovers_of
from engine.calendars.placed_visits import load_kept
from engine.calendars.problem_data import Subproblem
from engine.calendars.simulation import Outcome, SimulationTask
from engine.calendars.solving import anneal, empty_solution, possible_alone
from engine.kernels.cycles.cycle_search import improve_cycle
from engine.kernels.cycles.patterns import construct_cycle, construct_cycle_trips
from engine.kernels.routing.billing import choose_departures
from engine.kernels.structs import Solution, new_scratch
from engine.kernels.trips.lodging import settle_all

HEAT = 20.0, 0.07
"""Its first and last temperature. It starts hotter than a flexible calendar, or the first days given to a town stay."""
EFFORT = 2
"""A cycle gets so many times the reinsertions of a flexible calendar, because each of its steps moves more visits."""


def simulate_cycle(task: SimulationTask, halt: Flags) -> Outcome:
    task = task.private()
    return roll_out(task, *usual_weeks(task, halt), halt)


def usual_weeks(task: SimulationTask, halt: Flags) -> tuple[CycleVisits, Solution]:
    """Choose the patterns, and return the cycle's visits and its routes."""
    usual, candidates, budget = task.subproblem.cycle, task.candidates, task.budget
    assert usual is not None
    held = task.kept if task.keep_days else None
    possible = task.choices.offers["rep"][task.choices.unit_of] if task.choices else candidates.reps
    cycle = cycle_visits(task.subproblem, possible, held)
    patterns, series = cycle.patterns, cycle.patterns.series
    handovers = handovers_of(task.choices, series["site"], series["first_visit"])
    solution = _starting_solution(usual, cycle, task.kept)
    scratch = new_scratch(usual.instance, solution, task.seed, halt, most_touched=len(solution.routes))
    ties = np.random.default_rng(task.seed).random(len(series))
    order = np.lexsort((ties, -series["urgency"], series["patterns"])).astype(np.int32)

    def unplaced() -> Ints:
        return order[(solution.visits["route"][series["first_visit"][order]] == NONE) & (series["urgency"][order] > 0)]

    def run(best: Solution, reinsertions: int, hot: float, cold: float) -> float:
        return improve_cycle(
            usual.instance,
            solution,
            best,
            usual.nights,
            handovers,
            patterns,
            candidates,
            scratch,
            reinsertions,
            hot,
            cold,
        )

    def with_nights(among: Ints) -> None:
        if usual.nights is not None:
            construct_cycle_trips(usual.instance, solution, patterns, usual.nights, candidates, scratch, among)

    if usual.nights is not None:  # Those beyond a day trip come first, while whole days are free.
        with_nights(_hopeless(task, usual, cycle, unplaced(), nights=False))
    construct_cycle(usual.instance, solution, patterns, candidates, scratch, unplaced(), task.kept is not None)
    with_nights(unplaced())
    series["urgency"][_hopeless(task, usual, cycle, unplaced())] = 0
    if held is None or len(unplaced()):
        anneal(usual, solution, budget.times(EFFORT), run, HEAT, warm=task.kept is not None)
    if budget.final:
        construct_cycle(usual.instance, solution, patterns, candidates, scratch, unplaced(), True)
        with_nights(unplaced())
    if usual.nights is not None:
        settle_all(usual.instance, solution, usual.nights, scratch, held is None)
    if budget.final:
        choose_departures(usual.instance, solution, scratch)
    return cycle, solution


def _starting_solution(usual: Subproblem, cycle: CycleVisits, kept: Records) -> Solution:
    """Return the kept routes, without the series that have a visit on one which is no longer legal."""
    visits, series_of = _visits_kept(cycle, kept) if kept is not None else None, cycle.patterns.series_of
    while True:
        solution = empty_solution(usual, cycle.visits.copy())
        if visits is None:
            return solution
        load_kept(usual, solution, kept, visits)
        lost = (visits != NONE) & (solution.visits["route"][visits] == NONE)
        if not lost.any():
            return solution
        visits[np.isin(series_of[visits], series_of[visits[lost]])] = NONE


def _visits_kept(cycle: CycleVisits, kept: Records) -> Ints:
    """Return the visit that each kept record stands for, or NONE. A series is kept whole or not at all."""
    rows = {key: row for row, key in enumerate(kept[["site", "day"]].tolist())}
    visits, (all_series, patterns, days, *_) = np.full(len(kept), NONE, np.int32), cycle.patterns
    for series in all_series:
        for first in patterns["first_day"][series["first_pattern"] :][: series["patterns"]]:
            keys = [(series["site"], day) for day in days[first:][: series["visits"]]]
            if all(key in rows for key in keys):
                visits[[rows.pop(key) for key in keys]] = series["first_visit"] + np.arange(len(keys))
                break
    return visits


def _hopeless(task: SimulationTask, usual: Subproblem, cycle: CycleVisits, among: Ints, *, nights: bool = True) -> Ints:
    """Return those of the series whose customer could not be visited on enough of its days, with nothing else to do."""
    series, found = cycle.patterns.series, []
    trials = cycle.visits[np.repeat(series["first_visit"][among], 7)]
    trials["first_day"] = trials["last_day"] = np.tile(np.arange(7), len(among))
    possible = possible_alone(usual, task.candidates, trials, nights=nights).any(axis=1).reshape(-1, 7)
    for s, weekdays in zip(among, possible, strict=True):
        starts = cycle.patterns.patterns["first_day"][series["first_pattern"][s] :][: series["patterns"][s]]
        days = cycle.patterns.days[starts[:, None] + np.arange(series["visits"][s])]
        if not weekdays[days % 7].all(axis=1).any():
            found.append(s)
    return np.array(found, np.int32)
