"""Finds the files that come with the program, in a checkout or an installed wheel, and its cache."""

import os
from pathlib import Path

import platformdirs

_PACKAGE = Path(__file__).resolve().parents[1]


def shipped(name: str) -> Path:
    """Return a top-level file or folder of the project. A wheel carries them in engine/dashboard/."""
    carried = _PACKAGE / "dashboard"
    return (carried if carried.is_dir() else _PACKAGE.parent) / name


def cache_root() -> Path:
    """Return the folder for what can be fetched or worked out again, which can be large."""
    return Path(os.environ.get("TERRITORY_PLANNER_CACHE") or platformdirs.user_cache_dir("territory-planner"))
