"""The map file that a planner has chosen in the dashboard, on his or her own computer.

It is served until another is chosen, and again after a restart. Only scenarios whose rules name it drive on it.
"""

import atexit
import importlib
import threading
from collections.abc import Callable
from contextlib import ExitStack, suppress
from dataclasses import replace
from pathlib import Path, PureWindowsPath

from engine.installation.extras import install
from engine.installation.resources import cache_root
from engine.model.errors import InputError
from engine.runs.machine import machine, set_machine
from engine.runs.monitor import Monitor
from engine.travel.extract import ending_of, programs, serving

_lock, _servers = threading.Lock(), ExitStack()
atexit.register(_servers.close)


def _folder() -> Path:
    return cache_root() / "own-map"


def _record() -> Path:
    return _folder() / "chosen.txt"


def needs_installing() -> bool:
    try:
        programs()
    except InputError:
        return True
    return False


def kept_upload(data: bytes, name: str) -> Path:
    """Store an uploaded map, or raise InputError."""
    path = _folder() / "uploads" / PureWindowsPath(name).name  # That class knows both kinds of slash.
    ending_of(path)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(data)
    except (OSError, ValueError) as error:
        raise InputError(f"{path.name} cannot be kept in {cache_root()}: {error}.") from None
    return path


def load(extract: Path, monitor: Monitor, tell: Callable[[str], None] | None = None) -> None:
    """Install OSRM if need be, prepare the map and serve it. Raises InputError or Cancelled."""
    ending_of(extract)
    with _lock:
        if needs_installing():
            monitor.pulse("Installing the routing programs")
            install("roads")
            importlib.invalidate_caches()
        # Earlier maps stay in service, because a run may be driving on one.
        network = _servers.enter_context(serving(extract, tell or monitor.pulse, monitor.advance))
        network.chosen_as = extract.name
        set_machine(replace(machine(), network=network))
        with suppress(OSError):
            _folder().mkdir(parents=True, exist_ok=True)
            _record().write_text(str(extract.absolute()), encoding="utf-8")
            for other in (_folder() / "uploads").glob("*"):
                if other != extract:
                    other.unlink()


def load_again(tell: Callable[[str], None]) -> None:
    """Serve the map that was chosen last, if it is still there. A fault is told, and does not stop the start."""
    with suppress(OSError, ValueError):
        if (extract := Path(_record().read_text(encoding="utf-8"))).is_file() and not needs_installing():
            try:
                load(extract, Monitor(), tell)
            except InputError as error:
                tell(f"warning: {error}")
