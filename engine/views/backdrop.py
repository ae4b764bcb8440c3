"""The land behind a map that has no streets: water, rivers, borders, the names of towns, and a scale."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import shapely

from engine.atlas import land, towns
from engine.geometry.plane import Points, flatten, unflatten

CREDIT = f"Towns: {towns.CREDIT}. Coasts and borders: {land.CREDIT}."
WATER, RIVER, BORDER, NAME = "#d9e7ef", "#c3d9e6", "#b9b3c2", "#5b6b74"
KM_PER_DEGREE = 111.32
_TILE_PIXELS = 512
_AROUND = 1.0
"""So many times the view's width is drawn on each side of it, to be panned to."""
_RIVERS = 40
_RIVERS_FROM_KM_A_PIXEL = 0.05
"""On a closer map, rivers that are a km off would mislead."""
_NAME_PIXELS = 130, 55
"""The least distance between two names, across and down."""


@dataclass(frozen=True)
class Backdrop:
    """Shapes are in (lon, lat)."""

    water: list[shapely.Polygon]
    rivers: list[shapely.LineString]
    borders: list[shapely.LineString]
    names: list[tuple[str, float, float]]


@lru_cache(maxsize=32)
def backdrop(lon: float, lat: float, zoom: float, width: int, height: int, around: float = _AROUND) -> Backdrop:
    """Return what lies in and around a view of so many pixels, no finer than a pixel."""
    pixel = degrees_a_pixel(zoom)
    middle, half = flatten(np.array([[lon, lat]]))[0], np.array([width, height]) * pixel / 2
    (west, south), (east, north) = unflatten(middle + np.outer([-1, 1], half + 2 * around * half.max())).tolist()
    boxes = [(max(west + turn, -180), south, min(east + turn, 180), north) for turn in (0, -360, 360)]
    km = pixel * KM_PER_DEGREE * math.cos(math.radians(lat))
    water, rivers, borders = [], [], []
    for box in (box for box in boxes if box[0] < box[2]):
        dry, lakes = (
            _coarse(land.shores(box, level, (3 * km) ** 2)["shape"], pixel) for level in (land.LAND, land.LAKE)
        )
        sea = shapely.box(*box).difference(shapely.union_all(dry))
        water += [part for part in shapely.get_parts([sea, *lakes]) if part.area > (2 * pixel) ** 2]
        rivers += _coarse(land.lines("rivers", box), 1.5 * pixel) if km > _RIVERS_FROM_KM_A_PIXEL else []
        borders += _coarse([*land.lines("countries", box), *land.lines("states", box)], pixel)
    rivers = sorted(rivers, key=lambda river: -river.length)[:_RIVERS]
    return Backdrop(water, rivers, borders, _names(middle, half * (1 + around), pixel))


def degrees_a_pixel(zoom: float) -> float:
    return float(360 / _TILE_PIXELS / 2**zoom)


def scale_bar(lat: float, degrees: float) -> tuple[float, str]:
    """Return the degrees of longitude and the label of a round distance that is no longer than so many."""
    km_a_degree = KM_PER_DEGREE * math.cos(math.radians(lat))
    power = 10.0 ** math.floor(math.log10(degrees * km_a_degree))
    km = max(step for step in (1, 2, 5) if step * power <= degrees * km_a_degree * (1 + 1e-9)) * power
    return km / km_a_degree, f"{km:,g} km"


def _coarse(shapes: object, degrees: float) -> list[shapely.Geometry]:
    simple = shapely.make_valid(shapely.simplify(np.array(shapes, object), degrees / 1.5, preserve_topology=False))
    parts = shapely.get_parts(shapely.get_parts(simple))
    dimensions = shapely.get_dimensions(parts)  # A thin polygon may have collapsed into a line.
    return list(parts[(dimensions == dimensions.max(initial=0)) & (shapely.length(parts) > degrees)])


def _names(middle: Points, half: Points, pixel: float) -> list[tuple[str, float, float]]:
    """Take the largest towns that leave each other room."""
    every = towns.larger_towns()
    offsets = flatten(every[["lon", "lat"]].to_numpy()) - middle
    offsets[:, 0] = (offsets[:, 0] + 180) % 360 - 180
    left, chosen = np.flatnonzero((np.abs(offsets) < half).all(axis=1)), []
    while len(left):
        chosen.append(left[0])
        left = left[(np.abs(offsets[left] - offsets[left[0]]) / pixel > _NAME_PIXELS).any(axis=1)]
    return list(every.iloc[chosen][["name", "lon", "lat"]].itertuples(index=False, name=None))
