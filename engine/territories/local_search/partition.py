"""A partition of the units among the reps, and the annealing that moves its borders."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from engine.basics.arrays import NONE, Floats, Indices, Ints, Records, listed
from engine.geometry.bisection import bisect, centres_of
from engine.kernels.districting.border_annealing import LOAD, OPTION, TERRITORY, UNIT, Bonds, anneal_borders
from engine.territories.constraints.move_cap import MoveCap
from engine.territories.parameters import BORDERS
from engine.territories.surrogate.unit_costs import Surrogate


@dataclass(frozen=True)
class Partition:
    rep_of: Ints
    """Each unit's rep."""
    prices: Floats
    """The balance's Lagrange multipliers: what an hour of each rep costs on top of pay. Negative if work is lacking."""
    correction: Floats
    """Each rep's simulated hours over the estimated ones."""
    elongation: float = 0.0
    """How far the territories may extend towards and away from home: 0 favours discs, and 1 wedges."""
    measure_prices: Floats | None = None
    """[rep, measure] -> the multipliers of the other bands, once there are any."""

    @classmethod
    def of(cls, rep_of: Ints | Indices, reps: int, elongation: float = 0.0) -> "Partition":
        return cls(rep_of.astype(np.int32), np.zeros(reps), np.ones(reps), elongation)

    def renamed(self, new: Ints) -> "Partition":
        """Return the partition with each territory given to its rep in `new`."""
        old = np.argsort(new)
        others = None if self.measure_prices is None else self.measure_prices[old]
        return Partition(new[self.rep_of], self.prices[old], self.correction[old], self.elongation, others)

    def only(self, units: Indices, reps: Indices) -> "Partition":
        """Return the territories of some `reps`, in rising order, with all their `units`. Both are renumbered."""
        rep_of = np.searchsorted(reps, self.rep_of[units]).astype(np.int32)
        return Partition(rep_of, self.prices[reps], self.correction[reps], self.elongation)

    def centres(self, surrogate: Surrogate) -> Floats:
        return centres_of(surrogate.points, surrogate.work, self.rep_of, surrogate.terms.homes)

    def unit_hours(self, surrogate: Surrogate) -> Floats:
        return surrogate.cost_and_hours(self.rep_of[:, None])[1][:, 0] * self.correction[self.rep_of]

    def hours(self, surrogate: Surrogate) -> Floats:
        hours = surrogate.cost_and_hours(self.rep_of[:, None])[1][:, 0]
        return self.correction * np.bincount(self.rep_of, hours, len(self.prices))

    def corrected(self, surrogate: Surrogate, simulated: Floats) -> "Partition":
        """Return the partition with its estimate of hours made to match `simulated`."""
        estimated = replace(self, correction=np.ones(len(simulated))).hours(surrogate)
        # An hour on either side keeps a territory that is nearly empty from getting a wild factor.
        return replace(self, correction=(simulated + 1) / (estimated + 1))


def completed(surrogate: Surrogate, given: Ints) -> Partition:
    """Give each unit whose rep is NONE or not allowed to the allowed rep with the nearest centre."""
    fine = (given != NONE) & surrogate.allowed[np.arange(len(given)), given]
    centres = centres_of(surrogate.points[fine], surrogate.work[fine], given[fine], surrogate.terms.homes)
    rep_of = given.copy()
    rep_of[~fine] = np.where(surrogate.allowed[~fine], cdist(surrogate.points[~fine], centres), np.inf).argmin(axis=1)
    return Partition.of(rep_of, len(centres))


def extended(surrogate: Surrogate, given: Ints) -> Partition:
    """Give each unit whose rep is NONE to the rep of its nearest neighbour who has one that is allowed."""
    theirs = distinct(surrogate, np.column_stack([given, given[surrogate.near]]))
    return completed(surrogate, theirs[:, 0])


def bisected(surrogate: Surrogate, rng: np.random.Generator) -> Partition:
    return completed(
        surrogate, bisect(surrogate.points, surrogate.work, surrogate.terms.homes, surrogate.terms.basic, rng)
    )


def nearby_options(surrogate: Surrogate, partition: Partition, *also: Ints) -> Ints:
    """Return [unit, k] -> its rep, any in `also`, and those with the nearest centres, if allowed. NONE pads."""
    centres, unit = partition.centres(surrogate), np.arange(len(partition.rep_of))[:, None]
    nearest = KDTree(centres).query(surrogate.points, range(1, min(BORDERS.options, len(centres)) + 1))[1]
    choosy = np.flatnonzero(~surrogate.allowed[unit, nearest].all(axis=1))
    if len(choosy):
        ranked = listed(surrogate.allowed[choosy], cdist(surrogate.points[choosy], centres))[:, : BORDERS.options]
        nearest[choosy, : ranked.shape[1]] = ranked
    return distinct(surrogate, np.column_stack([partition.rep_of, *also, nearest]))


