"""Places moved in space until straight lines between them cost what the real roads cost.

Two banks of a river drift apart, and the ends of a motorway draw together. The surrogate, which only knows straight
lines, then sees them as the roads do. The method is metric multidimensional scaling, on the drives among neighbours
and to a few landmarks, so that the work grows only with the number of places.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.optimize import isotonic_regression, minimize
from scipy.sparse import csr_array
from scipy.spatial.distance import cdist

from engine.basics.arrays import Floats, Indices, members
from engine.geometry.bisection import bisect
from engine.model.roads import LegFinder
from engine.travel.straight import LegCurves, Polyline

GROUP, LANDMARKS, NEAREST, OTHERS = 128, 32, 8, 16
"""Each place is measured against the landmarks, and within its group against the nearest and some others."""
FEWEST_PAIRS = 50
ANCHOR = 1e-3
"""The pull of each place towards where it really is, which keeps north where it was."""
ITERATIONS, BINS = 150, 10
LEAST_PACE, LEAST_DETOUR = 0.3, 1e-3
"""Minutes and km for each km, for a matrix in which driving takes no time or no distance."""


class RoadSpace(NamedTuple):
    points: Floats
    lines: LegCurves
    """Of the distances between those points."""


def road_space(
    find_legs: LegFinder, points: Floats, minute_cost: float, km_cost: float, pulse: Callable[[str], None]
) -> RoadSpace | None:
    """Return None if the roads connect too few of the points. Places at one point stay together."""
    spots, examples, spot_of = np.unique(points, axis=0, return_index=True, return_inverse=True)
    start, end, minutes, km = _measured(lambda chosen: find_legs(examples[chosen]), spots)
    cost = minute_cost * minutes + km_cost * km if minute_cost or km_cost else minutes
    if (usable := np.isfinite(minutes + km) & (cost > 0)).sum() < FEWEST_PAIRS:
        return None
    start, end, minutes, km, cost = (values[usable] for values in (start, end, minutes, km, cost))
    crow_km = np.linalg.norm(spots[start] - spots[end], axis=1)
    # A drive's length becomes that of a usual drive at its cost.
    usual = mean_curve(crow_km, cost, least_slope=0.1 * cost.sum() / crow_km.sum())
    moved = _scaled(spots, start, end, Polyline(usual.y, usual.x)(cost), pulse)
    pulse("")
    apart = np.linalg.norm(moved[start] - moved[end], axis=1) + 1e-9
    lines = LegCurves(mean_curve(apart, minutes, LEAST_PACE), mean_curve(apart, km, LEAST_DETOUR))
    return RoadSpace(moved[spot_of.ravel()], lines)


def mean_curve(x: Floats, y: Floats, least_slope: float = 0) -> Polyline:
    """Return a rising curve through the means of bins that widen with x. Beyond them it goes on in proportion."""
    bins = np.digitize(x, np.geomspace(max(x.min(), x.max() / 1000), x.max(), BINS + 1)[1:-1])
    _, bins, counts = np.unique(bins, return_inverse=True, return_counts=True)
    x, y = (np.bincount(bins, values) / counts for values in (x, y))
    y = isotonic_regression(y - least_slope * x, weights=counts).x.clip(min=0) + least_slope * x
    return Polyline(np.array([0, *x, 2 * x[-1]]), np.array([0, *y, 2 * y[-1]]))


def _measured(find_legs: LegFinder, spots: Floats) -> list[np.ndarray]:
    """Return the start, end, minutes and km of some drives, as means of there and back."""
    rng, landmarks, count = np.random.default_rng(0), _spread(spots), -(-len(spots) // GROUP)
    groups = bisect(spots, np.ones(len(spots)), spots[[0] * count], np.ones(count), rng)
    found = []
    for group in filter(len, members(groups, count)):
        chosen = np.union1d(group, landmarks)
        own = np.searchsorted(chosen, group)
        nearest = own[cdist(spots[group], spots[group]).argsort(axis=1)[:, 1 : NEAREST + 1]]
        far = np.tile(np.searchsorted(chosen, landmarks), (len(own), 1))
        ends = np.hstack([nearest, rng.choice(own, (len(own), OTHERS)), far])
        starts = np.broadcast_to(own[:, None], ends.shape)
        starts, ends = starts[starts != ends], ends[starts != ends]
        means = ((table[0, starts, ends].astype(float) + table[0, ends, starts]) / 2 for table in find_legs(chosen))
        found.append((chosen[starts], chosen[ends], *means))
    return [np.concatenate(column) for column in zip(*found, strict=True)]


def _spread(spots: Floats) -> Indices:
    """Return landmarks: half of them each as far as possible from those before, and half where places are many."""
    chosen, gaps = [0], np.full(len(spots), np.inf)
    for _ in range(LANDMARKS // 2):
        gaps = np.minimum(gaps, np.linalg.norm(spots - spots[chosen[-1]], axis=1))
        chosen.append(int(gaps.argmax()))
    return np.union1d(chosen[1:], np.random.default_rng(0).integers(len(spots), size=LANDMARKS // 2))


def _scaled(spots: Floats, start: Indices, end: Indices, lengths: Floats, pulse: Callable[[str], None]) -> Floats:
    """Minimise Sammon's stress, which minds an error the more, the shorter the drive is."""
    pairs, scale = np.arange(len(start)), float(np.median(lengths))
    signs = np.repeat([1.0, -1.0], len(pairs)), (np.tile(pairs, 2), np.concatenate([start, end]))
    differences = csr_array(signs, shape=(len(pairs), len(spots)))
    gaps, wanted = differences @ spots / scale, lengths / scale
    weights = 1 / (wanted + 0.05)
    # Landmarks hang on far more drives than the others. Shifts in these units are equally stiff for all.
    units = 1 / np.sqrt(abs(differences).T @ weights + 1)[:, None]

    def stress(flat: Floats) -> tuple[float, Floats]:
        pulse("Laying the map out by driving time")
        shifts = flat.reshape(-1, 3) * units
        vectors = gaps + differences @ shifts
        apart = np.sqrt(np.einsum("ij,ij->i", vectors, vectors)) + 1e-12
        pulls = weights * (apart - wanted)
        gradient = differences.T @ (vectors * (pulls / apart)[:, None]) + ANCHOR * shifts
        return ((pulls * (apart - wanted)).sum() + ANCHOR * (shifts**2).sum()) / 2, (gradient * units).ravel()

    # The map is flat, and without a nudge it would stay so.
    nudge = np.random.default_rng(0).normal(0, 0.02, spots.shape) / units
    best = minimize(stress, nudge.ravel(), jac=True, method="L-BFGS-B", options={"maxiter": ITERATIONS}).x
    return spots + scale * best.reshape(-1, 3) * units
