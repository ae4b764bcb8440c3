"""What can be done with the selected customers, and what it would cost."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from engine.basics.text import count
from engine.model.names import customer_name
from engine.projects import choices
from engine.projects.changes import Part
from engine.projects.project import Result, Scenario
from engine.studies.by_hand import FUTURES, Effect, try_move
from pages.components.maps.selecting import EditedPlan, Indices, clear_selection
from pages.components.state.keys import key, memory
from pages.components.state.workspace import workspace
from pages.components.widgets.escaping import bullets, plain
from pages.components.widgets.text_table import text_table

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
    ids, all_ids = ([edited.problem.customers[i].customer_id for i in some] for some in _completed(edited, selected))
    nearest = edited.nearest(np.mean(edited.positions[selected], axis=0))
    takers = [rep for rep in nearest if len(owners) > 1 or rep != owners.index[0]]
    rep = st.selectbox(
        "Give to", takers, None, edited.label, key=key(f"taker-{edited.key}"), placeholder="Choose a rep, nearest first"
    )
    buttons = st.container(horizontal=True, gap="xsmall")
    rep_id = "" if rep is None else edited.problem.reps[rep].rep_id
    effect = _effect(result, ids, rep_id) if rep_id else None
    if effect:
        _show(effect, result)
    with buttons:
        barred = effect is None or bool(effect.breaches)
        if st.button("Move", key=key("move", "result"), type="primary", disabled=barred):
            _apply(lambda scenario: choices.moved(scenario, ids, rep_id, work.session.workers))
        if all(each in work.scenario.choices for each in all_ids):
            if st.button("Unlock", key=key("unlock", "result"), icon=":material/lock_open:"):
                _apply(lambda scenario: choices.unlocked(scenario, all_ids))
        elif st.button("Lock where they are", key=key("lock", "result"), icon=":material/lock:"):
            _apply(lambda scenario: choices.locked(scenario, all_ids))
        st.button("Deselect", type="tertiary", on_click=clear_selection)


def _completed(edited: EditedPlan, selected: Indices) -> tuple[Indices, Indices]:
    """A lasso cannot steer around single customers, so offer the two corrections that the rules ask for.

    Return whom to move, and the selection with its locked customers too.
    """
    pinned, moving = edited.pinned(selected), selected
    label = f"Leave out {count(len(pinned), 'locked customer')}"
    if 0 < len(pinned) < len(selected) and st.checkbox(label, True, key=key(f"spare-{edited.key}")):
        moving = np.setdiff1d(selected, pinned)
    elif edited.locked[selected].any():
        st.caption("The selection holds locked customers. A move overrides the locks that were made by hand.")
    whole = edited.with_groups(moving)
    label = (
        f"Take along {len(whole) - len(moving):,} more of the same {'areas' if any(edited.problem.areas) else 'groups'}"
    )
    if len(whole) > len(moving) and st.checkbox(label, True, key=key(f"along-{edited.key}")):
        moving = whole
    return moving, np.union1d(moving, selected)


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
    if scenario.choices and st.button(
        f"Unlock all {len(scenario.choices):,}", key=key("unlock-all", "result"), icon=":material/lock_open:"
    ):
        _apply(lambda now: choices.unlocked(now, now.choices))


def _effect(result: Result, ids: list[str], rep_id: str) -> Effect:
    work = workspace()

    def tried() -> Effect:
        with st.spinner("Simulating the reps concerned…"):
            return try_move(choices.editable(work.scenario), ids, rep_id, workers=work.session.workers)

    return memory("effect", tried, about=(result.key, ids, rep_id, work.inputs.settings.search.max_moved))


def _show(effect: Effect, result: Result) -> None:
    settings = result.plan.problem.settings
    if effect.breaches:
        st.error(bullets(effect.breaches), title="This move breaks a rule")
    if effect.imbalance:
        st.warning(bullets(effect.imbalance), title="This move breaks the band")
    tell = {"better": st.success, "worse": st.warning, "unclear": st.info}[effect.gain.mood]
    tell(plain(f"{effect.gain.on_money} {effect.gain.on_service}"))
    if settings.cycle.weeks:
        st.caption("The cycles of these reps are planned anew. Only agreed and pinned days are sure to stay.")
    rows = [
        [row["name"], *(f"{row[f'{name}_before']:,.0f} → {row[f'{name}_after']:,.0f}" for name in _FIGURES)]
        for row in effect.reps.to_dict("records")
    ]
    text_table("move", ["Rep", *_FIGURES.values()], rows, figures=True)
    st.caption(f"Means over {FUTURES} simulated futures. The dated calendar will differ a little.")


def _apply(edit: Callable[[Scenario], dict[str, Any]]) -> None:
    workspace().apply(Part.PLAN, edit)
    clear_selection()
    st.rerun()
