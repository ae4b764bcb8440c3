"""From a sheet to model objects, with a finding for everything that stood in the way."""

import re
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from engine.basics.text import fold
from engine.files.cell_values import CellValues
from engine.files.cells.style import Style
from engine.files.checks.editions import offer_newer_reading
from engine.files.checks.findings import Severity
from engine.files.checks.positions import PositionCheck
from engine.files.checks.references import unify_skills
from engine.files.checks.unwanted_rows import open_rows, wanted_rows
from engine.files.formats import size_limits
from engine.files.formats.grid import BEYOND_HEADER
from engine.files.formats.sheet import Sheet
from engine.files.layouts.folding import fold_visits
from engine.files.layouts.repeated_rows import find_repeats
from engine.files.layouts.spread_cells import with_clock_times, with_frequency_units
from engine.files.locating.locator import Locator, Surroundings
from engine.files.mapping.column_mapping import is_exported_cycle, map_columns, with_billing_positions
from engine.files.mapping.questions import CELL_QUESTIONS, Answer, Question
from engine.files.mapping.schema import T, Table
from engine.files.parsed_sheet import ParsedSheet
from engine.model.errors import InputError
from engine.model.reading import FileOptions, ReadingRules
from engine.notes import on_cells, on_layouts, on_positions, on_sheets

_BLANKS = " \t\r\n\xa0\u2007\u2009\u200b\u200e\u200f\u202a\u202c\u202f\u3000\ufeff"
_REPEATS = Question(
    (
        Answer("Each row is a visit", "customers", "repeated_rows", "visits"),
        Answer("Each row is a customer", "customers", "repeated_rows", "customers"),
    ),
    "Are these rows visits?",
)
_AS_DETECTED, _NOTHING_KNOWN, _NO_WORDS = ReadingRules(), Surroundings(), Style()


def read_records(
    sheet: Sheet,
    table: Table[T],
    rules: ReadingRules = _AS_DETECTED,
    around: Surroundings = _NOTHING_KNOWN,
    cycle_weeks: int = 0,
    naming_reps: frozenset[str] = frozenset(),
    words: Style = _NO_WORDS,
) -> ParsedSheet[T]:
    """Read every row that can be used. This never raises: what is wrong is in the findings.

    The customers `around` a team show whether its positions are swapped, and where its towns are. `cycle_weeks`
    tells how often a single agreed week comes round. Under the headers `naming_reps` stand members of the team.
    `words` holds what the rules say that a day and the named periods stand for, and when the plan begins.
    """
    records: ParsedSheet[T] = ParsedSheet(sheet)
    options = getattr(rules, table.kind)
    try:
        size_limits.require_shape("The table", table.kind, *sheet.cells.shape)
    except InputError as error:
        records.report(Severity.ERROR, on_sheets.refused(str(error)))
        return records
    for note in sheet.notes:
        if note.kind == "answers_remembered" and not options.about_columns:
            continue
        records.report(Severity.WARNING if note.warns else Severity.NOTE, note)
    cells = sheet.cells.apply(lambda column: column.str.strip(_BLANKS).str.replace("\xa0", " "))
    cells = wanted_rows(records, cells[(cells != "").any(axis=1)], table.kind, options)
    answers = {key: getattr(options, key) for key in (*CELL_QUESTIONS, "edition")}
    classes = {fold(name.strip()): meaning for name, meaning in rules.classes.items()}
    style = replace(words, decimal=sheet.dialect.decimal, classes=classes, cycle_weeks=cycle_weeks, **answers)
    cells = _mapped(records, table, cells, options, naming_reps, style)
    if records.blocked:
        return records
    cells = with_billing_positions(records, table, cells, options.columns)
    if not records.mapping:  # The caller knows which columns it cannot do without.
        return records
    _set_long_rows_aside(records, cells)
    cells = with_frequency_units(records, with_clock_times(records, cells, table.hours), options)
    fields = CellValues(records, table, cells, options, style)
    if "lat" in table.known:
        _settle_positions(fields, records, table.kind, rules, around)
    if "first_day" in fields.values:
        first, last = fields.values["first_day"], fields.values.get("last_day") or fields.values["first_day"]
        fields.values["last_day"] = [end or start for start, end in zip(first, last, strict=True)]
        _keep_times(records, fields)
    if "skills" in fields.values:
        fields.values["skills"] = unify_skills(records, fields.values["skills"])
    if table.kind == "customers" and is_exported_cycle(records.mapping, options.columns):
        _keep_reps(records, fields)
    _build(records, table, fields)
    _warn_of_rounded_ids(records, table, cells)
    if options.edition:
        anew = rules.changed(**{table.kind: {"edition": None}})
        offer_newer_reading(
            records, read_records(sheet, table, anew, around, cycle_weeks, naming_reps, words), table.kind
        )
    return records


