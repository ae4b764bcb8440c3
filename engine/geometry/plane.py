"""Positions on a flat sheet, where shapes and distances look as they do on the map."""

import numpy as np
from numpy.typing import NDArray

Points = NDArray[np.float64]
"""Rows of (lon, lat), or of (x, y) once flattened."""


def meridian_of(positions: Points) -> float:
    """Return the longitude to centre a map on: 180 if that keeps the positions closer together, as in Fiji, else 0."""
    lon = positions[:, 0]
    return 180.0 if len(lon) and np.ptp(lon % 360) < np.ptp(lon) - 1 else 0.0


def flatten(positions: Points, meridian: float = 0) -> Points:
    """Project to Web Mercator, with one unit a degree of longitude. Around the `meridian` 180, x runs from 0 to 360."""
    lat = np.radians(np.clip(positions[:, 1], -85, 85))
    return np.column_stack(
        [positions[:, 0] % 360 if meridian else positions[:, 0], np.degrees(np.arcsinh(np.tan(lat)))]
    )


def unflatten(points: Points) -> Points:
    return np.column_stack([points[:, 0], np.degrees(np.arctan(np.sinh(np.radians(points[:, 1]))))])


def frame(positions: Points, width: int, height: int) -> tuple[float, float, float]:
    """Return the longitude, latitude and zoom level at which `positions` fill a map of so many pixels."""
    points = flatten(positions, meridian_of(positions))
    low, high = points.min(axis=0), points.max(axis=0)
    pixels_per_degree = (np.array([width, height]) / np.maximum(high - low, 0.01)).min()
    lon, lat = unflatten((low + high)[None] / 2)[0]
    return float(lon - 360 * (lon > 180)), float(lat), float(np.log2(0.88 * pixels_per_degree * 360 / 512))
