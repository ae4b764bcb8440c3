"""What every run begins with: the problem as arrays, workers and a monitor."""

from collections.abc import Iterator
from contextlib import contextmanager, nullcontext

from engine.calendars.problem_data import ProblemData
from engine.calendars.shifts import build_shifts
from engine.calendars.simulator import Simulator
from engine.model.baseline import Baseline, without_hires
from engine.model.problem import Problem
from engine.runs.monitor import Monitor
from engine.runs.workers import Threads, Workers


@contextmanager
def simulating(problem: Problem, workers: Workers | None, monitor: Monitor | None) -> Iterator[Simulator]:
    """Set up a run, on threads of its own unless `workers` is given."""
    monitor = monitor or Monitor()
    monitor.pulse("Preparing")
    with nullcontext(workers) if workers else Threads() as pool:
        try:
            yield Simulator(ProblemData(problem, monitor.aside), pool, monitor)
        except KeyboardInterrupt:
            monitor.cancel()  # Or closing the threads would wait for their kernels.
            raise


def baseline_of(problem: Problem) -> Baseline:
    """Return today as these inputs describe it."""
    today = without_hires(problem)
    return Baseline(today, tuple(build_shifts(today).hours("basic").tolist()))
