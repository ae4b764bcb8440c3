"""An uploaded table on a page: what reading it found, its cells to edit, and a guide to its columns."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import pandas as pd
import streamlit as st
from streamlit.column_config import NumberColumn, TextColumn

from engine.basics.text import count
from engine.files.checks.findings import MOST_ALIKE, Finding, Severity, alike, findings_table, in_order
from engine.files.formats.csv_text import to_csv
from engine.files.formats.sheet import Sheet
from engine.files.mapping.schema import Table
from engine.files.parsed_sheet import ParsedSheet
from pages.components.inputs.mapping import column_mapping, source_choice
from pages.components.inputs.questions import ask, class_table, set_options
from pages.components.state.workspace import workspace
from pages.components.widgets.editor import edit_table
from pages.components.widgets.escaping import plain
from pages.components.widgets.uploads import download


def show_findings(findings: Sequence[Finding], *, notes: bool = True, offer: Callable[[], None] | None = None) -> None:
    """Errors in full, and the rest counted in plain sight with a table behind. `offer` adds the rows left out."""
    told = in_order(finding for finding in findings if not finding.question)
    kinds = {severity: [f for f in told if f.severity is severity] for severity in Severity}
    for error in kinds[Severity.ERROR][:10]:
        st.error(plain(error), icon=":material/error:")
    if doubts := kinds[Severity.SET_ASIDE] + kinds[Severity.WARNING]:
        left_out = len({(f.file, f.row) for f in kinds[Severity.SET_ASIDE]})
        counted = [f":red[**{count(left_out, 'row')} left out of the plan**]"] * bool(left_out)
        counted += [f":orange[**{count(len(kinds[Severity.WARNING]), 'warning')}**]"] * bool(kinds[Severity.WARNING])
        with st.expander(" and ".join(counted), expanded=notes and bool(left_out), icon=":material/warning:"):
            for group in alike(doubts):
                if len(group) > MOST_ALIKE:
                    st.markdown(f"**{count(len(group), 'row')}** are like this one: {plain(group[0])}")
            table = findings_table(doubts).set_axis(["Effect", "File", "Row", "Column", "Value", "What to do"], axis=1)
            st.dataframe(table, hide_index=True, placeholder="", height=min(260, 38 + 35 * len(table)))
            if left_out and offer:
                offer()
    if notes and kinds[Severity.NOTE]:
        with st.expander(f"{count(len(kinds[Severity.NOTE]), 'assumption')} made", icon=":material/info:"):
            st.markdown("\n".join(f"- {plain(note.reason)}" for note in kinds[Severity.NOTE]))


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
        show_findings(records.findings, offer=offer)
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
    columns = {key: TextColumn(header, help=helps.get(header)) for key, header in zip(keys, headers, strict=True)}
    columns["row"] = NumberColumn("Row", disabled=True, width=50, format="%d", help="The row's number in your file.")
    cells = sheet.cells.set_axis(keys, axis=1).assign(row=sheet.cells.index)[["row", *keys]]

    def commit(edited: pd.DataFrame) -> None:
        emptied = replace(sheet, cells=sheet.cells.iloc[:0])  # Or added rows would get new numbers with each edit.
        workspace().change(**{field: emptied.with_cells(edited[keys].set_axis(headers, axis=1))})

    def add_column() -> None:
        if name := st.session_state[f"add-{field}"]:
            chosen = getattr(workspace().inputs.settings.reading, field).columns
            set_options(field, columns={column: header for column, header in chosen.items() if column != name})
            if name not in sheet.cells:
                workspace().change(**{field: sheet.with_cells(sheet.cells.assign(**{name: ""}))})
        st.session_state[f"add-{field}"] = None

    edit_table(field, cells, commit, column_config=columns, height=height)
    with st.container(horizontal=True, vertical_alignment="center"):
        if absent := [column.name for column in table.columns if column.name not in mapping]:
            options: dict[str, Any] = {"placeholder": "Add a column", "label_visibility": "collapsed", "width": 190}
            st.selectbox("Add a column", absent, None, key=f"add-{field}", on_change=add_column, **options)
        dialect = sheet.dialect.for_excel()
        download("This table", f"{table.name}-edited.csv", lambda: to_csv(sheet.cells, dialect))


def column_guide(table: Table[Any]) -> None:
    rows = (
        f"| `{c.name}` | {plain(c.help)} | {plain(c.default) if c.default else '**required**'} |" for c in table.columns
    )
    with st.expander("Which columns can I use?", icon=":material/help:"):
        st.markdown("\n".join(["| Column | Meaning | If empty |", "|---|---|---|", *rows]))
