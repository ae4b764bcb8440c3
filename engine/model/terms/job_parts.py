"""Which jobs may be done in parts, on several days."""

from typing import Any

LONG_JOB, LEAST_PART = 240, 60
"""The minutes from which a job may be split, and those of its shortest part."""


def is_long_job(minutes: Any, longest_day: Any) -> Any:
    """Tell whether a job may be split. For a rep with short days, one under LONG_JOB may be too."""
    return (minutes >= LONG_JOB) | ((minutes >= longest_day) & (minutes >= 2 * LEAST_PART))


def shortest_stay(minutes: float, cycle_weeks: int) -> float:
    """Return the least that one day has to hold of a visit. A call cycle splits none."""
    return LEAST_PART if minutes >= LONG_JOB and not cycle_weeks else minutes
