"""The reserve, and what a result says about its driving times."""

import streamlit as st

from engine.model.plan import Plan
from engine.travel.reliability import LATE_MINUTES, SAME_DAY, driving_notes, is_unchecked, lateness
from pages.components.driving.real_drives import TEN, chosen_way
from pages.components.frame.layout import go
from pages.components.state.keys import key, memory, preset
from pages.components.state.workspace import workspace
from pages.components.widgets.escaping import plain
from pages.components.widgets.fields import SettingWidgets
from pages.components.widgets.text_table import text_table

DRIVING_TAB = "Driving"


def rules_tab() -> str:
    """Return the key of the rules' tabs, of which the plan in use has others."""
    return key("rules-in-use-tab" if workspace().in_use else "rules-tab", "project")


def reserve() -> None:
    work = workspace()
    st.subheader("Days that hold", anchor=False)
    form, table = st.columns(2, gap="medium")
    with form:
        SettingWidgets("travel").number("reserve", "Reserve on each drive (%)", percent=True, step=5, width=220)
        st.caption("Times that are right on average leave many days running over. A reserve counts as working time.")
    with table:
        if work.result and work.result.plan.problem.learned and work.result.plan.calendar:
            late_table(work.result.plan, work.inputs.settings.travel.reserve)
        else:
            st.caption("After a run with times from real drives, this shows how many days are likely to run late.")


def late_table(plan: Plan, reserve: float | None = None) -> None:
    late = memory("lateness", lambda: lateness(plan, reserve), about=(plan, reserve))
    if not (late and (learned := plan.problem.learned)):
        return
    rows = (
        (
            f"With {each.reserve:.0%}" if each.reserve else "Without a reserve",
            f"{each.days:.0%}",
            f"{each.arrivals:.0%}",
        )
        for each in late
    )
    text_table("late", [f"Over {LATE_MINUTES} minutes late", "Days", "Arrivals"], rows, figures=True)
    assumed = f" Days that are slow throughout are assumed to cause {SAME_DAY:.0%} of that." * (
        learned.same_day is None
    )
    st.caption(
        f"The plan's routes, driven as the real drives scatter: by ±{learned.spread:.0%} for a quarter of an hour."
        + assumed
    )


def trust_line(plan: Plan) -> None:
    """One line on the driving times, with the way to check them."""
    if not (notes := memory("driving notes", lambda: driving_notes(plan), about=plan)):
        return
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.caption(plain(" ".join(notes)), width="content")
        if is_unchecked(plan.problem) and st.button(TEN, type="tertiary", icon=":material/timer:"):
            preset(rules_tab(), DRIVING_TAB)
            chosen_way().set(TEN)
            go("Rules")
