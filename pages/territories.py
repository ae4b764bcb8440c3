"""Territories: the map, each rep's workload, and why a customer went to its rep."""

from dataclasses import astuple, dataclass
from functools import partial

import streamlit as st

from engine.basics.text import count
from engine.model.names import customer_name
from engine.model.people import Customer
from engine.model.plan import NOBODY
from engine.projects.project import Result
from engine.views.measure_rows import measure_label, measures_by_rep
from pages.components.frame.layout import go, heading, need_result
from pages.components.maps.deck import MOST_REPS
from pages.components.maps.territory_map import territory_map
from pages.components.results.customer_card import customer_card
from pages.components.results.measure_tables import measure_tables, rhythm_table
from pages.components.results.plan_notes import show_notes
from pages.components.results.workload import headline, workload_table
from pages.components.widgets import charts
from pages.components.widgets.escaping import plain

_BUSIEST = 12


@dataclass
class _Choice:
    """The customer on the card. Only a new map ends the highlight that a click leaves, and that is slow."""

    customer: int | None = None
    highlighted: bool = False
    redraws: int = 0

    def click(self, reps_key: str, clicked: dict[str, int]) -> None:
        self.customer, self.highlighted = clicked.get("customers"), bool(clicked)
        st.session_state["find-customer"] = ""
        if "outlines" in clicked:
            st.session_state[reps_key] = [clicked["outlines"]]
            self.show(None)

    def show(self, customer: int | None) -> None:
        self.redraws += self.highlighted
        self.customer, self.highlighted = customer, False


def render() -> None:
    tools = heading("Territories", "Click a customer on the map to see why it went to its rep.")
    result = need_result()
    plan, territories = result.plan, result.territories
    everyone = list(range(len(territories.names)))
    reps = tools.multiselect(
        "Reps to show",
        everyone,
        format_func=territories.names.__getitem__,
        placeholder="All reps",
        label_visibility="collapsed",
        key=(reps_key := f"reps-{result.key}"),
        persist_state="session",
        width=320,
    )
    if tools.button("Edit by hand", icon=":material/lasso_select:"):
        go("Edit by hand")
    headline(plan)
    choice = st.session_state.setdefault(f"choice-{result.key}", _Choice())
    picture, side = st.columns([2, 1], gap="medium")
    with picture:
        key, click = f"territories-map-{choice.redraws}", partial(choice.click, reps_key)
        territory_map(territories, reps or everyone, key=key, chosen=choice.customer, on_click=click)
    with side:
        _search(plan.problem.customers, choice)
        with st.container(border=True, height=527):
            if choice.customer is None:
                _shares(result, reps or everyone)
            else:
                customer_card(result, choice.customer)
    show_notes(plan.notes)
    if plan.could_be_stretched and st.button("Too much work? Stretch the intervals", icon=":material/expand:"):
        st.session_state["question"] = "Too much work"
        go("What if")
    rhythm_table(plan)
    st.subheader("Workload and cost by rep", anchor=False)
    workload_table(plan, territories)
    measure_tables(plan)
    unserved = plan.assignments[territories.rep_of == NOBODY]
    if len(unserved):
        st.subheader(f"{count(len(unserved), 'customer')} whom no rep can serve", anchor=False)
        st.dataframe(unserved[["customer_id", "reason"]].set_axis(["Customer", "Reason"], axis=1), hide_index=True)


def _search(customers: tuple[Customer, ...], choice: _Choice) -> None:
    def find() -> None:
        typed = st.session_state["find-customer"].strip().casefold()
        matches = [i for i, customer in enumerate(customers) if typed and typed in customer_name(customer).casefold()]
        exact = [i for i in matches if typed in (customers[i].customer_id.casefold(), customers[i].name.casefold())]
        found = exact or matches
        choice.show(found[0] if found else None)
        if typed and len(found) != 1:
            st.toast(f"{len(found):,} customers match; this is the first." if found else "No customer matches.")

    hint = "Find a customer by name or id"
    st.text_input(
        hint,
        placeholder=hint,
        label_visibility="collapsed",
        icon=":material/search:",
        key="find-customer",
        on_change=find,
    )


def _shares(result: Result, reps: list[int]) -> None:
    problem, territories = result.plan.problem, result.territories
    balance, measures = problem.settings.balance, measures_by_rep(result.plan)
    measure = None
    if measures:
        labels = {"": "Hours"} | {name: plain(measure_label(name)) for name in measures}
        measure = st.segmented_control(
            "Share of",
            list(labels),
            format_func=labels.__getitem__,
            default="",
            required=True,
            label_visibility="collapsed",
        )
    workload, limits = result.plan.workload, [balance.hours.high, *filter(None, [balance.hours.low])]
    column, title, lines = "share", "Hours against a fair share", "Missed visits count as work."
    if measure:
        workload, title, lines = measures[measure], f"{plain(measure_label(measure))} against a fair share", ""
        limits = list(astuple(balance.of_column(measure))) if measure in balance.columns else []
    elif result.plan.overloaded:
        column, title, limits = "load", "Work against basic hours", []
    shares = workload.set_index("rep_id")[column].reindex([rep.rep_id for rep in problem.reps]).fillna(0)
    st.markdown(
        f"**{title}**", help=f"The solid line is 100%.{' Dotted lines are your limits.' * bool(limits)} {lines}"
    )
    if len(reps) > MOST_REPS:
        reps = sorted(reps, key=lambda rep: -shares.iloc[rep])[:_BUSIEST]
        st.caption(f"The {_BUSIEST} busiest reps. The table below has everyone.")
    names, colours = [territories.names[rep] for rep in reps], [territories.colours[rep] for rep in reps]
    charts.share_chart(names, colours, shares.iloc[reps].tolist(), limits)
