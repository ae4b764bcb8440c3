"""Charts, all in one style."""

from collections.abc import Mapping, Sequence

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from engine.basics.text import clock
from engine.calendars.workload.months import MonthlyHours
from engine.model.fairness import Limits
from engine.model.plan import Iteration, Outset
from engine.model.settings import Curves
from engine.planning.trial import Fit
from engine.views.day import activities
from engine.views.history import set_sizes
from engine.views.territories import Territories
from pages.components.state.keys import key
from pages.components.widgets.escaping import chart_text

TEAL, AMBER, INK = "#0f6e74", "#e8a13a", "#1b2b34"
_ACTIVITIES = {"Open": "#e1efe6", "Driving": "#7d93a3", "Waiting": AMBER, "Visit": TEAL, "Break": "#8a55c9"}
MOST_LINES = 30


def styled(figure: go.Figure, height: int, **layout: object) -> go.Figure:
    figure.update_layout(
        height=height,
        margin={"l": 0, "r": 8, "t": 8, "b": 0},
        legend={"orientation": "h", "yanchor": "bottom", "y": 1.02, "x": 0, "traceorder": "normal"},
        dragmode=False,
        font_color=INK,
    )
    return figure.update_layout(**layout)


def show(figure: go.Figure, name: str, height: int, **layout: object) -> None:
    st.plotly_chart(styled(figure, height, **layout), key=key(name), config={"displayModeBar": False})


def _step_axis(first: int, last: int) -> dict[str, object]:
    return {"title": "Step", "dtick": max(1, round(last / 8)), "tick0": 0, "range": [first - 0.6, last + 0.6]}


def set_size_chart(steps: Mapping[int, Iteration], until: int) -> None:
    table = set_sizes(steps).loc[:until]
    shades = (TEAL, "#6fb3b5", "#b9d9da", "#d9dfe2")
    figure = go.Figure(
        [go.Bar(x=table.index, y=table[n], name=n, marker_color=c) for n, c in zip(table, shades, strict=True)]
    )
    axis = _step_axis(min(steps), max(steps)) | {"title": None}
    show(figure, "set-sizes", 150, barmode="stack", bargap=0.12, xaxis=axis, hovermode="x")


def mean_set_chart(steps: Mapping[int, Iteration], until: int) -> None:
    """For an elimination, in which nearly all customers have the same number of reps left."""
    left = {number: step.set_sizes.mean() for number, step in steps.items() if number <= until}
    bars = go.Bar(x=list(left), y=list(left.values()), marker_color=TEAL, hovertemplate="%{y:.1f}<extra></extra>")
    show(go.Figure(bars), "set-sizes", 150, bargap=0.12, xaxis=_step_axis(min(steps), max(steps)) | {"title": None})


def load_chart(loads: pd.DataFrame, until: int, names: Sequence[str], colours: Sequence[str], band: Limits) -> None:
    """A line for each rep from `engine.views.history.loads`, or in a large team only the two extremes."""
    if len(names) > MOST_LINES:
        loads = pd.concat([loads.max(axis=1), loads.min(axis=1)], axis=1)
        names, colours = ("The busiest rep", "The least busy rep"), (AMBER, TEAL)
    shown = loads[loads.index <= until]
    figure = go.Figure(
        [
            go.Scatter(
                y=shown[rep],
                text=shown.index.astype(str),
                name=chart_text(name),
                mode="lines" if len(shown) > 1 else "markers",
                line={"color": colour, "width": 1.5},
                hovertemplate="%{fullData.name}: %{y:.0%} in step %{text}<extra></extra>",
            )
            for rep, name, colour in zip(shown, names, colours, strict=False)
        ]
    )
    figure.add_hrect(band.low, band.high, fillcolor=TEAL, opacity=0.1, line_width=0, layer="below")
    scale = {"tickformat": ".0%", "range": [loads.min().min() - 0.05, loads.max().max() + 0.05]}
    axis = {"visible": False, "range": [-0.3, len(loads) - 0.7]}
    show(figure, "loads", 150, xaxis=axis, yaxis=scale, showlegend=False)


