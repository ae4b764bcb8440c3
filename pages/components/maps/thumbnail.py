"""A small picture of territories that costs the browser no map."""

from functools import partial

import numpy as np
import shapely

from engine.geometry.plane import flatten, meridian_of
from engine.views.territories import Territories
from pages.components.state.memo import once

_WIDTH, _HEIGHT = 320, 170


def thumbnail(territories: Territories, like: Territories) -> str:
    """Return SVG, in which reps have the colours that they have in `like`."""
    colours = territories.coloured_like(like).colours
    paths = "".join(f'<path d="{path}" fill="{colours[rep]}"/>' for rep, path in _paths(territories).items())
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="{-_WIDTH / 2} {-_HEIGHT / 2} {_WIDTH} {_HEIGHT}" '
        f'fill-opacity=".75" fill-rule="evenodd" stroke="#fff" stroke-width=".5">{paths}</svg>'
    )


@once
def _paths(territories: Territories) -> dict[int, str]:
    if not territories.outlines:
        return {}
    on_the_sheet = partial(flatten, meridian=meridian_of(territories.positions))
    shapes = shapely.transform(np.array(list(territories.outlines.values()), object), on_the_sheet)
    left, bottom, right, top = shapely.total_bounds(shapes)
    scale = min(_WIDTH / (right - left), _HEIGHT / (top - bottom)) * 0.98
    middle, paths = np.array([left + right, bottom + top]) / 2, {}
    for rep, shape in zip(territories.outlines, shapely.simplify(shapes, 0.4 / scale), strict=True):
        rings = (
            (shapely.get_coordinates(ring) - middle) * scale for ring in shapely.get_rings(shapely.get_parts(shape))
        )
        paths[rep] = "".join(f"M{' '.join(f'{x:.1f},{-y:.1f}' for x, y in ring)}Z" for ring in rings)
    return paths
