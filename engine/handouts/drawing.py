"""Territories as coordinates for an SVG picture, which needs no map server."""

import math
from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import NDArray

from engine.geometry.plane import Points, flatten, meridian_of
from engine.views.colours import NO_REP
from engine.views.territories import Territories, positions

WIDTH = 1000
KM_PER_DEGREE = 111.32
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


def draw(territories: Territories, marked: NDArray[np.bool_] | None = None, tallest: float = 1.15) -> Drawing:
    """Draw at a scale that depends on the customers alone, so that two drawings of one problem match."""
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
    km_per_unit = KM_PER_DEGREE * math.cos(math.radians(float(np.median(territories.positions[:, 1])))) / zoom
    km = _round_below(km_per_unit * WIDTH / 5)
    return Drawing(
        height=height,
        areas=[
            (territories.colours[q], _rings(shapely.transform(s, on_sheet))) for q, s in territories.outlines.items()
        ],
        dots=[(colour, _dots(spots[colours == colour])) for colour in np.unique(colours).tolist()],
        dot_size=round(float(np.clip(230 / math.sqrt(len(spots)), 2, 13)), 1),
        marked="" if marked is None else _dots(spots[marked]),
        homes=[(colour, x, y) for colour, (x, y) in zip(territories.colours, homes, strict=False)],
        labels=[(territories.problem.reps[q].rep_id, x, y) for q, (x, y) in zip(named, centres, strict=True)],
        scale=(round(km / km_per_unit), f"{km:g} km"),
    )


def _dots(spots: Points) -> str:
    """Lines of no length, whose round ends are the dots."""
    return "".join(f"M{x} {y}h0" for x, y in np.unique(spots.round().astype(int), axis=0).tolist())


def _rings(shape: shapely.MultiPolygon) -> str:
    rings = map(shapely.get_coordinates, shapely.get_rings(shapely.get_parts(shape.simplify(0.5))))
    return "".join("M" + " ".join(f"{x:.0f} {y:.0f}" for x, y in ring[:-1]) + "Z" for ring in rings)


def _round_below(limit: float) -> float:
    """Return the largest of 1, 2, 5, 10, 20 and so on that does not exceed `limit`."""
    power = 10.0 ** math.floor(math.log10(limit))
    return max(step for step in (1, 2, 5) if step * power <= limit * (1 + 1e-9)) * power
