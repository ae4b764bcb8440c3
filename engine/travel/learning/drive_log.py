"""Drives as arrays: what was recorded of each, and what the source of driving times says."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from engine.basics.arrays import Flags, Floats, Indices
from engine.geometry.sphere import EARTH_RADIUS_KM, to_space


@dataclass(frozen=True, eq=False)
class Drives:
    """Each array has the drives along its first axis. What is not known is NaN, NaT or empty."""

    rows: Indices
    """Their numbers in the planner's table."""
    ends: Floats
    """[drive, from or to, latitude or longitude]."""
    keys: NDArray[np.object_]
    """[drive, from or to] -> the id of the customer or rep who is there."""
    minutes: Floats
    km: Floats
    depart: NDArray[np.datetime64]
    """By the local clock."""
    rep: NDArray[np.object_]
    on_source: Floats | None = None
    """[drive, minutes or km, layer] by a matrix or a road network. None stands for straight lines."""

    @classmethod
    def between(cls, ends: Floats, **known: Any) -> Self:
        count = len(ends)
        unknown = {
            "rows": np.arange(count),
            "keys": np.full((count, 2), "", object),
            "minutes": np.full(count, np.nan),
            "km": np.full(count, np.nan),
            "depart": np.full(count, "NaT", "datetime64[s]"),
            "rep": np.full(count, "", object),
        }
        return cls(ends=ends, **unknown | known)

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, chosen: Flags | Indices) -> Self:
        arrays = {name: getattr(self, name) for name in self.__dataclass_fields__}
        return replace(self, **{name: array[chosen] for name, array in arrays.items() if array is not None})

    @cached_property
    def points(self) -> Floats:
        """[drive, from or to] -> its point in space."""
        return to_space(self.ends[..., 0], self.ends[..., 1])

    @cached_property
    def crow_km(self) -> Floats:
        chord = np.linalg.norm(self.points[:, 0] - self.points[:, 1], axis=1)
        return 2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(chord / (2 * EARTH_RADIUS_KM), 1))

    @property
    def size(self) -> Floats:
        """[drive, minutes or km, layer] -> the number from which each of the two curves starts."""
        return np.repeat(self.crow_km[:, None, None], 2, axis=1) if self.on_source is None else self.on_source

    @cached_property
    def days(self) -> NDArray[np.datetime64]:
        return self.depart.astype("datetime64[D]")

    @cached_property
    def clock(self) -> Floats:
        """The departures in minutes after midnight."""
        return (self.depart - self.days) / np.timedelta64(1, "m")
