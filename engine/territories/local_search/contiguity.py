"""Keeps each territory of whole areas in one piece. Areas are too coarse for the borders' bonds to see to that."""

from contextlib import suppress
from dataclasses import replace

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import Delaunay, KDTree, QhullError

from engine.basics.arrays import NONE, Flags, Floats, Indices, Ints, members
from engine.model.fairness import beyond
from engine.territories.constraints.balance import Band
from engine.territories.constraints.move_cap import MoveCap
from engine.territories.local_search.partition import Partition
from engine.territories.parameters import CONTIGUITY
from engine.territories.surrogate.unit_costs import Surrogate


def neighbours(points: Floats, unit_of: Indices) -> Indices:
    """Return the pairs of units that touch, in both orders, as two rows.

    Two customers touch if no third lies in the circle that has them at opposite ends (the Gabriel graph).
    """
    points, unit_of = points[unit_of != NONE], unit_of[unit_of != NONE]
    spots, first, spot_of = np.unique(points.round(3), axis=0, return_index=True, return_inverse=True)
    offsets = spots - spots.mean(axis=0)
    flat = offsets @ np.linalg.svd(offsets, full_matrices=False).Vh[:2].T
    in_line = np.argsort(flat[:, 0])
    ends = np.array([in_line[:-1], in_line[1:]])
    with suppress(QhullError, ValueError):  # The customers lie on one line, or are fewer than three.
        corners = Delaunay(flat).simplices
        ends = np.array([corners.ravel(), np.roll(corners, 1, axis=1).ravel()])
    radius = np.linalg.norm(flat[ends[0]] - flat[ends[1]], axis=1) / 2
    ends = ends[:, KDTree(flat).query(flat[ends].mean(axis=0))[0] >= radius * (1 - 1e-9)]
    pairs = np.hstack([unit_of[first][ends], [unit_of, unit_of[first][spot_of]]])
    pairs = pairs[:, pairs[0] != pairs[1]]
    return np.unique(np.hstack([pairs, pairs[::-1]]), axis=1)


def pieces(touching: Indices, rep_of: Ints) -> Ints:
    """Return a label for each unit that is the same within each piece of a territory."""
    inner = touching[:, rep_of[touching[0]] == rep_of[touching[1]]]
    links = coo_array((np.ones(inner.shape[1]), inner), shape=(len(rep_of),) * 2)
    return np.asarray(connected_components(links, directed=False)[1])


def loose_units(touching: Indices, rep_of: Ints, order: Indices) -> Flags:
    """Pick units in this `order` that can leave, in any combination, without cutting a territory apart.

    Each touches a unit of its rep that stays, and those that stay hang together as the territory did. Its neighbours
    across the border stay too, so that it has something to join.
    """
    loose, inner = np.zeros(len(rep_of), np.bool_), touching[:, rep_of[touching[0]] == rep_of[touching[1]]]
    in_territory = members(rep_of[inner[0]], rep_of.max() + 1)
    for unit in order:
        beside = touching[1, touching[0] == unit]
        if (loose[beside] & (rep_of[beside] != rep_of[unit])).any():
            continue
        own = np.flatnonzero(rep_of == rep_of[unit])
        links, left = np.searchsorted(own, inner[:, in_territory[rep_of[unit]]]), loose[own] | (own == unit)
        before, after = (len(np.unique(pieces(links, gone.astype(np.int32))[~gone])) for gone in (loose[own], left))
        loose[unit] = after == before and np.isin(np.flatnonzero(left), links[0, ~left[links[1]]]).all()
    return loose


def in_one_piece(
    surrogate: Surrogate, band: Band, partition: Partition, touching: Indices, cap: MoveCap | None
) -> Partition:
    """Hand each stray piece to a rep beside it, and then mend the balance by moves that cut nothing off."""
    search = _Joining(surrogate, band, partition, touching, cap)
    while search.join_a_stray():
        pass
    for _ in range(CONTIGUITY.most_moves * len(partition.rep_of)):
        if not search.move_a_unit():
            break
    return replace(partition, rep_of=search.rep_of)


