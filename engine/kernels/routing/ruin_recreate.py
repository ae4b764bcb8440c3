"""Ruin and recreate under simulated annealing: remove strings of stops near one place, and reinsert them.

The ruin follows Christiaens and Vanden Berghe's string removals (Transportation Science, 2020), with days in
the role of vehicles. So do the blinks: insertion skips a position now and then, so as not to repeat itself.
A step is drafted, and its routes are only simulated if the draft is cheap enough to be accepted.
"""

import math

from engine.basics.arrays import NONE, Record, Records
from engine.kernels.jit import inline, kernel, step
from engine.kernels.rng import below, uniform
from engine.kernels.routing.costs import penalty_around
from engine.kernels.routing.drafts import draft_insertion, draft_removal, simulate_drafts
from engine.kernels.routing.driving import leg
from engine.kernels.routing.insertion import use_shortlist
from engine.kernels.routing.route_edits import position_of
from engine.kernels.routing.shortlist import may_take, shortlist
from engine.kernels.routing.undo_log import (
    close_undo_log,
    copy_solution,
    is_saved,
    open_undo_log,
    roll_back,
    save_route,
)
from engine.kernels.structs import EPS, MOST_REMOVED, Candidates, Instance, Scratch, Solution
from engine.kernels.trips.lodging import settle_around
from engine.kernels.trips.new_trips import SETTLE_CHANCE, SLACK, TRIP_CHANCE, begin_trip, draw_trip

