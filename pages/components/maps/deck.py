"""Maps: one function that draws, and one for each kind of layer.

Without a graphics card each layer takes up to a second to set up, and paths the longest, so maps have few.
"""

import html
import json
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from itertools import pairwise
from typing import Any
from urllib.parse import quote

import numpy as np
import pandas as pd
import pydeck as pdk
import shapely
import streamlit as st
from numpy.typing import NDArray
from pydeck.bindings.json_tools import default_serialize

from engine.basics.text import clock, count, first_few
from engine.geometry.plane import Points, frame, meridian_of
from engine.model.names import customer_name, rep_names
from engine.model.people import Customer, Rep
from engine.views.colours import rgb
from engine.views.territories import Territories
from pages.components.maps.ground import View, ground_layers
from pages.components.maps.streets import credit, street_style
from pages.components.state import keys
from pages.components.widgets.charts import INK
from pages.components.widgets.escaping import map_text

MOST_DOTS, SOME_DOTS = 25_000, 10_000
"""Beyond the first, maps draw an even selection of so many customers as the second, and so stay quick."""
MOST_REPS = 60
"""Beyond this, homes and labels would hide the map."""

_INK, _WHITE = rgb(INK), [255, 255, 255]
_DISC = '<circle cx="12" cy="12" r="10.5" fill="{}" stroke="{}" stroke-width="2"/>'
_HOUSE = '<path fill="#fff" d="M12 6.4 5.8 12h1.8v5h3.2v-3.8h2.4V17h3.2v-5h1.8z"/>'
_NUMBER = f'<text x="12" y="16" text-anchor="middle" fill="{INK}" style="font:600 11px sans-serif">{{}}</text>'
_TOOLTIP = {
    "html": "<b>{t}</b><br>{d}",
    "style": {"background": INK, "color": "white", "borderRadius": "6px", "fontSize": "13px"},
}


class _CompactDeck(pdk.Deck):
    def to_json(self) -> str:
        return json.dumps(self, default=default_serialize, separators=(",", ":"))


def show_map(
    layers: Sequence[pdk.Layer],
    around: Points,
    *,
    key: str,
    height: int = 560,
    width: int = 600,
    on_click: Callable[[dict[str, int]], None] | None = None,
) -> None:
    """Draw layers, framed `around` some positions for a map about `width` pixels wide.

    `on_click` is given the index of what was clicked: a customer's under "customers", or a rep's under "outlines".
    """
    lon, lat, zoom = frame(around, width, height)
    with st.container(gap=None):
        style = street_style(key)
        below, names = ground_layers(View(lon, lat, zoom, width, height), streets=bool(style))
        # The names of towns lie above the dots, and below the homes and the reps' names.
        top = next((k for k, layer in enumerate(layers) if layer.type in ("IconLayer", "TextLayer")), len(layers))
        deck = _CompactDeck(
            layers=[*below, *layers[:top], names, *layers[top:]],
            initial_view_state=pdk.ViewState(longitude=lon, latitude=lat, zoom=zoom),
            views=[pdk.View("MapView", controller=True, repeat=bool(meridian_of(around)))],
            tooltip=_TOOLTIP,
            **({"map_style": style} if style else {"map_provider": None}),
        )

        widget = keys.key(key)
        st.pydeck_chart(
            deck, height=height, key=widget, on_select=partial(_clicked, widget, on_click) if on_click else "ignore"
        )
        credit(style)


def _clicked(key: str, on_click: Callable[[dict[str, int]], None]) -> None:
    chosen = keys.value_of(key).selection.objects
    on_click({layer: row["i"] for layer, rows in chosen.items() for row in rows if "i" in row})


def thin_out(indices: NDArray[np.intp]) -> NDArray[np.intp]:
    """Return the indices, or of too many a selection that is the same each time."""
    if len(indices) <= MOST_DOTS:
        return indices
    return np.sort(np.random.default_rng(0).choice(indices, SOME_DOTS, replace=False))


def say_if_thinned(customers: int, advice: str = "") -> None:
    if customers > MOST_DOTS:
        st.caption(f"The map draws {SOME_DOTS:,} of {customers:,} customers. {advice}")


def customer_layer(
    customers: Sequence[Customer], shown: NDArray[np.intp], colours: Iterable[str], details: Iterable[str]
) -> pdk.Layer:
    """Dots for the customers at the indices `shown`, with a colour and a line of tooltip for each.

    The contracts of one site are one dot, which stands for the first of them.
    """
    places: dict[object, list[tuple[int, str, str]]] = {}
    for i, colour, detail in zip(shown.tolist(), colours, details, strict=True):
        c = customers[i]
        places.setdefault((c.site_id, c.lat, c.lon) if c.site_id else i, []).append((i, colour, detail))
    rows = []
    for (i, colour, detail), *others in places.values():
        c, title = customers[i], customer_name(customers[i])
        if others:
            title = f"{c.name or c.site_id}: {len(others) + 1} contracts"
            detail = first_few(dict.fromkeys([detail, *(other[2] for other in others)]))
        rows.append(_mark(c.lon, c.lat, colour, title, detail) | {"i": i})
    radius = float(np.interp(len(rows), [50, 400, 2000, 6000, MOST_DOTS], [6, 4.2, 3, 2.3, 1.5]))
    return _dots("customers", rows, radius, outline=0.6, stroked=radius > 2, auto_highlight=True)


