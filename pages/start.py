"""Start: what this does, and a sample in one click."""

from pathlib import Path

import streamlit as st

from engine.files.samples import SAMPLES, Sample
from engine.kernels.compiling import COMPILING, is_compiling
from engine.projects.project import Project, Scenario, on_this_machine
from engine.projects.session import ProjectSession
from pages.components.frame.layout import go, go_button
from pages.components.frame.projects import open_file_button, project_list, resume
from pages.components.state.keys import key
from pages.components.state.server import server
from pages.components.state.workspace import workspace

_PICTURE = Path(__file__).parent / "components" / "frame" / "hero.svg"
_IN_A_ROW = 3
_STEPS = {
    "storefront": (
        "Bring your customers",
        "A spreadsheet with positions is enough. Add intervals and opening hours if you have them.",
    ),
    "tune": ("Set your rules", "Working time, pay, traffic, and how much it hurts when a visit comes early or late."),
    "map": (
        "Get territories that work",
        "Each is tested on the routes that would be driven, and comes with hours, km and cost.",
    ),
}


def render() -> None:
    _hero()
    if server().compiling.is_alive():
        _getting_ready()
    st.space("xsmall")
    if entries := workspace().session.store.entries():
        project_list(entries)
    else:
        _steps()
    st.space("xsmall")
    st.header("Try it on a sample", anchor=False)
    columns = [column for _ in SAMPLES[::_IN_A_ROW] for column in st.columns(_IN_A_ROW, border=True)]
    for column, sample in zip(columns, SAMPLES, strict=False):
        with column.container(height="stretch"):
            st.subheader(sample.title, anchor=False)
            st.caption(sample.description)
            st.space("stretch")
            if st.button("Run this sample", key=key(f"sample-{sample.name}", "tab"), icon=":material/play_arrow:"):
                _run(sample)
    st.caption(
        "The method builds on T. Śliwiński, “An Assignment Heuristic for Time-Dependent Periodic Routing Problems "
        "with Complex Constraints” (2020). The samples are generated."
    )


def _hero() -> None:
    work = workspace()
    words, picture = st.container(key="hero").columns([3, 2], gap="large", vertical_alignment="center")
    picture.image(
        _PICTURE.read_text("utf-8"), width=360, alt="Customers in five territories, with a day's route in one"
    )
    with words:
        st.title("Give every customer the right rep or technician", anchor=False)
        st.markdown(
            "Territory Planner decides who visits whom by simulating the routes that your team would really drive, "
            "with opening hours, rush hours and labour law.",
        )
        with st.container(horizontal=True):
            if work.empty:
                if st.button("Run a sample", type="primary", icon=":material/play_arrow:"):
                    _run(SAMPLES[0])
                go_button("Upload my customers", "Customers", primary=False)
            else:
                if st.button("Continue", type="primary", icon=":material/arrow_forward:", icon_position="right"):
                    resume()
                if st.button("New project", icon=":material/add:"):
                    work.turn(ProjectSession.begin_empty)
                    go("Customers")
            open_file_button()


@st.fragment(run_every=2)
def _getting_ready() -> None:
    if not server().compiling.is_alive():
        st.rerun()
    if is_compiling():
        st.caption(f":material/hourglass_top: {COMPILING} You can go on meanwhile.")


def _steps() -> None:
    for column, (icon, (title, text)) in zip(st.columns(3, gap="large"), _STEPS.items(), strict=True):
        with column.container(gap="xxsmall"):
            st.subheader(f":primary[:material/{icon}:] {title}", anchor=False)
            st.caption(text)


def _run(sample: Sample) -> None:
    work, inputs = workspace(), on_this_machine(sample.inputs())
    project = Project(f"Sample: {sample.title}", (Scenario(inputs=inputs),), sample=inputs)
    work.turn(lambda session: session.begin(project))
    work.start()
    go("Run")
