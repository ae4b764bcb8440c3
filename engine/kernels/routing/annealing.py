"""Ruin and recreate under simulated annealing, for flexible calendars and call cycles alike.

A step removes some jobs near a seed and inserts them again, and the Metropolis rule keeps or undoes it. A job is what
is placed or missed as a whole: a visit in a flexible calendar, a series in a cycle. Each kind of calendar brings its
own `Operators`; the loop, the cooling, the missed jobs, the nights away and the `handovers` are handled here.

Strings of stops and blinks follow Christiaens and Vanden Berghe (Transportation Science, 2020). A blink makes an
insertion skip a position now and then, so that the search does not repeat itself.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

from engine.basics.arrays import NONE, Records
from engine.kernels.jit import inline
from engine.kernels.rng import below, uniform
from engine.kernels.routing.drafts import simulate_drafts
from engine.kernels.routing.handovers import Handovers, band_penalty, list_whole_units, release, take_back
from engine.kernels.routing.undo_log import close_undo_log, copy_solution, open_undo_log, roll_back
from engine.kernels.structs import EPS, MOST_REMOVED, Candidates, Instance, Scratch, Solution
from engine.kernels.trips.lodging import settle_around
from engine.kernels.trips.new_trips import SETTLE_CHANCE, SLACK, TRIP_CHANCE

MOST_STRINGS = 2
LONGEST_STRING = 10
"""A ruin removes up to MOST_STRINGS runs of consecutive stops, each of at most this many stops."""
MISSED_PER_STEP = 3
"""How many missed jobs are drawn to try their luck beside the removed ones."""
MISSED_SEED_CHANCE = 0.2
"""The chance that a step ruins the routes around a missed job, if there is one."""
BLINK, WILD_BLINK, WILD_CHANCE = 0.01, 0.3, 0.05
"""The chance of skipping a position: usually, in a wild step, and the share of steps that are wild."""


class Operators(NamedTuple):
    """What a kind of calendar does in a step. `jobs` is whatever it needs to know of them, and is only passed on.

    Removed jobs are listed in `Scratch.removed`. Their entry of `Scratch.origins` is NONE if they were missed before.
    A change in cost is infinite where the routes have become illegal.
    """

    count_jobs: Callable[..., int]
    """(solution, jobs)."""
    is_missed: Callable[..., bool]
    """(solution, jobs, job) -> whether it has no place and still wants one."""
    competes: Callable[..., bool]
    """(solution, seed, job) -> whether a missed job could use the room that a ruin around the seed makes."""
    ruin: Callable[..., tuple[int, float]]
    """(instance, solution, jobs, candidates, scratch, seed) -> how many jobs it removed, and the change in cost."""
    ruin_for_trip: Callable[..., tuple[int, float]]
    """The same with `nights` before the seed, to begin or end a trip. If it touches no route, `ruin` follows."""
    take_out: Callable[..., float]
    """(instance, solution, jobs, candidates, scratch, count) removes the listed jobs -> the change in cost."""
    recreate: Callable[..., tuple[int, float]]
    """(instance, solution, handovers, jobs, candidates, scratch, count, change, limit, missed) -> the visits that it
    tried to insert, and the step's whole change in cost. It may give up once that must pass `limit`. It calls `claim`
    before each insertion.
    """
    restore: Callable[..., None]
    """(instance, solution, jobs, scratch, count) puts the removed jobs back, after their routes were rolled back."""
    doubt: float
    """By how many final temperatures an estimated step may exceed its limit and still be simulated."""


@inline
def draw_string(scratch: Scratch, stops: int, i: int, whole: bool) -> tuple[int, int]:
    """Return the first stop and the length of a string that holds stop `i` of a route with so many `stops`."""
    length = min(stops if whole else 1 + below(scratch.random, min(stops, LONGEST_STRING)), MOST_REMOVED // 2)
    return min(max(1, i - below(scratch.random, length)), stops - length + 1), length


@inline
def draw_blink(scratch: Scratch) -> float:
    return WILD_BLINK if uniform(scratch.random) < WILD_CHANCE else BLINK


@inline
def sort_in(scratch: Scratch, k: int, key: float) -> None:
    """Move the k-th removed job to its place among those before it, which are sorted by their keys."""
    job, origin = scratch.removed[k], scratch.origins[k]
    while k > 0 and scratch.keys[k - 1] > key:
        scratch.removed[k], scratch.origins[k] = scratch.removed[k - 1], scratch.origins[k - 1]
        scratch.keys[k] = scratch.keys[k - 1]
        k -= 1
    scratch.removed[k], scratch.origins[k], scratch.keys[k] = job, origin, key


@inline
def _draw_threshold(scratch: Scratch, hot: float, cold: float, progress: float) -> float:
    """Return by how much the next step may raise the cost: the Metropolis rule under geometric cooling."""
    return -hot * (cold / hot) ** progress * math.log(1.0 - uniform(scratch.random))


@inline
def _finish(
    instance: Instance, solution: Solution, nights: Records, scratch: Scratch, change: float, limit: float
) -> float:
    """Simulate the drafted routes and settle their nights, while the change stays below `limit`. Return the change."""
    if change <= limit and change < math.inf:
        change += simulate_drafts(instance, solution, scratch)
    if nights is not None:  # noqa: SIM102 - Numba only prunes a plain test
        if change <= limit and change < math.inf:
            change += settle_around(instance, solution, nights, scratch)
    return change


def annealing(operators: Operators) -> Callable[..., float]:
    """Return the search with these operators compiled into it.

    They are no arguments of the search itself, because Numba cannot cache a kernel that passes functions around.
    """
    count_jobs, is_missed, competes, ruin, ruin_for_trip, take_out, recreate, restore, doubt = operators

    @inline
    def list_missed(solution: Solution, jobs: Any, scratch: Scratch) -> int:
        missed = 0
        for job in range(count_jobs(solution, jobs)):
            if is_missed(solution, jobs, job):
                scratch.missed[missed] = job
                missed += 1
        return missed

    @inline
    def add_missed(solution: Solution, jobs: Any, scratch: Scratch, seed: int, count: int, missed: int) -> int:
        """Add to the `count` removed jobs the seed, if it is missed, and a few other missed ones. Return the count."""
        for k in range(min(missed, MISSED_PER_STEP) + 1):
            job = seed if k == 0 else int(scratch.missed[below(scratch.random, missed)])
            wanted = is_missed(solution, jobs, job) and competes(solution, seed, job)
            for j in range(count):
                wanted &= scratch.removed[j] != job
            if wanted:
                scratch.removed[count], scratch.origins[count] = job, NONE
                count += 1
        return count

    @inline
    def remove(
        instance: Instance,
        solution: Solution,
        nights: Records,
        handovers: Handovers,
        jobs: Any,
        candidates: Candidates,
        scratch: Scratch,
        seed: int,
    ) -> tuple[int, float]:
        count, change = 0, 0.0
        if nights is not None:  # noqa: SIM102
            if uniform(scratch.random) < TRIP_CHANCE:
                count, change = ruin_for_trip(instance, solution, jobs, candidates, scratch, nights, seed)
        if scratch.saved_at[0] == 0 and handovers.chance > 0 and uniform(scratch.random) < handovers.chance:
            count = list_whole_units(solution, handovers, scratch, MOST_REMOVED - MISSED_PER_STEP - 2)
            change = take_out(instance, solution, jobs, candidates, scratch, count)
        if scratch.saved_at[0] == 0:
            count, change = ruin(instance, solution, jobs, candidates, scratch, seed)
            if nights is not None:  # noqa: SIM102
                if change < math.inf and uniform(scratch.random) < SETTLE_CHANCE:
                    change = _finish(instance, solution, nights, scratch, change, math.inf)
        return count, change

    @inline
    def anneal(
        instance: Instance,
        solution: Solution,
        best: Solution,
        nights: Records,
        handovers: Handovers,
        jobs: Any,
        candidates: Candidates,
        scratch: Scratch,
        budget: int,
        hot: float,
        cold: float,
    ) -> float:
        """Cool from temperature `hot` to `cold` until `budget` visits have been reinserted. Return the change in cost.

        If `best` is a copy of the solution, the search ends on the cheapest calendar that it met. If it is empty, the
        search ends where it is, which for a large solution is as good and saves much copying. With open units
        it must be empty.

        Without `nights`, which is then None, Numba leaves out all that concerns them.
        """
        missed, spent = list_missed(solution, jobs, scratch), 0
        cost, least, keeping = 0.0, 0.0, len(best.visits) > 0
        slack = doubt * cold
        if nights is not None:
            slack += SLACK * solution.routes[0].night_cost
        while spent < budget and not scratch.halt[0]:
            allowed = _draw_threshold(scratch, hot, cold, spent / budget)
            if missed and uniform(scratch.random) < MISSED_SEED_CHANCE:
                seed = int(scratch.missed[below(scratch.random, missed)])
            else:
                seed = below(scratch.random, count_jobs(solution, jobs))

            open_undo_log(scratch)
            count, change = remove(instance, solution, nights, handovers, jobs, candidates, scratch, seed)
            count, limit = add_missed(solution, jobs, scratch, seed, count, missed), allowed + slack
            if len(handovers.open_units):
                change += release(solution, handovers, candidates, scratch, count)
            tried, change = recreate(
                instance, solution, handovers, jobs, candidates, scratch, count, change, limit, missed
            )
            if handovers.released[0]:
                change += band_penalty(handovers)
            change = _finish(instance, solution, nights, scratch, change, limit)
            spent += 1 + tried
            if change > allowed:
                roll_back(solution, scratch)
                restore(instance, solution, jobs, scratch, count)
                take_back(solution, handovers, candidates)
                continue

            cost, missed_changed = cost + change, False
            for k in range(count):
                missed_changed |= is_missed(solution, jobs, int(scratch.removed[k])) != (scratch.origins[k] == NONE)
            if missed_changed:
                missed = list_missed(solution, jobs, scratch)
            if keeping and cost < least - EPS:
                least = cost
                copy_solution(best, solution)
        close_undo_log(scratch)
        if keeping:
            copy_solution(solution, best)
        return least if keeping else cost

    return anneal
