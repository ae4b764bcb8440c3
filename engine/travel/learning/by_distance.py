"""A rising curve of minutes or km, learned band by band: a Gaussian process on the log of each band's slope.

Neighbouring bands move together, and a band far from all data keeps the slope that it had. So the curve falls back
smoothly to the rules where the drives do not reach.
"""

import numpy as np

from engine.basics.arrays import Floats
from engine.travel.straight import Polyline

ENDS = np.array([0, 0.3, 1, 2.5, 6, 15, 40, 100, 250, 1000])
"""Of the bands: km as the crow flies, or a source's km or minutes."""
NEAR_AN_END = 1.4
"""One of those gives way to a bend of the rules' curve that lies within this factor."""
EVERYWHERE, NEARBY, ALONE, START = 0.12, 0.35, 0.15, 0.7
"""Prior standard deviations of a log slope: shared by all bands, shared with neighbours, its own, and more for the
first band, which holds the time to get going.
"""
REACH = 1.3
"""Over this distance in log length, bands are neighbours."""
MOST_STEP, MOST_CHANGE = 0.7, 3.5
"""Of a log slope: in one step, and in all."""


class BandFit:
    """The curve for drives of the given sizes, improved by one Gauss-Newton step at a time."""

    def __init__(self, prior: Polyline, sizes: Floats) -> None:
        bends = prior.x[1:-1]
        apart = (ENDS[:, None] * NEAR_AN_END < bends) | (ENDS[:, None] > bends * NEAR_AN_END)
        self._ends = ends = np.union1d(ENDS[apart.all(axis=1)], bends)
        self._usual = np.maximum(np.diff(prior(ends)) / np.diff(ends), 1e-6)
        self._lengths = np.clip(sizes[:, None] - ends[:-1], 0, np.append(np.diff(ends)[:-1], np.inf))
        middles = np.log(np.maximum(ends[:-1], ends[1:] / 3) * ends[1:]) / 2
        near = np.exp(-(((middles[:, None] - middles) / REACH) ** 2) / 2)
        own = np.full(len(middles), ALONE**2)
        own[0] += START**2
        self._prior = EVERYWHERE**2 + NEARBY**2 * near + np.diag(own)
        self._change = np.zeros(len(middles))

    @property
    def _slopes(self) -> Floats:
        return self._usual * np.exp(self._change.clip(-MOST_CHANGE, MOST_CHANGE))

    @property
    def curve(self) -> Polyline:
        return Polyline(self._ends, np.append(0, (np.diff(self._ends) * self._slopes).cumsum()))

    @property
    def values(self) -> Floats:
        return self._lengths @ self._slopes

    def step(self, residuals: Floats, weights: Floats) -> None:
        """Take each drive's error as a share of its value, and one over the variance of that."""
        shares = self._lengths * self._slopes / self.values[:, None]
        weighted, precision = shares * weights[:, None], np.linalg.inv(self._prior)
        change = np.linalg.solve(shares.T @ weighted + precision, weighted.T @ residuals - precision @ self._change)
        self._change += change / max(1, np.abs(change).max() / MOST_STEP)

    def scale(self, factor: float, kept: Floats) -> None:
        """Make the sum over the `kept` drives about so many times as large, by the bands that they cover."""
        shares = kept @ self._lengths * self._slopes
        direction = self._prior @ (shares := shares / shares.sum())
        self._change += np.log(factor) * direction / (shares @ direction)
