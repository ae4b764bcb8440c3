"""Who reaches which scenario. These need no browser."""

import threading
import time
from dataclasses import replace
from types import SimpleNamespace

import pytest
import streamlit as st
from streamlit.runtime.context import StreamlitHeaders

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


def test_a_plan_is_there_to_see_while_its_comparison_goes_on(monkeypatch, tmp_path):
    monkeypatch.setenv(DATA_VARIABLE, str(tmp_path))
    work, result, seen = Workspace(ProjectSession(Store("me"), RunQueue(), None), basemap=False), planned().result, []
    work.session.open.update(lambda project: project.changed(project.scenario.key, result=result))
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
