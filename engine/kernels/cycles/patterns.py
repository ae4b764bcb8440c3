"""Cheapest insertion of a whole series of visits, over reps and patterns (Cordeau, Gendreau and Laporte, 1997)."""

import math
from typing import Any, NamedTuple

import numpy as np

from engine.basics.arrays import NONE, Floats, Ints, Record, Records
from engine.kernels.jit import inline, kernel, step
from engine.kernels.routing.insertion import best_position, insert_at, use_shortlist
from engine.kernels.routing.route_edits import commit, position_of, withdraw
from engine.kernels.routing.shortlist import blinks, clear_shortlist, scan_route
from engine.kernels.routing.undo_log import close_undo_log, open_undo_log, roll_back, save_route
from engine.kernels.structs import Candidates, Instance, Scratch, Solution, record
from engine.kernels.trips.far_visits import KEEP, position_with_night

SERIES = record(
    site=int,  # The customer.
    first_visit=int,  # Its visits are the `visits` records of `Solution.visits` from this one on.
    visits=int,
    first_pattern=int,  # It may take any of the `patterns` records of `Patterns.patterns` from this one on.
    patterns=int,
    urgency=float,  # Money that the search would pay to avoid missing all its visits; 0 if it is given up.
    paid=float,  # Money for its present choice: the rep's bias on each visit, and the pattern's surcharge.
    refund=float,  # What `paid` was when the series was last removed.
)
"""A customer's visits that are placed together, on the days of one pattern, or missed together."""

PATTERN = record(
    first_day=int,  # Its days are the entries of `Patterns.days` from this one on, one for each visit.
    surcharge=float,  # Money for spreading the visits unevenly over the week.
)
"""The days of the cycle on which a series may be visited."""

MOST_ATTEMPTS = 8
"""The most patterns that are simulated for one insertion."""
SHORTLIST = 2
"""How many positions are simulated on each day of a pattern."""
SHORTLISTED: Any = np.False_
EVERYWHERE: Any = np.True_
"""For `_place`. Numba would compile it once for each literal."""


class Patterns(NamedTuple):
    """The series of a cycle with the days that they may take, and room to work in."""

    series: Records
    """SERIES records."""
    patterns: Records
    """PATTERN records. Series of one kind share theirs."""
    days: Ints
    """The days of all patterns, one pattern after another. They count from the cycle's first Monday."""
    series_of: Ints
    """Each visit's series."""
    near: Ints
    """[series, k] -> the nearest series, itself among the first."""
    tried: Ints
    """The choices that have failed in the insertion at hand."""
    departures: Floats
    """Those of the routes that it has changed, as they were before."""


@inline
def is_placed(solution: Solution, series: Record) -> bool:
    return solution.visits[series.first_visit].route != NONE


@inline
def _estimate(
    instance: Instance,
    solution: Solution,
    cycle: Patterns,
    scratch: Scratch,
    series: Record,
    rep: int,
    p: int,
    limit: float,
) -> float:
    """Estimate the cost of the series on pattern `p`. Return infinity as soon as it cannot stay below `limit`."""
    visit, first, place = solution.visits[series.first_visit], cycle.patterns[p].first_day, scratch.shortlist[0]
    # Each day costs at least the pay for the visit itself. Its estimate replaces that bound when it is known.
    total = 0.0
    for j in range(series.visits):
        total += _least_pay(solution.routes[rep * instance.days + cycle.days[first + j]], visit)
    for j in range(series.visits):
        r = rep * instance.days + int(cycle.days[first + j])
        total -= _least_pay(solution.routes[r], visit)
        place.route, place.estimate = NONE, limit - total
        scan_route(instance, solution, scratch, r, visit, 0.0, 1, 0.0)
        if place.route == NONE:
            return math.inf
        total += place.estimate
    return total


@inline
def _least_pay(route: Record, visit: Record) -> float:
    return visit.minutes * min(route.rate, route.overtime_rate)


@step
def _place(
    instance: Instance,
    solution: Solution,
    cycle: Patterns,
    candidates: Candidates,
    scratch: Scratch,
    s: int,
    choice: int,
    everywhere: bool,
) -> float:
    """Insert series `s` with a choice of rep and pattern. Return the cost, or change nothing and return infinity."""
    series = cycle.series[s]
    k, pattern = choice // series.patterns, cycle.patterns[series.first_pattern + choice % series.patterns]
    total = series.paid = pattern.surcharge + series.visits * candidates.bias[series.site, k]
    for j in range(series.visits):
        v, r = (
            series.first_visit + j,
            candidates.reps[series.site, k] * instance.days + cycle.days[pattern.first_day + j],
        )
        cycle.departures[j] = solution.routes[r].departure
        if everywhere:
            added, i = best_position(instance, solution, r, v, everywhere)
            if added < math.inf:
                insert_at(instance, solution, r, i, v, everywhere)
        else:
            clear_shortlist(scratch, SHORTLIST, math.inf)
            scan_route(instance, solution, scratch, r, solution.visits[v], 0.0, SHORTLIST, 0.0)
            added = use_shortlist(instance, solution, scratch, v, int(SHORTLIST))
        if added == math.inf:
            for done in range(j - 1, -1, -1):
                r = int(solution.visits[series.first_visit + done].route)
                withdraw(instance, solution, r, position_of(solution, r, series.first_visit + done))
                commit(instance, solution, r, cycle.departures[done])
            return math.inf
        total += added
    return total


