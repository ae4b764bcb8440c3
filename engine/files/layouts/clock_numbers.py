"""Windows that are given as minutes or seconds after midnight, as routing programs export them."""

import re
from collections.abc import Iterable, Sequence

from engine.files.cells.time_units import MINUTES_IN, duration_unit_in
from engine.model.times.hours import MINUTES_PER_DAY
from engine.model.times.hours_text import format_clock

_NUMBER = re.compile(r"(0|[1-9]\d{0,4})(?:\.0+)?")
_LATEST_HHMM = 2400


def clock_unit(headers: Iterable[str], texts: Sequence[str]) -> str:
    """Return `minutes` or `seconds` if the texts count those from midnight. 900 alone is 9:00, but not beside 480."""
    found = [_NUMBER.fullmatch(end.strip()) for text in texts for end in text.split("-")]
    if not found or not all(found):
        return ""
    numbers = [int(number[1]) for number in found if number]
    stated, latest = {duration_unit_in(header) for header in headers}, max(numbers)
    no_clock = any(number % 100 >= 60 or 24 < number < 100 for number in numbers)
    if 24 < latest <= MINUTES_PER_DAY and (no_clock or "minutes" in stated):
        return "minutes"
    in_seconds = "seconds" in stated or (latest > _LATEST_HHMM and not any(number % 60 for number in numbers))
    return "seconds" if in_seconds and latest <= 60 * MINUTES_PER_DAY else ""


def as_clock(text: str, unit: str) -> str:
    """Write `480` as `08:00`, and `480-600` as `08:00-10:00`."""
    return _NUMBER.sub(lambda number: format_clock(round(int(number[1]) * MINUTES_IN[unit])), text)
