"""The places that were not found for certain, one at a time: choose a match, or click the map."""

from functools import partial
from typing import Any

import numpy as np
import streamlit as st

from engine.atlas.gazetteer import gazetteer
from engine.basics.text import count, first_few
from engine.files.inputs import Inputs
from engine.files.intake import with_settled_place
from engine.files.locating.survey import Doubt
from engine.files.locating.written_positions import Found
from engine.files.mapping.questions import with_options
from engine.files.parsed_sheet import ParsedSheet
from engine.geometry.plane import Points, flatten, frame, unflatten
from engine.views.backdrop import degrees_a_pixel
from engine.views.colours import NO_REP
from engine.views.territories import positions
from pages.components.maps import deck
from pages.components.state.keys import key, memory
from pages.components.state.workspace import workspace
from pages.components.widgets.escaping import plain

_WIDTH, _HEIGHT, _GRID = 560, 400, 12
"""The map's pixels, and those between the spots that catch a click."""
_CLOSER = 5
"""Each click brings the map this many times closer, so that the next is more exact."""
_MOST_CHOICES, _MOST_LISTED = 8, 500


def doubtful_places(kind: str, records: ParsedSheet[Any]) -> None:
    assert records.survey
    doubts = sorted(records.survey.doubts, key=lambda doubt: (bool(doubt.placed), -len(doubt.rows)))[:_MOST_LISTED]
    by_label = {doubt.label: doubt for doubt in doubts}
    words, picture = st.columns([2, 3], gap="medium")
    with words:
        names = {label: f"{label} ({count(len(doubt.rows), 'row')})" for label, doubt in by_label.items()}
        doubt = by_label[st.selectbox("Place", list(names), format_func=names.__getitem__, key=key(f"doubt-{kind}"))]
        st.markdown(plain(doubt.reason))
        st.caption(plain(_rows_in_words(records, doubt.rows)))
        known, choices = gazetteer(doubt.country, workspace().inputs.postcodes), doubt.choices[:_MOST_CHOICES]
        if repair := doubt.repair:
            label = f"Repair to {repair.lat:.7g}, {repair.lon:.7g}"
            st.button(
                label,
                type="primary",
                help=f"If {repair.slip}.",
                on_click=_place,
                args=(kind, doubt, (*repair[:2], "given")),
            )
        for number, spot in enumerate(choices, 1):
            found = spot.lat, spot.lon, "town" if spot.population else "postcode"
            label = f"{number} · {plain(known.describe(spot))}"
            st.button(
                label, key=key(f"choice-{kind}-{doubt.label}-{number}"), on_click=_place, args=(kind, doubt, found)
            )
        if doubt.placed:
            keep = "Keep the given coordinates" if doubt.level == "given" else "Keep it where it is"
            st.button(keep, on_click=_place, args=(kind, doubt, (doubt.placed.lat, doubt.placed.lon, doubt.level)))
        clicks: list[list[float]] = memory(f"clicks-{kind}", list, about=(records.sheet.name, doubt.label))
        if clicks:
            # Several rows at one clicked spot still lie all over their town.
            found = clicks[-1][1], clicks[-1][0], "town" if len(doubt.rows) > 1 or len(clicks) < 2 else "address"
            with st.container(horizontal=True):
                st.button("Put it at the ring", type="primary", on_click=_place, args=(kind, doubt, found))
                st.button("Zoom out", on_click=clicks.clear)
        st.caption("Click the map again to be more exact." if clicks else "Or click the place on the map.")
    with picture:
        _map(kind, records, doubt, np.array([(spot.lon, spot.lat) for spot in choices]).reshape(-1, 2), clicks)


