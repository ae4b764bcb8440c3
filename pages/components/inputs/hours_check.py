"""Whether the work fits into the team's hours, by a trial run or by the scenario's own result."""

import time

import streamlit as st

from engine.basics.text import count
from engine.model.problem import Problem
from engine.planning.trial import Fit, fit_of
from engine.runs.background import Run
from pages.components.state.memo import once
from pages.components.state.workspace import workspace
from pages.components.widgets import charts
from pages.components.widgets.escaping import plain

_PATIENCE_SECONDS = 1.0
"""A trial that ends within this time is shown at once. The page does not wait for a longer one."""
_fit_of = once(fit_of)


def hours_check(problem: Problem) -> None:
    with st.container(border=True):
        st.markdown(
            f"**Does the work fit into {count(problem.settings.horizon.days, 'day')}?**",
            help="Until there is a result, a short trial run answers this, with rougher territories and routes.",
        )
        if fit := _fit(problem):
            charts.hours_chart(fit)
            {"fits": st.success, "tight": st.warning, "short": st.error}[fit.verdict](plain("\n".join(fit.notes)))


def _fit(problem: Problem) -> Fit | None:
    work = workspace()
    if (result := work.result) and result.plan.calendar and work.scenario.up_to_date:
        return _fit_of(result.plan)
    if work.running and work.running.kind == "plan":
        st.caption("The run that is under way will tell.")
        return None
    run, until = work.trial(problem), time.monotonic() + _PATIENCE_SECONDS
    while run.active and time.monotonic() < until:
        time.sleep(0.01)
    if run.active:
        _await(run)
    elif run.error:
        st.caption(plain(run.error))
    return run.result


@st.fragment(run_every=1.0)
def _await(run: Run[Fit]) -> None:
    if not run.active:
        st.rerun()
    st.caption(":material/hourglass_top: Trying it out. You can go on meanwhile.")
