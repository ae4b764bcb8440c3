"""What can be done with the selected customers, and what it would cost."""

from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from engine.basics.text import count
from engine.model.names import customer_name
from engine.projects import choices
from engine.projects.project import Result
from engine.studies.by_hand import Effect, try_move
from pages.components.maps.selecting import EditedPlan, Indices, clear_selection
from pages.components.state.workspace import workspace
from pages.components.widgets.escaping import bullets, plain

_FIGURES = {"customers": "Customers", "hours": "Hours", "km": "km", "missed_visits": "Missed"}


def move_panel(result: Result, edited: EditedPlan, selected: Indices) -> None:
    work, customers = workspace(), [edited.problem.customers[i] for i in selected]
    if not customers:
        _nothing_selected()
        return
    owners = pd.Series(edited.rep_of[selected]).value_counts()
    with st.container(gap="xxsmall"):
        title = customer_name(customers[0]) if len(customers) == 1 else count(len(customers), "customer")
        st.subheader(plain(title), anchor=False)
        holders = (f"{edited.label(rep)} ({n:,})" for rep, n in zip(owners.index[:4], owners, strict=False))
        st.caption(plain(f"Now with {', '.join(holders)}{' and others' * (len(owners) > 4)}"))
    ids = [edited.problem.customers[i].customer_id for i in _completed(edited, selected)]
    nearest = edited.nearest(np.mean(edited.positions[selected], axis=0))
    takers = [rep for rep in nearest if len(owners) > 1 or rep != owners.index[0]]
    rep = st.selectbox(
        "Give to", takers, None, edited.label, key=f"taker-{edited.key}", placeholder="Choose a rep, nearest first"
    )
    buttons = st.container(horizontal=True, gap="xsmall")
    rep_id = "" if rep is None else edited.problem.reps[rep].rep_id
    effect = _effect(result, ids, rep_id) if rep_id else None
    if effect:
        _show(effect, result)
    with buttons:
        if st.button("Move", type="primary", disabled=effect is None or bool(effect.breaches)):
            _apply(choices.moved(work.scenario, ids, rep_id, work.session.workers))
        if all(each in work.scenario.choices for each in ids):
            if st.button("Unlock", icon=":material/lock_open:"):
                _apply(choices.unlocked(work.scenario, ids))
        elif st.button("Lock where they are", icon=":material/lock:"):
            _apply(choices.locked(work.scenario, ids))
        st.button("Deselect", type="tertiary", on_click=clear_selection)


def _completed(edited: EditedPlan, selected: Indices) -> Indices:
    """A lasso cannot steer around single customers, so offer the two corrections that the rules ask for."""
    pinned = edited.pinned(selected)
    if 0 < len(pinned) < len(selected) and st.checkbox(f"Leave out {count(len(pinned), 'locked customer')}", True):
        selected = np.setdiff1d(selected, pinned)
    whole = edited.with_groups(selected)
    if (more := len(whole) - len(selected)) and st.checkbox(
        f"Take along {more:,} more of the same {'areas' if any(edited.problem.areas) else 'groups'}", True
    ):
        return whole
    return selected


def _nothing_selected() -> None:
    scenario = workspace().scenario
    st.subheader("Select some customers", anchor=False)
    st.markdown(
        "- **Lasso:** draw a loop around them on the map.\n"
        "- **Click:** pick one, and hold Shift to add more.\n"
        "- **Table:** find and tick them.\n\n"
        "Customers that you move are locked there, so later runs leave them alone."
    )
    if scenario.undo:
        st.caption(f"Last step: {scenario.undo[-1].what}.")
    if scenario.choices and st.button(f"Unlock all {len(scenario.choices):,}", icon=":material/lock_open:"):
        _apply(choices.unlocked(scenario, scenario.choices))


def _effect(result: Result, ids: list[str], rep_id: str) -> Effect:
    work = workspace()
    question = (result.key, ids, rep_id, work.inputs.settings.search.max_moved)
    if st.session_state.get("effect", (None,))[0] != question:
        with st.spinner("Simulating the reps concerned…"):
            effect = try_move(choices.editable(work.scenario), ids, rep_id, workers=work.session.workers)
            st.session_state["effect"] = (question, effect)
    known: Effect = st.session_state["effect"][1]
    return known


def _show(effect: Effect, result: Result) -> None:
    settings = result.plan.problem.settings
    if effect.breaches:
        st.error(bullets(effect.breaches), title="This move breaks a rule")
    tell = {"better": st.success, "worse": st.warning, "unclear": st.info}[effect.gain.mood]
    tell(plain(f"{effect.gain.on_money} {effect.gain.on_service}"))
    if settings.cycle.weeks:
        st.caption("The cycles of these reps are planned anew. Only agreed and pinned days are sure to stay.")
    rows = [
        {"Rep": row["name"]}
        | {label: f"{row[f'{name}_before']:,.0f} → {row[f'{name}_after']:,.0f}" for name, label in _FIGURES.items()}
        for row in effect.reps.to_dict("records")
    ]
    st.dataframe(rows, hide_index=True)


def _apply(changes: dict[str, Any]) -> None:
    workspace().change_scenario(**changes)
    clear_selection()
    st.rerun()
