"""Which header holds which of our columns: by the planner's word, and else by its name and its cells."""

from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

from engine.files.cells.spelling import plain_name, word_set, words_of
from engine.files.cells.split_hours import BY_WEEKDAY
from engine.files.cells.style import Style
from engine.files.checks.findings import Severity
from engine.files.formats.grid import BEYOND_HEADER
from engine.files.layouts.marks import are_stop_numbers, weeks_read
from engine.files.mapping.clues import Clue, find_clues
from engine.files.mapping.contents import doubt, fits, holds_hours, is_for_invoices
from engine.files.mapping.hints import hint
from engine.files.mapping.questions import about_column
from engine.files.mapping.schema import Table
from engine.files.mapping.vocabulary import TERRITORY
from engine.files.parsed_sheet import ParsedSheet
from engine.model.amounts import Amounts, revenue_column
from engine.model.job_details import job_column
from engine.model.people import ADDRESS_FIELDS
from engine.notes import on_positions, on_sheets

_EXPORTED_CYCLE = {"customer_id", "rep_id", "visit_days", "visit_weeks"}
_ONLINE = word_set("email mail web ip électronique")
_COMMON_WORDS = ("position", "visit_days", "visit_weeks", "located_by", "time", "extra")
"""Our names for these are also used for other things, so the cells must bear them out."""
_ADDRESS = word_set(
    "address street city town zip zipcode postcode postal adres ulica miasto miejscowość pocztowy adresse anschrift "
    "straße ort plz stadt dirección calle ciudad comuna endereço morada rua cidade cep rue ville "
    "indirizzo città comune адрес адреса город улица adresa adress osoite cím alamat διεύθυνση 地址 住所 주소"
)


def map_columns(
    records: ParsedSheet[Any],
    table: Table[Any],
    cells: pd.DataFrame,
    chosen: Mapping[str, str],
    naming_reps: frozenset[str],
    words: Style,
) -> None:
    """Set `records.mapping`, and report what it lacks and what it leaves unused."""
    headers = [header for header in cells.columns if header != BEYOND_HEADER]
    mapping = records.mapping = _chosen(records, table, headers, chosen)
    if table.kind == "customers" and "current_rep" not in chosen and _looks_exported(cells):
        mapping["current_rep"] = "rep_id"
    candidates = [(column, header) for column, header in table.candidates(headers) if column not in chosen]
    if "current_rep" not in chosen:
        candidates += [("current_rep", h) for h in headers if h in naming_reps and TERRITORY & set(words_of(h))]
    weekdays = {column: header for column, header in candidates if column in BY_WEEKDAY}
    numbered = table.kind == "customers" and not words.edition and are_stop_numbers(cells[list(weekdays.values())])
    if not numbered and not any(holds_hours(column, cells[header]) for column, header in weekdays.items()):
        candidates = [(column, header) for column, header in candidates if column not in BY_WEEKDAY]
    filled = {header: (cells[header] != "").mean() if len(cells) else 0 for _, header in candidates}
    unfit = {}
    for column, header in sorted(candidates, key=lambda pair: doubt(table, pair[0], cells[pair[1]], naming_reps)):
        if column not in mapping and header not in mapping.values():
            ours = plain_name(header) == plain_name(column) and column not in _COMMON_WORDS
            if (
                ours
                or (column == "current_rep" and header in naming_reps)
                or fits(table, table.known[column], cells[header], words)
            ):
                mapping[column] = header
            else:
                unfit[column] = header
    _drop_idle(mapping, chosen)
    clues = _follow_clues(records, table, cells[headers], mapping, chosen, words)
    mapping = records.mapping = dict(sorted(mapping.items(), key=lambda pair: headers.index(pair[1])))
    for name in (column.name for column in table.columns):
        rivals = [header for column, header in candidates if column == name and header not in mapping.values()]
        if (
            name not in mapping
            and unfit.get(name, "") in rivals
            and name not in ("current_rep", "site_id", table.key, *ADDRESS_FIELDS)
        ):
            records.report(Severity.WARNING, on_sheets.column_unfit(name), column=unfit[name])
        elif _is_decisive(table, name, mapping) and (rivals := [header for header in rivals if filled[header]]):
            records.report(Severity.WARNING, on_sheets.column_has_rivals(name, rivals), column=name)
    _require(records, table, headers, any(clue.columns.keys() & {"lat", "lon"} for clue in clues))
    in_use = {*mapping.values(), *weeks_read(cells, mapping).values()}
    unread = [header for header in headers if header in naming_reps and header not in mapping.values()]
    if unread and "current_rep" not in (*mapping, *chosen):
        question = about_column("current_rep", unread[0], "It is today's rep", "It is something else")
        records.report(Severity.WARNING, on_sheets.column_names_reps(), column=unread[0], question=question)
        clues = [clue for clue in clues if "current_rep" not in clue.columns]
    settled = {*in_use, *(finding.column for finding in records.findings), *_per_visit(records), "week_one"}
    hint(records, table, cells[[header for header in headers if header not in settled]], chosen, clues)
    if renamed := [(header, name) for name, header in mapping.items() if plain_name(header) != plain_name(name)]:
        records.report(Severity.NOTE, on_sheets.columns_read(renamed))
    shown = []
    if table.kind == "customers":
        shown = [revenue_column(cells, mapping.values(), Amounts()), job_column(headers, mapping.values()), "week_one"]
    if unused := [header for header in headers if header not in (*in_use, *shown)]:
        records.report(Severity.NOTE, on_sheets.columns_unused(unused, table.kind == "customers"))


