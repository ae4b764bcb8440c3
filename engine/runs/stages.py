"""Shares a run's progress bar among its stages, so that the code of a pipeline need only name them."""

from collections.abc import Mapping
from contextlib import AbstractContextManager
from itertools import accumulate, pairwise

from engine.runs.monitor import Monitor


class Stages:
    """`weights` holds each stage's title and its time, in any unit, in the order in which the stages run."""

    def __init__(self, monitor: Monitor, weights: Mapping[str, float]) -> None:
        total = sum(weights.values()) or 1
        ends = (done / total for done in accumulate(weights.values(), initial=0))
        self._monitor, self._parts = monitor, dict(zip(weights, pairwise(ends), strict=True))

    def __call__(self, title: str) -> AbstractContextManager[None]:
        """Show the title, and give the enclosed work this stage's part of the progress."""
        return self._monitor.part(*self._parts[title], title)
