"""How a file is read, for the planner to see and change: its sheet, its code page and its columns."""

from functools import partial
from typing import Any

import streamlit as st

from engine.files.cells.split_hours import BY_WEEKDAY, SECOND
from engine.files.checks.findings import Severity
from engine.files.formats.decoding import CODE_PAGES, OTHER_SCRIPTS
from engine.files.formats.grid import BEYOND_HEADER
from engine.files.formats.sheet import ALL_ALIKE, Sheet
from engine.files.intake import reopened, with_sheet
from engine.files.mapping.schema import Column, Table
from engine.files.parsed_sheet import ParsedSheet
from engine.model.errors import InputError
from engine.model.reading import FileOptions
from pages.components.inputs.questions import set_options
from pages.components.state.keys import key
from pages.components.state.workspace import workspace
from pages.components.widgets.escaping import plain
from pages.components.widgets.fields import bound

_LABELS = {
    "lat": "Latitude",
    "lon": "Longitude",
    "end_lat": "End latitude",
    "end_lon": "End longitude",
    "from_lat": "Start latitude",
    "from_lon": "Start longitude",
    "to_lat": "End latitude",
    "to_lon": "End longitude",
    "depart": "Departure",
    "arrive": "Arrival",
    "located_by": "How it was located",
    "position": "Position in one cell",
    "interval_days": "Visit interval",
    "tolerance_days": "Tolerance",
    "visit_minutes": "Visit length",
    "frequency_unit": "Unit of the interval",
    "max_visits_day": "Most visits a day",
    "opens": "Hours from",
    "closes": "Hours until",
    "opens_2": "Second window from",
    "closes_2": "Second window until",
    "weekdays": "Monday to Friday",
    "open_days": "Days of those hours",
}
_ACROSS = 4


def source_choice(kind: str, sheet: Sheet) -> None:
    """Offer the other sheets of a workbook, or other code pages for text that had to be guessed."""
    if not sheet.source:
        return

    def reopen(option: str, value: str) -> None:
        try:
            workspace().overwrite(kind, "reading the file again", lambda now: reopened(now, kind, **{option: value}))
        except InputError as error:
            st.toast(plain(error), icon=":material/error:", duration="long")

    options: dict[str, Any] = {"width": 320, "help": "Choosing another reads the file again, without your edits."}
    if sheet.tabs:
        names = {tab: tab for tab in sheet.tabs} | ({ALL_ALIKE: "All with the same columns"} if sheet.alike else {})
        binding = bound(f"sheet-{kind}", sheet.tab, partial(reopen, "sheet"))
        st.selectbox("Sheet", list(names), format_func=names.__getitem__, **options, **binding)
    else:
        names = {sheet.dialect.encoding: sheet.dialect.encoding} | CODE_PAGES | OTHER_SCRIPTS
        binding = bound(f"encoding-{kind}", sheet.dialect.encoding, partial(reopen, "encoding"))
        st.selectbox("If accents look wrong", list(names), format_func=names.__getitem__, **options, **binding)


def column_mapping(records: ParsedSheet[Any], table: Table[Any]) -> None:
    """One choice of header for each of our columns. It opens by itself if a column is missing."""
    work, kind = workspace(), table.kind
    options: FileOptions = getattr(work.inputs.settings.reading, kind)
    lacking = not records.rows and any(f.severity is Severity.ERROR and not f.question for f in records.findings)
    with st.expander("How your columns are read", expanded=lacking, icon=":material/view_column:"):
        # The columns in use come first as the file was recognised, so that none jumps away under the pointer.
        recognised = table.recognise(records.sheet.cells.columns)
        everyday = [column for column in table.known.values() if column.name not in BY_WEEKDAY]
        _choices(records, table, sorted(everyday, key=lambda c: not (c.required or c.name in recognised)))
        by_weekday = not recognised.keys().isdisjoint(BY_WEEKDAY)
        if table.hours and st.toggle("Hours by weekday", by_weekday, key=key(f"weekdays-{kind}")):
            twice = any(name.endswith(SECOND) for name in (*recognised, *records.mapping))
            _choices(records, table, [table.known[name] for name in BY_WEEKDAY if twice or not name.endswith(SECOND)])
        with st.container(horizontal=True, vertical_alignment="center"):
            if "lat" in table.known:
                swap = bound(f"swap-{kind}", bool(options.swap), lambda on: set_options(kind, swap=on or None))
                st.toggle("Swap latitude and longitude", **swap)
            afresh = FileOptions(sheet=options.sheet, encoding=options.encoding)
            st.button(
                "Forget my choices and answers",
                key=key(f"forget-{kind}"),
                disabled=options == afresh,
                on_click=work.overwrite,
                args=(kind, "forgetting the answers", lambda now: with_sheet(now, kind, getattr(now, kind), afresh)),
            )


def _choices(records: ParsedSheet[Any], table: Table[Any], columns: list[Column]) -> None:
    cells = records.cells
    headers = ["", *(header for header in cells.columns if header != BEYOND_HEADER)]
    for start in range(0, len(columns), _ACROSS):
        for place, column in zip(st.columns(_ACROSS), columns[start : start + _ACROSS], strict=False):
            label = _LABELS.get(column.name, column.name.replace("_", " ").capitalize())
            header = records.mapping.get(column.name, "")
            binding = bound(f"map-{table.kind}-{column.name}", header, partial(_choose, table.kind, column.name))
            place.selectbox(label, headers, format_func=lambda h: h or "—", help=plain(column.help), **binding)


def _choose(kind: str, name: str, header: str) -> None:
    """A header holds one column, and a position comes from one cell or from two."""
    chosen = getattr(workspace().inputs.settings.reading, kind).columns
    rivals = {"lat": ("position",), "lon": ("position",), "position": ("lat", "lon")}.get(name, ())
    kept = {other: held for other, held in chosen.items() if not (header and (held == header or other in rivals))}
    set_options(kind, columns=kept | {name: header})
