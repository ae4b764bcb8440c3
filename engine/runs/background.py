"""Runs that go on in the background, and a registry in which their owners find them again."""

import logging
import threading
import time
from collections import deque
from collections.abc import Callable
from typing import Any, Generic, Literal, Protocol, TypeVar

from engine.model.errors import InputError
from engine.runs.monitor import Cancelled, Monitor

T = TypeVar("T")
Status = Literal["queued", "running", "done", "cancelled", "failed"]

_log = logging.getLogger(__name__)


class Run(Generic[T]):
    """One piece of work. Any thread may read it; `result` is set before `status` says "done"."""

    def __init__(self, work: Callable[[Monitor], T], clock: Callable[[], float] = time.monotonic) -> None:
        self.monitor = Monitor()
        self.status: Status = "queued"
        self.result: T | None = None
        self.error = ""
        """Why the run failed, in plain text for a planner."""
        self._work: Callable[[Monitor], T] | None = work
        self._clock = clock
        self._started: float | None = None
        self._ended: float | None = None
        self._first_progress: tuple[float, float] | None = None

    @property
    def active(self) -> bool:
        return self.status in ("queued", "running")

    @property
    def seconds(self) -> float:
        """The time spent working, without the wait in the queue."""
        return 0.0 if self._started is None else (self._ended or self._clock()) - self._started

    def seconds_left(self) -> float | None:
        """Estimate the time left, or return None while it is too early to tell.

        The pace is measured from the first call that sees progress, so compiling and loading do not distort it.
        """
        now, done = self._clock(), self.monitor.progress
        if done <= 0:
            return None
        since, done_then = self._first_progress = self._first_progress or (now, done)
        return (now - since) / (done - done_then) * (1 - done) if done - done_then >= 0.03 else None

    def execute(self) -> None:
        """Do the work in the calling thread and record how it ended."""
        work, self._work = self._work, None  # A finished run must not keep its inputs alive.
        assert work is not None
        self._started = self._clock()
        self.status = "running"
        status: Status = "failed"
        try:
            self.monitor.pulse("Getting ready")
            self.result = work(self.monitor)
            status = "done"
        except Cancelled:
            status = "cancelled"
        except InputError as error:
            self.error = str(error)
        except MemoryError:
            self.error = "The machine ran out of memory. Try a shorter planning period or fewer customers."
        except Exception:
            if self.monitor.halt[0]:  # When the program ends, a cancelled run may find its workers gone.
                status = "cancelled"
                return
            _log.exception("A run failed")
            self.error = "The run stopped on a fault in Territory Planner, not in your data. The log has the details."
        finally:
            self._ended = self._clock()
            self.status = status


class RunQueue:
    """Works through runs in the order of arrival, `at_once` at a time."""

    def __init__(self, at_once: int = 1) -> None:
        self._at_once = at_once
        self._lock = threading.Lock()
        self._waiting: deque[Run[Any]] = deque()
        self._running: set[Run[Any]] = set()

    def submit(self, work: Callable[[Monitor], T]) -> Run[T]:
        run = Run(work)
        with self._lock:
            self._waiting.append(run)
            self._start_next()
        return run

    def ahead_of(self, run: Run[Any]) -> int:
        """Count the runs that came earlier and have not ended; 0 once `run` has started."""
        with self._lock:
            return self._waiting.index(run) + len(self._running) if run in self._waiting else 0

    def cancel(self, run: Run[Any]) -> None:
        """Take a waiting run out of the queue at once, or tell a running one to stop."""
        run.monitor.cancel()
        with self._lock:
            if run in self._waiting:
                self._waiting.remove(run)
                run.status = "cancelled"

    def cancel_all(self) -> None:
        with self._lock:
            runs = [*self._waiting, *self._running]
        for run in runs:
            self.cancel(run)

    def _start_next(self) -> None:
        if self._waiting and len(self._running) < self._at_once:
            run = self._waiting.popleft()
            self._running.add(run)
            threading.Thread(target=self._execute, args=(run,), name="run", daemon=True).start()

    def _execute(self, run: Run[Any]) -> None:
        try:
            run.execute()
        finally:
            with self._lock:
                self._running.remove(run)
                self._start_next()


class Owner(Protocol):
    """Something that holds runs and their results."""

    @property
    def busy(self) -> bool:
        """Whether a run is waiting or running, or something is still to be saved."""

    @property
    def empty(self) -> bool:
        """Whether it holds nothing worth counting against the registry's limit."""


OwnerT = TypeVar("OwnerT", bound=Owner)


class Registry(Generic[OwnerT]):
    """Owners by key, kept in memory between visits.

    An owner is forgotten, with its finished runs, after `idle_seconds` without a visit, or when more than `most`
    hold something and it is the one seen longest ago. One that is busy, or was seen in the last
    `grace_seconds`, is never forgotten.
    """

    def __init__(
        self, *, most: int, idle_seconds: float, grace_seconds: float = 0, clock: Callable[[], float] = time.monotonic
    ) -> None:
        self._most = most
        self._idle_seconds = idle_seconds
        self._grace_seconds = grace_seconds
        self._clock = clock
        self._lock = threading.Lock()
        self._seen: dict[str, tuple[OwnerT, float]] = {}  # The most recently seen comes last.

    def visit(self, key: str, create: Callable[[], OwnerT]) -> OwnerT:
        """Return the owner under `key`, creating it if there is none."""
        known = self._seen.get(key)
        owner = known[0] if known else create()  # It may read a large file, for which others need not wait.
        with self._lock:
            owner = self._seen.pop(key, (owner, 0))[0]
            self._evict(room=self._most - (not owner.empty))
            self._seen[key] = (owner, self._clock())
            return owner

    def _evict(self, room: int) -> None:
        now = self._clock()
        for key, (owner, seen) in reversed(list(self._seen.items())):
            room -= not owner.empty
            surplus = room < 0 and not owner.empty and now - seen >= self._grace_seconds
            if not owner.busy and (now - seen > self._idle_seconds or surplus):
                del self._seen[key]
