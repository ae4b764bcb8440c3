"""The time zone in which a rep's day is planned."""

from collections import Counter
from collections.abc import Iterable
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

from engine.model.errors import InputError


@cache
def zone_names() -> list[str]:
    return sorted(name for name in available_timezones() if name == "UTC" or "/" in name)


def zone_named(name: str) -> ZoneInfo:
    """Return a zone such as Europe/Warsaw, in any case."""
    if spelled := next((known for known in zone_names() if known.casefold() == name.strip().casefold()), None):
        return ZoneInfo(spelled)
    raise InputError(f"There is no time zone '{name}'. Give one such as Europe/Warsaw or America/Chicago.")


def usual_zone(positions: Iterable[tuple[float, float]]) -> ZoneInfo:
    """Return the zone in which most of these (lon, lat) lie. It is looked up in installed data."""
    from tzfpy import get_tz

    found = Counter(get_tz(lon, lat) for lon, lat in positions)
    # A zone may be newer than this machine's list of them.
    return ZoneInfo(next((name for name, _ in found.most_common() if name in zone_names()), "UTC"))