def _per_visit(records: ParsedSheet[Any]) -> frozenset[str]:
    return records.folded.per_visit if records.folded else frozenset()


def _follow_clues(
    records: ParsedSheet[Any],
    table: Table[Any],
    cells: pd.DataFrame,
    mapping: dict[str, str],
    chosen: Mapping[str, str],
    words: Style,
) -> list[Clue]:
    """Add the sure guesses at the unused columns to the mapping, and return those to ask about."""
    unused = cells.drop(columns=[*set(mapping.values()), "week_one"], errors="ignore")
    clues = find_clues(table, unused, mapping, chosen, words)
    sure = {} if words.edition else {name: h for clue in clues if clue.sure for name, h in clue.columns.items()}
    mapping |= sure
    records.guessed = frozenset(sure)
    return [clue for clue in clues if not clue.sure and _per_visit(records).isdisjoint(clue.columns.values())]


def with_billing_positions(
    records: ParsedSheet[Any], table: Table[Any], cells: pd.DataFrame, chosen: Mapping[str, str]
) -> pd.DataFrame:
    """Give rows without a shipping position that of their billing address, unless the planner chose the columns."""
    billing = table.recognise(h for h in cells.columns if is_for_invoices(h) and h not in records.mapping.values())
    names = ["position"] if "position" in records.mapping else ["lat", "lon"]
    if not all(name in billing and name in records.mapping and name not in chosen for name in names):
        return cells
    own, spare = [records.mapping[name] for name in names], [billing[name] for name in names]
    gaps = (cells[own] == "").all(axis=1) & (cells[spare] != "").all(axis=1)
    if not gaps.any():
        return cells
    rows = records.sheet.rows_named(cells.index[gaps].tolist())
    records.findings = [f for f in records.findings if f.column != own[0]]  # That the billing address is not used.
    records.report(Severity.WARNING, on_positions.billing_position_used(rows, spare), column=names[0])
    return cells.assign(**{a: cells[a].mask(gaps, cells[b]) for a, b in zip(own, spare, strict=True)})


def _looks_exported(cells: pd.DataFrame) -> bool:
    """A flexible plan's export may carry the same columns, but without days and weeks for most who have a rep."""
    if not set(cells.columns) >= _EXPORTED_CYCLE:
        return False
    return bool((cells.loc[cells["rep_id"] != "", ["visit_days", "visit_weeks"]] != "").all(axis=1).mean() > 0.5)


def is_exported_cycle(mapping: Mapping[str, str], chosen: Mapping[str, str]) -> bool:
    """Whether the table is a call cycle's assignment, as we export it. No other file's `rep_id` is read unasked."""
    return mapping.get("current_rep") == "rep_id" and "current_rep" not in chosen


def address_headers(headers: Iterable[str]) -> list[str]:
    """Return the headers that stand for parts of a street address."""
    return [header for header in headers if _ADDRESS & (words := set(words_of(header))) and not _ONLINE & words]


def _is_decisive(table: Table[Any], name: str, mapping: Mapping[str, str]) -> bool:
    """Whether the planner is warned if a second header could hold this column."""
    if table.kind == "assignment":
        return name == "rep_id" and mapping.get(name, name) != name
    return name in ("lat", "interval_days", "visit_minutes") and name in mapping


def _chosen(
    records: ParsedSheet[Any], table: Table[Any], headers: list[str], chosen: Mapping[str, str]
) -> dict[str, str]:
    spelled = {plain_name(header): header for header in reversed(headers)} | {header: header for header in headers}
    mapping = {}
    for column, wanted in chosen.items():
        if column not in table.known:
            records.report(Severity.ERROR, on_sheets.chosen_column_unknown(table.kind, column, table.known))
        elif header := wanted and (spelled.get(wanted) or spelled.get(plain_name(wanted)) or spelled.get(column)):
            mapping[column] = header  # Our own name stands in, so that exports read back under the same settings.
        elif wanted:
            records.report(Severity.ERROR, on_sheets.chosen_header_missing(wanted, column, headers))
    return mapping


def _drop_idle(mapping: dict[str, str], chosen: Mapping[str, str]) -> None:
    """Leave out the stand-ins that are not needed, or that are of no use alone."""
    idle = []
    if "position" in mapping and {"lat", "lon"} <= mapping.keys() and not chosen.get("position"):
        idle += ["position"]
    elif "position" in mapping:
        idle += [name for name in ("lat", "lon") if name not in chosen]
    for ends in ({"opens", "closes"}, {"opens_2", "closes_2"}):
        if not ends <= mapping.keys():
            idle += [name for name in ends if name not in chosen]
    if (
        {"interval_days", "visits_per_week"} & mapping.keys()
        and "visit_minutes" in mapping
        and plain_name(mapping.get("class", "")) != "class"
    ):
        idle += ["class"] * ("class" not in chosen)
    for name in idle:
        mapping.pop(name, None)


def _require(records: ParsedSheet[Any], table: Table[Any], headers: list[str], position_asked: bool) -> None:
    given = records.mapping.keys()
    for column in (column for column in table.columns if column.required and column.name not in given):
        records.report(Severity.ERROR, on_sheets.column_missing(column.name, headers, column.help))
    if "lat" not in table.known or given & {"position", "address", "postcode", "town"} or position_asked:
        return
    if len(lacking := [name for name in ("lat", "lon") if name not in given]) == 1:
        records.report(Severity.ERROR, on_sheets.column_missing(lacking[0], headers, table.known[lacking[0]].help))
    elif lacking:
        records.report(Severity.ERROR, on_sheets.no_position_column(headers))
