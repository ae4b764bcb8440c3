"""A map file for real roads, chosen on the page by a planner at his or her own computer."""

import os
from collections.abc import Callable
from functools import partial
from pathlib import Path
from urllib.parse import urlsplit

import streamlit as st

from engine.basics.text import duration
from engine.files.inputs import Inputs
from engine.model.errors import InputError
from engine.projects.changes import Part
from engine.projects.project import on_this_machine
from engine.runs import own_map
from engine.runs.background import Run
from engine.runs.machine import machine
from engine.runs.monitor import Monitor
from engine.travel.extract import ending_of
from engine.views.map_advice import EXTRACTS, map_advice
from pages.components.state.keys import Kept, kept, key, value_of
from pages.components.state.memo import once
from pages.components.state.server import server
from pages.components.state.visitor import USER_HEADER
from pages.components.state.workspace import workspace
from pages.components.widgets.escaping import plain
from pages.components.widgets.uploads import upload

_PROXY_HEADERS = ("forwarded", "x-forwarded-for", "x-forwarded-host", "x-real-ip")
_advice = once(map_advice)


def may_choose_a_map() -> bool:
    """A proxy reaches the app on the loopback address too, but it has visitors who must not install anything."""
    headers = {name.lower(): value for name, value in st.context.headers.items()}
    local = urlsplit(f"//{headers.get('host', 'localhost')}").hostname in ("localhost", "127.0.0.1", "::1")
    proxied = os.environ.get(USER_HEADER) or any(name in headers for name in _PROXY_HEADERS)
    return machine().takes_maps and local and not proxied


def _naming(name: str, inputs: Inputs) -> Inputs:
    settings = inputs.settings.changed(travel={"map_file": name, "use_network": True})
    return on_this_machine(inputs).changed(settings=settings)


def map_file() -> None:
    work, run = workspace(), server().map_run
    chosen: Kept[Path | None] = kept("map file", None)
    if run and run.active:
        _watch(run)
        return
    with st.container():
        if run and run.error:
            st.error(plain(run.error))
        loaded, travel = machine().network, work.inputs.settings.travel
        if loaded and not (work.inputs.network is loaded and loaded.serves(travel)):
            use = partial(work.revise, partial(_naming, loaded.chosen_as), Part.NOTHING)
            st.button(f"Drive on {plain(loaded.name)}", icon=":material/route:", on_click=use)
    advice = f"{plain(_advice(problem))} " if (problem := work.inputs.read().problem) else ""
    st.caption(
        f"{advice}OpenStreetMap's extracts are free at [Geofabrik]({EXTRACTS}). The file stays on this computer."
    )
    upload("map", "Map file (.osm.pbf)", lambda data, name: _choose(chosen, own_map.kept_upload(data, name)))
    fault, path_key = kept("map path fault", ""), key("map-path")
    st.text_input(
        "Or, for a file that is too large to upload, where it lies",
        key=path_key,
        on_change=lambda: _choose_by_path(chosen, value_of(path_key), fault),
    )
    with st.container():
        if fault.value:
            st.error(plain(fault.value))
        if chosen.value:
            st.info(
                f"To drive on {plain(chosen.value.name)}, the app needs the routing programs of OSRM. It can fetch the "
                "package osrm-bindings from the internet and add it to its own Python. None of your data is sent."
            )
            with st.container(horizontal=True):
                st.button("Install and go on", type="primary", on_click=_start, args=(chosen, chosen.value))
                st.button("Not now", on_click=chosen.set, args=(None,))


def _choose_by_path(chosen: Kept[Path | None], text: str, fault: Kept[str]) -> None:
    fault.value = ""
    if text := text.strip().strip("\"'"):  # Windows copies a path with quotes.
        try:
            _choose(chosen, Path(os.path.expanduser(text)))
        except InputError as error:
            fault.value = str(error)


def _choose(chosen: Kept[Path | None], extract: Path) -> None:
    ending_of(extract)
    if not os.path.isfile(extract):
        raise InputError(f"There is no file {extract}. Check the name and the folder.")
    chosen.value = extract
    if not own_map.needs_installing():
        _start(chosen, extract)


def _start(chosen: Kept[Path | None], extract: Path) -> None:
    work, chosen.value = workspace(), None
    target, scenario = work.session.open, work.scenario.key
    use: Callable[[Inputs], Inputs] = partial(_naming, extract.name)

    def prepare(monitor: Monitor) -> None:
        own_map.load(extract, monitor)
        target.update(lambda now: now.changed(scenario, inputs=use(s.inputs)) if (s := now.find(scenario)) else now)

    run = server().map_run = server().lookups.submit(prepare)
    target.lookups.append(run)


@st.fragment(run_every=1.0)
def _watch(run: Run[None]) -> None:
    if not run.active:
        st.rerun()
    with st.container(horizontal=True, vertical_alignment="center"):
        st.progress(min(run.monitor.progress, 1.0), f"{plain(run.monitor.stage)} · {duration(run.seconds)}")
        st.button("Cancel", on_click=server().lookups.cancel, args=(run,), icon=":material/close:")
