"""The table within rows of text: below any titles, and without empty rows and columns."""

import re
from collections import Counter
from collections.abc import Iterable
from itertools import count, islice
from typing import NamedTuple

import pandas as pd

from engine.files.cells.spelling import plain_name
from engine.files.formats import size_limits
from engine.files.mapping.headers import familiarity
from engine.model.errors import InputError
from engine.notes import on_sheets
from engine.notes.note import Note

BEYOND_HEADER = "(beyond the header)"
"""The column that collects the cells of rows that are longer than the header."""
TOP_ROWS = 50
"""The header is looked for among this many filled rows."""

_FRACTION = re.compile(r"\s*-?(?:0|\d{4,}|\d+(?![.,]\d{3}\s*$))([.,])\d+\s*")
"""A number whose mark cannot be one between thousands."""


class Grid(NamedTuple):
    cells: pd.DataFrame
    header_row: int
    notes: tuple[Note, ...]


def find_table(rows: Iterable[list[str]], name: str, kind: str, separator: str) -> Grid:
    """`separator` is that of a text file, where a row can be longer than the header by mistake."""
    filled = _filled(rows, name, kind)
    if not filled:
        raise InputError(f"{name} is empty. It needs a row of column names and then one row for each entry.")
    top = dict(islice(filled.items(), TOP_ROWS))
    header_row = _header_row(top)
    titles = [filled.pop(number) for number in top if number < header_row]
    notes = [on_sheets.titles_skipped(header_row)] if titles else []
    if not familiarity(top[header_row]) and sum(bool(_FRACTION.fullmatch(cell)) for cell in top[header_row]) > 1:
        header, header_row = [""] * len(top[header_row]), header_row - 1
        notes = [on_sheets.no_header()]
    else:
        header = _completed(filled.pop(header_row), titles[-1] if header_row - 1 in top else [])
    longest = max(map(len, filled.values()), default=0)
    size_limits.require_shape(name, kind, len(filled), max(longest, len(header)))
    if not separator:
        header += [""] * (longest - len(header))
    elif longest > len(header):
        padded = [number for number, row in filled.items() if len(row) > len(header) and not row[-1]]
        if 0 < len(padded) < len(filled) / 2:
            notes.append(on_sheets.rows_padded(padded))
    return Grid(_cells(filled, header, separator), header_row, tuple(notes))


def column_names(top: Iterable[list[str]]) -> frozenset[str]:
    """Return the names in the header of a table that begins with these rows, without their order and case."""
    filled = {number: row for number, row in enumerate(top) if any(row)}
    return frozenset(filter(None, map(plain_name, filled[_header_row(filled)]))) if len(filled) > 1 else frozenset()


def _filled(rows: Iterable[list[str]], name: str, kind: str) -> dict[int, list[str]]:
    filled: dict[int, list[str]] = {}
    most, cells = size_limits.most_rows(kind) + TOP_ROWS, 0
    for number, row in enumerate(rows, 1):
        if any(row) and (row[0].strip() or "".join(row).strip()):
            if len(row) > size_limits.MAX_COLUMNS:
                row = row[: max(position for position, cell in enumerate(row, 1) if cell)]
                size_limits.require_shape(name, kind, len(filled), len(row))
            filled[number] = row
            if (cells := cells + len(row)) > 2 * size_limits.MAX_CELLS:
                raise size_limits.too_large(name, size_limits.MAX_CELLS, "cells")
            if len(filled) > most:
                size_limits.require_shape(name, kind, len(filled), 1)
    return filled


def _header_row(top: dict[int, list[str]]) -> int:
    """Choose the row with the most familiar names, or else the first that is about as full as the others."""
    # Y and N are names of columns too, but no header has a fraction among its names.
    familiar = {
        number: 0 if any(map(_FRACTION.fullmatch, row)) and min(top) < number else familiarity(row)
        for number, row in top.items()
    }
    if familiar[best := max(familiar, key=familiar.__getitem__)] > 1:
        below = top.get(best + 1)  # Of two rows of names, the upper one holds groups.
        return (
            best + 1
            if below and familiar[best + 1] == familiar[best] and not re.search(r"\d", "".join(below))
            else best
        )
    widths = {number: sum(bool(cell.strip()) for cell in row) for number, row in top.items()}
    usual = Counter(widths.values()).most_common(1)[0][0]
    return next(number for number, width in widths.items() if width > usual / 2 or width == usual - 1 > 0)


def _completed(header: list[str], above: list[str]) -> list[str]:
    """Let the row above fill the gaps in a header, and tell its repeated names apart: `Monday` over `from`, `to`."""
    if sum(map(bool, above)) < 2:
        return header
    above, counts = (above + [""] * len(header))[: len(header)], Counter(header)
    groups = pd.Series(above).replace("", None).ffill().fillna("")
    return [
        over if not cell.strip() else f"{group} {cell}" if counts[cell] > 1 and group != cell else cell
        for cell, over, group in zip(header, above, groups, strict=True)
    ]


def _cells(filled: dict[int, list[str]], header: list[str], separator: str) -> pd.DataFrame:
    width = len(header)
    body = [row if len(row) == width else (row + [""] * width)[:width] for row in filled.values()]
    names = distinct(" ".join(cell.split()) or f"column {position}" for position, cell in enumerate(header, 1))
    cells = pd.DataFrame(body, index=list(filled), columns=names, dtype="str")
    unnamed = [name for name, cell in zip(names, header, strict=True) if not cell.strip()]
    cells = cells.drop(columns=[name for name in unnamed if (cells[name].str.strip() == "").all()])
    longer = {
        number: row[width:] for number, row in filled.items() if len(row) > width and "".join(row[width:]).strip()
    }
    if longer:
        cells[BEYOND_HEADER] = [separator.join(longer.get(number, "")).strip(f"{separator} ") for number in filled]
    return cells


def decimal_mark(cells: pd.DataFrame, separator: str) -> str:
    """Return the mark that most of the file's fractions have, or else the one that goes with its separator."""
    return shown_decimal_mark(cells) or ("," if separator == ";" else ".")


def shown_decimal_mark(cells: pd.DataFrame) -> str:
    """Return the mark that most of the file's fractions have, if either does."""
    sample = cells.iloc[:200, :100].to_numpy().ravel()
    marks = Counter(found[1] for cell in sample if (found := _FRACTION.fullmatch(cell)))
    return "" if marks[","] == marks["."] else max(marks, key=marks.__getitem__)


def distinct(names: Iterable[str]) -> list[str]:
    """Number the names that repeat: `name`, `name (2)`."""
    taken: dict[str, None] = {}
    for name in names:
        numbered = (name if number == 1 else f"{name} ({number})" for number in count(1))
        taken[next(candidate for candidate in numbered if candidate not in taken)] = None
    return list(taken)