def weighted_layer(
    customers: Sequence[Customer],
    shown: NDArray[np.intp],
    colours: Iterable[str],
    details: Iterable[str],
    weights: NDArray[np.float64],
) -> pdk.Layer:
    """Like `customer_layer`, with dots whose areas follow the `weights`."""
    radii = (5.5 * np.sqrt(weights / (np.median(weights) or 1))).clip(4, 11).round(1).tolist()
    rows = [
        _mark(customers[i].lon, customers[i].lat, colour, customer_name(customers[i]), detail) | {"r": radius}
        for i, colour, detail, radius in zip(shown.tolist(), colours, details, radii, strict=True)
    ]
    return _dots(
        "weighted", rows, 4, 0.8, get_radius="r", radius_units=pdk.types.String("pixels"), radius_max_pixels=11
    )


def ring_layer(lon: float, lat: float, radius: float = 11) -> pdk.Layer:
    """A ring around the chosen place."""
    style = {"filled": False, "pickable": False, "get_line_color": _INK, "get_fill_color": _INK}
    return _dots("chosen", [{"p": [float(lon), float(lat)]}], radius, outline=3, **style)


def target_layer(spots: Points, pixels: float) -> pdk.Layer:
    """Unseen dots that cover the map. A click can only be reported on something, so these catch any."""
    rows = [{"p": spot, "i": i, "t": "Here", "d": "Click to choose"} for i, spot in enumerate(spots.round(5).tolist())]
    return _dots("targets", rows, pixels, outline=0, stroked=False, get_fill_color=[*_WHITE, 1])


def site_layers(places: Points, what: str = "Home") -> list[pdk.Layer]:
    """Numbered spots."""
    numbered = enumerate(places.tolist(), 1)
    rows = [_mark(lon, lat, "#e8a13a", f"{what} {n}", "Suggested") | {"n": str(n)} for n, (lon, lat) in numbered]
    return [_dots("sites", rows, 12, outline=2), _text("numbers", rows, "n", _INK)] if rows else []


def home_layer(reps: Sequence[Rep], colours: Sequence[str]) -> pdk.Layer:
    """A house for each home. A depot that several reps share is drawn once, in a neutral colour."""
    sharing: dict[tuple[float, float], list[tuple[str, str]]] = {}
    for rep, name, colour in zip(reps, rep_names(tuple(reps)), colours, strict=True):
        sharing.setdefault((rep.lon, rep.lat), []).append((name, colour))
    rows = [
        _mark(*place, who[0][1], who[0][0], "Home")
        if len(who) == 1
        else _mark(*place, INK, "Depot", f"Shared by {len(who)} reps")
        for place, who in sharing.items()
    ]
    if len(rows) > MOST_REPS:
        return _dots("homes", rows, 4.5, outline=1.2, get_line_color=_INK)
    return _icons("houses", [row | _house(f"#{bytes(row['c']).hex()}") for row in rows])


def outline_layer(territories: Territories, reps: Iterable[int], *, alone: bool = False) -> pdk.Layer:
    """Pale shapes to lie under dots, or stronger ones to point at if they stand `alone`."""
    rows, sizes = [], np.bincount(territories.rep_of[territories.rep_of >= 0], minlength=len(territories.names))
    shown = sorted(territories.outlines.keys() & reps)
    shapes = np.array([territories.outlines[rep] for rep in shown], object)
    if len(shown) > MOST_REPS:  # Detail far below a pixel only slows the browser.
        shapes = shapely.simplify(shapes, np.ptp(territories.positions, axis=0).max() / 2000)
    for rep, shape in zip(shown, shapes, strict=True):
        about: dict[str, Any] = {"c": rgb(territories.colours[rep]), "t": map_text(territories.names[rep])}
        about |= {"d": count(sizes[rep], "customer"), "i": rep}
        for part in shapely.get_parts(shape):
            rows.append(about | {"r": [shapely.get_coordinates(r).round(5).tolist() for r in shapely.get_rings(part)]})
    return _layer(
        "PolygonLayer",
        "outlines",
        rows,
        get_polygon="r",
        pickable=alone,
        stroked=not alone and len(shown) > 1,
        get_fill_color=f"[c[0], c[1], c[2], {150 if alone else 34}]",
        get_line_color="[c[0], c[1], c[2], 190]",
        line_width_min_pixels=1.2,
        line_width_max_pixels=1.2,
        line_joint_rounded=True,
    )


