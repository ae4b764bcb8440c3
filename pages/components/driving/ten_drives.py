"""Ten drives whose real times the planner types. They become the scenario's table of drives."""

from functools import partial

import pandas as pd
import streamlit as st

from engine.files.formats.sheet import Sheet
from engine.files.inputs import Inputs, Reading
from engine.files.intake import with_sheet
from engine.travel.learning.lesson import FEWEST_DRIVES, LONGEST_MINUTES
from engine.views.sample_drives import CHECKED, ENDS, directions_link
from pages.components.driving.own_drives import drives_to_check, timed
from pages.components.state.workspace import workspace
from pages.components.widgets.escaping import plain
from pages.components.widgets.fields import bound

_WIDTHS = 6, 1.2, 1.4, 2.4, 1.4, 1.6


def ten_drives(reading: Reading) -> None:
    if reading.problem is None:
        st.caption("The drives are picked once the customers and the team are in.")
        return
    typed = workspace().inputs.drives
    sheet = typed or Sheet.of(CHECKED, drives_to_check(reading.problem).assign(minutes=""))
    if (drives := timed(reading, sheet.cells)).empty:
        st.caption("There is no drive to check: the places lie too close together, or off the roads.")
        return
    st.caption(
        "Type how long each takes outside the rush hours, without parking: from memory, or from Google Maps, which "
        f"gets the two positions only when you click. Skip those you do not know; {FEWEST_DRIVES} make a start."
    )
    for column, title in zip(st.columns(_WIDTHS), ("Drive", "km", "Before", "Real minutes", "After", ""), strict=True):
        column.markdown(title and f"**{title}**")
    faults = reading.lesson.drives["fault"] if reading.lesson else pd.Series()
    for row, drive in zip(drives.index, drives.to_dict("records"), strict=True):
        name, km, before, real, after, link = st.columns(_WIDTHS, vertical_alignment="center")
        name.markdown(plain(drive["name"]))
        km.markdown(f"{drive['km']:,.1f}")
        before.markdown(f"{drive['rules']:,.0f} min")
        minutes = float(drive["minutes"]) if drive["minutes"] else None
        real.number_input(
            f"Real minutes of drive {row - 1}",
            0.5,
            float(LONGEST_MINUTES),
            None,
            1.0,
            format="%g",
            label_visibility="collapsed",
            **bound(f"drive-{row}", minutes, partial(_type, sheet, row)),
        )
        if minutes and (fault := faults.get(row)):
            name.caption(f":orange[Not used: {fault}.]")
        after.markdown(f"{drive['model']:,.0f} min" if reading.lesson and reading.lesson.learned else "")
        ends = tuple(float(drive[end]) for end in ENDS)
        link.link_button("Map", directions_link(ends, reading.settings.travel.mode), icon=":material/open_in_new:")


def _type(shown: Sheet, row: int, minutes: float | None) -> None:
    def change(inputs: Inputs) -> Inputs:
        cells = (inputs.drives or shown).cells.copy()
        cells.loc[row, "minutes"] = "" if minutes is None else f"{minutes:g}"
        return with_sheet(inputs, "drives", shown.with_cells(cells) if (cells["minutes"] != "").any() else None)

    workspace().revise(change)
