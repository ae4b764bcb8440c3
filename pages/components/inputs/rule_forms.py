"""The rules that are single values: period, balance, working time and costs."""

from datetime import date, timedelta
from functools import partial

import streamlit as st

from engine.basics.text import day_name
from engine.model.terms.pay import cheap_overtime
from engine.model.terms.presets import PRESETS, Preset
from engine.model.terms.prices import prices_in_another_currency, with_scaled_prices
from pages.components.inputs.holiday_form import holiday_list, holiday_place
from pages.components.inputs.national_forms import balanced_columns, nights_away
from pages.components.state.keys import key, lasting
from pages.components.state.workspace import workspace
from pages.components.widgets.escaping import plain
from pages.components.widgets.fields import SettingWidgets, bound, show_fault

_USUAL_PREFERENCES = {"even_days": 0.75, "steady_start": 0.5}
"""The prices that the switch fills in, as parts of the hourly rate."""
_EVEN_WEEKS = 1.5


def period() -> None:
    horizon = SettingWidgets("horizon")
    st.subheader("Planning period", anchor=False)
    with st.container(horizontal=True):
        st.date_input(
            "First day",
            format="YYYY-MM-DD",
            min_value=date(1970, 1, 1),
            max_value=date(2200, 1, 1),
            **horizon.bind("start"),
        )
        horizon.number("days", "Length in days", step=7, help="Let it cover your longest usual interval.")
    used = workspace().inputs.settings.horizon
    st.caption(f"From {day_name(used.start)} to {day_name(used.start + timedelta(days=used.days - 1))}.")
    show_fault("horizon")


def balance() -> None:
    fields = SettingWidgets("balance")
    st.subheader("Fair workload", anchor=False)
    with st.container(horizontal=True):
        fields.number("max_over", "Most above a fair share (%)", percent=True)
        fields.number("max_under", "Most below a fair share (%)", percent=True, placeholder="No floor")
    st.caption("A fair share of all hours, driving included, follows each rep's basic hours.")
    balanced_columns(fields)
    show_fault("balance")


def costs() -> None:
    fields = SettingWidgets("costs")
    st.subheader("Costs", anchor=False)
    with st.container(horizontal=True):
        fields.number("hourly_rate", "Per hour")
        fields.number("overtime_rate", "Per hour of overtime")
        fields.number("cost_per_km", "Per km", step=0.05)
        why = "Multiplied by the customer's importance. No visit is dropped to save money."
        fields.number("missed_visit", "Per missed visit", step=10, help=why)
        fixed = "A car, or pay that does not depend on hours. It counts when teams of different sizes are compared."
        fields.number("fixed_cost_year", "Per rep and year", step=1000, help=fixed)
        fields.text("currency", "Currency", placeholder="EUR, zł, $", max_chars=8, help="Only a label.")
    inputs = workspace().inputs
    with st.container():
        if warning := cheap_overtime(inputs.settings, inputs.read().reps):
            st.warning(plain(warning))
        currency_check()
    show_fault("costs")


def currency_check() -> None:
    """Name the prices that have stayed behind in the default currency, and offer to scale them."""
    work = workspace()
    settings, reps = work.inputs.settings, work.inputs.read().reps
    if warning := prices_in_another_currency(settings, reps):
        st.warning(plain(warning), icon=":material/currency_exchange:")
        scale = partial(
            work.overwrite,
            "rules",
            "scaling the prices",
            lambda now: now.changed(settings=with_scaled_prices(now.settings, reps)),
        )
        st.button(f"Scale these prices by {warning.facts['scale']:g}", key=key("scale"), on_click=scale)


def _presets() -> None:
    def use(preset: Preset) -> None:
        work = workspace()
        before = work.inputs.settings.labour.holidays
        work.overwrite("rules", "the preset", lambda now: now.changed(settings=preset.applied_to(now.settings)))
        after = work.inputs.settings.labour.holidays
        holidays = f" Public holidays: {after or 'none'}{f', in place of {before}' * bool(before and before != after)}."
        work.invalid_rules.pop("labour", None)
        st.toast(f"The rules for {preset.title} are filled in.{plain(holidays)}", duration="long")

    with st.container(horizontal=True, vertical_alignment="bottom"):
        preset = st.selectbox(
            "Start from a labour law",
            PRESETS.values(),
            index=None,
            format_func=lambda preset: preset.title,
            placeholder="Choose a place",
            **lasting("labour-preset"),
            width=320,
        )
        st.button("Use these rules", on_click=use, args=(preset,), disabled=preset is None)
    if preset:
        st.caption(f"**Source:** {preset.source}  \n**Left out:** {preset.leaves_out} This is not legal advice.")


