"""The rules for service contracts: when a visit is in time, cover for leave, and named periods."""

import pandas as pd
import streamlit as st
from streamlit.column_config import TextColumn

from engine.basics.text import count
from engine.views.visit_lists import RULES
from pages.components.state.workspace import workspace
from pages.components.widgets.editor import edit_table
from pages.components.widgets.fields import SettingWidgets, show_fault

_MEANINGS = {
    "around": "A visit may come before or after its due day, and the next one stays due when it was.",
    "deadline": "Each visit comes at most one interval after the one before. It may be early, but never late.",
    "calendar": "One visit in each calendar month, quarter, half-year or year, whichever is the interval.",
}


def due_rule_and_cover() -> None:
    fields, customers = SettingWidgets("visits"), workspace().inputs.read().customers
    st.subheader("When is a visit in time?", anchor=False)
    with st.container(horizontal=True, vertical_alignment="bottom", gap="large"):
        fields.choice("due_rule", "Visits are due", RULES, width=280)
        who = "A colleague with the skills makes the visits that a rep's leave would cost. The customer keeps its rep."
        st.toggle("Colleagues cover for leave", help=who, **fields.bind("cover"))
    own = sum(customer.due_rule is not None for customer in customers)
    others = (
        f"Your file or its classes set the rule for {count(own, 'customer')}."
        if own
        else "A column due_rule, or a class, sets it for single customers."
    )
    st.caption(f"{_MEANINGS[fields.values['due_rule']]} {others}")
    show_fault("visits")


def named_periods() -> None:
    st.subheader("Named periods", anchor=False)
    st.caption(
        "Give dates once, and use their name in opening hours or days off. With SH for the school holidays, "
        "“SH Mo-Fr 08:00-16:00” opens a school only then."
    )

    def commit(edited: pd.DataFrame) -> None:
        rows = edited.fillna("").itertuples(index=False)
        workspace().set_rules("periods", {name.strip(): dates for name, dates in rows if name or dates})

    table = pd.DataFrame(list(workspace().rules("periods").items()), columns=["name", "dates"], dtype="str")
    example = "Such as 2027-03-22..2027-04-02, 2027-06-28..2027-08-06"
    columns = {"name": TextColumn("Name", width="small"), "dates": TextColumn("Dates", help=example, width="large")}
    edit_table("periods", table, commit, column_config=columns)
    show_fault("periods")
