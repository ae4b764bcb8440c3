"""The land behind a map without streets, as layers for deck.gl and as a style for Plotly's MapLibre."""

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import pydeck as pdk
import shapely

from engine.geometry.plane import flatten, unflatten
from engine.views import backdrop as land
from engine.views.colours import rgb
from pages.components.widgets.escaping import map_text

_GROUND = "#f6f8f9"


class View(NamedTuple):
    """What a map shows when it opens."""

    lon: float
    lat: float
    zoom: float
    width: int
    height: int

    @property
    def decimals(self) -> int:
        """As many as a tenth of a pixel needs."""
        return int(np.ceil(-np.log10(land.degrees_a_pixel(self.zoom) / 5)))

    def scale(self) -> tuple[list[list[float]], str]:
        """Return the ends and the label of a scale. It lies on the ground, so it stays true at any zoom."""
        pixel = land.degrees_a_pixel(self.zoom)
        corner = flatten(np.array([[self.lon, self.lat]])) - np.array([self.width * 0.45, self.height / 2 - 16]) * pixel
        lon, lat = unflatten(corner)[0].tolist()
        degrees, label = land.scale_bar(lat, 110 * pixel)
        return [[lon, lat], [lon + degrees, lat]], label


def ground_layers(view: View, *, streets: bool) -> tuple[list[pdk.Layer], pdk.Layer]:
    """Return what lies below the customers, and the names that lie above them. Streets need only the scale."""
    ground = land.Backdrop([], [], [], []) if streets else land.backdrop(*view)
    start, end = view.scale()[0]
    lines = [{"a": start, "b": end, "c": rgb(land.NAME), "w": 2.5}] + [
        {"a": a, "b": b, "c": rgb(colour), "w": 1.2}
        for colour, shapes in ((land.RIVER, ground.rivers), (land.BORDER, ground.borders))
        for shape in shapes
        for a, b in pairwise(_rounded(shape, view))
    ]
    water = [{"r": [_rounded(ring, view) for ring in shapely.get_rings(shape)]} for shape in ground.water]
    names = [{"p": [lon, lat], "t": map_text(name)} for name, lon, lat in _labels(ground, view)]
    below = [pdk.Layer("SolidPolygonLayer", water, id="water", get_polygon="r", get_fill_color=rgb(land.WATER))]
    ends = {"get_source_position": "a", "get_target_position": "b"}
    below = below * bool(water) + [pdk.Layer("LineLayer", lines, id="ground", get_color="c", get_width="w", **ends)]
    return below, pdk.Layer(
        "TextLayer",
        names,
        id="towns",
        get_position="p",
        get_text="t",
        get_color=rgb(land.NAME),
        get_size=12,
        get_pixel_offset=[0, -10],
        background=True,
        get_background_color=[*rgb(_GROUND), 170],
        font_family=pdk.types.String("Source Sans, sans-serif"),
        character_set=pdk.types.String("auto"),
        font_settings={"fontSize": 24},
    )


def ground_style(view: View) -> dict[str, Any]:
    """Without an address for glyphs, MapLibre writes names in a font of the browser's."""
    ground, ends = land.backdrop(*view), view.scale()[0]
    points = [
        ({"type": "Point", "coordinates": [lon, lat]}, {"name": name}) for name, lon, lat in _labels(ground, view)
    ]
    words = {"text-field": ["get", "name"], "text-size": 12, "text-offset": [0, -0.9], "text-font": ["sans-serif"]}
    parts: dict[str, tuple[list[Any], dict[str, Any]]] = {
        "water": (_features(ground.water, view), {"type": "fill", "paint": {"fill-color": land.WATER}}),
        "rivers": (_features(ground.rivers, view), {"type": "line", "paint": {"line-color": land.RIVER}}),
        "borders": (_features(ground.borders, view), {"type": "line", "paint": {"line-color": land.BORDER}}),
        "scale": (
            _features([shapely.LineString(ends)], view),
            {"type": "line", "paint": {"line-color": land.NAME, "line-width": 2.5}},
        ),
        "names": (points, {"type": "symbol", "layout": words, "paint": {"text-color": land.NAME}}),
    }

    def source(features: list[Any]) -> dict[str, Any]:
        listed = [{"type": "Feature", "geometry": shape, "properties": about} for shape, about in features]
        return {"type": "geojson", "data": {"type": "FeatureCollection", "features": listed}}

    return {
        "version": 8,
        "id": f"ground {view}",
        "sources": {name: source(features) for name, (features, _) in parts.items()},
        "layers": [
            {"id": "ground", "type": "background", "paint": {"background-color": _GROUND}},
            *({"id": name, "source": name} | look for name, (_, look) in parts.items()),
        ],
    }


def _labels(ground: land.Backdrop, view: View) -> list[tuple[str, float, float]]:
    """Return the scale's label, and the names of the towns that keep clear of it."""
    ends, label = view.scale()
    middle, room = np.mean(ends, axis=0), np.array([90, 18]) * land.degrees_a_pixel(view.zoom)
    clear = [town for town in ground.names if (np.abs(town[1:] - middle) > room).any()]
    return [*clear, (label, float(middle[0]), float(middle[1]))]


def _rounded(shape: shapely.Geometry, view: View) -> list[list[float]]:
    return list(shapely.get_coordinates(shape).round(view.decimals).tolist())


def _features(shapes: list[shapely.Geometry], view: View) -> list[Any]:
    rounded = shapely.transform(np.array(shapes, object), lambda points: points.round(view.decimals))
    return [(shapely.geometry.mapping(shape), {}) for shape in rounded]
