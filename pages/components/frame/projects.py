"""A visitor's saved projects, and project files in and out."""

from functools import partial

import streamlit as st

from engine.basics.text import count, day_name
from engine.projects.project_file import SUFFIX, project_bytes
from engine.projects.store import Entry
from pages.components.frame.deleting import confirm_delete
from pages.components.frame.layout import go
from pages.components.state.keys import key
from pages.components.state.workspace import workspace
from pages.components.widgets.escaping import plain
from pages.components.widgets.uploads import upload

_SHOWN = 4


def project_list(entries: list[Entry]) -> None:
    st.header("Your projects", anchor=False)
    with st.container(border=True, gap="xsmall"):
        for entry in entries[:_SHOWN]:
            _row(entry)
        if entries[_SHOWN:]:
            with st.expander(count(len(entries) - _SHOWN, "older project")):
                for entry in entries[_SHOWN:]:
                    _row(entry)


def resume() -> None:
    """Go to where the open project has got to."""
    work = workspace()
    go("Run" if work.running else "Territories" if work.result else "Customers")


def open_file_button() -> None:
    with st.popover("Open a project file", icon=":material/folder_open:"), st.container(width=420):
        label = f"A project file ({SUFFIX}). It is added to your projects."
        upload(
            "project", label, lambda data, name: workspace().turn(lambda session: session.take_file(data, name)), "tab"
        )


def download_button(label: str = "Download project") -> None:
    project = workspace().project
    with st.container(width="content"):
        content = partial(project_bytes, project)
        st.download_button(label, content, project.name + SUFFIX, on_click="ignore", icon=":material/download:")


def _row(entry: Entry) -> None:
    session = workspace().session
    with st.container(horizontal=True, vertical_alignment="center"):
        if entry.fault:
            st.markdown(f":orange[:material/warning:] {plain(entry.fault)}", width="stretch")
        else:
            badge = " :primary-badge[Open now]" if entry.key == session.open.autosave.slot.key else ""
            about = f"{count(entry.scenarios, 'scenario')} · {day_name(entry.used)}, {entry.used:%H:%M}"
            st.markdown(f"**{plain(entry.name)}**{badge} &ensp; :gray[{about}]", width="stretch")
            if st.button("Open", key=key(f"open-{entry.key}", "tab")):
                with st.spinner("Opening…"):
                    workspace().turn(lambda session: session.reopen(entry.key))
                resume()
        if st.button("Delete", key=key(f"delete-{entry.key}", "tab"), type="tertiary", icon=":material/delete:"):
            delete = partial(workspace().turn, lambda session: session.delete(entry.key))
            confirm_delete("project", entry.name, "all its scenarios and results", delete)
