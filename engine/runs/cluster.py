"""Tasks on a Dask cluster. They are the same functions as on threads, so the results are the same."""

import hashlib
import pickle
import threading
import time
import warnings
from collections.abc import Iterable, Iterator
from concurrent.futures import CancelledError, Future, wait
from contextlib import suppress
from functools import cache
from importlib import import_module
from importlib.metadata import version
from itertools import islice
from pathlib import Path
from typing import Any
from uuid import uuid4

import numpy as np
from numpy.typing import NDArray

from engine.installation.extras import missing
from engine.model.errors import InputError
from engine.runs.monitor import Monitor
from engine.runs.workers import POLL_SECONDS, R, T, Task, Workers

CONNECT_SECONDS = 10
DESERTED_SECONDS = 60
"""For so long a run waits for a new worker when the last one has gone."""
BATCH_SECONDS = 0.1
"""Short tasks travel in batches of about this much work, since Dask spends milliseconds on each."""
LARGEST_BATCH = 32

_OTHER_VERSION = (
    "The cluster runs another version of Territory Planner, NumPy, Numba or Dask, or lacks one of them. "
    "Install the same on the scheduler and all workers as here, and restart them."
)
_NO_WORKERS = "The cluster has no workers. Start one with `dask worker` and the scheduler's address, and try again."
_LOST = "The connection to the Dask scheduler was lost. Check that it is running, and try again."


class Cluster(Workers):
    """The workers of a Dask scheduler. Several runs may share them.

    A task carries all its input, so when a worker dies, Dask gives its tasks to another and nothing is lost.

    Args:
        address: The scheduler's, such as tcp://10.0.0.5:8786.

    Raises:
        InputError: Dask is not installed, or the cluster cannot be reached or runs another version.
    """

    def __init__(self, address: str) -> None:
        try:
            self._dask = import_module("distributed")
        except ImportError:
            raise missing("dask", "A cluster") from None
        if not address.strip():  # Dask would start a cluster of its own.
            raise InputError("The Dask scheduler's address is empty. It looks like tcp://127.0.0.1:8786.")
        warnings.filterwarnings("ignore", "Sending large graph")  # Its advice, to scatter, does not survive a death.
        self._address, self._lock = address, threading.Lock()
        self._connect()

    def map(self, task: Task[T, R], items: Iterable[T], monitor: Monitor) -> Iterator[R]:
        with self._lock:
            if self._client.status != "running":
                self.close()
                self._connect()
        self._count_workers()
        call, stream, size = uuid4().hex, iter(items), 1

        def batches() -> Iterator[Any]:
            while batch := list(islice(stream, size)):
                yield call, batch

        try:
            answers: Iterator[Any] = super().map(task, batches(), monitor)
            for seconds, packed in answers:
                results = pickle.loads(packed)
                size = int(np.clip(BATCH_SECONDS * len(results) / (seconds + 1e-6), 1, LARGEST_BATCH))
                yield from results
        except BaseException as error:
            if self._client.status != "running" or isinstance(error, CancelledError):
                if isinstance(error, Exception) and not monitor.halt[0]:
                    raise InputError(_LOST) from None
                raise
            with suppress(Exception):
                self._client.run(_halt, call, on_error="ignore", callback_timeout=2)
            if isinstance(error, self._dask.KilledWorker):
                raise InputError("The same task ended several workers. Give the workers more memory.") from None
            raise

    def submit(self, task: Task[T, R], item: Any, monitor: Monitor) -> Future[Any]:
        """Start a batch. It is one pickle, so that what its items share is sent once and Dask does not look inside."""
        call, batch = item
        return self._executor.submit(_run_batch, _fingerprint(), call, pickle.dumps((task, batch)))

    def wait(self, future: Future[Any]) -> bool:
        if wait([future], POLL_SECONDS).done:
            return True
        if time.monotonic() - self._counted > 1:
            self._count_workers()
        if time.monotonic() - self._manned > DESERTED_SECONDS:
            raise InputError(_NO_WORKERS)
        return False

    def close(self) -> None:
        with suppress(Exception):  # It may be broken in any way, and that has been reported.
            self._client.close(timeout=2)

    def _connect(self) -> None:
        # Made in two steps, because one that fails to start must be closed, or it hangs the garbage collector.
        self._client = self._dask.Client.__new__(self._dask.Client)
        try:
            with warnings.catch_warnings(action="ignore"):  # Versions are checked below, and more strictly.
                self._client.__init__(self._address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, TypeError, RuntimeError):
            self.close()
            raise InputError(
                "The Dask scheduler cannot be reached. Check that it is running, and that the address is the one "
                "that it printed, such as tcp://127.0.0.1:8786."
            ) from None
        try:
            self._client.wait_for_workers(1, timeout=CONNECT_SECONDS)
        except TimeoutError:
            self.close()
            raise InputError(_NO_WORKERS) from None
        try:
            theirs = {self._client.run_on_scheduler(_fingerprint), *self._client.run(_fingerprint).values()}
        except Exception:  # Other code can fail in any way.
            theirs = set()
        if theirs != {_fingerprint()}:
            self.close()
            raise InputError(_OTHER_VERSION)
        self._executor = self._client.get_executor(pure=False)
        self._counted = self._manned = time.monotonic()
        self._count_workers()

    def _count_workers(self) -> None:
        """Keep up with workers that come and go. `_manned` is when there last were some, or nobody was looking."""
        try:
            threads = sum(self._client.nthreads(callback_timeout=CONNECT_SECONDS).values())
        except (OSError, AttributeError, RuntimeError):
            raise InputError(_LOST) from None
        now = time.monotonic()
        if threads or now - self._counted > CONNECT_SECONDS:
            self._manned = now
        self.count, self._counted = max(threads, 1), now


@cache
def _fingerprint() -> str:
    """Return a digest of all that a result depends on, apart from the processor."""
    package = Path(__file__).parents[1]
    names = sorted(file.relative_to(package).as_posix() for file in package.rglob("*.py"))
    texts = [(package / name).read_text(encoding="utf-8") for name in names if not name.startswith("dashboard/")]
    return hashlib.sha256("".join([*texts, *map(version, ("numpy", "numba", "distributed"))]).encode()).hexdigest()


# The rest runs on the workers.

_REMEMBERED_CALLS = 1000
_flags: dict[str, NDArray[np.bool_]] = {}
_flags_lock = threading.Lock()


def _halt_flag(call: str) -> NDArray[np.bool_]:
    """Return the flag that all tasks of one `map` share. It may be set before they start."""
    with _flags_lock:
        flag = _flags[call] = _flags.pop(call, np.zeros(1, np.bool_))
        if len(_flags) > _REMEMBERED_CALLS:
            del _flags[next(iter(_flags))]
        return flag


def _halt(call: str) -> None:
    _halt_flag(call)[0] = True


def _run_batch(fingerprint: str, call: str, packed: bytes) -> tuple[float, bytes]:
    if fingerprint != _fingerprint():  # A worker may have joined since the check.
        raise InputError(_OTHER_VERSION)
    started, halt = time.perf_counter(), _halt_flag(call)
    task, items = pickle.loads(packed)
    results = [task(item, halt) for item in items if not halt[0]]
    return time.perf_counter() - started, pickle.dumps(results)
