"""A table as its author sees it: text in named columns and numbered rows."""

import re
from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate, chain, count, islice
from os import PathLike
from pathlib import Path
from typing import Any, Self

import pandas as pd

from engine.basics.text import first_few
from engine.files.cells.spelling import plain_name
from engine.files.formats import size_limits
from engine.files.formats.csv_text import PLAIN, XLSX, Dialect, split_csv
from engine.files.formats.decoding import decode
from engine.files.formats.grid import TOP_ROWS, column_names, decimal_mark, distinct, find_table
from engine.files.formats.web_pages import is_web_page, web_rows
from engine.files.formats.workbook_process import Workbook, is_workbook
from engine.files.mapping.headers import familiarity, names_another_table, sheet_fit
from engine.model.errors import InputError
from engine.model.reading import FileOptions
from engine.notes import on_sheets
from engine.notes.note import Note
from engine.travel.tsplib import is_tsplib, tsplib_table

FilePath = str | PathLike[str]

ALL_ALIKE = "*"
"""As the name of a sheet: all that have the same columns. No real sheet may have a star in its name."""

_AS_DETECTED = FileOptions()
_XML_OR_JSON = re.compile(r"""\s*(<\?xml|<!DOCTYPE|\{\s*"|\[\s*["\[{]|[\[{]\s*\n)""")


@dataclass(frozen=True, eq=False)
class Sheet:
    """`cells` holds text only, is indexed by the row's number in the file, and is never changed in place."""

    name: str
    cells: pd.DataFrame
    dialect: Dialect = PLAIN
    header_row: int = 1
    tab: str = ""
    """Which sheet of a workbook this is."""
    tabs: tuple[str, ...] = ()
    """All sheets of that workbook."""
    notes: tuple[Note, ...] = ()
    """What was skipped or guessed on the way from bytes to cells."""
    source: bytes = b""
    """The file itself, kept only if the planner may want another sheet or code page from it."""
    hidden: frozenset[int] = frozenset()
    """The rows that a spreadsheet does not show."""
    alike: tuple[str, ...] = ()
    """The sheets of the workbook that have the same columns, if there are several."""
    offsets: tuple[int, ...] = ()
    """If those are read together, what is added to the row numbers of each to tell them apart."""
    unedited: pd.DataFrame | None = None
    """The cells as they were uploaded, if they have been edited since."""

    @property
    def as_uploaded(self) -> pd.DataFrame:
        return self.cells if self.unedited is None else self.unedited

    def origin(self, row: int) -> tuple[str, int]:
        """Return the sheet, if several are read together, and the row in it."""
        if not self.offsets:
            return "", row
        part = bisect_left(self.offsets, row) - 1
        return self.alike[part], row - self.offsets[part]

    def rows_named(self, rows: Sequence[int]) -> str:
        """`row 3`, `rows 3, 7`, or `row 3 of South`."""
        names = (f"{number} of {tab}" if tab else str(number) for tab, number in map(self.origin, rows))
        return f"row{'s' * (len(rows) > 1)} {first_few(names)}"

    @classmethod
    def of(cls, name: str, table: pd.DataFrame) -> Self:
        """Make a sheet from any table, as if it had been saved and uploaded."""
        return cls(name, _as_text(table).set_axis(range(2, len(table) + 2)))

    def with_cells(self, edited: pd.DataFrame) -> Self:
        """Return an edited copy. Rows keep their numbers; those with a negative index are new and go on counting."""
        fresh = count(max([self.header_row, *self.as_uploaded.index, *self.cells.index, *edited.index]) + 1)
        cells = _as_text(edited).set_axis([row if row > 0 else next(fresh) for row in edited.index])
        return replace(self, cells=cells, unedited=self.as_uploaded)

    def remember(self, name: str, depends_on: object, work: Callable[[], Any]) -> Any:
        """Return what `work` makes of these cells, and do it again only when `depends_on` has changed."""
        known = self._memory.get(name)
        if known is None or known[0] != depends_on:
            known = self._memory[name] = depends_on, work()
        return known[1]

    @cached_property
    def _memory(self) -> dict[str, tuple[object, Any]]:
        return {}


def read_sheet(data: bytes, name: str, kind: str = "", options: FileOptions = _AS_DETECTED) -> Sheet:
    """Read an uploaded file, or raise InputError if it holds no table.

    `kind` names a table of `[reading]`. It sets the limits, and helps to find the right sheet of a workbook.
    """
    size_limits.require_size(name, len(data))
    if is_workbook(data):
        with Workbook(data, name, kind) as book:
            return _from_workbook(book, data, name, kind, options.sheet)
    if is_tsplib(data):
        return Sheet.of(name, tsplib_table(data, name))
    text, encoding, guess = decode(data, name, "Save the table as XLSX or as 'CSV UTF-8'.", options.encoding)
    if is_web_page(text):
        return _sheet(web_rows(text, name), name, kind, XLSX)
    if _XML_OR_JSON.match(text):
        raise InputError(f"{name} is XML or JSON, not a table. Export it as XLSX or CSV.")
    size_limits.require_few_marks(name, text)
    rows, separator = split_csv(text)
    sheet = _sheet(rows, name, kind, Dialect(encoding, separator))
    return replace(sheet, notes=(guess, *sheet.notes), source=data) if guess else sheet