def cost_chart(steps: Mapping[int, Iteration], until: int, outset: Outset | None) -> None:
    """The steps' costs, on axes that stand still in a replay, against the yardstick if there is one."""
    costs = {number: step.cost for number, step in steps.items() if number}
    shown = [number for number in costs if number <= until]
    line = go.Scatter(
        x=shown,
        y=[costs[number] for number in shown],
        text=[chart_text(steps[number].stage) for number in shown],
        mode="lines+markers",
        line={"color": TEAL, "shape": "hv"},
        hovertemplate="%{text}<br>%{y:,.0f}<extra></extra>",
    )
    figure, heights = go.Figure(line), list(costs.values())
    if outset and outset.yardstick:
        label = {"text": f"{chart_text(outset.yardstick)}: {outset.cost:,.0f}", "font_color": INK}
        figure.add_hline(outset.cost, line={"color": AMBER, "width": 2, "dash": "dash"}, annotation=label)
        heights.append(outset.cost)
    low, high = min(heights, default=0), max(heights, default=0)
    room = max(0.25 * (high - low), 0.002 * high, 1)
    scale = {"tickformat": ",.0f", "range": [max(low - room, 0), high + room]}
    show(figure, "sampled-cost", 150, xaxis=_step_axis(min(steps), max(steps)), yaxis=scale)


def votes_chart(votes: pd.DataFrame, territories: Territories) -> None:
    """A customer's sampled visits by step and rep, from `engine.views.history.votes`."""
    figure = go.Figure()
    for rep in votes.sum().sort_values(ascending=False).index:
        name, colour = chart_text(territories.names[rep]), territories.colours[rep]
        figure.add_bar(x=votes.index, y=votes[rep], name=name, marker_color=colour)
    axis = _step_axis(1, int(votes.index.max()))
    show(figure, "votes", 240, barmode="stack", showlegend=True, xaxis=axis, yaxis_title="Simulated visits")


