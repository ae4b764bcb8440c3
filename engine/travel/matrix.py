"""Driving times and distances that the planner brings, looked up by id."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from engine.basics.arrays import Floats
from engine.basics.text import first_few
from engine.model.errors import InputError
from engine.model.roads import LegFinder, Legs, Place

Quantity = Literal["minutes", "km"]
_NAME = "uploaded matrix"


class Incomplete(InputError):
    """A matrix lacks drives, which could be estimated from the others."""


@dataclass(frozen=True, eq=False)
class Matrix:
    """One quantity in one traffic zone (empty: free flow). NaN was not given; infinity means that there is no way."""

    file: str
    quantity: Quantity
    zone: str
    ids: pd.Index
    values: NDArray[np.float32]
    """Indexed [from, to], both in the order of `ids`."""

    def find(self, places: Sequence[Place]) -> NDArray[np.intp]:
        """Return each place's index, or -1.

        A place that the matrix does not name borrows the id of one at the same position, such as a shared depot.
        """
        own = self.ids.get_indexer(pd.Index([place.key for place in places])).tolist()
        at = {(place.lat, place.lon): index for place, index in zip(places, own, strict=True) if index >= 0}
        return np.array(
            [i if i >= 0 else at.get((p.lat, p.lon), -1) for p, i in zip(places, own, strict=True)], np.intp
        )

    def locate(self, places: Sequence[Place]) -> NDArray[np.intp]:
        """Return each place's index, or raise Incomplete unless every drive among them is given."""
        found = self.find(places)
        if absent := [place.key for place, index in zip(places, found, strict=True) if index < 0]:
            raise Incomplete(
                f"{self.file} lacks these ids: {first_few(absent)}. Add the drives from and to every customer and rep."
            )
        used = np.unique(found)
        gaps = np.isnan(self.between(used))
        if gaps.any():
            first = np.flatnonzero(gaps)[:3]
            pairs = (f"from {self.ids[used[gap // len(used)]]} to {self.ids[used[gap % len(used)]]}" for gap in first)
            raise Incomplete(
                f"{self.file} has no value for {gaps.sum():,} of the drives, such as {', '.join(pairs)}. "
                "Give each pair in both directions, and write 'none' where there is no way."
            )
        return found

    def between(self, indices: NDArray[np.intp]) -> NDArray[np.float32]:
        """The drives from and to an index of -1 are NaN."""
        values = self.values[np.ix_(indices, indices)]
        values[indices[:, None] == indices] = 0
        values[indices < 0] = values[:, indices < 0] = np.nan
        return values


@dataclass(frozen=True, eq=False)
class MatrixRoads:
    """Roads made of matrices. A zone without distances has those of free flow, or else straight lines'."""

    matrices: tuple[Matrix, ...]
    detour_factor: float
    fills_gaps: bool = False
    """Whether drives that a matrix lacks are estimated from its others."""

    def __post_init__(self) -> None:
        for (quantity, zone), count in Counter((m.quantity, m.zone) for m in self.matrices).items():
            if count > 1:
                files = first_few(m.file for m in self.matrices if (m.quantity, m.zone) == (quantity, zone))
                what = "times" if quantity == "minutes" else "distances"
                raise InputError(f"{files}: {what} for {_traffic(zone)} are given twice. Keep one set.")
        for zone in ("", *self.zones):
            if self.layer("minutes", zone) is None:
                raise InputError(f"No matrix holds driving times for {_traffic(zone)}. Add one.")

    @property
    def name(self) -> str:
        estimated = "" if self.layer("km", "") else ", with kilometres from straight lines"
        return f"{_NAME} ({first_few(matrix.file for matrix in self.matrices)}){estimated}"

    @property
    def zones(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(matrix.zone for matrix in self.matrices if matrix.zone))

    def layer(self, quantity: Quantity, zone: str) -> Matrix | None:
        return next((m for m in self.matrices if (m.quantity, m.zone) == (quantity, zone)), None)

    def lacking(self, places: Sequence[Place]) -> list[str]:
        """Return the places whose drives are estimated: those that are absent, and those with any gap."""
        absent, gaps = np.zeros((2, len(places)), np.bool_)
        for matrix in self.matrices if self.fills_gaps else ():
            absent |= (found := matrix.find(places)) < 0
            gaps[found >= 0] |= np.isnan(matrix.between(found[found >= 0])).any(axis=1)
        return [place.key for place, lacks in zip(places, absent | gaps, strict=True) if lacks]

    def single_legs(self, keys: NDArray[np.object_], crow_km: Floats) -> Floats:
        """Turn [drive, from or to] -> id into [drive, minutes or km, layer], with NaN for what is not given."""
        given = {}
        for matrix in self.matrices:
            start, end = (matrix.ids.get_indexer(pd.Index(side)) for side in keys.T)
            values = np.where(start == end, 0, matrix.values[start, end])
            given[matrix.quantity, matrix.zone] = np.where((start < 0) | (end < 0), np.nan, values)
        given.setdefault(("km", ""), crow_km * self.detour_factor)
        return np.array(self._layers(given), float).transpose(2, 0, 1)

    def _layers(self, given: Mapping[tuple[Quantity, str], NDArray[Any]]) -> Legs:
        minutes = np.stack([given["minutes", zone] for zone in ("", *self.zones)])
        km = np.stack([given.get(("km", zone), given["km", ""]) for zone in ("", *self.zones)])
        no_way = np.isinf(minutes) | np.isinf(km)
        minutes[no_way] = km[no_way] = np.inf
        return Legs(minutes, km)

    def among(self, places: Sequence[Place], pulse: Callable[[str], None]) -> LegFinder:
        from engine.geometry.sphere import points_of  # These load SciPy, which reading can do without.
        from engine.travel.matrix_gaps import GapFiller

        distinct = {(place.key, place.lat, place.lon) for place in places}
        if shared := [key for key, count in Counter(key for key, _, _ in distinct).items() if count > 1]:
            raise InputError(
                f"A matrix cannot tell a customer from a rep with the same id: {first_few(sorted(shared))}. "
                "Rename the reps."
            )
        pulse("Looking up driving times")
        located = {matrix: (matrix.find if self.fills_gaps else matrix.locate)(places) for matrix in self.matrices}
        points = points_of(places)
        fillers = {m: GapFiller(m.file, m.between, found, points) for m, found in located.items() if self.fills_gaps}

        def legs(chosen: NDArray[np.intp]) -> Legs:
            given = {
                (m.quantity, m.zone): fillers[m].between(chosen) if fillers else m.between(indices[chosen])
                for m, indices in located.items()
            }
            if ("km", "") not in given:
                crow_km = np.sqrt(sum((axis[:, None] - axis) ** 2 for axis in points[chosen].T))
                given["km", ""] = (crow_km * self.detour_factor).astype(np.float32)
            return self._layers(given)

        return legs


def is_matrix(travel_source: str) -> bool:
    """Tell by the name, which is all that a saved plan knows of its roads."""
    return travel_source.startswith(_NAME)


def _traffic(zone: str) -> str:
    return f"the traffic zone '{zone}'" if zone else "free-flowing traffic"
