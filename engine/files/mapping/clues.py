"""What the columns that no name has claimed may hold: by their cells, and by the parts of their headers."""

import re
from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from itertools import pairwise
from statistics import median
from typing import Any

import pandas as pd

from engine.basics.text import fold
from engine.files.cells.agreed_days import USUAL_WEEKS, WEEK_WORDS
from engine.files.cells.clocks import minutes_of, tidy_clock
from engine.files.cells.numbers import plain_number
from engine.files.cells.person_names import are_people
from engine.files.cells.plain import means_nothing
from engine.files.cells.spelling import word_set, words_of
from engine.files.cells.split_hours import PARTS
from engine.files.cells.style import Style, is_readable
from engine.files.cells.time_units import ADVERBS, LONG_UNITS, PER, interval_unit_in
from engine.files.layouts.clock_numbers import clock_unit
from engine.files.layouts.marks import week_columns
from engine.files.mapping.header_parts import suggested_by
from engine.files.mapping.schema import Table
from engine.files.mapping.vocabulary import SMALL_WORDS, VISIT_COUNTS
from engine.model.errors import InputError

_SAMPLE = 60
_NEARLY_ALL = 0.9
_MOST_WEEKS = 13
"""Higher numbers are more likely the weeks of a year than of a cycle."""
_RECENT_DAYS = 400
"""Dates further than this from the plan, as a rule, are not those of the last or next visits."""
_DEGREES = re.compile(r"-?\d{1,3}[.,]\d{2,}")
_CLOCK = re.compile(r"\d\d?[:h]\d\d(:\d\d)?( ?[ap]m)?|\d\d? ?[ap]m")
_OTHER_DATES = re.compile(
    r"creat|modif|updat|birth|open|since|found|regist|install|order|invoice|pay|purchase|sale|contract|expir|renew|"
    r"start|end|valid|export|alta|erstell|geae?ndert|anlage|bestell|vertrag|pedido|compra|utworz|commande|licen"
)
_OTHER_PEOPLE = re.compile(
    r"manager|supervis|contact|kontakt|ansprech|owner|creat|modif|updat|leiter|kierownik|jefe|gerente|chef|director|"
    r"name|nombre|nazwa|\bnom|street|addr|town|city|local|region|chain|brand|"
    r"other reps|rep id|new|proposed"
)
_IN_CHARGE = re.compile(r"assign|asignad|respons|bearbeiter|zustandig|encargad|\buser\b|usuario|employee|emplead|staff")
_PLAIN_BESIDE_A_DAY = word_set(
    "day days dia dias tag tage jour jours dzień dni giorno dow name of de the visit call route beat pjp plan "
    "ruta rota tour tournée visita atención atendimento recorrido"
)


@dataclass(frozen=True)
class Clue:
    """A header for one of our columns, or for two that go together."""

    columns: Mapping[str, str]
    sure: bool
    """Whether header and cells agree so well that the column is read unasked."""


class _Unused:
    """One column, seen through a sample of its distinct texts."""

    def __init__(self, cells: pd.Series, table: Table[Any], style: Style) -> None:
        self.header, self._table, self._style = str(cells.name), table, style
        self.words, self.suggests = words_of(self.header), suggested_by(self.header, table.kind)
        filled = cells[cells != ""]
        distinct = filled.unique()
        self.rows, self.distinct = len(filled), len(distinct)
        self.texts: list[str] = [text[:80] for text in distinct[:_SAMPLE].tolist() if not means_nothing(text)]

    def all_are(self, test: Any) -> bool:
        return sum(bool(test(text)) for text in self.texts) >= _NEARLY_ALL * len(self.texts) > 0

    def readable_as(self, name: str) -> bool:
        kind = self._table.known[name].kind
        style = kind.settle(self._style, self.header, self.texts)
        return self.all_are(lambda text: is_readable(kind.parse, text, style))

    def values_as(self, name: str) -> list[Any]:
        """Return the values if nearly all texts give one. A date's order of day and month matters little here."""
        kind, values = self._table.known[name].kind, []
        style = kind.settle(replace(self._style, date_order="day first"), self.header, self.texts)
        for text in self.texts:
            with suppress(InputError):
                values.append(kind.parse(text, style))
        return values if len(values) >= _NEARLY_ALL * len(self.texts) else []

    def named(self, pattern: re.Pattern[str]) -> bool:
        return bool(pattern.search(" ".join(self.words)))

    @cached_property
    def numbers(self) -> list[float]:
        return [plain_number(text) or 0 for text in self.texts] if self.all_are(plain_number) else []


