"""Charts of comparisons and studies."""

from collections.abc import Callable

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from pages.components.state.keys import key, value_of
from pages.components.widgets.charts import AMBER, INK, TEAL, show, styled
from pages.components.widgets.escaping import chart_text

_GREY = "#c9d4da"


def hand_over_chart(reps: pd.DataFrame) -> None:
    """Rows of `Comparison.reps`. What a rep has afterwards lies to the right of zero."""
    rows, figure = list(range(len(reps))), go.Figure()
    for name, sign, colour in (("lost", -1, AMBER), ("kept", 1, _GREY), ("gained", 1, TEAL)):
        labels = [f"{number:,}" if number else "" for number in reps[name]]
        figure.add_bar(y=rows, x=sign * reps[name], text=labels, name=name.capitalize(), marker_color=colour)
    figure.update_traces(orientation="h", textposition="auto", textangle=0, hoverinfo="text+name", cliponaxis=False)
    names = {"tickvals": rows, "ticktext": [chart_text(name[:22]) for name in reps["name"]], "autorange": "reversed"}
    height = 50 + max(22, min(72, 370 // len(rows))) * len(rows)
    show(figure, "hand-overs", height, barmode="relative", yaxis=names, xaxis_visible=False, bargap=0.3)


def trade_off_chart(
    points: pd.DataFrame, title: str, labels: list[str], chosen: int, on_pick: Callable[[int], None]
) -> None:
    """What is `saved`, with its interval, against the share moved, from today at the origin. A click picks a row."""
    figure, line = go.Figure(), points.sort_values("moved_share")
    path = {"x": [0, *line["moved_share"]], "y": [0, *line["saved"]], "line": {"color": "#6fb3b5", "width": 2}}
    figure.add_scatter(**path, mode="lines", hoverinfo="skip")
    figure.add_scatter(
        x=points["moved_share"].tolist(),
        y=points["saved"].tolist(),
        error_y={"array": points["saved_margin"].tolist(), "color": INK, "thickness": 1, "width": 4},
        text=labels,
        mode="markers",
        marker={
            "size": [20 if row == chosen else 13 for row in range(len(points))],
            "color": [AMBER if row == chosen else TEAL for row in range(len(points))],
            "opacity": 1,
        },
        unselected_marker_opacity=1,
        hovertemplate="<b>%{text}</b><br>%{x:.1%} moved, %{y:,.0f} saved<extra></extra>",
    )
    across = {"title": "Customers who change rep", "tickformat": ".0%", "fixedrange": True}
    up = {"title": title, "tickformat": ",.0f", "fixedrange": True}

    widget = key("trade-off")

    def clicked() -> None:
        for point in value_of(widget).selection.points[:1]:
            on_pick(point["point_index"])

    figure = styled(figure, 400, showlegend=False, xaxis=across, yaxis=up, hoverdistance=40)
    config = {"displayModeBar": False}
    st.plotly_chart(figure, key=widget, on_select=clicked, selection_mode="points", config=config)


def head_count_chart(teams: pd.DataFrame) -> None:
    """Rows of `HeadCount.teams`: how full each team's basic hours are, and whether it copes."""
    figure, sizes = go.Figure(), [f"{size:,}" for size in teams["reps"]]
    for name, enough, colour in (("Too few", False, AMBER), ("Enough", True, TEAL)):
        part = teams[teams["enough"] == enough]
        figure.add_bar(x=[f"{size:,}" for size in part["reps"]], y=part["busy"], name=name, marker_color=colour)
    figure.update_traces(texttemplate="%{y:.0%}", hoverinfo="skip")
    across = {"title": "Reps", "type": "category", "categoryorder": "array", "categoryarray": sizes}
    up = {"title": "Hours worked, of basic hours", "tickformat": ".0%"}
    show(figure, "head-count", 320, barmode="overlay", showlegend=True, xaxis=across, yaxis=up)
