"""A dated calendar under construction, as flexible calendars and rolled-out cycles both build it."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

import numpy as np

from engine.basics.arrays import NONE, Flags, Indices, Ints, Records
from engine.calendars.contracts.priorities import join_mates, set_priorities
from engine.calendars.due import DueVisits
from engine.calendars.handover_terms import Choices, handovers_of
from engine.calendars.simulation import EARLIER_PART, Outcome, SearchBudget, SimulationTask, Status
from engine.calendars.solving import anneal, bill_of, driven_stops, empty_solution, possible_alone
from engine.kernels.routing.billing import choose_departures
from engine.kernels.routing.insertion import construct, construct_literally
from engine.kernels.routing.loading import finish_trips, take_out
from engine.kernels.routing.ruin_recreate import improve
from engine.kernels.structs import MOST_REMOVED, Candidates, Scratch, Solution, new_scratch
from engine.kernels.trips.far_visits import construct_trips
from engine.kernels.trips.lodging import settle_all

SHORTLIST = 4
"""How many positions are simulated when a visit is first inserted."""
HEAT = 5.0, 0.05
"""A dated calendar's first and last temperature, as parts of a visit's mean steerable cost when the search begins."""
COVER = 0.5
"""A visit by a colleague costs this part of the least urgency, so that it only ever saves one that would be lost."""
SETTLED = 4
"""A visit that is held on its day is so many times as urgent, so that one which is still to be placed spares it."""


@dataclass
class DatedSearch:
    """A dated calendar under construction. A visit without urgency is given up."""

    task: SimulationTask
    candidates: Candidates
    """With any colleagues who cover."""
    due: DueVisits
    solution: Solution
    scratch: Scratch

    @classmethod
    def of(cls, task: SimulationTask, due: DueVisits, halt: Flags) -> "DatedSearch":
        subproblem, visits, candidates = task.subproblem, due.visits, task.candidates
        set_priorities(subproblem, visits, dated=task.future.stream == "final")
        visits["urgency"][due.closed] = 0
        if task.cover:
            candidates = task.cover._replace(bias=task.cover.bias * COVER * subproblem.urgency)
        solution = empty_solution(subproblem, visits)
        most_touched = 2 * MOST_REMOVED * (1 if subproblem.nights is None else 4)  # Each night joins two routes.
        scratch = new_scratch(subproblem.instance, solution, task.seed, halt, most_touched)
        search = cls(task, candidates, due, solution, scratch)
        visits["owner"] = search.owners(visits["site"])
        search._join_mates()
        return search

    def _join_mates(self) -> None:
        join_mates(
            self.task.subproblem.demand, self.solution.visits, self.task.candidates.reps.max(axis=1, initial=NONE)
        )

    def owners(self, sites: Ints) -> Ints:
        """Return the rep of each site for whom colleagues cover, or NONE."""
        if self.task.cover is None:
            return np.full(len(sites), NONE, np.int32)
        return np.where(self.task.cover.bias[sites].any(axis=1), self.candidates.reps[sites, 0], NONE)

    def add_like(self, examples: Ints | Indices) -> Indices:
        """Add an unplaced and unlinked copy of each of these visits, and return the copies. All arrays are new then."""
        due, count = self.due, len(self.solution.visits)
        copies = due.visits[examples]
        copies["previous"] = copies["next"] = copies["route"] = NONE
        copies["last_visit"], copies["promised"], copies["owner"] = np.nan, np.nan, self.owners(copies["site"])
        copies["minutes"] = np.where(copies["whole"] > 0, copies["whole"], copies["minutes"])
        self.due = DueVisits.joined(
            due, DueVisits(copies, due.day[examples], due.closed[examples], due.siblings[examples])
        )
        self.solution = self.solution._replace(visits=self.due.visits)
        self.scratch = self.scratch._replace(missed=np.zeros(len(self.due.visits), np.int32))
        self._join_mates()
        return np.arange(count, len(self.due.visits))

    def take_out(self, among: Ints | Indices) -> None:
        """Take these visits out of their routes. The earlier parts of a long job go too, and are given up."""
        visits, subproblem = self.solution.visits, self.task.subproblem
        parts, long = np.flatnonzero(np.isin(visits["part_of"], among)), among[visits["whole"][among] > 0]
        take_out(subproblem.instance, self.solution, np.concatenate([among, parts]).astype(np.int32))
        if subproblem.nights is not None:
            finish_trips(subproblem.instance, self.solution)
        visits["urgency"][parts], visits["minutes"][long] = 0, visits["whole"][long]
        visits["owner"][long] = self.owners(visits["site"][long])

    def unplaced(self, among: Ints | Indices) -> Ints:
        visits = self.solution.visits
        return among[(visits["route"][among] == NONE) & (visits["urgency"][among] > 0)].astype(np.int32)

    def insert(self, order: Ints | Indices, *, persistent: bool = False) -> None:
        """Insert those of the visits that are unplaced. A `persistent` call simulates every place and departure."""
        arguments = (
            self.task.subproblem.instance,
            self.solution,
            self.candidates,
            self.scratch,
            self.unplaced(order),
        )
        if persistent or self.task.budget.literal:
            construct_literally(*arguments, persistent)
        else:
            construct(*arguments, SHORTLIST)
        self.insert_with_nights(order, persistent=persistent)

    def keep_appointments(self) -> None:
        """Insert the unplaced appointments. Where there is no room, other visits make way, and are left unplaced."""
        visits = self.solution.visits
        waiting = self.unplaced(np.flatnonzero(visits["window"]))
        for v in waiting[np.argsort(-visits["urgency"][waiting], kind="stable"), None]:
            self.insert(v, persistent=True)
            for routes in self._in_the_way(v[0]) if len(self.unplaced(v)) and not self._clashes(v[0]) else ():
                ousted = np.flatnonzero(np.isin(visits["route"], routes) & (visits["window"] == 0))
                self.take_out(np.unique(np.where(visits["part_of"][ousted] == NONE, ousted, visits["part_of"][ousted])))
                self.insert(v, persistent=True)
                if not len(self.unplaced(v)):
                    break

    def _clashes(self, v: int) -> bool:
        """Tell whether an appointment has no place even in a calendar that holds only the placed appointments."""
        visits = self.solution.visits
        copies = visits[np.append(np.flatnonzero((visits["window"] > 0) & (visits["route"] != NONE)), v)]
        copies["previous"] = copies["next"] = copies["mate"] = copies["route"] = NONE
        trial = replace(self, solution=empty_solution(self.task.subproblem, copies))
        trial.insert(np.arange(len(copies)), persistent=True)
        return bool(copies["route"][-1] == NONE)

    def _in_the_way(self, v: int) -> Iterator[Indices]:
        """Yield the routes that may block an appointment: its day, and then by rest or weekly hours those around it."""
        visit, days, weeks = self.solution.visits[v], self.task.subproblem.instance.days, self.solution.routes["week"]
        day, reps = visit["booked"], self.candidates.reps[visit["site"]]
        for rep in reps[reps != NONE].tolist():
            own = rep * days + np.argsort(abs(np.arange(days) - day), kind="stable")
            yield from own[(weeks[own] == weeks[own[0]]) | (abs(own - own[0]) == 1), None]

    def insert_with_nights(self, order: Ints | Indices, *, persistent: bool = False) -> None:
        """Insert unplaced visits, with a night away for each that needs one."""
        subproblem = self.task.subproblem
        if subproblem.nights is not None and len(left := self.unplaced(order)):
            construct_trips(
                subproblem.instance,
                self.solution,
                subproblem.nights,
                self.candidates,
                self.scratch,
                left,
                persistent,
            )

    def settle_nights(self, *, more: bool) -> None:
        """Move each lodging to its best place, or give it up. `more` allows new nights too."""
        if (nights := self.task.subproblem.nights) is not None:
            settle_all(self.task.subproblem.instance, self.solution, nights, self.scratch, more)

    def insert_siblings(self, order: Ints | Indices, barred: Ints) -> None:
        """Insert unplaced visits on any day of their range that is not `barred` and that no sibling has."""
        visits, siblings = self.solution.visits, self.due.siblings
        pending = self.unplaced(order[siblings[order] != NONE])
        if not len(pending):
            return
        several = np.flatnonzero(siblings != NONE)
        visits["previous"][several] = visits["next"][several] = NONE
        while len(pending):
            placed = several[visits["route"][several] != NONE]
            taken = np.zeros(siblings.max() + 1, np.int32)
            np.bitwise_or.at(taken, siblings[placed], 1 << self.solution.routes["weekday"][visits["route"][placed]])
            # One of each week at a time, so that two cannot choose the same day.
            turn = np.sort(np.unique(siblings[pending], return_index=True)[1])
            visits["barred"][pending[turn]] = barred[pending[turn]] | taken[siblings[pending[turn]]]
            self.insert(pending[turn], persistent=self.task.budget.final)
            pending = np.delete(pending, turn)

    def impossible(self, among: Ints | Indices) -> Ints:
        """Return those of the unplaced visits that no candidate could make even with nothing else to do."""
        left = self.unplaced(among)
        return left[~possible_alone(self.task.subproblem, self.candidates, self.solution.visits[left]).any(axis=1)]

    @contextmanager
    def holding(self, placed: Ints | Indices) -> Iterator[None]:
        """Keep these visits on their days meanwhile. All ranges and urgencies are restored afterwards."""
        visits = self.solution.visits
        before = {name: visits[name].copy() for name in ("first_day", "last_day", "urgency")}
        visits["first_day"][placed] = visits["last_day"][placed] = visits["day"][placed]
        visits["urgency"][placed] *= SETTLED
        yield
        for name, values in before.items():
            visits[name] = values

    def improve(
        self, choices: Choices | None = None, budget: SearchBudget | None = None, heat: tuple[float, float] = HEAT
    ) -> None:
        subproblem, solution, candidates = self.task.subproblem, self.solution, self.candidates
        handovers = handovers_of(choices, solution.visits["site"], np.arange(len(solution.visits)))

        def run(best: Solution, reinsertions: int, hot: float, cold: float) -> float:
            return improve(
                subproblem.instance,
                solution,
                best,
                subproblem.nights,
                handovers,
                candidates,
                self.scratch,
                reinsertions,
                hot,
                cold,
            )

        anneal(subproblem, solution, budget or self.task.budget, run, heat, warm=self.task.kept is not None)

    def outcome(self, impossible: Ints | Indices, cycle: Records = None, *, timed: bool = False) -> Outcome:
        """A final outcome gets the best departures, unless its routes are `timed` already."""
        subproblem, solution, visits = self.task.subproblem, self.solution, self.solution.visits
        status = np.full(len(visits), Status.NO_ROOM, np.int8)
        status[impossible], status[self.due.closed] = Status.IMPOSSIBLE, Status.CLOSED
        status[visits["route"] != NONE] = Status.PLANNED
        reps = self.task.candidates.reps[:, 0] if self.task.choices else None
        needless = (visits["has_deadline"] > 0) & (visits["due"] >= subproblem.instance.days) & (cycle is None)
        listed = (visits["part_of"] == NONE) & ~needless
        routes = stops = None
        if self.task.budget.final:
            if not timed:
                choose_departures(subproblem.instance, solution, self.scratch)
            routes, stops = solution.routes, driven_stops(solution)
            numbers = np.where(listed, listed.cumsum() - 1, EARLIER_PART)
            stops["visit"] = np.append(numbers, NONE)[stops["visit"]]
        totals, visits = bill_of(subproblem, solution), visits[listed]
        visits["minutes"] = np.where(visits["whole"] > 0, visits["whole"], visits["minutes"])
        return Outcome(visits, status[listed], totals, routes, stops, cycle, reps)
