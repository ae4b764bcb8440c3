"""The hour that does not exist on the day on which clocks are put forward."""

from datetime import UTC, date, datetime, time, timedelta
from functools import cache
from zoneinfo import ZoneInfo

from engine.atlas.time_zones import usual_zone

SMALL_HOURS = (4 * 60, 22 * 60)
"""Clocks change before the first of these times of day, or after the second."""
_STEP = 30


def without_skipped_hour(opens: float, closes: float, day: date, lon: float, lat: float) -> tuple[float, float]:
    """Return the longer part of a shift that a change of the clocks at this place cuts, and else the whole shift."""
    skipped = _skipped(_zone_at(lon, lat), day)
    if not skipped or closes <= skipped[0] or opens >= skipped[1]:
        return opens, closes
    return max((opens, skipped[0]), (skipped[1], closes), key=lambda part: part[1] - part[0])


@cache
def _zone_at(lon: float, lat: float) -> ZoneInfo:
    return usual_zone([(lon, lat)])


@cache
def _skipped(zone: ZoneInfo, day: date) -> tuple[int, int] | None:
    """Return the first and last minute after midnight of what the day lacks."""
    midnight = datetime.combine(day, time(), zone)
    if (midnight + timedelta(days=1)).utcoffset() == (midnight - timedelta(minutes=1)).utcoffset():
        return None
    clocks = {minutes: midnight + timedelta(minutes=minutes) for minutes in range(0, 24 * 60, _STEP)}
    gone = [minutes for minutes, at in clocks.items() if at.astimezone(UTC).astimezone(zone).time() != at.time()]
    return (gone[0], gone[-1] + _STEP) if gone else None
