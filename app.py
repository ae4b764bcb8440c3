"""The dashboard's navigation."""

import streamlit as st

from pages import by_hand, compare, customers, export, routes, rules, run, scenarios, start, team, territories, what_if
from pages.components.frame import shell
from pages.in_use import progress, replan, visits_done, what_changed


def main() -> None:
    shell.serve(
        {
            "": [st.Page(start.render, title="Start", icon=":material/home:", url_path="start", default=True)],
            "Prepare": [
                st.Page(customers.render, title="Customers", icon=":material/storefront:", url_path="customers"),
                st.Page(team.render, title="Team", icon=":material/group:", url_path="team"),
                st.Page(rules.render, title="Rules", icon=":material/tune:", url_path="rules"),
                st.Page(run.render, title="Run", icon=":material/play_circle:", url_path="run"),
            ],
            "Results": [
                st.Page(territories.render, title="Territories", icon=":material/map:", url_path="territories"),
                st.Page(by_hand.render, title="Edit by hand", url_path="by_hand", visibility="hidden"),
                st.Page(routes.render, title="Routes", icon=":material/route:", url_path="routes"),
                st.Page(compare.render, title="Compare", icon=":material/compare:", url_path="compare"),
                st.Page(export.render, title="Export", icon=":material/download:", url_path="export"),
            ],
            "Explore": [
                st.Page(what_if.render, title="What if", icon=":material/alt_route:", url_path="what_if"),
                st.Page(scenarios.render, title="Scenarios", icon=":material/stacks:", url_path="scenarios"),
            ],
        },
        in_use=[
            (progress.render, "Progress", ":material/monitoring:", "progress"),
            (visits_done.render, "Visits done", ":material/checklist:", "visits_done"),
            (what_changed.render, "What changed", ":material/edit_calendar:", "what_changed"),
            (rules.render, "Rules in use", None, "rules_in_use"),
            (replan.render, "Re-plan", ":material/update:", "replan"),
            (routes.render, "Reps’ days", ":material/calendar_month:", "days"),
            (export.render, "Hand out", ":material/phone_iphone:", "hand_out"),
        ],
    )


# Given a function, Streamlit runs it for every address. Given a script, a cold server would run a deep-linked page's
# file from `pages/` in its place.
app = st.App(main)
