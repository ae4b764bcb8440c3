"""The rules of a sales force that covers a wide area: nights away, and fair shares of revenue."""

import streamlit as st

from engine.model.problem import Problem
from engine.model.settings import CUSTOMERS, USUAL_BAND
from engine.model.terms.nights import may_stay_away, unused_night_terms
from pages.components.state.memo import once
from pages.components.state.workspace import workspace
from pages.components.widgets.escaping import plain
from pages.components.widgets.fields import SettingWidgets, bound, show_fault


def nights_away() -> None:
    fields, inputs = SettingWidgets("overnight"), workspace().inputs
    st.subheader("Nights away", anchor=False)
    in_use = fields.values["max_nights"] or any(may_stay_away(rep, inputs.settings) for rep in inputs.read().reps)
    with st.container(horizontal=True):
        fields.number("max_nights", "Most nights in a row", help="0 brings everybody home every evening.", width=220)
        if in_use:
            fields.number("cost", "Price of a night", step=10)
            fields.text("days", "Evenings allowed", help="For example Mo-We. Nobody is away before a day off.")
    if in_use:
        with st.container(horizontal=True):
            fields.number("min_km", "Least km from home", step=10)
            fields.number("max_total", "Most nights a rep in the period", placeholder="No limit")
            fields.number("max_per_year", "Most nights a rep and year", placeholder="No limit")
    st.caption(
        "A night is planned where it costs less than the drive home and back, or brings a customer within reach."
    )
    with st.container():
        if warning := unused_night_terms(inputs.settings, inputs.read().reps):
            st.warning(plain(warning))
    show_fault("overnight")


@once
def _numeric_headers(problem: Problem) -> list[str]:
    cells, understood = problem.uploaded, problem.headers.values()
    return (
        []
        if cells is None
        else [h for h in cells.columns if h not in understood and problem.numbers.can_add_up(cells[h])]
    )


def numeric_columns() -> list[str]:
    """Return the customers' headers that have amounts under them, and that no rule reads otherwise."""
    problem = workspace().inputs.read().problem
    return _numeric_headers(problem) if problem else []


def balanced_columns(fields: SettingWidgets) -> None:
    bands: dict[str, float] = fields.values["columns"]

    def choose(columns: list[str]) -> None:
        fields.set("columns", {column: bands.get(column, USUAL_BAND) for column in columns})

    st.multiselect(
        "Also balance",
        list(dict.fromkeys([*bands, *numeric_columns(), CUSTOMERS])),
        format_func=lambda column: "Number of customers" if column == CUSTOMERS else column,
        placeholder="Nothing but hours",
        help="Each rep gets about a fair share of these too. Where a band conflicts with that on hours, it gives way.",
        **bound("balance.columns", list(bands), choose),
    )
    with st.container(horizontal=True):
        for column, band in bands.items():

            def widen(percent: float, column: str = column) -> None:
                fields.set("columns", bands | {column: percent / 100})

            binding = bound(f"band-{column}", round(100.0 * band, 9), widen)
            st.number_input(f"Band on {plain(column)} (± %)", 0.0, 100.0, step=1.0, format="%g", **binding)