def working_time() -> None:
    labour = SettingWidgets("labour")
    _presets()
    show_fault("labour")
    with st.container(border=True):
        st.subheader("Hours", anchor=False)
        with st.container(horizontal=True):
            example = "For example: Mo-Fr 07:00-19:00; Sa 08:00-13:00. The plan picks each day's departure."
            labour.text("working_hours", "Reps may be on the road", help=example)
            holiday_place(labour)
        holiday_list(labour)
        with st.container(horizontal=True):
            labour.number("basic_hours_day", "Basic hours a day", step=0.5)
            labour.number("max_hours_day", "Most hours a day", step=0.5)
            labour.number("basic_hours_week", "Basic hours a week")
            labour.number("max_hours_week", "Most hours a week")
            labour.number("max_visits_day", "Most visits a day", placeholder="No limit")
            field = "The days a year on which a rep visits customers. The plan leaves the others free, week by week."
            labour.number("field_days_year", "Field days a year", step=5, placeholder="All", help=field)
            spare = (
                "Every limit on hours shrinks by this part, which stays free for breakdowns and other unplanned work."
            )
            labour.number("call_out_share", "Free for call-outs (%)", step=5, percent=True, help=spare)
        st.caption("Hours above the basic ones are overtime. The limits are never exceeded.")
    with st.container(border=True):
        st.subheader("Breaks, rest and commute", anchor=False)
        with st.container(horizontal=True):
            labour.number("break_after_hours", "Break after so many hours", step=0.5, help="0 plans no breaks.")
            labour.number("break_minutes", "Minutes of break", step=5)
            between = "The least time between coming home and leaving on the next day. 0 sets no rule."
            labour.number("rest_hours", "Hours of rest between days", help=between)
        with st.container(horizontal=True, gap="large"):
            st.toggle("Breaks are working time", **labour.bind("break_counts"))
            commute = "The first and last drive of a day. Their kilometres cost either way."
            st.toggle("The commute is working time", help=commute, **labour.bind("commute_counts"))
            if not labour.values["commute_counts"]:
                trips = "On a day that begins or ends with a night away, the first and last drive count all the same."
                st.toggle("Driving on trips is working time", help=trips, **labour.bind("trip_travel_counts"))
    for form in (nights_away, _preferences):
        with st.container(border=True):
            form()


def _preferences() -> None:
    fields, rate = SettingWidgets("preferences"), workspace().inputs.settings.costs.hourly_rate
    st.subheader("Even work and a steady start", anchor=False)

    def switch(on: bool) -> None:
        prices = {name: on * share * (rate or 1) for name, share in _USUAL_PREFERENCES.items()}
        workspace().set_rules("preferences", fields.values | prices)

    in_use = any(fields.values[name] for name in _USUAL_PREFERENCES)
    st.toggle("Prefer days of like length that begin at the same time", **bound("preferences", in_use, switch))
    if in_use:
        with st.container(horizontal=True):
            fields.text("start_time", "Reps like to leave at")
            fields.number("steady_start", "Price of leaving an hour earlier or later")
            fields.number("even_days", "Price of an hour above a rep's mean day")
    weekly = bound(
        "even-weeks",
        bool(fields.values["even_weeks"]),
        lambda on: fields.set("even_weeks", on * _EVEN_WEEKS * (rate or 1)),
    )
    st.toggle("Prefer weeks of like length, so that the work is spread over the year", **weekly)
    if fields.values["even_weeks"]:
        fields.number("even_weeks", "Price of an hour in a long week, not a short one", width=320)
    if in_use or fields.values["even_weeks"]:
        st.caption("Higher prices buy steadier work with more driving. The result says what that cost.")
    show_fault("preferences")
