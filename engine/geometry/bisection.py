"""Recursive bisection: compact areas of given sizes, by cutting the map in two again and again."""

import numpy as np

from engine.basics.arrays import Floats, Indices, Ints


def bisect(points: Floats, weights: Floats, homes: Floats, shares: Floats, rng: np.random.Generator) -> Ints:
    """Give each point to one of `homes`, so that each gets about its share of the weight, on its side of the map."""
    labels = np.zeros(len(points), np.int32)
    pending: list[tuple[Indices, Indices]] = [(np.arange(len(points)), np.arange(len(homes)))]
    while pending:
        inside, owners = pending.pop()
        if len(owners) == 1 or len(inside) == 0:
            labels[inside] = owners[0]
            continue
        # Multiplying a random direction by the covariance favours the long side without always choosing it.
        offsets = points[inside] - np.average(points[inside], axis=0, weights=weights[inside])
        direction = offsets.T @ (weights[inside] * (offsets @ rng.normal(size=3)))
        inside = inside[np.argsort(offsets @ direction, kind="stable")]
        owners = owners[np.lexsort((rng.random(len(owners)), homes[owners] @ direction))]
        half = (len(owners) + rng.integers(2)) // 2
        part = shares[owners[:half]].sum() / max(shares[owners].sum(), 1e-12)
        cut = np.searchsorted(np.cumsum(weights[inside]) - weights[inside] / 2, part * weights[inside].sum())
        pending += [(inside[:cut], owners[:half]), (inside[cut:], owners[half:])]
    return labels


def centres_of(points: Floats, weights: Floats, labels: Ints, fallback: Floats) -> Floats:
    """Return the weighted mean point of each label, or its row of `fallback` if it has no points."""
    total, *sums = (np.bincount(labels, values, len(fallback)) for values in (weights, *(points.T * weights)))
    return np.divide(np.column_stack(sums), total[:, None], out=fallback.copy(), where=total[:, None] > 0)
