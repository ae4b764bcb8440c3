"""The inputs on a map, before there is a plan."""

from collections.abc import Sequence

import numpy as np
import pydeck as pdk

from engine.files.inputs import Reading
from engine.model.names import rep_names
from engine.model.people import Customer, Rep
from engine.model.rhythms import describe_visits, visits_a_week
from engine.views.colours import NO_REP
from engine.views.territories import home_colours, positions
from pages.components.maps import deck
from pages.components.state.workspace import workspace

_RHYTHMS = {"Weekly or more often": (7, "#d8384a"), "Up to 2 weeks": (14, "#f08a1c"), "Up to a month": (31, "#0f6e74")}
_RARE = ("Less often", "#7fa6f2")


def customer_preview(reading: Reading, height: int) -> None:
    """Customers, coloured by how often they are visited."""
    customers = reading.customers
    shown = deck.thin_out(np.arange(len(customers)))
    palette = [colour for _, colour in _RHYTHMS.values()] + [_RARE[1]]
    kinds = np.searchsorted(
        [days for days, _ in _RHYTHMS.values()], [round(7 / visits_a_week(customers[i])) for i in shown]
    )
    details = (f"{customers[i].visit_minutes:g} min {describe_visits(customers[i])}" for i in shown)
    layer = deck.customer_layer(customers, shown, (palette[kind] for kind in kinds), details)
    deck.show_map([layer], positions(customers), key="customers-map", height=height, width=370)
    deck.legend((palette[kind], [*_RHYTHMS, _RARE[0]][kind]) for kind in np.unique(kinds))
    deck.say_if_thinned(len(customers))


def team_preview(reading: Reading, height: int) -> None:
    """The reps' homes among the customers."""
    around = positions([*reading.customers, *reading.reps])
    deck.show_map(team_layers(reading.customers, reading.reps), around, key="team-map", height=height, width=370)
    deck.rep_legend(team_colours(reading.reps), rep_names(reading.reps))
    deck.say_if_thinned(len(reading.customers))


def team_layers(customers: Sequence[Customer], reps: Sequence[Rep]) -> list[pdk.Layer]:
    shown = deck.thin_out(np.arange(len(customers)))
    dots = deck.customer_layer(customers, shown, [NO_REP] * len(shown), ["Customer"] * len(shown))
    return [dots, deck.home_layer(reps, team_colours(reps))]


def team_colours(reps: Sequence[Rep]) -> list[str]:
    """The colours that these reps have had in this scenario, or the one that it was made from."""
    return home_colours(reps, workspace().scenario.known_colours)