MOST_STRINGS = 2
LONGEST_STRING = 10
ROUTE_DRAWS = 4
WHOLE_DAY_CHANCE = 0.01
MISSED_PER_STEP = 3
MISSED_SEED_CHANCE = 0.2
BLINK, WILD_BLINK, WILD_CHANCE = 0.01, 0.3, 0.05
"""The chance of skipping a position: usually, in a wild step, and the share of steps that are wild."""
DOUBT = 4
"""A draft may cost so many times the last temperature too much, since simulation may find it a better departure."""
FEW_VISITS = 20
"""So small a calendar has time to simulate every reinsertion, and few other steps to make up for a misjudged one."""
SHORTLIST = 2
"""How many positions are simulated for a reinsertion that is not drafted."""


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
def draw_string(scratch: Scratch, stops: int, i: int, whole: bool) -> tuple[int, int]:
    """Return the first stop and the length of a string that holds stop `i` of a route with so many `stops`."""
    length = min(stops if whole else 1 + below(scratch.random, min(stops, LONGEST_STRING)), MOST_REMOVED // 2)
    return min(max(1, i - below(scratch.random, length)), stops - length + 1), length


@inline
def draw_threshold(scratch: Scratch, hot: float, cold: float, progress: float) -> float:
    """Return by how much the next step may raise the cost: the Metropolis rule under geometric cooling."""
    return -hot * (cold / hot) ** progress * math.log(1.0 - uniform(scratch.random))


@inline
def draw_blink(scratch: Scratch) -> float:
    return WILD_BLINK if uniform(scratch.random) < WILD_CHANCE else BLINK


@inline
def sort_in(scratch: Scratch, k: int, key: float) -> None:
    """Move the k-th removed entry to its place among those before it, which are sorted by their keys."""
    entry, origin = scratch.removed[k], scratch.origins[k]
    while k > 0 and scratch.keys[k - 1] > key:
        scratch.removed[k], scratch.origins[k] = scratch.removed[k - 1], scratch.origins[k - 1]
        scratch.keys[k] = scratch.keys[k - 1]
        k -= 1
    scratch.removed[k], scratch.origins[k], scratch.keys[k] = entry, origin, key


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
        visit = solution.visits[solution.stops[r, first + k].visit]
        change -= penalty_around(instance, solution, visit, visit.day) + _bias(
            candidates, visit.site, r // instance.days
        )
        visit.route = NONE
        scratch.removed[count + k], scratch.origins[count + k] = solution.stops[r, first + k].visit, r
    return change + draft_removal(instance, solution, r, first, length)


@step
def _ruin(
    instance: Instance, solution: Solution, candidates: Candidates, scratch: Scratch, v: int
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
            break
    return count, change


@step
def _ruin_for_trip(
    instance: Instance, solution: Solution, nights: Records, candidates: Candidates, scratch: Scratch, v: int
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


@inline
def _add_missed(solution: Solution, scratch: Scratch, v: int, count: int, missed: int) -> int:
    """Add to the removed visits the seed, if it is missed, and a few missed visits due around the same days."""
    seed = solution.visits[v]
    for k in range(min(missed, MISSED_PER_STEP) + 1):
        other = v if k == 0 else scratch.missed[below(scratch.random, missed)]
        visit = solution.visits[other]
        wanted = visit.route == NONE and visit.first_day <= seed.last_day and seed.first_day <= visit.last_day
        wanted &= visit.urgency > 0
        for j in range(count):
            wanted &= scratch.removed[j] != other
        if wanted:
            scratch.removed[count], scratch.origins[count] = other, NONE
            count += 1
    return count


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


@inline
def _idle_pay(solution: Solution, scratch: Scratch) -> float:
    """Return the pay for waiting on the routes of this step. A visit that fills such time costs less than its own."""
    pay = 0.0
    for k in range(scratch.saved_at[0]):
        route = solution.routes[scratch.saved_at[k + 1]]
        pay += (route.minutes - route.busy) * route.rate
    return pay


@inline
def _recreate(
    instance: Instance,
    solution: Solution,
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
    rate, length = min(solution.routes[0].rate, solution.routes[0].overtime_rate), SHORTLIST if exact else 1
    for k in range(count):
        owed += rate * solution.visits[scratch.removed[k]].minutes
    for k in range(count):
        v, place, added = int(scratch.removed[k]), scratch.shortlist[0], math.inf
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
def _list_missed(solution: Solution, scratch: Scratch) -> int:
    count = 0
    for v in range(len(solution.visits)):
        if solution.visits[v].route == NONE and solution.visits[v].urgency > 0:
            scratch.missed[count] = v
            count += 1
    return count


@kernel
def improve(
    instance: Instance,
    solution: Solution,
    best: Solution,
    nights: Records,
    candidates: Candidates,
    scratch: Scratch,
    budget: int,
    hot: float,
    cold: float,
) -> None:
    """Anneal from temperature `hot` to `cold` until `budget` visits have been reinserted.

    If `best` is a copy of the solution, the search ends on the cheapest calendar that it met. If it is empty, the
    search ends where it is, which for a large solution is as good and saves much copying.

    Without `nights`, which is then None, Numba leaves out all that concerns them.
    """
    missed, spent = _list_missed(solution, scratch), 0
    cost, least, keeping = 0.0, 0.0, len(best.visits) > 0
    while spent < budget and not scratch.halt[0]:
        allowed = draw_threshold(scratch, hot, cold, spent / budget)
        if missed and uniform(scratch.random) < MISSED_SEED_CHANCE:
            v = int(scratch.missed[below(scratch.random, missed)])
        else:
            v = below(scratch.random, len(solution.visits))
        open_undo_log(scratch)
        count, change, slack = 0, 0.0, DOUBT * cold
        if nights is not None:  # noqa: SIM102 - Numba only prunes a plain test
            if uniform(scratch.random) < TRIP_CHANCE:
                count, change = _ruin_for_trip(instance, solution, nights, candidates, scratch, v)
        if scratch.saved_at[0] == 0:
            count, change = _ruin(instance, solution, candidates, scratch, v)
            if nights is not None:  # noqa: SIM102
                if change < math.inf and uniform(scratch.random) < SETTLE_CHANCE:
                    change += simulate_drafts(instance, solution, scratch)
                    if change < math.inf:
                        change += settle_around(instance, solution, nights, scratch)
        if nights is not None:
            slack += SLACK * solution.routes[0].night_cost
        count = _add_missed(solution, scratch, v, count, missed)
        _sort_removed(instance, solution, scratch, count)
        for k in range(count):
            if scratch.origins[k] == NONE:
                change -= solution.visits[scratch.removed[k]].urgency
        spent += 1
        if change < math.inf:
            exact = missed > 0 or len(solution.visits) <= FEW_VISITS
            tried, added = _recreate(instance, solution, candidates, scratch, count, allowed + slack - change, exact)
            spent, change = spent + tried, change + added
        if change <= allowed + slack:
            change += simulate_drafts(instance, solution, scratch)
        if nights is not None:  # noqa: SIM102
            if change <= allowed + slack:
                change += settle_around(instance, solution, nights, scratch)
        if change > allowed:
            roll_back(solution, scratch)
            for k in range(count):
                visit = solution.visits[scratch.removed[k]]
                visit.route, visit.day = scratch.origins[k], scratch.origins[k] % instance.days
            continue
        cost, missed_changed = cost + change, False
        for k in range(count):
            missed_changed |= (solution.visits[scratch.removed[k]].route == NONE) != (scratch.origins[k] == NONE)
        if missed_changed:
            missed = _list_missed(solution, scratch)
        if keeping and cost < least - EPS:
            least = cost
            copy_solution(best, solution)
    close_undo_log(scratch)
    if keeping:
        copy_solution(solution, best)
