"""What the log's times suggest: other lengths of visits, and drives to learn from."""

from functools import partial

import pandas as pd
import streamlit as st

from engine.basics.text import count
from engine.files.formats.sheet import Sheet
from engine.files.in_use.list_edits import with_lengths
from engine.files.in_use.real_times import real_drives, real_lengths
from engine.files.intake import with_sheet
from engine.planning.in_use.earlier_days import History
from engine.travel.learning.lesson import FEWEST_DRIVES
from pages.components.state.keys import key, memory
from pages.components.state.workspace import workspace
from pages.components.widgets.download_format import download_table, upload_dialect
from pages.components.widgets.uploads import undo_replacement

_DRIVES = "drives between the visits done"


def suggestions(history: History) -> None:
    def found() -> tuple[pd.DataFrame, pd.DataFrame]:
        return real_lengths(history.log, history.problem), real_drives(history.log, history.problem)

    lengths, drives = memory("suggestions", found, about=history)
    if len(lengths):
        with st.expander(
            f"The log shows other visit lengths for {count(len(lengths), 'customer')}", icon=":material/timer:"
        ):
            _lengths(lengths)
    if len(drives) >= FEWEST_DRIVES:
        with st.expander(
            f"The log shows {count(len(drives), 'drive')} to learn from", icon=":material/directions_car:"
        ):
            _drives(drives)


def _lengths(table: pd.DataFrame) -> None:
    names = {"customer_id": "Customer", "visits": "Timed visits", "visit_minutes": "Minutes in your list"}
    st.dataframe(table, column_config={**names, "real_minutes": "Median minutes"}, hide_index=True)
    most = int(table["visits"].max())
    with st.container(horizontal=True, vertical_alignment="bottom"):
        fewest = st.number_input(
            "With at least so many timed visits", 1, most, min(most, 2), width=240, key=key(f"timed-{most}")
        )
        chosen = table[table["visits"] >= fewest].set_index("customer_id")["real_minutes"]
        if st.button(f"Use {count(len(chosen), 'length')}", key=key("use-lengths")):
            change = partial(with_lengths, minutes=dict(zip(chosen.index, chosen, strict=True)))
            workspace().overwrite("customers", "taking over the visit lengths", change)
            st.rerun()
        download_table("Download lengths", "real_lengths.csv", table, upload_dialect())


def _drives(table: pd.DataFrame) -> None:
    work, sheet = workspace(), Sheet.of(_DRIVES, table)
    st.caption(
        "These are the gaps between one visit and the next, with parking and any pause. Learning from them changes "
        "the times of all routes at the next re-plan."
        + " They take the place of your own table of drives."
        * bool(work.inputs.drives and work.inputs.drives.name != _DRIVES)
    )
    with st.container(horizontal=True):
        used = bool(work.inputs.drives and work.inputs.drives.cells.equals(sheet.cells))
        if st.button("Learn from these drives", key=key("learn-from-log"), disabled=used):
            work.overwrite("drives", "learning from the log", lambda now: with_sheet(now, "drives", sheet))
            st.rerun()
        undo_replacement("drives")
        download_table("Download drives", "real_drives.csv", table, upload_dialect())
