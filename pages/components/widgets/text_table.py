"""A small table whose cells wrap, where a data grid would cut them off."""

from collections.abc import Iterable, Sequence

import streamlit as st

from pages.components.widgets.escaping import plain


def text_table(name: str, header: Sequence[str], rows: Iterable[Sequence[object]], *, figures: bool = False) -> None:
    """With `figures`, all columns but the first are set to the right."""
    top, *body = (f"| {' | '.join(plain(' '.join(str(cell).split())) for cell in row)} |" for row in (header, *rows))
    rule = "|---|" + ("--:|" if figures else "---|") * (len(header) - 1)
    st.container(key=f"table-{name}").markdown("\n".join([top, rule, *body]))
