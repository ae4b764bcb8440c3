"""Turns an OpenStreetMap extract into a road network, served by a child process on this machine."""

import hashlib
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from importlib.util import find_spec
from pathlib import Path

from engine.basics.held_files import patiently
from engine.installation.extras import missing
from engine.installation.resources import cache_root
from engine.model.errors import InputError
from engine.travel.network import Network
from engine.travel.osrm import SIDES, Osrm

KEPT_MAPS = 3
ABANDONED_SECONDS = 24 * 3600
_DRAFT = "draft-"
_ENDINGS = (".pbf", ".osm", ".osm.bz2")
_STEPS = ("Parsing in progress", "Raw input contains", "Generating edge-expanded", "Constructing r-tree")
"""What osrm-extract says on its way."""

Advance = Callable[[float], None]


class _Failed(Exception):
    """One of OSRM's programs ended badly. The message is the last thing that it said."""


def programs() -> Path:
    """Return the folder of osrm-bindings. Only its programs are used, so it is never imported."""
    spec = find_spec("osrm")
    if spec and spec.origin and (Path(spec.origin).parent / "bin").is_dir():
        return Path(spec.origin).parent
    raise missing("roads", "Reading a map file")


@contextmanager
def serving(extract: Path, tell: Callable[[str], None], advance: Advance = lambda _: None) -> Iterator[Network]:
    """Prepare the extract unless that has been done before, and serve it for as long as the block lasts.

    `advance` is called often with the share that is done, and may raise to cancel.
    """
    with ExitStack() as stack:
        for last_try in (False, True):
            folder = prepared(extract, tell, advance)
            try:
                url = stack.enter_context(routed(folder, SIDES[0]))
                break
            except _Failed as error:
                if last_try:
                    raise InputError(f"The roads of {extract.name} do not load ({error}). Try a smaller map.") from None
                shutil.rmtree(folder, ignore_errors=True)  # It may have been damaged.
        yield Network(Osrm(url), f"the roads of {extract.name}", folder.name)


def ending_of(extract: Path) -> str:
    ending = next((ending for ending in _ENDINGS if extract.name.lower().endswith(ending)), None)
    if ending is None:
        raise InputError(
            f"{extract.name} is not a map file. Give an OpenStreetMap extract whose name ends in .osm.pbf."
        )
    return ending


def prepared(extract: Path, tell: Callable[[str], None], advance: Advance = lambda _: None) -> Path:
    """Return the folder with the extract's routing data, which is named after its content and OSRM's version."""
    programs()
    ending = ending_of(extract)
    try:
        with extract.open("rb") as file:
            digest = hashlib.file_digest(file, "sha256")
    except OSError as error:
        raise InputError(f"{extract} cannot be opened: {error.strerror}. Check the name and the folder.") from None
    try:
        digest.update(_run(Path(), "extract", "--version").encode())
        folder = cache_root() / "maps" / digest.hexdigest()[:24]
        if not folder.is_dir():
            _prepare(extract, ending, folder, tell, advance)
        os.utime(folder)
    except _Failed as error:
        raise InputError(
            f"{extract.name} could not be prepared ({error}). Check that it is a complete extract with roads. "
            "A large one may need more memory or disk: try a smaller region."
        ) from None
    except OSError as error:
        raise InputError(f"The prepared roads cannot be kept in {cache_root()}: {error.strerror}.") from None
    _forget_old(folder.parent)
    return folder


