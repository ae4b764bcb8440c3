"""A road network behind an OSRM server, as a source of driving times."""

import time
from collections import deque
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, Self

import numpy as np

from engine.basics.arrays import Floats
from engine.installation.resources import cache_root
from engine.model.roads import LegFinder, Place, Roads
from engine.model.settings import Travel
from engine.notes import on_places
from engine.notes.note import Note
from engine.travel.osrm import Osrm, Positions
from engine.travel.tile_cache import TileCache

if TYPE_CHECKING:
    from engine.travel.tiled_matrix import TiledMatrix

ATLAS_SECONDS = 600
"""For so long the server is trusted to have the same map, which spares a study placing its customers for each run."""
SINGLE_LEGS = 20
"""Unrelated drives are asked for as the diagonal of a table of this size."""


class Network:
    """Its legs are the server's own; `OffRoadCheck` deals with places off the roads. Runs may share a network."""

    zones: tuple[str, ...] = ()
    chosen_as = ""
    """The file's name, for a map that a planner has chosen. It then serves only the rules that name it."""

    def __init__(self, osrm: Osrm, name: str, source: str, cache: TileCache | None = None) -> None:
        """`name` is for results and holds no address. `source` tells this network's tiles from others in the cache."""
        self.osrm, self.name, self._source = osrm, name, source
        self._cache = cache or TileCache(cache_root() / "tiles")
        self._atlases: deque[tuple[Sequence[Place], float, TiledMatrix]] = deque(maxlen=4)

    @classmethod
    def at(cls, url: str) -> Self:
        osrm = Osrm(url)
        return cls(osrm, "the roads of an OSRM server", osrm.url)

    def serves(self, travel: Travel) -> bool:
        return self.chosen_as in ("", travel.map_file)

    def tiled_matrix(self, places: Sequence[Place], pulse: Callable[[str], None]) -> "TiledMatrix":
        from engine.travel.tiled_matrix import TiledMatrix  # It loads SciPy, which reading can do without.

        for known, made, tiled_matrix in list(self._atlases):
            if time.monotonic() - made < ATLAS_SECONDS and known == places:
                return tiled_matrix
        tiled_matrix = TiledMatrix(self.osrm, self._cache, self._source, places, pulse)
        self._atlases.append((places, time.monotonic(), tiled_matrix))
        return tiled_matrix

    def among(self, places: Sequence[Place], pulse: Callable[[str], None]) -> LegFinder:
        tiled_matrix = self.tiled_matrix(places, pulse)
        return lambda chosen: tiled_matrix.legs(chosen, pulse)

    def single_legs(self, ends: Floats, off_road_km: float) -> Floats:
        """Turn [drive, from or to, lon or lat] into [drive, minutes or km, 1]; infinity for one off the roads."""
        distinct, back = np.unique(ends.round(6), axis=0, return_inverse=True)
        legs = np.empty((len(distinct), 2, 1))
        for first in range(0, len(distinct), SINGLE_LEGS):
            spots = distinct[first : first + SINGLE_LEGS].transpose(1, 0, 2).reshape(-1, 2)
            table, count = self.osrm.table(spots, spots[len(spots) // 2 :], distinct[[0, -1], 0]), len(spots) // 2
            near = (table.gaps.reshape(2, count) <= off_road_km).all(axis=0)
            legs[first : first + count, :, 0] = np.where(near, table.legs.diagonal(axis1=1, axis2=2), np.inf).T
        return legs[back.ravel()]

    def path(self, stops: Positions, travel: Travel) -> list[list[float]]:
        """Follow the streets through rows of (lon, lat). A leg that is estimated is drawn straight."""
        path = stops[:1].tolist()
        for start, end in pairwise(stops):
            if not np.array_equal(start, end):
                streets, gap = self.osrm.path(start, end)
                path += [*(streets if gap <= travel.off_road_km else []), end.tolist()]
        return path


def choose_roads(matrices: Roads | None, network: Network | None, travel: Travel) -> tuple[Roads | None, list[Note]]:
    """Return the source that a problem uses, and notes on one that it passes over."""
    if network is None or not network.serves(travel):
        wanted = travel.map_file and travel.use_network and not matrices
        return matrices, [on_places.map_not_loaded(travel.map_file)] if wanted else []
    if not travel.use_network:
        return matrices, [on_places.network_turned_off(network.name)]
    return (matrices, [on_places.matrices_replace_network(network.name)]) if matrices else (network, [])


def network_behind(roads: Roads | None) -> Network | None:
    """Return the network that `roads` is, or that the roads of a saved plan stand for, or raise InputError."""
    source = roads.source() if roads and hasattr(roads, "source") else roads
    return source if isinstance(source, Network) else None
