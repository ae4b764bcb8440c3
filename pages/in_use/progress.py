"""Progress: who is overdue, and what was done of the plan."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st
from streamlit.column_config import DateColumn, NumberColumn

from engine.basics.text import count, day_name
from engine.files.exports.hand_out_names import HAND_OUTS
from engine.handouts.progress_report import progress_report
from engine.model.problem import Problem
from engine.views.progress_tables import overdue_list, planned_against_done
from engine.views.territories import positions
from pages.components.frame.layout import figures, go_button
from pages.components.in_use.suggestions import suggestions
from pages.components.in_use.today import dated_heading, history, standing
from pages.components.maps import deck
from pages.components.state.keys import lasting
from pages.components.state.workspace import workspace
from pages.components.widgets.uploads import download

_IN_TIME = ("#c3cdd2", "In time")
_OVERDUE = {"Up to a week": (7, "#e8b923"), "Up to 4 weeks": (28, "#f0761c"), "Longer": (np.inf, "#b3202f")}
_DATES: dict[str, Any] = {name: DateColumn(format="YYYY-MM-DD") for name in ("Last visit", "Next visit", "Week of")}


def render() -> None:
    tools = dated_heading("Progress", "Who is overdue, and what was done of the plan.")
    known, plan = history(), standing()
    progress, problem = plan.progress, known.problem
    assert progress is not None
    with tools:
        download("Report", HAND_OUTS["progress"], partial(progress_report, progress, problem, workspace().project.name))
    totals = progress.adherence[["planned", "done", "skipped", "extra", "assumed"]].sum()
    figures(
        ("Planned so far", f"{totals['planned']:,}", "The visits that were announced for the days before today."),
        ("Done", f"{totals['done']:,}", "On their day, or within half an interval of it."),
        ("Skipped", f"{totals['skipped']:,}", "A re-plan makes them up where there is room."),
        ("Extra", f"{totals['extra']:,}", "Made beside the plan."),
        ("Overdue", f"{len(progress.overdue):,}", "Customers whose last visit is more than an interval ago."),
    )
    with st.container(horizontal=True, vertical_alignment="center"):
        if totals["assumed"]:
            st.caption(
                f"No log speaks for {count(totals['assumed'], 'visit')}, so those count as done.", width="content"
            )
            go_button("Add the visits done", "Visits done", primary=False)
        elif not totals["planned"]:
            st.caption(
                f"No visit was planned before {day_name(known.since)}. Set the date above when days have passed."
            )
    _overdue(overdue_list(progress, problem), problem)
    if len(progress.adherence):
        st.subheader("Planned against done", anchor=False)
        by_week = st.toggle("By week", value=True, **lasting("by-week"))
        st.dataframe(planned_against_done(progress, problem, by_week=by_week), column_config=_DATES, hide_index=True)
    suggestions(known)


def _overdue(rows: pd.DataFrame, problem: Problem) -> None:
    st.subheader("Overdue", anchor=False)
    if rows.empty:
        st.caption("Nobody whose last visit is known is overdue.")
        return
    table, picture = st.columns([3, 2], gap="medium")
    numbers: dict[str, Any] = {"Interval": NumberColumn(format="%d days"), "Importance": NumberColumn(format="%g")}
    table.dataframe(rows, column_config=_DATES | numbers, hide_index=True, height=440, placeholder="")
    table.caption("The most pressing come first: by days overdue, times importance.")
    customers = problem.customers
    days = rows["Days overdue"].reindex([customer.customer_id for customer in customers], fill_value=0).to_numpy()
    late, others = (deck.thin_out(np.flatnonzero(each)) for each in (days > 0, days == 0))
    limits, colours = zip(*_OVERDUE.values(), strict=True)
    kinds = np.searchsorted(limits, days[late])
    details = (f"{count(days[c], 'day')} overdue, importance {customers[c].importance:g}" for c in late)
    importance = np.array([customers[c].importance for c in late])
    layers = [
        deck.customer_layer(customers, others, [_IN_TIME[0]] * len(others), [_IN_TIME[1]] * len(others)),
        deck.weighted_layer(customers, late, [colours[kind] for kind in kinds], details, importance),
    ]
    with picture:
        deck.show_map(layers, positions(customers), key="overdue-map", height=440, width=370)
        deck.legend([*zip(colours, _OVERDUE, strict=True), _IN_TIME])
        if np.ptp(importance):
            st.caption("Larger dots are more important.")
