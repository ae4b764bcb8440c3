"""The land masses on which a problem's places lie, and how the planner says that they are linked."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
import shapely
from scipy.spatial import KDTree

from engine.atlas import land
from engine.atlas.towns import larger_towns, towns_at
from engine.basics.arrays import NONE, Floats, Indices, Ints
from engine.basics.text import first_few
from engine.geometry.sphere import to_space
from engine.model.problem import Problem
from engine.model.settings import IslandRule, Settings
from engine.notes import on_places
from engine.notes.note import Note

BRIDGED_KM = 1.5
"""Water that is narrower than this is taken to have a bridge, unless told otherwise. The coasts are no more exact."""
OFFSHORE_KM = 10
"""A place in the sea belongs to the nearest coast within this distance, and else to the mainland."""
BEYOND_A_DAY_KM = 400
"""Nobody would drive across more water than this, so there is nothing to ask."""
_CONTINENT_KM2 = 3e6
"""More than Greenland. Such a land is no island, and is called after the places on it."""
_COAST_STEP = 0.01
"""Degrees between the points of a coast."""


@dataclass(frozen=True, eq=False)
class Land:
    """A land mass with customers or homes."""

    name: str
    shape: shapely.Geometry
    at: tuple[float, float]
    """The latitude and longitude of a spot on it."""
    beyond: int
    """The nearest larger land, to which a crossing leads; NONE for the mainland, which is land 0."""
    ports: Floats
    """The two nearest points of this coast and that one, in space."""

    @property
    def water_km(self) -> float:
        return float(np.linalg.norm(self.ports[0] - self.ports[1]))

    @property
    def seems_bridged(self) -> bool:
        return self.beyond != NONE and self.water_km < BRIDGED_KM


@dataclass(frozen=True, eq=False)
class Archipelago:
    lands: tuple[Land, ...]
    """The largest first."""

    def of(self, positions: Floats) -> Indices:
        """Return the land of each row of latitude and longitude."""
        if len(self.lands) < 2:
            return np.zeros(len(positions), np.intp)
        return np.maximum(_holding(np.array([each.shape for each in self.lands]), positions), 0)

    def rules(self, settings: Settings) -> dict[int, IslandRule]:
        """Return the planner's answer for each island that has one. Later ones win."""
        found = self.of(np.array([rule.at for rule in settings.islands]).reshape(-1, 2)).tolist()
        return {island: rule for island, rule in zip(found, settings.islands, strict=True) if island}


def places_of(problem: Problem) -> Floats:
    """Return the latitude and longitude of the customers, and then of the homes."""
    return np.array([(place.lat, place.lon) for group in (problem.customers, problem.reps) for place in group])


def archipelago(problem: Problem) -> Archipelago:
    """Real roads know their own bridges and ferries, so a problem on them has no lands."""
    return Archipelago(()) if problem.roads else archipelago_of(places_of(problem))


def archipelago_of(positions: Floats) -> Archipelago:
    """Return the lands on which some rows of latitude and longitude lie."""
    return _archipelago(np.unique(positions.round(3), axis=0).tobytes())


