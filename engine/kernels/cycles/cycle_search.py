"""Ruin and recreate over whole series of visits, under simulated annealing.

A removed visit takes all of its series along, so that the customer can move to other weekdays and weeks.
"""

import math

from engine.basics.arrays import NONE, Records
from engine.kernels.cycles.patterns import Patterns, insert_series, is_placed
from engine.kernels.jit import inline, kernel, step
from engine.kernels.rng import below, uniform
from engine.kernels.routing.departure import NO_SCAN, probe
from engine.kernels.routing.driving import leg
from engine.kernels.routing.route_edits import commit, position_of, present_cost, remove_stops
from engine.kernels.routing.ruin_recreate import (
    MISSED_PER_STEP,
    MISSED_SEED_CHANCE,
    MOST_STRINGS,
    draw_blink,
    draw_string,
    draw_threshold,
    sort_in,
)
from engine.kernels.routing.undo_log import close_undo_log, copy_solution, open_undo_log, roll_back, save_route
from engine.kernels.structs import EPS, MOST_REMOVED, Candidates, Instance, Scratch, Solution
from engine.kernels.trips.lodging import settle_around
from engine.kernels.trips.new_trips import SETTLE_CHANCE, SLACK, TRIP_CHANCE, begin_trip, draw_trip

NEIGHBOURS = 25
"""The most series that a radial ruin removes, and the width of `Patterns.near`."""
RADIAL_CHANCE, WHOLE_DAY_CHANCE = 0.3, 0.05
"""A ruin removes a seed's nearest neighbours, or else strings of stops near it, of which the first may be its day."""
FREQUENT_FIRST, FAR_FIRST = 0.5, 0.3
"""The chances of these orders of reinsertion. Otherwise the order is random."""
ATTEMPTS = 2
"""The most patterns that are simulated for one reinsertion."""
PLACED = 0
"""In `Scratch.origins`, for a series that was not missed before the step."""


@inline
def _unplace(solution: Solution, cycle: Patterns, scratch: Scratch, s: int, count: int) -> int:
    """List series `s` as removed if it is placed, and return the new count. Its stops stay until `_close_gaps`."""
    series = cycle.series[s]
    if not is_placed(solution, series) or count + MISSED_PER_STEP + 1 >= MOST_REMOVED:
        return count
    for v in range(series.first_visit, series.first_visit + series.visits):
        save_route(solution, scratch, int(solution.visits[v].route))
        solution.visits[v].route = NONE
    scratch.removed[count], scratch.origins[count], series.refund = s, PLACED, series.paid
    return count + 1


@step
def _ruin(solution: Solution, cycle: Patterns, scratch: Scratch, seed: int) -> int:
    """Choose the series to remove around a seed, and return how many they are."""
    near, count = cycle.near[seed], 0
    if uniform(scratch.random) < RADIAL_CHANCE:
        for k in range(1 + below(scratch.random, len(near))):
            count = _unplace(solution, cycle, scratch, int(near[k]), count)
        return count
    strings, whole = 1 + below(scratch.random, MOST_STRINGS), uniform(scratch.random) < WHOLE_DAY_CHANCE
    for s in near:
        series = cycle.series[s]
        if strings and is_placed(solution, series):
            v = series.first_visit + below(scratch.random, series.visits)
            r = int(solution.visits[v].route)
            first, length = draw_string(scratch, solution.routes[r].length, position_of(solution, r, v), whole)
            for i in range(first, first + length):
                count = _unplace(solution, cycle, scratch, int(cycle.series_of[solution.stops[r, i].visit]), count)
            strings, whole = strings - 1, False
    return count


@step
def _close_gaps(instance: Instance, solution: Solution, scratch: Scratch) -> float:
    """Take the removed visits' stops out of the saved routes. Return the change in cost, infinite if one is illegal."""
    change = 0.0
    for k in range(scratch.saved_at[0]):
        r = int(scratch.saved_at[k + 1])
        before, saved = present_cost(solution, r), 0.0
        for i in range(solution.routes[r].length, 0, -1):
            if solution.visits[solution.stops[r, i].visit].route == NONE:
                saved += remove_stops(instance, solution, r, i, 1)
        cost, departure = probe(instance, solution, r, -saved, NO_SCAN)
        if cost == math.inf:
            return math.inf
        commit(instance, solution, r, departure)
        change += cost - before
    return change


@step
def _ruin_for_trips(
    instance: Instance,
    solution: Solution,
    cycle: Patterns,
    nights: Records,
    candidates: Candidates,
    scratch: Scratch,
    seed: int,
) -> tuple[int, float]:
    """Begin or end a trip beside one or all of the seed's visits; for a missed seed, on each day of some pattern.

    Return how many series were removed, and the change in cost. It may find nothing to do.
    """
    series, count, change = cycle.series[seed], 0, 0.0
    missed_at = NONE if is_placed(solution, series) else int(series.site)
    if missed_at != NONE and series.urgency == 0:
        return count, change
    days_from = cycle.patterns[series.first_pattern + below(scratch.random, series.patterns)].first_day
    before, only = below(scratch.random, 2), below(scratch.random, 2 * series.visits)
    for j in range(series.visits):
        r = int(solution.visits[series.first_visit + j].route)
        if missed_at != NONE:
            r = candidates.reps[series.site, 0] * instance.days + cycle.days[days_from + j]
        elif r == NONE or (only < series.visits and j != only):
            continue
        site, given_up = draw_trip(instance, solution, nights, scratch, r, r - before, missed_at)
        if scratch.cleared[0] == NONE:
            continue
        for other in scratch.cleared:
            for i in range(1, 1 if other == NONE else solution.routes[other].length + 1):
                count = _unplace(solution, cycle, scratch, int(cycle.series_of[solution.stops[other, i].visit]), count)
        change += _close_gaps(instance, solution, scratch)
        if change < math.inf:
            change += begin_trip(instance, solution, scratch, r - before, site, given_up)
        if change == math.inf:
            break
    return count, change


