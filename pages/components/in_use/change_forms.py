"""Forms for what happens every week. Each writes into the tables of the plan in use."""

from collections.abc import Callable
from datetime import date, time, timedelta
from functools import partial
from typing import Any

import streamlit as st

from engine.files.in_use import list_edits
from engine.files.inputs import Inputs
from engine.model.errors import InputError
from engine.model.names import customer_name, rep_names
from engine.model.people import MAX_INTERVAL_DAYS, MAX_VISIT_MINUTES, OneOffVisit
from engine.projects.plan_in_use import parts_of
from pages.components.state.keys import key
from pages.components.state.workspace import workspace
from pages.components.widgets.escaping import plain
from pages.components.widgets.uploads import undo_replacement

_FURTHEST = timedelta(2 * 366)


def rep_away() -> None:
    reps = workspace().inputs.read().reps
    names = dict(zip((rep.rep_id for rep in reps), rep_names(reps), strict=True))
    with st.form(key("rep-away"), border=False), st.container(horizontal=True, vertical_alignment="bottom"):
        rep_id = st.selectbox("Rep", list(names), format_func=names.__getitem__, width=240)
        first, last = _days("away")
        if st.form_submit_button("Add the absence"):
            _change(
                "reps", "adding the absence", partial(list_edits.with_rep_away, rep_id=rep_id, first=first, last=last)
            )
    undo_replacement("reps")


def appointment() -> None:
    with st.form(key("appointment"), border=False):
        with st.container(horizontal=True, vertical_alignment="bottom"):
            customer_id, day = choose_customer("appointment"), _day("Day", "appointment", _today())
            at = st.time_input("Time", time(10), step=300, width=110)
            minutes = minutes_input("appointment")
        extra = st.checkbox("On top of the regular visit", help="Otherwise it counts as the visit that is due by then.")
        if st.form_submit_button("Add the appointment") and _chosen(customer_id):
            assert customer_id
            day = day or _today()
            terms: dict[str, Any] = {"visit_minutes": minutes, "time": 60 * at.hour + at.minute, "extra": extra}
            visit = OneOffVisit(customer_id=customer_id, first_day=day, last_day=day, **terms)
            _change("visits", "adding the appointment", partial(list_edits.with_one_off, visit=visit))
    undo_replacement("visits")


def customers() -> None:
    has_ids = "customer_id" in workspace().inputs.read().tables["customers"].mapping
    new, away, closed = st.columns(3, border=True)
    with new, st.form(key("new-customer"), border=False):
        st.markdown("**A customer is new**")
        customer_id, name = st.text_input("Id") if has_ids else "", st.text_input("Name")
        place = st.text_input("Address or coordinates", placeholder="Street and town, or 52.41, 16.93")
        days = st.number_input("Days between visits", 1, MAX_INTERVAL_DAYS, 28)
        minutes = st.number_input("Minutes a visit", 0, int(MAX_VISIT_MINUTES), 30, 5)
        if st.form_submit_button("Add the customer"):
            terms: dict[str, Any] = {"name": name, "place": place, "days": days, "minutes": minutes}
            _change(
                "customers", "adding the customer", partial(list_edits.with_customer, customer_id=customer_id, **terms)
            )
    with away, st.form(key("customer-away"), border=False):
        st.markdown("**A customer is on holiday**")
        absent, (first, last) = choose_customer("holiday"), _days("holiday")
        if st.form_submit_button("Add the holiday") and _chosen(absent):
            assert absent
            change = partial(list_edits.with_customer_away, customer_id=absent, first=first, last=last)
            _change("customers", "adding the holiday", change)
    with closed, st.form(key("customer-closed"), border=False):
        st.markdown("**A customer has closed**")
        gone = choose_customer("closed")
        if st.form_submit_button("Take it off the list") and _chosen(gone):
            _change("customers", "removing the customer", partial(list_edits.without_customers, ids=[gone or ""]))
    undo_replacement("customers")


def choose_customer(purpose: str) -> str | None:
    names = {customer.customer_id: customer_name(customer) for customer in workspace().inputs.read().customers}
    options: dict[str, Any] = {"placeholder": "Type a name or id", "width": 300, "key": key(f"{purpose}-customer")}
    return st.selectbox("Customer", list(names), None, lambda each: names.get(each, each), **options)


def minutes_input(purpose: str) -> int | None:
    options: dict[str, Any] = {"placeholder": "As usual", "width": 150, "key": key(f"{purpose}-minutes")}
    return st.number_input("Minutes", 1, int(MAX_VISIT_MINUTES), None, 5, **options)


def _today() -> date:
    return parts_of(workspace().scenario)[1].today


def _day(label: str, purpose: str, first: date | None) -> date | None:
    """Only a rep's absence can be entered afterwards."""
    today, horizon = _today(), parts_of(workspace().scenario)[0].plan.problem.settings.horizon
    limits = horizon.start if purpose == "away" else today, today + _FURTHEST
    return st.date_input(label, first, *limits, format="YYYY-MM-DD", width=140, key=key(f"{purpose}-{label}-{today}"))


def _days(purpose: str) -> tuple[date, date]:
    """Without a last day, it is one day."""
    first = _day("From", purpose, _today()) or _today()
    return first, _day("Until", purpose, None) or first


def _chosen(customer_id: str | None) -> bool:
    if not customer_id:
        st.error("Choose a customer.")
    return bool(customer_id)


def _change(table: str, what: str, change: Callable[[Inputs], Inputs]) -> None:
    try:
        workspace().overwrite(table, what, change)
    except InputError as error:
        st.error(plain(error))
    else:
        st.rerun()
