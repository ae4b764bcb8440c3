"""The folder in which one owner's projects are kept."""

import os
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from datetime import datetime
from io import BytesIO
from pathlib import Path
from typing import IO
from uuid import uuid4

from platformdirs import user_data_path

from engine.basics.held_files import patiently
from engine.model.errors import InputError
from engine.projects.project import Project
from engine.projects.project_file import SUFFIX, UNFINISHED, project_bytes, read_cover, read_project, write_atomically

DATA_VARIABLE = "TERRITORY_PLANNER_DATA"
_ABANDONED_SECONDS = 3600


def data_folder() -> Path:
    return Path(os.environ.get(DATA_VARIABLE) or user_data_path("territory-planner", appauthor=False))


@dataclass(frozen=True)
class Entry:
    """A line in the list of projects. One that cannot be opened has a `fault`."""

    key: str
    name: str
    used: datetime
    scenarios: int = 0
    fault: str = ""


class Slot:
    """One project's file. It only ever replaces the very file that it read or wrote last."""

    def __init__(self, folder: Path, key: str = "") -> None:
        self.path = folder / f"{key or uuid4().hex}{SUFFIX}"
        self._seen: tuple[int, int] | None = None
        self._copied = False

    @property
    def key(self) -> str:
        return self.path.stem

    def load(self) -> Project:
        with _reading(self.path) as file:
            seen, data = _stamp(os.fstat(file.fileno())), file.read()
        # The file is closed before the slow part, so that it holds up no save.
        project = read_project(BytesIO(data), self.path.name, room=sys.maxsize // 2)
        self._seen = seen
        return project

    def save(self, project: Project) -> None:
        """Write the project; as a copy if something else, such as a second dashboard, has changed the file."""
        if self.path.exists() and _stamp(self.path.stat()) != self._seen:
            self.path, self._copied = Slot(self.path.parent).path, True
        named = replace(project, name=f"{project.name} (copy)") if self._copied else project
        write_atomically(self.path, project_bytes(named))
        self._seen = _stamp(self.path.stat())


class Store:
    """`owner` must be safe as a folder's name. Keys from outside are looked up, and never joined to a path."""

    def __init__(self, owner: str) -> None:
        self.folder = data_folder() / "projects" / owner

    def entries(self) -> list[Entry]:
        """List the projects, the one used last first."""
        found = []
        for path in self.folder.glob(f"*{SUFFIX}"):
            with suppress(FileNotFoundError):
                used = datetime.fromtimestamp(path.stat().st_mtime)
                try:
                    with _reading(path) as file:
                        cover = read_cover(file, path.name)
                    found.append(Entry(path.stem, cover.name, used, cover.scenarios))
                except InputError as error:
                    found.append(Entry(path.stem, path.name, used, fault=str(error)))
        return sorted(found, key=lambda entry: entry.used, reverse=True)

    def new_slot(self) -> Slot:
        return Slot(self.folder)

    def slot(self, key: str) -> Slot:
        if key not in (path.stem for path in self.folder.glob(f"*{SUFFIX}")):
            raise InputError("This project no longer exists. Choose another.")
        return Slot(self.folder, key)

    def delete(self, key: str) -> None:
        try:
            patiently(self.slot(key).path.unlink, missing_ok=True)
        except OSError as error:
            raise InputError(f"The project cannot be deleted: {error.strerror}.") from None

    def tidy(self) -> None:
        """Remove what saves that were cut short have left behind."""
        for path in self.folder.glob(f"*{UNFINISHED}"):
            with suppress(OSError):
                if time.time() - path.stat().st_mtime > _ABANDONED_SECONDS:
                    path.unlink()


def _stamp(status: os.stat_result) -> tuple[int, int]:
    return status.st_mtime_ns, status.st_size


@contextmanager
def _reading(path: Path) -> Iterator[IO[bytes]]:
    try:
        with patiently(lambda: path.open("rb")) as file:
            yield file
    except OSError as error:
        raise InputError(f"{path.name} cannot be opened: {error.strerror}. It was left as it is.") from None
