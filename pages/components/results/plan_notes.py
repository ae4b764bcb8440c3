"""A plan's notes: the warnings first, each topic together, with the way to the page that deals with it."""

from collections.abc import Sequence

import streamlit as st

from engine.notes.note import Note, Topic, ranked
from pages.components.frame.layout import go_button
from pages.components.widgets.escaping import bullets, plain

_PAGES = {
    Topic.VISITS: ("See the visits", "Routes"),
    Topic.WORKLOAD: ("Try another team", "What if"),
    Topic.PLACES: ("Check the team and its reach", "Team"),
    Topic.RULES: ("Change the rules", "Rules"),
}


def show_notes(notes: Sequence[Note]) -> None:
    in_order = ranked(notes)
    if warnings := [note for note in in_order if note.warns]:
        st.warning(_listed(warnings), icon=":material/warning:")
        with st.container(horizontal=True):
            for topic in dict.fromkeys(note.topic for note in warnings if note.topic in _PAGES):
                go_button(*_PAGES[topic], primary=False)
    if others := [note for note in in_order if not note.warns]:
        st.info(_listed(others), icon=":material/info:")


def _listed(notes: list[Note]) -> str:
    return bullets(notes, len(notes)) if len(notes) > 1 else plain(notes[0])
