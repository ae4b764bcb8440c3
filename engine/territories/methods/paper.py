"""The paper's method (2.2): sample futures, and drop each customer's least used rep, until few enough are left.

Each rep's work has a price in the samples (2.6), which moves after each count of votes until the loads are fair.
"""

from dataclasses import replace
from itertools import compress
from typing import NamedTuple

import numpy as np
from scipy.spatial.distance import cdist

from engine.basics.arrays import NONE, Flags, Floats, Ints, listed
from engine.calendars.decomposition import split_into_components
from engine.calendars.futures import Future
from engine.calendars.problem_data import ProblemData
from engine.calendars.simulation import SearchBudget
from engine.calendars.simulator import mean_cost
from engine.geometry.bisection import bisect, centres_of
from engine.territories.context import SearchContext
from engine.territories.methods.load_prices import LoadPrices
from engine.territories.methods.yardstick import record_yardstick
from engine.territories.parameters import EFFORTS, MATCHING, PAPER

GREEDY = SearchBudget(hour_limits=False)
"""The prices stand in for the maximum hours. Under those, a full rep's overflow would go to the
neighbours at any price, and the vote would hand it all back.
"""
SKIPPED = "further rounds of elimination"


class _Count(NamedTuple):
    """The votes of a few futures, at one set of prices."""

    votes: Floats
    """[customer, k]."""
    tally: Floats
    """[unit, k]."""
    cost: float


def _leaders(candidates: Ints, tally: Floats) -> Ints:
    return candidates[np.arange(len(tally)), tally.argmax(axis=1)]


def eliminate(search: SearchContext) -> Ints:
    return _Elimination(search).run()


