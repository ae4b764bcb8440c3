"""Splits a problem into connected components: reps and customers that can be simulated apart from all others."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from engine.basics.arrays import NONE, Floats, Indices, Ints, members
from engine.kernels.structs import Candidates


@dataclass(frozen=True)
class Component:
    """Customers and reps by their rising indices in the problem. `candidates` counts both from 0 within it."""

    customers: Indices
    reps: Indices
    candidates: Candidates

    @property
    def key(self) -> bytes:
        """It is the same for components that have the same customers with the same reps."""
        return b"|".join(part.astype(np.int32).tobytes() for part in (self.customers, self.reps, self.candidates.reps))

    @classmethod
    def alone(cls, rep: int, customers: Indices) -> "Component":
        """Return one rep's territory."""
        shape = len(customers), 1
        return cls(customers, np.array([rep]), Candidates(np.zeros(shape, np.int32), np.zeros(shape)))

    @classmethod
    def of(cls, customers: Indices, candidates: Ints, bias: Floats | None = None) -> "Component":
        """Return the component of `customers`, whose rows of `candidates` list reps and end in NONE."""
        width = int((candidates != NONE).sum(axis=1).max(initial=0))
        candidates = candidates[:, :width]
        reps = np.unique(candidates[candidates != NONE]).astype(np.intp)
        local = np.where(candidates == NONE, NONE, np.searchsorted(reps, candidates)).astype(np.int32)
        prices = np.zeros(local.shape) if bias is None else np.ascontiguousarray(bias[:, :width], float)
        return cls(customers, reps, Candidates(np.ascontiguousarray(local), prices))


def split_into_components(candidates: Ints, bias: Floats | None = None) -> list[Component]:
    """Split by [customer, k] -> rep, joining reps who share a customer. Customers without reps form one too."""
    first, rep_count = candidates[:, 0], max(int(candidates.max()) + 1, 1)
    row, column = np.nonzero(candidates != NONE)
    links = coo_array((np.ones(len(row)), (first[row], candidates[row, column])), shape=(rep_count, rep_count))
    count, component = connected_components(links, directed=False)
    groups = members(np.where(first == NONE, count, component[first]), count + 1)
    return [Component.of(c, candidates[c], None if bias is None else bias[c]) for c in groups if len(c)]
