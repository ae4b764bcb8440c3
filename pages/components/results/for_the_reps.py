"""The files that reps get: their days for a phone, and calendars."""

from functools import partial
from typing import Any

import streamlit as st

from engine.atlas.time_zones import usual_zone, zone_names
from engine.files.exports.hand_out_names import HAND_OUTS, LANGUAGES
from engine.handouts.kinds import hand_out
from engine.model.plan import Plan
from engine.projects.project import Result
from pages.components.in_use.today import standing
from pages.components.state.memo import once
from pages.components.state.workspace import workspace
from pages.components.widgets.fields import bound
from pages.components.widgets.uploads import download


def for_the_reps(result: Result) -> None:
    work, plan = workspace(), result.plan
    scenario = work.scenario
    if plan.calendar is None:
        st.caption("This run made no calendar, so there are no files for the reps.")
        return
    plan = standing() if work.in_use else plan
    headers = [] if plan.problem.uploaded is None else list(plan.problem.uploaded.columns)
    columns = [header for header in scenario.phone_columns if header in headers]
    about: dict[str, Any] = {"time_zone": scenario.time_zone, "language": scenario.language, "columns": columns}
    phones, calendars, options = st.columns(3, border=True)
    with phones:
        st.subheader("Days on a phone", anchor=False)
        download(
            "Download phone files", HAND_OUTS["phones"], partial(hand_out, "phones", plan, **about), primary=work.in_use
        )
        st.caption("A small page for each rep, with links to call and to navigate. It needs no network, and prints.")
        binding = bound("phone-columns", columns, lambda chosen: work.set(phone_columns=tuple(chosen)))
        st.multiselect("More columns to show", headers, placeholder="None", **binding)
    with calendars:
        st.subheader("Calendars", anchor=False)
        download("Download calendars", HAND_OUTS["calendars"], partial(hand_out, "calendars", plan, **about))
        again = " Imported again, it moves and cancels what has changed." * work.in_use
        st.caption(f"For Outlook or a phone: a zip with one .ics file of visits for each rep.{again}")
        _time_zone(result.plan)
    with options:
        st.subheader("Language", anchor=False)
        binding = bound("language", scenario.language, lambda code: work.set(language=code))
        st.selectbox("Language of the reps’ files", list(LANGUAGES), format_func=LANGUAGES.__getitem__, **binding)
        st.caption("The translations are model-made.")


def _time_zone(plan: Plan) -> None:
    work = workspace()
    names = {"": f"As found: {_found_zone(plan)}"} | {name: name for name in zone_names()}
    chosen = work.scenario.time_zone if work.scenario.time_zone in names else ""
    binding = bound("time-zone", chosen, lambda name: work.set(time_zone=name))
    found = "Unless you choose one, each rep gets the zone in which most of his or her visits lie."
    st.selectbox("Time zone", list(names), format_func=names.__getitem__, help=found, **binding)


@once
def _found_zone(plan: Plan) -> str:
    customers = plan.problem.customers
    return usual_zone((c.lon, c.lat) for c in customers[:: len(customers) // 200 + 1]).key
