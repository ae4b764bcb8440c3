"""Customers: upload, check and edit them, and add one-off visits."""

from functools import partial

import streamlit as st

from engine.files.formats.sheet import Sheet
from engine.files.inputs import Reading
from engine.files.intake import with_sheet
from engine.files.mapping.input_tables import CUSTOMERS, VISITS
from pages.components.frame.layout import go_button, heading
from pages.components.inputs.as_understood import show_understood
from pages.components.inputs.sheets import column_guide, edit_sheet, show_reading
from pages.components.maps.preview import customer_preview
from pages.components.places.review import review_places
from pages.components.places.whole_areas import todays_areas
from pages.components.state.workspace import workspace
from pages.components.widgets.escaping import plain
from pages.components.widgets.uploads import take_table, template_button, undo_replacement, upload


def render() -> None:
    inputs = workspace().inputs
    if inputs.customers is None:
        _first_upload()
        return
    with heading("Customers", f"From {plain(inputs.customers.name)}. Double-click a cell to change it."):
        undo_replacement("customers")
        with st.popover("Replace file", icon=":material/upload:"), st.container(width=420):
            _upload()
            template_button("customers.csv")
        go_button("Next: Team", "Team")
    with st.spinner("Reading the list. The first search for addresses takes a few seconds more."):
        reading = inputs.read()
    with st.container():
        if not reading.tables["customers"].blocked:
            show_understood(reading)
    with st.container():
        review_places("customers", reading.tables["customers"])
    show_reading(reading.tables["customers"], CUSTOMERS)
    table, picture = st.columns([3, 2], gap="medium")
    with table:
        edit_sheet("customers", inputs.customers, CUSTOMERS, height=480)
    if reading.customers:
        with picture:
            customer_preview(reading, height=480)
    _one_off_visits(inputs.visits, reading)
    todays_areas(reading)
    column_guide(CUSTOMERS)


def _first_upload() -> None:
    heading("Customers", "Begin with the places that your team visits.")
    with st.container(border=True):
        st.subheader("Upload your customer list", anchor=False)
        st.markdown(
            "Take the export from Excel or your CRM as it is: one row for each customer or visit, with its **address** "
            "or **coordinates**. Visit intervals, visit lengths and opening hours make the plan better. Your other "
            "columns come back unchanged in the export."
        )
        _upload()
        with st.container(horizontal=True):
            template_button("customers.csv")
            go_button("Try a sample instead", "Start", primary=False)
    column_guide(CUSTOMERS)


def _upload() -> None:
    upload("customers", "Customer list (Excel, ODS or CSV)", partial(take_table, "customers"))


def _one_off_visits(sheet: Sheet | None, reading: Reading) -> None:
    work = workspace()
    with st.expander(
        "One-off visits", expanded=sheet is not None or "visits" in work.scenario.replaced, icon=":material/event:"
    ):
        st.caption("Extra visits beside the regular ones, each between two dates.")
        if sheet is not None:
            show_reading(reading.tables["visits"], VISITS)
            edit_sheet("visits", sheet, VISITS)
        upload("visits", "One-off visits (Excel or CSV)", partial(take_table, "visits"))
        with st.container(horizontal=True):
            template_button("one-off-visits.csv")
            if sheet is None:
                begin = partial(work.revise, lambda inputs: inputs.changed(visits=VISITS.sheet([])))
                st.button("Type them in", icon=":material/edit:", on_click=begin)
            else:
                remove = partial(work.overwrite, "visits", "removing them", lambda now: with_sheet(now, "visits", None))
                st.button("Remove all", icon=":material/delete:", on_click=remove)
            undo_replacement("visits")
