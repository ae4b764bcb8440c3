"""What every method of finding territories is given: the problem, a way to simulate it, and a record of its steps."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from engine.basics.arrays import NONE, Floats, Ints, Records
from engine.calendars.decomposition import Component
from engine.calendars.futures import Future, hash_of
from engine.calendars.problem_data import ProblemData
from engine.calendars.simulation import Outcome, SearchBudget, Status
from engine.calendars.simulator import Simulator
from engine.model.plan import Iteration, Outset
from engine.runs.monitor import Monitor
from engine.territories.constraints.units import Units


@dataclass(frozen=True)
class SearchContext:
    """Methods assign units, whereas simulations and the record are about customers. `Units` converts between them."""

    simulator: Simulator
    """Plans quick routes for trial territories, on the run's workers."""
    units: Units
    """The customers, groups and areas to be assigned, with the reps who may have each."""
    drawn_for_homes: Ints | None = None
    """If homes were placed first, each customer's rep in the territories that they were placed for."""
    outcomes: dict[bytes, Outcome] | None = None
    """If the run wants a calendar, a method that has planned its territories leaves them here, by their key."""

    @property
    def data(self) -> ProblemData:
        return self.simulator.data

    @property
    def monitor(self) -> Monitor:
        return self.simulator.monitor

    @property
    def only_new_customers(self) -> bool:
        """Whether only customers without a rep today are left to decide, because the others are locked or none may
        move.
        """
        units = self.units
        held = np.unique(units.of[(units.current != NONE) & (units.of != NONE)])
        return bool(len(held)) and (units.most_moves == 0 or bool((units.allowed[held].sum(axis=1) == 1).all()))

    def rng(self, *purpose: object) -> np.random.Generator:
        """Return random numbers that depend only on the seed and the `purpose`, not on what was drawn before."""
        return np.random.default_rng(hash_of(self.data.settings.search.seed, *purpose))

    def futures(self, stream: str, count: int) -> list[Future]:
        """Return so many ways for the visits to fall due. One name of a `stream` always gives the same ones."""
        return Future.several(self.data.settings.search.seed, f"search {stream}", range(count))

    def may_be_trimmed(self, reps: Ints) -> bool:
        """Tell whether the calendar of [customer, k] -> rep may still move a few customers.

        Whole areas are too coarse for it, and other methods do not promise a balance.
        """
        fine = self.data.settings.search.method == "best" and reps.shape[1] == 1 and not any(self.data.problem.areas)
        return fine and not self.only_new_customers and len(self.units) > 0

    def count_votes(
        self, components: list[Component], candidates: Ints, futures: list[Future], budget: SearchBudget
    ) -> tuple[Floats, Records]:
        """Simulate the futures, in which each visit goes to whichever of its customer's candidates is cheapest.

        Args:
            components: The groups of reps and customers that can be simulated apart from each other.
            candidates: [customer, k] -> a rep who may visit it; NONE pads.
            futures: The ways in which the visits fall due.
            budget: How long the routes of each are improved.

        Returns:
            [customer, k] -> how many visits that candidate made in all futures, and a ledger for each future.
        """
        votes, ledgers = np.zeros(candidates.shape), self.simulator.new_ledgers(len(futures))
        for t, f, outcome in self.simulator.run(components, futures, budget):
            self.simulator.book(ledgers[f], components[t], outcome)
            planned = outcome.status == Status.PLANNED
            customers = components[t].customers[outcome.visits["site"][planned]]
            reps = self.simulator.reps_of_visits(components[t], outcome)[planned]
            np.add.at(votes, (customers, np.argmax(candidates[customers] == reps[:, None], axis=1)), 1)
        return votes, ledgers

    def record_outset(self, yardstick: str = "", cost: float = 0.0) -> None:
        """Note how many reps each customer could have at first, and the territories to beat with their cost."""
        sizes = self.units.per_customer(self.units.allowed.sum(axis=1, dtype=np.int32), 0)
        self.monitor.record_outset(Outset(sizes, yardstick, cost))

    def record_step(
        self,
        stage: str,
        left: Ints,
        cost: float,
        ballots: tuple[Ints, Floats] | None = None,
        loads: Sequence[Floats] = (),
    ) -> None:
        """Add a step to the history that the Run page shows and replays.

        Args:
            stage: What the step did, in a planner's words.
            left: [unit, k] -> the reps who may still get it, the likeliest first; NONE pads.
            cost: The mean total cost of a future at this point.
            ballots: The `candidates` and the votes of `count_votes`, if the step had any.
            loads: Each rep's hours over a fair share if the leaders won, each time that the step worked them out.
        """
        rows = np.zeros((0, 3), np.int32)
        if ballots:
            candidates, votes = ballots
            customer, k = np.nonzero(votes)
            rows = np.column_stack([customer, candidates[customer, k], votes[customer, k]]).astype(np.int32)
        left = self.units.per_customer(left)
        sizes = np.count_nonzero(left != NONE, axis=1).astype(np.int32)
        shares = np.array(loads, np.float32).reshape(-1, len(self.data.homes))
        self.monitor.record(Iteration(stage, left[:, 0].copy(), sizes, cost, rows, shares))


Method = Callable[[SearchContext], Ints]
"""A way of finding territories. It returns [unit, k] -> the unit's rep, then any others who share it; NONE pads."""
