"""A plan over time: the visits that are late, overdue or covered, and the hours of each month."""

import streamlit as st
from streamlit.column_config import DateColumn

from engine.calendars.workload.months import hours_by_month
from engine.model.plan import Plan
from engine.views.territories import Territories
from engine.views.visit_lists import visit_lists
from pages.components.state.memo import once
from pages.components.widgets import charts

_ICONS = {"Late": "alarm", "Overdue": "history", "Cover": "swap_horiz"}
_lists, _months = once(visit_lists), once(hours_by_month)


def timeliness_lists(plan: Plan) -> None:
    dates = {name: DateColumn(format="YYYY-MM-DD") for name in ("Due", "Planned")}
    for name, title, rows in _lists(plan):
        with st.expander(title, icon=f":material/{_ICONS[name]}:"):
            st.dataframe(rows, column_config=dates, hide_index=True)


def months_at_a_glance(plan: Plan, territories: Territories, reps: list[int]) -> None:
    if months := _months(plan):
        st.subheader("Hours by month", anchor=False)
        few = len(reps) <= charts.MOST_LINES
        more = "" if few else " Choose some reps at the top to see theirs."
        st.caption(
            f"The colour is the part of the month's basic hours that is planned, leave and holidays aside.{more}"
        )
        charts.months_chart(months.with_team(territories.names, reps if few else []))
