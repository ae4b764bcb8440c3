"""Rows that can be read but may not be meant: totals, hidden rows, closed customers, and rows joined by mistake."""

import re
from typing import Any

import numpy as np
import pandas as pd

from engine.basics.text import fold
from engine.files.cells.plain import YES_OR_NO
from engine.files.cells.spelling import word_set, words_of
from engine.files.checks.findings import Severity
from engine.files.formats.sheet import ALL_ALIKE
from engine.files.mapping.questions import Answer, Question
from engine.files.parsed_sheet import ParsedSheet
from engine.model.reading import FileOptions
from engine.notes import on_sheets

_SURE_TOTAL = (
    r"grand total|sub-?total|overall total|gesamtergebnis|gesamtsumme|zwischensumme|suma ko[nń]cowa|"
    r"total g[eé]n[eé]ral|total geral|sous-total|totale (?:complessivo|generale)"
)
_TOTAL = r"totals?|totale[ns]?|totaux|sum|suma|summe|soma|somme|razem|og[oó][lł]em|gesamt|ergebnis|average|mittelwert"
_LABEL = rf"(?i)(?:{_SURE_TOTAL}|(?:.* )?(?:{_TOTAL})|total .*)\s*(?::|\(.*\))?"
"""Total is also a chain of petrol stations, so such a word alone proves nothing."""
_LABEL_COLUMNS = 3

_STATUS = word_set("status state stage stan estado estatus situación situação statut état stato zustand")
_ACTIVE = word_set("active isactive enabled aktywny aktywna aktiv activo activa ativo ativa actif attivo")
_CLOSED = word_set(
    "closed inactive deactivated disabled archived deleted churned terminated cancelled canceled former lost dormant "
    "zamknięty zamknięta zamknięte nieaktywny nieaktywna zlikwidowany geschlossen inaktiv gesperrt gelöscht gekündigt "
    "cerrado cerrada inactivo inactiva baja fechado fechada inativo inativa encerrado encerrada baixada fermé fermée "
    "inactif radié chiuso chiusa inattivo cessato cessata dismantled removed decommissioned demolished scrapped "
    "retired stillgelegt demontiert abgebaut zdemontowany wycofany desmontado desmantelado démonté démantelé"
)
_NOT = word_set("not non no nie nicht não")
_OF_THE_ROW = word_set("is account customer client store shop outlet business record flag permanently employee")
_FOR_HOW_LONG = word_set("permanently temporarily customer client de definitivamente définitivement dauerhaft")
_OF_SOMETHING_ELSE = word_set("deal opportunity order ticket case invoice payment visit call task lead")


def wanted_rows(records: ParsedSheet[Any], cells: pd.DataFrame, kind: str, options: FileOptions) -> pd.DataFrame:
    """Return the rows to read. Totals are set aside; hidden rows stay until the planner says otherwise."""
    _tell_of_other_sheets(records, kind, options)
    _warn_of_joined_rows(records, cells)
    totals = _totals(cells)
    for row, header in totals.items():
        records.report(Severity.SET_ASIDE, on_sheets.row_of_totals(), row, header)
    cells = cells.drop(index=list(totals))
    hidden = sorted(records.sheet.hidden.intersection(cells.index)) if records.sheet.hidden else []
    return _settled(records, cells, hidden, kind, "hidden_rows", options.hidden_rows)


def open_rows(records: ParsedSheet[Any], cells: pd.DataFrame, kind: str, options: FileOptions) -> pd.DataFrame:
    """Return the rows to read. Those marked as closed stay until the planner says otherwise."""
    header, closed = _closed(cells) if kind in ("customers", "reps") else ("", [])
    return _settled(records, cells, closed, kind, "closed_rows", options.closed_rows, header)


def _settled(
    records: ParsedSheet[Any],
    cells: pd.DataFrame,
    rows: list[int],
    kind: str,
    key: str,
    answer: str | None,
    column: str = "",
) -> pd.DataFrame:
    which = key, len(rows), records.sheet.rows_named(rows)
    if rows and answer == "leave out":
        records.report(Severity.NOTE, on_sheets.unwanted_rows_left_out(*which), column=column)
        return cells.drop(index=rows)
    if rows and answer is None:
        remedy = on_sheets.unwanted_rows_included(*which)
        answers = Answer("Leave them out", kind, key, "leave out"), Answer("Plan them too", kind, key, "plan")
        records.report(Severity.WARNING, remedy, column=column, question=Question(answers, "Plan these rows?"))
    return cells