def label_layer(territories: Territories, reps: Iterable[int]) -> pdk.Layer:
    rows = [
        {"p": territories.centre(rep).round(5).tolist(), "t": map_text(territories.names[rep][:24])}
        for rep in reps
        if territories.outlines.get(rep)
    ]
    backdrop = {"background": True, "get_background_color": [*_WHITE, 225], "background_padding": [5, 2]}
    return _text("labels", rows, "t", _INK, background_border_radius=4, **backdrop)


def route_layers(stops: pd.DataFrame, colour: str, path: list[list[float]]) -> list[pdk.Layer]:
    """A day's path of [lon, lat] with numbered visits, from `engine.views.day.day_stops`."""
    visits, ends = [], []
    for number, jobs in stops[stops["kind"] == "visit"].groupby("number"):
        first, contracts = jobs.iloc[0], jobs["customer_id"].nunique()
        when = f"{clock(first['begin'])}–{clock(jobs['leave'].max())}" + f", {contracts} jobs" * (contracts > 1)
        icon = _icon(_DISC.format("#fff", colour) + _NUMBER.format(number))
        visits.append(_mark(first["lon"], first["lat"], colour, first["place"], when) | icon)
    for stop in stops[stops["kind"].isin(["start", "end"])].to_dict("records"):
        ends.append(_mark(stop["lon"], stop["lat"], INK, stop["place"], clock(stop["leave"])) | _house(INK))
    if len(ends) == 2 and ends[0]["p"] == ends[1]["p"]:
        ends = [ends[0] | {"t": "Start and end", "d": f"{ends[0]['d']}–{ends[1]['d']}"}]
    legs = [{"a": a, "b": b} for a, b in pairwise(path)]
    line = {"get_source_position": "a", "get_target_position": "b", "get_color": rgb(colour), "get_width": 3}
    return [_layer("LineLayer", "path", legs, **line), _icons("stops", ends + visits)]


def legend(entries: Iterable[tuple[str, str]]) -> None:
    """A row of (colour, label) that wraps, and scrolls when it is long."""
    items = (f'<span><i style="background:{colour}"></i>{html.escape(label)}</span>' for colour, label in entries)
    st.html(f'<div class="map-legend">{"".join(items)}</div>')


def rep_legend(colours: Sequence[str], names: Sequence[str], *others: tuple[str, str]) -> None:
    """A legend of `others` and of the reps, unless there are too many of those to look one up."""
    legend([*others, *(zip(colours, names, strict=True) if len(names) <= MOST_REPS else ())])


def _mark(lon: float, lat: float, colour: str, title: str, detail: str) -> dict[str, Any]:
    return {"p": [round(lon, 5), round(lat, 5)], "c": rgb(colour), "t": map_text(title), "d": map_text(detail)}


def _layer(kind: str, name: str, rows: list[dict[str, Any]], **options: Any) -> pdk.Layer:
    return pdk.Layer(kind, rows, id=name, **({"pickable": False} | options))


def _dots(name: str, rows: list[dict[str, Any]], radius: float, outline: float, **options: Any) -> pdk.Layer:
    style = {"pickable": True, "stroked": True, "get_fill_color": "c", "get_line_color": _WHITE}
    style |= {"radius_min_pixels": radius, "radius_max_pixels": radius, "line_width_min_pixels": outline}
    return _layer("ScatterplotLayer", name, rows, get_position="p", line_width_max_pixels=outline, **(style | options))


def _icon(shapes: str) -> dict[str, Any]:
    svg = f'<svg xmlns="http://www.w3.org/2000/svg" width="48" height="48" viewBox="0 0 24 24">{shapes}</svg>'
    return {"icon": {"url": f"data:image/svg+xml,{quote(svg)}", "width": 48, "height": 48}}


def _house(colour: str) -> dict[str, Any]:
    return _icon(_DISC.format(colour, "#fff") + _HOUSE)


def _icons(name: str, rows: list[dict[str, Any]]) -> pdk.Layer:
    return _layer("IconLayer", name, rows, get_position="p", get_icon="icon", get_size=26, pickable=True)


def _text(name: str, rows: list[dict[str, Any]], column: str, colour: list[int], **options: Any) -> pdk.Layer:
    font = {"font_family": pdk.types.String("Source Sans, sans-serif"), "character_set": pdk.types.String("auto")}
    font |= {"font_weight": 600, "get_size": 13, "font_settings": {"fontSize": 28}}
    return _layer("TextLayer", name, rows, get_position="p", get_text=column, get_color=colour, **font, **options)
