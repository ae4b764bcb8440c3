"""Fetched tiles, in memory and on disk. Both are bounded, and a tile that is lost or damaged is fetched again."""

import os
import threading
import time
import zlib
from collections import OrderedDict
from contextlib import suppress
from pathlib import Path
from uuid import uuid4

import numpy as np
from numpy.typing import NDArray

Tile = NDArray[np.float32]
"""The legs from one cell to another: [minutes or km, from, to]."""

MEMORY_BYTES = 512 * 2**20
DISK_BYTES = 4 * 2**30
KEEP_SECONDS = 30 * 24 * 3600
_BLOCK_BYTES = 4096


class TileCache:
    """Threads may share one, and processes may share its folder. Without a writable folder it keeps to memory."""

    def __init__(self, folder: Path, memory_bytes: int = MEMORY_BYTES, disk_bytes: int = DISK_BYTES) -> None:
        self._folder, self._memory_bytes, self._disk_bytes = folder, memory_bytes, disk_bytes
        self._lock = threading.Lock()
        self._recent: OrderedDict[str, Tile] = OrderedDict()
        self._held = 0
        self._room = 0
        """The bytes that may be written before the folder is measured again."""

    def get(self, key: str, rows: int, columns: int) -> Tile | None:
        with self._lock:
            if key in self._recent:
                self._recent.move_to_end(key)
                return self._recent[key]
        try:
            with open(self._folder / key, "rb") as file:
                fresh = time.time() - os.fstat(file.fileno()).st_mtime < KEEP_SECONDS
                checksum, data = file.read(4), file.read()
        except OSError:
            return None
        if not fresh or len(data) != 8 * rows * columns or checksum != _checksum(data):
            return None
        return self._remember(key, np.frombuffer(data, np.float32).reshape(2, rows, columns))

    def put(self, key: str, tile: Tile) -> None:
        data = self._remember(key, tile).tobytes()
        with self._lock, suppress(OSError):
            self._room -= _on_disk(len(data) + 4)
            if self._room < 0:
                self._room = self._prune() - _on_disk(len(data) + 4)
            draft = self._folder / f"{uuid4().hex}.part"
            draft.write_bytes(_checksum(data) + data)
            draft.replace(self._folder / key)

    def _remember(self, key: str, tile: Tile) -> Tile:
        with self._lock:
            if key not in self._recent:
                self._recent[key] = tile
                self._held += tile.nbytes
            while self._held > self._memory_bytes:
                self._held -= self._recent.popitem(last=False)[1].nbytes
        return tile

    def _prune(self) -> int:
        """Delete stale files, and the oldest until a tenth of the allowance is free. Return that tenth."""
        self._folder.mkdir(parents=True, exist_ok=True, mode=0o700)
        files = []
        for entry in os.scandir(self._folder):
            with suppress(OSError):  # Another process may be pruning too.
                files.append((entry.stat().st_mtime, _on_disk(entry.stat().st_size), entry.path))
        used = 0
        for written, size, path in sorted(files, reverse=True):
            used += size
            if used > 0.9 * self._disk_bytes or time.time() - written >= KEEP_SECONDS:
                with suppress(OSError):
                    os.unlink(path)
        return self._disk_bytes // 10


def _checksum(data: bytes) -> bytes:
    return zlib.crc32(data).to_bytes(4)


def _on_disk(size: int) -> int:
    return -(-size // _BLOCK_BYTES) * _BLOCK_BYTES