def distinct(surrogate: Surrogate, reps: Ints) -> Ints:
    """Drop from each row the reps who are repeated or not allowed, and close up."""
    keep = (reps != NONE) & surrogate.allowed[np.arange(len(reps))[:, None], reps]
    for k in range(1, reps.shape[1]):
        keep[:, k] &= (reps[:, :k] != reps[:, [k]]).all(axis=1)
    columns = listed(keep)
    return np.where(columns == NONE, NONE, np.take_along_axis(reps, columns, axis=1)).astype(np.int32)


def move_borders(
    surrogate: Surrogate,
    partition: Partition,
    reps: Ints,
    cost: Floats,
    bounds: tuple[Floats, Floats],
    temperatures: Floats,
    rng: np.random.Generator,
    cap: MoveCap | None = None,
    *,
    contact: float = 0,
    firmness: float = 1,
    exact: bool = False,
) -> Partition:
    """Let each unit choose among [unit, k] -> `reps`, whose first is its present one, at the given `cost`.

    `bounds` are each rep's least and most hours; `temperatures` are in parts of the mean `hop_cost`. With
    some `contact`, territories only grow at their edges. More `firmness` holds the bounds closer, at some cost.
    Other measures are judged by their smoothed amounts, unless `exact`.
    """
    options = np.zeros(reps.shape, OPTION)
    options["rep"], options["cost"] = reps, cost
    options["hours"] = surrogate.cost_and_hours(reps)[1] * partition.correction[reps]
    options["cost"] -= (
        BORDERS.rebate * np.average(partition.prices, weights=surrogate.terms.basic + 1e-9) * options["hours"]
    )
    units = np.zeros(len(reps), UNIT)
    units["options"], units["rep"], units["spread_cost"] = (
        (reps != NONE).sum(axis=1),
        partition.rep_of,
        surrogate.spread_cost,
    )
    units["x"], units["y"], units["z"] = surrogate.points.T
    territories = np.zeros(len(partition.prices), TERRITORY)
    territories["x"], territories["y"], territories["z"] = partition.centres(surrogate).T
    territories["home_x"], territories["home_y"], territories["home_z"] = surrogate.terms.homes.T
    territories["elongation"] = partition.elongation
    territories["hours"] = np.bincount(partition.rep_of, options["hours"][:, 0], len(territories))
    territories["low"], territories["high"] = bounds
    slope = surrogate.hour_price / np.maximum(bounds[1].clip(max=surrogate.terms.most), 1)
    territories["stiffness"], territories["pace"] = firmness * slope, BORDERS.multiplier_step * slope
    territories["price"], territories["subsidy"] = partition.prices.clip(min=0), (-partition.prices).clip(min=0)
    spare, loads = np.inf, _loads(surrogate, partition, firmness)
    if cap:
        options["moves"] = cap.moves(reps)
        spare = cap.most - float(options["moves"][:, 0].sum())
    bonds = Bonds(
        surrogate.bonds.indptr.astype(np.int32), surrogate.bonds.indices.astype(np.int32), surrogate.bonds.data
    )
    random = rng.integers(2**63, size=1, dtype=np.uint64)
    temperatures = temperatures * surrogate.hop_cost.mean()
    measures = surrogate.measures
    state = (
        units,
        options,
        bonds,
        territories,
        measures.amounts,
        measures.amounts if exact else measures.smoothed,
        loads,
    )
    anneal_borders(*state, temperatures, spare, surrogate.most_price, float(contact), random)
    prices, others = (records["price"] - records["subsidy"] for records in (territories, loads))
    return replace(partition, rep_of=units["rep"].astype(np.int32), prices=prices, measure_prices=others)


def _loads(surrogate: Surrogate, partition: Partition, firmness: float) -> Records:
    measures = surrogate.measures
    loads, slope = np.zeros(measures.low.shape, LOAD), surrogate.hour_price / measures.high.clip(min=1)
    loads["amount"], loads["low"], loads["high"] = measures.loads(partition.rep_of), measures.low, measures.high
    loads["stiffness"], loads["pace"] = firmness * slope, BORDERS.multiplier_step * slope
    loads["most_price"] = surrogate.measure_price
    if (prices := partition.measure_prices) is not None:
        loads["price"], loads["subsidy"] = prices.clip(min=0), (-prices).clip(min=0)
    return loads
