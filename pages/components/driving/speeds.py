"""Where and how the reps travel, with a few of their own drives to judge that by."""

import pandas as pd
import streamlit as st

from engine.files.inputs import Reading
from engine.model.terms.terrains import TERRAINS, terrain_in
from engine.model.terms.vehicles import VEHICLES
from pages.components.driving.own_drives import drives_to_check, timed
from pages.components.state.workspace import workspace
from pages.components.widgets.fields import SettingWidgets, bound, show_fault
from pages.components.widgets.text_table import text_table

_OWN = "Your own figures"
_SHOWN = 4


def where_and_how() -> None:
    work, travel = workspace(), SettingWidgets("travel")
    reading = work.inputs.read()
    st.subheader("Where and how they travel", anchor=False)
    form, examples = st.columns(2, gap="medium")
    with form:
        with st.container(horizontal=True):
            if reading.roads is None:
                _terrain()
            modes = {str(mode): vehicle.title for mode, vehicle in VEHICLES.items()}
            travel.choice("mode", "How", modes, help="For a single rep, add the column travel_mode on the Team page.")
            parking = "Added to each drive. Two wheels take a minute at most, and a stop next door is walked to."
            travel.number("parking_minutes", "Minutes to park and walk in", help=parking)
        if reading.roads is None:
            _speeds(travel)
        if reading.settings.learned_on(reading.travel_model.source):
            st.caption("Real drives have corrected the times. The rules only count where those do not reach.")
        show_fault("travel")
    with examples:
        _examples(reading)


def _terrain() -> None:
    work = workspace()

    def use(title: str) -> None:
        if title in TERRAINS:
            work.set_rules("travel", work.rules("travel") | TERRAINS[title]._asdict())

    current = terrain_in(work.inputs.settings.travel) or _OWN
    st.selectbox("Where", dict.fromkeys([*TERRAINS, current]), **bound("terrain", current, use))


def _speeds(travel: SettingWidgets) -> None:
    with st.expander("Distance and speed", icon=":material/speed:"):
        with st.container(horizontal=True):
            travel.number("detour_factor", "Road km per straight km", step=0.05)
            travel.number("town_km", "Town km in each drive", help="A drive's first kilometres are at town speed.")
            travel.number("town_speed", "Town speed (km/h)", step=5)
        with st.container(horizontal=True):
            travel.number("road_speed", "Open-road speed (km/h)", step=5)
            travel.number("motorway_km", "Motorway after so many km", step=5)
            travel.number("motorway_speed", "Motorway speed (km/h)", step=5, placeholder="No motorway")


def _examples(reading: Reading) -> None:
    if reading.problem is None or (drives := timed(reading, drives_to_check(reading.problem))).empty:
        st.caption("Once the customers and the team are in, some of their drives are shown here with their times.")
        return
    shown: pd.DataFrame = drives.iloc[sorted({round(k * (len(drives) - 1) / (_SHOWN - 1)) for k in range(_SHOWN)})]
    rows = ((name, f"{km:,.1f}", f"{minutes:,.0f}") for name, km, minutes in shown[["name", "km", "model"]].to_numpy())
    text_table("own-drives", ["Some of your drives", "km", "Minutes"], rows, figures=True)
    st.caption("Outside the rush hours, and without parking. Would your reps believe these?")
