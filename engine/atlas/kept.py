"""Tables that are slow to make from a data package, and are therefore kept in the cache folder."""

import os
import threading
from collections.abc import Callable
from contextlib import suppress
from importlib.metadata import distribution
from pathlib import Path
from uuid import uuid4

import pandas as pd

from engine.installation.resources import cache_root

_LAYOUT = 1
"""Raise this when a kept table's columns or keys change."""
_making = threading.RLock()


def packaged(package: str, path: str) -> Path:
    """Return a file of an installed package, without importing it."""
    return Path(str(distribution(package).locate_file(path)))


def kept_table(name: str, package: str, make: Callable[[], pd.DataFrame]) -> pd.DataFrame:
    """Read a table, or make it if it is missing, damaged, or from another version of the package."""
    path = cache_root() / "places" / f"{name}-{_LAYOUT}-{distribution(package).version}.parquet"
    with _making:
        with suppress(OSError, ValueError):
            return pd.read_parquet(path)
        table = make()
        keep(path, table.to_parquet())
        return table


def keep(path: Path, content: bytes) -> None:
    """Write a file whole or not at all. Without room for it, the work is simply done again next time."""
    draft = path.with_suffix(f".{uuid4().hex}")
    with suppress(OSError):
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            draft.write_bytes(content)
            os.replace(draft, path)
        finally:
            draft.unlink(missing_ok=True)
