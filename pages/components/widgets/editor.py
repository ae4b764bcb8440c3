"""An editable table whose content lives outside the widget, so that changing page loses nothing."""

from collections.abc import Callable
from copy import deepcopy
from dataclasses import dataclass, field
from typing import Any
from uuid import uuid4

import pandas as pd
import streamlit as st

from pages.components.state.keys import Kept, is_drawn, key, memory, require_in_scope, value_of
from pages.components.state.tab import this_tab


@dataclass
class _Editing:
    """Streamlit reports edits relative to the table that it was first given, and starts afresh if that changes."""

    first: pd.DataFrame
    latest: pd.DataFrame | None
    """The owner's table as last seen; None while an edit is being handed over, and so after one that was refused."""
    key: str = field(default_factory=lambda: key(f"editor-{uuid4().hex[:8]}"))
    just_edited: bool = False
    reported: object = field(default_factory=lambda: {"edited_rows": {}, "added_rows": [], "deleted_rows": []})
    """The edits as last handed over. Streamlit reports them again for an editor that is no longer drawn."""


def edit_table(
    name: str, table: pd.DataFrame, on_edit: Callable[[pd.DataFrame], None], *, literal: bool = False, **options: Any
) -> None:
    """Show `table` and call `on_edit` with the whole edited table after each change. Added rows have index -1.

    The editor goes on showing what was typed. If it is `literal`, it also shows what an edit did to other cells.
    """
    held = memory(f"editor {name}", lambda: Kept(_Editing(table, table)))
    editing = held.value
    if editing.latest is not None and editing.just_edited:
        in_step = not literal or _same_old_rows(editing.latest, table)
    else:
        in_step = editing.latest is not None and editing.latest.equals(table)
    if not (in_step and is_drawn(editing.key)):
        editing = held.value = _Editing(table, table)
    editing.latest, editing.just_edited = table, False

    def commit() -> None:
        if (edits := dict(value_of(editing.key))) == editing.reported:
            return
        edited, editing.latest, editing.reported = _edited(editing.first, edits), None, deepcopy(edits)
        require_in_scope(editing.key)
        if held.value is not editing:
            this_tab().refuse("The table has changed since this page was drawn.")
        on_edit(edited)
        editing.latest, editing.just_edited = edited, True

    shown = editing.first.reset_index(drop=True)
    st.data_editor(
        shown, key=editing.key, on_change=commit, num_rows="dynamic", hide_index=True, placeholder="", **options
    )


def _same_old_rows(edited: pd.DataFrame, table: pd.DataFrame) -> bool:
    rows, columns = edited.index[edited.index >= 0], edited.columns.union(table.columns)
    one, other = (
        each[each.index >= 0].reindex(rows, columns=columns).astype(object).fillna("").astype(str)
        for each in (edited, table)
    )
    return one.equals(other)


def _edited(table: pd.DataFrame, edits: dict[str, Any]) -> pd.DataFrame:
    table = table.astype(object)
    for row, cells in edits["edited_rows"].items():
        for column, value in cells.items():
            table.iloc[int(row), list(table.columns).index(column)] = value
    kept = table.iloc[sorted(set(range(len(table))) - set(edits["deleted_rows"]))]
    added = pd.DataFrame(
        edits["added_rows"], columns=table.columns, index=[-1] * len(edits["added_rows"]), dtype=object
    )
    return pd.concat([kept, added])
