"""The rules that are lists: traffic zones, special days and weeks, and penalty curves."""

from typing import Any

import pandas as pd
import streamlit as st
from streamlit.column_config import NumberColumn, SelectboxColumn, TextColumn

from engine.model.settings import Curves
from engine.views.weekly_traffic import weekly_traffic
from pages.components.state.keys import key, preset, value_of
from pages.components.state.workspace import workspace
from pages.components.widgets import charts
from pages.components.widgets.editor import edit_table
from pages.components.widgets.escaping import plain
from pages.components.widgets.fields import SettingWidgets, show_fault

_DAYS = "Weekdays, dates or both: Mo-Fr, 2027-05-03, 2027-07-01..2027-07-14"
_POSITIONS = ("start", "end")


def traffic() -> None:
    st.subheader("Traffic", anchor=False)
    table, picture = st.columns(2, gap="medium")
    with table:
        columns = {
            "name": TextColumn("Name", help="A travel matrix uploaded for this name replaces the factor."),
            "days": TextColumn("Days", default="Mo-Fr", help=_DAYS),
            "start": TextColumn("Start", help="Such as 07:30"),
            "end": TextColumn("End", help="Such as 09:00"),
            "factor": NumberColumn("Factor", default=1.4, help="At 1.4, a drive of 10 minutes takes 14."),
        }
        _edit_list("traffic", columns)
        st.caption("Add a row for each rush hour. Where two overlap, the lower row counts.")
    with picture:
        reading = workspace().inputs.read()
        zones = reading.settings.traffic_on(reading.travel_model.source)
        charts.traffic_chart(weekly_traffic(reading.settings, zones))
        if zones != reading.settings.traffic:
            st.caption("As learned from the real drives. Rows for certain dates still count as you write them.")


def special_times(rep_ids: list[str]) -> None:
    named = [row.get("rep") for table in ("special_days", "special_weeks") for row in workspace().rules(table)]
    choices = list(dict.fromkeys(filter(None, [*rep_ids, *named])))
    who = {"days": TextColumn("Days", help=_DAYS), "rep": SelectboxColumn("Rep", options=choices, help="Empty: all.")}
    overtime = {"overtime_rate": NumberColumn("Per overtime hour")}
    st.subheader("Special days", anchor=False)
    st.caption(
        "Another depot, other hours or other pay on some days, such as a Monday start at the office. "
        "Click the empty row to add one. "
        "Empty cells keep the usual rule. Lower rows win."
    )
    position = "Latitude and longitude, such as 52.23, 21.01"
    columns = {
        "start": TextColumn("Start at", help=position),
        "end": TextColumn("End at", help=position),
        "basic_hours_day": NumberColumn("Basic hours"),
        "max_hours_day": NumberColumn("Most hours"),
        "max_visits_day": NumberColumn("Most visits", step=1),
        "hourly_rate": NumberColumn("Per hour"),
    }
    _edit_list("special_days", who | columns | overtime)
    st.subheader("Special weeks", anchor=False)
    st.caption("Other weekly hours or overtime pay in each week that holds one of the days.")
    columns = {"basic_hours_week": NumberColumn("Basic hours"), "max_hours_week": NumberColumn("Most hours")}
    _edit_list("special_weeks", who | columns | overtime)


def _edit_list(table: str, columns: dict[str, Any]) -> None:
    """Edit a list of the settings, one entry a row. An empty cell leaves its key out."""
    rows = [{name: _cell(value) for name, value in entry.items()} for entry in workspace().rules(table)]
    types = {name: float if column["type_config"]["type"] == "number" else "str" for name, column in columns.items()}

    def commit(edited: pd.DataFrame) -> None:
        filled = [{k: v for k, v in row.items() if pd.notna(v) and v != ""} for row in edited.to_dict("records")]
        if table == "special_days":
            filled = [row | {end: _position(row[end]) for end in _POSITIONS if end in row} for row in filled]
        workspace().set_rules(table, [row for row in filled if row])

    edit_table(table, pd.DataFrame(rows, columns=list(columns)).astype(types), commit, column_config=columns)
    show_fault(table)


def _position(text: str) -> tuple[str, ...]:
    return tuple(part.strip() for part in text.split(","))


def _cell(value: Any) -> Any:
    return ", ".join(map(str, value)) if isinstance(value, tuple) else value


def penalties() -> None:
    fields = SettingWidgets("penalty")
    named = fields.values["curves"]
    st.subheader("The price of a visit that comes too early or too late", anchor=False)
    st.caption(
        "A customer on a 28-day interval who waits 42 days is visited 50% late. "
        "Between points the line is straight, and after the last one it keeps its slope."
    )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = st.selectbox(
            "Curves for",
            ["", *named],
            format_func=lambda name: (
                f"Customers with penalty curve “{name}”"
                if name
                else "All other customers"
                if named
                else "All customers"
            ),
            key=key("curve"),
            width=380,
            help="The paper's piecewise linear penalties. A customer's penalty_curve column chooses named ones.",
        )
        with st.popover("Add named curves", icon=":material/add:"), st.form(key("new-curve"), True, border=False):
            st.text_input("Name", key=(typed := key("new-curve-name")), placeholder="key accounts")
            st.form_submit_button("Add", on_click=_add_curves, args=(typed, key("curve")))
        if name:
            rest = {other: curves for other, curves in named.items() if other != name}
            st.button(f"Remove “{plain(name)}”", icon=":material/delete:", on_click=fields.set, args=("curves", rest))
    early, late, picture = st.columns([3, 3, 4])
    with early:
        _edit_curve(name, "early", "Early by (%)")
    with late:
        _edit_curve(name, "late", "Late by (%)")
    with picture:
        used = workspace().inputs.settings.penalty
        charts.penalty_chart(used.curves.get(name, Curves()) if name else used)
    show_fault("penalty")


def _add_curves(typed: str, chosen: str) -> None:
    fields = SettingWidgets("penalty")
    if name := value_of(typed).strip():
        copy = {side: fields.values[side] for side in Curves.model_fields}
        fields.set("curves", {name: copy} | fields.values["curves"])
        preset(chosen, name)


def _edit_curve(name: str, side: str, label: str) -> None:
    def commit(edited: pd.DataFrame) -> None:
        rows = edited.astype(float).dropna(how="all").sort_values("x")
        points = [
            tuple(None if pd.isna(value) else value for value in (x / 100, y)) for x, y in rows.to_numpy().tolist()
        ]
        fields = SettingWidgets("penalty")
        named = fields.values["curves"]
        fields.set(*(("curves", named | {name: named[name] | {side: points}}) if name else (side, points)))

    values = workspace().rules("penalty")
    table = pd.DataFrame(list((values["curves"][name] if name else values)[side]), columns=["x", "y"], dtype=float)
    columns = {"x": NumberColumn(label, min_value=0, width=105), "y": NumberColumn("Penalty", min_value=0, width=85)}
    edit_table(f"curve:{name}:{side}", table.assign(x=(table["x"] * 100).round(9)), commit, column_config=columns)
