"""Visits done: from a CRM's export, or ticked off."""

from datetime import date, timedelta
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from engine.basics.text import clock, count, day_name
from engine.files.formats.sheet import Sheet
from engine.files.in_use.visits_done import read_visits_done
from engine.files.mapping.input_tables import DONE
from engine.model.in_use.visit_log import VisitLog
from engine.model.names import customer_name, rep_names
from engine.planning.in_use.earlier_days import History
from engine.projects.changes import Part
from engine.projects.plan_in_use import logged, without_log
from engine.projects.project import Scenario
from pages.components.frame.layout import go_button
from pages.components.in_use.today import dated_heading, history
from pages.components.inputs.sheets import column_guide, show_reading
from pages.components.state.keys import key, lasting, memory
from pages.components.state.workspace import workspace
from pages.components.widgets.escaping import plain
from pages.components.widgets.uploads import take_table, template_button, upload


def render() -> None:
    with dated_heading("Visits done", "Where you say nothing, the days before today count as planned."):
        go_button("Next: What changed", "What changed")
    known, work = history(), workspace()
    if known.since == known.announced.settings.horizon.start:
        st.info("No day of this period has passed. Set the date above first.", icon=":material/event:")
        return
    with st.container(border=True):
        st.subheader("From your CRM", anchor=False)
        if work.inputs.done is None:
            st.caption(
                "Upload the export of activities as it is. One that overlaps an earlier one counts nothing twice."
            )
            upload("done", "Visits done (Excel or CSV)", partial(take_table, "done"))
            template_button("visits-done.csv")
        else:
            _review(work.inputs.done, known)
    with st.container(border=True):
        st.subheader("Tick them off", anchor=False)
        _tick(known)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption(f"{count(known.log.entries['made'].sum(), 'visit')} on record.", width="content")
        if work.scenario.use and len(work.scenario.use.log.entries):
            with st.popover("Forget", type="tertiary"), st.container(width=360):
                st.markdown("This drops all that was added or ticked since the last re-plan was accepted.")
                st.button(
                    "Forget these visits", key=key("forget-log"), on_click=work.apply, args=(Part.PLAN, without_log)
                )
    column_guide(DONE)


def _review(sheet: Sheet, known: History) -> None:
    read = partial(read_visits_done, sheet, known.problem, known.announced, known.since)
    (records, log), work = memory("log", read, about=(sheet, known)), workspace()

    def close(scenario: Scenario, *, take: bool) -> dict[str, Any]:
        return {"inputs": scenario.inputs.changed(done=None), **(logged(scenario, log) if take else {})}

    told = (
        finding.remedy for finding in records.findings if finding.remedy.kind in ("log_read", "entries_passed_over")
    )
    st.markdown(f"**{plain(sheet.name)}** &ensp; {plain(' '.join(reversed(list(told))))}")
    with st.container(horizontal=True):
        take, drop = ((Part.FILES | Part.PLAN, partial(close, take=each)) for each in (True, False))
        label = f"Add {count(log.entries['made'].sum(), 'visit')}"
        st.button(label, key=key("add-log"), type="primary", disabled=log.entries.empty, on_click=work.apply, args=take)
        st.button("Discard the file", key=key("drop-log"), on_click=work.apply, args=drop)
    show_reading(records, DONE)


def _tick(known: History) -> None:
    problem, start = known.problem, known.announced.settings.horizon.start
    names = {customer.customer_id: customer_name(customer) for customer in problem.customers}
    team = dict(zip((rep.rep_id for rep in problem.reps), rep_names(problem.reps), strict=True))
    days = [start + timedelta(day) for day in range((known.since - start).days)][::-1]
    with st.container(horizontal=True):
        rep_id = st.selectbox(
            "Rep", list(team), format_func=team.__getitem__, width=220, **lasting(f"tick-rep-{len(team)}")
        )
        worked = set(known.planned["date"].dt.date)
        latest = next((number for number, day in enumerate(days) if day in worked), 0)
        day: date = st.selectbox("Day", days, latest, day_name, width=180, **lasting(f"tick-day-{known.since}"))
    planned, others = (
        rows[(rows["rep_id"] == rep_id) & (rows["date"] == pd.Timestamp(day))]
        for rows in (known.planned, known.unplanned)
    )
    planned = planned.drop_duplicates("customer_id")
    were = [*planned.loc[planned["logged"] | planned["assumed"], "customer_id"], *others["customer_id"]]
    with st.form(form := key(f"ticks-{rep_id}-{day}-{hash(tuple(were))}"), border=False):
        made = [
            each
            for each, begin in zip(planned["customer_id"], planned["begin"], strict=True)
            if st.checkbox(plain(f"{clock(begin)} {names.get(each, each)}"), each in were, key=f"{each}-{form}")
        ]
        choices = dict.fromkeys(others["customer_id"]) | dict.fromkeys(names.keys() - set(planned["customer_id"]))
        made += st.multiselect(
            "Also visited",
            sorted(choices),
            others["customer_id"].tolist(),
            lambda each: names.get(each, each),
            placeholder="Nobody",
            width=420,
            key=f"also-{form}",
        )
        if planned["assumed"].any():
            st.caption("No log speaks for this day yet, so its visits count as done. Untick those that were not.")
        if st.form_submit_button("Save this day"):
            log = VisitLog.of_a_day(rep_id, day, made, [*planned["customer_id"], *were], known.log)
            workspace().apply(Part.PLAN, partial(logged, log=log))
            st.toast(f"Saved {count(len(made), 'visit')} on {day_name(day)}", icon=":material/check:")
            st.rerun()
