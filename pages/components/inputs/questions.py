"""What a file leaves open: questions to answer with a click, and the table of classes."""

from functools import partial
from typing import Any

import streamlit as st

from engine.basics.text import fold
from engine.files.checks.findings import Finding, Severity
from engine.files.intake import with_answer
from engine.files.mapping.questions import Answer, with_options
from engine.files.parsed_sheet import ParsedSheet
from engine.model.errors import InputError
from engine.model.people import MAX_INTERVAL_DAYS, MAX_VISIT_MINUTES
from engine.projects.changes import Part
from engine.views.visit_lists import RULES
from pages.components.state.keys import key
from pages.components.state.workspace import workspace
from pages.components.widgets.escaping import plain
from pages.components.widgets.fields import bound


def set_options(kind: str, **options: Any) -> None:
    workspace().revise(lambda inputs: inputs.changed(settings=with_options(inputs.settings, kind, **options)))


def ask(finding: Finding) -> None:
    """Show a finding's question, with a button for each answer."""
    assert finding.question
    with st.container(border=True):
        file, row = finding.place
        about = f"Column “{finding.column}”{f', row {row}' * bool(row)}" if finding.column else file
        title = "Please answer this first" if finding.severity is Severity.ERROR else finding.question.title
        st.markdown(f":orange[:material/help:] **{title}** &nbsp; :gray[{plain(about)}]  \n{plain(finding.remedy)}")
        with st.container(horizontal=True):
            for answer in finding.question.answers:
                name = f"answer {finding.file} {finding.column} {answer}"
                st.button(plain(answer.label), key=key(name), on_click=_answer, args=(answer,))


def _answer(answer: Answer) -> None:
    try:
        workspace().revise(lambda inputs: with_answer(inputs, answer))
    except InputError as error:
        st.toast(plain(error), icon=":material/error:", duration="long")


def class_table(records: ParsedSheet[Any]) -> None:
    """Let the planner say what each class that the sheet names stands for."""
    work = workspace()
    known = work.inputs.settings.model_dump()["reading"]["classes"]
    spelled = {fold(name): name for name in known}
    names = list({fold(name): spelled.get(fold(name), name) for name in records.classes}.values())

    def put(name: str, field: str, value: float | str | None) -> None:
        classes = known | {name: known.get(name, {}) | {field: value}}
        meant = {
            name: c for name, c in classes.items() if any(map(c.get, ("interval_days", "visits_per_week", "due_rule")))
        }
        work.set_rules("reading", {"classes": meant}, Part.FILES)

    headers = {records.mapping.get("class"), records.mapping.get("interval_days")}
    wanted = any(f.column in headers and f.severity is not Severity.NOTE for f in records.findings)
    with st.expander("What do your classes mean?", expanded=wanted, icon=":material/category:", key=key("classes")):
        st.caption(
            "A class fills in the interval, the visit length and the rule of customers who have none of their own."
        )
        for number, name in enumerate(names):
            meaning = known.get(name, {})
            with st.container(horizontal=True, vertical_alignment="bottom"):
                st.markdown(f"**{plain(name)}**", width=120)
                days = bound(f"class-days-{number}", meaning.get("interval_days"), partial(put, name, "interval_days"))
                weekly = meaning.get("visits_per_week")
                st.number_input(
                    "Days between visits", 1, MAX_INTERVAL_DAYS, None, width=190, disabled=bool(weekly), **days
                )
                visits = bound(f"class-visits-{number}", weekly, partial(put, name, "visits_per_week"))
                st.number_input("Or visits a week", 1, 7, None, width=190, **visits)
                minutes = bound(
                    f"class-min-{number}", meaning.get("visit_minutes"), partial(put, name, "visit_minutes")
                )
                limits: Any = (0.0, float(MAX_VISIT_MINUTES), None, 5.0, "%g")
                st.number_input("Minutes a visit", *limits, width=190, disabled=not meaning, **minutes)
                rule = bound(f"class-rule-{number}", meaning.get("due_rule"), partial(put, name, "due_rule"))
                st.selectbox("Due", RULES, None, RULES.__getitem__, placeholder="As in the rules", width=190, **rule)
