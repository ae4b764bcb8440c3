"""The one way to a tab's own state: keys for widgets, and values that last from one drawing to the next.

Streamlit keeps a key's value whatever the page then shows. So each has a scope, and starts afresh outside it.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic, Literal, TypeVar

import streamlit as st

from pages.components.state.tab import this_tab

T = TypeVar("T")
Scope = Literal["tab", "project", "scenario", "result"]
SCOPED = "--"
"""Stands between a key's name and its scope."""


@dataclass
class Kept(Generic[T]):
    value: T

    def set(self, value: T) -> None:
        self.value = value


def key(name: str, scope: Scope = "scenario") -> str:
    """Return a key for a widget, which is another one as soon as the tab shows another project, scenario or result."""
    showing = this_tab().showing
    scenario = showing.scenario
    result = scenario.key[:8] + (scenario.result.key[:8] if scenario.result else "")
    tokens = {"tab": "tab", "project": showing.project[:8], "scenario": scenario.key[:8], "result": result}
    return f"{name}{SCOPED}{tokens[scope]}"


def lasting(name: str, scope: Scope = "scenario") -> dict[str, Any]:
    """Return the arguments for a widget that keeps its value while other pages are visited."""
    return {"key": key(name, scope), "persist_state": "session"}


def require_in_scope(widget_key: str, scope: Scope = "scenario") -> None:
    """Refuse a widget's change if the tab has since been sent another scope, which a slow browser did not show yet."""
    if not widget_key.endswith(key("", scope)):
        this_tab().refuse("Something else has been opened since this page was drawn.")


def value_of(widget_key: str) -> Any:
    return st.session_state[widget_key]


def is_drawn(widget_key: str) -> bool:
    return widget_key in st.session_state


def preset(widget_key: str, value: Any) -> None:
    """Give a widget its value, before it is drawn."""
    st.session_state[widget_key] = value


def memory(name: str, make: Callable[[], T], scope: Scope = "scenario", *, about: object = None) -> T:
    """Return what `make` gave when it was first called in this scope and `about` this. Only the latest is held."""
    slot, question = f"memory:{name}", (key(name, scope), about)
    if slot not in st.session_state or st.session_state[slot][0] != question:
        st.session_state[slot] = question, make()
    value: T = st.session_state[slot][1]
    return value


def kept(name: str, first: T, scope: Scope = "scenario", *, about: object = None) -> Kept[T]:
    """Return a value that callbacks can set."""
    return memory(name, lambda: Kept(first), scope, about=about)