@lru_cache(maxsize=8)
def _archipelago(packed: bytes) -> Archipelago:
    positions = np.frombuffer(packed).reshape(-1, 2)
    shores = land.shores(land.box_around(positions[:, ::-1], 2))
    whole = shores.groupby("mass").agg(area=("area", "max"), shape=("shape", shapely.union_all))
    masses = whole.sort_values("area", ascending=False, kind="stable")["shape"].to_numpy()
    holding = _holding(masses, positions)
    used = np.unique(holding[holding != NONE])
    if len(shapes := masses[used]) < 2:
        return Archipelago(())
    coasts = list(map(_coast, shapes))
    trees = [KDTree(coast) for coast in coasts]
    areas = whole["area"].sort_values(ascending=False).to_numpy()[used]
    lands = [_land(shapes[0], NONE, np.zeros((2, 3)))]
    for k in range(1, len(shapes)):
        own = coasts[k][:: len(coasts[k]) // 3000 + 1]
        gaps = [tree.query(own) for tree in trees[:k]]
        other = int(np.argmin([km.min() for km, _ in gaps]))
        km, opposite = gaps[other]
        lands.append(_land(shapes[k], other, np.array([own[km.argmin()], coasts[other][opposite[km.argmin()]]])))
        if areas[k] > _CONTINENT_KM2:
            near = towns_at(to_space(*positions[holding == used[k]].T), OFFSHORE_KM)
            lands[k] = replace(lands[k], name=f"the land around {first_few(near['name'].value_counts().index, 3)}")
    return Archipelago(tuple(lands))


def _holding(shapes: land.Shapes, positions: Floats) -> Indices:
    """Return the shape in which each position lies, or off whose coast, or NONE."""
    found, points = np.full(len(positions), NONE), shapely.points(positions[:, ::-1])
    shape, point = shapely.STRtree(points).query(shapes, "intersects")
    found[point] = shape
    if len(wet := np.flatnonzero(found == NONE)) and len(shapes):
        margin = OFFSHORE_KM / 40  # Degrees of longitude, up to 69° north.
        near = np.unique(shapely.STRtree(shapes).query(shapely.buffer(points[wet], margin, quad_segs=1))[1])
        coasts = [_coast(shapes[k]) for k in near]
        if coasts:
            km, nearest = KDTree(np.vstack(coasts)).query(to_space(*positions[wet].T))
            found[wet] = np.where(km <= OFFSHORE_KM, np.repeat(near, list(map(len, coasts)))[nearest], NONE)
    return found


def _coast(shape: shapely.Geometry) -> Floats:
    lon, lat = shapely.get_coordinates(shapely.segmentize(shape, _COAST_STEP)).T
    return to_space(lat, lon)


def _land(shape: shapely.Geometry, beyond: int, ports: Floats) -> Land:
    """The coasts have no names, so an island is called after its largest town."""
    spot, towns = shapely.maximum_inscribed_circle(shape).coords[0], larger_towns()
    at = round(spot[1], 4), round(spot[0], 4)
    if beyond == NONE and shape.area > 2:
        return Land("the mainland", shape, at, beyond, ports)
    near = towns[shapely.intersects_xy(shape.buffer(_COAST_STEP), towns["lon"], towns["lat"])]
    name = f"the island of {near['name'].iloc[0]}" if len(near) else f"the island at {at[0]:.2f}, {at[1]:.2f}"
    return Land(name, shape, at, beyond, ports)


def open_questions(problem: Problem) -> list[int]:
    """Return the islands that are within a day's drive, and of which the planner has not said how they are reached."""
    sea = archipelago(problem)
    answered = sea.rules(problem.settings)
    return [
        k for k, each in enumerate(sea.lands) if k not in answered and BRIDGED_KM <= each.water_km < BEYOND_A_DAY_KM
    ]


def island_warning(problem: Problem) -> Note | None:
    """Tell of the water that reps would drive across."""
    if not (unanswered := open_questions(problem)):
        return None
    sea = archipelago(problem)
    lands, homes = np.split(sea.of(places_of(problem)), [len(problem.customers)])
    islands = (sea.lands[k] for k in unanswered)
    gaps = ((each.name, each.water_km, sea.lands[each.beyond].name) for each in islands)
    cut_off = _across(sea, problem.settings)[np.ix_(lands, np.unique(homes))].all(axis=1)
    return on_places.islands_unanswered(gaps, [problem.customers[c].customer_id for c in np.flatnonzero(cut_off)])


def island_advice(problem: Problem) -> Note | None:
    """Like `island_warning`, with the way to answer in a settings file."""
    if not (warning := island_warning(problem)):
        return None
    return on_places.islands_to_be_set(warning, *archipelago(problem).lands[open_questions(problem)[0]].at)


def notes_on_islands(problem: Problem, rep_of: Ints) -> Iterator[Note]:
    """Name the reps who drive across water of which nothing was said. `rep_of` is each customer's rep, or NONE."""
    if not open_questions(problem):
        return
    sea = archipelago(problem)
    lands, homes = np.split(sea.of(places_of(problem)), [len(problem.customers)])
    wet = (rep_of != NONE) & _across(sea, problem.settings)[lands, homes[rep_of]]
    if wet.any():
        reps = (problem.reps[q].rep_id for q in np.unique(rep_of[wet]))
        yield on_places.drives_across_the_sea(reps, [problem.customers[c].customer_id for c in np.flatnonzero(wet)])


def way_between(sea: Archipelago, start: int, end: int) -> list[tuple[int, bool]]:
    """Return the crossings from one land to another: the island that each belongs to, and whether it is left."""
    out: list[tuple[int, bool]] = []
    back: list[tuple[int, bool]] = []
    while start != end:
        if start > end:  # The smaller of two lands has the higher number, and its crossing leads towards the other.
            out.append((start, True))
            start = sea.lands[start].beyond
        else:
            back.append((end, False))
            end = sea.lands[end].beyond
    return out + back[::-1]


def _across(sea: Archipelago, settings: Settings) -> np.ndarray:
    """Return [land, land] -> whether the way between them has water of which nothing was said."""
    every = range(len(sea.lands))
    answered = {*sea.rules(settings), *(k for k in every if sea.lands[k].seems_bridged)}
    return np.array([[any(k not in answered for k, _ in way_between(sea, a, b)) for b in every] for a in every])