def _map(kind: str, records: ParsedSheet[Any], doubt: Doubt, offered: Points, clicks: list[list[float]]) -> None:
    customers = workspace().inputs.read().customers
    shown = deck.thin_out(np.arange(len(customers)))
    around = np.vstack([offered, positions(customers), positions(list(records.rows.values()))])
    if len(np.unique(around, axis=0)) < 3:
        around = np.vstack([around, gazetteer(doubt.country).bounds])
    if clicks:
        half = np.maximum(np.ptp(flatten(around), axis=0).max() / 2 / _CLOSER ** len(clicks), 0.005)
        around = unflatten(flatten(np.array(clicks[-1:])) + np.array([[-half], [half]]))
    lon, lat, zoom = frame(around, _WIDTH, _HEIGHT)
    across, down = np.meshgrid(*(np.arange(-size * 0.6, size * 0.6, _GRID) for size in (_WIDTH, _HEIGHT)))
    spots = unflatten(
        flatten(np.array([[lon, lat]])) + np.column_stack([across.ravel(), down.ravel()]) * degrees_a_pixel(zoom)
    )
    spots[:, 0] = (spots[:, 0] + 180) % 360 - 180
    layers = [deck.customer_layer(customers, shown, [NO_REP] * len(shown), ["Customer"] * len(shown))]
    layers += [*deck.site_layers(offered, "Match"), *(deck.ring_layer(*click) for click in clicks[-1:])]

    def clicked(chosen: dict[str, int]) -> None:
        clicks.extend([spots[chosen["targets"]].tolist()] if "targets" in chosen else [])

    with st.container(key=f"place-map-{kind}"):
        deck.show_map(
            [*layers, deck.target_layer(spots, _GRID * 0.75)],
            around,
            key=f"place-map-{kind}-{doubt.rows[0]}-{len(clicks)}",
            height=_HEIGHT,
            width=_WIDTH,
            on_click=clicked,
        )


def _place(kind: str, doubt: Doubt, found: Found) -> None:
    workspace().revise(lambda inputs: with_settled_place(inputs, kind, doubt.label, found))
    st.toast(f"Placed: {plain(doubt.label)}", icon=":material/check:")


def offer_repairs(kind: str, doubts: list[Doubt]) -> None:
    """One click for all coordinates whose slip is plain. Each can be undone among the settled places."""
    repaired = {doubt.label: (*doubt.repair[:2], "given") for doubt in doubts if doubt.repair}

    def take(inputs: Inputs) -> Inputs:
        places = getattr(inputs.settings.reading, kind).places | repaired
        return inputs.changed(settings=with_options(inputs.settings, kind, places=places))

    if rows := sum(len(doubt.rows) for doubt in doubts if doubt.repair):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.button(
                f"Repair {count(rows, 'row')}",
                key=key(f"repair-{kind}"),
                icon=":material/build:",
                on_click=workspace().revise,
                args=(take,),
            )
            slips = first_few((doubt.repair.slip for doubt in doubts if doubt.repair), 3)
            st.caption(f"Their coordinates fit their town or the other rows if {slips}.")


def settled_places(kind: str, records: ParsedSheet[Any]) -> None:
    """List the planner's choices, the latest first, each with a way back."""
    assert records.survey
    work, settled = workspace(), records.survey.settled
    labels = [label for label in reversed(getattr(work.inputs.settings.reading, kind).places) if label in settled]
    with st.expander(f"{count(len(labels), 'place')} that you have settled"):
        for label in labels[:_MOST_LISTED]:
            with st.container(horizontal=True, vertical_alignment="center"):
                st.markdown(
                    f"**{plain(label)}** :gray[{plain(_rows_in_words(records, settled[label]))}]", width="stretch"
                )
                undo = partial(work.revise, partial(with_settled_place, kind=kind, name=label, found=None))
                st.button(
                    "Undo this choice", key=key(f"unsettle-{kind}-{label}"), icon=":material/undo:", on_click=undo
                )


def _rows_in_words(records: ParsedSheet[Any], rows: list[int]) -> str:
    header = next(filter(None, map(records.mapping.get, ("name", "customer_id", "rep_id"))), "")
    names = first_few(filter(None, records.sheet.cells.loc[rows, header])) if header else ""
    return f"In {records.sheet.rows_named(rows)}{f': {names}' * bool(names)}"
