"""The paper's method (2.2): sample futures, and drop each customer's least used rep, until few enough are left."""

import numpy as np
from scipy.spatial.distance import cdist

from engine.basics.arrays import NONE, Floats, Ints, listed
from engine.calendars.decomposition import Component, split_into_components
from engine.calendars.simulation import SearchBudget
from engine.geometry.bisection import bisect, centres_of
from engine.territories.context import SearchContext
from engine.territories.methods.yardstick import record_yardstick
from engine.territories.parameters import EFFORTS, MATCHING, PAPER

OVERHEAD = 4
"""For the progress bar: the fixed part of an iteration's time, counted in candidates."""


def eliminate(search: SearchContext) -> Ints:
    """Dropping a rep who made none of a customer's visits changes no calendar. So a count of votes serves the next
    rounds too, until the dropped reps had made more than a small share of the visits. The last round counts anew.
    """
    units, options, monitor = search.units, search.data.settings.search, search.monitor
    candidates, bias = first_candidates(search)
    iterations = max(candidates.shape[1] - options.reps_per_customer, 0)
    work = np.cumsum([0, *(candidates.shape[1] - done + OVERHEAD for done in range(iterations))])
    samples = options.samples or EFFORTS[options.effort].paper_samples
    record_yardstick(search, search.futures("round 0", samples), SearchBudget())
    tally, counted = np.zeros(candidates.shape), np.inf
    for done in range(iterations):
        stage, ballots = f"Round {done + 1} of {iterations}: dropping each customer's least used rep", None
        with monitor.part(work[done] / work[-1], work[done + 1] / work[-1], stage):
            if tally.sum() < (1 - PAPER.stale_votes) * counted or done + 1 == iterations:
                per_customer = units.per_customer(candidates)
                futures = search.futures(f"round {done}", samples)
                votes, cost = search.count_votes(
                    components_for(search, candidates, bias), per_customer, futures, SearchBudget()
                )
                tally, ballots = np.column_stack([units.add_up(column) for column in votes.T]), (per_customer, votes)
                counted = tally.sum()
        # The stable sort leaves ties as they stood: by earlier rounds' votes, and at first by distance.
        order = np.argsort(np.where(candidates == NONE, 1, -tally), axis=1, kind="stable")
        candidates, tally = np.take_along_axis(candidates, order, axis=1), np.take_along_axis(tally, order, axis=1)
        sizes = np.count_nonzero(candidates != NONE, axis=1)
        shrinking = np.flatnonzero(sizes > options.reps_per_customer)
        candidates[shrinking, sizes[shrinking] - 1] = NONE
        at_once = done + 1 < iterations and monitor.skips("further rounds of elimination")
        candidates = candidates[:, : options.reps_per_customer if at_once else -1]
        tally = np.where(candidates == NONE, 0, tally[:, : candidates.shape[1]])
        search.record_step(stage if ballots else f"{stage}, by the earlier count", candidates, cost, ballots)
        if candidates.shape[1] <= options.reps_per_customer:
            break
    return candidates


def components_for(search: SearchContext, candidates: Ints, bias: Floats) -> list[Component]:
    per_customer = search.units.per_customer
    return split_into_components(
        per_customer(candidates), per_customer(np.take_along_axis(bias, candidates, axis=1), 0)
    )


def first_candidates(search: SearchContext) -> tuple[Ints, Floats]:
    """Return each unit's reps, nearest anchor first, and a [unit, rep] price that tells reps at one depot apart.

    Such reps are interchangeable, so each sample would hand out the same areas differently and the votes would
    be noise. Each gets the centre of an area as an anchor, and pays for being farther from a customer than the
    best placed colleague. A rep who lives alone is anchored at home and pays nothing.
    """
    data, units = search.data, search.units
    weights = units.hours + 1e-9
    areas = bisect(units.points, weights, data.homes, data.basic_hours, search.rng("anchors"))
    together = cdist(data.homes, data.homes) < MATCHING.same_depot_km
    shared = together.sum(axis=1) > 1
    anchors = np.where(shared[:, None], centres_of(units.points, weights, areas, data.homes), data.homes)
    km = cdist(units.points, anchors)
    costs, travel = data.settings.costs, data.settings.travel
    price = travel.detour_factor * (costs.cost_per_km + costs.hourly_rate / travel.road_speed)
    bias = np.zeros(km.shape)
    for q in np.flatnonzero(shared):
        bias[:, q] = price * (km[:, q] - km[:, together[q]].min(axis=1))
    return listed(units.allowed, km), bias
