"""The cells of a mapped sheet as values, column by column."""

import re
from collections.abc import Callable, Hashable, Sequence
from typing import Any

import pandas as pd

from engine.basics.text import fold
from engine.files.cells.agreed_days import doubtful_pair
from engine.files.cells.dates import NEVER
from engine.files.cells.intervals import PerWeek
from engine.files.cells.numbers import plain_number
from engine.files.cells.plain import means_nothing
from engine.files.cells.spelling import plain_name
from engine.files.cells.split_hours import PARTS, WORKING_WEEK, FaultyPart, is_a_time, joined_hours
from engine.files.cells.style import Ambiguous, Style, UnknownClass
from engine.files.cells.weekdays import DAY_NAMES
from engine.files.checks.findings import Severity
from engine.files.layouts.marks import weeks_read
from engine.files.mapping.contents import MOST_CLASSES
from engine.files.mapping.questions import about_cells, answered
from engine.files.mapping.schema import Column, Table
from engine.files.parsed_sheet import ParsedSheet
from engine.files.visit_rules import fill_gaps, marked_visit_days, read_week_marks, settle_months, settle_rhythms
from engine.model.errors import InputError
from engine.model.people import ADDRESS_FIELDS
from engine.model.reading import FileOptions, VisitClass
from engine.model.times.hours_text import format_hours
from engine.notes import on_cells, on_sheets

_TAKEN_AS_IT_IS = ("customer_id", "name", "rep_id")
_NEVER_ASSUMED = (*_TAKEN_AS_IT_IS, *ADDRESS_FIELDS, "lat", "lon")
_DEGREES = r"-?[0-9]{1,3}([.,][0-9]+)?"
_ANSWER_FOR = {"interval_days": "interval_unit", "visit_minutes": "duration_unit", "last_visit": "date_order"}
_ANSWER_FOR |= {"minutes": "duration_unit", "depart": "date_order", "date": "date_order"}
_ANSWER_FOR |= {"next_visit": "date_order", "visit_days": "hyphen"}
_PARTNERS = {"first_day": "last_day", "last_day": "first_day", "arrive": "depart"}
_PARTNERS |= {"last_visit": "next_visit", "next_visit": "last_visit", "begin": "date", "leave": "begin"}


