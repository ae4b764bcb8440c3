"""Times of day: `9`, `9:30`, `9.30`, `9h30`, `0930`, `5pm`, or Excel's fraction of a day."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from engine.basics.text import fold
from engine.model.times.hours import MINUTES_PER_DAY
from engine.model.times.hours_text import format_clock

CLOCK = r"(?:(\d\d?)([0-5]\d)|(\d\d?)(?:(?:[:.]| ?h ?(?=\d\d(?![:.h\d])))([0-5]\d)(?::([0-5]\d))?)?)(?!\d)"
CLOCK += r"(?:h\b|( ?[ap]\.? ?m\b\.?|[ap]\b(?! \d)))?"
NOON = 720

Window = tuple[float, float]


class _Clock(NamedTuple):
    minutes: float
    half: str
    """`a` or `p`, if given."""
    literal: bool
    """Whether the spelling is that of a 24-hour clock: 09:00, 17, 9:00:00."""

    def within(self, half: str) -> float:
        return self.minutes % NOON + NOON * (half == "p")


def _clock(text: str) -> _Clock:
    if not (parts := re.fullmatch(CLOCK, text)):
        raise ValueError(text)
    hour, minute, half = parts[1] or parts[3], parts[2] or parts[4] or 0, (parts[6] or "").strip()[:1]
    if int(hour) > 24 or (half == "a" and int(hour) > 12):
        raise ValueError(text)
    literal = hour[0] == "0" or int(hour) > 12 or parts[5] is not None or "h" in text
    return _Clock(int(hour) * 60 + int(minute) + int(parts[5] or 0) / 60, half, literal)


def minutes_of(text: str) -> float:
    """Read one time of day, or raise ValueError."""
    clock = _clock(text)
    return clock.within(clock.half) if clock.half else clock.minutes


def windows_of(pairs: Sequence[tuple[str, str]]) -> list[Window]:
    """Read one day's windows, or raise ValueError. Without a sign of the 24-hour clock, 9-5 ends in the afternoon."""
    clocks = [(_clock(first), _clock(last)) for first, last in pairs]
    literal = any(clock.literal and not clock.half for pair in clocks for clock in pair)
    windows: list[Window] = []
    for first, last in clocks:
        opens, closes = (clock.within(clock.half) if clock.half else clock.minutes for clock in (first, last))
        if not first.half and not first.literal:
            if last.half:
                opens = first.within("p") if first.within("p") < closes else opens
            elif not literal and opens < NOON and opens < (windows[-1][1] if windows else 5 * 60):
                opens += NOON
        if not last.half and not literal and closes <= opens < closes + NOON:
            closes += NOON
        windows.append((opens, closes))
    return windows


def format_window(window: Window) -> str:
    return "-".join(map(format_clock, window))


def tidy_clock(text: str, literal: bool) -> str:
    """Return the cell of an opening or closing time so that it can stand in a text of hours.

    `literal` says that the column shows a 24-hour clock, so that its 2:00 is at night.
    """
    text = re.sub(r"^\d{4}-\d\d-\d\d[ t]", "", fold(text))
    if re.fullmatch(r"0[.,]\d{3,}|0[.,](5|25|75)", text):
        return format_clock(round(float(text.replace(",", ".")) * MINUTES_PER_DAY))
    if decimal := re.fullmatch(r"(\d\d?)[.,](0|5|75)", text):
        return format_clock(float(f"{decimal[1]}.{decimal[2]}") * 60)
    text = re.sub(r"^(\d\d?)[.,]([1-4])$", r"\1:\g<2>0", text)  # A spreadsheet makes 8.3 of 8.30.
    return "0" + text if literal and re.fullmatch(r"\d[:.]\d\d", text) else text
