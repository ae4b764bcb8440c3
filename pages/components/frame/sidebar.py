"""Below the navigation: which scenario this is, whether it is saved, and the choice of map."""

import streamlit as st

from engine.runs.machine import machine
from pages.components.frame.projects import download_button
from pages.components.maps.streets import provider
from pages.components.state.workspace import workspace
from pages.components.widgets.escaping import plain
from pages.components.widgets.fields import bound


def sidebar(page: str) -> None:
    work = workspace()
    with st.container(key="project", gap="xxsmall"):
        if not work.empty:
            st.markdown(f"**{plain(work.project.name)}**")
            if work.in_use:
                st.caption("The plan in use")
            elif len(work.project.scenarios) > 1:
                names = {scenario.key: scenario.name for scenario in work.project.scenarios}
                binding = bound("scenario", work.scenario.key, work.switch)
                st.selectbox("Scenario", list(names), format_func=names.__getitem__, **binding)
            if not work.session.open.autosave.fault:
                st.caption(":material/check: Saved automatically")
    if machine().map_style:
        st.toggle(
            "Street map",
            help=f"Loads map tiles from {plain(provider())}, which then sees the area that you look at but none of "
            "your data. Switched off, maps show coasts and towns, and no request leaves this app.",
            **bound("basemap", work.basemap, lambda on: setattr(work, "basemap", on), "tab"),
        )
    if runs := len(work.session.open.active_runs):
        _progress(runs, shown=page != "Run")


def say_what_is_amiss(out_of_date: str) -> None:
    work = workspace()
    with st.container(key="unsaved"):
        if out_of_date:
            st.warning(out_of_date, title="This page was out of date", icon=":material/sync_problem:")
        if work.scenario.awaits_plan and not (work.job and work.job.kind == "plan"):
            kept = " What you see is the earlier result." * bool(work.result)
            st.warning(
                f"The app was stopped during the run.{kept} Start the run again on the Run page.",
                title="A run was lost",
            )
        if work.session.fault:
            st.warning(plain(work.session.fault), title="Your latest project could not be opened")
        if fault := work.session.open.autosave.fault:
            st.error(f"{plain(fault)} Download the project to keep it.", title="Your latest changes are not saved")
            with st.container(horizontal=True):
                if st.button("Try saving again"):
                    work.change_project(lambda project: project)
                    work.session.open.autosave.wait()
                    st.rerun()
                download_button("Download unsaved project")


@st.fragment(run_every=2)
def _progress(count: int, *, shown: bool) -> None:
    """Redraws the whole page whenever one of `count` runs has ended."""
    runs = workspace().session.open.active_runs
    if len(runs) < count:
        st.rerun()
    if shown:
        run = next((run for run in runs if run.status == "running"), None)
        st.progress(min(run.monitor.progress, 1.0) if run else 0.0, "Planning…" if run else "Waiting to start…")
