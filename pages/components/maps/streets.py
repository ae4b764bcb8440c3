"""The street map, if it is wanted and this browser can load it. Otherwise maps draw the land from installed data."""

import html
from pathlib import Path
from urllib.parse import urlsplit

import streamlit as st

from engine.runs.machine import STREETS, machine
from engine.views import backdrop
from pages.components.state import keys
from pages.components.state.workspace import workspace

_PROBE = Path(__file__).with_name("streets_probe.js").read_text("utf-8")
_OPEN_FREE_MAP = "OpenFreeMap © OpenMapTiles. Data from OpenStreetMap."


def street_style(key: str) -> str:
    """Return the address of the streets' style, or nothing until the browser can use it. `key` is the map's."""
    style, usable = machine().map_style if workspace().basemap else "", keys.kept("streets", False, "tab")
    with st.container(key=f"probe-{key}"):
        if style and not usable.value:
            probe = st.components.v2.component("streets_probe", js=_PROBE)
            probe(key=keys.key(f"streets-{key}", "tab"), data=style, on_usable_change=lambda: usable.set(True))
    return style if usable.value else ""


def provider() -> str:
    return "OpenFreeMap" if machine().map_style == STREETS else urlsplit(machine().map_style).hostname or ""


def credit(style: str) -> None:
    """Name the sources below a map. Another provider's style shows its own attribution on the map."""
    streets = _OPEN_FREE_MAP if style == STREETS else f"Streets: {provider()}."
    text = f"{streets} Places: GeoNames." if style else backdrop.CREDIT
    st.html(f'<div class="map-credit">{html.escape(text)}</div>')
