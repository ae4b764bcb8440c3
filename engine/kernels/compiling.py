"""Tells whether Numba is compiling, so that the wait can be explained."""

import time

from numba.core import event

COMPILING = "Preparing the route search for this computer. This happens once, and takes up to a minute."
PAUSE_SECONDS = 1.5
"""A shorter pause between two kernels still counts as compiling."""


class _Watch(event.Listener):
    """Numba reports each function that it compiles, and none that it finds in its cache."""

    def __init__(self) -> None:
        self.depth, self.ended = 0, -float("inf")

    def on_start(self, _: event.Event) -> None:
        self.depth += 1

    def on_end(self, _: event.Event) -> None:
        self.depth, self.ended = self.depth - 1, time.monotonic()


_WATCH = _Watch()
event.register("numba:compile", _WATCH)


def is_compiling() -> bool:
    return _WATCH.depth > 0 or time.monotonic() - _WATCH.ended < PAUSE_SECONDS