def _from_workbook(book: Workbook, data: bytes, name: str, kind: str, wanted: str | None) -> Sheet:
    named = [tab for tab in book.tabs if tab.strip().casefold() == (wanted or "").strip().casefold()]
    if not (named or (book.visible and wanted in (None, "", ALL_ALIKE))):
        raise InputError(f"{name} has no sheet {wanted or 'of cells'!r}. Its sheets are: {first_few(book.tabs, 20)}.")
    rows = {tab: book.rows(tab) for tab in (*book.visible, *named)}
    tops = {tab: list(islice(rest, TOP_ROWS)) for tab, rest in rows.items()}
    best = max(named or book.visible, key=lambda tab: sheet_fit(tab, tops[tab], kind))
    columns = column_names(tops[best])
    alike = [t for t in tops if t == best or (column_names(tops[t]) == columns and not names_another_table(t, kind))]

    def read(tab: str) -> Sheet:
        unsaved = book.unsaved_formulas(tab)
        sheet = _sheet(chain(tops[tab], rows[tab]), name, kind, XLSX)
        if unsaved:
            note = on_sheets.formulas_unsaved(
                [*dict.fromkeys(c for c, _ in unsaved)], sheet.rows_named(sorted({r for _, r in unsaved}))
            )
            sheet = replace(sheet, notes=(*sheet.notes, note))
        return replace(sheet, tab=tab, hidden=book.hidden_rows(tab).intersection(sheet.cells.index))

    sheet = _together(list(map(read, alike))) if wanted == ALL_ALIKE and len(alike) > 1 else read(best)
    source = data if len(book.tabs) > 1 else b""
    return replace(sheet, tabs=book.tabs, alike=tuple(alike) if len(alike) > 1 else (), source=source)


def _together(sheets: list[Sheet]) -> Sheet:
    """Put sheets below one another, under the first one's headers, with a column that says where each row is from."""
    offsets = [0, *accumulate(max([sheet.header_row, *sheet.cells.index]) for sheet in sheets[:-1])]
    spelled = {plain_name(header): header for header in sheets[0].cells.columns}
    tables, hidden = [], set[int]()
    for sheet, offset in zip(sheets, offsets, strict=True):
        headers = (h if h in sheets[0].cells else spelled.get(plain_name(h), h) for h in sheet.cells.columns)
        table = pd.concat([sheet.cells, pd.Series(sheet.tab, sheet.cells.index)], axis=1)
        table = table.set_axis(distinct([*headers, "sheet"]), axis=1)
        tables.append(table.set_axis(table.index + offset))
        hidden.update(row + offset for row in sheet.hidden)
    notes = [
        note if note.warns else on_sheets.on_one_sheet(sheet.tab, note) for sheet in sheets for note in sheet.notes
    ]
    notes.append(on_sheets.sheets_read_together(sheet.tab for sheet in sheets))
    cells = _as_text(pd.concat(tables))
    return replace(
        sheets[0], cells=cells, tab=ALL_ALIKE, notes=tuple(notes), hidden=frozenset(hidden), offsets=tuple(offsets)
    )


def _sheet(rows: Iterable[list[str]], name: str, kind: str, dialect: Dialect) -> Sheet:
    rows, separator = _unwrapped(iter(rows), "" if dialect.workbook else dialect.separator)
    cells, header_row, notes = find_table(rows, name, kind, separator)
    if separator:
        dialect = replace(dialect, separator=separator, decimal=decimal_mark(cells, separator))
    return Sheet(name, cells, dialect, header_row, notes=notes)


def _unwrapped(rows: Iterator[list[str]], separator: str) -> tuple[Iterator[list[str]], str]:
    """Split rows that are each in one cell, as Excel leaves them after opening a CSV file from another country."""
    top = list(islice(rows, TOP_ROWS))
    rows = chain(top, rows)
    if top and not any(any(row[1:]) for row in top):
        again, _ = split_csv("\n".join("".join(row) for row in top))
        if any(familiarity(row) > 1 for row in again):
            return split_csv("\n".join(separator.join(row).rstrip(separator) for row in rows))
    return rows, separator


def open_sheet(path: FilePath, kind: str = "", options: FileOptions = _AS_DETECTED) -> Sheet:
    name = Path(path).name.encode(errors="replace").decode()  # A file's name need not be valid text.
    return read_sheet(read_bytes(path), name, kind, options)


def read_bytes(path: FilePath) -> bytes:
    try:
        size_limits.require_size(Path(path).name, Path(path).stat().st_size)
        return Path(path).read_bytes()
    except OSError as error:
        raise InputError(f"{path} cannot be opened: {error.strerror}. Check the name and the folder.") from None


def _as_text(table: pd.DataFrame) -> pd.DataFrame:
    return table.astype("str").fillna("").set_axis(distinct(map(str, table.columns)), axis=1)
