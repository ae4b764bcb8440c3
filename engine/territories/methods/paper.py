"""The paper's method (2.2): sample futures, and drop each customer's least used rep, until few enough are left.

Each rep's work has a price in the samples (2.6), which moves after each count of votes until the loads are fair.
"""

from dataclasses import replace

import numpy as np
from scipy.spatial.distance import cdist

from engine.basics.arrays import NONE, Floats, Ints, listed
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
        """[unit, k] -> the votes for that candidate, of which the older ones count less."""
        self.cost = 0.0
        self.loads: list[Floats] = []
        """The shares of fair hours after each count since the last recorded step."""

    @property
    def leaders(self) -> Ints:
        return self.candidates[np.arange(len(self.tally)), self.tally.argmax(axis=1)]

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
        """Count the votes of one round, and return its ballots for the record.

        The last round goes on until the leaders' simulated loads are fair, or else ends on the count that came nearest.
        """
        last, futures = done + 1 == self.rounds, -(-self.samples // self.counts)
        least, most = (self.counts * factor for factor in (PAPER.last_round if last else (1, 1)))
        if not done:
            self._settle(futures)
        ballot = self.search.units.per_customer(self.candidates)
        pooled, costs, fairest = np.zeros(ballot.shape), list[float](), None
        for number in range(1, most + 1):
            with self.monitor.part((number - 1) / most, number / most):
                votes, cost = self._count(f"round {done} {number}", futures, GREEDY, kept=number > 1)
            pooled, costs = pooled + votes, [*costs, cost]
            may_end = number >= least and (number % self.counts == 0 or not any(self.prices.excess(self.leaders)))
            if (last and (may_end or number == PAPER.first_measure)) or (not done and number == self.counts):
                self._measure(PAPER.measured_length * self.short_days, dated=last)
            self._move_prices()
            excess = self.prices.excess(self.leaders)
            if may_end and (fairest is None or excess <= fairest[0]):
                fairest = excess, self.tally, pooled, len(self.loads)
            if may_end and (not any(excess) or (last and self.monitor.skips("balancing the hours"))):
                break
        assert fairest
        _, self.tally, pooled, counts = fairest
        self.cost, self.loads = float(np.mean(costs)), self.loads[:counts]
        return ballot, pooled

    def _settle(self, futures: int) -> None:
        """Find the prices on short futures first. A rep who is dropped for want of work cannot come back."""
        for number in range(PAPER.settling_counts):
            if self.monitor.hurried:
                break
            self._count(f"settling {number}", futures, replace(GREEDY, days=self.short_days), PAPER.kept)
            if number % PAPER.counts == 0:
                self._measure(self.short_days)
            self._move_prices()
            if not any(self.prices.excess(self.leaders)):
                break

    def _count(self, stream: str, futures: int, budget: SearchBudget, kept: float) -> tuple[Floats, float]:
        """Sample futures at the present prices and add their votes to the tally. Return those, and the mean cost."""
        search, units = self.search, self.search.units
        bias = np.take_along_axis(self.anchoring, self.candidates, axis=1) + self.prices.bias(self.candidates)
        bias -= np.where(self.candidates == NONE, np.inf, bias).min(axis=1, keepdims=True)
        ballot = units.per_customer(self.candidates)
        components = split_into_components(ballot, units.per_customer(bias, 0))
        votes, ledgers = search.count_votes(components, ballot, search.futures(stream, futures), budget)
        self.tally = kept * self.tally + np.column_stack([units.add_up(column) for column in votes.T])
        self.prices.note_count(ledgers, kept)
        return votes, mean_cost(ledgers)

    def _measure(self, days: int, *, dated: bool = False) -> None:
        """Simulate the leaders' territories for so many days, and if `dated` on the calendar's own future too."""
        futures = self.search.futures("load", 1) + [Future.final(self.search.data.settings.search.seed)] * dated
        with self.monitor.part(0, 0):
            self.prices.measure(self.leaders, futures, SearchBudget(PAPER.measuring_sweeps, days=days))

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
