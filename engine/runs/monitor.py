"""The link between a running search and whoever watches it."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from engine.model.plan import Iteration, Outset


class Cancelled(Exception):
    """The run was cancelled and has no result."""


class Monitor:
    """Written by the run and read from any thread: `progress` (0 to 1), `stage` and `history`."""

    def __init__(self) -> None:
        self.progress = 0.0
        self._stage, self._aside = "Waiting to start", ""
        self.history: list[Iteration] = []
        self.outset: Outset | None = None
        self.wants_yardstick = False
        """Whether the search should take the time to price territories to beat, for a chart."""
        self.hurried = False
        self.skipped: list[str] = []
        """What the run has left out because it was hurried, in a planner's words."""
        self.halt = np.zeros(1, np.bool_)
        """Set on cancel. It is an array so that running kernels can see it."""
        self.recording = True
        self._span = (0.0, 1.0)

    @property
    def stage(self) -> str:
        return self._aside or self._stage

    def cancel(self) -> None:
        """End the run soon, by raising Cancelled in it."""
        self.halt[0] = True

    def hurry(self) -> None:
        """Stop searching and finish with the best territories so far."""
        self.hurried = True

    def skips(self, what: str) -> bool:
        """Tell whether the run is hurried, and note that it then does without `what`."""
        if (hurried := self.hurried) and what not in self.skipped:
            self.skipped.append(what)
        return hurried

    def pulse(self, stage: str = "") -> None:
        """Raise if the run was cancelled, and otherwise show what it is doing."""
        if self.halt[0]:
            raise Cancelled
        self._stage = stage or self._stage

    def aside(self, doing: str) -> None:
        """Like `pulse`, for work within a stage. An empty text shows the stage again."""
        self.pulse()
        self._aside = doing

    def advance(self, done: float) -> None:
        """Report the finished share of the innermost `part`."""
        self.pulse()
        low, high = self._span
        self.progress = max(self.progress, low + (high - low) * min(done, 1.0))

    def record(self, step: Iteration) -> None:
        if self.recording:
            self.history.append(step)

    def record_outset(self, outset: Outset) -> None:
        if self.recording:
            self.outset = outset

    @contextmanager
    def off_the_record(self) -> Iterator[None]:
        """Keep the steps of a search that only serves a comparison out of the history."""
        self.recording = False
        try:
            yield
        finally:
            self.recording = True

    @contextmanager
    def part(self, start: float, end: float, stage: str = "") -> Iterator[None]:
        """Give the enclosed work the range from `start` to `end` of the enclosing part's progress."""
        self.pulse(stage)
        low, high = outer = self._span
        self._span = (low + (high - low) * start, low + (high - low) * end)
        try:
            yield
            self.advance(1.0)
        finally:
            self._span = outer
