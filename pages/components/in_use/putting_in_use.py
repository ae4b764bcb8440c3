"""The buttons that begin and end the use of a plan."""

import streamlit as st

from engine.projects.project import Result
from pages.components.frame.deleting import confirm_delete
from pages.components.frame.layout import go
from pages.components.state.keys import key
from pages.components.state.workspace import workspace


def put_in_use_button(result: Result) -> None:
    work = workspace()
    if result.plan.calendar is None:
        return
    purpose = "Once the reps drive this plan: record the visits done, mend it week by week, and roll it on."
    if work.project.in_use is None:
        wanted = st.button("Put in use", key=key("put-in-use"), help=purpose, icon=":material/flag:")
    else:
        with st.popover("Put in use", icon=":material/flag:"), st.container(width=360):
            st.markdown("This replaces the plan in use. Its visits done and its re-plans go for good.")
            wanted = st.button("Replace the plan in use", key=key("replace-in-use"), type="primary")
    if wanted:
        work.put_in_use()
        go("Progress")


def end_use_button() -> None:
    if st.button("Take out of use", key=key("end-use"), type="tertiary", icon=":material/delete:"):
        confirm_delete("plan", "The plan in use", "its visits done and its re-plans", workspace().end_use)
