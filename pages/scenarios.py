"""Scenarios: the project's variants side by side, to open, copy, rename, compare or delete."""

from functools import partial

import streamlit as st

from engine.basics.text import count, money
from engine.projects.project import LONGEST_NAME, Result, Scenario
from pages.components.frame.deleting import confirm_delete
from pages.components.frame.layout import go, heading, need_customers
from pages.components.frame.projects import download_button, resume
from pages.components.maps.thumbnail import thumbnail
from pages.components.state.keys import key, preset
from pages.components.state.workspace import workspace
from pages.components.widgets.escaping import plain
from pages.components.widgets.fields import bound

_ACROSS = 3


def render() -> None:
    work = workspace()
    tools = heading("Scenarios", "Each has its own customers, team, rules and result. Duplicate one to try a change.")
    need_customers()
    with tools:
        with st.popover("Rename project", icon=":material/edit:"):
            binding = bound("project-name", work.project.name, work.rename, "project")
            st.text_input("Project name", max_chars=LONGEST_NAME, **binding)
        download_button()
    scenarios = work.project.scenarios
    for first in range(0, len(scenarios), _ACROSS):
        for column, scenario in zip(st.columns(_ACROSS), scenarios[first:], strict=False):
            current = scenario.key == work.scenario.key
            with column.container(border=True, height="stretch", key="current" if current else f"card-{scenario.key}"):
                _card(scenario, current)
    st.caption(
        "Figures come from each scenario's own calendar, so a small difference may be chance. "
        "**Compare** prices two scenarios on the same simulated weeks, and says whether it is."
    )


def _card(scenario: Scenario, current: bool) -> None:
    work = workspace()
    job = work.session.open.jobs.get(scenario.key)
    badges = ":primary-badge[Open now] " * current + ":blue-badge[Running] " * bool(job and job.run.active)
    badges += ":orange-badge[Inputs changed]" * bool(scenario.result and not scenario.up_to_date)
    with st.container(horizontal=True, vertical_alignment="center", gap="xxsmall"):
        st.markdown(f"**{plain(scenario.name)}** &ensp;{badges}", width="stretch")
        _menu(scenario)
    if scenario.result:
        first = next(each.result for each in work.project.scenarios if each.result)
        st.image(thumbnail(scenario.result.territories, first.territories), width="stretch", alt="The territories")
        rows = (f"| {label} | {plain(value)} |" for label, value in _figures(scenario.result).items())
        st.markdown("\n".join(["| | |", "|---|--:|", *rows]))
        if headline := work.project.headline(scenario):
            st.caption(plain(headline))
    else:
        st.caption("No result yet.")
    st.space("stretch")
    with st.container(horizontal=True, gap="xsmall"):
        if st.button("Open", key=key(f"open-{scenario.key}", "project")):
            work.switch(scenario.key)
            resume()
        if st.button("Duplicate", key=key(f"duplicate-{scenario.key}", "project")):
            work.change_project(lambda project: project.added(scenario.copy()))
            st.rerun()
        comparable = not current and scenario.result and work.result
        if comparable and st.button(
            "Compare", key=key(f"compare-{scenario.key}"), help="With the scenario that is open."
        ):
            preset(key("against"), scenario.key)
            go("Compare")


def _menu(scenario: Scenario) -> None:
    work = workspace()

    def rename(name: str) -> None:
        work.change_project(lambda project: project.renamed(scenario.key, name))

    with st.popover("Edit", type="tertiary", key=key(f"edit-{scenario.key}", "project")):
        st.text_input(
            "Scenario name", max_chars=LONGEST_NAME, **bound(f"name-{scenario.key}", scenario.name, rename, "project")
        )
        if len(work.project.scenarios) > 1 and st.button(
            "Delete", key=key(f"del-{scenario.key}", "project"), icon=":material/delete:"
        ):
            delete = partial(work.delete_scenario, scenario.key)
            confirm_delete("scenario", scenario.name, "its inputs and its result", delete)


def _figures(result: Result) -> dict[str, str]:
    plan, work, settings = result.plan, result.plan.workload, result.plan.problem.settings
    figures = {
        f"Spent in {count(settings.horizon.days, 'day')}": money(plan.cost.spent, settings.costs.currency),
        "Customers / reps": f"{len(plan.problem.customers):,} / {len(plan.problem.reps):,}",
        "Driving": f"{work['km'].sum():,.0f} km",
        "Working time": f"{work['hours'].sum():,.0f} h",
        "Overtime": f"{work['overtime_hours'].sum():,.0f} h",
        "Visits planned": f"{plan.tally.planned:,} of {plan.visits_asked:,}",
        "Missed visits": f"{plan.tally.missed:,}",
        "Busiest rep": f"{work['share'].max():.0%}",
    }
    if (today := result.comparison) and not today.needs_new_run:
        figures["Customers moved"] = f"{today.moved:,} ({today.moved_share:.0%})"
    return figures