class CellValues:
    """`values` holds a list for each field of the model, with None where the default applies."""

    def __init__(
        self, records: ParsedSheet[Any], table: Table[Any], cells: pd.DataFrame, options: FileOptions, style: Style
    ) -> None:
        self._records, self._table, self._cells, self._options, self._style = records, table, cells, options, style
        self.rows: list[int] = cells.index.tolist()
        self.values: dict[str, list[Any]] = {}
        self.unread: set[int] = set()
        """Rows in which a required value waits for an answer."""
        of_customers = table.kind == "customers"
        if weeks := weeks_read(cells, records.mapping) if of_customers else {}:
            self.values["visit_weeks"] = []
        for column in (*table.columns, table.known.get("position")):
            if column and column.name in records.mapping and column.name not in self.values:
                self.values[column.name] = self._read(column)
        if (pairs := self.values.pop("position", None)) is not None:
            self.values["lat"], self.values["lon"] = ([pair and pair[side] for pair in pairs] for side in (0, 1))
        if weeks:
            read_week_marks(records, cells, weeks, self.values)
        if of_customers and (marks := marked_visit_days(records, cells, options.weekday_marks)):
            fill_gaps(self.values, "visit_days", marks)
        else:
            self._add_split_hours()
        self._add_classes()
        if of_customers:
            settle_rhythms(records, self.rows, self.values, style.cycle_weeks, max(weeks, default=0))
            settle_months(self.values)
        self._announce_defaults()
        if NEVER in (dates := self.values.get("last_visit", [])):
            self.values["never_visited"] = [day == NEVER for day in dates]
            self.values["last_visit"] = [None if day == NEVER else day for day in dates]

    def _texts(self, name: str) -> list[str]:
        return self._cells[self._records.mapping[name]].tolist()

    def _read(self, column: Column) -> list[Any]:
        name, texts = column.name, self._texts(column.name)
        # Without an address to fall back on, a row needs its coordinates.
        alone = not self._records.mapping.keys() & {"address", "postcode", "town", "free_home"}
        required = column.required or (alone and name in ("lat", "lon", "position"))
        if name in _TAKEN_AS_IT_IS and not required:
            return [text or None for text in texts]
        if name in ADDRESS_FIELDS:
            return [None if not text or means_nothing(text) else text for text in texts]
        if (
            name.endswith(("lat", "lon"))
            and (cells := self._cells[self._records.mapping[name]]).str.fullmatch(_DEGREES).all()
        ):
            return cells.str.replace(",", ".").astype(float).tolist()  # Nearly every text is distinct.
        distinct = [text for text in dict.fromkeys(texts) if text]
        if not required:
            distinct = [text for text in distinct if not means_nothing(text)]
        # A table's dates are all written one way, so either column may show the order of day and month.
        partner = _PARTNERS.get(name, "")
        evidence = distinct + (self._texts(partner) if partner in self._records.mapping else [])
        style = column.kind.settle(self._style, self._records.mapping[name], evidence)
        parse = column.kind.parse
        values = self._parsed(name, texts, distinct, lambda text: parse(text, style), required)
        self._announce_style(name, style, values)
        if name == "visit_days" and self._records.mapping[name] != name and (pair := doubtful_pair(distinct, style)):
            doubt, question = on_cells.hyphen_in_doubt(pair, str(values[pair])), about_cells(self._table.kind, "hyphen")
            self._records.report(Severity.WARNING, doubt, column=name, question=question)
        return [values.get(text) for text in texts]

    def _parsed(
        self, name: str, texts: Sequence[Hashable], distinct: Sequence[Any], parse: Callable[[Any], Any], required: bool
    ) -> dict[Any, Any]:
        """Parse each distinct text once. Set aside the rows of those that fail, and ask about ambiguous ones."""
        values: dict[Any, Any] = {}
        faults: dict[Any, InputError] = {}
        if required:
            faults[""] = InputError(f"This cell is empty. Fill it in. It holds: {self._table.known[name].help}")
        for text in distinct:
            try:
                values[text] = parse(text)
            except InputError as error:
                faults[text] = error.with_traceback(None)
        if classes := [text for text, fault in faults.items() if isinstance(fault, UnknownClass)]:
            self._records.classes = tuple(sorted(classes)[:MOST_CLASSES])
            if (len(classes) > 1 or not values) and len(classes) <= MOST_CLASSES and not self._style.classes:
                self._ask_for_classes(Severity.ERROR, name)
                faults = {text: fault for text, fault in faults.items() if text not in classes}
        asked, guessed = (
            set(),
            name in self._records.guessed or (name == self._table.hours and "opens" in self._records.guessed),
        )
        for row, text in zip(self.rows, texts, strict=True) if faults else ():
            if isinstance(fault := faults.get(text), Ambiguous):
                self.unread.update([row] * required)
                if fault.key not in asked:
                    asked.add(fault.key)
                    question = about_cells(self._table.kind, fault.key)
                    optional = guessed or (name == "next_visit" and self._is_a_guess_at_a_date(name))
                    severity = Severity.WARNING if optional and not required else Severity.ERROR
                    self._records.report(severity, on_cells.ambiguous(fault.key, str(text)), row, name, question)
            elif fault is not None and self._is_a_guess_at_a_date(name):
                self._records.report(Severity.WARNING, on_cells.date_not_read(), row, name)
            elif fault is not None and guessed and not required:
                self._records.report(
                    Severity.WARNING, on_cells.cell_not_used(str(fault)), row, getattr(fault, "column", name)
                )
            elif fault is not None:
                self._records.report(
                    Severity.SET_ASIDE, on_sheets.refused(str(fault)), row, getattr(fault, "column", name)
                )
        return values

    def _is_a_guess_at_a_date(self, name: str) -> bool:
        """A register's dates hold remarks too, such as `exempt`. Its rows must not be lost because we read them."""
        return name in ("last_visit", "next_visit") and plain_name(self._records.mapping[name]) != plain_name(name)

    def _announce_style(self, name: str, style: Style, values: dict[str, Any]) -> None:
        """Tell what was assumed or answered, and what words have been taken to mean."""
        told = [style.assumed] if style.assumed else []
        key = _ANSWER_FOR.get(name)
        if key and (answer := getattr(self._options, key)) and answer == getattr(style, key):
            told.append(on_cells.as_answered(answered(key, answer)))
        if name == "interval_days":
            plain = style.interval_unit == "days"
            if read := [(t, str(days)) for t, days in values.items() if not (plain and plain_number(t) is not None)]:
                told.append(on_cells.intervals_read(read))
        if name == self._table.hours and (short := [text for text in list(values)[:50] if _is_short(text)]):
            told.append(on_cells.hours_read((text, format_hours(values[text])) for text in short))
        for doubt in style.doubts:
            self._records.report(Severity.WARNING, doubt, column=name)
        if told:
            self._records.report(Severity.NOTE, on_cells.how_it_is_read(told), column=name)

    def _add_split_hours(self) -> None:
        name, parts = self._table.hours, [part for part in PARTS if part in self._records.mapping]
        if not parts:
            return
        columns = [self._cells[self._records.mapping[part]] for part in parts]
        whole = self.values.get(name) or [None] * len(self.rows)
        rows = zip(*(column.tolist() for column in columns), strict=True)
        texts = [() if hours else row for hours, row in zip(whole, rows, strict=True)]
        times = (column for part, column in zip(parts, columns, strict=True) if is_a_time(part))
        literal = any(column.str.match(r"1[3-9]|2\d|0\d").any() for column in times)

        def parse(row: tuple[str, ...]) -> Any:
            cells = {part: text for part, text in zip(parts, row, strict=True) if not means_nothing(text)}
            try:
                text = joined_hours(cells, literal)
            except FaultyPart as fault:
                near = (part for part in parts if part.startswith(fault.column.partition("_")[0]))
                raise FaultyPart(fault.column if fault.column in parts else next(near, parts[0]), str(fault)) from None
            return self._table.known[name].kind.parse(text, self._style) if text else None

        values = self._parsed(name, texts, [row for row in dict.fromkeys(texts) if any(row)], parse, False)
        self.values[name] = [hours or values.get(row) for hours, row in zip(whole, texts, strict=True)]
        days = {part.partition("_")[0] for part in parts} & {*DAY_NAMES, WORKING_WEEK}
        if days and WORKING_WEEK not in days and (absent := [day.title() for day in DAY_NAMES[:5] if day not in days]):
            self._records.report(Severity.WARNING, on_cells.weekdays_without_column(absent))
        if days or "open_days" not in parts:
            self._records.report(Severity.NOTE, on_cells.hours_from_several_columns(bool(days)), column=parts[0])

    def _add_classes(self) -> None:
        """Fill gaps from each row's class, which may also stand in place of its interval."""
        records, classes = self._records, self._style.classes
        for source in (name for name in ("interval_days", "class") if name in records.mapping):
            texts = self._texts(source)
            meant = {text: classes.get(fold(text)) for text in dict.fromkeys(texts) if text and not means_nothing(text)}
            named = [text for text, meaning in meant.items() if meaning or source == "class"]
            records.classes = tuple(sorted({*records.classes, *named}))
            for field in ("interval_days", "visit_minutes", "due_rule"):
                if all(_stands_for(meaning, field) is None for meaning in meant.values()):
                    continue
                fill_gaps(self.values, field, [_stands_for(meant.get(text), field) for text in texts])
            lacking = None in self.values.get("interval_days", [None])
            if source == "class" and lacking and not all(meant.values()):
                lettered = all(len(text) <= 2 for text in meant)
                self._ask_for_classes(Severity.WARNING if lettered or classes else Severity.NOTE, source)

    def _ask_for_classes(self, severity: Severity, name: str) -> None:
        unknown = [text for text in self._records.classes if fold(text) not in self._style.classes]
        self._records.report(severity, on_cells.classes_undefined(unknown[:MOST_CLASSES]), column=name)

    def _announce_defaults(self) -> None:
        """Tell of columns that are missing, of gaps, and of cells such as `n/a` that count as gaps."""
        records = self._records
        faulty = {finding.row for finding in records.findings}
        waiting = {finding.column for finding in records.findings if finding.severity is Severity.ERROR}
        for column in self._table.columns:
            values, header = self.values.get(column.name), records.mapping.get(column.name)
            default = column.default or ""
            if values is None and column.announced:
                records.report(Severity.NOTE, on_cells.column_defaulted(column.name, default))
            if values is None or column.required or column.name in _NEVER_ASSUMED or header in waiting:
                continue
            texts = self._texts(column.name) if header else [""] * len(values)
            gaps = [
                (row, t) for row, t, v in zip(self.rows, texts, values, strict=True) if v is None and row not in faulty
            ]
            if fillers := dict.fromkeys(text for _, text in gaps if text):
                rows = records.sheet.rows_named([row for row, text in gaps if text])
                remedy = on_cells.fillers_defaulted(fillers, rows, default)
                records.report(Severity.WARNING if column.announced else Severity.NOTE, remedy, column=column.name)
            if column.announced and (empty := [row for row, text in gaps if not text]):
                told = on_cells.gaps_defaulted(records.sheet.rows_named(empty), default)
                records.report(Severity.NOTE, told, column=column.name)


def _stands_for(meaning: VisitClass | None, field: str) -> Any:
    if meaning and meaning.visits_per_week and field == "interval_days":
        return PerWeek(meaning.visits_per_week)
    return getattr(meaning, field, None)


def _is_short(hours: str) -> bool:
    """Whether a text of hours has a time that is not written in full, and so had to be interpreted."""
    return bool(re.search(r"\d", re.sub(r"\d\d:\d\d(:\d\d)?|24/7", "", hours)))
