"""What a cell's text leaves open, and the header, the other rows or the planner settle."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import date

from engine.model.errors import InputError
from engine.model.reading import VisitClass
from engine.notes.note import Note


@dataclass(frozen=True, slots=True)
class Style:
    """How one column is written. The fields that may be None are the answers of `FileOptions`."""

    decimal: str = "."
    thousands: bool | None = None
    interval_unit: str | None = None
    duration_unit: str | None = None
    date_order: str | None = None
    letter_o: str | None = None
    hyphen: str | None = None
    edition: int | None = None
    weeks_by_digit: bool = False
    lon_first: bool = False
    language: int = 0
    """Which of `LANGUAGES` names the weekdays."""
    classes: Mapping[str, VisitClass] = field(default_factory=dict)
    """By folded name."""
    periods: Mapping[str, str] = field(default_factory=dict)
    """The dates of each named period, by folded name."""
    day_minutes: float | None = None
    """What a day of work stands for in a duration."""
    cycle_weeks: int = 0
    """The length of the call cycle, if there is one."""
    first_day: date = date.max
    """The plan's first day, which tells the visits that were made from those to come."""
    assumed: Note | None = None
    """What was taken for granted, for the planner."""
    doubts: tuple[Note, ...] = ()
    """What the planner is warned of."""


class Ambiguous(InputError):
    """A cell has several readings, and `key` of `FileOptions` would choose one."""

    def __init__(self, key: str) -> None:
        super().__init__(f"This can be read in more than one way. Set {key}.")
        self.key = key


class UnknownClass(InputError):
    """The text is no interval, but could be the name of a class."""


def is_readable(parse: Callable[[str, Style], object], text: str, style: Style) -> bool:
    """Whether a cell gives a value, or would once a question is answered."""
    try:
        parse(text, style)
    except InputError as error:
        return isinstance(error, Ambiguous | UnknownClass)
    return True
