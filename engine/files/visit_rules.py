"""The columns that say when to visit, made to agree: interval, count, agreed days and weeks, and weekday marks."""

from itertools import pairwise, zip_longest
from typing import Any

import pandas as pd

from engine.files.cells.agreed_days import USUAL_WEEKS
from engine.files.cells.intervals import Months, OnDays, PerWeek
from engine.files.cells.spelling import words_of
from engine.files.cells.split_hours import PARTS
from engine.files.cells.time_units import DAYS_IN
from engine.files.cells.weekdays import DAY_NAMES
from engine.files.checks.findings import Severity
from engine.files.layouts.marks import MOST_VISIT_MARKS, are_stop_numbers, are_ticks, marked, marked_weeks, marks_a_row
from engine.files.mapping.questions import Answer, Question
from engine.files.mapping.vocabulary import OPENS
from engine.files.parsed_sheet import ParsedSheet
from engine.model.times.days import Weekdays
from engine.notes import on_cells, on_layouts

_MARKS = Question(
    tuple(
        Answer(meaning.capitalize(), "customers", "weekday_marks", meaning) for meaning in ("visit days", "open days")
    )
)


def marked_visit_days(records: ParsedSheet[Any], cells: pd.DataFrame, answer: str | None) -> list[Weekdays] | None:
    """Return each row's days if the columns named after weekdays mark visits, and None if they tell when it opens."""
    headers = {day: records.mapping[name] for day, name in enumerate(DAY_NAMES) if name in records.mapping}
    below = cells[list(headers.values())].set_axis(list(headers), axis=1)
    numbered = are_stop_numbers(below)
    if answer == "open days" or not (numbered or are_ticks(below)):
        return None
    marks = marked(below)
    if numbered:
        records.report(Severity.NOTE, on_layouts.stop_numbers_read(), column=DAY_NAMES[min(headers)])
    elif answer is None:
        timed = set(PARTS).difference(DAY_NAMES) & records.mapping.keys()
        if timed or any(OPENS.intersection(words_of(header)) for header in headers.values()):
            return None
        few = marks_a_row(marks) <= MOST_VISIT_MARKS
        # Beside an interval or a count, either reading allows the same days.
        if {"interval_days", "visits_per_week"} & records.mapping.keys() and "opening_hours" not in records.mapping:
            return None
        remedy = on_cells.weekday_marks_assumed(bool(few))
        records.report(Severity.WARNING, remedy, column=DAY_NAMES[min(headers)], question=_MARKS)
        if not few:
            return None
    return [Weekdays(day for day, tick in zip(headers, row, strict=True) if tick) for row in marks.to_numpy().tolist()]


def read_week_marks(
    records: ParsedSheet[Any], cells: pd.DataFrame, headers: dict[int, str], values: dict[str, list[Any]]
) -> None:
    weeks, days = marked_weeks(cells, headers)
    values["visit_weeks"] = [each or None for each in weeks]
    if any(days):
        fill_gaps(values, "visit_days", [each or None for each in days])
    records.report(Severity.NOTE, on_layouts.week_marks_read(headers.values()))
    for row, marks in zip(cells.index.tolist(), weeks, strict=True):
        if not marks:
            records.report(Severity.WARNING, on_layouts.no_week_marked(), row, "visit_weeks")


def fill_gaps(values: dict[str, list[Any]], name: str, others: list[Any]) -> None:
    """Take another column's value wherever a field has none of its own."""
    own = values.get(name) or [None] * len(others)
    values[name] = [b if a is None or a == frozenset() else a for a, b in zip(own, others, strict=True)]


