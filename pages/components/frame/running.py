"""A run under way, and how the latest one ended."""

import streamlit as st

from engine.basics.text import count, duration
from engine.kernels.compiling import COMPILING, is_compiling
from engine.projects.work import Work
from engine.runs.background import Run
from pages.components.state.keys import key
from pages.components.state.server import server
from pages.components.state.workspace import workspace
from pages.components.widgets.escaping import plain


def progress_bar(run: Run[None], *, may_hurry: bool = False) -> None:
    with st.container(border=True, horizontal=True, vertical_alignment="center"):
        st.progress(min(run.monitor.progress, 1.0), _status(run))
        if may_hurry:
            finishing = run.monitor.hurried or not run.monitor.history
            st.button("Stop and keep the best so far", key=key("hurry"), on_click=run.monitor.hurry, disabled=finishing)
        label = "Skip the comparison" if workspace().comparing else "Cancel"
        st.button(
            label,
            key=key("cancel"),
            on_click=workspace().session.cancel,
            args=(workspace().scenario.key,),
            icon=":material/close:",
        )


def follow(kind: str) -> bool:
    """Show the scenario's run if it is of this kind, and tell whether any run of the scenario is under way."""
    job = workspace().job
    if job and job.run.active:
        _watch(comparing=workspace().comparing)
        return True
    if job and job.kind == kind and job.run.status == "failed":
        st.error(plain(job.run.error), title="The run did not finish")
    return False


def offer(kind: str, work: Work, label: str) -> None:
    """A button that queues a study, which gives way to its progress."""
    if not follow(kind) and st.button(label, key=key(f"offer {kind}"), type="primary", icon=":material/play_arrow:"):
        workspace().submit(kind, work)
        st.rerun()


def work_out(kind: str, work: Work, label: str) -> None:
    """Queue a study unasked. Only after it has failed or been cancelled does it wait for a click."""
    job = workspace().job
    if job is None or job.run.status == "done" or not (job.run.active or job.kind == kind):
        workspace().session.submit(kind, work)
    offer(kind, work, label)


@st.fragment(run_every=1.0)
def _watch(*, comparing: bool) -> None:
    job = workspace().running
    if job is None or workspace().comparing != comparing:
        st.rerun()
    progress_bar(job.run)


def _status(run: Run[None]) -> str:
    if run.status == "queued":
        return f"Waiting for {count(server().queue.ahead_of(run), 'other run')} on this server"
    if is_compiling():
        return COMPILING
    left = run.seconds_left()
    return f"**{plain(run.monitor.stage)}**" + ("" if left is None else f" · about {duration(left)} left")
