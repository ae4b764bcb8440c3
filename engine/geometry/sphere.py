"""Positions as points in space, which spares geometry any special case for poles or the date line."""

from collections.abc import Iterable
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial import ConvexHull, QhullError

from engine.basics.arrays import Floats

EARTH_RADIUS_KM = 6371.0088


class Located(Protocol):
    @property
    def lat(self) -> float: ...

    @property
    def lon(self) -> float: ...


def to_space(lat: ArrayLike, lon: ArrayLike) -> Floats:
    """Return [..., 3] points in km from the Earth's centre. Within a day's drive, distances are as the crow flies."""
    phi, lam = np.radians(lat), np.radians(lon)
    return EARTH_RADIUS_KM * np.stack([np.cos(phi) * np.cos(lam), np.cos(phi) * np.sin(lam), np.sin(phi)], axis=-1)


def from_space(points: Floats) -> Floats:
    """Return [..., latitude or longitude] for points on the sphere, or near it."""
    x, y, z = np.moveaxis(points, -1, 0)
    return np.degrees(np.stack([np.arctan2(z, np.hypot(x, y)), np.arctan2(y, x)], axis=-1))


def points_of(things: Iterable[Located]) -> Floats:
    positions = np.array([(thing.lat, thing.lon) for thing in things], dtype=float).reshape(-1, 2)
    return to_space(positions[:, 0], positions[:, 1])


def compactness(points: Floats) -> float:
    """Return the Polsby-Popper score of the points' convex hull: 1 for a disc, 0.79 for a square, 0 for a line."""
    if len(points) < 3 or (points == points[0]).all():
        return 1.0
    offsets = points - points.mean(axis=0)
    try:
        hull = ConvexHull(offsets @ np.linalg.svd(offsets, full_matrices=False).Vh[:2].T)
    except QhullError:
        return 0.0
    return float(4 * np.pi * hull.volume / hull.area**2)
