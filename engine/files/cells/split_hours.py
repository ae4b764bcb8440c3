"""Hours that are spread over columns: one for each weekday, opening and closing times, or both.

`weekdays` stands for Monday to Friday, and a name that ends in `_2` for a second window, as after lunch.
"""

import re
from collections.abc import Mapping

from engine.basics.text import fold
from engine.files.cells.clocks import tidy_clock
from engine.files.cells.plain import YES_OR_NO
from engine.files.cells.style import Style
from engine.files.cells.typed_hours import parse_typed_hours
from engine.files.cells.weekdays import DAY_NAMES
from engine.model.errors import InputError
from engine.model.times.days import WEEKDAYS

SECOND = "_2"
WORKING_WEEK = "weekdays"
BY_WEEKDAY = tuple(
    day + edge + window
    for window in ("", SECOND)
    for edge in ("", "_opens", "_closes")
    for day in (*DAY_NAMES, WORKING_WEEK)
)
PARTS = ("opens", "closes", "opens_2", "closes_2", "open_days", *BY_WEEKDAY)

_NO_TIME = re.compile(r"[0:.]+ ?- ?[0:.]+")


class FaultyPart(InputError):
    """The fault lies in one of the columns."""

    def __init__(self, column: str, remedy: str) -> None:
        super().__init__(remedy)
        self.column = column


def is_a_time(part: str) -> bool:
    """Whether one of `PARTS` holds one end of a window."""
    return part.removesuffix(SECOND).endswith(("opens", "closes"))


def parse_time(text: str, style: Style) -> str:
    """Check that a cell holds one time of day."""
    parse_typed_hours(f"00:00-{tidy_clock(text, True)}", style)
    return text


def joined_hours(cells: Mapping[str, str], literal: bool) -> str:
    """Return one row's cells, by the names in `PARTS`, as one text of hours. Weekdays left empty are closed.

    `literal` says that the columns of times show a 24-hour clock.
    """

    def window(day: str, which: str) -> str:
        names = [f"{day}_{edge}{which}".lstrip("_") for edge in ("opens", "closes")]
        ends = [tidy_clock(cells[name], literal) for name in names if cells.get(name)]
        in_words = len(set(ends)) == 1 and not re.fullmatch(r"[\d:.]+", ends[0])  # Both say "closed", or "24h".
        return cells.get(day + which) or _checked(ends[0] if in_words else "-".join(ends), names[0])

    def windows(day: str) -> str:
        both = window(day, ""), window(day, SECOND)
        return ", ".join(text for text in both if re.search("[1-9]", text)) or both[0] or both[1]

    usual = windows("")
    days = {day: windows(day) or windows(WORKING_WEEK) * (number < 5) for number, day in enumerate(DAY_NAMES)}
    if not any(days.values()):
        return _checked(f"{cells.get('open_days', '')} {usual}".strip(), "open_days")
    # Among real hours, 0:00-0:00 and a cross stand for closed. Among ticks, a cross is a tick.
    ticks = {day: YES_OR_NO.get(fold(text)) for day, text in days.items()}
    timed = [day for day, text in days.items() if re.search("[1-9]", text) and ticks[day] is None]
    rules = []
    for (day, text), short in zip(days.items(), WEEKDAYS, strict=True):
        if ticks[day] and not (timed and fold(text) == "x"):
            text = usual or "24/7"
        elif not text or ticks[day] is not None or (timed and _NO_TIME.fullmatch(text)):
            text = "off"
        rules.append(f"<{short}> {_checked(text, day)}")
    return "; ".join(rules)


def _checked(text: str, column: str) -> str:
    try:
        if text:
            parse_typed_hours(text, Style())
    except InputError:
        raise FaultyPart(column, f"'{text}' cannot be read as hours. Give both ends, as in 9:00 and 17:00.") from None
    return text
