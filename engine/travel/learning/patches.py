"""Slow and fast parts of the map: bell-shaped patches, which are small where drives begin and end often."""

import numpy as np
from scipy.spatial import KDTree

from engine.basics.arrays import Floats
from engine.geometry.bisection import bisect
from engine.geometry.sphere import from_space
from engine.kernels.leg_formulas import NEAR_MINUTES
from engine.model.settings import Patch
from engine.travel.correction import SLOWNESS, closeness
from engine.travel.learning.drive_log import Drives
from engine.travel.learning.shrinkage import centred_equations, shrunk

DRIVES_A_PATCH, FEWEST_PATCHES, MOST_PATCHES = 12, 4, 100
LEAST_RADIUS_KM = 0.5


class PatchFit:
    def __init__(self, drives: Drives) -> None:
        ends = drives.points[:: len(drives) // 5000 + 1].reshape(-1, 3)
        count = min(len(drives) // DRIVES_A_PATCH, MOST_PATCHES)
        parts = bisect(ends, np.ones(len(ends)), ends[[0] * count], np.ones(count), np.random.default_rng(0))
        middles = np.unique([ends[parts == part].mean(axis=0) for part in np.unique(parts)], axis=0)
        self._middles = middles
        self._radii = np.maximum(KDTree(middles).query(middles, [min(3, len(middles))])[0][:, 0], LEAST_RADIUS_KM)
        self._near = closeness(middles, self._radii, drives.points)
        self._both = self._near.sum(axis=1)
        self._coefficients = np.zeros(len(middles))
        self.slowness = np.zeros(len(drives))
        """That of each drive's two ends together."""

    @staticmethod
    def suits(drives: Drives) -> bool:
        return len(drives) >= DRIVES_A_PATCH * FEWEST_PATCHES

    @property
    def patches(self) -> tuple[Patch, ...]:
        columns = from_space(self._middles).round(3), self._radii.round(2), self._coefficients.clip(-100, 100).round(4)
        rows = zip(*(column.tolist() for column in columns), strict=True)
        return tuple(((lat, lon), km, slowness) for (lat, lon), km, slowness in rows if slowness)

    def step(self, residuals: Floats, weights: Floats, plain_minutes: Floats) -> None:
        near = np.minimum(plain_minutes, NEAR_MINUTES)
        features = self._both * (near / (plain_minutes + self.slowness * near))[:, None]
        self._coefficients = shrunk(*centred_equations(features, residuals + features @ self._coefficients, weights))
        at_ends = self._near.reshape(-1, len(self._middles)) @ self._coefficients.astype(np.float32)
        self.slowness = at_ends.clip(*SLOWNESS).reshape(-1, 2).sum(axis=1)