def settle_rhythms(
    records: ParsedSheet[Any], rows: list[int], values: dict[str, list[Any]], cycle_weeks: int, week_columns: int
) -> None:
    """Sort counts and intervals into their own fields, and fill them in where agreed days or weeks stand alone."""
    _split_off_days(values)
    if "visit_weeks" in records.guessed or week_columns:
        cycle_weeks = _repeat_weeks(values, cycle_weeks, week_columns)
    names = "interval_days", "visits_per_week", "visit_days", "visit_weeks"
    if not values.keys() & names[1:] and not any(isinstance(v, PerWeek) for v in set(values.get(names[0], ()))):
        return
    intervals, counts, days, weeks = (values.get(name) or [None] * len(rows) for name in names)
    values["interval_days"], values["visits_per_week"] = [], []
    for row, interval, counted, agreed_days, agreed_weeks in zip(rows, intervals, counts, days, weeks, strict=True):
        given = [value for value in (counted, interval) if value is not None]
        visits = next((value.visits for value in given if isinstance(value, PerWeek)), None)
        apart = next((value for value in given if not isinstance(value, PerWeek)), None)
        if not given and (agreed_days or agreed_weeks):
            visits = len(agreed_days or ()) or 1
        if len(given) == 2 and not _agree(counted, interval, sorted(agreed_weeks or ())):
            records.report(Severity.WARNING, on_cells.interval_contradicts_count(), row, "interval_days")
            visits, apart = (counted.visits, None) if isinstance(counted, PerWeek) else (None, counted)
        if visits and not agreed_weeks:
            apart = 7
        elif visits and apart is None:
            apart = 7 * _spacing(sorted(agreed_weeks), cycle_weeks)
        values["interval_days"].append(apart)
        values["visits_per_week"].append(visits)


def _split_off_days(values: dict[str, list[Any]]) -> None:
    for name in ("interval_days", "visits_per_week"):
        given = values.get(name, [])
        if any(isinstance(value, OnDays) for value in set(given)):
            fill_gaps(values, "visit_days", [getattr(value, "days", None) for value in given])
            fill_gaps(values, "visit_weeks", [getattr(value, "weeks", None) or None for value in given])
            values[name] = [value.rhythm if isinstance(value, OnDays) else value for value in given]


def _repeat_weeks(values: dict[str, list[Any]], cycle_weeks: int, week_columns: int) -> int:
    """Let a journey plan's weeks come round as often as its own cycle does, and return the weeks that they then fill.

    In a plan of two weeks, week 1 is every other week. In one of eight, it is every eighth.
    """
    own = week_columns or max((max(weeks) for weeks in values["visit_weeks"] if weeks), default=0)
    if not week_columns and own != 2:
        own = max(own, USUAL_WEEKS)
    length = cycle_weeks or (USUAL_WEEKS if own == 2 else own)
    if length > own and length % own == 0:
        values["visit_weeks"] = [
            weeks and frozenset(later for week in weeks for later in range(week, length + 1, own))
            for weeks in values["visit_weeks"]
        ]
    return length


def settle_months(values: dict[str, list[Any]]) -> None:
    """Keep the calendar months of the intervals that were given in months, and fill in the days of bare months."""
    days, given = values.get("interval_days") or [], values.get("calendar_months") or []
    if given or any(isinstance(interval, Months) for interval in days):
        pairs = list(zip_longest(days, given))
        values["calendar_months"] = [months or getattr(interval, "months", None) for interval, months in pairs]
        values["interval_days"] = [
            int(interval) if interval else months and int(months * DAYS_IN["month"] + 0.5) for interval, months in pairs
        ]


def _agree(counted: int | PerWeek, interval: int | PerWeek, weeks: list[int]) -> bool:
    """A count of 2 agrees with an interval of 7 days, or of 3 or 4, or with one that the agreed weeks bear out."""
    if isinstance(counted, PerWeek) and isinstance(interval, int):
        if len(weeks) == 1 or (weeks and interval == 7 * _spacing(weeks, 0)):
            return True
        return interval == 7 or abs(interval - 7 / counted.visits) < 1
    return counted == interval


def _spacing(weeks: list[int], cycle_weeks: int) -> int:
    """Return the weeks from one visit to the next."""
    return min((b - a for a, b in pairwise(weeks)), default=cycle_weeks or max(USUAL_WEEKS, weeks[0]))
