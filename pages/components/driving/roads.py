"""The app's road network: whether to use it, the places off it, and its streets."""

import pandas as pd
import streamlit as st

from engine.basics.text import count
from engine.calendars.problem_data import ProblemData
from engine.model.errors import InputError
from engine.model.problem import Problem
from engine.notes import on_places
from engine.travel.network import Network, network_behind
from pages.components.driving.map_file import map_file, may_choose_a_map
from pages.components.state.memo import once
from pages.components.state.workspace import workspace
from pages.components.widgets.escaping import plain
from pages.components.widgets.fields import SettingWidgets

_FATES = {"estimate": "Estimate their drives from straight lines", "leave_out": "Leave them out"}


def road_network() -> None:
    work, fields = workspace(), SettingWidgets("travel")
    travel, network = work.inputs.settings.travel, work.inputs.network
    network = network if network and network.serves(travel) else None
    with st.container():
        if network:
            _network(network, fields)
        elif travel.map_file and travel.use_network:
            st.warning(plain(on_places.map_not_loaded(travel.map_file)))
            st.button("Do without that map", on_click=fields.set, args=("map_file", ""))
    if may_choose_a_map():
        with st.expander("Drive on real roads, from a map file", icon=":material/map:"):
            map_file()
    elif network is None:
        st.caption("For real roads, whoever runs this app starts it with a map: `--osm region.osm.pbf`.")


def _network(network: Network, fields: SettingWidgets) -> None:
    work = workspace()
    with st.container(border=True):
        st.subheader("Roads", anchor=False)
        st.toggle(f"Drive on {plain(network.name)}", **fields.bind("use_network"))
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
