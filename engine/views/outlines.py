"""Territory outlines: each spot near the customers belongs to the rep of the nearest one."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy.spatial import KDTree
from shapely.affinity import translate

from engine.atlas import land
from engine.geometry.plane import Points, flatten, meridian_of, unflatten

_COASTAL_DEGREES = 0.012
_FARTHEST_STRAY_DEGREES = 15
_WIDEST_DEGREES = 130
"""A wider map is not cut at the coasts."""


def outlines(
    positions: Points, rep_of: NDArray[np.integer], apart: Sequence[shapely.Geometry] = ()
) -> dict[int, shapely.MultiPolygon]:
    """Return a shape in (lon, lat) for each rep index in use. Shapes meet at their borders and never overlap.

    Customers with a negative index are left out. Where several share an address, the first one decides.
    No outline reaches onto or off one of the islands that are `apart`, unless its rep has customers there.
    """
    served, meridian = rep_of >= 0, meridian_of(positions)
    points, first = np.unique(flatten(positions[served].round(5), meridian), axis=0, return_index=True)
    if not len(points):
        return {}
    owners, left = rep_of[served][first], np.ones(len(points), bool)
    parts: dict[int, list[shapely.Polygon]] = defaultdict(list)
    ground = _on_land(_covered(points), points, meridian)
    for island in (*apart, None):
        shore = island and shapely.transform(island, partial(flatten, meridian=meridian)).buffer(_COASTAL_DEGREES)
        here = left & shapely.contains_xy(shore, points) if shore else left
        own, ground = (ground.intersection(shore), ground.difference(shore)) if shore else (ground, ground)
        for rep, shape in _shared_out(own, points[here], owners[here]):
            parts[rep] += [part for part in _on_the_globe(shape) if part.area > 0]
        left = left & ~here
    return {rep: shapely.transform(shapely.MultiPolygon(own), unflatten) for rep, own in sorted(parts.items())}


def _shared_out(
    ground: shapely.Geometry, points: Points, owners: NDArray[np.integer]
) -> Iterator[tuple[int, shapely.Geometry]]:
    if not len(points):
        return
    cells = shapely.get_parts(shapely.voronoi_polygons(shapely.multipoints(points), extend_to=ground, ordered=True))
    shapely.prepare(ground)
    for rep in np.unique(owners).tolist():
        shape = _joined(cells[owners == rep]) if len(points) > 1 else ground
        yield rep, shape if ground.contains(shape) else shape.intersection(ground)


def _on_land(covered: shapely.Geometry, points: Points, meridian: float) -> shapely.Geometry:
    """Cut off the sea. The coast is only true to a km, so a customer who seems to be in the water keeps some ground."""
    # One stray customer on another continent must not load the coasts of half the world.
    most = np.quantile(points, [0.01, 0.99], axis=0) + np.array([[-1], [1]]) * _FARTHEST_STRAY_DEGREES
    (west, south), (east, north) = unflatten(np.reshape(covered.bounds, (2, 2)).clip(*most)).tolist()
    if east - west > _WIDEST_DEGREES:
        return covered
    detail, dry = (east - west) / 2500, []
    for turn in (0, 360) if meridian else (0,):
        if (box := (max(west - turn, -180), south, min(east - turn, 180), north))[0] < box[2]:
            shapes = shapely.simplify(land.shores(box)["shape"].to_numpy(), detail)
            dry += [translate(shapely.transform(shape, flatten), turn) for shape in shapes]
    whole = shapely.union_all(shapely.make_valid(np.array(dry, object)))
    shapely.prepare(whole)
    wet = points[~shapely.contains_xy(whole, points)]
    if 2 * len(wet) > len(points) or whole.contains(covered):  # On a reef or a platform, the coast is no guide.
        return covered
    footing = shapely.buffer(shapely.points(wet), max(_COASTAL_DEGREES / 2, 2 * detail), quad_segs=3)
    parts = shapely.get_parts(covered.intersection(shapely.union_all([whole, *footing])))
    return shapely.MultiPolygon([part for part in parts if part.area > 0])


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


def _covered(points: Points) -> shapely.Geometry:
    """The area that the customers cover: a margin around each, with bays and holes closed."""
    span = np.ptp(np.quantile(points, [0.01, 0.99], axis=0), axis=0).max()
    gaps, _ = KDTree(points).query(points, k=[min(2, len(points))])
    margin = max(span / 45, float(np.median(gaps)), 0.002)
    # One point to a grid square gives the same shape at a cost that does not grow with the customers.
    _, few = np.unique(np.floor(points / (margin / 2)), axis=0, return_index=True)
    swollen = shapely.union_all(shapely.buffer(shapely.points(points[few]), 5 * margin, quad_segs=6))
    filled = shapely.union_all(shapely.polygons(shapely.get_exterior_ring(shapely.get_parts(swollen))))
    return filled.buffer(-3.8 * margin).buffer(0.1 * margin).simplify(margin / 30)
