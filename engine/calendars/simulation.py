"""What one simulation is given and what it returns. Workers run it as a task."""

from dataclasses import dataclass, replace
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from engine.basics.arrays import NONE, Flags, Floats, Ints, Records
from engine.calendars.futures import Future, hash_of
from engine.calendars.handover_terms import Choices
from engine.calendars.problem_data import Subproblem
from engine.kernels.structs import Candidates

EARLIER_PART = -2
NIGHTS = ("night_before", "night_after")
PLACED_VISIT = np.dtype(
    [(name, "i4") for name in ("site", "rep", "day", *NIGHTS)]
    + [(name, "f8") for name in ("begin", "minutes", "departure")]
)
"""A visit of a solution, in the numbering of its subproblem. A route's visits follow each other in order.

Days count from the horizon's start or, in a call cycle, from its first Monday. The NIGHTS are the sites at which its
day starts and ends, or NONE for home. It begins at `begin` and takes `minutes`, on a route that leaves at `departure`.
"""


class Status(IntEnum):
    PLANNED = 0
    CLOSED = 1
    NO_ROOM = 2
    IMPOSSIBLE = 3


@dataclass(frozen=True)
class SearchBudget:
    """How hard a simulation tries. The default is the paper's greedy calendar."""

    sweeps: float = 0
    """How often each visit is reinserted on average, within the bounds on all reinsertions per rep."""
    least: int = 0
    most: int = 2**62
    final: bool = False
    """Try every place for missed visits, choose the best departures, and return the stops."""
    literal: bool = False
    """Simulate every place, as the paper does, instead of a shortlist."""
    span: tuple[float, float] | None = None
    """Run only this part of the search, from 0 at its hottest to 1 at its coldest, and end wherever that leads."""
    chill: float = 1
    """The search ends at this part of its usual last temperature."""
    days: int | None = None
    """A flexible calendar leaves out the visits that fall due after so many days."""
    hour_limits: bool = True
    """Whether the maximum hours of a day and a week hold."""

    def times(self, factor: float) -> "SearchBudget":
        return replace(self, sweeps=factor * self.sweeps, least=int(factor * self.least), most=int(factor * self.most))

    def touching_up(self) -> "SearchBudget":
        """Return the budget for a short, cool search of a calendar that is good but for a few visits."""
        return replace(self.times(0.3), span=(0.6, 1))


@dataclass(frozen=True)
class SimulationTask:
    subproblem: Subproblem
    candidates: Candidates
    future: Future
    budget: SearchBudget
    kept: Records = None
    """PLACED_VISIT records to start from. Visits that they lack are fitted in."""
    keep_days: bool = True
    """Whether the kept visits stay on their days. If not, the search may move all, and ends no worse than it began."""
    choices: Choices | None = None
    """If given, each customer has one candidate, whom the search may exchange."""
    cover: Candidates | None = None
    """The candidates of the dated calendar, if colleagues stand in during leave. A colleague has a bias of 1."""

    def private(self) -> "SimulationTask":
        """Return it with candidates of its own, which a search with choices writes to."""
        return replace(self, candidates=self.candidates._replace(reps=self.candidates.reps.copy()))

    @property
    def seed(self) -> int:
        """It ignores the numbering, so a territory's calendar does not depend on the rest of the problem."""
        return hash_of(self.future.key, *(self.budget.span or ()), int(self.subproblem.demand["key"].sum()))


@dataclass(frozen=True)
class Outcome:
    """A simulation's result in the numbering of its subproblem."""

    visits: Records
    status: NDArray[np.int8]
    bill: Floats
    """[rep, BILL]."""
    routes: Records
    """None unless the budget is final, like `stops`."""
    stops: Records
    """The stops of all routes that are driven, depots included, route after route.

    An earlier part of a job of several days has the visit EARLIER_PART.
    """
    cycle: Records = None
    """The PLACED_VISIT records of a call cycle."""
    reps: Ints | None = None
    """Each site's rep in the end, if the search had choices."""

    @property
    def days_late(self) -> Ints:
        """By how many days each planned visit is past its deadline or its tolerance."""
        visits = self.visits
        late = visits["day"] - visits["due"] - np.where(visits["has_deadline"], 0, visits["tolerance"])
        return (
            np.where((self.status == Status.PLANNED) & (visits["tolerance"] != NONE), late, 0).clip(0).astype(np.int32)
        )

    @property
    def too_early(self) -> Flags:
        """Whether each visit comes sooner before its deadline than the tolerance allows."""
        visits = self.visits
        early = (visits["has_deadline"] > 0) & (visits["due"] - visits["day"] > visits["tolerance"])
        return early & (self.status == Status.PLANNED)
