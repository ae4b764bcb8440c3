"""Folds the rows of a journey plan or a visit log into a table with one row for each customer."""

import re
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from statistics import median_low
from typing import Any

import numpy as np
import pandas as pd

from engine.files.cells.amount_cells import parse_amounts
from engine.files.cells.plain import format_value, means_nothing
from engine.files.cells.style import Ambiguous, Style
from engine.files.cells.visit_status import status_header, was_called_off
from engine.files.checks.findings import Severity
from engine.files.formats.grid import distinct
from engine.files.layouts.logged_rhythm import rhythm_in
from engine.files.layouts.marks import MOST_VISIT_MARKS
from engine.files.layouts.repeated_rows import Repeats
from engine.files.layouts.spread_cells import with_clock_times
from engine.files.mapping.input_tables import CUSTOMERS
from engine.files.mapping.questions import about_cells
from engine.files.parsed_sheet import ParsedSheet
from engine.model.amounts import Amounts, revenue_column
from engine.model.errors import InputError
from engine.model.times.days import WEEKDAYS, Weekdays
from engine.notes import on_cells, on_layouts

_LATEST = 3
"""A customer's rep is whoever made most of so many last visits, so that one by a stand-in changes nothing."""


@dataclass(frozen=True)
class Folded:
    cells: pd.DataFrame
    """A row for each customer, under the number of its first row in the file."""
    columns: Mapping[str, str]
    """The header of each of our columns that folding has settled, or empty text for one that must not be read."""
    members: Mapping[int, list[int]]
    """All rows of each customer."""
    per_visit: frozenset[str]
    """The headers under which a customer's rows differ."""


def fold_visits(
    records: ParsedSheet[Any], cells: pd.DataFrame, mapping: Mapping[str, str], repeats: Repeats, style: Style
) -> Folded:
    """`mapping` is how the table would be read with a customer in each row."""
    return _Folder(records, cells, mapping, repeats, style).fold()


