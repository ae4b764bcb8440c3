"""Territory outlines: each spot near the customers belongs to the rep of the nearest one."""

from contextlib import suppress

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy.spatial import KDTree
from shapely.affinity import translate

from engine.geometry.plane import Points, flatten, meridian_of, unflatten


def outlines(positions: Points, rep_of: NDArray[np.integer]) -> dict[int, shapely.MultiPolygon]:
    """Return a shape in (lon, lat) for each rep index in use. Shapes meet at their borders and never overlap.

    Customers with a negative index are left out. Where several share an address, the first one decides.
    """
    served = rep_of >= 0
    points, first = np.unique(flatten(positions[served].round(5), meridian_of(positions)), axis=0, return_index=True)
    if not len(points):
        return {}
    owners = rep_of[served][first]
    land = _land(points)
    cells = shapely.get_parts(shapely.voronoi_polygons(shapely.multipoints(points), extend_to=land, ordered=True))
    shapely.prepare(land)
    shapes = {}
    for rep in np.unique(owners):
        shape = _joined(cells[owners == rep]) if len(points) > 1 else land
        parts = _on_the_globe(shape if land.contains(shape) else shape.intersection(land))
        polygons = shapely.MultiPolygon([part for part in parts if part.area > 0])
        shapes[int(rep)] = shapely.transform(polygons, unflatten)
    return shapes


def _on_the_globe(shape: shapely.Geometry) -> NDArray[np.object_]:
    """Return a shape's parts, with what lies beyond ±180° cut off and put on the other side (RFC 7946, 3.1.9)."""
    if shape.is_empty or -180 <= shape.bounds[0] <= shape.bounds[2] <= 180:
        return shapely.get_parts(shape)
    world = shapely.box(-180, -1000, 180, 1000)
    return shapely.get_parts([translate(shape, turn).intersection(world) for turn in (-360, 0, 360)])


def _joined(cells: NDArray[np.object_]) -> shapely.Geometry:
    """Dissolve shared edges, which is quick but can fail where four or more customers lie on one circle."""
    with suppress(shapely.errors.GEOSException):
        if (shape := shapely.coverage_union_all(cells)).is_valid:
            return shape
    return shapely.union_all(shapely.make_valid(cells))


def _land(points: Points) -> shapely.Geometry:
    """The area that the customers cover: a margin around each, with bays and holes closed."""
    span = np.ptp(np.quantile(points, [0.01, 0.99], axis=0), axis=0).max()
    gaps, _ = KDTree(points).query(points, k=[min(2, len(points))])
    margin = max(span / 45, float(np.median(gaps)), 0.002)
    # One point to a grid square gives the same shape at a cost that does not grow with the customers.
    _, few = np.unique(np.floor(points / (margin / 2)), axis=0, return_index=True)
    swollen = shapely.union_all(shapely.buffer(shapely.points(points[few]), 5 * margin, quad_segs=6))
    filled = shapely.union_all(shapely.polygons(shapely.get_exterior_ring(shapely.get_parts(swollen))))
    return filled.buffer(-3.8 * margin).buffer(0.1 * margin).simplify(margin / 30)
