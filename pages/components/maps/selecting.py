"""Selecting customers by click, lasso or table. Both return indices into the plan's customers."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import streamlit as st
from numpy.typing import NDArray

from engine.basics.text import fold
from engine.geometry.plane import Points, flatten, frame
from engine.model.names import customer_name
from engine.model.problem import Problem
from engine.projects.project import Result, Scenario
from engine.territories.constraints.hard_rules import hard_rules_of
from engine.views.colours import NO_REP
from engine.views.territories import indices_of, positions
from pages.components.maps import deck
from pages.components.maps.ground import View, ground_style
from pages.components.maps.streets import credit, street_style
from pages.components.state.keys import kept, key
from pages.components.state.memo import once
from pages.components.widgets.charts import INK
from pages.components.widgets.escaping import chart_text

Indices = NDArray[np.intp]
MOST_SELECTABLE = 6000
"""Plotly, which draws the lasso's map, gets slow with more customers than this."""
_HEIGHT = 520
_rules = once(hard_rules_of)


@dataclass(frozen=True, eq=False)
class EditedPlan:
    """The plan as it is being edited. Unlike `Territories`, it needs no outlines, which are slow to draw anew."""

    problem: Problem
    positions: Points
    rep_of: Indices
    names: list[str]
    colours: list[str]
    locked: NDArray[np.bool_]
    centres: Points
    key: str
    """Changes with each edit, which clears the selection."""

    @classmethod
    def of(cls, result: Result, scenario: Scenario) -> "EditedPlan":
        problem, table = result.plan.problem, result.plan.assignments
        drawn = result.drawn_territories
        rep_of = indices_of(problem.reps, table["rep_id"])
        rules = _rules(problem)
        locked = table["customer_id"].isin(list(scenario.choices)).to_numpy() | rules.pinned[rules.unit_of]
        means = pd.DataFrame(drawn.positions).groupby(rep_of).mean().reindex(range(len(problem.reps))).to_numpy()
        centres = np.where(np.isnan(means), positions(problem.reps), means)
        serial = f"{result.key}-{len(scenario.choices)}-{kept('selections', 0).value}"
        return cls(problem, drawn.positions, rep_of, drawn.names, drawn.colours, locked, centres, serial)

    def label(self, rep: int) -> str:
        return self.names[rep] if rep >= 0 else "No rep"

    def pinned(self, selected: Indices) -> Indices:
        """Return those of `selected` whom a lock holds, in the customer list or by hand, or one on their group."""
        units = _rules(self.problem).unit_of
        return selected[np.isin(units[selected], units[self.locked])]

    def with_groups(self, selected: Indices) -> Indices:
        units = _rules(self.problem).unit_of
        return np.flatnonzero(np.isin(units, units[selected]))

    def nearest(self, position: Points) -> list[int]:
        """List the reps by how near the middle of their territory is."""
        offsets = flatten(self.centres) - flatten(position[None])
        return list(map(int, np.argsort(np.hypot(*offsets.T), kind="stable")))


def clear_selection() -> None:
    kept("selections", 0).value += 1


def select_on_map(edited: EditedPlan, shown: Indices, *, lasso: bool) -> Indices:
    """Streamlit lets a click select only while dragging pans the map."""
    if not len(shown):
        st.info("These reps have no customers. Show some others too.")
        return shown
    size = float(np.interp(len(shown), [50, 700, MOST_SELECTABLE], [14, 9, 5]))
    figure, held = go.Figure(), edited.positions[shown[edited.locked[shown]]].round(5)
    figure.add_scattermap(lon=held[:, 0], lat=held[:, 1], marker={"size": size + 5, "color": INK}, hoverinfo="skip")
    owners = edited.rep_of[shown]
    places, colours = edited.positions[shown].round(5), [*edited.colours, NO_REP]
    figure.add_scattermap(
        lon=places[:, 0],
        lat=places[:, 1],
        marker={"size": size, "color": [colours[rep] for rep in owners]},
        selected_marker={"size": size + 4, "opacity": 1},
        unselected_marker_opacity=0.35,
        text=[
            f"<b>{chart_text(customer_name(edited.problem.customers[i]))}</b><br>{chart_text(edited.label(rep))}"
            for i, rep in zip(shown, owners, strict=True)
        ],
        hoverinfo="text",
    )
    lon, lat, zoom = frame(places, 600, _HEIGHT)
    streets = street_style("lasso")
    figure.update_layout(
        map={
            "style": streets or ground_style(View(lon, lat, zoom, 600, _HEIGHT)),
            "center": {"lon": lon, "lat": lat},
            "zoom": zoom,
        },
        margin=dict.fromkeys("lrtb", 0),
        height=_HEIGHT,
        showlegend=False,
        dragmode="lasso" if lasso else "pan",
        hoverlabel={"bgcolor": INK, "font_color": "white"},
    )
    tools = {"modeBarButtons": [["lasso2d", "pan2d", "zoomInMap", "zoomOutMap"]], "displayModeBar": True}
    place = st.container(gap=None)
    with place, st.container(key="lasso", border=True):
        chosen = st.plotly_chart(
            figure,
            key=key(f"lasso-{edited.key}"),
            on_select="rerun",
            selection_mode=("points", "lasso"),
            config=tools | {"displaylogo": False, "scrollZoom": True},
        )
    with place:
        credit(streets)
    ringed = [(INK, "Ringed: locked")] * bool(len(held))
    deck.legend([*((colours[rep], edited.label(rep)) for rep in np.unique(owners)), *ringed])
    return shown[[point["point_index"] for point in chosen.selection.points if point["curve_number"] == 1]]


def select_areas(edited: EditedPlan, shown: Indices) -> Indices:
    areas = np.array(edited.problem.areas)
    table = pd.DataFrame({"Area": areas[shown], "Rep": [edited.label(rep) for rep in edited.rep_of[shown]]})
    table = (
        table[table["Area"] != ""].groupby("Area", as_index=False).agg(Rep=("Rep", "first"), Customers=("Rep", "size"))
    )
    widget = key(f"areas-{edited.key}-{hash(shown.tobytes())}")
    chosen = st.dataframe(
        table, key=widget, on_select="rerun", selection_mode="multi-row", hide_index=True, height=_HEIGHT
    )
    return np.flatnonzero(np.isin(areas, table["Area"].iloc[chosen.selection.rows]))


def select_in_table(edited: EditedPlan, shown: Indices) -> Indices:
    areas, hint = edited.problem.areas, "Filter by name, id or group"
    typed = fold(
        st.text_input(
            hint, placeholder=hint, label_visibility="collapsed", icon=":material/search:", key=key("filter")
        ).strip()
    )
    customers = edited.problem.customers
    if typed:  # A search reaches customers who are not in the territories shown, too.
        found = (i for i, c in enumerate(customers) if typed in fold(f"{customer_name(c)} {c.group} {areas[i]}"))
        shown = np.fromiter(found, np.intp)
    table = pd.DataFrame(
        {
            "Customer": [customer_name(customers[i]) for i in shown],
            "Rep": [edited.label(rep) for rep in edited.rep_of[shown]],
            "Group": [customers[i].group for i in shown],
            **({"Area": [areas[i] for i in shown]} if any(areas) else {}),
            "Locked": edited.locked[shown],
        }
    )
    widget = key(f"rows-{edited.key}-{hash(shown.tobytes())}")
    chosen = st.dataframe(
        table, key=widget, on_select="rerun", selection_mode="multi-row", hide_index=True, height=_HEIGHT - 20
    )
    return shown[chosen.selection.rows]
