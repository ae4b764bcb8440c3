"""Public holidays by country or region. The `holidays` package is slow to import, so it loads on first use."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import date
from functools import cache
from typing import TYPE_CHECKING

from engine.model.errors import InputError

if TYPE_CHECKING:
    from holidays import HolidayBase

_MOST_OF = {"GB": "ENG", "UK": "ENG"}
"""Where a country's own list has only what all its parts share, the part that is meant as a rule."""
_ALSO_KEPT = {("DE", "BY"): ("catholic",)}
"""The package's further categories that hold in most of a region: 15 August is a holiday in most Bavarian towns."""
_NO_DAYS_OFF = ("school", "unofficial", "workday", "half_day")


def public_holidays(region: str, dates: Sequence[date]) -> dict[date, str]:
    """Return those of `dates` that are public holidays in a region such as `PL` or `DE-BY`, with their names."""
    if not region:
        return {}
    country, part = split_region(region)
    part = part or _MOST_OF.get(country, "")
    categories = (_calendar(country).default_category, *_ALSO_KEPT.get((country, part), ()))
    return _among(_calendar(country, part, categories), dates)


def local_holidays(region: str, dates: Sequence[date]) -> dict[date, str]:
    """Return the further days that some firms there keep: those of banks or churches, or of parts of the country."""
    if not region:
        return {}
    country, part = split_region(region)
    whole = _calendar(country)
    categories = tuple(name for name in whole.supported_categories if name not in _NO_DAYS_OFF)
    found = _among(_calendar(country, part, categories), dates)
    if not part and whole.subdivisions:
        regional = [_among(_calendar(country, each), dates) for each in whole.subdivisions]
        found |= {day: name for days in regional for day, name in days.items() if _common(day, regional)}
    return {day: found[day] for day in sorted(found.keys() - public_holidays(region, dates).keys())}


def split_region(region: str) -> tuple[str, str]:
    """Return the country and its part, if any, as the package spells them. Any case will do, and a part's name."""
    country, _, part = (piece.strip() for piece in region.partition("-"))
    with suppress(NotImplementedError, KeyError, TypeError, AttributeError):
        whole = _calendar(country.upper())
        codes = {"": ""} | dict(whole.subdivisions_aliases) | {code: code for code in whole.subdivisions}
        return country.upper(), {name.casefold(): code for name, code in codes.items()}[part.casefold()]
    raise InputError(f"No public holidays are known for '{region}'. Use an ISO code such as PL, DE-BY or US-CA.")


def require_known_region(region: str) -> str:
    if region:
        split_region(region)
    return region


@cache
def countries() -> dict[str, str]:
    """Return the name of each country's code."""
    from holidays.registry import COUNTRIES

    return {entry[1]: re.sub("(?<=[a-z])(?=[A-Z])", " ", entry[0]) for entry in COUNTRIES.values()}


def parts_of(country: str) -> dict[str, str]:
    """Return the name of each code of a country's parts."""
    whole = _calendar(country)
    return {code: (whole.get_subdivision_aliases().get(code) or [code])[0] for code in whole.subdivisions}


def _calendar(country: str, part: str = "", categories: tuple[str, ...] | None = None) -> "HolidayBase":
    import holidays

    return holidays.country_holidays(country, subdiv=part or None, categories=categories, language="en_US")


def _among(calendar: "HolidayBase", dates: Sequence[date]) -> dict[date, str]:
    return {day: name for day in dates if (name := calendar.get(day))}


def _common(day: date, regional: list[dict[date, str]]) -> bool:
    """Whether a quarter of the parts keep a day. Italy has a patron saint for each of its provinces."""
    return 4 * sum(day in days for days in regional) >= len(regional)
