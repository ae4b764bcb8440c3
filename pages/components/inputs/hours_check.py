"""Hours that the work needs, against those that the team has."""

import streamlit as st

from engine.basics.text import count
from engine.calendars.capacity import capacity
from engine.model.problem import Problem
from pages.components.state.memo import once
from pages.components.widgets import charts

_capacity = once(capacity)


def hours_check(problem: Problem) -> None:
    hours = _capacity(problem)
    with st.container(border=True):
        st.markdown(
            f"**Does the work fit into {count(problem.settings.horizon.days, 'day')}?**",
            help="Driving is a rough estimate, and waiting for opening hours is left out. The run simulates both.",
        )
        charts.hours_chart(hours)
        if hours.warning:
            (st.error if hours.needed_hours > hours.max_hours else st.warning)(hours.warning)
        else:
            st.success(
                f"The work needs about {hours.needed_hours:,.0f} of the team's {hours.basic_hours:,.0f} basic hours."
            )
