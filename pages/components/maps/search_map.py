"""The search at one step: a map of who is decided, beside charts of all steps."""

from collections.abc import Sequence
from functools import cache, partial

import numpy as np
import streamlit as st

from engine.basics.text import count
from engine.model.names import rep_names
from engine.model.plan import NOBODY, Iteration, Outset
from engine.model.problem import Problem
from engine.views.colours import NO_REP, rgb
from engine.views.history import loads, numbered
from engine.views.territories import positions
from pages.components.maps import deck
from pages.components.maps.preview import team_colours
from pages.components.widgets import charts
from pages.components.widgets.escaping import plain

_CANDIDATES = (
    "The paper calls these candidate sets. Fair hours, or a better fit with a neighbour's days, can still move a "
    "customer who is decided."
)
_ELIMINATED = "The paper calls these candidate sets. This is their mean size."
_LOADS = (
    "Each rep's hours as a part of a fair share, if every customer went to the rep who leads. The shaded range is what "
    "your rules allow. In the paper's method, a price on each rep's work moves after every count of the votes."
)
_BEST = (
    "The total cost of the best territories so far, always on the same simulated visits. It can rise where fairer "
    "hours are worth it. The routes are rougher than the calendar's, most of all with nights away."
)
_SAMPLED = (
    "The mean total cost of each step's simulated visits, which any of a customer's reps may make. The routes are "
    "rougher than the calendar's, and in the paper's method not held to the maximum hours."
)


def show_search(
    problem: Problem,
    history: Sequence[Iteration],
    outset: Outset | None,
    step: int | None = None,
    colours: Sequence[str] | None = None,
) -> None:
    """Show the search up to `step`, or the latest. Without `colours`, reps are coloured by where they live."""
    colours = colours or team_colours(problem.reps)
    names, steps = rep_names(problem.reps), numbered(history, outset)
    step = max(steps, default=0) if step is None else step
    shown = deck.thin_out(np.arange(len(problem.customers)))
    dots = [(NO_REP, "Undecided")] * len(shown)
    if state := steps.get(step):
        dot = cache(partial(_dot, names=names, colours=colours))
        dots = list(map(dot, state.leader[shown].tolist(), state.set_sizes[shown].tolist()))
        undecided = int((state.set_sizes > 1).sum())
        left = f" · {count(undecided, 'customer')} undecided" if undecided else ""
        st.caption(f"**Step {step}.** {plain(state.stage)}{left}")
    picture, figures = st.columns([3, 2], gap="medium")
    with picture:
        layers = [deck.customer_layer(problem.customers, shown, *zip(*dots, strict=True))]
        around = positions([*problem.customers, *problem.reps])
        deck.show_map(
            [*layers, deck.home_layer(problem.reps, colours)], around, key="search-map", height=540, width=550
        )
        deck.rep_legend(colours, names, (NO_REP, "Undecided"))
        deck.say_if_thinned(len(problem.customers))
    if not steps:
        figures.caption("Charts of the search appear here after its first step.")
        return
    with figures:
        if problem.settings.search.method == "paper":
            st.markdown("**Reps still in the running for a customer**", help=_ELIMINATED)
            charts.mean_set_chart(steps, step)
        else:
            st.markdown("**Customers by reps still in the running**", help=_CANDIDATES)
            charts.set_size_chart(steps, step)
        if not (shares := loads(steps)).empty:
            st.markdown("**Each rep's load**", help=_LOADS)
            charts.load_chart(shares, step, names, colours, problem.settings.balance.hours)
        if history:
            best = problem.settings.search.method == "best"
            st.markdown(f"**{'Best cost so far' if best else 'Simulated cost'}**", help=_BEST if best else _SAMPLED)
            charts.cost_chart(steps, step, outset)


def _dot(leader: int, left: int, names: Sequence[str], colours: Sequence[str]) -> tuple[str, str]:
    """A dot's colour and tooltip. The leader's colour shows through the grey as rivals drop out."""
    if leader == NOBODY:
        return NO_REP, f"{count(left, 'rep')} possible" if left else "No rep can serve this customer"
    if left <= 1:
        return colours[leader], names[leader]
    blend = (round(grey + (own - grey) / left) for grey, own in zip(rgb(NO_REP), rgb(colours[leader]), strict=True))
    return f"#{bytes(blend).hex()}", f"{left} reps left, {names[leader]} leads"
