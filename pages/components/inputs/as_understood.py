"""What was understood of the customers, for the planner to check against what he or she knows."""

import pandas as pd
import streamlit as st

from engine.files.inputs import Reading
from engine.model.rhythms import visits_a_week
from engine.views.understood import by_rep, by_rhythm, per_week
from pages.components.frame.layout import figures
from pages.components.widgets.text_table import text_table

_ROWS_IN_SIGHT = 10


def show_understood(reading: Reading) -> None:
    """The tables open by themselves where the reader had to fold or guess."""
    customers, records = reading.customers, reading.tables["customers"]
    hours = sum(customer.visit_minutes * visits_a_week(customer) for customer in customers) / 60
    figures(
        ("Customers", f"{len(customers):,}", ""),
        ("Visits a week", per_week(sum(map(visits_a_week, customers))), ""),
        ("Hours with customers a week", f"{per_week(hours)} h", "Without driving and waiting."),
        ("One-off visits", f"{len(reading.one_offs):,}", "Add them below the table."),
    )
    tables = {"Rhythm": by_rhythm(customers), "Today's rep": by_rep(customers)}
    title = "Visits by rhythm" + " and by rep" * bool(len(tables["Today's rep"]))
    with st.expander(title, expanded=bool(records.folded or records.guessed), icon=":material/fact_check:"):
        for place, (label, table) in zip(st.columns(2, gap="large"), tables.items(), strict=True):
            if len(table):
                with place.container(height=380 if len(table) > _ROWS_IN_SIGHT else "content", border=False):
                    _show(label, table)


def _show(label: str, table: pd.DataFrame) -> None:
    rows = [
        [str(name), f"{row['customers']:,.0f}", per_week(row["visits"]), per_week(row["hours"])]
        for name, row in table.iterrows()
    ]
    text_table(f"understood-{label[0]}", [label, "Customers", "Visits a week", "Hours a week"], rows, figures=True)