def _tell_of_other_sheets(records: ParsedSheet[Any], kind: str, options: FileOptions) -> None:
    sheet = records.sheet
    if options.sheet or not (others := [tab for tab in sheet.tabs if tab != sheet.tab]):
        return
    remedy = on_sheets.sheets_unread(sheet.tab, others, sheet.alike)
    if not sheet.alike:
        records.report(Severity.WARNING, remedy)
        return
    answers = Answer("Read them together", kind, "sheet", ALL_ALIKE), Answer("Only this one", kind, "sheet", sheet.tab)
    records.report(Severity.WARNING, remedy, question=Question(answers, "Read more sheets?"))


def _warn_of_joined_rows(records: ParsedSheet[Any], cells: pd.DataFrame) -> None:
    """Catch what `RowShape` cannot tell, in a file whose rows have no digits to go by."""
    if records.sheet.dialect.workbook or cells.shape[1] < 2:
        return
    separator = records.sheet.dialect.separator
    for header, column in cells.items():
        for row, text in column[column.str.contains("\n", regex=False)].items():
            if text.count(separator) >= text.count("\n") * (cells.shape[1] - 1):
                remedy = on_sheets.rows_joined(text.count("\n") + 1)
                records.report(Severity.WARNING, remedy, int(str(row)), str(header))


def _totals(cells: pd.DataFrame) -> dict[int, str]:
    """Return the rows that sum others up, each with the header of the cell that says so."""
    labelled: dict[int, str] = {}
    for header in reversed(cells.columns[:_LABEL_COLUMNS]):
        labelled |= dict.fromkeys(cells.index[cells[header].str.fullmatch(_LABEL)].tolist(), header)
    if not labelled:
        return {}
    others = cells.drop(index=list(labelled))
    always_filled = [header for header in cells if len(others) and (others[header] != "").all()]
    numbers = cells.apply(lambda column: pd.to_numeric(column.str.replace(",", "."), errors="coerce"))
    sums = numbers.loc[others.index].sum(min_count=2)

    def is_total(row: int, label: str) -> bool:
        worded = [header for header in cells if cells.at[row, header] and pd.isna(numbers.at[row, header])]
        adds_up = np.isclose(numbers.loc[row], sums.where(sums != 0), rtol=1e-6).any()
        gaps = any(not cells.at[row, header] for header in always_filled)
        sure = re.match(_SURE_TOTAL, str(cells.at[row, label]), re.IGNORECASE)
        return bool(sure or (worded == [label] and (adds_up or gaps)))

    return {row: label for row, label in labelled.items() if is_total(row, label)}


def _closed(cells: pd.DataFrame) -> tuple[str, list[int]]:
    """Return the first column that marks rows as closed, and all rows that are so marked."""
    found: dict[str, list[int]] = {}
    for header in cells.columns:
        words = set(words_of(header)) - _OF_THE_ROW
        if not words or words & _OF_SOMETHING_ELSE or not (words & _STATUS or words <= _ACTIVE | _CLOSED):
            continue
        tick = True if words <= _CLOSED else False if words & _ACTIVE else None
        marks = [text for text in cells[header].unique() if _says_closed(text, tick, bool(words & _STATUS))]
        if marks:
            found[header] = cells.index[cells[header].isin(marks)].tolist()
    return next(iter(found), ""), sorted({row for rows in found.values() for row in rows})


def _says_closed(text: str, tick: bool | None, status: bool) -> bool:
    """`tick` is the yes or no that means closed under this header, if either does."""
    if (answer := YES_OR_NO.get(fold(text))) is not None:
        return answer == tick
    said = set(words_of(re.sub("out of service|ausser betrieb|hors service", "closed", fold(text)))) - _FOR_HOW_LONG
    return (status or tick is False) and bool((said and said <= _CLOSED) or (said & _NOT and said & _ACTIVE))
