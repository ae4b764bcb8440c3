"""Which visits come first where room is short, and which prices steer their days."""

from collections.abc import Mapping

import numpy as np

from engine.basics.arrays import NONE, Floats, Indices, Ints, Records
from engine.calendars.contracts.terms import RANKS, WAITING_HOURS
from engine.calendars.problem_data import Subproblem
from engine.kernels.routing.insertion import price_delays
from engine.model.terms.due_rules import Contract

HOURS_OF_A_DETOUR = 1 / 3
"""What one visit more is taken to cost, beside its own time."""
APPOINTMENTS = 100
"""An appointment outranks so many of the most urgent other visits."""


def outranking(contracts: Mapping[int, Contract], sites: Ints | Indices, urgency: Floats) -> Floats:
    """Return the urgencies of visits to these sites, with those under a contract raised above all others."""
    if not contracts:
        return urgency
    ranks = np.array([RANKS[contracts[site].rule] if site in contracts else 0 for site in sites.tolist()])
    return urgency + ranks * (urgency + urgency.max(initial=0))


def set_priorities(subproblem: Subproblem, visits: Records, *, dated: bool) -> None:
    """Fill in each visit's urgency and prices. Only a `dated` future knows who is overdue."""
    demand, hour_price = subproblem.demand[visits["site"]], subproblem.instance.hour_price
    regular = visits["tolerance"] != NONE
    at_once = dated & demand["at_once"] & regular & (visits["previous"] == NONE) & (demand["per_week"] == 0)
    overdue = np.where(at_once, -demand["first_due"], 0).clip(min=0)
    how_long = overdue / (overdue + visits["interval"])
    urgency = subproblem.urgency * (1 + demand["importance"]) * (1 + how_long)
    if at_once.any():  # The penalty on a long gap must not be a reason to leave its visit out.
        penalties = np.zeros(len(visits))
        price_delays(subproblem.instance, visits, -overdue.astype(np.int32), penalties)
        urgency[at_once] += penalties[at_once]
    visits["urgency"] = np.where(regular, outranking(subproblem.contracts, visits["site"], urgency), urgency)
    booked = visits["window"] > 0
    visits["urgency"][booked] = APPOINTMENTS * visits["urgency"].max(initial=0) + urgency[booked]
    visits["waiting_price"] = at_once * hour_price * np.interp(how_long, (0, 1), WAITING_HOURS)
    pay = visits["minutes"] * subproblem.routes["rate"].max(initial=0)
    visits["early_price"] = (pay + HOURS_OF_A_DETOUR * hour_price) / visits["interval"]


def join_mates(demand: Records, visits: Records, reps: Ints) -> None:
    """Link into a ring the visits to each place at which one of [site] -> `reps` has several contracts."""
    shared = np.flatnonzero(demand["place"] != NONE)
    if len(shared):
        keys = demand["place"][shared].astype(np.int64) * (reps.max() + 2) + reps[shared]
        _, ring_of, contracts = np.unique(keys, return_inverse=True, return_counts=True)
        rings = np.full(len(demand), NONE)
        rings[shared] = np.where(contracts[ring_of] > 1, ring_of, NONE)
        ring = rings[visits["site"]]
        members = np.flatnonzero(ring != NONE)
        members = members[np.argsort(ring[members], kind="stable")]
        visits["mate"][members] = np.roll(members, -1)
        firsts = np.flatnonzero(np.diff(ring[members], prepend=NONE))
        visits["mate"][members[np.roll(firsts, -1) - 1]] = members[firsts]
    timed = (visits["has_deadline"] > 0) | (visits["waiting_price"] > 0) | np.isfinite(visits["aim"])
    timed |= np.isfinite(visits["promised"])
    visits["steered"] = timed | (visits["mate"] != NONE)
