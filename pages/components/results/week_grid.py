"""A rep's weeks as a calendar, in which a click opens a day."""

from collections.abc import Callable
from datetime import date

import pandas as pd
import streamlit as st

from engine.basics.text import count
from engine.model.plan import Plan
from engine.views.weeks import week_grid, week_of
from pages.components.state.keys import key

WEEKS_AT_ONCE = 6


def show_weeks(plan: Plan, routes: pd.DataFrame, chosen: date, choose: Callable[[date], None]) -> None:
    """Draw the weeks around the `chosen` day. `routes` are those of one rep."""
    problem, since = plan.problem, plan.period.start
    grid, cycle, over = week_grid(problem, routes, since), problem.settings.cycle.weeks, week_of(problem, since)
    worked = {row["date"].date(): row for row in routes.to_dict("records")}
    first = over + (week_of(problem, chosen) - over) // WEEKS_AT_ONCE * WEEKS_AT_ONCE
    with st.container(key="week-grid", gap="xxsmall"):
        for week, days in list(enumerate(grid))[first : first + WEEKS_AT_ONCE]:
            title, *cells = st.columns([1, *[2] * len(days)], gap="xxsmall", vertical_alignment="center")
            hours = sum(worked[day]["hours"] for day in days if day in worked)
            number = (week + problem.settings.weeks_before) % cycle if cycle else week
            title.markdown(f"**Week {number + 1}**  \n:gray[{hours:.1f} h]")
            for cell, day in zip(cells, days, strict=True):
                if day is None:
                    continue
                route = worked.get(day)
                about = (
                    f"{route['hours']:.1f} h · {count(route['visits'], 'visit')} · {route['km']:,.0f} km"
                    if route
                    else "Free"
                )
                night = " · :material/bed: night away" if route and route["night"] else ""
                cell.button(
                    f"**{day:%a} {day.day} {day:%b}**{night}  \n{about}",
                    key=key(f"cell-{day}"),
                    type="primary" if day == chosen else "secondary",
                    disabled=route is None,
                    on_click=choose,
                    args=(day,),
                    width="stretch",
                )
    if len(grid) - over > WEEKS_AT_ONCE:
        earlier = [day for day in worked if week_of(problem, day) < first]
        later = [day for day in worked if week_of(problem, day) >= first + WEEKS_AT_ONCE]
        with st.container(horizontal=True, horizontal_alignment="right"):
            for label, target in (
                ("Earlier weeks", max(earlier, default=None)),
                ("Later weeks", min(later, default=None)),
            ):
                st.button(label, type="tertiary", disabled=target is None, on_click=choose, args=(target,))
