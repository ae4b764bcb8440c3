"""Who may have which customer: allowed reps, skills, locks, groups and the cap on moves. Needs no simulation."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from engine.basics.arrays import NONE, Floats, Indices, Ints, members
from engine.basics.text import first_few
from engine.model.people import Customer, Rep
from engine.model.problem import Problem
from engine.model.settings import CUSTOMERS
from engine.notes import on_workload, why_not
from engine.notes.note import Note


def why_barred(customer: Customer, rep: Rep) -> Note | None:
    """Say why a rep may not serve a customer; None if he or she may."""
    if customer.allowed_reps and rep.rep_id not in customer.allowed_reps:
        return why_not.rep_not_allowed(rep.rep_id, customer.allowed_reps)
    held = {skill.casefold() for skill in rep.skills}
    if lacking := [skill for skill in customer.skills if skill.casefold() not in held]:
        return why_not.rep_lacks_skills(rep.rep_id, lacking)
    return None


@dataclass(frozen=True)
class HardRules:
    """The hard rules over units. A unit is a set of overlapping groups and areas, or a customer in none."""

    unit_of: Indices
    permitted: NDArray[np.bool_]
    """[unit, rep]."""
    pinned: NDArray[np.bool_]
    """Whether a lock holds the unit."""
    current: Ints
    """Each customer's present rep; NONE for a new customer or one whose rep has left."""
    weights: Floats
    """What each customer counts against the cap on moves. The mean is 1."""
    most_moves: float | None
    """The weight of the customers who may leave a present rep."""
    contradictions: list[str]
    """What makes the rules impossible to keep, each with its remedy."""


def hard_rules_of(problem: Problem) -> HardRules:
    customers, reps = problem.customers, problem.reps
    index = {rep.rep_id: q for q, rep in enumerate(reps)}
    current = np.array([index.get(customer.current_rep, NONE) for customer in customers], np.int32)
    unit_of = _units(problem)
    units = int(unit_of.max()) + 1
    permitted, pinned = np.ones((units, len(reps)), np.bool_), np.zeros(units, np.bool_)
    known: dict[object, NDArray[np.bool_]] = {}
    found = []
    for c, customer in enumerate(customers):
        if customer.allowed_reps or customer.skills:
            if (needs := (customer.allowed_reps, customer.skills)) not in known:
                known[needs] = np.array([not why_barred(customer, rep) for rep in reps])
            permitted[unit_of[c]] &= known[needs]
        if customer.locked and current[c] != NONE:
            pinned[unit_of[c]] = True
            permitted[unit_of[c]] &= np.arange(len(reps)) == current[c]
            if reason := why_barred(customer, reps[current[c]]):
                found.append(f"Customer {customer.customer_id} is locked, but {reason}. Unlock it or mend the rule.")

    in_unit, weights = members(unit_of, units), _move_weights(problem)
    for unit in np.flatnonzero(~permitted.any(axis=1)):
        if len(together := in_unit[unit]) > 1:
            found.append(_why_no_common_rep(unit_name(problem, together), [customers[c] for c in together], index))

    share, most_moves = problem.settings.search.max_moved, None
    if share is not None:
        most_moves = share * len(customers) + 1e-9
        most_moves = most_moves if (weights != 1).any() else float(int(most_moves))
        staying = np.zeros(permitted.shape)
        np.add.at(staying, (unit_of[current != NONE], current[current != NONE]), weights[current != NONE])
        forced = (staying.sum(axis=1) - (staying * permitted).max(axis=1)) * permitted.any(axis=1)
        fewest_moves = float(forced.sum())
        if not any(customer.current_rep for customer in customers):
            found.append("A limit on moved customers needs today's territories. Add a current_rep column or drop it.")
        elif fewest_moves > most_moves:
            names = first_few(customers[in_unit[unit][0]].customer_id for unit in np.flatnonzero(forced > 1e-9))
            found.append(
                f"At most {moves_in_words(problem, most_moves)} may move, but skills, allowed reps, groups and areas "
                f"force {moves_in_words(problem, fewest_moves)} to (see {names}). Raise the limit or ease those rules."
            )
    return HardRules(unit_of, permitted, pinned, current, weights, most_moves, found)


def _move_weights(problem: Problem) -> Floats:
    """A customer without revenue still counts a little, so that a cap of 0 moves nobody."""
    amounts = problem.amounts(problem.settings.search.max_moved_by or CUSTOMERS).clip(min=0)
    return (amounts / amounts.mean()).clip(min=1e-3)


def moves_of(problem: Problem, weight: float) -> tuple[float, str]:
    """Return a weight of moves as a number of customers and empty text, or as a part of a column's sum and its name."""
    column = problem.settings.search.max_moved_by or CUSTOMERS
    return (weight, "") if column == CUSTOMERS else (weight / len(problem.customers), column)


def moves_in_words(problem: Problem, weight: float) -> str:
    return on_workload.moves_in_words(*moves_of(problem, weight))


def _units(problem: Problem) -> Indices:
    """Number the units in the order of their first customers."""
    first: dict[tuple[int, str], int] = {}
    links = [
        (c, first.setdefault((kind, name), c))
        for c, names in enumerate(zip((customer.group for customer in problem.customers), problem.areas, strict=True))
        for kind, name in enumerate(names)
        if name
    ]
    size, ends = len(problem.customers), np.array(links, int).reshape(-1, 2).T
    labels = connected_components(coo_array((np.ones(len(links)), ends), shape=(size, size)), directed=False)[1]
    return pd.factorize(labels)[0]


def unit_name(problem: Problem, customers: Indices) -> str:
    """`group G`, `area 20` or `area 20, 21 with group G`."""
    areas = first_few(filter(None, (problem.areas[c] for c in customers)))
    groups = first_few(filter(None, (problem.customers[c].group for c in customers)))
    return " with ".join(f"{kind} {names}" for kind, names in (("area", areas), ("group", groups)) if names)


def _why_no_common_rep(unit: str, customers: list[Customer], team: dict[str, int]) -> str:
    holders = {c.current_rep: c.customer_id for c in customers if c.locked and c.current_rep in team}
    if len(holders) > 1:
        locks = first_few(f"{customer} to {rep}" for rep, customer in holders.items())
        whose = unit[0].upper() + unit[1:]
        return f"{whose} must share a rep, but its customers are locked to several ({locks}). Unlock some."
    names = first_few(customer.customer_id for customer in customers)
    return f"No rep may serve all of {unit} ({names}). Split it, or ease its skills, reps or locks."
