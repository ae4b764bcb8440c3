"""The steps that flexible calendars and call cycles share: an empty solution, annealing, and the outcome."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from engine.basics.arrays import NONE, Flags, Floats, Indices, Ints, Records
from engine.calendars.contracts.priorities import join_mates, set_priorities
from engine.calendars.due import DueVisits, new_visits
from engine.calendars.handover_terms import Choices, handovers_of
from engine.calendars.problem_data import Subproblem
from engine.calendars.simulation import EARLIER_PART, Outcome, SearchBudget, SimulationTask, Status
from engine.kernels.routing.billing import BILL, bill, choose_departures
from engine.kernels.routing.insertion import construct, construct_literally, try_alone
from engine.kernels.routing.loading import finish_trips, take_out
from engine.kernels.routing.ruin_recreate import improve
from engine.kernels.structs import EVENING, MOST_REMOVED, STOP, Candidates, Scratch, Solution, new_scratch
from engine.kernels.trips.far_visits import construct_trips, try_with_night
from engine.kernels.trips.lodging import settle_all
from engine.model.terms.job_parts import LEAST_PART, is_long_job
from engine.model.times.hours import MINUTES_PER_DAY

SHORTLIST = 4
"""How many positions are simulated when a visit is first inserted."""
SMALL_SOLUTION = 1000
"""Up to so many visits, the search keeps a copy of its best calendar."""
USUAL_VISITS, LEAST_SIZE = 150, 1 / 3
"""A rep with fewer visits gets that much less of a budget's minimum, down to this part."""
HEAT = 5.0, 0.05
"""A dated calendar's first and last temperature, as parts of a visit's mean steerable cost when the search begins."""
EVEN_STAGES = (10, 6, 3, 2, 1, 1, 1, 1)
"""With a preference for even days or weeks, the search has stages, each with this multiple of the price and with the
mean measured anew. The first are firm because no single visit would otherwise pay for the drive that opens an idle day.
"""
SHORTEST_EVEN_DAY = 0.5
"""Days up to this part of the basic hours count as even, so that a rep with little to do works fewer days."""
UNEVEN, LEAST_WEEK = 0.2, 480
"""The price of even weeks is for two weeks that differ by this part of a mean week, or of at least so many minutes."""

COVER = 0.5
"""A visit by a colleague costs this part of the least urgency, so that it only ever saves one that would be lost."""
SETTLED = 4
"""A visit that is held on its day is so many times as urgent, so that one which is still to be placed spares it."""

Improve = Callable[[Solution, int, float, float], float]
"""Anneals with a copy for the best solution, a number of reinsertions, and the first and last temperature.

It returns the change in cost.
"""


