"""Cheapest insertion over reps, days and positions (paper, 2.4)."""

import math

from engine.basics.arrays import NONE, Flags, Floats, Ints, Records
from engine.kernels.jit import kernel, step
from engine.kernels.routing.costs import gap_penalty
from engine.kernels.routing.departure import NO_SCAN, SCAN, probe
from engine.kernels.routing.route_edits import commit, insert_stop, present_cost, withdraw
from engine.kernels.routing.shortlist import may_take, shortlist
from engine.kernels.routing.steering import day_price
from engine.kernels.routing.timing import time_route
from engine.kernels.routing.undo_log import save_route
from engine.kernels.structs import EPS, Candidates, Instance, Scratch, Solution


@kernel
def price_delays(instance: Instance, visits: Records, due: Ints, penalties: Floats) -> None:
    """Fill in the penalty of making each visit on its last day rather than when it is due."""
    for v, visit in enumerate(visits):
        penalties[v] = gap_penalty(instance, visit, visit.interval + visit.last_day - due[v])


@step
def insert_at(instance: Instance, solution: Solution, r: int, i: int, v: int, persistent: bool) -> None:
    commit(instance, solution, r, probe(instance, solution, r, insert_stop(instance, solution, r, i, v), persistent)[1])


@step
def insert(
    instance: Instance, solution: Solution, candidates: Candidates, scratch: Scratch, v: int, length: int
) -> float:
    """Insert visit `v` at the cheapest of its `length` most promising places. Return the cost, or infinity."""
    shortlist(instance, solution, candidates, scratch, v, length, 0.0, math.inf)
    return use_shortlist(instance, solution, scratch, v, length)


@step
def use_shortlist(instance: Instance, solution: Solution, scratch: Scratch, v: int, length: int) -> float:
    """Simulate the shortlisted places for visit `v` and use the cheapest. Return its cost, or infinity."""
    places, best, best_k = scratch.shortlist, math.inf, NONE
    for k in range(length):
        r, i = int(places[k].route), int(places[k].position)
        if r == NONE or places[k].estimate >= best:
            break
        save_route(solution, scratch, r)
        before = present_cost(solution, r)
        cost, departure = probe(instance, solution, r, insert_stop(instance, solution, r, i, v), NO_SCAN)
        cost += places[k].extra - before
        if cost < best:
            best, best_k = cost, k
            if k + 1 == length or places[k + 1].route == NONE or cost <= places[k + 1].estimate + EPS:
                commit(instance, solution, r, departure)
                return best
        withdraw(instance, solution, r, i)
    if best_k != NONE:
        insert_at(instance, solution, int(places[best_k].route), int(places[best_k].position), v, NO_SCAN)
    return best


@kernel
def construct(
    instance: Instance, solution: Solution, candidates: Candidates, scratch: Scratch, order: Ints, length: int
) -> None:
    """Insert the visits in the given order, simulating the `length` most promising places for each."""
    for v in order:
        if scratch.halt[0]:
            return
        if insert(instance, solution, candidates, scratch, int(v), length) == math.inf:
            insert(instance, solution, candidates, scratch, int(v), len(scratch.shortlist))


@step
def best_position(instance: Instance, solution: Solution, r: int, v: int, persistent: bool) -> tuple[float, int]:
    """Simulate every position in route `r`. Return the least cost of adding visit `v`, or infinity, and where."""
    before, best, best_i = present_cost(solution, r), math.inf, NONE
    if may_take(instance, solution.routes[r], solution.visits[v]):
        for i in range(1, solution.routes[r].length + 2):
            cost = probe(instance, solution, r, insert_stop(instance, solution, r, i, v), persistent)[0] - before
            withdraw(instance, solution, r, i)
            if cost < best:
                best, best_i = cost, i
    return best, best_i


@kernel
def construct_literally(
    instance: Instance, solution: Solution, candidates: Candidates, scratch: Scratch, order: Ints, persistent: bool
) -> None:
    """Insert the visits in the given order, simulating every place as the paper describes."""
    for v in order:
        if scratch.halt[0]:
            return
        visit, best, best_r, best_i = solution.visits[v], math.inf, NONE, NONE
        for day in range(visit.first_day, visit.last_day + 1):
            penalty = day_price(instance, solution, int(v), float(day))
            for k in range(candidates.reps.shape[1]):
                r = candidates.reps[visit.site, k] * instance.days + day
                if r < 0:
                    continue
                cost, i = best_position(instance, solution, r, int(v), persistent)
                cost += penalty + candidates.bias[visit.site, k]
                if cost < best:
                    best, best_r, best_i = cost, r, i
        if best_r != NONE:
            insert_at(instance, solution, best_r, best_i, int(v), persistent)


@kernel
def price_routes(instance: Instance, solution: Solution, v: int, prices: Floats) -> None:
    """Fill [route] -> the money, minutes and km that visit `v` would add at its best place there, and when it begins.

    The money is infinite where it does not fit.
    """
    for r, route in enumerate(solution.routes):
        prices[r, 0], i = best_position(instance, solution, r, v, SCAN)
        if i != NONE:
            departure = probe(instance, solution, r, insert_stop(instance, solution, r, i, v), SCAN)[1]
            minutes, km = time_route(instance, route, solution.stops[r], departure)
            prices[r, 1], prices[r, 2], prices[r, 3] = (
                minutes - route.minutes,
                km - route.km,
                solution.stops[r, i].begin,
            )
            withdraw(instance, solution, r, i)


@kernel
def try_alone(instance: Instance, solution: Solution, candidates: Candidates, possible: Flags) -> None:
    """Set `possible[v, k]` if the k-th of its reps could make visit `v` with nothing else to do."""
    for v in range(len(solution.visits)):
        visit = solution.visits[v]
        for k in range(candidates.reps.shape[1]):
            for day in range(visit.first_day, visit.last_day + 1):
                r = candidates.reps[visit.site, k] * instance.days + day
                if r < 0 or possible[v, k]:
                    break
                if may_take(instance, solution.routes[r], visit):
                    first = solution.routes[r].length + 1
                    added = insert_stop(instance, solution, r, first, v)
                    # Only a near miss is worth a scan of the day.
                    close = added <= solution.routes[r].most or not instance.commute_counts
                    possible[v, k] = probe(instance, solution, r, added, close)[0] < math.inf
                    withdraw(instance, solution, r, first)
