"""On Windows, a file cannot be replaced or removed while a virus scanner or another reader has it open."""

import time
from collections.abc import Callable
from contextlib import suppress
from typing import ParamSpec, TypeVar

P = ParamSpec("P")
T = TypeVar("T")

PAUSES = (0.02, 0.05, 0.1, 0.2, 0.4, 0.8, 1.5)
"""The seconds between attempts. Such readers let go within moments."""


def patiently(action: Callable[P, T], *arguments: P.args, **options: P.kwargs) -> T:
    """Do something to a file, and try again for a few seconds while access is denied."""
    for pause in PAUSES:
        with suppress(PermissionError):
            return action(*arguments, **options)
        time.sleep(pause)
    return action(*arguments, **options)
