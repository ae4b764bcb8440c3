"""An uploaded table on a page: what reading it found, its cells to edit, and a guide to its columns."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st
from streamlit.column_config import NumberColumn, TextColumn

from engine.basics.text import count
from engine.files.checks.findings import (
    MOST_ALIKE,
    SHOWN_VALUE_LENGTH,
    Finding,
    Severity,
    alike,
    findings_table,
    in_order,
)
from engine.files.formats.csv_text import to_csv
from engine.files.formats.sheet import Sheet
from engine.files.inputs import Inputs
from engine.files.intake import with_edits
from engine.files.mapping.questions import with_options
from engine.files.mapping.schema import Table
from engine.files.parsed_sheet import ParsedSheet
from pages.components.inputs.mapping import column_mapping, source_choice
from pages.components.inputs.questions import ask, class_table
from pages.components.state.workspace import workspace
from pages.components.widgets.download_format import upload_dialect
from pages.components.widgets.editor import edit_table
from pages.components.widgets.escaping import plain
from pages.components.widgets.fields import bound
from pages.components.widgets.text_table import text_table
from pages.components.widgets.uploads import download

_MOST_LISTED = 100
_MARKS = {Severity.ERROR: "⛔", Severity.SET_ASIDE: "⛔", Severity.WARNING: "⚠️"}


def show_findings(
    findings: Sequence[Finding], *, notes: bool = True, offer: Callable[[], None] | None = None, place: str = ""
) -> None:
    """Errors in full, and the rest counted in plain sight with a table behind. `offer` adds the rows left out.

    `place` tells several such lists on one page apart.
    """
    told = in_order(finding for finding in findings if not finding.question)
    kinds = {severity: [f for f in told if f.severity is severity] for severity in Severity}
    for error in kinds[Severity.ERROR][:10]:
        st.error(plain(error), icon=":material/error:")
    if doubts := kinds[Severity.SET_ASIDE] + kinds[Severity.WARNING]:
        left_out = len({(f.file, f.row) for f in kinds[Severity.SET_ASIDE]})
        of_what = " of the plan" * (place != "drives")
        counted = [f":red[**{count(left_out, 'row')} left out{of_what}**]"] * bool(left_out)
        counted += [f":orange[**{count(len(kinds[Severity.WARNING]), 'warning')}**]"] * bool(kinds[Severity.WARNING])
        with st.expander(" and ".join(counted), expanded=notes and bool(left_out), icon=":material/warning:"):
            for group in alike(doubts):
                if len(group) > MOST_ALIKE:
                    st.markdown(f"**{count(len(group), 'row')}** are like this one: {plain(group[0])}")
            _list(doubts, place)
            if left_out and offer:
                offer()
    if notes and kinds[Severity.NOTE]:
        with st.expander(f"{count(len(kinds[Severity.NOTE]), 'assumption')} made", icon=":material/info:"):
            st.markdown("\n".join(f"- {plain(note.reason)}" for note in kinds[Severity.NOTE]))


def _list(findings: Sequence[Finding], place: str) -> None:
    table = findings_table(findings).set_axis(["Effect", "File", "Row", "Column", "Value", "What to do"], axis=1)
    shown = table.head(_MOST_LISTED).astype(object).fillna("")
    shown = shown.assign(Value=shown["Value"].str[:SHOWN_VALUE_LENGTH]).drop(
        columns=["File"] * (table["File"].nunique() == 1)
    )
    with st.container(height=300 if len(shown) > 4 else "content", border=False):
        text_table(f"findings-{place}", list(shown.columns), shown.to_numpy().tolist())
    if len(table) > len(shown):
        dialect = upload_dialect()
        download(f"All {len(table):,} of them", f"{place or 'input'}-warnings.csv", lambda: to_csv(table, dialect))


def _marks(records: ParsedSheet[Any] | None) -> dict[int, str]:
    """Return a mark for each row that is left out or doubted, with the column concerned."""
    worst_last = reversed(in_order(records.findings if records else ()))
    return {f.row: f"{_MARKS[f.severity]} {f.column}".strip() for f in worst_last if f.row and f.severity in _MARKS}


def show_reading(records: ParsedSheet[Any], table: Table[Any]) -> None:
    """Each part has a container of its own, so that one that comes or goes does not close those below it."""

    def offer() -> None:
        dialect = records.sheet.dialect.for_excel()
        download("Rows left out", f"{table.name}-left-out.csv", lambda: to_csv(records.rejected(), dialect))

    with st.container():
        source_choice(table.kind, records.sheet)
        for finding in records.findings:
            if finding.question:
                ask(finding)
        show_findings(records.findings, offer=offer, place=table.kind)
    with st.container():
        if records.classes:
            class_table(records)
    column_mapping(records, table)


def edit_sheet(field: str, sheet: Sheet, table: Table[Any], *, height: int | str = "auto") -> None:
    """Edit the text cells of one sheet of the inputs; `field` names it there."""
    headers, records = list(sheet.cells.columns), workspace().inputs.read().tables.get(field)
    mapping = records.mapping if records else table.recognise(headers)
    helps = {mapping[column.name]: column.help for column in table.columns if column.name in mapping}
    # Columns go by position, because Streamlit reserves some names and a file may use any.
    keys = [f"c{position}" for position in range(len(headers))]
    columns = {c: TextColumn(header, help=helps.get(header)) for c, header in zip(keys, headers, strict=True)}
    columns["row"] = NumberColumn("Row", disabled=True, width=50, format="%d", help="The row's number in your file.")
    cells = sheet.cells.set_axis(keys, axis=1).assign(row=sheet.cells.index)[["row", *keys]]
    if marks := _marks(records):
        cells.insert(1, "check", [marks.get(row, "") for row in cells.index])
        columns["check"] = TextColumn(
            "Check", disabled=True, width=130, help="⛔ is left out, ⚠️ is doubted. The list above says why."
        )

    def commit(edited: pd.DataFrame) -> None:
        # Or added rows would get new numbers with each edit.
        emptied = replace(sheet, cells=sheet.cells.iloc[:0], unedited=sheet.as_uploaded)
        changed = emptied.with_cells(edited[keys].set_axis(headers, axis=1))
        workspace().revise(lambda inputs: with_edits(inputs, field, changed))

    def with_column(name: str, inputs: Inputs) -> Inputs:
        chosen, now = getattr(inputs.settings.reading, field).columns, getattr(inputs, field) or sheet
        settings = with_options(inputs.settings, field, columns={c: h for c, h in chosen.items() if c != name})
        widened = now if name in now.cells else now.with_cells(now.cells.assign(**{name: ""}))
        return inputs.changed(settings=settings, **{field: widened})

    edit_table(field, cells, commit, literal=True, column_config=columns, height=height)
    with st.container(horizontal=True, vertical_alignment="center"):
        if absent := [column.name for column in table.columns if column.name not in mapping]:
            options: dict[str, Any] = {"placeholder": "Add a column", "label_visibility": "collapsed", "width": 190}
            add = bound(f"add-{field}", None, lambda name: workspace().revise(partial(with_column, name)))
            st.selectbox("Add a column", absent, None, **add, **options)
        dialect = sheet.dialect.for_excel()
        download("This table", f"{table.name}-edited.csv", lambda: to_csv(sheet.cells, dialect))


def column_guide(table: Table[Any]) -> None:
    rows = (
        f"| `{c.name}` | {plain(c.help)} | {plain(c.default) if c.default else '**required**'} |" for c in table.columns
    )
    with st.expander("Which columns can I use?", icon=":material/help:"):
        st.markdown("\n".join(["| Column | Meaning | If empty |", "|---|---|---|", *rows]))
