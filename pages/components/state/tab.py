"""What one browser tab has been shown. Its changes are checked against that, and its keys are scoped by it."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import NoReturn

import streamlit as st
from streamlit.runtime.scriptrunner import RerunException, get_script_run_ctx

from engine.projects.changes import Basis

_OVERTAKEN = (
    "The project was changed in another tab, and this page has now caught up. "
    "If you had just clicked something, check that it was done."
)


@dataclass
class Tab:
    seen: Basis
    """Behind the page on which the planner acts. It is that of the last whole drawing, with this tab's own changes."""
    showing: Basis
    """Behind the drawing under way."""
    page: str = ""
    acted: bool = False
    """Whether this tab has changed the project since it was last drawn whole."""
    refusal: str = ""

    def refuse(self, why: str) -> NoReturn:
        """Drop what the planner's click was about to do, and draw the page anew with the reason."""
        self.refusal = f"{why} Your change was not made. The page is current now, so you can make it again."
        st.rerun()

    def follow(self, now: Basis) -> None:
        """Take note that this tab has itself opened another project or scenario, to go on working in it."""
        self.seen, self.showing, self.acted = now, now, True


def this_tab(now: Basis | None = None) -> Tab:
    """`now` is needed only the first time."""
    if "tab" not in st.session_state:
        assert now is not None
        st.session_state["tab"] = Tab(now, now)
    tab: Tab = st.session_state["tab"]
    return tab


def shows_plan_in_use() -> bool:
    """Whether this thread draws a page of the plan in use, or answers a click on one."""
    tab = st.session_state.get("tab") if get_script_run_ctx(suppress_warning=True) else None
    return bool(tab and tab.showing.scenario.use)


@contextmanager
def drawing(now: Basis, page: str) -> Iterator[str]:
    """Enclose the drawing of a page. Yields what to tell the planner if the page was out of date."""
    tab = this_tab(now)
    overtaken = (
        page == tab.page and not tab.acted and (now.project, now.revision) != (tab.seen.project, tab.seen.revision)
    )
    tab.showing, whole = now, True
    try:
        yield tab.refusal or _OVERTAKEN * overtaken
    except RerunException:
        whole = False
        raise
    finally:
        if whole:
            tab.seen, tab.page, tab.acted, tab.refusal = tab.showing, page, False, ""
