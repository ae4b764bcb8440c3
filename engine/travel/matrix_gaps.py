"""Estimates the drives that a matrix lacks, from those that it has."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from engine.basics.arrays import Floats, Indices
from engine.model.errors import InputError
from engine.travel.road_space import mean_curve

SAMPLED, STAND_INS = 600, 3


class GapFiller:
    """A missing drive takes what the matrix's drives of that length take, times how slow those beside it are.

    Each end is replaced by its nearest places in the matrix, so a new customer beyond a river gets the detour of
    its neighbours. A stand-in counts the less, the farther off it lies compared with the drive's length.
    """

    def __init__(
        self, file: str, given: Callable[[Indices], NDArray[np.float32]], found: Indices, points: Floats
    ) -> None:
        """`found` holds each place's index for `given`, or -1."""
        self._given, self._found, self._points = given, found, points
        known = np.flatnonzero(found >= 0)
        sample = known[:: len(known) // SAMPLED + 1]
        crow_km, values = cdist(points[sample], points[sample]), given(found[sample])
        if not (usable := np.isfinite(values) & (values > 0) & (crow_km > 0)).any():
            raise InputError(f"{file} holds no drive between these customers and reps. Check that the ids are theirs.")
        self._curve = mean_curve(crow_km[usable], values[usable].astype(float))
        self._apart, nearest = KDTree(points[known]).query(points, range(1, min(STAND_INS, len(known)) + 1))
        self._stand_ins = known[nearest]

    def between(self, chosen: Indices) -> NDArray[np.float32]:
        values = self._given(self._found[chosen])
        start, end = np.nonzero(np.isnan(values))
        if not len(start):
            return values
        a, b = chosen[start], chosen[end]
        around, at = np.unique(self._stand_ins[chosen], return_inverse=True)
        table, points, at = self._given(self._found[around]), self._points[around], at.reshape(len(chosen), -1)
        crow_km = np.linalg.norm(self._points[a] - self._points[b], axis=1)
        logs, weights = np.zeros(len(a)), np.ones(len(a))  # The curve itself has a weight of 1.
        for i, j in np.ndindex(at.shape[1], at.shape[1]):
            p, q = at[start, i], at[end, j]
            usual, real = self._curve(np.linalg.norm(points[p] - points[q], axis=1)), table[p, q]
            usable = np.isfinite(real) & (real > 0) & (usual > 0)
            weight = usable * (crow_km / (self._apart[a, i] + self._apart[b, j] + 0.01)) ** 2 / at.shape[1]
            logs += weight * np.log(np.divide(real, usual, out=np.ones(len(a)), where=usable))
            weights += weight
        values[start, end] = self._curve(crow_km) * np.exp(logs / weights)
        return values
