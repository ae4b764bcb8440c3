"""The operators with which `annealing` improves a flexible calendar. Each job is one visit.

The ruin removes strings of stops near one place, with days in the role of vehicles. A step is drafted, and its routes
are only simulated if the draft is cheap enough to be accepted.
"""

import math

from engine.basics.arrays import NONE, Record, Records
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
from engine.kernels.routing.drafts import draft_insertion, draft_removal, simulate_drafts
from engine.kernels.routing.driving import leg
from engine.kernels.routing.handovers import Handovers, claiming
from engine.kernels.routing.insertion import use_shortlist
from engine.kernels.routing.route_edits import position_of
from engine.kernels.routing.shortlist import may_take, shortlist
from engine.kernels.routing.steering import day_price
from engine.kernels.routing.undo_log import is_saved, save_route
from engine.kernels.structs import MOST_REMOVED, Candidates, Instance, Scratch, Solution
from engine.kernels.trips.new_trips import begin_trip, draw_trip

ROUTE_DRAWS = 4
"""A further string is cut from the nearest of so many random routes."""
WHOLE_DAY_CHANCE = 0.01
"""The chance that the first string is a whole route."""
FOLLOWERS_CHANCE, MOST_FOLLOWERS = 0.25, 12
"""A visit with a deadline can only come earlier if its customer's later ones do. So a ruin may take those out too."""
DOUBT = 4
"""A draft may cost so many times the last temperature too much, since simulation may find it a better departure."""
FEW_VISITS = 20
"""So small a calendar has time to simulate every reinsertion, and few other steps to make up for a misjudged one."""
SHORTLIST, DRAFTED = 2, 1
"""How many positions are simulated for a reinsertion that is not drafted, and listed for one that is."""


@inline
def _nearest_stop(instance: Instance, solution: Solution, r: int, site: int) -> tuple[int, float]:
    nearest, least = NONE, math.inf
    for i in range(1, solution.routes[r].length + 1):
        minutes = leg(instance, site, solution.stops[r, i].site)[0]
        if minutes < least:
            nearest, least = i, minutes
    return nearest, least


@inline
def _nearby_route(
    instance: Instance, solution: Solution, candidates: Candidates, scratch: Scratch, seed: Record
) -> tuple[int, int]:
    """Draw a few untouched routes in or beside the seed's range of days. Return the closest, and its nearest stop."""
    first, last = max(0, seed.first_day - 1), min(instance.days - 1, seed.last_day + 1)
    best_r, best_i, least = NONE, NONE, math.inf
    reps = candidates.reps.shape[1]
    while reps > 1 and candidates.reps[seed.site, reps - 1] == NONE:
        reps -= 1
    for _ in range(ROUTE_DRAWS):
        rep = candidates.reps[seed.site, below(scratch.random, reps)]
        r = rep * instance.days + first + below(scratch.random, last - first + 1)
        if not is_saved(scratch, r):
            i, minutes = _nearest_stop(instance, solution, r, seed.site)
            if minutes < least:
                best_r, best_i, least = r, i, minutes
    return best_r, best_i


@inline
def _bias(candidates: Candidates, site: int, rep: int) -> float:
    """Return the price that was paid for giving a visit at `site` to `rep`."""
    for k in range(candidates.reps.shape[1]):
        if candidates.reps[site, k] == rep:
            return candidates.bias[site, k]
    return 0.0


