"""Looking addresses up to the street, if the app was started with a geocoder and the planner agrees."""

from dataclasses import dataclass, field
from weakref import WeakKeyDictionary

import streamlit as st

from engine.atlas.geocoder import Geocoder
from engine.basics.text import count, duration
from engine.files.inputs import Inputs
from engine.files.locating.written_positions import Found
from engine.files.street_level import Wanted, look_up, outcome, wanted_addresses, with_streets
from engine.projects.session import OpenProject
from engine.runs.background import Run
from engine.runs.machine import machine
from engine.runs.monitor import Monitor
from pages.components.state.memo import once
from pages.components.state.server import server
from pages.components.state.workspace import workspace
from pages.components.widgets.escaping import plain

_wanted = once(wanted_addresses)


@dataclass
class _Lookup:
    run: Run[None]
    asked: int
    found: dict[Wanted, Found] = field(default_factory=dict)


_searches: WeakKeyDictionary[OpenProject, dict[str, _Lookup]] = WeakKeyDictionary()
"""The latest of each scenario, by its key."""


def street_search(kind: str) -> None:
    work, geocoder = workspace(), machine().geocoder
    if geocoder is None:
        return
    if (search := _searches.get(work.session.open, {}).get(work.scenario.key)) and search.run.active:
        _watch(search)
        return
    if search:
        told = outcome(geocoder, search.found, search.asked)
        (st.error if search.run.error else st.caption)(plain(f"{told} {search.run.error}"))
    if not (wanted := [each for each in _wanted(work.inputs) if each.kind == kind]):
        return
    with st.popover("Find them to the street", icon=":material/signpost:"), st.container(width=460):
        addresses = len({each.address for each in wanted})
        st.markdown(
            f"This sends the addresses of {count(len(wanted), 'row')} to **{plain(geocoder.name)}**, and takes up to "
            f"{duration(addresses / geocoder.rate)}. Names and all other columns stay here. The first reads:"
        )
        if geocoder.warning:
            st.warning(plain(geocoder.warning))
        st.code(wanted[0].address, language=None, wrap_lines=True)
        st.button(
            "Agree and send them",
            type="primary",
            on_click=_start,
            args=(work.session.open, work.scenario.key, wanted, geocoder),
        )


def _start(target: OpenProject, key: str, wanted: list[Wanted], geocoder: Geocoder) -> None:
    """What is found goes into the scenario even if the search is cancelled or fails, wherever its owner is by then."""
    found = dict[Wanted, Found]()

    def with_found(inputs: Inputs) -> Inputs:
        unchanged = set(wanted_addresses(inputs))  # The planner may have edited or replaced the table meanwhile.
        return with_streets(inputs, {each: hit for each, hit in found.items() if each in unchanged})

    def search(monitor: Monitor) -> None:
        try:
            look_up(wanted, geocoder, found, monitor.advance)
        finally:
            target.update(lambda p: p.changed(key, inputs=with_found(s.inputs)) if (s := p.find(key)) else p)

    lookup = _searches.setdefault(target, {})[key] = _Lookup(server().lookups.submit(search), len(wanted), found)
    target.lookups.append(lookup.run)


@st.fragment(run_every=1.0)
def _watch(search: _Lookup) -> None:
    if not search.run.active:
        st.rerun()
    left = search.run.seconds_left()
    with st.container(horizontal=True, vertical_alignment="center"):
        told = f"{len(search.found):,} found to the street" + (
            "" if left is None else f" · about {duration(left)} left"
        )
        st.progress(min(search.run.monitor.progress, 1.0), told)
        st.button("Stop", on_click=server().lookups.cancel, args=(search.run,), icon=":material/close:")