def empty_solution(subproblem: Subproblem, visits: Records, most_stops: int | None = None) -> Solution:
    routes = subproblem.routes.copy()
    if most_stops is None:
        # A day holds at most one regular visit to each customer, and no more of the shortest visits than fit in it.
        minutes = np.concatenate([subproblem.demand["minutes"], subproblem.one_offs["minutes"]])
        parts = np.full(MINUTES_PER_DAY // LEAST_PART * is_long_job(minutes, 0).any(), LEAST_PART)
        minutes = np.sort(np.concatenate([minutes, parts]))
        most_stops = int(np.searchsorted(minutes.cumsum(), routes["most"].max(initial=0) + 1, side="right"))
    stops = np.empty((len(routes), most_stops + 3), STOP)  # Two depots, and a visit on trial.
    depots = np.zeros((len(routes), 2), STOP)
    depots["visit"], depots["slowdown"] = NONE, 1
    depots["site"] = np.column_stack([routes["start"], routes["end"]])
    depots["earliest"], depots["latest"] = routes["opens"][:, None], routes["closes"][:, None]
    stops[:, :2] = depots
    return Solution(visits, routes, subproblem.weeks.copy(), stops)


def driven_stops(solution: Solution) -> Records:
    """Return the stops of all routes that are driven, depots included, route after route."""
    routes = solution.routes[:, None]
    return solution.stops[(np.arange(solution.stops.shape[1]) < routes["length"] + 2) & (routes["worked"] > 0)]


def lodgings_of(solution: Solution) -> Ints:
    """Return the site at which the night after each route is spent, or NONE for home."""
    return np.where(solution.routes["away"] & EVENING, np.roll(solution.stops["site"][:, 0], -1), NONE).astype(np.int32)


def within_reach(subproblem: Subproblem, candidates: Candidates) -> Flags:
    """Return for each customer and each of its candidates whether that rep could visit it on some day.

    Of a long job that none of them could do in a day, a part is enough.
    """
    visits = new_visits(subproblem.demand, np.arange(len(subproblem.demand)))
    visits["last_day"] = subproblem.instance.days - 1
    possible = possible_alone(subproblem, candidates, visits)
    long = np.flatnonzero(~possible.any(axis=1) & may_be_split(subproblem, candidates, visits))
    visits["minutes"] = LEAST_PART
    possible[long] = possible_alone(subproblem, candidates, visits[long], nights=False)
    return possible


def may_be_split(subproblem: Subproblem, candidates: Candidates, visits: Records) -> Flags:
    """Tell which visits are long enough to be done in parts, should no day hold them. A cycle has no such parts."""
    longest = np.where(subproblem.at_work().ravel(), subproblem.routes["most"], 0).reshape(-1, subproblem.instance.days)
    day = np.append(longest.max(axis=1), 0)[candidates.reps[visits["site"]]].max(axis=1, initial=0)
    return is_long_job(visits["minutes"], day) & (subproblem.cycle is None)


def possible_alone(subproblem: Subproblem, candidates: Candidates, visits: Records, *, nights: bool = True) -> Flags:
    """Return [visit, k] -> whether its site's k-th candidate could make it with nothing else to do."""
    possible = np.zeros((len(visits), candidates.reps.shape[1]), np.bool_)
    if len(visits):
        solution = empty_solution(subproblem, visits.copy(), most_stops=0)
        try_alone(subproblem.instance, solution, candidates, possible)
        if nights and subproblem.nights is not None:
            try_with_night(subproblem.instance, solution, subproblem.nights, candidates, possible)
    return possible


def anneal(
    subproblem: Subproblem,
    solution: Solution,
    budget: SearchBudget,
    improve: Improve,
    heat: tuple[float, float],
    *,
    warm: bool = False,
) -> None:
    """Run a search with the temperatures and the number of reinsertions that suit the solution.

    A `warm` solution was given, not built greedily. It may be hard to beat, so the best is kept whatever its size.
    """
    visits = solution.visits
    wanted, placed = int(np.count_nonzero(visits["urgency"])), visits[visits["route"] != NONE]
    if not budget.sweeps or not len(placed):
        return
    totals = _bill(subproblem, solution)
    fixed = placed["minutes"] @ solution.routes["rate"][placed["route"]]
    scale = max((totals[:, BILL.index("travel") : BILL.index("penalty") + 1].sum() - fixed) / len(placed), 1e-6)
    # Few visits have few arrangements, however much effort is on offer.
    size = np.clip(wanted / (USUAL_VISITS * len(totals)), LEAST_SIZE, 1)
    least = min(size * budget.least * len(totals), 100 * wanted**2)
    reinsertions = min(max(budget.sweeps * wanted, least), budget.most * len(totals))
    price, week_price = subproblem.routes["even_price"], subproblem.weeks["even_price"]
    stages = EVEN_STAGES if price.any() or week_price.any() else (1,)
    start, end = budget.span or (0, 1)
    keeping = not budget.span and (warm or len(visits) <= SMALL_SOLUTION)
    for factor, stage in zip(stages, pairwise(np.linspace(0, 1, len(stages) + 1).clip(start, end)), strict=True):
        if stage[0] < stage[1]:
            solution.routes["even_price"] = factor * price
            _aim_at_means(solution.routes.reshape(len(totals), -1), solution.weeks, factor * week_price)
            hot, cold = (float(scale * heat[0] * (budget.chill * heat[1] / heat[0]) ** progress) for progress in stage)
            best = Solution(*(records[: None if keeping else 0].copy() for records in solution))
            improve(best, int(reinsertions * (stage[1] - stage[0])), hot, cold)


def _aim_at_means(routes: Records, weeks: Records, week_price: Floats) -> None:
    """Share each rep's present minutes among his or her days and weeks, in proportion to their basic hours."""
    basic = np.minimum(routes["basic"], routes["closes"] - routes["opens"]).clip(min=0)
    load = routes["minutes"].sum(axis=1, keepdims=True) / basic.sum(axis=1, keepdims=True).clip(min=1)
    routes["even_minutes"] = basic * load.clip(min=SHORTEST_EVEN_DAY)
    # A week's price rises all the way, so that work is passed on through weeks that are below the mean themselves.
    mean = np.bincount(routes["week"].ravel(), (basic * load).ravel(), len(weeks))
    weeks["even_minutes"], weeks["even_price"] = mean / 2, week_price / (2 * UNEVEN * mean.clip(min=LEAST_WEEK))


def _bill(subproblem: Subproblem, solution: Solution) -> Floats:
    totals = np.zeros((len(solution.routes) // subproblem.instance.days, len(BILL)))
    bill(subproblem.instance, solution, totals)
    return totals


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
        copies["last_visit"], copies["owner"] = np.nan, self.owners(copies["site"])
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

    def improve(self, choices: Choices | None = None, budget: SearchBudget | None = None) -> None:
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

        anneal(subproblem, solution, budget or self.task.budget, run, HEAT, warm=self.task.kept is not None)

    def outcome(self, impossible: Ints | Indices, cycle: Records = None) -> Outcome:
        subproblem, solution, visits = self.task.subproblem, self.solution, self.solution.visits
        status = np.full(len(visits), Status.NO_ROOM, np.int8)
        status[impossible], status[self.due.closed] = Status.IMPOSSIBLE, Status.CLOSED
        status[visits["route"] != NONE] = Status.PLANNED
        reps = self.task.candidates.reps[:, 0] if self.task.choices else None
        needless = (visits["has_deadline"] > 0) & (visits["due"] >= subproblem.instance.days) & (cycle is None)
        listed = (visits["part_of"] == NONE) & ~needless
        routes = stops = None
        if self.task.budget.final:
            choose_departures(subproblem.instance, solution, self.scratch)
            routes, stops = solution.routes, driven_stops(solution)
            numbers = np.where(listed, listed.cumsum() - 1, EARLIER_PART)
            stops["visit"] = np.append(numbers, NONE)[stops["visit"]]
        totals, visits = _bill(subproblem, solution), visits[listed]
        visits["minutes"] = np.where(visits["whole"] > 0, visits["whole"], visits["minutes"])
        return Outcome(visits, status[listed], totals, routes, stops, cycle, reps)
