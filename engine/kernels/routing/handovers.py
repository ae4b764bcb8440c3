"""Lets the search hand customers to another rep, so that a customer's rep and days are one choice.

A unit is what goes to one rep whole: a customer, a group or an area. The operators only ever see its present rep, as
the one candidate of its sites. Once a ruin has removed all of a unit's jobs it is released, and before the first of
them is inserted again it is claimed by the rep who would serve it most cheaply.

Beside the routes, a step then pays for what it does to the territories: the bonds that it cuts between neighbours, and
a penalty on loads outside their bands. A load is a sum over a rep's units, never the hours of the routes, since a light
rep could reach the band by driving in circles.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

from engine.basics.arrays import NONE, Floats, Ints, Record, Records
from engine.kernels.districting.augmented_lagrangian import yielding_penalty
from engine.kernels.jit import inline, step
from engine.kernels.rng import below, uniform
from engine.kernels.structs import EPS, Candidates, Instance, Scratch, Solution, record

HOLDING = record(
    first_member=int,  # Its jobs are the `members` records of `Handovers.members` from this one on.
    members=int,
    first_bond=int,  # Likewise for `Handovers.bonds`.
    bonds=int,
    offers=int,  # How many OFFER records it has.
    taken=int,  # Which of them holds, or NONE while it is released.
    former=int,  # The one that held before the step at hand.
    rep=int,  # The rep of the offer that holds, or NONE.
)
"""A unit, and who has it."""

MEMBER = record(
    job=int,
    visit=int,  # The job's first visit.
)
"""One of a unit's jobs."""

OFFER = record(
    rep=int,
    moves=float,  # What the unit's customers would count against the cap on moves.
    cost=float,  # Money that the routes do not show.
)
"""A rep whom a unit could have."""

BOND = record(
    unit=int,  # The neighbour.
    strength=float,  # Money for giving the two to different reps.
)

BAND = record(
    load=float,  # The rep's sum at present, in hours or scaled to them.
    low=float,
    high=float,
    stiffness=float,  # Money an hour by which the penalty steepens, for each hour outside.
    most_price=float,  # Money an hour beyond which it does not steepen.
)
"""A rep's hours, or sum of another measure, and its limits."""

TRIED_MEMBERS = 4
"""A rep's cost for a unit is extrapolated from at most so many of its jobs."""
MOST_UNITS = 4
"""A ruin of whole units removes up to so many neighbours."""
PASSED_OVER = 0.1
"""The chance that a unit's former rep is left out of the choice."""


class Handovers(NamedTuple):
    """The units, and what it costs to hand them over. Without any, every site keeps its candidates."""

    units: Records
    """HOLDING records."""
    members: Records
    """MEMBER records, unit after unit."""
    bonds: Records
    """BOND records, unit after unit and the strongest first."""
    offers: Records
    """[unit, k] -> an OFFER record."""
    amounts: Floats
    """[unit, k, load] -> what the unit adds to that rep's load."""
    bands: Records
    """[rep, load] -> a BAND record."""
    unit_of: Ints
    """Each job's unit."""
    open_units: Ints
    """The units that have a choice."""
    released: Ints
    """How many units the step at hand has released, and then which."""
    spare: Floats
    """One number: the weight of the moves that the cap still allows."""
    chance: float
    """The share of the ruins that remove whole units."""


@inline
def _penalty(band: Record, added: float) -> float:
    return yielding_penalty(0.0, 0.0, band.stiffness, band.load + added, band.low, band.high, band.most_price)


@step
def band_penalty(handovers: Handovers) -> float:
    """Return the penalty on all loads; infinity if the cap on moves is broken."""
    total = 0.0 if handovers.spare[0] >= -EPS else math.inf
    for rep in range(len(handovers.bands)):
        for band in handovers.bands[rep]:
            total += _penalty(band, 0.0)
    return total


@step
def _own_cost(handovers: Handovers, u: int, k: int) -> float:
    """Return the cost of unit `u`'s k-th offer, with its bonds to the neighbours who then have another rep."""
    unit, offer = handovers.units[u], handovers.offers[u, k]
    cost = offer.cost
    for b in range(unit.first_bond, unit.first_bond + unit.bonds):
        other = handovers.units[handovers.bonds[b].unit].rep
        cost += handovers.bonds[b].strength * (other != NONE and other != offer.rep)
    return cost


@inline
def _book(handovers: Handovers, u: int, k: int, sign: float) -> None:
    """Add unit `u`'s k-th offer, unless that is NONE, to the rep's loads and to the moves, or take it off."""
    if k != NONE:
        offer = handovers.offers[u, k]
        handovers.spare[0] -= sign * offer.moves
        for load in range(handovers.bands.shape[1]):
            handovers.bands[offer.rep, load].load += sign * handovers.amounts[u, k, load]


