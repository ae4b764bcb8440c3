"""The road network that the app was started with: whether to use it, the places off it, and its streets."""

import pandas as pd
import streamlit as st

from engine.basics.text import count
from engine.calendars.problem_data import ProblemData
from engine.model.errors import InputError
from engine.model.problem import Problem
from engine.travel.network import network_behind
from pages.components.state.memo import once
from pages.components.state.workspace import workspace
from pages.components.widgets.escaping import plain
from pages.components.widgets.fields import SettingWidgets

_FATES = {"estimate": "Estimate their drives from straight lines", "leave_out": "Leave them out"}


def road_network() -> None:
    work, fields = workspace(), SettingWidgets("travel")
    if work.inputs.network is None:
        st.caption(
            "Drives are estimated from straight lines. For real roads, start the app with a map: "
            "`territory-planner --osm region.osm.pbf`."
        )
        return
    with st.container(border=True):
        st.subheader("Roads", anchor=False)
        st.toggle(f"Drive on {plain(work.inputs.network.name)}", **fields.bind("use_network"))
        if not fields.values["use_network"]:
            return
        if work.inputs.matrices:
            st.info("Your own driving times, below, take the place of the roads. Remove them to use the roads.")
            return
        with st.container(horizontal=True):
            fields.choice("off_road", "Places off the roads", _FATES, help="A rep whose home is left out does no work.")
            fields.number("off_road_km", "Farthest from a road (km)", step=0.1)
        if problem := work.inputs.read().problem:
            _off_road(problem)
        else:
            st.caption("Positions are checked against the roads once the customers and the team are in.")


def street_path(problem: Problem, stops: pd.DataFrame) -> list[list[float]]:
    """Return a day's [lon, lat] points: along the streets if the plan was made on them, or else from stop to stop."""
    positions = stops.loc[stops["kind"] != "break", ["lon", "lat"]].to_numpy(float).round(6)
    try:
        if network := network_behind(problem.roads):
            return network.path(positions, problem.settings.travel)
    except InputError as error:
        st.warning(plain(str(error)), title="The route is drawn in straight lines")
    return positions.tolist()


def _off_road(problem: Problem) -> None:
    try:
        with st.spinner("Checking the positions against the roads…"):
            table = _off_road_table(problem)
    except InputError as error:
        st.error(plain(str(error)))
        return
    if table.empty:
        st.success("Every customer and home is on the roads.", icon=":material/check:")
        return
    st.warning(f"Off the roads: {count(len(table), 'place')}. Correct the positions, or choose above what to do.")
    labels = {"kind": "Place", "id": "Id", "name": "Name", "lat": "Latitude", "lon": "Longitude", "fault": "Why"}
    st.dataframe(table, column_config=labels, hide_index=True)


@once
def _off_road_table(problem: Problem) -> pd.DataFrame:
    table = ProblemData(problem).off_road_check.table()
    names = {("customer", customer.customer_id): customer.name for customer in problem.customers}
    names |= {("home", rep.rep_id): rep.name for rep in problem.reps}
    table.insert(2, "name", [names.get(place, "") for place in zip(table["kind"], table["id"], strict=True)])
    return table
