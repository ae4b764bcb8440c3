"""Reads a workbook in a process of its own, which is ended if it takes too much memory.

A few hundred bytes can describe gigabytes of cells. Calamine unpacks them before they can be counted, and aborts its
process when memory ends. That must not be the process that serves everybody's dashboard.
"""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import suppress
from typing import IO, Any, Self

from engine.files.formats import size_limits
from engine.model.errors import InputError

_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_WATCH_SECONDS = 0.02
_BATCH = 2**16
"""About so many cells and characters are passed at a time."""


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLD_OFFICE))


class Workbook:
    """Has the interface of `WorkbookReader`, within a `with` block."""

    def __init__(self, data: bytes, name: str, kind: str) -> None:
        self._opening, self._name, self._closed = (data, name, kind), name, threading.Event()
        self._most_bytes = size_limits.reader_bytes(len(data))

    def __enter__(self) -> Self:
        self._child = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
        )
        threading.Thread(target=self._watch, name="workbook", daemon=True).start()
        try:
            self.tabs, self.visible = self._ask(*self._opening)
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        self._closed.set()
        self._child.kill()
        with suppress(OSError), self._child:  # It closes the pipes, and waits for the end.
            pass

    def rows(self, tab: str) -> Iterator[list[str]]:
        while batch := self._ask("rows", tab):
            yield from batch

    def hidden_rows(self, tab: str) -> frozenset[int]:
        return frozenset(self._ask("hidden rows", tab))

    def unsaved_formulas(self, tab: str) -> list[tuple[str, int]]:
        return list(self._ask("unsaved formulas", tab))

    def _ask(self, *request: object) -> Any:
        assert self._child.stdin
        assert self._child.stdout
        try:
            _send(self._child.stdin, request)
            answer = pickle.load(self._child.stdout)
        except (OSError, EOFError, pickle.UnpicklingError):
            raise InputError(
                f"{self._name} needs more than {self._most_bytes / 1e9:.1f} GB of memory to open. "
                "Copy only the rows and columns that you need into a new workbook, or save them as CSV."
            ) from None
        if isinstance(answer, InputError):
            raise answer
        return answer

    def _watch(self) -> None:
        """Only Linux enforces a limit that is set beforehand. On Windows, the reader is the child of a launcher."""
        import psutil

        with suppress(psutil.Error):
            child = psutil.Process(self._child.pid)
            while not self._closed.wait(_WATCH_SECONDS):
                for each in (child, *(child.children() if os.name == "nt" else ())):
                    if each.memory_info().rss > self._most_bytes:
                        each.kill()


def _send(pipe: IO[bytes], message: object) -> None:
    pickle.dump(message, pipe)
    pipe.flush()


def _serve(requests: IO[bytes], answers: IO[bytes]) -> None:
    from engine.files.formats.workbook_reader import WorkbookReader

    data, name, kind = pickle.load(requests)
    book, characters = WorkbookReader(data, name, kind), 0
    sheets = {tab: book.rows(tab) for tab in book.tabs}
    _send(answers, (book.tabs, book.visible))
    while True:
        wanted, tab = pickle.load(requests)
        if wanted != "rows":
            _send(answers, book.hidden_rows(tab) if wanted == "hidden rows" else book.unsaved_formulas(tab))
            continue
        batch, size = [], 0
        for row in sheets[tab]:
            batch.append(row)
            characters += (length := sum(map(len, row)))
            if (size := size + length + len(row) + 1) > _BATCH:
                break
        if characters > size_limits.MAX_CHARACTERS:
            raise size_limits.too_large(name, size_limits.MAX_CHARACTERS, "characters")
        _send(answers, batch)


if __name__ == "__main__":
    try:
        _serve(sys.stdin.buffer, sys.stdout.buffer)
    except InputError as error:
        _send(sys.stdout.buffer, error)
