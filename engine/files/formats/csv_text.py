"""Delimited text, in both directions."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice

import pandas as pd

from engine.files.formats.stray_quotes import RowShape
from engine.files.mapping.headers import familiarity

SEPARATORS = ",;\t|"
_SAMPLE_ROWS = 60
_SEP_LINE = re.compile(r'\s*"?sep=([^\r\n])"?[,;\t ]*(\r\n?|\n)', re.IGNORECASE)
_FORMULA = r"'*[=+\-@\t\r]"
_NEGATIVE_NUMBER = r"-[0-9]+(?:[.,][0-9]+)?(?:[eE][-+]?[0-9]+)?"
_GUARDED = re.compile(f"""'({_FORMULA}.*)|="([^"]*)\"""", re.DOTALL)
"""Our own apostrophe, or the ="007" with which other programs keep Excel from dropping zeros."""


@dataclass(frozen=True, slots=True)
class Dialect:
    """How a table is spelled as text, or that it came from a workbook."""

    encoding: str = "utf-8"
    separator: str = ","
    decimal: str = "."
    workbook: bool = False

    def for_excel(self) -> "Dialect":
        """Return the nearest dialect that a double click opens rightly in the Excel that wrote this one.

        Excel splits at tabs only in UTF-16, never at `|`, and needs a mark to keep the accents of UTF-8.
        """
        if self.separator == "\t":
            return Dialect("utf-16", "\t", self.decimal)
        usual = ";" if self.decimal == "," else ","
        return Dialect(EXCEL.encoding, self.separator if self.separator in ",;" else usual, self.decimal)


PLAIN = Dialect()
EXCEL = Dialect(encoding="utf-8-sig")
XLSX = Dialect(workbook=True)


def split_csv(text: str) -> tuple[Iterator[list[str]], str]:
    """Return the separator and every row, empty ones too, so that they count as in a spreadsheet."""
    if stated := _SEP_LINE.match(text):
        text = text[stated.end() :]
    lines = io.StringIO(text, newline="").readlines()
    separator = stated[1] if stated else max(SEPARATORS, key=lambda candidate: _fit(lines, candidate))
    rows = _rows(lines, separator)
    if "'" in text or '="' in text:
        rows = ([_unguarded(cell) if cell[:1] in "'=" else cell for cell in row] for row in rows)
    return rows, separator


def _fit(lines: list[str], separator: str) -> tuple[int, float]:
    """How well a separator suits: by the column names that it brings out, and then by rows of equal length."""
    rows = [row for row in islice(_rows(lines, separator), _SAMPLE_ROWS) if any(row)]
    width, alike = Counter(map(len, rows)).most_common(1)[0] if rows else (0, 0)
    familiar = max((familiarity(row) for row in rows[:20] if len(row) > 1), default=0)
    return familiar * (familiar > 1), (alike + (len(rows[0]) == width)) * (1 - 1 / (10 * width)) if width > 1 else 0


def _rows(lines: list[str], separator: str) -> Iterator[list[str]]:
    """Yield rows by the rules of CSV. A line that breaks them is split by itself, so that it swallows no others."""
    first = lines[:_SAMPLE_ROWS]
    spaced = separator != " " and any(1 < line.count(separator) == line.count(f"{separator} ") for line in first)
    start, shape = 0, RowShape(lines, separator)
    while start < len(lines):
        rest = map(lines.__getitem__, range(start, len(lines)))
        reader = csv.reader(rest, delimiter=separator, skipinitialspace=spaced, strict=True)
        done = 0
        with suppress(csv.Error):
            for row in reader:
                if reader.line_num > done + 1 and shape.are_rows(lines[start + done : start + reader.line_num]):
                    break
                done = reader.line_num
                yield row
            else:
                return
        yield _split_loosely(lines[start + done].rstrip("\r\n"), separator)
        start += done + 1


def _split_loosely(line: str, separator: str) -> list[str]:
    """Split a line in which a quotation mark is part of the text, as in `"Sunrise" Ltd`."""
    end = re.escape(separator)
    cells = re.finditer(f' *"((?:[^"]|"")*|[^"{end}].*?)" *{end}|([^{end}]*){end}', line + separator)
    return [cell[2] if cell[1] is None else cell[1].replace('""', '"') for cell in cells]


def _unguarded(cell: str) -> str:
    return (guarded[1] or guarded[2]) if (guarded := _GUARDED.fullmatch(cell)) else cell


def to_csv(table: pd.DataFrame, dialect: Dialect = PLAIN) -> bytes:
    """Write a table. Text that a spreadsheet would run as a formula gets an apostrophe, which reading removes."""
    safe, texts = table.copy(), [k for k, kind in enumerate(table.dtypes) if not pd.api.types.is_numeric_dtype(kind)]
    # All text is guarded in one go, because each call has a fixed cost that a small table would pay for every column.
    guarded = _guarded(
        pd.concat([table.columns.to_series(), *(table.iloc[:, k].astype("str") for k in texts)], ignore_index=True)
    )
    for number, k in enumerate(texts):
        safe.isetitem(k, guarded.array[table.shape[1] + number * len(table) :][: len(table)])
    safe.columns = pd.Index(guarded[: table.shape[1]])
    text = safe.to_csv(index=False, sep=dialect.separator, decimal=dialect.decimal, lineterminator="\r\n")
    return text.encode(dialect.encoding)


def _guarded(column: pd.Series) -> pd.Series:
    text = column.astype("str").fillna("")
    return text.mask(text.str.match(_FORMULA) & ~text.str.fullmatch(_NEGATIVE_NUMBER), "'" + text)