def find_clues(
    table: Table[Any], unused: pd.DataFrame, mapping: Mapping[str, str], decided: Collection[str], style: Style
) -> list[Clue]:
    """Return at most one clue for each header, and for each of our columns about which nothing is `decided`."""
    if table.kind not in ("customers", "reps"):
        return []
    weeks = week_columns(unused) if table.kind == "customers" else {}
    columns = [_Unused(cells, table, style) for header, cells in unused.items() if header not in weeks.values()]
    columns = [column for column in columns if column.texts]
    found = [*_positions(columns, mapping)]
    if table.kind == "customers":
        found += [Clue({"visit_weeks": weeks[1]}, sure=True)] if weeks else []
        found += [] if mapping.keys() & {"opening_hours", *PARTS} else _windows(columns)
        found += _counts_with_units(columns)
        found += [clue for column in columns for clue in _of_a_customer(column, mapping, style.first_day)]
    else:
        found += [clue for column in columns for clue in _of_a_rep(column)]
    clues, taken, claimed = [], {*mapping, *decided}, set[str]()
    for clue in sorted(found, key=lambda clue: not clue.sure):
        if taken.isdisjoint(clue.columns) and claimed.isdisjoint(clue.columns.values()):
            clues.append(clue)
            taken.update(clue.columns)
            claimed.update(clue.columns.values())
    return clues


def _positions(columns: list[_Unused], mapping: Mapping[str, str]) -> Iterator[Clue]:
    """Find the half of a position that is lacking, or both halves."""
    if "position" in mapping or not (lacking := [axis for axis in ("lat", "lon") if axis not in mapping]):
        return
    degrees = [column for column in columns if column.all_are(_DEGREES.fullmatch) and column.numbers]
    fit = {
        axis: [column for column in degrees if max(map(abs, column.numbers)) <= limit]
        for axis, limit in (("lat", 90), ("lon", 180))
    }
    named = {axis: next((c.header for c in fit[axis] if axis in c.suggests), "") for axis in lacking}
    if all(named.values()) and len(set(named.values())) == len(lacking):
        yield Clue(named, sure=True)
    # Amounts of money have two decimals, and positions more.
    exact = [column for column in degrees if max(len(re.split("[.,]", text)[-1]) for text in column.texts) > 2]
    if len(exact) >= len(lacking) and all(column in fit[axis] for axis, column in zip(lacking, exact, strict=False)):
        yield Clue({axis: column.header for axis, column in zip(lacking, exact, strict=False)}, sure=False)


def _windows(columns: list[_Unused]) -> Iterator[Clue]:
    """Find the two ends of a window, as times of day or as numbers."""

    def holds_times(column: _Unused) -> bool:
        return column.readable_as("opens") or bool(clock_unit([column.header], column.texts))

    ends = {
        name: next((c.header for c in columns if c.suggests & {"opens", "closes"} == {name} and holds_times(c)), "")
        for name in ("opens", "closes")
    }
    if all(ends.values()):
        yield Clue(ends, sure=True)
    clocks = [column for column in columns if column.all_are(lambda text: _CLOCK.fullmatch(fold(text)))]
    if len(clocks) == 2:
        with suppress(ValueError):
            first, last = sorted(clocks, key=lambda c: median(minutes_of(tidy_clock(t, False)) for t in c.texts))
            yield Clue({"opens": first.header, "closes": last.header}, sure=False)


def _counts_with_units(columns: list[_Unused]) -> Iterator[Clue]:
    """Find a number of `Visits` with the period in which they fall in the next column."""
    for counts, units in pairwise(columns):
        if counts.numbers and set(counts.words) <= VISIT_COUNTS | SMALL_WORDS and units.all_are(_is_a_unit):
            yield Clue({"interval_days": counts.header, "frequency_unit": units.header}, sure=True)


