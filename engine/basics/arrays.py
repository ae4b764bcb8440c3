"""Names for the kinds of arrays that the engine passes around, and two ways to regroup them."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Record: TypeAlias = Any
"""One element of a structured array. Kernels read its fields as attributes."""
Records: TypeAlias = Any
"""A structured array."""
Ints: TypeAlias = NDArray[np.int32]
Indices: TypeAlias = NDArray[np.intp]
Floats: TypeAlias = NDArray[np.float64]
Flags: TypeAlias = NDArray[np.bool_]

NONE = -1
"""The index of nothing: no rep, no route, no visit."""


def members(labels: Ints | Indices, count: int) -> list[Indices]:
    """Return the rising indices that carry each of the labels 0 to `count` - 1."""
    order = np.argsort(labels, kind="stable")
    edges = np.searchsorted(labels[order], np.arange(count + 1))
    return [order[edges[k] : edges[k + 1]] for k in range(count)]


def listed(allowed: Flags, rank: Floats | None = None) -> Ints:
    """Turn [row, rep] flags into rows that list the reps, by rising `rank` if given, and end in NONE."""
    order = np.argsort(~allowed if rank is None else np.where(allowed, rank, np.inf), axis=1, kind="stable")
    order = order[:, : max(allowed.sum(axis=1).max(initial=0), 1)]
    return np.where(np.take_along_axis(allowed, order, axis=1), order, NONE).astype(np.int32)
