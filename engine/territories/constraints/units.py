"""The units that methods assign: a customer, a group or an area, with the reps who may serve and can reach it."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from engine.basics.arrays import NONE, Floats, Indices, Ints, listed
from engine.calendars.decomposition import Component
from engine.calendars.problem_data import ProblemData, Subproblem
from engine.calendars.reasons import why_impossible
from engine.calendars.simulator import Simulator
from engine.calendars.solving import within_reach
from engine.calendars.workload.capacity import visit_hours
from engine.kernels.structs import Candidates
from engine.model.errors import InputError
from engine.notes import why_not
from engine.notes.note import Note
from engine.territories.constraints.hard_rules import HardRules, hard_rules_of
from engine.territories.parameters import UNITS

MOST_SHOWN = 10
"""How many contradictions a message lists."""


@dataclass(frozen=True)
class Units:
    """Groups, areas and single customers that someone can serve. Arrays run over units unless they say otherwise."""

    of: Indices
    """Each customer's unit, or NONE."""
    reasons: list[str]
    """For each customer without a unit, why nobody can serve it."""
    allowed: NDArray[np.bool_]
    """[unit, rep]."""
    points: Floats
    visits: Floats
    hours: Floats
    """Spent with the customers, without driving."""
    current: Ints
    """Each customer's present rep, or NONE."""
    move_weights: Floats
    """What each customer counts against `most_moves`."""
    most_moves: float | None

    def __len__(self) -> int:
        return len(self.allowed)

    @property
    def examples(self) -> Indices:
        """The first customer of each unit."""
        units, first = np.unique(self.of, return_index=True)
        return first[units != NONE]

    def nearest(self, homes: Floats) -> Ints:
        """Return [unit, 0] -> the allowed rep who lives nearest."""
        return np.where(self.allowed, cdist(self.points, homes), np.inf).argmin(axis=1)[:, None].astype(np.int32)

    def add_up(self, values: Floats) -> Floats:
        """Sum a figure of customers over each unit."""
        served = self.of != NONE
        return np.bincount(self.of[served], values[served], len(self)).astype(float)

    def per_customer(self, values: np.ndarray, fill: float = NONE) -> np.ndarray:
        """Give each customer the row of its unit, or `fill`."""
        return np.concatenate([values, np.full((1, *values.shape[1:]), fill, values.dtype)])[self.of]


def find_units(simulator: Simulator, *, test_reach: bool = True) -> Units:
    """Apply the rules, or raise InputError if they contradict each other, and test who can reach whom."""
    data, rules = simulator.data, hard_rules_of(simulator.data.problem)
    if rules.contradictions:
        shown, more = rules.contradictions[:MOST_SHOWN], len(rules.contradictions[MOST_SHOWN:])
        raise InputError("\n".join(shown) + (f"\nThere are {more:,} more." if more else ""))

    # A group goes to the reps who reach most of it. Locks, and a cap on moves, hold even beyond reach.
    reached = np.full(rules.permitted.shape, not test_reach, np.int16)
    if test_reach:
        np.add.at(reached, _reach(simulator, rules), 1)
    allowed = (reached > 0) & (reached == reached.max(axis=1, keepdims=True))
    held = (rules.current != NONE) & (rules.pinned[rules.unit_of] | (rules.most_moves is not None))
    allowed[rules.unit_of[held], rules.current[held]] = True
    allowed &= rules.permitted

    served = allowed.any(axis=1)
    of = np.where(served, np.cumsum(served) - 1, NONE)[rules.unit_of]
    reasons = [_why_unserved(data, rules, c) if unit == NONE else "" for c, unit in enumerate(of)]
    inside, count = of != NONE, np.count_nonzero(served)
    weights = data.expected_visits + 1e-6
    visits, hours, *moments = (
        np.bincount(of[inside], values[inside], count).astype(float)
        for values in (weights, visit_hours(data), *(data.points.T * weights))
    )
    points = np.column_stack(moments) / visits[:, None]
    return Units(of, reasons, allowed[served], points, visits, hours, rules.current, rules.weights, rules.most_moves)


def _reach(simulator: Simulator, rules: HardRules) -> tuple[Indices, Indices]:
    """Return a (unit, rep) pair for each customer and nearby permitted rep who can visit it on some day."""
    data, by_place = simulator.data, KDTree(simulator.data.points).indices
    components = [
        Component.of(batch, _nearby_reps(data, rules, batch))
        for batch in map(np.sort, np.array_split(by_place, -(-len(by_place) // UNITS.batch)))
    ]
    tasks = ((data.subproblem(component.customers, component.reps), component.candidates) for component in components)
    units, reps = [], []
    for done, possible in enumerate(simulator.workers.map(_within_reach, tasks, simulator.monitor)):
        component = components[done]
        # A customer who is closed throughout this horizon still needs a rep for later.
        idle = data.expected_visits[component.customers] == 0
        site, k = np.nonzero((possible | idle[:, None]) & (component.candidates.reps != NONE))
        units.append(rules.unit_of[component.customers[site]])
        reps.append(component.reps[component.candidates.reps[site, k]])
        simulator.monitor.advance((done + 1) / len(components))
    return np.concatenate(units), np.concatenate(reps)


def _nearby_reps(data: ProblemData, rules: HardRules, customers: Indices) -> Ints:
    permitted = rules.permitted[rules.unit_of[customers]]
    if permitted.shape[1] > UNITS.nearest_reps:
        km = np.where(permitted, cdist(data.points[customers], data.homes), np.inf)
        near = km <= np.partition(km, UNITS.nearest_reps - 1, axis=1)[:, [UNITS.nearest_reps - 1]]
        permitted = permitted & (near | (np.arange(km.shape[1]) == rules.current[customers, None]))
    return listed(permitted)


def _within_reach(task: tuple[Subproblem, Candidates], _: NDArray[np.bool_]) -> NDArray[np.bool_]:
    return within_reach(*task)


def _why_unserved(data: ProblemData, rules: HardRules, c: int) -> Note:
    customer, reps = data.problem.customers[c], np.flatnonzero(rules.permitted[rules.unit_of[c]])
    if len(reps):
        return why_impossible(data, c, reps)
    if not customer.skills:
        return why_not.no_allowed_rep(customer.allowed_reps)
    return why_not.no_skilled_rep(customer.skills, bool(customer.allowed_reps))