@inline
def _choices(candidates: Candidates, series: Record) -> int:
    """Count the pairs of a rep and a pattern. Choice `k * series.patterns + p` is the k-th rep with pattern p."""
    reps = 0
    while reps < candidates.reps.shape[1] and candidates.reps[series.site, reps] != NONE:
        reps += 1
    return reps * series.patterns


@step
def note_prices(instance: Instance, solution: Solution, cycle: Patterns, candidates: Candidates) -> None:
    """Set what each placed series has `paid`, by the rep and the days that it has in this solution."""
    for series in cycle.series:
        for choice in range(_choices(candidates, series) if is_placed(solution, series) else 0):
            k, pattern = choice // series.patterns, cycle.patterns[series.first_pattern + choice % series.patterns]
            first_route, taken = candidates.reps[series.site, k] * instance.days, True
            for j in range(series.visits):
                taken &= (
                    solution.visits[series.first_visit + j].route == first_route + cycle.days[pattern.first_day + j]
                )
            if taken:
                series.paid = pattern.surcharge + series.visits * candidates.bias[series.site, k]


@step
def cheapest_choice(
    instance: Instance,
    solution: Solution,
    cycle: Patterns,
    candidates: Candidates,
    scratch: Scratch,
    s: int,
    failed: int,
    blink: float,
    limit: float,
) -> tuple[int, float]:
    """Return the choice for series `s` with the least estimate below `limit`, or NONE, and that estimate.

    The first `failed` choices of `cycle.tried` are left out.
    """
    series, best, least = cycle.series[s], NONE, limit
    choices = _choices(candidates, series)
    for choice in range(choices):
        k, p = choice // series.patterns, series.first_pattern + choice % series.patterns
        price = cycle.patterns[p].surcharge + series.visits * candidates.bias[series.site, k]
        skipped = price >= least or (choices > 1 and blinks(scratch, blink))
        for earlier in range(failed):
            skipped |= cycle.tried[earlier] == choice
        if not skipped:
            rep = int(candidates.reps[series.site, k])
            estimate = price + _estimate(instance, solution, cycle, scratch, series, rep, p, least - price)
            if estimate < least:
                best, least = choice, estimate
    return best, least


@step
def insert_series(
    instance: Instance,
    solution: Solution,
    cycle: Patterns,
    candidates: Candidates,
    scratch: Scratch,
    s: int,
    attempts: int,
    blink: float,
    limit: float,
) -> float:
    """Insert series `s` where it is estimated to cost least, and less than `limit`. Return the cost, or infinity.

    An estimate can miss that a day is illegal. The next best choice is then tried, up to so many `attempts`.
    """
    for attempt in range(attempts):
        best = cheapest_choice(instance, solution, cycle, candidates, scratch, s, attempt, blink, limit)[0]
        if best == NONE:
            break
        cost = _place(instance, solution, cycle, candidates, scratch, s, best, SHORTLISTED)
        if cost < math.inf:
            return cost
        cycle.tried[attempt] = best
    return math.inf


@kernel
def construct_cycle(
    instance: Instance,
    solution: Solution,
    cycle: Patterns,
    candidates: Candidates,
    scratch: Scratch,
    order: Ints,
    persistent: bool,
) -> None:
    """Insert the series in the given order. A `persistent` call simulates every place before it gives one up."""
    for s in order:
        if scratch.halt[0]:
            return
        cost = insert_series(instance, solution, cycle, candidates, scratch, int(s), int(MOST_ATTEMPTS), 0.0, math.inf)
        for choice in range(_choices(candidates, cycle.series[s]) if persistent else 0):
            if cost == math.inf:
                cost = _place(instance, solution, cycle, candidates, scratch, int(s), choice, EVERYWHERE)


@kernel
def construct_cycle_trips(
    instance: Instance,
    solution: Solution,
    cycle: Patterns,
    nights: Records,
    candidates: Candidates,
    scratch: Scratch,
    order: Ints,
) -> None:
    """Insert the series in the given order. One without a place gets nights, in the first pattern that allows it."""
    for s in order:
        if scratch.halt[0]:
            break
        series = cycle.series[s]
        cost = insert_series(instance, solution, cycle, candidates, scratch, int(s), int(MOST_ATTEMPTS), 0.0, math.inf)
        for choice in range(_choices(candidates, series)):
            if cost < math.inf:
                break
            open_undo_log(scratch)
            first = candidates.reps[series.site, choice // series.patterns] * instance.days
            days_from = cycle.patterns[series.first_pattern + choice % series.patterns].first_day
            for j in range(series.visits):
                r, v = first + cycle.days[days_from + j], series.first_visit + j
                for touched in range(max(r - 1, first), min(r + 2, first + instance.days)):
                    save_route(solution, scratch, touched)
                fits = best_position(instance, solution, r, v, SHORTLISTED)[1] != NONE
                if not fits and position_with_night(instance, solution, nights, r, v, EVERYWHERE, KEEP) == NONE:
                    break
            else:
                cost = _place(instance, solution, cycle, candidates, scratch, int(s), choice, EVERYWHERE)
            if cost == math.inf:
                roll_back(solution, scratch)
            close_undo_log(scratch)
