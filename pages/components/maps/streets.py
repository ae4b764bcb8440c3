"""The street map, if it is wanted and this browser can load it. Otherwise maps draw the land from installed data."""

import html
from urllib.parse import urlsplit

import streamlit as st

from engine.runs.machine import STREETS, machine
from engine.views import backdrop
from pages.components.state.workspace import workspace

_PROBE = """export default function ({ data, setStateValue }) {
    fetch(data).then((response) => response.ok && setStateValue("reached", true), () => {});
}"""
_OPEN_FREE_MAP = "OpenFreeMap © OpenMapTiles. Data from OpenStreetMap."


def street_style(key: str) -> str:
    """Return the address of the streets' style, or nothing until the browser has reached it. `key` is the map's."""

    def reached() -> None:
        st.session_state["streets-reached"] = True

    style, known = machine().map_style if workspace().basemap else "", st.session_state.get("streets-reached")
    with st.container(key=f"probe-{key}"):
        if style and not known:
            probe = st.components.v2.component("streets_probe", js=_PROBE)
            probe(key=f"streets-{key}", data=style, on_reached_change=reached)
    return style if known else ""


def provider() -> str:
    return "OpenFreeMap" if machine().map_style == STREETS else urlsplit(machine().map_style).hostname or ""


def credit(style: str) -> None:
    """Name the sources below a map. Another provider's style shows its own attribution on the map."""
    streets = _OPEN_FREE_MAP if style == STREETS else f"Streets: {provider()}."
    text = f"{streets} Places: GeoNames." if style else backdrop.CREDIT
    st.html(f'<div class="map-credit">{html.escape(text)}</div>')
