"""One customer of a call cycle: its days, what others would cost, and pinning them."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from engine.basics.text import count, money, signed, weeks_named
from engine.model.names import customer_name
from engine.model.people import Customer
from engine.model.pins import Pin, patterns_of
from engine.model.plan import Plan
from engine.model.rhythms import cycle_rhythm, describe_visits
from engine.model.times.days import WEEKDAYS, Weekdays
from engine.projects import choices
from engine.projects.changes import Part
from engine.projects.project import Result, Scenario
from engine.studies.day_moves import DayMove, move_days, week_choices
from pages.components.state.keys import key, memory
from pages.components.state.memo import once
from pages.components.state.workspace import workspace
from pages.components.widgets.escaping import plain

_patterns = once(patterns_of)


def day_panel(result: Result, customer: Customer) -> None:
    scenario, plan, customer_id = workspace().scenario, result.plan, customer.customer_id
    now, is_pinned = _patterns(plan).get(customer_id), customer_id in scenario.pins
    with st.container(gap="xxsmall"):
        st.markdown(f"**{plain(customer_name(customer))}**" + " :primary-badge[Pinned]" * is_pinned)
        st.caption(f"Asked for: {describe_visits(customer)}.  \nPlanned: {now or 'the cycle has no place for it'}.")
    wanted = _choose(plan, customer, now)
    move = _tried(result, customer_id, wanted) if wanted.days and wanted != now else None
    if move and move.breach:
        st.error(plain(move.breach))
    elif move:
        _effect(plan, move.plan)
        if customer.visit_days and not wanted.days <= customer.visit_days:
            st.caption(f"Your file allows only {customer.visit_days}. The pin will override that.")
    with st.container(horizontal=True, gap="xsmall"):
        barred = move is None or bool(move.breach)
        if st.button("Move and pin", key=key("move-days", "result"), type="primary", disabled=barred) and move:
            _apply(lambda scenario: choices.days_pinned(scenario, customer_id, wanted, move.plan))
        if is_pinned:
            if st.button("Unpin", key=key("unpin", "result"), icon=":material/keep_off:"):
                _apply(lambda scenario: choices.days_unpinned(scenario, customer_id))
        elif now and st.button(
            "Pin where it is",
            key=key("pin", "result"),
            icon=":material/keep:",
            help="Later runs keep a pinned customer's days.",
        ):
            _apply(lambda scenario: choices.days_pinned(scenario, customer_id, now))


def _choose(plan: Plan, customer: Customer, now: Pin | None) -> Pin:
    about, options = f"{customer.customer_id}-{now}", week_choices(plan, customer.customer_id)
    present = [WEEKDAYS[day] for day in sorted(now.days)] if now else []
    names: list[Any]
    if cycle_rhythm(customer, plan.problem.settings.cycle.weeks).visits > 1:
        names = st.pills("Weekdays", WEEKDAYS, selection_mode="multi", default=present, key=key(f"days-{about}"))
    else:
        names = [
            st.pills(
                "Weekday", WEEKDAYS, default=next(iter(present), None), required=bool(present), key=key(f"days-{about}")
            )
        ]
    weeks = options[0]
    if len(options) > 1:
        weeks = st.selectbox(
            "Weeks",
            options,
            options.index(now.weeks) if now and now.weeks in options else 0,
            lambda numbers: weeks_named(numbers).capitalize(),
            key=key(f"weeks-{about}"),
        )
    return Pin(Weekdays(WEEKDAYS.index(name) for name in names if name), weeks)


def _tried(result: Result, customer_id: str, pin: Pin) -> DayMove:
    work = workspace()

    def tried() -> DayMove:
        with st.spinner("Fitting it in…"):
            return move_days(choices.editable(work.scenario), customer_id, pin, workers=work.session.workers)

    return memory("day-move", tried, about=(result.plan, customer_id, pin))


def _effect(before: Plan, after: Plan) -> None:
    settings, extra = before.problem.settings, after.cost.total - before.cost.total
    km, hours, missed = (
        after.workload[name].sum() - before.workload[name].sum() for name in ("km", "hours", "missed_visits")
    )
    amount = money(abs(extra), settings.costs.currency)
    verdict = "Costs the same" if abs(extra) < 0.5 else f"Costs {amount} more" if extra > 0 else f"Saves {amount}"
    figures = [f"{signed(km)} km", f"{signed(hours, 1)} h", *[f"{signed(missed)} missed visits"] * bool(missed)]
    text = plain(
        f"{verdict} in {count(settings.horizon.days, 'day')}: {', '.join(figures)}. Everybody else keeps their days."
    )
    (st.warning if extra >= 0.5 else st.success)(text)


def _apply(edit: Callable[[Scenario], dict[str, Any]]) -> None:
    workspace().apply(Part.PLAN, edit)
    st.rerun()
