"""Find a day for an extra visit: each day's detour, and a button that books it."""

from functools import partial

import pandas as pd
import streamlit as st

from engine.basics.text import clock, day_name, money
from engine.files.in_use.list_edits import with_one_off
from engine.model.people import OneOffVisit
from engine.planning.in_use.free_days import free_days
from engine.projects.plan_in_use import proposing
from pages.components.frame.layout import go
from pages.components.in_use.change_forms import choose_customer, minutes_input
from pages.components.in_use.today import history
from pages.components.state.keys import key, memory
from pages.components.state.workspace import workspace
from pages.components.widgets.escaping import plain

MOST_DAYS, _ACROSS = 20, 5


def find_a_day() -> None:
    known, work = history(), workspace()
    with st.container(horizontal=True):
        customer_id, minutes = choose_customer("find"), minutes_input("find")
    if known.since >= known.announced.end:
        st.info("The period is over. Roll on to the next one first, on the Re-plan page.")
        return
    if customer_id is None:
        st.caption("Choose a customer to see what one more visit would add to each of its rep's days.")
        return

    def found() -> pd.DataFrame:
        usual = next(c.visit_minutes for c in known.problem.customers if c.customer_id == customer_id)
        with st.spinner("Trying each day…"):
            return free_days(known, customer_id, minutes or usual, work.session.workers)

    days = memory("free days", found, about=(known, customer_id, minutes)).head(MOST_DAYS)
    if days.empty:
        st.info("No announced day has room for it. An appointment would make other visits give way.")
    stops = known.announced.stops
    visited = set(stops.loc[(stops["customer_id"] == customer_id) & (stops["kind"] == "visit"), "date"].dt.date)
    rows, cheapest = days.to_dict("records"), days.loc[~days["date"].isin(visited), "cost"].min()
    for first in range(0, len(rows), _ACROSS):
        for column, row in zip(st.columns(_ACROSS), rows[first:], strict=False):
            with column.container(border=True, gap="xsmall", height="stretch"):
                day, cost = row["date"], plain(money(row["cost"], known.problem.settings.costs.currency))
                best = ":green-badge[Best]" if row["cost"] == cheapest else ""
                mark = ":gray-badge[Has a visit]" if day in visited else best
                st.markdown(f"**{day_name(day).rpartition(' ')[0]}** {mark}")
                st.caption(
                    f"+{row['km']:,.0f} km, +{row['detour']:,.0f} min  \nAbout {clock(row['begin'])}, costs {cost}"
                )
                if st.button("Book", key=key(f"book-{customer_id}-{day}")):
                    visit = OneOffVisit(customer_id=customer_id, first_day=day, last_day=day, visit_minutes=minutes)
                    work.overwrite("visits", "booking the visit", partial(with_one_off, visit=visit))
                    work.submit("replan", proposing)
                    go("Re-plan")