class _Joining:
    def __init__(
        self, surrogate: Surrogate, band: Band, partition: Partition, touching: Indices, cap: MoveCap | None
    ) -> None:
        self.rep_of = partition.rep_of.copy()
        self._surrogate, self._band, self._touching, self._cap = surrogate, band, touching, cap
        everyone = np.tile(np.arange(len(partition.prices), dtype=np.int32), (len(self.rep_of), 1))
        self._cost, hours = surrogate.cost_and_hours(everyone)
        self._hours = hours * partition.correction

    def join_a_stray(self) -> bool:
        """Move the lightest piece that is not its rep's heaviest and that a neighbour may take."""
        labels, work = pieces(self._touching, self.rep_of), self._surrogate.work
        weights, in_piece = np.bincount(labels, work), members(labels, labels.max() + 1)
        owners = np.array([self.rep_of[units[0]] for units in in_piece])
        heaviest = np.zeros(self._hours.shape[1])
        np.maximum.at(heaviest, owners, weights)
        loads = self._loads()
        for piece in np.argsort(weights, kind="stable"):
            units, giver = in_piece[piece], owners[piece]
            beside = np.unique(self.rep_of[self._touching[1, labels[self._touching[0]] == piece]])
            takers = [q for q in beside if q != giver and self._may_move(units, q)]
            if weights[piece] < heaviest[giver] and takers:
                self.rep_of[units] = min(takers, key=lambda q: self._strain(loads, q, self._hours[units, q].sum()))
                return True
        return False

    def move_a_unit(self) -> bool:
        """Make the best move across a border that leaves no more pieces than there are."""
        loads, (unit, other) = self._loads(), self._touching
        across = (self.rep_of[unit] != self.rep_of[other]) & self._surrogate.allowed[unit, self.rep_of[other]]
        unit, taker = np.unique([unit[across], self.rep_of[other[across]]], axis=1)
        giver = self.rep_of[unit]
        loss = self._strain(loads, taker, self._hours[unit, taker]) + self._strain(
            loads, giver, -self._hours[unit, giver]
        )
        loss += self._surrogate.measure_price * self._surrogate.measures.straying(self.rep_of, unit, taker)
        # A move must pay for its driving, and the balance must gain by it.
        total = loss + self._cost[unit, taker] - self._cost[unit, giver]
        better = np.flatnonzero((loss < -1e-9) & (total < 0))
        before = pieces(self._touching, self.rep_of).max()
        for move in better[np.argsort(total[better], kind="stable")]:
            after = self.rep_of.copy()
            after[unit[move]] = taker[move]
            keeps_some = (after == giver[move]).any()
            if (
                keeps_some
                and self._may_move(unit[[move]], taker[move])
                and pieces(self._touching, after).max() <= before
            ):
                self.rep_of = after
                return True
        return False

    def _loads(self) -> Floats:
        own = self._hours[np.arange(len(self.rep_of)), self.rep_of]
        return np.bincount(self.rep_of, own, self._hours.shape[1]).astype(float)

    def _strain(self, loads: Floats, reps: Ints, added: Floats) -> Floats:
        """Return what more hours add to the price of imbalance, which is steep outside the band.

        While anybody is outside, it also rises towards the band's edges, so that work is passed on along a chain.
        """
        low, high = (bound[reps] for bound in self._band.bounds(self._surrogate, loads))
        inside = CONTIGUITY.inside_weight * bool(self._band.excess(self._surrogate, loads))
        middle = self._band.fair(self._surrogate, loads)[reps]

        def price(hours: Floats) -> Floats:
            squares = beyond(hours, low, high) ** 2 + inside * (hours - middle) ** 2
            return CONTIGUITY.stiffness * self._surrogate.hour_price * squares / np.maximum(middle, 1)

        return price(loads[reps] + added) - price(loads[reps])

    def _may_move(self, units: Indices, rep: int) -> bool:
        if not self._surrogate.allowed[units, rep].all():
            return False
        if self._cap is None:
            return True
        added = (self._cap.staying[units, self.rep_of[units]] - self._cap.staying[units, rep]).sum()
        return bool(added <= max(self._cap.most - self._cap.moves(self.rep_of[:, None]).sum(), 0))