def _prepare(extract: Path, ending: str, folder: Path, tell: Callable[[str], None], advance: Advance) -> None:
    """Work in a draft, so that `folder` is either whole or absent."""
    folder.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=_DRAFT, dir=folder.parent, ignore_cleanup_errors=True) as name:
        draft = Path(name)
        (draft / "data").mkdir()
        shutil.copytree(programs() / "share/profiles", draft / "profiles")
        try:
            (draft / f"input{ending}").symlink_to(extract.absolute())
        except OSError:  # Windows keeps links for administrators.
            shutil.copyfile(extract, draft / f"input{ending}")
        tell(f"Reading the roads of {extract.name}. This is done once, and takes a while for a large map.")
        arguments = "--profile", "profiles/car.lua", "--output", "data/map", f"input{ending}"
        _run(draft, "extract", *arguments, heard=lambda said: advance(sum(step in said for step in _STEPS) / 10))
        tell("Working out the fastest ways.")
        _run(draft, "contract", "data/map.osrm", heard=lambda said: advance(0.5 + _last_percent(said) / 200))
        try:
            patiently((draft / "data").rename, folder)
        except OSError:
            if not folder.is_dir():  # Or else another process was quicker.
                raise


@contextmanager
def routed(folder: Path, side: int, *more_options: str) -> Iterator[str]:
    """Run osrm-routed on a free port of the loopback address, and yield its URL."""
    options = ("--ip", "127.0.0.1", "--port", "0", "--max-table-size", str(side), "--max-header-size", "65536")
    with _started(folder, "routed", "map.osrm", *options, *more_options) as (child, said):
        while not (ready := re.search(r"Listening on: (127\.0\.0\.1:\d+).*waiting for requests", said(), re.DOTALL)):
            if child.poll() is not None:
                raise _Failed(_last_words(said()))
            time.sleep(0.05)
        yield f"http://{ready[1]}"


def _last_percent(output: str) -> int:
    return int(["0", *re.findall(r"(\d+)%", output)][-1])


def _run(folder: Path, program: str, *arguments: str, heard: Callable[[str], None] = lambda _: None) -> str:
    """Run a program to its end. `heard` gets its output so far, several times a second."""
    with _started(folder, program, *arguments) as (child, said):
        while child.poll() is None:
            heard(said())
            with suppress(subprocess.TimeoutExpired):
                child.wait(0.2)
        if child.returncode:
            raise _Failed(_last_words(said()))
        return said()


@contextmanager
def _started(
    folder: Path, program: str, *arguments: str
) -> Iterator[tuple[subprocess.Popen[bytes], Callable[[], str]]]:
    """Yield one of OSRM's programs, which cannot outlive the block or this process, and a reader of its output.

    The programs refuse paths with spaces, so their arguments are plain names within `folder`.
    """
    home = programs()
    keeper = [sys.executable, "-I", str(Path(__file__).with_name("keeper.py"))]
    command = [*keeper, str(home / f"bin/osrm-{program}"), *arguments]
    libraries = f"{home.parent / 'osrm_bindings.libs'}{os.pathsep}{os.environ.get('PATH', '')}"  # For Windows.
    environment = os.environ | {"PATH": libraries, "DISABLE_ACCESS_LOGGING": "1"}
    with tempfile.TemporaryDirectory(prefix="osrm-", ignore_cleanup_errors=True) as scratch:
        log = Path(scratch, "log")
        with (
            log.open("wb") as output,
            subprocess.Popen(
                command, cwd=folder, env=environment, stdin=subprocess.PIPE, stdout=output, stderr=output
            ) as child,
        ):
            yield child, lambda: log.read_text(errors="replace")


def _last_words(output: str) -> str:
    lines = re.sub(r"\x1b\[\d+m", "", output).strip().splitlines() or ["it was stopped"]
    errors = [line for line in lines if "[error]" in line]
    return "OSRM: " + re.sub(r"^(\[.*?\] *)+", "", (errors or lines)[-1]).strip()[:200]


def _forget_old(maps: Path) -> None:
    """Keep the maps that were used last, and drafts that may still be in the making."""
    with suppress(OSError):
        folders = sorted(maps.iterdir(), key=lambda folder: -folder.stat().st_mtime)
        drafts = [folder for folder in folders if folder.name.startswith(_DRAFT)]
        unused = [folder for folder in folders if folder not in drafts][KEPT_MAPS:]
        for folder in unused + [draft for draft in drafts if time.time() - draft.stat().st_mtime > ABANDONED_SECONDS]:
            shutil.rmtree(folder, ignore_errors=True)