def _mapped(
    records: ParsedSheet[T],
    table: Table[T],
    cells: pd.DataFrame,
    options: FileOptions,
    naming_reps: frozenset[str],
    style: Style,
) -> pd.DataFrame:
    """Map the columns, and return the rows to read. Rows that turn out to be visits are folded, and mapped again."""
    told = len(records.findings)
    kept = open_rows(records, cells, table.kind, options)
    map_columns(records, table, kept, options.columns, naming_reps, style)
    if table.kind != "customers" or options.repeated_rows == "customers" or options.edition:
        return kept
    if not (repeats := find_repeats(cells, records.mapping, options, style)):
        return kept
    facts = len(cells), repeats.customer.nunique(), repeats.id_header
    if not (repeats.sure or options.repeated_rows):
        records.report(Severity.WARNING, on_layouts.rows_may_be_visits(*facts), question=_REPEATS)
        return kept
    del records.findings[told:]
    severity, question = (Severity.NOTE, None) if options.repeated_rows else (Severity.WARNING, _REPEATS)
    records.report(severity, on_layouts.rows_are_visits(*facts), question=question)
    mapping, guessed, records.mapping = records.mapping, records.guessed, {}
    _set_long_rows_aside(records, cells)
    cells = cells[cells.pop(BEYOND_HEADER) == ""] if BEYOND_HEADER in cells else cells
    folded = records.folded = fold_visits(records, cells, mapping, repeats, style)
    kept = open_rows(records, folded.cells, table.kind, options)
    chosen = {name: header for name, header in options.columns.items() if not header or header in kept}
    map_columns(records, table, kept, {**folded.columns, **chosen}, naming_reps, style)
    records.guessed |= guessed
    return kept


def _set_long_rows_aside(records: ParsedSheet[T], cells: pd.DataFrame) -> None:
    if BEYOND_HEADER in cells:
        remedy = on_sheets.row_too_long(records.sheet.dialect.separator)
        for row in cells.index[cells[BEYOND_HEADER] != ""].tolist():
            records.report(Severity.SET_ASIDE, remedy, row, BEYOND_HEADER)


