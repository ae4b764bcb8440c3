"""Takes back the last edit by hand."""

import streamlit as st

from engine.projects import choices
from engine.projects.changes import Part
from pages.components.state.keys import key
from pages.components.state.workspace import workspace
from pages.components.widgets.escaping import plain


def undo_button() -> None:
    scenario = workspace().scenario
    what = plain(f"Undo {scenario.undo[-1].what}") if scenario.undo else None
    barred = not scenario.undo or bool(workspace().running)
    if st.button("Undo", key=key("undo"), icon=":material/undo:", disabled=barred, help=what):
        workspace().apply(Part.PLAN, choices.undone)
        st.rerun()
