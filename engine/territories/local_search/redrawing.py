"""Large neighbourhood search: draws a few adjacent territories afresh, and keeps them if their tours are cheaper."""

from dataclasses import dataclass, replace

import numpy as np

from engine.basics.arrays import Floats, Indices
from engine.geometry.bisection import bisect
from engine.kernels.districting.augmented_lagrangian import balance_penalty, multipliers
from engine.territories.constraints.balance import Band, FixedBounds
from engine.territories.local_search.partition import Partition, completed, move_borders, nearby_options
from engine.territories.parameters import REDRAWS
from engine.territories.surrogate.typical_days import tour_costs
from engine.territories.surrogate.unit_costs import Surrogate


@dataclass(frozen=True)
class _Redrawn:
    partition: Partition
    cost: Floats
    hours: Floats
    loss: float
    """Against the territories that it would replace, with the balance priced in."""


class Redrawing:
    """A partition with the cost and hours of its tours, and prices on those hours that hold the balance.

    `scale` turns each rep's hours in the tours into simulated ones, if any were measured.
    """

    def __init__(
        self,
        surrogate: Surrogate,
        band: Band | FixedBounds,
        partition: Partition,
        rng: np.random.Generator,
        scale: Floats | None = None,
        firmness: float = 1,
    ) -> None:
        self._surrogate, self._band, self._rng, self._first = surrogate, band, rng, partition
        self._rep_of, self._prices, self._centres = (
            partition.rep_of.copy(),
            partition.prices,
            partition.centres(surrogate),
        )
        self._cost, hours = tour_costs(surrogate, partition.rep_of)
        self._outside = surrogate.measures.outside(partition.rep_of)
        self._scale = np.ones(len(hours)) if scale is None else scale
        self._hours, self._stiffness = hours * self._scale, REDRAWS.stiffness * firmness

    @property
    def partition(self) -> Partition:
        return replace(self._first, rep_of=self._rep_of, prices=self._prices).corrected(self._surrogate, self._hours)

    def try_once(self, rep: int, slack: float = 0) -> bool:
        """Redraw the territories around a rep's. Keep them if they lose less than `slack` of their driving."""
        rng, centres = self._rng, self._centres
        self._adjust_prices()
        km = np.linalg.norm(centres - centres[rep], axis=1)
        reps = np.sort(
            np.argsort(km * rng.uniform(REDRAWS.nearness_noise, 1, len(km)))[: rng.integers(2, REDRAWS.most_reps + 1)]
        )
        units = np.flatnonzero(np.isin(self._rep_of, reps, kind="table"))
        if len(reps) == 1 or not len(units):
            return False
        local, weights = self._surrogate.only(units, reps), REDRAWS.weight_noise ** rng.uniform(-1, 1, 2)
        local = replace(local, bonds=weights[0] * local.bonds, spread_cost=weights[1] * local.spread_cost)
        old = Partition.of(np.searchsorted(reps, self._rep_of[units]), len(reps)).corrected(local, self._hours[reps])
        new = self._proposal(local, reps, self._bisected(local, old), REDRAWS.cooling.temperatures())
        if min(new.loss, new.cost.sum() - self._cost[reps].sum()) < REDRAWS.near_miss * local.driving(new.cost):
            again = self._proposal(local, reps, new.partition, REDRAWS.second_cooling.temperatures())
            new = min(new, again, key=lambda proposal: proposal.loss)
        if kept := bool(new.loss < slack * local.driving(new.cost)):
            self._rep_of[units], centres[reps] = reps[new.partition.rep_of], new.partition.centres(local)
            self._cost[reps], self._hours[reps] = new.cost, new.hours
            self._outside[reps] = local.measures.outside(new.partition.rep_of)
        return kept

    def _bisected(self, local: Surrogate, old: Partition) -> Partition:
        """Cut the area into parts like the present ones, of which any rep may get any."""
        rng, basic, homes, hours = self._rng, local.terms.basic + 1e-9, local.terms.homes, old.hours(local) + 1e-9
        shares = rng.permutation(hours / basic) * basic
        rep_of = bisect(
            local.points,
            local.work,
            homes if rng.random() < REDRAWS.keep_sides else rng.permutation(homes),
            shares,
            rng,
        )
        correction = np.full(len(basic), np.average(old.correction, weights=hours))
        return replace(completed(local, rep_of), elongation=rng.uniform(*REDRAWS.elongations), correction=correction)

    def _proposal(self, local: Surrogate, reps: Indices, partition: Partition, temperatures: Floats) -> _Redrawn:
        low, high = self._band.bounds(self._surrogate, self._hours)
        options = nearby_options(local, partition)
        rough = local.cost_and_hours(options)[0]
        partition = move_borders(local, partition, options, rough, (low[reps], high[reps]), temperatures, self._rng)
        cost, hours = tour_costs(local, partition.rep_of)
        after = self._hours.copy()
        after[reps] = hours = hours * self._scale[reps]
        loss = cost.sum() - self._cost[reps].sum() + self._penalty(after) - self._penalty(self._hours)
        loss += local.measure_price * (local.measures.outside(partition.rep_of).sum() - self._outside[reps].sum())
        return _Redrawn(partition.corrected(local, hours), cost, hours, loss)

    def _penalty(self, hours: Floats) -> float:
        return float(balance_penalty(*self._lagrangian_terms(hours, self._stiffness)).sum())

    def _adjust_prices(self) -> None:
        price, subsidy = multipliers(*self._lagrangian_terms(self._hours, REDRAWS.multiplier_step / len(self._hours)))
        self._prices = (price - subsidy).clip(-self._surrogate.most_price, self._surrogate.most_price)

    def _lagrangian_terms(self, hours: Floats, firmness: float) -> tuple[Floats, ...]:
        """Return the arguments of the augmented Lagrangian's formulas."""
        low, high = self._band.bounds(self._surrogate, hours)
        slope = firmness * self._surrogate.hour_price / np.maximum(high, 1)
        return self._prices.clip(min=0), (-self._prices).clip(min=0), slope, hours, low, high