def _settle_positions(
    fields: CellValues, records: ParsedSheet[T], kind: str, rules: ReadingRules, around: Surroundings
) -> None:
    """Check the coordinates that are given, and find those that are not."""
    values, rows, options = fields.values, np.array(fields.rows, int), getattr(rules, kind)
    positions = np.array([values.get(axis) or [None] * len(rows) for axis in ("lat", "lon")], float).T
    shifted = [finding.row or 0 for finding in records.findings if finding.column == BEYOND_HEADER]
    positions[np.isin(rows, shifted)] = np.nan
    headers = {BEYOND_HEADER, *map(records.mapping.get, ("lat", "lon", "position"))}
    locator, wanted = Locator(records, kind, fields.rows, values, around), np.zeros(len(rows), bool)
    free = np.array(values.get("free_home") or [False] * len(rows), bool)
    if len(around.positions):  # A free home needs no position. Any will do until one is suggested.
        positions[free] = around.positions[0]
    if records.mapping.keys() & {"address", "postcode", "town"}:
        usable = ~np.isin(rows, [f.row or 0 for f in records.findings if f.column in headers])
        lacking, addressed = np.isnan(positions).any(axis=1) & usable, np.array(locator.has_address(), bool)
        wanted = (lacking | (positions == 0).all(axis=1)) & addressed  # 0, 0 is a CRM's way to say "not found".
        positions[wanted] = np.nan
        for row in rows[lacking & ~addressed].tolist():
            records.report(Severity.SET_ASIDE, on_positions.no_position(may_be_free=False), row, "lat")
    elif "free_home" in values:
        faulty = [finding.row or 0 for finding in records.findings]
        for row in rows[np.isnan(positions).any(axis=1) & ~free & ~np.isin(rows, faulty)].tolist():
            records.report(Severity.SET_ASIDE, on_positions.no_position(may_be_free=True), row, "lat")
    check = PositionCheck(records, kind, rules, around.positions if len(around.positions) else None)
    positions = check.mend(fields.rows, positions)
    if not any(f.severity is Severity.ERROR and f.column in headers for f in records.findings):
        locator.locate(positions, np.flatnonzero(wanted).tolist(), options)
    values["lat"], values["lon"] = positions.T.tolist()
    fields.unread.update(rows[np.isnan(positions).any(axis=1)].tolist())
    if options.swap and {"end_lat", "end_lon"} <= values.keys():
        values["end_lat"], values["end_lon"] = values["end_lon"], values["end_lat"]


def _keep_times(records: ParsedSheet[T], fields: CellValues) -> None:
    """Only a visit on one day can have a time. One between two dates is planned without it."""
    values = fields.values
    for k, time in enumerate(values.get("time", ())):
        if time is not None and values["first_day"][k] != values["last_day"][k]:
            values["time"][k] = None
            records.report(Severity.WARNING, on_cells.time_without_a_day(), fields.rows[k], "time")


def _keep_reps(records: ParsedSheet[T], fields: CellValues) -> None:
    """A customer's days only fit the routes of the rep for whom they were chosen."""
    fields.values["locked"] = [bool(rep) for rep in fields.values["current_rep"]]
    records.report(Severity.WARNING, on_sheets.exported_cycle(), column="current_rep")


def _build(records: ParsedSheet[T], table: Table[T], fields: CellValues) -> None:
    faulty = fields.unread | {finding.row for finding in records.findings if finding.severity is Severity.SET_ASIDE}
    names, first_rows = list(fields.values), dict[str, int]()
    with_gaps = [name for name, values in fields.values.items() if any(value is None for value in values)]
    for row, values in zip(fields.rows, zip(*fields.values.values(), strict=True), strict=True):
        if row in faulty:
            continue
        known: dict[str, Any] = dict(zip(names, values, strict=True))
        for name in with_gaps:
            if known[name] is None:
                del known[name]
        if table.key and table.key not in known:
            known[table.key] = _made_up_id(records, table, row)
        try:
            records.rows[row] = table.record(**known)
        except InputError as error:  # The model's messages name the field that they are about.
            named = (word for word in re.findall(r"\w+", str(error)) if word in known)
            records.report(Severity.SET_ASIDE, on_sheets.refused(str(error)), row, next(named, ""))
            continue
        if table.key and (first := first_rows.setdefault(known[table.key], row)) != row:
            records.report(Severity.SET_ASIDE, on_cells.id_repeated(records.sheet.rows_named([first])), row, table.key)


def _made_up_id(records: ParsedSheet[T], table: Table[T], row: int) -> str:
    if table.key not in records.mapping:
        return table.numbering.format(row - records.sheet.header_row)
    made_up = f"row {row}"  # A bare number might be another row's real id.
    records.report(Severity.WARNING, on_cells.id_made_up(made_up), row, table.key)
    return made_up


def _warn_of_rounded_ids(records: ParsedSheet[T], table: Table[T], cells: pd.DataFrame) -> None:
    if header := records.mapping.get(table.key):
        for row in cells.index[cells[header].str.fullmatch(r"\d[.,]\d+E\+\d\d")].tolist():
            records.report(Severity.WARNING, on_cells.id_rounded(), row, table.key)