class _Folder:
    def __init__(
        self, records: ParsedSheet[Any], cells: pd.DataFrame, mapping: Mapping[str, str], repeats: Repeats, style: Style
    ) -> None:
        self._records, self._mapping, self._repeats, self._style = records, mapping, repeats, style
        self._columns: dict[str, str] = {}
        self._owner = cells.index.to_series().groupby(repeats.customer).transform("first")
        self._cells = cells
        self._days_are_numbers = bool(repeats.day) and bool(cells[repeats.day].str.isdecimal().all())
        self._dates = self._parsed("next_visit", repeats.date)
        self._called_off: list[int] = []
        if status := status_header(cells.columns) if self._dates else "":
            off = cells.index[cells[status].isin(list(filter(was_called_off, cells[status].unique())))].tolist()
            if 0 < len(off) < len(cells):
                self._called_off = off
                self._dates = {row: self._dates[row] for row in self._dates.keys() - off}
                records.report(Severity.NOTE, on_layouts.visits_called_off(len(off)), column=status)
        # The row that says most about a customer comes last: the latest visit of a log, or else the first row.
        order = sorted(cells.index.tolist(), key=lambda row: (row in self._dates, self._dates.get(row, 0), -row))
        self._cells = cells.loc[order]
        self._rows: dict[int, list[int]] = {first: [] for first in self._owner.unique().tolist()}
        for row, first in zip(order, self._owner[order].tolist(), strict=True):
            self._rows[first].append(row)

    def fold(self) -> Folded:
        filled = self._cells.where(self._cells != "").groupby(self._owner)
        self._table = filled.last().fillna("")
        self._varying = frozenset(self._cells.columns[(filled.nunique() > 1).any()])
        if self._repeats.id_header:
            self._put("customer_id", self._repeats.customer[list(self._rows)].tolist(), self._repeats.id_header)
        self._position()
        self._settle("current_rep", self._rep)
        self._settle("visit_minutes", _usual_length)
        self._add_up_sales()
        self._by_dates() if self._dates else self._by_days()
        members = {first: sorted(rows) for first, rows in self._rows.items()}
        return Folded(self._table.astype("str"), self._columns, members, self._varying)

    def _parsed(self, name: str, header: str) -> dict[int, Any]:
        """Return the value in each row that has one. A row without still counts for its customer."""
        if not header or (name == "visit_days" and self._days_are_numbers):
            return {}
        kind, texts = CUSTOMERS.known[name].kind, self._cells[header]
        distinct_texts = [text for text in texts.unique().tolist() if text and not means_nothing(text)]
        style, values = kind.settle(self._style, header, distinct_texts), {}
        for text in distinct_texts:
            try:
                values[text] = kind.parse(text, style)
            except Ambiguous as doubt:
                asked = about_cells("customers", doubt.key)
                self._records.report(Severity.WARNING, on_cells.ambiguous(doubt.key, text), None, header, asked)
                style = replace(style, date_order="day first")
                values[text] = kind.parse(text, style)
            except InputError as error:
                for row in texts.index[texts == text].tolist():
                    self._records.report(Severity.WARNING, on_cells.cell_not_used(str(error)), row, header)
        return {
            row: values[text]
            for row, text in zip(texts.index.tolist(), texts.tolist(), strict=True)
            if values.get(text)
        }

    def _put(self, name: str, values: list[Any], header: str = "") -> None:
        header = header or self._mapping.get(name) or distinct([*self._table.columns, name])[-1]
        self._table[header], self._columns[name] = list(map(format_value, values)), header

    def _settle(self, name: str, choose: Callable[[list[str]], str]) -> None:
        """Choose one of each customer's texts, where they differ."""
        if (header := self._mapping.get(name)) in self._varying:
            texts = self._of_visits_made(header).to_dict()
            own = ([texts[row] for row in rows if texts[row]] for rows in self._rows.values())
            self._table[header] = [
                choose(each) if each else kept for each, kept in zip(own, self._table[header], strict=True)
            ]

    def _of_visits_made(self, header: str) -> pd.Series:
        return self._cells[header].mask(self._cells.index.isin(self._called_off), "")

    def _rep(self, texts: list[str]) -> str:
        return Counter(reversed(texts[-_LATEST:] if self._dates else texts)).most_common(1)[0][0]

    def _position(self) -> None:
        """Take both coordinates from the row that lies amid its customer's others."""
        headers = [self._mapping[axis] for axis in ("lat", "lon") if axis in self._mapping]
        if len(headers) == 2 and self._varying.intersection(headers):
            degrees = self._cells[headers].apply(lambda c: pd.to_numeric(c.str.replace(",", "."), errors="coerce"))
            degrees = degrees[degrees.notna().all(axis=1) & degrees.any(axis=1)]
            owner = self._owner[degrees.index]
            best = (degrees - degrees.groupby(owner).transform("median")).abs().sum(axis=1).groupby(owner).idxmin()
            self._table.loc[best.index, headers] = self._cells.loc[best, headers].to_numpy()

    def _add_up_sales(self) -> None:
        header = revenue_column(self._cells, self._mapping.values(), Amounts())
        if header in self._varying and self._dates:
            amounts = parse_amounts(self._of_visits_made(header), self._style.decimal, self._style.thousands).values
            sums = pd.Series(np.asarray(amounts), self._cells.index).groupby(self._owner).sum()
            self._table[header] = [
                f"{total:.2f}".removesuffix(".00").replace(".", self._style.decimal) for total in sums
            ]
            self._records.report(Severity.NOTE, on_layouts.sales_added_up(), column=header)

    def _by_dates(self) -> None:
        """Dates before the plan give the last visit, and those in a dated journey plan the next."""
        start, first, last = self._style.first_day, min(self._dates.values()), max(self._dates.values())
        dates = [sorted({self._dates[row] for row in rows if row in self._dates}) for rows in self._rows.values()]
        rhythms = [rhythm_in(days, first, last) if days else None for days in dates]
        self._table = self._table.drop(columns=self._repeats.date)
        self._columns |= {
            name: "" for name in ("opens", "closes", "visit_weeks") if self._mapping.get(name) in self._varying
        }
        if self._repeats.week in self._varying:  # These are the weeks of the year.
            self._columns["visit_weeks"] = ""
        if self._mapping.keys().isdisjoint(("interval_days", "visits_per_week")):
            self._put(
                "interval_days",
                [r and (f"{r.visits_per_week} per week" if r.visits_per_week else r.interval_days) for r in rhythms],
            )
            once = sum(len(days) == 1 for days in dates)
            self._records.report(
                Severity.NOTE, on_layouts.rhythms_from_dates(first, last, once), column=self._repeats.date
            )
        named, agreed = self._parsed("visit_days", self._repeats.day), []
        for rhythm, rows in zip(rhythms, self._rows.values(), strict=True):
            given = {named[row] for row in rows if row in named}
            agreed.append(given.pop() if len(given) == 1 else rhythm.visit_days if rhythm else None)
        self._put("visit_days", agreed, self._repeats.day)
        self._put("last_visit", [max((day for day in days if day < start), default=None) for days in dates])
        if last >= start and "next_visit" not in self._mapping:
            coming = (next((day for day in days if day >= start), None) for days in dates)
            soon = zip(coming, rhythms, strict=True)
            self._put(
                "next_visit", [day if day and r and (day - start).days < r.interval_days else None for day, r in soon]
            )

    def _by_days(self) -> None:
        days, weeks = self._parsed("visit_days", self._repeats.day), self._parsed("visit_weeks", self._repeats.week)
        every = [Weekdays(day for row in rows for day in days.get(row, ())) for rows in self._rows.values()]
        timed = bool(days) and self._hours_by_weekday(days)
        if timed and np.mean(list(map(len, every))) > MOST_VISIT_MARKS:  # The rows tell when each is open.
            self._columns["visit_days"] = ""
            self._table = self._table.drop(columns=self._repeats.day)
        elif days:
            self._put("visit_days", every, self._repeats.day)
        elif self._days_are_numbers and self._mapping.keys().isdisjoint(("interval_days", "visits_per_week")):
            self._put("visits_per_week", self._cells[self._repeats.day].groupby(self._owner).nunique().tolist())
            self._records.report(Severity.WARNING, on_layouts.days_only_counted(), column=self._repeats.day)
            self._table = self._table.drop(columns=self._repeats.day)
        if weeks:
            own = [[weeks.get(row, frozenset()) for row in rows] for rows in self._rows.values()]
            self._put(
                "visit_weeks", [frozenset().union(*each) if all(each) else None for each in own], self._repeats.week
            )
        if days and weeks and self._mapping.keys().isdisjoint(("interval_days", "visits_per_week")):
            # Monday in week 1 and Thursday in week 3 are one visit in each, on either day.
            pairs = [
                {(w, day) for row in rows for w in weeks.get(row, ()) for day in days.get(row, ())}
                for rows in self._rows.values()
            ]
            counts = [median_low(Counter(week for week, _ in each).values()) if each else None for each in pairs]
            if any(count and count != len(named) for count, named in zip(counts, every, strict=True)):
                self._put("visits_per_week", counts)

    def _hours_by_weekday(self, days: Mapping[int, Weekdays]) -> bool:
        """Join the hours of a customer's weekdays, if they differ or make a whole week, and tell whether they do."""
        parts = ["opening_hours"] if "opening_hours" in self._mapping else ["opens", "closes"]
        headers = [self._mapping[name] for name in parts if name in self._mapping]
        if len(headers) < len(parts) or self._cells[headers[0]].str.contains(r"^\s*[^\W\d].*\d").any():
            return False
        if not self._varying.intersection(headers) and len(days) <= MOST_VISIT_MARKS * len(self._rows):
            return False
        cells = with_clock_times(replace(self._records, mapping=self._mapping), self._cells, "opening_hours")
        windows = cells[headers].agg("-".join, axis=1).str.strip("-").to_dict()

        def hours(rows: list[int]) -> str:
            if not any(windows[row] for row in rows):
                return ""
            of_day = [
                [windows[row] or "00:00-24:00" for row in sorted(rows) if day in days.get(row, ())] for day in range(7)
            ]
            return "; ".join(f"{name} {', '.join(own)}" for name, own in zip(WEEKDAYS, of_day, strict=True) if own)

        self._table = self._table.drop(columns=headers if len(parts) > 1 else [])
        self._put("opening_hours", list(map(hours, self._rows.values())))
        return True


def _usual_length(texts: list[str]) -> str:
    """Return the median of some durations that are written alike."""

    def in_order(text: str) -> list[float]:
        return [float(number.replace(",", ".")) for number in re.findall(r"\d+(?:[.,]\d+)?", text)]

    return sorted(texts, key=in_order)[(len(texts) - 1) // 2]
