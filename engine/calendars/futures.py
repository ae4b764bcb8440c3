"""Sampled futures (paper, 2.3), as random numbers that depend on nothing but their names."""

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from engine.basics.arrays import Indices


def hash_of(*parts: object) -> int:
    """Return 64 bits that depend on the parts' text alone, on any machine."""
    return int.from_bytes(hashlib.blake2b(repr(parts).encode(), digest_size=8).digest(), "little")


def _scramble(keys: NDArray[np.uint64]) -> NDArray[np.uint64]:
    for shift, factor in ((33, 0xFF51AFD7ED558CCD), (33, 0xC4CEB9FE1A85EC53)):
        keys = (keys ^ (keys >> np.uint64(shift))) * np.uint64(factor)
    return keys ^ (keys >> np.uint64(33))


@dataclass(frozen=True)
class Future:
    """One way in which the customers' due days may fall.

    A customer's first day depends on the future and the id alone, so every assignment meets the same visits
    (common random numbers).
    Futures of different streams are independent: the search's are never those on which results are priced.
    """

    seed: int
    stream: str
    number: int = 0

    @classmethod
    def final(cls, seed: int) -> "Future":
        """The future of the dated calendar, which is the only one to follow known last visits."""
        return cls(seed, "final")

    @classmethod
    def several(cls, seed: int, stream: str, numbers: Iterable[int]) -> list["Future"]:
        return [cls(seed, stream, number) for number in numbers]

    @property
    def key(self) -> int:
        return hash_of(self.seed, self.stream, self.number)

    def draw(self, keys: NDArray[np.uint64], options: NDArray[np.integer]) -> Indices:
        """Return one of so many `options` for each customer's key."""
        return (_scramble(keys ^ np.uint64(self.key)) % options.astype(np.uint64)).astype(np.intp)