@step
def _take(solution: Solution, handovers: Handovers, candidates: Candidates, u: int, k: int) -> None:
    """Give unit `u` to its k-th offer in place of the one that holds. Either may be NONE."""
    unit = handovers.units[u]
    _book(handovers, u, unit.taken, -1.0)
    _book(handovers, u, k, 1.0)
    unit.taken, unit.rep = k, NONE if k == NONE else handovers.offers[u, k].rep
    for m in range(unit.first_member, unit.first_member + unit.members * (k != NONE)):
        candidates.reps[solution.visits[handovers.members[m].visit].site, 0] = unit.rep


@step
def list_whole_units(solution: Solution, handovers: Handovers, scratch: Scratch, room: int) -> int:
    """List as removed the placed jobs of an open unit and of a few open neighbours. Return how many, up to `room`."""
    u, count = int(handovers.open_units[below(scratch.random, len(handovers.open_units))]), 0
    seed = handovers.units[u]
    for k in range(1 + min(seed.bonds, below(scratch.random, MOST_UNITS))):
        unit = handovers.units[int(handovers.bonds[seed.first_bond + k - 1].unit) if k else u]
        if unit.offers > 1 and count + unit.members <= room:
            for m in range(unit.first_member, unit.first_member + unit.members):
                scratch.removed[count] = handovers.members[m].job
                count += solution.visits[handovers.members[m].visit].route != NONE
    return count


@step
def release(solution: Solution, handovers: Handovers, candidates: Candidates, scratch: Scratch, count: int) -> float:
    """Release the open units of the `count` removed jobs that have no job left in a route. Return the change in cost.

    It includes the whole `band_penalty`, so that all which the step adds from here on is positive.
    """
    change, handovers.released[0] = 0.0, 0
    for k in range(count):
        u = int(handovers.unit_of[scratch.removed[k]])
        unit = handovers.units[u]
        m, end = int(unit.first_member), unit.first_member + unit.members
        if unit.offers > 1 and unit.taken != NONE:
            while m < end and solution.visits[handovers.members[m].visit].route == NONE:
                m += 1
            if m == end:
                change -= _own_cost(handovers, u, int(unit.taken))
                change -= 0.0 if handovers.released[0] else band_penalty(handovers)
                handovers.released[0] += 1
                handovers.released[handovers.released[0]], unit.former = u, unit.taken
                _take(solution, handovers, candidates, u, int(NONE))
    return change


@step
def take_back(solution: Solution, handovers: Handovers, candidates: Candidates) -> None:
    """Undo the step's handovers."""
    for k in range(handovers.released[0]):
        u = int(handovers.released[k + 1])
        _take(solution, handovers, candidates, u, int(handovers.units[u].former))


def claiming(estimate: Callable[..., float]) -> Callable[..., float]:
    """Return `claim` for a kind of calendar.

    Its `estimate` takes (instance, solution, jobs, candidates, scratch, job, limit). It returns about what the job
    would cost with its site's candidate, or infinity if that is not below the limit.
    """

    @inline
    def claim(
        instance: Instance,
        solution: Solution,
        handovers: Handovers,
        jobs: Any,
        candidates: Candidates,
        scratch: Scratch,
        job: int,
    ) -> float:
        """Give the job's unit a rep, if it is released. Return what that costs, beside routes and bands."""
        if not handovers.released[0] or handovers.units[handovers.unit_of[job]].taken != NONE:
            return 0.0
        u = int(handovers.unit_of[job])
        unit = handovers.units[u]
        best, least, tried = int(unit.former), math.inf, min(unit.members, TRIED_MEMBERS)
        first, part = below(scratch.random, unit.members), tried / unit.members
        for turn in range(int(uniform(scratch.random) < PASSED_OVER), unit.offers):
            k = (unit.former + turn) % unit.offers  # The former rep comes first, and sets a tight limit.
            offer = handovers.offers[u, k]
            cost = _own_cost(handovers, u, k) if offer.moves <= max(handovers.spare[0], 0.0) + EPS else math.inf
            for load in range(handovers.bands.shape[1]):
                band = handovers.bands[offer.rep, load]
                cost += _penalty(band, handovers.amounts[u, k, load]) - _penalty(band, 0.0)
            for m in range(tried):
                if cost < least:
                    member = handovers.members[unit.first_member + (first + m * unit.members // tried) % unit.members]
                    candidates.reps[solution.visits[member.visit].site, 0] = offer.rep
                    limit = (least - cost) * part
                    cost += estimate(instance, solution, jobs, candidates, scratch, int(member.job), limit) / part
            if cost < least:
                best, least = k, cost
        _take(solution, handovers, candidates, u, best)
        return _own_cost(handovers, u, best)

    return claim
