"""The decorators that compile kernels, and where the compiled code is kept."""

import hashlib
import os
import pickle
import zlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

import numba
import numpy as np
import platformdirs
from numba.core.serialize import dumps
from numba.extending import register_jitable

F = TypeVar("F", bound=Callable[..., Any])


def cache_folder(sources: Path = Path(__file__).parent) -> Path:
    """Return a folder named after the text of all kernels.

    Numba only notices a change in a cached function's own file, and would keep running the old code of
    everything that the function calls.
    """
    digest = hashlib.sha256(b"".join(file.read_bytes() for file in sorted(sources.rglob("*.py"))))
    digest.update(b"checked" if numba.config.BOUNDSCHECK else b"")
    root = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("territory-planner")
    return Path(root) / f"kernels-{digest.hexdigest()[:16]}"


def _if_known(**options: bool) -> dict[str, bool]:
    """Keep those of Numba's undocumented options that this version has. They only make kernels faster."""
    try:
        from numba.core.cpu import CPUTargetOptions
    except ImportError:
        return {}
    return {name: value for name, value in options.items() if hasattr(CPUTargetOptions, name)}


_CACHE = str(cache_folder())

# Kernels never allocate, so they can do without reference counts (`_nrt`), which would otherwise be updated
# atomically for every array in every call.
_OPTIONS = {"nogil": True, "error_model": "numpy"} | _if_known(_nrt=False, no_cfunc_wrapper=True)
_INTERNAL = _OPTIONS | _if_known(no_cpython_wrapper=True)
INLINED = _INTERNAL | {"forceinline": True}


class _CheckedFiles:
    """Wraps the files of a function's cache with a checksum. Damaged machine code would load, and crash when run."""

    def __init__(self, files: Any) -> None:
        self._files = files

    def __getattr__(self, name: str) -> Any:
        return getattr(self._files, name)

    def save(self, key: Any, compiled: Any) -> None:
        content = dumps(compiled)
        self._files.save(key, (zlib.crc32(content), content))

    def load(self, key: Any) -> Any:
        checksum, content = self._files.load(key) or (None, b"")
        return pickle.loads(content) if checksum == zlib.crc32(content) else None


class _ForgivingCache:
    """Wraps Numba's cache of a function, so that a damaged or unwritable file only means compiling again."""

    def __init__(self, cache: Any) -> None:
        self._cache = cache
        if hasattr(cache, "_cache_file"):
            cache._cache_file = _CheckedFiles(cache._cache_file)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._cache, name)

    def load_overload(self, *arguments: Any) -> Any:
        try:
            return self._cache.load_overload(*arguments)
        except Exception:  # Unpickling a damaged file can raise anything.
            with suppress(OSError):
                self._cache.flush()
            return None

    def save_overload(self, *arguments: Any) -> None:
        with suppress(Exception):  # It reads the index too, which may be damaged and could not be flushed.
            self._cache.save_overload(*arguments)


def kernel(function: F) -> F:
    """Compile an entry point, and cache it with all that it calls."""
    if numba.config.DISABLE_JIT:
        # Compiled code wraps integers around and computes with infinity without a warning.
        return np.errstate(all="ignore")(function)
    before, numba.config.CACHE_DIR = numba.config.CACHE_DIR, _CACHE
    try:
        compiled = numba.njit(cache=True, **_OPTIONS)(function)
    finally:
        numba.config.CACHE_DIR = before
    if hasattr(compiled, "_cache"):
        compiled._cache = _ForgivingCache(compiled._cache)
    return compiled


def step(function: F) -> F:
    """Compile a function that only kernels call."""
    return numba.njit(**_INTERNAL)(function)


def inline(function: F) -> F:
    """Compile a small function into its callers, which spares passing it the tuples of arrays."""
    return numba.njit(**INLINED)(function)


def formula(function: F) -> F:
    """Like `inline`, for a formula that Python calls too, on whole arrays."""
    return register_jitable(**INLINED)(function)
