"""One problem's places on a road network, and the legs among any of them, fetched tile by tile when first needed."""

from collections.abc import Callable, Sequence
from functools import partial
from hashlib import blake2b
from multiprocessing.pool import ThreadPool
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray
from scipy.sparse.csgraph import connected_components

from engine.basics.arrays import Indices
from engine.model.roads import Legs, Place
from engine.travel.osrm import CONNECTIONS, Osrm, OsrmTable
from engine.travel.tile_cache import Tile, TileCache
from engine.travel.tiling import rectangles, split_into_cells

T = TypeVar("T")
Pulse = Callable[[str], None]

CUSTOMERS_PER_CELL = 64
DEPOTS_PER_CELL = 16
"""Depots have cells of their own, or asking for a far home would fetch all the customers around it."""
SCATTERED = 5
"""Places are scattered if their cells hold so many times as many places, and more than FEW."""
FEW = 600


class Cell(NamedTuple):
    spots: Indices
    key: str


class TiledMatrix:
    """Places of one kind at one position share a spot. Threads may share one matrix."""

    gaps: NDArray[np.float64]
    """Each place's km to the nearest usable road."""
    regions: Indices
    """Places have the same number if one can drive from each to the other."""

    def __init__(self, osrm: Osrm, cache: TileCache, source: str, places: Sequence[Place], pulse: Pulse) -> None:
        self._osrm, self._cache = osrm, cache
        rows = np.array([(place.lon, place.lat, place.depot) for place in places], float).round(6)
        spots, self._spot_of = np.unique(rows, axis=0, return_inverse=True)
        self._positions, self._is_depot = spots[:, :2], spots[:, 2] > 0
        self._anchors = self._positions[[0, -1]]

        # The legs within each cell are always fetched afresh and go into its key. So when the server gets
        # another map, the tiles of the old one are not found again.
        groups = self._split(np.arange(len(spots)))
        tables = _gather([partial(self._table, g, g) for g in groups], "Placing customers on the roads", pulse)
        self._cells: list[Cell] = []
        self._cell_of = np.empty(len(spots), np.intp)
        regions, gaps = np.empty(len(spots), np.intp), np.empty(len(spots))
        for group, table in zip(groups, tables, strict=True):
            key = _digest(source.encode(), *(array.tobytes() for array in (self._positions[group], *table)))
            cache.put(key + key, table.legs)
            self._cell_of[group], gaps[group] = len(self._cells), table.gaps
            self._cells.append(Cell(group, key))
            labels = connected_components(np.isfinite(table.legs[0]), connection="strong")[1]
            regions[group] = group[np.unique(labels, return_index=True)[1]][labels]
        self.gaps, self.regions = gaps[self._spot_of], self._joined(regions, pulse)[self._spot_of]

    def legs(self, chosen: Indices, pulse: Pulse) -> Legs:
        spots, back = np.unique(self._spot_of[chosen], return_inverse=True)
        cells = self._covering(spots)
        tiles = self._tiles(cells, pulse)
        covered = np.concatenate([cell.spots for cell in cells])
        order = np.argsort(covered)
        at = order[np.searchsorted(covered, spots, sorter=order)][back]
        legs, first = np.empty((2, len(chosen), len(chosen)), np.float32), 0
        for cell, row in zip(cells, tiles, strict=True):
            inside = np.flatnonzero((at >= first) & (at < first + len(cell.spots)))
            legs[:, inside] = np.concatenate(row, axis=2).take(at[inside] - first, axis=1).take(at, axis=2)
            first += len(cell.spots)
        return Legs(legs[:1], legs[1:])

    def _split(self, spots: Indices) -> list[Indices]:
        depots = self._is_depot[spots]
        return [
            *split_into_cells(self._positions, spots[~depots], CUSTOMERS_PER_CELL),
            *split_into_cells(self._positions, spots[depots], DEPOTS_PER_CELL),
        ]

    def _table(self, sources: Indices, targets: Indices) -> OsrmTable:
        return self._osrm.table(self._positions[sources], self._positions[targets], self._anchors)

    def _joined(self, regions: Indices, pulse: Pulse) -> Indices:
        """Merge regions, each named after one of its spots, that reach each other across the cells' borders."""
        names, left = np.arange(len(regions)), np.unique(regions)
        while len(left) > 1:
            hub, left = left[:1], left[1:]
            calls = [partial(self._table, hub, left), partial(self._table, left, hub)]
            out, home = _gather(calls, "Checking which places the roads connect", pulse)
            linked = np.isfinite(out.legs[0, 0] + home.legs[0, :, 0])
            names[left[linked]], left = hub[0], left[~linked]
        return names[regions]

    def _covering(self, spots: Indices) -> list[Cell]:
        """Return the cells that hold the spots. Scattered ones, as in a random territory, get cells of their own."""
        cells = [self._cells[number] for number in np.unique(self._cell_of[spots])]
        if sum(len(cell.spots) for cell in cells) <= max(SCATTERED * len(spots), FEW):
            return cells
        source = "".join(cell.key for cell in cells).encode()
        return [Cell(group, _digest(source, self._positions[group].tobytes())) for group in self._split(spots)]

    def _tiles(self, cells: list[Cell], pulse: Pulse) -> list[list[Tile]]:
        sizes = [len(cell.spots) for cell in cells]
        found = {
            (i, j): tile
            for i, start in enumerate(cells)
            for j, end in enumerate(cells)
            if (tile := self._cache.get(start.key + end.key, sizes[i], sizes[j])) is not None
        }

        def fetch(rows: list[int], columns: list[int]) -> None:
            legs = self._table(*(np.concatenate([cells[k].spots for k in side]) for side in (rows, columns))).legs
            row_ends, column_ends = (np.cumsum([sizes[k] for k in side])[:-1] for side in (rows, columns))
            for i, strip in zip(rows, np.split(legs, row_ends, axis=1), strict=True):
                for j, tile in zip(columns, np.split(strip, column_ends, axis=2), strict=True):
                    found[i, j] = tile.copy()
                    self._cache.put(cells[i].key + cells[j].key, found[i, j])

        every = range(len(cells))
        wanted = np.array([[(i, j) not in found for j in every] for i in every])
        calls = [partial(fetch, *rectangle) for rectangle in rectangles(wanted, sizes, self._osrm.side)]
        _gather(calls, "Fetching driving times", pulse)
        return [[found[i, j] for j in every] for i in every]


def _gather(calls: Sequence[Callable[[], T]], doing: str, pulse: Pulse) -> list[T]:
    """Make the calls a few at a time. The pool's threads are daemons, so a silent server cannot hold up a cancel."""
    if not calls:
        return []
    with ThreadPool(min(CONNECTIONS, len(calls))) as pool:
        pending, results = [pool.apply_async(call) for call in calls], []
        for done, result in enumerate(pending):
            while True:
                pulse(f"{doing} ({done:,} of {len(calls):,})")
                result.wait(0.1)
                if result.ready():
                    break
            results.append(result.get())
    pulse("")
    return results


def _digest(*parts: bytes) -> str:
    return blake2b(b"".join(parts), digest_size=12).hexdigest()
