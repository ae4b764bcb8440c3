"""Territories as coordinates for an SVG picture, which needs no map server."""

import math
from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import NDArray

from engine.geometry.plane import Points, flatten, meridian_of, unflatten
from engine.views.backdrop import backdrop, degrees_a_pixel, scale_bar
from engine.views.colours import NO_REP
from engine.views.territories import Territories, positions

WIDTH = 1000
MOST_LABELS = 30


@dataclass(frozen=True)
class Drawing:
    """Path data and positions on a sheet that is WIDTH wide."""

    height: int
    areas: list[tuple[str, str]]
    """Colour and path, like `dots`."""
    dots: list[tuple[str, str]]
    dot_size: float
    marked: str
    """The path of the dots that get a ring."""
    homes: list[tuple[str, int, int]]
    labels: list[tuple[str, int, int]]
    scale: tuple[int, str]
    """The length of the scale bar, and its label."""
    water: str
    rivers: str
    borders: str
    towns: list[tuple[str, int, int]]


def draw(
    territories: Territories, marked: NDArray[np.bool_] | None = None, tallest: float = 1.15, shown_width: int = 480
) -> Drawing:
    """Draw at a scale that depends on the customers alone, so that two drawings of one problem match.

    The pixels at which it is shown decide how many towns are named.
    """
    meridian = meridian_of(territories.positions)
    flat = flatten(territories.positions, meridian)
    # A few far customers must not shrink the rest to a speck.
    low, high = np.quantile(flat, [0.01, 0.99], axis=0)
    slack = 0.5 * (high - low).max() + 0.01
    seen = flat[((flat >= low - slack) & (flat <= high + slack)).all(axis=1)] if len(flat) > 100 else flat
    middle, span = (seen.min(axis=0) + seen.max(axis=0)) / 2, np.maximum(np.ptp(seen, axis=0), 0.01) * 1.14
    height = round(WIDTH * float(np.clip(span[1] / span[0], 0.55, tallest)))
    zoom = min(WIDTH / span[0], height / span[1])

    def on_sheet(places: Points) -> Points:
        return (flatten(places, meridian) - middle) * [zoom, -zoom] + [WIDTH / 2, height / 2]

    spots, colours = on_sheet(territories.positions), np.array([*territories.colours, NO_REP])[territories.rep_of]
    few = len(territories.names) <= MOST_LABELS
    homes = on_sheet(positions(territories.problem.reps)).round().astype(int).tolist() if few else []
    named = [q for q, shape in territories.outlines.items() if few and not shape.is_empty]
    centres = on_sheet(np.array([territories.centre(q) for q in named]).reshape(-1, 2)).round().astype(int).tolist()
    lon, lat = unflatten(middle[None])[0].tolist()
    degrees, length = scale_bar(lat, WIDTH / 5 / zoom)
    pixels = shown_width / WIDTH
    level = math.log2(degrees_a_pixel(0) * zoom * pixels)
    ground = backdrop(lon - 360 * (lon > 180), lat, level, shown_width, round(height * pixels), around=0)
    spots_of_towns = on_sheet(np.array([town[1:] for town in ground.names]).reshape(-1, 2)).round().astype(int).tolist()
    taken = np.array([*centres, *homes, (100, height - 40), (100, 30)]).reshape(-1, 2)  # The scale and the caption.

    def path(shapes: list[shapely.Geometry]) -> str:
        return _path([shapely.transform(shape, on_sheet) for shape in shapes])

    return Drawing(
        height=height,
        areas=[(territories.colours[q], path([s])) for q, s in territories.outlines.items()],
        dots=[(colour, _dots(spots[colours == colour])) for colour in np.unique(colours).tolist()],
        dot_size=round(float(np.clip(230 / math.sqrt(len(spots)), 2, 13)), 1),
        marked="" if marked is None else _dots(spots[marked]),
        homes=[(colour, x, y) for colour, (x, y) in zip(territories.colours, homes, strict=False)],
        labels=[(territories.problem.reps[q].rep_id, x, y) for q, (x, y) in zip(named, centres, strict=True)],
        scale=(round(degrees * zoom), length),
        water=path(ground.water),
        rivers=path(ground.rivers),
        borders=path(ground.borders),
        towns=[
            (name, x, y)
            for (name, _, _), (x, y) in zip(ground.names, spots_of_towns, strict=True)
            if (np.abs(taken - (x, y)) * pixels > (45, 14)).any(axis=1).all()
            and 50 < x < WIDTH - 50
            and 20 < y < height - 20
        ],
    )


def _dots(spots: Points) -> str:
    """Lines of no length, whose round ends are the dots."""
    return "".join(f"M{x} {y}h0" for x, y in np.unique(spots.round().astype(int), axis=0).tolist())


def _path(shapes: list[shapely.Geometry]) -> str:
    """Return the rings of polygons, or lines, as path data."""
    parts = shapely.get_parts(shapely.simplify(np.array(shapes, object), 0.5))
    rings = shapely.get_rings(parts)
    lines = map(shapely.get_coordinates, rings if len(rings) else parts)
    return "".join("M" + " ".join(f"{x:.0f} {y:.0f}" for x, y in line) + "Z" * bool(len(rings)) for line in lines)
