"""Rules: period, costs, working time, traffic, penalties and special days."""

from functools import partial

import streamlit as st

from engine.files.settings_file import read_settings, write_settings
from engine.model.settings import Settings
from pages.components.frame.layout import go_button, heading
from pages.components.inputs import rule_forms, rule_tables
from pages.components.inputs.calendar_kind import calendar_kind
from pages.components.inputs.matrices import travel_matrices
from pages.components.inputs.roads import road_network
from pages.components.places.whole_areas import keep_together
from pages.components.state.workspace import workspace
from pages.components.widgets.uploads import download, upload


def render() -> None:
    work = workspace()
    with heading("Rules", "The defaults suit a first run. Changes count at once."):
        with st.popover("Load or save", icon=":material/folder_open:"), st.container(width=420):
            upload("rules", "Rules file (TOML), as the command line reads it", lambda *file: _use(read_settings(*file)))
            with st.container(horizontal=True):
                download("Save rules", "settings.toml", partial(write_settings, work.inputs.settings))
                st.button("Back to the defaults", on_click=lambda: _use(Settings()))
        go_button("Next: Run", "Run")
    sections = {
        "Period and costs": _basics,
        "Working time": rule_forms.working_time,
        "Driving": _driving,
        "Visit timing": rule_tables.penalties,
        "Special days": _special_days,
    }
    for tab, draw in zip(st.tabs(list(sections), key="rules-tab", on_change="rerun"), sections.values(), strict=True):
        if tab.open:
            with tab:
                draw()


def _use(settings: Settings) -> None:
    work = workspace()
    if "reading" not in settings.model_fields_set:  # Rules that say nothing about files leave the answers alone.
        settings = settings.changed(reading=work.inputs.settings.reading)
    work.change(settings=settings)
    work.invalid_rules.clear()


def _basics() -> None:
    with st.container(border=True):
        calendar_kind()
    for column, form in zip(st.columns(2, border=True), (rule_forms.period, rule_forms.balance), strict=True):
        with column:
            form()
    with st.container(border=True):
        rule_forms.costs()
    with st.container(border=True):
        keep_together()


def _driving() -> None:
    road_network()
    for form in (rule_tables.traffic, rule_forms.speeds):
        with st.container(border=True):
            form()
    travel_matrices()


def _special_days() -> None:
    rule_tables.special_times([rep.rep_id for rep in workspace().inputs.read().reps])