def share_chart(names: Sequence[str], colours: Sequence[str], shares: Sequence[float], limits: Sequence[float]) -> None:
    """Each rep's hours or revenue against a fair share (1), and the limits of its band."""
    rows = list(range(len(names)))
    bars = go.Bar(
        y=rows,
        x=shares,
        orientation="h",
        marker_color=colours,
        texttemplate="%{x:.0%}",
        textposition="inside",
        insidetextanchor="start",
        textfont_color="white",
        hoverinfo="skip",
    )
    figure = go.Figure(bars)
    figure.add_vline(1, line={"color": INK, "width": 1})
    for limit in limits:
        figure.add_vline(limit, line={"color": INK, "width": 1, "dash": "dot"})
    labels = {"tickvals": rows, "ticktext": [chart_text(name[:22]) for name in names], "range": [len(rows) - 0.4, -0.6]}
    reach = [0, max([*shares, *(min(limit, 1.5) for limit in limits), 1]) * 1.04]
    # Rows get thinner as the team grows. The axis is on top, where it shows even if they must scroll.
    axis, row_height = {"tickformat": ".0%", "range": reach, "side": "top"}, max(17, min(30, 410 // len(rows)))
    show(figure, "shares", 36 + row_height * len(rows), yaxis=labels, xaxis=axis, bargap=0.2)


def hours_chart(hours: Fit) -> None:
    figure = go.Figure()
    for row, name, value, colour in (
        ("Needed", "Visits", hours.visit_hours, TEAL),
        ("Needed", "Driving and waiting", hours.driving_hours, "#6fb3b5"),
        ("Needed", "No room", hours.missed_hours, AMBER),
        ("Available", "Basic hours", hours.basic_hours, "#c9d4da"),
    ):
        figure.add_bar(y=[row], x=[value], name=name, orientation="h", marker_color=colour, showlegend=bool(value))
    figure.update_traces(texttemplate="%{x:,.0f} h", textposition="inside", textangle=0, hovertemplate="%{x:,.0f} h")
    figure.update_layout(uniformtext={"minsize": 10, "mode": "hide"})
    show(figure, "hours", 130, barmode="stack", yaxis_autorange="reversed", xaxis_visible=False, bargap=0.25)


def penalty_chart(curves: Curves) -> None:
    """Both curves on one axis, with gaps that are too short to the left of zero."""
    figure = go.Figure()
    for name, points, sign, colour in (("Too early", curves.early, -1, AMBER), ("Too late", curves.late, 1, TEAL)):
        x, y = zip(*points, strict=True)
        figure.add_scatter(x=[sign * each for each in x], y=y, name=name, mode="lines+markers", line_color=colour)
    figure.update_traces(fill="tozeroy", hovertemplate="%{x}: %{y}<extra></extra>")
    axis = {"title": "Gap, against the interval", "tickformat": "+.0%"}
    show(figure, "penalty", 330, margin_r=24, xaxis=axis, yaxis_title="Penalty")


def traffic_chart(factors: pd.DataFrame) -> None:
    """Factors with a row for each day and a column for each time of day, in hours."""
    top = max(float(factors.to_numpy().max()), 1.6)
    heat = go.Heatmap(
        z=factors.to_numpy(),
        x=factors.columns,
        y=factors.index,
        zmin=2 - top,
        zmax=top,
        colorscale=[[0, TEAL], [0.5, "#eef2f4"], [0.8, AMBER], [1, "#c4431f"]],
        ygap=3,
        showscale=False,
        hovertemplate="%{y}: driving takes %{z:.2f} times as long<extra></extra>",
    )
    show(go.Figure(heat), "traffic", 230, yaxis_autorange="reversed", xaxis=_clock_axis(0, 24, every=3))


def timeline_chart(stops: pd.DataFrame) -> None:
    """A row for each stop of `engine.views.day.day_stops`: the drive, wait and visit against its opening hours."""
    table = activities(stops)
    figure = go.Figure()
    for activity, colour in _ACTIVITIES.items():
        part = table[table["activity"] == activity]
        figure.add_bar(
            y=part["row"],
            base=part["start"] / 60,
            x=(part["end"] - part["start"]) / 60,
            orientation="h",
            name=activity,
            width=0.86 if activity == "Open" else 0.56,
            marker={"color": colour, "line_width": 0},
            hovertext=[
                f"{chart_text(stops['place'][row])}<br>"
                f"{chart_text(stops['job'][row] * (activity == 'Visit')) or activity} {clock(start)}–{clock(end)}"
                for row, start, end in zip(part["row"], part["start"], part["end"], strict=True)
            ],
            hoverinfo="text",
        )
    names = _stop_labels(stops)
    short = [chart_text(name if len(name) <= 28 else name[:27] + "…") for name in names]
    rows = {"tickvals": list(stops.index), "ticktext": short, "range": [len(stops) - 0.4, 0.4], "showgrid": False}
    first, last = stops["leave"].min() / 60 - 0.4, stops["leave"].max() / 60 + 0.4
    axis = _clock_axis(first, last, every=1 if last - first < 6 else 2)
    layout = {"barmode": "overlay", "yaxis": rows, "xaxis": axis | {"side": "top"}, "margin_t": 56}
    show(
        figure,
        "timeline",
        60 + max(21, min(40, 420 // len(stops))) * len(stops),
        legend_yref="container",
        legend_y=1,
        legend_yanchor="top",
        **layout,
    )


def _stop_labels(stops: pd.DataFrame) -> list[str]:
    """Name each place once. Further jobs there are named by what they are."""
    labels, seen = [], dict[int, set[str]]()
    for number, place, job, customer_id in stops[["number", "place", "job", "customer_id"]].itertuples(index=False):
        if not number or number not in seen:
            labels.append(f"{number}. {place}" if number else place)
        else:
            labels.append("continued" if customer_id in seen[number] else f"+ {job or 'Job'} ({customer_id})")
        seen.setdefault(number, set()).add(customer_id)
    return labels


def months_chart(months: MonthlyHours) -> None:
    """Hours in cells that are coloured by the load."""
    rows, load = list(range(len(months.hours))), months.load
    heat = go.Heatmap(
        z=load.to_numpy(),
        text=months.hours.round().to_numpy(),
        customdata=months.basic_hours.to_numpy(),
        zmin=0,
        zmax=1.2,
        colorscale=[[0, "#f3f6f7"], [0.8 / 1.2, "#8cc3c4"], [1 / 1.2, AMBER], [1, "#e07a55"]],
        colorbar={"tickformat": ".0%", "thickness": 10, "outlinewidth": 0},
        xgap=3,
        ygap=3,
        texttemplate="%{text:,.0f}",
        textfont={"color": INK, "size": 13},
        hovertemplate="%{text:,.0f} of %{customdata:,.0f} basic hours: %{z:.0%}<extra></extra>",
        hoverongaps=False,
    )
    names = {
        "tickvals": rows,
        "ticktext": [chart_text(name[:28]) for name in months.hours.index],
        "autorange": "reversed",
    }
    axis = {"tickvals": list(range(load.shape[1])), "ticktext": months.labels, "side": "top"}
    plain = {"showgrid": False, "zeroline": False}
    show(go.Figure(heat), "months", 50 + 34 * len(rows), xaxis=axis | plain, yaxis=names | plain)


def _clock_axis(first: float, last: float, every: int) -> dict[str, object]:
    hours = list(range(0, 25, every))
    return {"tickvals": hours, "ticktext": [clock(h * 60) for h in hours], "range": [first, last], "showgrid": True}
