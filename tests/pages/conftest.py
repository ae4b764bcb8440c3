import logging
from contextlib import ExitStack

import pytest
from streamlit.runtime.media_file_manager import MediaFileManager

from engine.cli.arguments import build_parser
from engine.cli.machine_flags import open_machine
from engine.projects.store import DATA_VARIABLE
from engine.runs.machine import Machine, set_machine
from tests.pages.visitor import Visitor


@pytest.fixture
def new_visitor(monkeypatch, tmp_path, caplog):
    """Makes visitors, and fails the test if a traceback is logged meanwhile."""
    visitors, downloads, defer = [], {}, MediaFileManager.add_deferred

    def noting(manager, content, *arguments, **options):
        downloads[name := defer(manager, content, *arguments, **options)] = content
        return name

    def make(token=None):
        visitors.append(Visitor(downloads, token))
        return visitors[-1]

    monkeypatch.setenv(DATA_VARIABLE, str(tmp_path))
    monkeypatch.setattr(MediaFileManager, "add_deferred", noting)
    yield make
    for visitor in visitors:
        if visitor.has_come:  # In a skipped test, no page was opened.
            visitor.workspace.session.open.autosave.wait()
    assert [record.message for record in caplog.get_records("call") if record.levelno >= logging.ERROR] == []


@pytest.fixture
def visitor(new_visitor):
    return new_visitor()


@pytest.fixture
def start_with(monkeypatch, tmp_path):
    """Gives the dashboard what these flags of the command would."""
    monkeypatch.setenv("TERRITORY_PLANNER_CACHE", str(tmp_path))
    with ExitStack() as stack:
        yield lambda *flags: set_machine(stack.enter_context(open_machine(build_parser().parse_args(flags))))
    set_machine(Machine())
