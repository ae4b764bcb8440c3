"""Widgets that show what the workspace holds and write straight back to it."""

from collections.abc import Callable, Mapping
from functools import cache
from typing import Any

import streamlit as st

from engine.model.settings import Settings
from engine.projects.changes import Part
from pages.components.state.keys import Scope, kept, key, preset, require_in_scope, value_of
from pages.components.state.workspace import workspace
from pages.components.widgets.escaping import plain


def bound(name: str, value: Any, on_change: Callable[[Any], None], scope: Scope = "scenario") -> dict[str, Any]:
    """Return the arguments that make a widget show `value` and report each change.

    A value that has changed elsewhere gets a new widget. A slow browser may go on sending what the old one held,
    which would look like the planner's choice.
    """
    serial, last = kept(f"{name} serial", 0, scope), kept(f"{name} value", value, scope)
    serial.value, last.value = serial.value + (last.value != value), value
    preset(widget := key(f"{name}-{serial.value}", scope), value)

    def changed() -> None:
        nonlocal value
        # Streamlit also reports a widget that is no longer drawn, though its value is as it was.
        if (reported := value_of(widget)) != value:
            last.value = value = reported
            require_in_scope(widget, scope)
            on_change(reported)

    return {"key": widget, "on_change": changed}


def show_fault(table: str) -> None:
    """Say why a table of the settings, as typed, is not in use yet."""
    with st.container():
        if invalid := workspace().invalid_rules.get(table):
            st.error(plain(invalid.fault), title="Not applied yet", icon=":material/edit:")


@cache
def _schema(table: str, name: str) -> dict[str, Any]:
    """A setting's type and limits, as the model declares them."""
    section = type(getattr(Settings(), table))
    schema = section.model_json_schema()["properties"][name]
    return schema["anyOf"][0] | {"optional": True} if "anyOf" in schema else schema


class SettingWidgets:
    """Widgets for the keys of one table of the settings."""

    def __init__(self, table: str) -> None:
        self._table = table
        self.values: dict[str, Any] = workspace().rules(table)

    def set(self, name: str, value: Any) -> None:
        work = workspace()
        rests_on = Part.RULES if isinstance(value, dict | list) else Part.NOTHING
        work.set_rules(self._table, work.rules(self._table) | {name: value}, rests_on)

    def bind(self, name: str) -> dict[str, Any]:
        """Return the arguments that tie any widget to a key."""
        return bound(f"{self._table}.{name}", self.values[name], lambda value: self.set(name, value))

    def number(self, name: str, label: str, *, step: float = 1, percent: bool = False, **options: Any) -> None:
        """A number within the model's limits. With `percent`, a share of 0.1 is shown as 10."""
        schema = _schema(self._table, name)
        kind, scale = (int if schema["type"] == "integer" else float), (100 if percent else 1)

        def shown(value: float | None) -> Any:
            return None if value is None else kind(round(value * scale, 9))

        st.number_input(
            label,
            min_value=shown(schema.get("minimum", schema.get("exclusiveMinimum"))),
            max_value=shown(schema.get("maximum")),
            value=None if schema.get("optional") else "min",
            step=kind(step),
            format="%g" if kind is float else None,
            **bound(
                f"{self._table}.{name}",
                shown(self.values[name]),
                lambda value: self.set(name, value / scale if percent and value is not None else value),
            ),
            **options,
        )

    def text(self, name: str, label: str, **options: Any) -> None:
        binding = bound(f"{self._table}.{name}", str(self.values[name]), lambda value: self.set(name, value.strip()))
        st.text_input(label, **binding, **options)

    def choice(self, name: str, label: str, names: Mapping[str, str], **options: Any) -> None:
        """One of the keys of `names`, which holds what each is called on screen."""
        known = {self.values[name]: self.values[name]} | dict(names) if self.values[name] not in names else names
        st.selectbox(label, list(known), format_func=lambda key: known.get(key, key), **self.bind(name), **options)
