"""A column for each weekday or each week, with a cross or a stop's number where a visit falls."""

import re
from collections.abc import Mapping
from contextlib import suppress

import pandas as pd

from engine.basics.text import fold
from engine.files.cells.agreed_days import WEEK_WORDS, parse_visit_days, settle_visit_days, week_in_turn
from engine.files.cells.plain import YES_OR_NO, means_nothing
from engine.files.cells.style import Style
from engine.model.errors import InputError
from engine.model.times.days import Weekdays

MOST_VISIT_MARKS = 4.5
"""Rows with more marked weekdays than this on average show open days, or each day's sales."""
_STOP = re.compile(r"\d{1,3}(\.0)?")
_MOST_TEXTS = 40


def _texts(cells: pd.DataFrame) -> set[str]:
    return {text for text in pd.unique(cells.to_numpy().ravel()).tolist() if text and not means_nothing(text)}


def are_ticks(cells: pd.DataFrame) -> bool:
    return bool(texts := _texts(cells)) and all(fold(text) in YES_OR_NO for text in texts)


def are_stop_numbers(cells: pd.DataFrame) -> bool:
    """Whether the columns of the weekdays give each visit's place in that day's route."""
    if not (texts := _texts(cells)) or are_ticks(cells):
        return False
    numbered = all(_STOP.fullmatch(text) or fold(text) in YES_OR_NO for text in texts)
    return numbered and marks_a_row(marked(cells)) <= min(MOST_VISIT_MARKS, cells.shape[1] - 0.5)


def marked(cells: pd.DataFrame) -> pd.DataFrame:
    return cells.isin([text for text in _texts(cells) if YES_OR_NO.get(fold(text), True)])


def marks_a_row(marks: pd.DataFrame) -> float:
    return float(marks.sum(axis=1).loc[lambda number: number > 0].mean())


def week_columns(cells: pd.DataFrame) -> dict[int, str]:
    """Return the header of each week, if there are some such as `Week 1` and `Week 2`, with marks or weekdays below."""
    headers: dict[int, str] = {}
    for header in cells.columns:
        found = re.fullmatch(
            r"(?:([a-z]+)\W*0?(\d\d?)|(\d\d?)(?:st|nd|rd|th|a|ra|da|ta)?\W*([a-z]+))", fold(header).replace("_", " ")
        )
        if found and (found[1] or found[4]) in WEEK_WORDS | {"t"}:
            headers.setdefault(int(found[2] or found[3]), header)
        elif week := week_in_turn(header):
            headers.setdefault(week, header)
    if len(headers) < 2 or sorted(headers) != list(range(1, len(headers) + 1)):
        return {}
    below = cells[list(headers.values())]
    return headers if are_ticks(below) or _weekdays(below) else {}


def weeks_read(cells: pd.DataFrame, mapping: Mapping[str, str]) -> dict[int, str]:
    """Return the columns of all weeks, if one of them is read as the weeks for visits."""
    headers = week_columns(cells) if "visit_weeks" in mapping else {}
    return headers if mapping.get("visit_weeks") in headers.values() else {}


def marked_weeks(cells: pd.DataFrame, headers: Mapping[int, str]) -> tuple[list[frozenset[int]], list[Weekdays]]:
    """Return each row's weeks, and the weekdays that stand in place of its marks."""
    below = cells[list(headers.values())]
    days = {} if are_ticks(below) else _weekdays(below)
    weeks = [
        frozenset(w for w, mark in zip(headers, row, strict=True) if mark) for row in marked(below).to_numpy().tolist()
    ]
    return weeks, [Weekdays(day for text in row for day in days.get(text, ())) for row in below.to_numpy().tolist()]


def _weekdays(cells: pd.DataFrame) -> dict[str, Weekdays]:
    """Return the days of each text, if all name some."""
    if len(texts := sorted(_texts(cells))) <= _MOST_TEXTS:
        style = settle_visit_days(Style(), "", texts)
        with suppress(InputError):
            return {text: parse_visit_days(text, style) for text in texts}
    return {}