@inline
def _take_out(
    instance: Instance,
    solution: Solution,
    candidates: Candidates,
    scratch: Scratch,
    r: int,
    first: int,
    length: int,
    count: int,
) -> float:
    """Remove a string of stops, and list its visits after the `count` removed ones. Return the estimated change."""
    save_route(solution, scratch, r)
    change = 0.0
    for k in range(length):
        v = int(solution.stops[r, first + k].visit)
        visit = solution.visits[v]
        change -= day_price(instance, solution, v, visit.day) + _bias(candidates, visit.site, r // instance.days)
        visit.route = NONE
        scratch.removed[count + k], scratch.origins[count + k] = v, r
    return change + draft_removal(instance, solution, r, first, length)


@step
def _ruin(
    instance: Instance, solution: Solution, _: None, candidates: Candidates, scratch: Scratch, v: int
) -> tuple[int, float]:
    """Take out strings of stops near visit `v`. Return how many visits were removed, and the change in cost.

    The change is infinite if a shortened route misses a window, as can happen on real roads.
    """
    seed, count, change = solution.visits[v], 0, 0.0
    for k in range(1 + below(scratch.random, MOST_STRINGS)):
        if k == 0 and seed.route != NONE:
            r, i = int(seed.route), position_of(solution, int(seed.route), v)
        else:
            r, i = _nearby_route(instance, solution, candidates, scratch, seed)
        if r == NONE:
            continue
        whole = k == 0 and uniform(scratch.random) < WHOLE_DAY_CHANCE
        first, length = draw_string(scratch, solution.routes[r].length, i, whole)
        change += _take_out(instance, solution, candidates, scratch, r, first, length, count)
        count += length
        if change == math.inf:
            return count, change
    if len(instance.deadlines) and count and uniform(scratch.random) < FOLLOWERS_CHANCE:
        visit = solution.visits[scratch.removed[below(scratch.random, count)]]
        for _k in range(min(MOST_FOLLOWERS, MOST_REMOVED - MISSED_PER_STEP - 1 - count)):
            if not visit.has_deadline or visit.next == NONE or change == math.inf:
                break
            later = int(visit.next)
            visit = solution.visits[later]
            if visit.route != NONE:
                r = int(visit.route)
                change += _take_out(
                    instance, solution, candidates, scratch, r, position_of(solution, r, later), 1, count
                )
                count += 1
    return count, change


@step
def _ruin_for_trip(
    instance: Instance, solution: Solution, _: None, candidates: Candidates, scratch: Scratch, nights: Records, v: int
) -> tuple[int, float]:
    """Begin or end a trip beside visit `v`, and return as `_ruin` does. It may find nothing to do."""
    seed, count, change = solution.visits[v], 0, 0.0
    r, missed_at = int(seed.route), NONE
    if r == NONE:
        day = seed.first_day + below(scratch.random, seed.last_day - seed.first_day + 1)
        r, missed_at = candidates.reps[seed.site, 0] * instance.days + day, int(seed.site)
        if seed.urgency == 0 or not may_take(instance, solution.routes[r], seed):
            return count, change
    night = r - below(scratch.random, 2)
    site, given_up = draw_trip(instance, solution, nights, scratch, r, night, missed_at)
    for other in scratch.cleared:
        length = 0 if other == NONE else min(solution.routes[other].length, MOST_REMOVED - MISSED_PER_STEP - 1 - count)
        if length and change < math.inf:
            change += _take_out(instance, solution, candidates, scratch, int(other), 1, length, count)
            count += length
    if scratch.cleared[0] != NONE and change < math.inf:
        change += simulate_drafts(instance, solution, scratch)
    if scratch.cleared[0] != NONE and change < math.inf:
        change += begin_trip(instance, solution, scratch, night, site, given_up)
    return count, change


@step
def _take_out_listed(
    instance: Instance, solution: Solution, _: None, candidates: Candidates, scratch: Scratch, count: int
) -> float:
    change = 0.0
    for k in range(count):
        v = int(scratch.removed[k])
        r = scratch.origins[k] = int(solution.visits[v].route)
        if change < math.inf:
            change += _take_out(instance, solution, candidates, scratch, r, position_of(solution, r, v), 1, k)
    return change


@inline
def _estimate(
    instance: Instance, solution: Solution, _: None, candidates: Candidates, scratch: Scratch, v: int, limit: float
) -> float:
    shortlist(instance, solution, candidates, scratch, v, int(DRAFTED), 0.0, limit)
    place, urgency = scratch.shortlist[0], solution.visits[v].urgency
    return place.estimate if place.route != NONE else urgency if urgency < limit else math.inf


_claim = claiming(_estimate)


@inline
def _sort_removed(instance: Instance, solution: Solution, scratch: Scratch, count: int) -> None:
    """Order the removed visits at random, by fewest days to choose from, or farthest from home first."""
    rule = uniform(scratch.random)
    for k in range(count):
        v, origin, key = scratch.removed[k], scratch.origins[k], uniform(scratch.random)
        visit = solution.visits[v]
        if rule < 0.3:
            key += visit.last_day - visit.first_day
        elif rule < 0.8:
            key = -leg(instance, solution.routes[max(origin, 0)].start, visit.site)[0]
        sort_in(scratch, k, key)
    # The visits to a customer with deadlines keep their order, since each sets the deadline of the next.
    for k in range(count if len(instance.deadlines) else 0):
        for j in range(k + 1, count):
            one, other = scratch.removed[k], scratch.removed[j]
            first, second = solution.visits[one], solution.visits[other]
            if first.has_deadline and second.has_deadline and first.site == second.site and other < one:
                scratch.removed[k], scratch.removed[j] = other, one
                scratch.origins[k], scratch.origins[j] = scratch.origins[j], scratch.origins[k]


@inline
def _idle_pay(solution: Solution, scratch: Scratch) -> float:
    """Return the pay for waiting on the routes of this step. A visit that fills such time costs less than its own."""
    pay = 0.0
    for k in range(scratch.saved_at[0]):
        route = solution.routes[scratch.saved_at[k + 1]]
        pay += (route.minutes - route.busy) * route.rate
    return pay


@inline
def _reinsert(
    instance: Instance,
    solution: Solution,
    handovers: Handovers,
    candidates: Candidates,
    scratch: Scratch,
    count: int,
    ceiling: float,
    exact: bool,
) -> tuple[int, float]:
    """Reinsert the removed visits. Return how many were tried, and the cost; infinity once it must pass `ceiling`.

    An `exact` step simulates each place at once. In a full calendar, drafts would often overrun a limit by minutes.
    """
    blink, cost, owed = draw_blink(scratch), 0.0, 0.0
    rate, length = min(solution.routes[0].rate, solution.routes[0].overtime_rate), SHORTLIST if exact else DRAFTED
    for k in range(count):
        owed += rate * solution.visits[scratch.removed[k]].minutes
    for k in range(count):
        v, place, added = int(scratch.removed[k]), scratch.shortlist[0], math.inf
        cost += _claim(instance, solution, handovers, None, candidates, scratch, v)
        owed -= rate * solution.visits[v].minutes
        room = ceiling - cost - max(owed - _idle_pay(solution, scratch), 0.0)
        shortlist(instance, solution, candidates, scratch, v, length, blink, room)
        if exact:
            added = use_shortlist(instance, solution, scratch, v, length)
        elif place.route != NONE:
            save_route(solution, scratch, place.route)
            added = place.extra + draft_insertion(instance, solution, int(place.route), int(place.position), v)
        if solution.visits[v].route == NONE:
            added = solution.visits[v].urgency
        if added == math.inf or (added > room and solution.visits[v].route == NONE):
            return k + 1, math.inf
        cost += added
    return count, cost


@inline
def _recreate(
    instance: Instance,
    solution: Solution,
    handovers: Handovers,
    _: None,
    candidates: Candidates,
    scratch: Scratch,
    count: int,
    change: float,
    limit: float,
    missed: int,
) -> tuple[int, float]:
    _sort_removed(instance, solution, scratch, count)
    for k in range(count):
        if scratch.origins[k] == NONE:
            change -= solution.visits[scratch.removed[k]].urgency
    if change == math.inf:
        return 0, change
    exact = missed > 0 or len(solution.visits) <= FEW_VISITS
    tried, added = _reinsert(instance, solution, handovers, candidates, scratch, count, limit - change, exact)
    return tried, change + added


@inline
def _restore(instance: Instance, solution: Solution, _: None, scratch: Scratch, count: int) -> None:
    for k in range(count):
        visit = solution.visits[scratch.removed[k]]
        visit.route, visit.day = scratch.origins[k], scratch.origins[k] % instance.days


@inline
def _count_visits(solution: Solution, _: None) -> int:
    return len(solution.visits)


@inline
def _is_missed(solution: Solution, _: None, v: int) -> bool:
    return solution.visits[v].route == NONE and solution.visits[v].urgency > 0


@inline
def _share_days(solution: Solution, v: int, other: int) -> bool:
    one, two = solution.visits[v], solution.visits[other]
    return two.first_day <= one.last_day and one.first_day <= two.last_day


_anneal = annealing(
    Operators(
        _count_visits, _is_missed, _share_days, _ruin, _ruin_for_trip, _take_out_listed, _recreate, _restore, DOUBT
    )
)


@kernel
def improve(
    instance: Instance,
    solution: Solution,
    best: Solution,
    nights: Records,
    handovers: Handovers,
    candidates: Candidates,
    scratch: Scratch,
    budget: int,
    hot: float,
    cold: float,
) -> float:
    """Anneal a flexible calendar as `annealing` describes, and return the change in its cost."""
    return _anneal(instance, solution, best, nights, handovers, None, candidates, scratch, budget, hot, cold)
