"""Compare: what the plan is worth against today or another scenario, and how much change is worth making."""

from functools import partial
from typing import Any

import streamlit as st

from engine.projects import work as runs
from engine.projects.project import Result, Scenario
from engine.studies.today import has_today
from engine.views.territories import Territories
from pages.components.frame.layout import first_do, heading, need_result
from pages.components.frame.running import work_out
from pages.components.results.comparison import Side, show_comparison
from pages.components.results.measure_tables import measure_tables
from pages.components.results.trade_off import show_trade_off
from pages.components.state.memo import once
from pages.components.state.workspace import workspace

_TODAY = "today"
_today = once(Territories.today)


def render() -> None:
    tools = heading("Compare", "What the change is worth, and who hands over what.")
    result, work = need_result(), workspace()
    others = {each.key: each for each in work.project.scenarios if each.result and each.key != work.scenario.key}
    names = {_TODAY: "Today's territories"} if has_today(result.plan.problem) else {}
    names |= {key: scenario.name for key, scenario in others.items()}
    if not names:
        advice = "Add a current_rep column to your customers to compare with today, or make a second scenario."
        first_do("Nothing to compare with yet", advice, "Go to Scenarios", "Scenarios")
    before = next(iter(names))
    if len(names) > 1:
        tools.markdown("Against")
        options: dict[str, Any] = {"label_visibility": "collapsed", "width": 260, "persist_state": "session"}
        key = f"against-{work.scenario.key}"
        before = tools.selectbox("Against", list(names), format_func=names.__getitem__, key=key, **options)
    if before != _TODAY:
        _against_scenario(result, others[before])
        return
    first, second = st.tabs(
        ["Before and after", "How much to change"], key=f"tab-{work.scenario.key}", on_change="rerun"
    )
    if first.open:
        with first:
            _against_today(result)
    else:
        with second:
            show_trade_off()


def _against_today(result: Result) -> None:
    if result.comparison is None:
        work_out(f"today {result.key}", runs.against_today, "Price it against today")
    else:
        after = result.territories
        show_comparison(result.comparison, Side("Today", _today(after)), Side("Proposed", after))
        measure_tables(result.plan)


def _against_scenario(result: Result, other: Scenario) -> None:
    scenario, before = workspace().scenario, other.result
    assert before is not None
    if comparison := scenario.comparison_with(before):
        after = result.territories.coloured_like(before.territories)
        show_comparison(comparison, Side(other.name, before.territories), Side(scenario.name, after))
        measure_tables(result.plan, before.plan)
    else:
        work_out(f"versus {before.key} {result.key}", partial(runs.against, before), "Compare the two")
