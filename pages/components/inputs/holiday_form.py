"""Public holidays: whose they are, and those of the period, each to be kept or not."""

from datetime import date
from functools import partial

import streamlit as st

from engine.atlas.unset_holidays import holidays_worked
from engine.basics.text import day_name
from engine.model.problem import Problem
from engine.model.times.public_holidays import countries, local_holidays, parts_of, public_holidays, split_region
from pages.components.state.memo import once
from pages.components.state.workspace import workspace
from pages.components.widgets.escaping import plain
from pages.components.widgets.fields import SettingWidgets, bound


def holiday_place(labour: SettingWidgets) -> None:
    """A list of countries, and one of regions for a country that has them."""
    region = workspace().inputs.settings.labour.holidays
    country, part = split_region(region) if region else ("", "")
    names = {"": "None"} | {code: f"{name} ({code})" for code, name in countries().items()}
    names.setdefault(country, country)
    binding = bound("labour.holidays", country, partial(labour.set, "holidays"))
    st.selectbox("Public holidays", list(names), format_func=names.__getitem__, **binding)
    if country and (parts := parts_of(country)):
        parts = {"": "Whole country"} | parts
        binding = bound("holiday-region", part, lambda code: labour.set("holidays", f"{country}-{code}".strip("-")))
        st.selectbox("Region", list(parts), format_func=parts.__getitem__, **binding)


def holiday_check(problem: Problem) -> None:
    """Say if the period has public holidays that the rules do not know, and set them with a click."""
    if worked := _worked(problem):
        work, code = workspace(), worked.facts["code"]
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(f":orange[:material/event_busy:] {plain(worked)}", width="stretch")
            st.button(
                "Keep them free", on_click=lambda: work.set_rules("labour", work.rules("labour") | {"holidays": code})
            )


_worked = once(holidays_worked)


def holiday_list(labour: SettingWidgets) -> None:
    settings = workspace().inputs.settings
    rules, dates = settings.labour, settings.horizon.dates()
    if not rules.holidays and not rules.extra_holidays:
        return
    public, kept = public_holidays(rules.holidays, dates), rules.holidays_among(dates)
    listed = kept | local_holidays(rules.holidays, dates) | public

    def keep(day: date, on: bool) -> None:
        extra, worked = (set(days) - {day} for days in (rules.extra_holidays, rules.worked_holidays))
        if on != (day in public):
            (extra if on else worked).add(day)
        changes = {"extra_holidays": sorted(extra), "worked_holidays": sorted(worked)}
        workspace().set_rules("labour", workspace().rules("labour") | changes)

    with st.container(gap="xxsmall"):
        st.caption(
            "Nobody works on the ticked days. Unticked ones are kept only in some regions or trades, or not by you."
            if listed
            else "The period has no public holiday."
        )
        with st.container(horizontal=True, vertical_alignment="center"):
            for day in sorted(listed):
                label = plain(f"{day_name(day)} {listed[day]}".strip())
                st.checkbox(label, **bound(f"holiday-{day}", day in kept, partial(keep, day)))
            others = [day for day in dates if day not in listed]
            st.selectbox(
                "Add a day off",
                others,
                None,
                day_name,
                placeholder="Add a day off",
                label_visibility="collapsed",
                width=190,
                **bound("holiday-new", None, lambda day: keep(day, True) if day else None),
            )