class _Elimination:
    def __init__(self, search: SearchContext) -> None:
        options = search.data.settings.search
        self.search, self.monitor, self.wanted = search, search.monitor, options.reps_per_customer
        self.candidates, self.anchoring = first_candidates(search)
        self.rounds = max(self.candidates.shape[1] - self.wanted, 0)
        self.samples = options.samples or EFFORTS[options.effort].paper_samples
        self.counts = min(PAPER.counts, self.samples)
        """A round's futures are counted in so many parts."""
        self.short_days = _short_days(search.data)
        self.prices = LoadPrices(search)
        self.tally = np.zeros(self.candidates.shape)
        """[unit, k] -> that candidate's votes in the round at hand."""
        self.cost = 0.0
        self.loads: list[Floats] = []
        """The shares of fair hours after each count since the last recorded step."""

    @property
    def leaders(self) -> Ints:
        return _leaders(self.candidates, self.tally)

    def run(self) -> Ints:
        """Dropping a rep who made none of a customer's visits changes no calendar. So a round's votes serve the next
        too, until the dropped reps had made more than a small share of the visits. The last rounds count anew.
        """
        record_yardstick(self.search, self.search.futures("yardstick", self.counts), GREEDY)
        work = np.ones(self.rounds)
        work[-PAPER.fresh_rounds - 1 :] = work[:1] = max(self.rounds, 1)
        progress, counted = np.append(0, work.cumsum() / work.sum()), np.inf
        for done in range(self.rounds):
            stage, ballots = f"Round {done + 1} of {self.rounds}: dropping each customer's least used rep", None
            with self.monitor.part(progress[done], progress[done + 1], stage):
                if self.tally.sum() < (1 - PAPER.stale_votes) * counted or self.rounds - done <= PAPER.fresh_rounds:
                    ballots, counted = self._hold_round(done), self.tally.sum()
            at_once = done + 1 < self.rounds and self.monitor.skips(SKIPPED)
            self._drop(self.wanted if at_once else self.candidates.shape[1] - 1)
            stage = stage if ballots else f"{stage}, by the earlier count"
            self.search.record_step(stage, self.candidates, self.cost, ballots, self.loads)
            self.loads = []
            if at_once:
                break
        return self.candidates

    def _hold_round(self, done: int) -> tuple[Ints, Floats]:
        """Count the votes of one round, and return its ballots for the record."""
        if not done:
            self._settle()
        counts: list[_Count] = []
        last = done + 1 == self.rounds
        least, most = (self.counts * factor for factor in (PAPER.last_round if last else (1, 1)))
        for number in range(1, most + 1):
            with self.monitor.part((number - 1) / most, number / most):
                counts.append(self._count(f"round {done} {number}", GREEDY, kept=number > 1))
            if last and number == min(PAPER.first_measure, least):
                self._measure(self.leaders, dated=True)
            self._move_prices()
            if last and number >= least and number % self.counts == 0:
                self._measure(self._pooled(self._fairest(counts)), dated=True)
                fair = not any(self.prices.excess(self._pooled(self._fairest(counts))))
                if fair or self.monitor.skips("balancing the hours"):
                    break
        if last:
            counts = self._fairest(counts)
            self.tally = np.sum([count.tally for count in counts], axis=0)
            self.loads.append(self.prices.shares(self.leaders))
        self.cost = float(np.mean([count.cost for count in counts]))
        return self.search.units.per_customer(self.candidates), np.sum([count.votes for count in counts], axis=0)

    def _fairest(self, counts: list[_Count]) -> list[_Count]:
        """Return those of the counts, and at least half of them, whose leaders come nearest to the bands.

        The prices swing about the right ones, and where two reps live close together, a small error moves many leaders.
        So counts are left out or taken back one by one, while that helps.
        """

        def chosen(taken: Flags) -> list[_Count]:
            return list(compress(counts, taken))

        def excess(taken: Flags) -> tuple[float, float]:
            return self.prices.excess(self._pooled(chosen(taken))) if 2 * taken.sum() >= len(taken) else (np.inf, 0)

        taken = np.ones(len(counts), np.bool_)
        while any(now := excess(taken)):
            best = min((taken ^ one for one in np.eye(len(counts), dtype=np.bool_)), key=excess)
            if excess(best) >= now:
                break
            taken = best
        return chosen(taken)

    def _pooled(self, counts: list[_Count]) -> Ints:
        """Return the leaders by these counts together."""
        return _leaders(self.candidates, np.sum([count.tally for count in counts], axis=0))

    def _settle(self) -> None:
        """Find the prices on short futures first. A rep who is dropped for want of work cannot come back."""
        for number in range(PAPER.settling_counts):
            if self.monitor.hurried:
                break
            self._count(f"settling {number}", replace(GREEDY, days=self.short_days), PAPER.kept)
            if number % PAPER.counts == 0:
                self._measure(self.leaders, short=True)
            self._move_prices()
            if not any(self.prices.excess(self.leaders)):
                break

    def _count(self, stream: str, budget: SearchBudget, kept: float) -> _Count:
        """Sample futures at the present prices and add their votes to the tally, of which the part `kept` stays."""
        search, units = self.search, self.search.units
        bias = np.take_along_axis(self.anchoring, self.candidates, axis=1) + self.prices.bias(self.candidates)
        bias -= np.where(self.candidates == NONE, np.inf, bias).min(axis=1, keepdims=True)
        ballot = units.per_customer(self.candidates)
        components = split_into_components(ballot, units.per_customer(bias, 0))
        votes, ledgers = search.count_votes(
            components, ballot, search.futures(stream, -(-self.samples // self.counts)), budget
        )
        tally = np.column_stack([units.add_up(column) for column in votes.T])
        self.tally = kept * self.tally + tally
        self.prices.note_count(ledgers, kept)
        return _Count(votes, tally, mean_cost(ledgers))

    def _measure(self, leaders: Ints, *, short: bool = False, dated: bool = False) -> None:
        """Simulate the leaders' territories, and if `dated` on the calendar's own future too."""
        days = self.short_days * (1 if short else PAPER.measured_length)
        futures = self.search.futures("load", 1) + [Future.final(self.search.data.settings.search.seed)] * dated
        with self.monitor.part(0, 0):
            self.prices.measure(leaders, futures, SearchBudget(PAPER.measuring_sweeps, days=days))

    def _move_prices(self) -> None:
        self.prices.move(self.candidates, self.tally)
        self.loads.append(self.prices.shares(self.leaders))

    def _drop(self, width: int) -> None:
        """Drop each unit's least used rep, and any beyond the first `width`."""
        # The stable sort leaves ties as they stood: by earlier rounds' votes, and at first by distance.
        order = np.argsort(np.where(self.candidates == NONE, 1, -self.tally), axis=1, kind="stable")
        candidates, tally = np.take_along_axis(self.candidates, order, 1), np.take_along_axis(self.tally, order, 1)
        sizes = np.count_nonzero(candidates != NONE, axis=1)
        shrinking = np.flatnonzero(sizes > self.wanted)
        candidates[shrinking, sizes[shrinking] - 1] = NONE
        self.candidates, self.tally = candidates[:, :width], np.where(candidates == NONE, 0, tally)[:, :width]


def _short_days(data: ProblemData) -> int:
    """Return how many of the first days can stand for the horizon: most customers are due, and nobody is long away."""
    usual_interval = data.days * len(data.points) / max(data.expected_visits.sum(), 1)
    days, at_work = (
        max(PAPER.short_days, round(2 * usual_interval)),
        data.shifts.routes["closes"] > data.shifts.routes["opens"],
    )
    while days < data.days and not np.allclose(
        at_work[:, :days].mean(axis=1), at_work.mean(axis=1), rtol=PAPER.short_error
    ):
        days *= 2
    return days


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
