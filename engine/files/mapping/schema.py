"""What a table's definition holds."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import pandas as pd

from engine.files.cells.numbers import settle_numbers
from engine.files.cells.plain import format_value
from engine.files.cells.spelling import plain_name, words_of
from engine.files.cells.style import Style
from engine.files.formats.sheet import Sheet
from engine.files.mapping.headers import matches, weekday_columns
from engine.model.times.hours_text import format_clock

T = TypeVar("T")


@dataclass(frozen=True, slots=True)
class Kind:
    """How cells of one kind are read."""

    parse: Callable[[str, Style], Any]
    settle: Callable[[Style, str, Sequence[str]], Style] = settle_numbers
    """Works out the column's style from its header and its distinct texts."""


@dataclass(frozen=True, slots=True)
class Column:
    """The one definition of a column, for the reader, the pages, the templates and the docs."""

    name: str
    """Our header, which is also the field of the model that the column fills."""
    kind: Kind
    help: str
    default: str | None
    """In words, what an empty cell means. None makes the column required. The value is the model's default."""
    examples: tuple[str, str] = ("", "")
    announced: bool = False
    """Whether the default shapes a plan so much that the planner is told when it is used."""

    @property
    def required(self) -> bool:
        return self.default is None


@dataclass(frozen=True, slots=True)
class Table(Generic[T]):
    """A kind of file, each row of which becomes one `record`."""

    name: str
    kind: str
    """Its name under `[reading]`, in the vocabulary and in `Inputs`."""
    record: Callable[..., T]
    columns: tuple[Column, ...]
    key: str = ""
    """The column that tells rows apart, if any."""
    numbering: str = "{}"
    """How a file without that column gets its ids from the row numbers."""
    hours: str = ""
    """The column of hours, if any."""
    stand_ins: tuple[Column, ...] = ()
    """Columns that are no field of the model, but another way to give some: a position in one cell, for one."""

    @property
    def known(self) -> dict[str, Column]:
        return {column.name: column for column in (*self.columns, *self.stand_ins)}

    def recognise(self, headers: Iterable[str]) -> dict[str, str]:
        """Return the header that, by its name alone, holds each of our columns."""
        mapping: dict[str, str] = {}
        for column, header in self.candidates(list(headers)):
            if header not in mapping.values():
                mapping.setdefault(column, header)
        return mapping

    def candidates(self, headers: Sequence[str]) -> list[tuple[str, str]]:
        """Return pairs of a column and a header that may hold it, the surest first."""
        found = sorted((match, place) for place, header in enumerate(headers) for match in matches(header, self.kind))
        by_weekday = weekday_columns(headers) if self.hours else {}
        pairs = [*by_weekday.items(), *((match.column, headers[place]) for match, place in found)]
        # "Long" alone is no longitude, but "Outlet Long" is beside "Outlet Lat".
        twins = {plain_name(header).replace("lat", "long") for column, header in pairs if column == "lat"}
        return list(
            dict.fromkeys([*pairs, *(("lon", h) for h in headers if "long" in words_of(h) and plain_name(h) in twins)])
        )

    def sheet(self, records: Iterable[T]) -> Sheet:
        """Write records under our headers, as text that reads back to the same records."""
        names = [column.name for column in self.columns]
        rows = [[_cell(record, name) for name in names] for record in records]
        return Sheet.of(f"{self.name}.csv", pd.DataFrame(rows, columns=names))

    def template(self) -> Sheet:
        """Return every column with two rows of examples."""
        return Sheet.of(f"{self.name}.csv", pd.DataFrame({column.name: column.examples for column in self.columns}))


def _cell(record: object, name: str) -> str:
    if name == "last_visit" and getattr(record, "never_visited", False):
        return "never"
    value = getattr(record, name)
    return format_clock(value) if name == "time" and value is not None else format_value(value)
