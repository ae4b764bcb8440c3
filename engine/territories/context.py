"""What every method is given, and how it shows its steps."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from engine.basics.arrays import NONE, Floats, Ints
from engine.calendars.decomposition import Component
from engine.calendars.futures import Future, hash_of
from engine.calendars.problem_data import ProblemData
from engine.calendars.simulation import SearchBudget, Status
from engine.calendars.simulator import Simulator, total_cost
from engine.model.plan import Iteration, Outset
from engine.runs.monitor import Monitor
from engine.territories.constraints.units import Units


@dataclass(frozen=True)
class SearchContext:
    simulator: Simulator
    units: Units
    drawn_for_homes: Ints | None = None
    """Each customer's rep in the territories for which free homes were placed."""

    @property
    def data(self) -> ProblemData:
        return self.simulator.data

    @property
    def monitor(self) -> Monitor:
        return self.simulator.monitor

    @property
    def only_new_customers(self) -> bool:
        """Whether all who have a rep today must keep that rep, by locks or by a cap of 0."""
        units = self.units
        held = np.unique(units.of[(units.current != NONE) & (units.of != NONE)])
        return bool(len(held)) and (units.most_moves == 0 or bool((units.allowed[held].sum(axis=1) == 1).all()))

    def rng(self, *purpose: object) -> np.random.Generator:
        return np.random.default_rng(hash_of(self.data.settings.search.seed, *purpose))

    def futures(self, stream: str, count: int) -> list[Future]:
        return Future.several(self.data.settings.search.seed, f"search {stream}", range(count))

    def count_votes(
        self, components: list[Component], candidates: Ints, futures: list[Future], budget: SearchBudget
    ) -> tuple[Floats, float]:
        """Simulate, and return the visits that each of `candidates` made to each customer, and the mean cost."""
        votes, ledgers = np.zeros(candidates.shape), self.simulator.new_ledgers(len(futures))
        for t, f, outcome in self.simulator.run(components, futures, budget):
            self.simulator.book(ledgers[f], components[t], outcome)
            planned = outcome.status == Status.PLANNED
            customers = components[t].customers[outcome.visits["site"][planned]]
            reps = self.simulator.reps_of_visits(components[t], outcome)[planned]
            np.add.at(votes, (customers, np.argmax(candidates[customers] == reps[:, None], axis=1)), 1)
        return votes, float(total_cost(ledgers).sum(axis=1).mean())

    def record_outset(self, yardstick: str = "", cost: float = 0.0) -> None:
        sizes = self.units.per_customer(self.units.allowed.sum(axis=1, dtype=np.int32), 0)
        self.monitor.record_outset(Outset(sizes, yardstick, cost))

    def record_step(self, stage: str, left: Ints, cost: float, ballots: tuple[Ints, Floats] | None = None) -> None:
        """Record a step: each unit's remaining reps with the leader first, and customers' candidates and votes."""
        rows = np.zeros((0, 3), np.int32)
        if ballots:
            candidates, votes = ballots
            customer, k = np.nonzero(votes)
            rows = np.column_stack([customer, candidates[customer, k], votes[customer, k]]).astype(np.int32)
        left = self.units.per_customer(left)
        sizes = np.count_nonzero(left != NONE, axis=1).astype(np.int32)
        self.monitor.record(Iteration(stage, left[:, 0].copy(), sizes, cost, rows))


Method = Callable[[SearchContext], Ints]
"""Returns [unit, k] -> the unit's rep, then any who share it; NONE pads."""
