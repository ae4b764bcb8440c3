"""Telling a cell of several lines from rows that two stray quotation marks have joined. To CSV they are the same."""

import csv
import re
from collections import Counter
from collections.abc import Sequence
from functools import cached_property

_WORDS, _WITH_DIGITS, _NUMBER = range(3)
_NUMERIC = re.compile(r"[-+]?\d+([.,]\d+)?")
_SAMPLE_LINES = 200
_ALIKE = 0.75


class RowShape:
    """What a file's rows look like: how many cells they have, and in which of them digits stand."""

    def __init__(self, lines: Sequence[str], separator: str) -> None:
        self._lines, self._separator = lines, separator

    def are_rows(self, joined: Sequence[str]) -> bool:
        """Whether lines that CSV reads as one row are several.

        The first or the last line of a true cell may look like a row, as the other cells stand beside it; both do not.
        """
        first, *middle, last = map(self._is_a_row, joined)
        return (first and last) or any(middle)

    def _is_a_row(self, line: str) -> bool:
        cells, usual = line.rstrip("\r\n").replace('"', "").split(self._separator), self._usual
        if len(cells) != len(usual):
            return False
        alike = [_kind(cell) == kind for cell, kind in zip(cells, usual, strict=True) if kind != _WORDS and cell]
        return sum(alike) >= _ALIKE * len(alike) > 0

    @cached_property
    def _usual(self) -> list[int]:
        whole = (line for line in self._lines[:_SAMPLE_LINES] if line.count('"') % 2 == 0 and len(line) < 100_000)
        rows = [row for line in whole if len(row := next(csv.reader([line], delimiter=self._separator), [])) > 1]
        if not rows:
            return []
        width = Counter(map(len, rows)).most_common(1)[0][0]
        body = [row for row in rows if len(row) == width][1:]
        kinds = (Counter(_kind(cell) for cell in column if cell) for column in zip(*body, strict=True))
        return [max(counts, key=counts.__getitem__, default=_WORDS) for counts in kinds]


def _kind(cell: str) -> int:
    return _NUMBER if _NUMERIC.fullmatch(cell.strip()) else _WITH_DIGITS if re.search(r"\d", cell) else _WORDS
