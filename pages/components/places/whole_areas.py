"""The rule that keeps postcodes or districts whole, and today's territories as a table of such areas."""

import streamlit as st

from engine.basics.text import count
from engine.files.formats.sheet import Sheet, read_sheet
from engine.files.inputs import Reading
from engine.model.problem import Problem
from engine.territories.area_notes import area_warnings
from pages.components.inputs.sheets import show_findings
from pages.components.state.memo import once
from pages.components.state.workspace import workspace
from pages.components.widgets.escaping import plain
from pages.components.widgets.fields import SettingWidgets, show_fault
from pages.components.widgets.uploads import undo_replacement, upload


@once
def _warnings(problem: Problem) -> list[str]:
    return list(area_warnings(problem))


def keep_together() -> None:
    fields, reading = SettingWidgets("keep_together"), workspace().inputs.read()
    st.subheader("Whole postcodes or districts", anchor=False)
    with st.container(horizontal=True):
        fields.choice(
            "column",
            "Keep each of these with one rep",
            {"": "Nothing: any customer may go anywhere"} | _columns(reading),
        )
        if fields.values["column"]:
            fields.number("digits", "Only the first so many digits count", placeholder="All")
    if fields.values["column"] and (problem := reading.problem):
        st.caption(f"{count(len(set(problem.areas) - {''}), 'area')}. The result says what this rule costs.")
        for warning in _warnings(problem):
            st.warning(plain(warning))
    show_fault("keep_together")


def _columns(reading: Reading) -> dict[str, str]:
    """Offer the parts of the address first, even if they come in one cell."""
    if not (records := reading.tables.get("customers")):
        return {}
    parts = [name for name in ("postcode", "town", "region") if any(getattr(c, name) for c in reading.customers)]
    first = {records.mapping.get(name, name): records.mapping.get(name, name.capitalize()) for name in parts}
    positions = [records.mapping.get(name) for name in ("lat", "lon", "position", "customer_id")]
    return first | {header: header for header in records.cells.columns if header not in positions}


def todays_areas(reading: Reading) -> None:
    work = workspace()

    def put(sheet: Sheet | None) -> None:
        work.overwrite("today", "this change of the table", lambda inputs: inputs.changed(today=sheet))

    with st.expander(
        "Today's territories by postcode",
        expanded=bool(work.inputs.today) or "today" in work.scenario.replaced,
        icon=":material/map:",
    ):
        st.caption(
            "If your customers have no column with today's rep, upload a table with a postcode, its first digits or a "
            "district in one column, and the rep in another."
        )
        upload("today", "Areas and their reps", lambda data, name: put(read_sheet(data, name, "assignment")))
        undo_replacement("today")
        if sheet := work.inputs.today:
            if records := reading.tables.get("today"):
                show_findings(records.findings, place="today")
            st.button(f"Remove {plain(sheet.name)}", icon=":material/delete:", on_click=put, args=(None,))
