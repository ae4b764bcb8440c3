"""What changed: leave, appointments, customers who come and go, and the tables behind them."""

from functools import partial
from typing import Any

import streamlit as st

from engine.basics.text import count
from engine.files.in_use.fresh_export import FreshExport, with_fresh_export
from engine.files.inputs import Inputs
from engine.files.mapping.input_tables import CUSTOMERS, REPS, VISITS
from engine.files.mapping.schema import Table
from engine.projects.plan_in_use import parts_of
from engine.views.what_is_new import what_is_new
from pages.components.frame.layout import go_button
from pages.components.in_use import change_forms
from pages.components.in_use.find_a_day import find_a_day
from pages.components.in_use.today import dated_heading
from pages.components.inputs.sheets import edit_sheet, show_findings, show_reading
from pages.components.places.review import review_places
from pages.components.state.keys import Kept, kept, key
from pages.components.state.workspace import workspace
from pages.components.widgets.escaping import bullets
from pages.components.widgets.uploads import take_table, undo_replacement, upload

_MOST_TOLD = 12


def render() -> None:
    with dated_heading("What changed", "Say what has happened. Nothing is announced until you accept a re-plan."):
        go_button("Next: Re-plan", "Re-plan")
    work = workspace()
    reading = work.inputs.read()
    sections = {
        "A rep is away": change_forms.rep_away,
        "Appointment": change_forms.appointment,
        "Find a day": find_a_day,
        "Customers": change_forms.customers,
        "Fresh export": _fresh_export,
        "Tables and rules": _tables,
    }
    tabs = st.tabs(list(sections), key=key("changed-tab", "project"), on_change="rerun")
    for tab, draw in zip(tabs, sections.values(), strict=True):
        if tab.open:
            with tab:
                if reading.problem or draw is _tables:
                    draw()
                else:
                    show_findings(reading.findings, notes=False)
                    st.caption("Mend this under Tables and rules.")
    with st.container():
        if reading.problem and (news := what_is_new(parts_of(work.scenario)[0].inputs.read().problem, reading.problem)):
            st.subheader("Since the last announcement", anchor=False)
            st.markdown(bullets(news, _MOST_TOLD))


def _fresh_export() -> None:
    work = workspace()
    waiting: Kept[FreshExport | None] = kept("fresh export", None, about=work.inputs)
    if (fresh := waiting.value) is None:
        st.caption(
            "Today's list from your CRM is matched by id. You see the differences first, and your corrections stay."
        )
        upload(
            "fresh",
            "Customer list (Excel, ODS or CSV)",
            lambda data, name: waiting.set(with_fresh_export(work.inputs, data, name)),
        )
        undo_replacement("customers")
        return
    counts = fresh.differences["change"].value_counts()
    told = ", ".join(f"{counts.get(change, 0):,} {change}" for change in ("new", "gone", "changed"))
    st.markdown(f"**{count(len(fresh.inputs.read().customers), 'customer')}:** {told}.")
    with st.container(horizontal=True):
        if st.button("Use this list", key=key("use-fresh"), type="primary"):
            work.overwrite("customers", "taking the fresh export", partial(_with_customers_of, fresh.inputs))
            st.rerun()
        st.button("Keep the old one", key=key("drop-fresh"), on_click=waiting.set, args=(None,))
    show_findings(fresh.inputs.read().tables["customers"].findings, notes=False, place="fresh")
    if len(fresh.differences):
        st.dataframe(fresh.differences.set_axis(["Customer", "Name", "Change", "What"], axis=1), hide_index=True)
    if len(fresh.corrections):
        with st.expander(f"{count(len(fresh.corrections), 'correction')} of yours kept", icon=":material/edit:"):
            st.dataframe(
                fresh.corrections.set_axis(["Customer", "Column", "In the export", "Kept"], axis=1), hide_index=True
            )


def _with_customers_of(fresh: Inputs, inputs: Inputs) -> Inputs:
    return inputs.changed(customers=fresh.customers, settings=inputs.settings.changed(reading=fresh.settings.reading))


def _tables() -> None:
    inputs = workspace().inputs
    tables: dict[str, Table[Any]] = {"Team": REPS, "Customers": CUSTOMERS, "One-off visits": VISITS}
    with st.container(horizontal=True, vertical_alignment="center"):
        label = st.segmented_control(
            "Table", list(tables), default="Team", required=True, label_visibility="collapsed", key=key("table")
        )
        table = tables[label]
        undo_replacement(table.kind)
        go_button("Change the rules", "Rules", primary=False)
    if (sheet := getattr(inputs, table.kind)) is not None:
        records = inputs.read().tables[table.kind]
        if table is not VISITS:
            review_places(table.kind, records)
        show_reading(records, table)
        edit_sheet(table.kind, sheet, table)
    if table is not CUSTOMERS:
        upload(table.kind, f"{label} from a file (Excel or CSV), in place of these", partial(take_table, table.kind))
