"""The operators with which `annealing` improves a call cycle. Each job is a series of visits.

A removed visit takes all of its series along, so that the customer can move to other weekdays and weeks.
"""

import math

from engine.basics.arrays import NONE, Records
from engine.kernels.cycles.patterns import Patterns, cheapest_choice, insert_series, is_placed, note_prices
from engine.kernels.jit import inline, kernel, step
from engine.kernels.rng import below, uniform
from engine.kernels.routing.annealing import (
    MISSED_PER_STEP,
    MOST_STRINGS,
    Operators,
    annealing,
    draw_blink,
    draw_string,
    sort_in,
)
from engine.kernels.routing.departure import NO_SCAN, probe
from engine.kernels.routing.driving import leg
from engine.kernels.routing.handovers import Handovers, claiming
from engine.kernels.routing.route_edits import commit, position_of, present_cost, remove_stops
from engine.kernels.routing.undo_log import save_route
from engine.kernels.structs import EPS, MOST_REMOVED, Candidates, Instance, Scratch, Solution
from engine.kernels.trips.new_trips import begin_trip, draw_trip

NEIGHBOURS = 25
"""The most series that a radial ruin removes, and the width of `Patterns.near`."""
RADIAL_CHANCE, WHOLE_DAY_CHANCE = 0.3, 0.05
"""A ruin removes a seed's nearest neighbours, or else strings of stops near it, of which the first may be its day."""
FREQUENT_FIRST, FAR_FIRST = 0.5, 0.3
"""The chances of these orders of reinsertion. Otherwise the order is random."""
ATTEMPTS = 2
"""The most patterns that are simulated for one reinsertion."""
FIRST_TRY = 0
"""For `cheapest_choice`: no choice has failed yet."""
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
def _choose_removed(solution: Solution, cycle: Patterns, scratch: Scratch, seed: int) -> int:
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


@inline
def _ruin(
    instance: Instance, solution: Solution, cycle: Patterns, _: Candidates, scratch: Scratch, seed: int
) -> tuple[int, float]:
    count = _choose_removed(solution, cycle, scratch, seed)
    return count, _close_gaps(instance, solution, scratch)


@inline
def _take_out_listed(
    instance: Instance, solution: Solution, cycle: Patterns, _: Candidates, scratch: Scratch, count: int
) -> float:
    for k in range(count):
        _unplace(solution, cycle, scratch, int(scratch.removed[k]), k)
    return _close_gaps(instance, solution, scratch)


@step
def _ruin_for_trips(
    instance: Instance,
    solution: Solution,
    cycle: Patterns,
    candidates: Candidates,
    scratch: Scratch,
    nights: Records,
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
def _estimate(
    instance: Instance,
    solution: Solution,
    cycle: Patterns,
    candidates: Candidates,
    scratch: Scratch,
    s: int,
    limit: float,
) -> float:
    choice, cost = cheapest_choice(instance, solution, cycle, candidates, scratch, s, int(FIRST_TRY), 0.0, limit)
    urgency = cycle.series[s].urgency
    return cost if choice != NONE else urgency if urgency < limit else math.inf


_claim = claiming(_estimate)


@inline
def _recreate(
    instance: Instance,
    solution: Solution,
    handovers: Handovers,
    cycle: Patterns,
    candidates: Candidates,
    scratch: Scratch,
    count: int,
    change: float,
    limit: float,
    _: int,
) -> tuple[int, float]:
    _sort_removed(instance, solution, cycle, scratch, count)
    for k in range(count):
        series = cycle.series[scratch.removed[k]]
        change -= series.refund if scratch.origins[k] == PLACED else series.urgency
    blink, tried = draw_blink(scratch), 0
    for k in range(count):
        if change > limit:
            break  # Insertions only add cost.
        s = int(scratch.removed[k])
        change += _claim(instance, solution, handovers, cycle, candidates, scratch, s)
        room = limit - change + EPS
        added = insert_series(instance, solution, cycle, candidates, scratch, s, int(ATTEMPTS), blink, room)
        change += added if added < math.inf else cycle.series[s].urgency
        tried += int(cycle.series[s].visits)
    return tried, change


@inline
def _restore(instance: Instance, solution: Solution, cycle: Patterns, scratch: Scratch, count: int) -> None:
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
def _count_series(_: Solution, cycle: Patterns) -> int:
    return len(cycle.series)


@inline
def _is_missed(solution: Solution, cycle: Patterns, s: int) -> bool:
    return cycle.series[s].urgency > 0 and not is_placed(solution, cycle.series[s])


@inline
def _competes(_: Solution, seed: int, s: int) -> bool:
    """Every series may choose among the whole cycle's days."""
    return True


_anneal = annealing(
    Operators(
        _count_series, _is_missed, _competes, _ruin, _ruin_for_trips, _take_out_listed, _recreate, _restore, doubt=0.0
    )
)


@kernel
def improve_cycle(
    instance: Instance,
    solution: Solution,
    best: Solution,
    nights: Records,
    handovers: Handovers,
    cycle: Patterns,
    candidates: Candidates,
    scratch: Scratch,
    budget: int,
    hot: float,
    cold: float,
) -> float:
    """Anneal a call cycle as `annealing` describes, and return the change in its cost."""
    note_prices(instance, solution, cycle, candidates)
    return _anneal(instance, solution, best, nights, handovers, cycle, candidates, scratch, budget, hot, cold)
