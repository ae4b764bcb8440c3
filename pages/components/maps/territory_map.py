"""The map of a plan's territories."""

from collections.abc import Callable

import numpy as np
import pydeck as pdk
import streamlit as st
from numpy.typing import NDArray

from engine.model.plan import NOBODY
from engine.views.colours import NO_REP
from engine.views.territories import Territories, positions
from pages.components.maps import deck


def territory_layers(
    territories: Territories, reps: list[int] | None = None, *, only: NDArray[np.intp] | None = None
) -> list[pdk.Layer]:
    """Draw the territories of `reps`, or all, and their customers unless `only` says which to draw."""
    reps = list(range(len(territories.names))) if reps is None else reps
    outlines_alone = only is None and _is_overview(territories, reps)
    layers = [deck.outline_layer(territories, reps, alone=outlines_alone)]
    if not outlines_alone:
        colours, names = [*territories.colours, NO_REP], [*territories.names, "No rep"]  # NOBODY indexes the last.
        shown = deck.thin_out(_theirs(territories, reps) if only is None else only)
        owners, customers = territories.rep_of[shown], territories.problem.customers
        layers.append(deck.customer_layer(customers, shown, (colours[r] for r in owners), (names[r] for r in owners)))
    if len(reps) <= deck.MOST_REPS:
        team = [territories.problem.reps[rep] for rep in reps]
        layers += [deck.home_layer(team, [colours[rep] for rep in reps]), deck.label_layer(territories, reps)]
    return layers


def territory_map(
    territories: Territories,
    reps: list[int],
    *,
    key: str,
    chosen: int | None,
    on_click: Callable[[dict[str, int]], None],
) -> None:
    """Draw the territories of `reps`, with a ring around the `chosen` customer."""
    layers, theirs = territory_layers(territories, reps), _theirs(territories, reps)
    if chosen is not None:
        layers.append(deck.ring_layer(*territories.positions[chosen]))
    around = np.vstack([territories.positions[theirs], positions([territories.problem.reps[rep] for rep in reps])])
    deck.show_map(layers, around, key=key, height=580, on_click=on_click)
    if _is_overview(territories, reps):
        st.caption("Click a territory, or choose some reps above, to see their customers and homes.")
    elif len(reps) > deck.MOST_REPS:
        st.caption("Choose some reps above to see their names and homes.")
    else:
        unserved = [(NO_REP, "No rep")] * (NOBODY in territories.rep_of[theirs])
        deck.legend([*((territories.colours[rep], territories.names[rep]) for rep in reps), *unserved])
        deck.say_if_thinned(len(theirs), "Choose some reps to see all of theirs.")


def _is_overview(territories: Territories, reps: list[int]) -> bool:
    """Tell whether there are too many reps and customers for anything but outlines."""
    return len(reps) > deck.MOST_REPS and len(_theirs(territories, reps)) > deck.MOST_DOTS


def _theirs(territories: Territories, reps: list[int]) -> NDArray[np.intp]:
    return np.flatnonzero(np.isin(territories.rep_of, reps) | (len(reps) == len(territories.names)))
