"""The choice between a flexible calendar and a call cycle, and a period that suits it."""

from functools import partial

import streamlit as st

from engine.basics.text import count
from engine.files.inputs import Inputs
from engine.model.errors import InputError
from engine.model.horizon_fit import better_horizon, whole_cycles
from engine.model.people import MAX_CYCLE_WEEKS
from engine.model.problem import Problem
from engine.model.rhythms import propose_weeks, require_long_enough
from engine.projects.changes import Part
from pages.components.state.memo import once
from pages.components.state.workspace import workspace
from pages.components.widgets.escaping import plain
from pages.components.widgets.fields import SettingWidgets, bound

_KINDS = {
    "Flexible": "Each visit takes whichever day near its due date costs least.",
    "Repeating cycle": "Each customer keeps its weekday and its weeks: this shop on Tuesdays in weeks 1 and 3.",
}
_better_horizon = once(better_horizon)


def calendar_kind() -> None:
    work = workspace()
    weeks, customers = work.inputs.settings.cycle.weeks, work.inputs.read().customers
    proposed, kind = propose_weeks(customers), "Repeating cycle" if weeks else "Flexible"
    st.subheader("Calendar", anchor=False)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        choice = bound(
            "calendar-kind", kind, lambda new: _use_cycle(0 if new == "Flexible" else proposed or MAX_CYCLE_WEEKS)
        )
        st.segmented_control("Kind of calendar", list(_KINDS), required=True, label_visibility="collapsed", **choice)
        if weeks:
            st.number_input(
                "Weeks in the cycle", 1, MAX_CYCLE_WEEKS, width=180, **bound("cycle.weeks", weeks, _use_cycle)
            )
            st.date_input(
                "Week 1 holds",
                None,
                format="YYYY-MM-DD",
                width=180,
                help="Any day of a week 1. If empty, that of an exported cycle, or else the period's first day.",
                **SettingWidgets("cycle").bind("week_one"),
            )
    suits = f" Your intervals suit a cycle of {count(proposed, 'week')}." if weeks and proposed and customers else ""
    st.caption(_KINDS[kind] + suits)
    if weeks:
        try:
            require_long_enough(customers, weeks)
        except InputError as error:
            st.error(plain(error))


def _use_cycle(weeks: int) -> None:
    """Set the cycle, and a period of whole cycles. A period that was one cycle stays one."""

    def change(inputs: Inputs) -> Inputs:
        days, before = inputs.settings.horizon.days, inputs.settings.cycle.weeks
        if weeks:
            days = whole_cycles(1 if days == 7 * before else days, weeks)
        return inputs.changed(settings=inputs.settings.changed(cycle={"weeks": weeks}, horizon={"days": days}))

    workspace().revise(change, Part.NOTHING)


def calendar_check(problem: Problem) -> None:
    """Before a run, offer a period that fits, and a cycle if the file has the weeks of one."""
    if better := _better_horizon(problem):
        st.warning(better.why, icon=":material/date_range:")
        st.button(f"Plan {better.days} days instead", on_click=partial(_use_days, better.days))
    agreed = not problem.settings.cycle.weeks and any(customer.visit_weeks for customer in problem.customers)
    if agreed and (weeks := propose_weeks(problem.customers)):
        st.info(
            "Your file names the weeks of a call cycle, but the calendar is set to flexible.", icon=":material/repeat:"
        )
        st.button(f"Plan a repeating cycle of {count(weeks, 'week')}", on_click=partial(_use_cycle, weeks))


def _use_days(days: int) -> None:
    SettingWidgets("horizon").set("days", days)
