"""The planner's date, and the plan in use as it stands on that day."""

from datetime import date, timedelta
from functools import partial
from typing import Any

from streamlit.delta_generator import DeltaGenerator

from engine.basics.text import day_name
from engine.model.plan import Plan
from engine.planning.in_use import replanning
from engine.planning.in_use.earlier_days import History
from engine.projects.changes import Part
from engine.projects.plan_in_use import dated, history_in, parts_of
from pages.components.frame.layout import heading, need_problem
from pages.components.state.keys import memory
from pages.components.state.workspace import workspace
from pages.components.widgets.fields import bound

_LONGEST_PAUSE = timedelta(366)


def dated_heading(title: str, purpose: str) -> DeltaGenerator:
    """Like `heading`, with the date beside it."""
    work = workspace()
    result, use = parts_of(work.scenario)
    period, tools = result.plan.period, heading(title, purpose)

    def take(day: date | None) -> None:
        work.apply(Part.PLAN, partial(dated, today=day or use.today))

    told = f"Earlier days are history. The announced days run until {day_name(period.end - timedelta(1))}."
    limits: dict[str, Any] = {"min_value": period.start, "max_value": max(period.end + _LONGEST_PAUSE, use.today)}
    tools.date_input("Today is", help=told, width=150, format="YYYY-MM-DD", **limits, **bound("today", use.today, take))
    return tools


def history() -> History:
    """Return the days before the planner's date, or end the page with what stands in the way."""
    need_problem()
    scenario = workspace().scenario
    return memory("history", partial(history_in, scenario), about=(scenario.inputs, scenario.result, scenario.use))


def standing() -> Plan:
    known, plan = history(), parts_of(workspace().scenario)[0].plan
    return memory("standing", partial(replanning.standing, known, plan), about=known)
