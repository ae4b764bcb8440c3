"""A rep's weeks: the days as a grid, and on which weekdays and in which weeks each customer is visited."""

from datetime import date, timedelta
from typing import Literal, NamedTuple

import pandas as pd

from engine.basics.text import weeks_named
from engine.model.plan import Calendar
from engine.model.problem import Problem
from engine.model.times.days import WEEKDAYS, Weekdays
from engine.views.colours import NO_REP, PALETTE

SEVERAL = "#3d4a52"
"""The colour of customers who are visited on several weekdays, or in every week."""


class Dot(NamedTuple):
    customer: int
    label: str
    colour: str
    detail: str
    rank: tuple[int, ...]
    """The label's place in a legend."""


def week_of(problem: Problem, day: date) -> int:
    """Count calendar weeks from 0, the one that holds the horizon's first day."""
    start = problem.settings.horizon.start
    return ((day - start).days + start.weekday()) // 7


def week_grid(problem: Problem, routes: pd.DataFrame, since: date = date.min) -> list[list[date | None]]:
    """Return the horizon's dates week by week, with None outside it or before `since`. Only worked weekends show."""
    dates = problem.settings.horizon.dates()
    weekdays = sorted({*range(5), *routes["date"].dt.day_of_week})
    monday = dates[0] - timedelta(dates[0].weekday())
    weeks = (
        [monday + timedelta(7 * week + day) for day in weekdays] for week in range(week_of(problem, dates[-1]) + 1)
    )
    return [[day if max(dates[0], since) <= day <= dates[-1] else None for day in week] for week in weeks]


def coloured_by_days(
    problem: Problem, calendar: Calendar, rep_id: str, theirs: list[int], by: Literal["weekday", "week"]
) -> list[Dot]:
    """Return a dot for each of a rep's customers, by the cycle if there is one and else by the dated visits."""
    if calendar.cycle is not None:
        visits, weeks = calendar.cycle[calendar.cycle["rep_id"] == rep_id], problem.settings.cycle.weeks
    else:
        visits = calendar.visits[(calendar.visits["rep_id"] == rep_id) & (calendar.visits["status"] == "planned")]
        numbers = [week_of(problem, day) + 1 for day in visits["date"].dt.date]
        visits = visits.assign(weekday=visits["date"].dt.day_of_week, week=numbers)
        weeks = week_of(problem, problem.settings.horizon.dates()[-1]) + 1
    days_of, weeks_of = (visits.groupby("customer_id")[name].agg(set).to_dict() for name in ("weekday", "week"))
    dots = []
    for c in theirs:
        if (customer_id := problem.customers[c].customer_id) not in days_of:
            dots.append(Dot(c, "Not visited", NO_REP, "Not visited", (2,)))
            continue
        days, own = Weekdays(days_of[customer_id]), sorted(weeks_of[customer_id])
        when = "Every week" if len(own) == weeks else weeks_named(own).capitalize()
        detail = f"{days} · {when}"
        if by == "weekday" and len(days) == 1:
            dots.append(Dot(c, WEEKDAYS[min(days)], PALETTE[min(days)], detail, (0, min(days))))
        elif by == "week" and len(own) < weeks:
            dots.append(Dot(c, when, "", detail, (0, -len(own), *own)))
        else:
            dots.append(Dot(c, "Several days" if by == "weekday" else when, SEVERAL, detail, (1,)))
    ranks = sorted({dot.rank for dot in dots})
    colours = {rank: PALETTE[k % len(PALETTE)] for k, rank in enumerate(ranks)}
    return [dot._replace(colour=dot.colour or colours[dot.rank]) for dot in dots]