def _of_a_customer(column: _Unused, mapping: Mapping[str, str], first_day: date) -> Iterator[Clue]:
    def clue(name: str, sure: bool = False) -> Clue:
        return Clue({name: column.header}, sure)

    repeats = column.distinct * 2 < column.rows + 2 * (column.rows < _SAMPLE)
    if "current_rep" in column.suggests and repeats and not column.readable_as("locked"):
        yield clue("current_rep", sure=not column.numbers)
    elif repeats and column.distinct > 1 and not column.named(_OTHER_PEOPLE):
        in_charge = column.named(_IN_CHARGE) and not column.numbers and not column.readable_as("locked")
        yield from [clue("current_rep")] * (in_charge or are_people(column.texts))

    if (column.distinct > 1 or column.rows < 3) and not column.numbers and column.readable_as("visit_days"):
        named = "visit_days" in column.suggests
        if named or column.all_are(lambda text: len(text) > 2):  # Shorter codes may as well be sizes or regions.
            yield clue("visit_days", sure=named and _PLAIN_BESIDE_A_DAY.issuperset(column.words))

    if (weeks := column.values_as("visit_weeks")) and 0 < max(max(each, default=0) for each in weeks) <= _MOST_WEEKS:
        listed = any(len(each) > 1 for each in weeks)
        if "visit_weeks" in column.suggests:  # Single numbers under `Weeks` may as well be intervals.
            counted = not interval_unit_in(column.header) and frozenset({1}) in weeks and len(weeks) > 1
            yield clue("visit_weeks", sure=listed or not column.numbers or counted)
        elif listed and _look_like_weeks(column, weeks):
            yield clue("visit_weeks")

    if not column.numbers or column.suggests & {"next_visit", "last_visit"}:
        yield from (clue(*found) for found in _dates(column, first_day))

    interval = mapping.get("interval_days", "")
    if interval and not interval_unit_in(interval) and column.all_are(_is_a_unit):
        yield clue("frequency_unit", sure=True)
    for name in ("interval_days", "visit_minutes"):
        if name in column.suggests and column.readable_as(name):
            yield clue(name)
    if (
        column.all_are(is_a_period)
        and not LONG_UNITS.keys() >= set(map(fold, column.texts))
        and column.readable_as("interval_days")
    ):
        yield clue("interval_days")
    if column.all_are(lambda text: re.search(r"\d:\d\d.*-|\d ?[ap]m ?-", fold(text))) and column.readable_as(
        "opening_hours"
    ):
        yield clue("opening_hours")


def _look_like_weeks(column: _Unused, weeks: list[frozenset[int]]) -> bool:
    """Without a header to go by: `1,3` and `2,4`, `W1/W3`, or odd and even. Decimals and classes are not."""
    if any(WEEK_WORDS & set(re.findall("[a-z]+", fold(text))) for text in column.texts):
        return True
    in_turn = {frozenset(range(first, USUAL_WEEKS + 1, 2)) for first in (1, 2)}
    return (
        in_turn <= set(weeks) and max(map(len, column.texts)) > 1 and max(map(max, filter(None, weeks))) <= USUAL_WEEKS
    )


def _dates(column: _Unused, first_day: date) -> Iterator[tuple[str, bool]]:
    if not (days := [day for day in column.values_as("next_visit") if day]):
        return
    if len(named := column.suggests & {"next_visit", "last_visit"}) == 1:
        yield min(named), True
    elif column.distinct > 1 and not column.named(_OTHER_DATES):
        ahead = median((day - first_day).days for day in days)
        if abs(ahead) <= _RECENT_DAYS:
            yield "next_visit" if ahead >= 0 else "last_visit", False


def _of_a_rep(column: _Unused) -> Iterator[Clue]:
    if column.distinct == column.rows and not column.numbers:
        if "name" in column.suggests:
            yield Clue({"name": column.header}, sure=True)
        elif not column.named(_OTHER_PEOPLE) and "@" not in column.texts[0] and are_people(column.texts):
            yield Clue({"name": column.header}, sure=False)
    for name, most in (("basic_hours_week", 80), ("basic_hours_day", 16)):
        if name in column.suggests and (hours := column.values_as(name)) and 0 < min(hours) <= max(hours) <= most:
            yield Clue({name: column.header}, sure=column.distinct <= _SAMPLE)


def _is_a_unit(text: str) -> bool:
    words = [word for word in words_of(text.replace("(s)", "s")) if word not in PER]
    return len(words) == 1 and (words[0] in LONG_UNITS or words[0] in ADVERBS) and len(words[0]) > 1


def is_a_period(text: str) -> bool:
    word = fold(text).rpartition(" ")[2]
    return len(word) > 3 and (word in LONG_UNITS or word in ADVERBS)
