"""Writes a folder of results whole or not at all, so that it never holds parts of two plans."""

import errno
import os
import shutil
import signal
import threading
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from engine.basics.held_files import patiently
from engine.model.errors import InputError

_DRAFTS = ".unfinished-"


def write_whole(folder: Path, files: Mapping[str, bytes], outdated: Iterable[str] = ()) -> None:
    """Write all `files` and remove the `outdated` ones, or raise InputError and leave the folder as it was."""
    with _drafts_in(folder) as drafts:
        for name, content in files.items():
            (drafts / name).write_bytes(content)
        with _uninterrupted(), ExitStack() as undo:
            for name in {*files, *outdated}:
                if (folder / name).is_file():
                    _move(folder / name, drafts / f"earlier-{name}", undo)
            for name in files:
                _move(drafts / name, folder / name, undo)
            undo.pop_all()


def require_writable(folder: Path, names: Iterable[str], size: int) -> None:
    """Raise InputError unless files of these names, and about so many bytes, could be written now."""
    with _drafts_in(folder) as drafts:
        (drafts / "trial").write_bytes(b"\n")
        if shutil.disk_usage(folder).free < size:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        for path in filter(Path.exists, (folder / name for name in names)):
            with patiently(open, path, "ab"):  # It fails for a folder, and for a file that Excel has open.
                pass


@contextmanager
def _drafts_in(folder: Path) -> Iterator[Path]:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with TemporaryDirectory(prefix=_DRAFTS, dir=folder, ignore_cleanup_errors=True) as drafts:
            yield Path(drafts)
    except OSError as error:
        named = (str(name) for name in (error.filename, error.filename2) if name and _DRAFTS not in str(name))
        remedy = "Make room on the disk" if error.errno == errno.ENOSPC else "Close it if it is open in another program"
        raise InputError(
            f"{next(named, folder)} cannot be written: {error.strerror}. {remedy}, or choose another folder."
        ) from None


def _move(source: Path, target: Path, undo: ExitStack) -> None:
    patiently(os.replace, source, target)
    undo.callback(os.replace, target, source)


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Let Ctrl-C wait for the end of the block."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    caught = []
    usual = signal.signal(signal.SIGINT, lambda number, _: caught.append(number))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, usual)
    if caught:
        signal.raise_signal(signal.SIGINT)
