"""Who reaches which scenario. These need no browser."""

import threading
import time
from dataclasses import replace
from types import SimpleNamespace

import pytest
import streamlit as st
from streamlit.runtime.context import StreamlitHeaders
from streamlit.testing.v1 import AppTest

from engine.model.errors import InputError
from engine.projects.session import ProjectSession
from engine.projects.store import DATA_VARIABLE, Store
from engine.runs.background import RunQueue
from pages.components.state.visitor import USER_HEADER, visitor_id
from pages.components.state.workspace import Workspace
from tests.projects.examples import planned


def test_behind_a_sign_in_the_name_decides_and_its_absence_is_refused(monkeypatch):
    def owner(*names):
        headers = StreamlitHeaders([("x-forwarded-user", name) for name in names])
        monkeypatch.setattr(st, "context", SimpleNamespace(headers=headers))
        return visitor_id()

    monkeypatch.setenv(USER_HEADER, "X-Forwarded-User")
    assert owner("north") == owner("north") != owner("south")
    assert owner("../north").isalnum()
    for names in ((), ("",), ("north", "south")):
        with pytest.raises(InputError, match="not signed in"):
            owner(*names)


def test_a_tab_that_shows_another_scenario_cannot_overwrite_the_open_one(monkeypatch, tmp_path):
    def page(work):
        import streamlit as st

        work.mark_drawn()
        st.button("Three reps", on_click=lambda: work.change(rep_count=3))

    monkeypatch.setenv(DATA_VARIABLE, str(tmp_path))
    work = Workspace(ProjectSession(Store("me"), RunQueue(), None), basemap=False)
    tab = AppTest.from_function(page, args=(work,), default_timeout=60).run()
    work.change_project(lambda project: project.added(project.scenario))
    tab.button[0].click().run()
    assert "Another tab" in tab.toast[0].value
    assert [scenario.inputs.rep_count for scenario in work.project.scenarios] == [None, None]
    tab.button[0].click().run()
    assert [scenario.inputs.rep_count for scenario in work.project.scenarios] == [None, 3]
    work.session.open.autosave.wait()


def test_a_plan_is_there_to_see_while_its_comparison_goes_on(monkeypatch, tmp_path):
    monkeypatch.setenv(DATA_VARIABLE, str(tmp_path))
    work, result, seen = Workspace(ProjectSession(Store("me"), RunQueue(), None), basemap=False), planned().result, []
    work.change_project(lambda project: project.changed(project.scenario.key, result=result))
    submitted = threading.Event()

    def again(*_):
        submitted.wait()
        seen.append(work.comparing)
        yield {"result": replace(result, key="newer")}
        seen.append(work.comparing)

    work.session.submit("plan", again)
    submitted.set()
    while work.running:
        time.sleep(0.01)
    assert [*seen, work.comparing] == [False, True, False]
