"""The project file: a zip of `project.json` and the parts that it names. docs/projects.md describes the format."""

import json
import os
import sys
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from io import BytesIO
from pathlib import Path
from tempfile import mkstemp
from typing import IO, NamedTuple
from uuid import uuid4

from engine.basics.held_files import patiently
from engine.model.errors import InputError
from engine.projects.project import Project
from engine.projects.serialisers.older_comparisons import marked
from engine.projects.serialisers.parts import Json, Newer, Packer, TooLarge, Unpacker
from engine.projects.serialisers.stored_inputs import pack_inputs, unpack_inputs
from engine.projects.serialisers.stored_scenarios import pack_scenario, unpack_scenario

FORMAT = 4
SUFFIX = ".tplan"
UNFINISHED = ".unfinished"
"""Ends the name of a file that is still being written."""
UPLOAD_ROOM = 2**31
"""The memory, in bytes, that a file from elsewhere may take once it is unpacked."""

_KIND = "territory-planner project"
_CONTENTS = "project.json"
_MOST_CONTENTS = 2**22
_FAULTS = (
    *(zipfile.BadZipFile, zlib.error, EOFError),
    *(ValueError, LookupError, TypeError, AttributeError, ArithmeticError, RuntimeError),
)


class Cover(NamedTuple):
    """What a file says of itself without being unpacked."""

    name: str
    scenarios: int


def project_bytes(project: Project) -> bytes:
    packer, keys = Packer(), [scenario.key for scenario in project.scenarios]
    contents = {
        "kind": _KIND,
        "format": FORMAT,
        "name": project.name,
        "current": project.scenarios.index(project.scenario),
        "sample": packer.shared(project.sample, pack_inputs),
        "scenarios": [pack_scenario(packer, scenario, keys) for scenario in project.scenarios],
        "in_use": project.in_use and pack_scenario(packer, project.in_use, keys),
    }
    with zipfile.ZipFile(buffer := BytesIO(), "w") as archive:
        archive.writestr(zipfile.ZipInfo(_CONTENTS), json.dumps(contents, indent=1))
        for name, data in packer.parts.items():
            archive.writestr(zipfile.ZipInfo(f"parts/{name}.gz"), data)
    return buffer.getvalue()


def read_project(file: IO[bytes], name: str, room: int = UPLOAD_ROOM) -> Project:
    """Open a whole project, or raise InputError. Nothing is run, and no road server is asked."""
    with _opened(file, name) as (archive, contents):
        unpacker = Unpacker(lambda part: _member(archive, f"parts/{part}.gz", room), room)
        stored = {uuid4().hex: about for about in contents["scenarios"]}
        scenarios = tuple(unpack_scenario(unpacker, about, key, list(stored)) for key, about in stored.items())
        scenarios = marked(scenarios) if contents["format"] < 3 else scenarios
        sample = unpacker.shared(contents["sample"], unpack_inputs)
        in_use = unpack_scenario(unpacker, about, uuid4().hex, []) if (about := contents.get("in_use")) else None
        if in_use and not (in_use.use and in_use.result and in_use.result.plan.calendar):
            raise ValueError("The plan in use has no calendar.")
        return Project(str(contents["name"]), scenarios, scenarios[contents["current"]].key, sample, in_use)


def read_cover(file: IO[bytes], name: str) -> Cover:
    with _opened(file, name) as (_, contents):
        return Cover(str(contents["name"]), len(contents["scenarios"]))


def write_atomically(path: Path, data: bytes) -> None:
    """Leave the old file or the new one, whenever the process or the power fails. Only this user can read it."""
    path.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
    handle, unfinished = mkstemp(UNFINISHED, path.name, path.parent)
    try:
        with open(handle, "wb") as file:
            file.write(data)
            file.flush()
            os.fsync(handle)
        patiently(os.replace, unfinished, path)
    finally:
        with suppress(OSError):  # Or it would hide why the save failed. The store tidies up later.
            Path(unfinished).unlink(missing_ok=True)
    if sys.platform != "win32":  # The new name is safe only once the folder is on disk too.
        folder = os.open(path.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)


@contextmanager
def _opened(file: IO[bytes], name: str) -> Iterator[tuple[zipfile.ZipFile, Json]]:
    """Check the kind and the format, and put whatever goes wrong inside into a planner's words."""
    try:
        with zipfile.ZipFile(file) as archive:
            contents = json.loads(_member(archive, _CONTENTS, _MOST_CONTENTS))
            if contents["kind"] != _KIND or contents["format"] < 1:
                raise ValueError("Another kind of file.")
            if contents["format"] > FORMAT:
                raise Newer
            yield archive, contents
    except Newer:
        raise InputError(
            f"{name} was saved by a newer Territory Planner. It was left as it is. Upgrade to open it."
        ) from None
    except (TooLarge, MemoryError):
        raise InputError(f"{name} is too large to open here. Save it again with fewer scenarios.") from None
    except _FAULTS as fault:
        raise InputError(
            f"{name} is damaged, or is not a project file ({SUFFIX}). It was left as it is. Open another copy of it."
        ) from fault


def _member(archive: zipfile.ZipFile, name: str, most: int) -> bytes:
    """Read a member, also from a file that another program has zipped again."""
    entry = archive.getinfo(name)
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) or entry.header_offset < 0:
        raise ValueError(f"{name} cannot be unpacked.")
    if entry.file_size > most:
        raise TooLarge
    with archive.open(entry) as member:
        return member.read(entry.file_size + 1)