@inline
def _add_missed(solution: Solution, cycle: Patterns, scratch: Scratch, seed: int, count: int, missed: int) -> int:
    """Add to the removed series the seed, if it is missed, and a few other missed ones."""
    for k in range(min(missed, MISSED_PER_STEP) + 1):
        s = seed if k == 0 else scratch.missed[below(scratch.random, missed)]
        wanted = cycle.series[s].urgency > 0 and not is_placed(solution, cycle.series[s])
        for j in range(count):
            wanted &= scratch.removed[j] != s
        if wanted:
            scratch.removed[count], scratch.origins[count] = s, NONE
            count += 1
    return count


@inline
def _sort_removed(instance: Instance, solution: Solution, cycle: Patterns, scratch: Scratch, count: int) -> None:
    """Order the removed series by fewest patterns (frequent and agreed ones first), by distance, or at random."""
    rule = uniform(scratch.random)
    home = solution.routes[scratch.saved_at[1] if scratch.saved_at[0] else 0].start
    for k in range(count):
        series, key = cycle.series[scratch.removed[k]], uniform(scratch.random)
        if rule < FREQUENT_FIRST:
            key += series.patterns
        elif rule < FREQUENT_FIRST + FAR_FIRST:
            key = -leg(instance, home, series.site)[0]
        sort_in(scratch, k, key)


@inline
def _restore(instance: Instance, solution: Solution, cycle: Patterns, scratch: Scratch, count: int) -> None:
    """Undo a step."""
    roll_back(solution, scratch)
    for k in range(count):
        series = cycle.series[scratch.removed[k]]
        series.paid = series.refund
        for v in range(series.first_visit, series.first_visit + series.visits):
            solution.visits[v].route = NONE
    for k in range(scratch.saved_at[0]):
        r = scratch.saved_at[k + 1]
        for i in range(1, solution.routes[r].length + 1):
            visit = solution.visits[solution.stops[r, i].visit]
            visit.route, visit.day = r, r % instance.days


@inline
def _list_missed(solution: Solution, cycle: Patterns, scratch: Scratch) -> int:
    count = 0
    for s, series in enumerate(cycle.series):
        if series.urgency > 0 and not is_placed(solution, series):
            scratch.missed[count] = s
            count += 1
    return count


@kernel
def improve_cycle(
    instance: Instance,
    solution: Solution,
    best: Solution,
    nights: Records,
    cycle: Patterns,
    candidates: Candidates,
    scratch: Scratch,
    budget: int,
    hot: float,
    cold: float,
) -> None:
    """Anneal from temperature `hot` to `cold` until `budget` visits have been reinserted. See `improve`."""
    missed, spent = _list_missed(solution, cycle, scratch), 0
    cost, least, keeping = 0.0, 0.0, len(best.visits) > 0
    while spent < budget and not scratch.halt[0]:
        allowed = draw_threshold(scratch, hot, cold, spent / budget)
        if missed and uniform(scratch.random) < MISSED_SEED_CHANCE:
            seed = int(scratch.missed[below(scratch.random, missed)])
        else:
            seed = below(scratch.random, len(cycle.series))
        open_undo_log(scratch)
        count, change, slack = 0, 0.0, 0.0
        if nights is not None:  # noqa: SIM102 - Numba only prunes a plain test
            if uniform(scratch.random) < TRIP_CHANCE:
                count, change = _ruin_for_trips(instance, solution, cycle, nights, candidates, scratch, seed)
        if scratch.saved_at[0] == 0:
            count = _ruin(solution, cycle, scratch, seed)
            change = _close_gaps(instance, solution, scratch)
            if nights is not None:  # noqa: SIM102
                if change < math.inf and uniform(scratch.random) < SETTLE_CHANCE:
                    change += settle_around(instance, solution, nights, scratch)
        if nights is not None:
            slack = SLACK * solution.routes[0].night_cost
        count = _add_missed(solution, cycle, scratch, seed, count, missed)
        _sort_removed(instance, solution, cycle, scratch, count)
        for k in range(count):
            series = cycle.series[scratch.removed[k]]
            change -= series.refund if scratch.origins[k] == PLACED else series.urgency
        missed_changed, blink, spent = False, draw_blink(scratch), spent + 1
        for k in range(count):
            if change > allowed + slack:
                break  # Insertions only add cost.
            s, limit = int(scratch.removed[k]), allowed + slack - change + EPS
            added = insert_series(instance, solution, cycle, candidates, scratch, s, int(ATTEMPTS), blink, limit)
            change += added if added < math.inf else cycle.series[s].urgency
            missed_changed |= (added < math.inf) != (scratch.origins[k] == PLACED)
            spent += int(cycle.series[s].visits)
        if nights is not None:  # noqa: SIM102
            if change <= allowed + slack:
                change += settle_around(instance, solution, nights, scratch)
        if change > allowed:
            _restore(instance, solution, cycle, scratch, count)
            continue
        cost += change
        if missed_changed:
            missed = _list_missed(solution, cycle, scratch)
        if keeping and cost < least - EPS:
            least = cost
            copy_solution(best, solution)
    close_undo_log(scratch)
    if keeping:
        copy_solution(solution, best)
