"""The cells of a logbook: when a drive began or ended, and where."""

import re
from contextlib import suppress
from datetime import UTC, date, datetime, timedelta
from typing import NamedTuple

from engine.basics.text import fold
from engine.files.cells.clocks import minutes_of, tidy_clock
from engine.files.cells.dates import FIRST_REAL_YEAR, TIME_OF_DAY, parse_date
from engine.files.cells.style import Style
from engine.model.errors import InputError
from engine.model.times.hours import MINUTES_PER_DAY

_ISO = re.compile(r"\d{4}-\d\d-\d\d[ T]\d\d:\d\d")
_UNIX = re.compile(r"(1\d{9})(\d{3}|\.\d+)?")
_EXCEL = re.compile(r"\d{5}[.,](\d+)")
_CLOCK = re.compile(r"\d\d?[:h]\d\d(:\d\d)?( ?[ap]\.? ?m\.?)?")


class Moment(NamedTuple):
    day: date | None
    minutes: float | None
    """After midnight."""
    utc: bool = False
    local: bool = False
    """Whether it states another offset than UTC's."""


def parse_moment(text: str, style: Style) -> Moment:
    """Read a date, a time of day, or both. A time with an offset other than 0 is taken to be local as it stands."""
    with suppress(ValueError):
        if _ISO.match(text):  # Nearly every text is distinct, and this way is many times quicker.
            return _of(datetime.fromisoformat(text))
    if unix := _UNIX.fullmatch(text):
        return _of(datetime.fromtimestamp(int(unix[1]), UTC))
    if excel := _EXCEL.fullmatch(text):
        return Moment(parse_date(text, style), float(f"0.{excel[1]}") * MINUTES_PER_DAY)
    text = fold(text)
    try:
        if (time := TIME_OF_DAY.search(text)) and (clock := _CLOCK.search(time[0])):
            utc = bool(re.search(r"(z|utc|gmt|[-+]00(:?00)?)$", time[0]))
            return Moment(parse_date(text, style), minutes_of(clock[0]), utc)
        if len(text) > 2:  # A bare 8 may be anything.
            return Moment(None, minutes_of(tidy_clock(text.removesuffix(" uhr"), literal=False)))
    except InputError:
        raise
    except ValueError:
        with suppress(ValueError):
            return Moment(parse_date(text, style), None)
    raise InputError("This is not a time. Write it as 2027-03-24 08:15, or as 08:15.")


def parse_time_of_day(text: str, style: Style) -> float:
    """Return minutes after midnight, from a time with or without a date."""
    hour = re.fullmatch(r"(\d\d?) ?(h|uhr)?", fold(text))
    if (minutes := 60 * int(hour[1]) if hour else parse_moment(text, style).minutes) is None:
        raise InputError("This is not a time of day. Write it as 10:30.")
    return minutes


def _of(moment: datetime) -> Moment:
    day = moment.date() if moment.year >= FIRST_REAL_YEAR else None  # A spreadsheet gives a bare time its first day.
    offset = moment.utcoffset()
    return Moment(day, moment.hour * 60 + moment.minute + moment.second / 60, offset == timedelta(0), bool(offset))


def parse_end(text: str, style: Style) -> str:
    """Take an id, a name, a town or a position as it is. A header such as `Start` may stand over times instead."""
    if _ISO.match(text) or _CLOCK.fullmatch(fold(text)) or TIME_OF_DAY.search(fold(text)):
        raise InputError("This is a time, not a place. Give an id, a town or a position.")
    return text
