"""Edit by hand: select customers, give them to a rep or lock them, and optimise the rest around that."""

from typing import Any

import numpy as np
import streamlit as st

from engine.basics.text import count
from pages.components.frame.layout import go, go_button, heading, need_result
from pages.components.frame.running import follow
from pages.components.maps import deck
from pages.components.maps.selecting import MOST_SELECTABLE, EditedPlan, select_areas, select_in_table, select_on_map
from pages.components.results.move_panel import move_panel
from pages.components.results.undo import undo_button
from pages.components.results.workload import headline
from pages.components.state.keys import key, lasting
from pages.components.state.workspace import workspace

_NEIGHBOURS = 5


def render() -> None:
    tools = heading("Edit by hand", "Select customers, see what a move would cost, and then make it.")
    result, work = need_result(), workspace()
    if follow("edit"):
        st.caption("You can edit again when this run has ended.")
        return
    scenario = work.scenario
    with tools:
        undo_button()
        held = f"Runs again, and keeps your {count(len(scenario.choices), 'locked customer')} where they are."
        if st.button(
            "Optimise the rest",
            key=key("optimise"),
            icon=":material/play_arrow:",
            disabled=not scenario.choices,
            help=held,
        ):
            work.start()
            go("Run")
        go_button("Done", "Territories")
    headline(result.plan, scenario.undo[-1].result.plan if scenario.undo and scenario.undo[-1].result else None)
    edited = EditedPlan.of(result, scenario)
    picker, panel = st.columns([3, 2], gap="medium")
    with picker:
        with st.container(horizontal=True, vertical_alignment="center"):
            views = ["Lasso", "Click", "Table", *["Areas"] * any(edited.problem.areas)]
            view = st.segmented_control(
                "Select by", views, default="Lasso", required=True, label_visibility="collapsed", key=key("select-by")
            )
            reps = _reps_to_show(edited)
        shown = np.flatnonzero(np.isin(edited.rep_of, reps) | (edited.rep_of < 0))
        if view in ("Table", "Areas"):
            selected = (select_in_table if view == "Table" else select_areas)(edited, shown)
        else:
            selected = select_on_map(edited, shown, lasso=view == "Lasso")
    with panel.container(border=True, height="stretch"):
        move_panel(result, edited, selected)


def _reps_to_show(edited: EditedPlan) -> list[int]:
    """A lasso must catch every customer inside it, so a large plan is shown a few territories at a time."""
    everyone = list(range(len(edited.names)))
    options: dict[str, Any] = {"label_visibility": "collapsed", **lasting(f"edit-reps-{hash(tuple(edited.names))}")}
    if len(edited.rep_of) <= MOST_SELECTABLE and len(everyone) <= deck.MOST_REPS:
        return st.multiselect("Reps", everyone, format_func=edited.label, placeholder="All reps", **options) or everyone
    middle = st.selectbox("Around", everyone, format_func=lambda rep: f"Around {edited.label(rep)}", **options)
    return edited.nearest(edited.centres[middle])[: 1 + _NEIGHBOURS]
