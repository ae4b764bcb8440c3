"""Uploaded driving times and distances."""

from dataclasses import replace
from functools import partial

import streamlit as st

from engine.files.formats.sheet import read_sheet
from engine.files.inputs import Inputs
from engine.files.matrices import UNITS, MatrixFile
from engine.notes import on_drives
from engine.projects.changes import Part
from pages.components.inputs.sheets import show_findings
from pages.components.state.keys import key
from pages.components.state.workspace import workspace
from pages.components.widgets.escaping import plain
from pages.components.widgets.fields import SettingWidgets, bound
from pages.components.widgets.uploads import template_button, undo_replacement, upload


def travel_matrices() -> None:
    work = workspace()
    files = work.inputs.matrices
    with st.expander(
        "Use your own driving times",
        expanded=bool(files) or "matrices" in work.scenario.replaced,
        icon=":material/grid_on:",
    ):
        st.caption(
            "A table of times or distances between customers and homes, by id, replaces the speeds above. "
            "Give one row a pair or a square table, and if you like another for each rush hour."
        )
        for index, file in enumerate(files):
            _file_row(index, file)
        upload("matrix", "Travel matrix", _add)
        with st.container(horizontal=True):
            template_button("matrix.csv")
            undo_replacement("matrices")
        if files:
            reading = work.inputs.read()
            about_tables = {id(finding) for records in reading.tables.values() for finding in records.findings}
            show_findings([finding for finding in reading.findings if id(finding) not in about_tables])
            travel = SettingWidgets("travel")
            incomplete = any(each.remedy.kind == on_drives.matrix_incomplete.__name__ for each in reading.findings)
            if incomplete or travel.values["estimate_missing"]:
                st.toggle("Estimate the missing drives from the matrix itself", **travel.bind("estimate_missing"))


def _add(data: bytes, name: str) -> None:
    file = MatrixFile(read_sheet(data, name))
    workspace().revise(lambda inputs: inputs.changed(matrices=(*inputs.matrices, file)), Part.NOTHING)


def _file_row(index: int, file: MatrixFile) -> None:
    work = workspace()

    def swapped(inputs: Inputs, *instead: MatrixFile) -> Inputs:
        return inputs.changed(matrices=(*inputs.matrices[:index], *instead, *inputs.matrices[index + 1 :]))

    def put(other: MatrixFile) -> None:
        work.revise(lambda inputs: swapped(inputs, other))

    zones = dict.fromkeys(["", *(zone.name for zone in work.inputs.settings.traffic), file.zone])
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.markdown(f"**{plain(file.sheet.name)}**")
        unit = bound(f"unit-{index}", file.unit, lambda unit: put(replace(file, unit=unit)))
        st.selectbox("Unit", ["", *UNITS], format_func=lambda unit: unit or "As the file states", **unit)
        zone = bound(f"zone-{index}", file.zone, lambda zone: put(replace(file, zone=zone)))
        st.selectbox("Traffic", list(zones), format_func=lambda zone: zone or "Free-flowing", **zone)
        remove = partial(work.overwrite, "matrices", "removing the matrix", swapped)
        st.button("Remove", key=key(f"remove-matrix-{index}"), icon=":material/delete:", on_click=remove)
