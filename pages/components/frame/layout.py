"""Parts that many pages begin or end with."""

from typing import NoReturn

import streamlit as st
from streamlit.delta_generator import DeltaGenerator
from streamlit.navigation.page import StreamlitPage

from engine.files.checks.findings import raise_errors
from engine.model.problem import Problem
from engine.projects.plan_in_use import is_outdated
from engine.projects.project import Result
from pages.components.frame.running import follow
from pages.components.state.keys import memory
from pages.components.state.workspace import workspace

_IN_USE = {"Rules": "Rules in use", "Routes": "Reps’ days"} | dict.fromkeys(
    ("Customers", "Team", "What if"), "What changed"
)


def heading(title: str, purpose: str) -> DeltaGenerator:
    """Draw a page's title, and return a place beside it for buttons."""
    row = st.container(horizontal=True, vertical_alignment="center")
    with row.container():
        st.title(title, anchor=False)
        st.caption(purpose)
    return row.container(horizontal=True, vertical_alignment="center", width="content")


def pages_by_title() -> dict[str, StreamlitPage]:
    return memory("pages", dict, "tab")


def go(page: str) -> NoReturn:
    """Switch to the page with this title, or to the one that stands for it in the plan in use."""
    st.switch_page(pages_by_title()[_IN_USE.get(page, page) if workspace().in_use else page])


def go_button(label: str, page: str, *, primary: bool = True) -> None:
    if st.button(
        label, type="primary" if primary else "secondary", icon=":material/arrow_forward:", icon_position="right"
    ):
        go(page)


def first_do(title: str, advice: str, label: str, page: str) -> NoReturn:
    """End a page that has nothing to show yet with the step that comes first."""
    with st.container(key="empty", horizontal_alignment="center"):
        st.subheader(title, anchor=False, text_alignment="center")
        st.caption(advice, text_alignment="center")
        go_button(label, page)
    st.stop()


def need_customers() -> None:
    if workspace().inputs.customers is None:
        advice = "Upload your customer list first, or open a sample on the Start page."
        first_do("No customers yet", advice, "Add customers", "Customers")


def need_problem() -> Problem:
    """Return the inputs as a problem, or end the page with what stands in its way."""
    need_customers()
    reading = workspace().inputs.read()
    if not reading.customers or reading.tables["customers"].blocked:
        first_do("The customer list cannot be used yet", "The Customers page says why.", "See customers", "Customers")
    if "reps" in reading.tables and reading.tables["reps"].blocked:
        first_do("The list of reps cannot be used yet", "The Team page says why.", "See the team", "Team")
    if "drives" in reading.tables and reading.tables["drives"].blocked:
        first_do("The real drives cannot be used yet", "Rules › Driving says why.", "See the rules", "Rules")
    raise_errors(reading.findings)
    if not reading.reps:
        first_do("No team yet", "Upload your reps, or just say how many there are.", "Add the team", "Team")
    return reading.require()


def need_result() -> Result:
    """Return the latest result and say if it is out of date, or end the page with what to do first."""
    work = workspace()
    planning = work.running and work.running.kind == "plan" and not work.comparing
    result = work.result
    if result is None:
        if follow("plan") and planning:
            first_do(
                "Your territories are being planned", "They appear here when the run ends.", "Watch the run", "Run"
            )
        need_customers()
        first_do("No territories yet", "Start a run, and its results appear here.", "Go to Run", "Run")
    with st.container():
        if planning:
            st.info("A run is under way. These are the latest finished results.", icon=":material/history:")
        elif not work.in_use:
            say_if_outdated(result)
        elif is_outdated(work.scenario):
            st.info(
                "This is what was announced. What has changed since counts once you re-plan.", icon=":material/history:"
            )
    return result


def say_if_outdated(result: Result) -> None:
    words = {"reps": "team", "rep_count": "team", "visits": "one-off visits", "settings": "rules"}
    words |= {"today": "table of today's areas", "drives": "real drives", "network": "map"}
    if changed := dict.fromkeys(words.get(name, name) for name in workspace().scenario.changes_since(result.inputs)):
        message = f"These results are older than your inputs: the {' and the '.join(changed)} changed. Run again."
        st.warning(message, icon=":material/history:")


def figures(*entries: tuple[str, str, str]) -> None:
    """A row of headline figures, each a label, a value and a help text."""
    with st.container(horizontal=True):
        for label, value, explanation in entries:
            st.metric(label, value, help=explanation or None, border=True)
