"""The slips by which coordinates go wrong in a spreadsheet, undone one at a time."""

from collections.abc import Iterator
from typing import NamedTuple


class Repair(NamedTuple):
    lat: float
    lon: float
    slip: str
    """What went wrong, if this is right."""


def repairs(lat: float, lon: float, *, retyped: bool) -> list[Repair]:
    """Return the positions that are one slip away, the likeliest first.

    A `retyped` digit leads almost anywhere, so it is only worth trying where a town tells which result is right.
    """
    found = [Repair(lon, lat, "latitude and longitude are swapped"), Repair(-lat, -lon, "both signs are wrong")]
    changes = [(value, lon, slip) for value, slip in _undone(lat, retyped)]
    changes += [(lat, value, slip) for value, slip in _undone(lon, retyped)]
    found = [Repair(round(a, 7), round(b, 7), slip) for a, b, slip in changes] + found
    return [each for each in found if abs(each.lat) <= 90 and abs(each.lon) <= 180 and each[:2] != (lat, lon)]


def _undone(degrees: float, retyped: bool) -> Iterator[tuple[float, str]]:
    yield -degrees, "a minus sign was lost" if degrees > 0 else "a minus sign is too many"
    for factor in (10, 100, 0.1):
        yield degrees * factor, "the decimal mark has slipped"
    whole, fraction = f"{abs(degrees):.7f}".split(".")
    sign = -1 if degrees < 0 else 1
    for place in range(len(whole) + 1):
        for digit in "0123456789":
            yield sign * float(f"{whole[:place]}{digit}{whole[place:]}.{fraction}"), "a digit was lost"
    for place in range(len(whole)):
        yield sign * float(f"{whole[:place]}{whole[place + 1 :] or 0}.{fraction}"), "a digit is too many"
        for digit in "0123456789" if retyped else "":
            yield sign * float(f"{whole[:place]}{digit}{whole[place + 1 :]}.{fraction}"), "a digit is wrong"
