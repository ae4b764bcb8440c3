"""How long a visit lasts: `15`, `15 min`, `0:30`, `1h30`, `0.75 h`, `2 days`, or Excel's fraction of a day."""

import re
from collections.abc import Sequence
from dataclasses import replace
from statistics import median

from engine.basics.text import fold
from engine.files.cells.numbers import parse_number, plain_number, settle_numbers
from engine.files.cells.style import Ambiguous, Style
from engine.files.cells.time_units import LONG_UNITS, MINUTES_IN, SHORT_UNITS, duration_unit_in
from engine.model.errors import InputError
from engine.model.times.hours import MINUTES_PER_DAY
from engine.notes import on_cells

_CLOCK = re.compile(r"(\d{1,3}):([0-5]\d)(?::([0-5]\d)(?:\.0+)?)?(?: ?([a-z]+)\.?)?")
_NO_MEANING = re.compile(
    r"^((1899-12-3[01]|1900-01-01|1970-01-01|30\.12\.1899)[ t]|0 days |(~|ca|ok|ap+rox|about)\.? ?)"
)
"""The first day of a database's calendar, or "about"."""
_FRACTION = re.compile(r"(?:(\d) ?)??([13])[/⁄]([24])")
_PART = re.compile(r"([\d.,]*\d) ?('|[a-z]*)\.? ?(?:and |und |i |y |et? )?")
_HALF_AN_HOUR = re.compile(r"half (an )?hour|pol godziny|(eine )?halbe stunde|media hora|meia hora|demi.heure")
_HALF_A_DAY = re.compile(r"half[- ](a )?day|pol dnia|(1 )?halber tag|medio dia|meio dia|(1 )?demi.journee")
_DAYS = re.compile(r"(1/2|[\d.,]*\d) ?(?:(?:full|whole|working|work) )?([a-z]+)\.?")
_LONGEST_CLEAR_HOURS = 4
"""Beyond this, 15:00 is more likely minutes and seconds than hours and minutes."""
_USUAL_MINUTES = (4, 300)
_LONGEST_EXCEL_TIME = 0.13
"""About three hours as a part of a day, and less than any visit in minutes or hours."""


def parse_duration(text: str, style: Style) -> float:
    """Return minutes."""
    text = fold(text)
    if (known := style.classes.get(text)) and known.visit_minutes is not None and plain_number(text) is None:
        return known.visit_minutes
    text = _FRACTION.sub(lambda part: str(int(part[1] or 0) + int(part[2]) / int(part[3])), _NO_MEANING.sub("", text))
    text = re.sub(r"^(an?|one|eine?|una?|uma?|une) ", "1 ", _HALF_AN_HOUR.sub("30 min", text))
    if re.fullmatch(r"\d[.,](15|30|45) ?(h|std|godz).*", text):
        raise InputError("This may be hours and minutes, or a fraction of hours. Write it as 1:30 or 1.5 h.")
    if (
        style.day_minutes
        and (days := _DAYS.fullmatch(_HALF_A_DAY.sub("1/2 day", text)))
        and LONG_UNITS.get(days[2]) == "day"
    ):
        return round((0.5 if days[1] == "1/2" else parse_number(days[1], style)) * style.day_minutes, 6)
    if clock := _CLOCK.fullmatch(text):
        return _from_clock(clock, style)
    if not re.search(r"[^\d\s.,+-]", text) or plain_number(text) is not None:
        return _from_number(parse_number(text, style), style.duration_unit)
    text, minutes, unit = text.removeprefix("pt"), 0.0, None
    position = 0
    while part := _PART.match(text, position):
        unit = "minutes" if part[2] == "'" or (unit == "hours" and not part[2]) else SHORT_UNITS.get(part[2])
        if unit is None:
            break
        minutes += parse_number(part[1], style) * MINUTES_IN[unit]
        if (position := part.end()) == len(text):
            return round(minutes, 6)
    raise InputError("This cannot be read as a duration. Write minutes, such as 15, or 15 min, 0:30 or 1.5 h.")


def _from_clock(clock: re.Match[str], style: Style) -> float:
    first, second, suffix = int(clock[1]), int(clock[2]), SHORT_UNITS.get(clock[4] or "")
    if clock[4] == "am" and first in (12, 1, 2):  # Excel's usual format for times, in America.
        return first % 12 * 60 + second + int(clock[3] or 0) / 60
    if clock[4] and not suffix:
        raise InputError("This is a time of day, not a duration. Write minutes, such as 30.")
    if clock[3] is None and (style.duration_unit == "minutes:seconds" or (suffix == "minutes" and first > 1)):
        return first + second / 60
    in_hours = "hours" in (suffix, style.duration_unit) or (clock[3] is not None and first <= 2 * _LONGEST_CLEAR_HOURS)
    if first > _LONGEST_CLEAR_HOURS and not in_hours:
        raise InputError(f"This may be {first} hours or {first} minutes. Write it with its unit, such as {first} min.")
    return first * 60 + second + int(clock[3] or 0) / 60


def _from_number(number: float, unit: str | None) -> float:
    if unit is None:
        raise Ambiguous("duration_unit")
    if unit == "days" or (unit == "minutes" and 0 < number < _LONGEST_EXCEL_TIME):
        return round(number * MINUTES_PER_DAY, 1)
    return number if unit.startswith("minutes") else round(number * MINUTES_IN[unit], 2)


def settle_duration(style: Style, header: str, texts: Sequence[str]) -> Style:
    """Bare numbers take the header's unit. Without one they are minutes, if visits of such lengths are usual."""
    style = settle_numbers(style, header, texts)
    bare = [number for text in texts if (number := plain_number(text)) is not None and number > 0]
    unit = duration_unit_in(header) or style.duration_unit
    if bare and unit in (None, "minutes") and min(bare) < _LONGEST_EXCEL_TIME:
        told = on_cells.excel_times()
        if max(bare) < 1 / 3:
            return replace(style, duration_unit="days", assumed=told)
        style = replace(style, assumed=told)
    if unit is None and (not bare or _USUAL_MINUTES[0] < median(bare) < _USUAL_MINUTES[1]):
        return replace(style, duration_unit="minutes", assumed=on_cells.unit_assumed("minutes") if bare else None)
    return replace(style, duration_unit=unit)
