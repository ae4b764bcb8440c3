"""Re-plan: the changes and their cost before they are announced, the next period, and the way back."""

from datetime import timedelta
from functools import partial

import streamlit as st

from engine.basics.text import count, day_name, signed
from engine.model.plan import Plan
from engine.notes.note import ranked
from engine.projects import plan_in_use
from engine.projects.changes import Part
from engine.projects.plan_in_use import NEXT_PERIOD, parts_of
from engine.projects.project import Result
from engine.views.progress_tables import change_list
from engine.views.progress_words import CHANGE_NAMES, changes_in_words
from engine.views.what_is_new import what_is_new
from pages.components.frame.layout import figures, go_button, need_problem
from pages.components.frame.running import follow
from pages.components.in_use.putting_in_use import end_use_button
from pages.components.in_use.today import dated_heading
from pages.components.state.keys import key
from pages.components.state.workspace import workspace
from pages.components.widgets.escaping import bullets, plain
from pages.components.widgets.fields import SettingWidgets
from pages.components.widgets.text_table import text_table

_AIMS = {"fewest": "Fewest changes", "cheapest": "Cheapest"}
_MOST_TOLD = 6


def render() -> None:
    dated_heading("Re-plan", "Mend the days from today on. You see the changes before anything is announced.")
    work, problem = workspace(), need_problem()
    result = parts_of(work.scenario)[0]
    with st.container():
        if work.inputs.done is not None:
            st.warning(f"The visits in {plain(work.inputs.done.name)} are not added yet, so they would not count.")
            go_button("See the file", "Visits done", primary=False)
        if news := what_is_new(result.inputs.read().problem, problem):
            st.markdown(bullets(news, _MOST_TOLD))
    with st.container():
        if not follow("replan"):
            if proposals := plan_in_use.open_proposals(work.scenario):
                _proposals(proposals)
            else:
                _offer()
    _announcements()


def _offer() -> None:
    work = workspace()
    result, use = parts_of(work.scenario)
    horizon = result.plan.problem.settings.horizon
    with st.container(border=True, horizontal=True, vertical_alignment="center"):
        over = use.today >= horizon.end
        if not over and st.button(f"Re-plan from {day_name(use.today)}", key=key("replan"), type="primary"):
            work.submit("replan", plan_in_use.proposing)
            st.rerun()
        _cover()
        st.space("stretch")
        what = f"Plans {count(horizon.days, 'day')} from {day_name(max(use.today, horizon.end))}, with the same reps."
        what += " The days until then count as planned, and leave the reps' files." * (not over)
        if st.button(
            "Roll on to the next period", key=key("roll-on"), type="primary" if over else "secondary", help=what
        ):
            work.submit("replan", partial(plan_in_use.proposing, next_period=True))
            st.rerun()


def _cover() -> None:
    who = "A colleague with the skills makes the visits that a rep's absence would cost. The customer keeps its rep."
    st.toggle("Colleagues cover", help=who, **SettingWidgets("visits").bind("cover"))


def _proposals(proposals: dict[str, Result]) -> None:
    work = workspace()
    if NEXT_PERIOD in proposals:
        aim = NEXT_PERIOD
        _next_period(proposals[aim].plan)
    else:
        _side_by_side({_AIMS[aim]: result.plan for aim, result in proposals.items()})
    with st.container(horizontal=True, vertical_alignment="center"):
        if NEXT_PERIOD not in proposals:
            aim = st.segmented_control(
                "Aim",
                list(proposals),
                default="fewest",
                format_func=_AIMS.__getitem__,
                required=True,
                label_visibility="collapsed",
                key=key("aim"),
            )
        if st.button("Accept and announce", key=key("accept"), type="primary", icon=":material/check:"):
            work.apply(Part.ALL, partial(plan_in_use.accepted, aim=aim))
            st.toast("Announced. Hand out the reps' files next.", icon=":material/check:")
            st.rerun()
        st.button("Discard", key=key("discard"), on_click=work.apply, args=(Part.PLAN, plan_in_use.discarded))
        _cover()
    _details(proposals[aim].plan)


def _side_by_side(plans: dict[str, Plan]) -> None:
    rows = []
    for name, plan in plans.items():
        assert plan.progress is not None
        cost = f"{signed(plan.progress.extra_cost)} {plan.problem.settings.costs.currency}"
        rows.append((name, *(f"{number:,}" for number in (*plan.progress.tally.values(), plan.tally.missed)), cost))
    text_table("aims", ["Visits", *CHANGE_NAMES.values(), "Missed", "Cost against announced"], rows, figures=True)
    if left := min(int(plan.progress.not_made_up.sum()) for plan in plans.values() if plan.progress):
        st.caption(f"Dropped includes {count(left, 'skipped visit')} of the earlier days. The list says why.")


def _next_period(plan: Plan) -> None:
    period = plan.period
    figures(
        ("Next period", f"{period.start:%d %b} – {period.end - timedelta(1):%d %b %Y}", ""),
        ("Visits", f"{plan.tally.planned:,}", ""),
        ("Missed", f"{plan.tally.missed:,}", ""),
        ("Spent", f"{plan.cost.spent:,.0f} {plain(plan.problem.settings.costs.currency)}", ""),
    )


def _details(plan: Plan) -> None:
    notes = ranked(plan.notes)
    for show, warns in ((st.warning, True), (st.info, False)):
        if own := [note for note in notes if note.warns == warns]:
            show(bullets(own, len(own)) if own[1:] else plain(own[0]))
    if plan.progress and len(plan.progress.changes):
        st.dataframe(change_list(plan.progress, plan.problem), hide_index=True)


def _announcements() -> None:
    work = workspace()
    result, use = parts_of(work.scenario)
    st.subheader("What was announced", anchor=False)
    plans = [each.plan for each in (*use.earlier, result)]
    text_table(
        "announced", ["From", "What"], ((day_name(plan.period.start), _in_words(plan)) for plan in reversed(plans))
    )
    with st.container(horizontal=True, vertical_alignment="center"):
        go_button("Hand out", "Hand out", primary=False)
        if use.earlier:
            st.button(
                "Take the latest back",
                key=key("take-back"),
                help="What was announced before it holds again. Your tables and the visits done stay as they are.",
                icon=":material/undo:",
                on_click=work.apply,
                args=(Part.ALL, plan_in_use.taken_back),
            )
        end_use_button()
    if result.plan.progress and len(result.plan.progress.changes):
        with st.expander("The changes of the latest re-plan"):
            st.dataframe(change_list(result.plan.progress, result.plan.problem), hide_index=True)


def _in_words(plan: Plan) -> str:
    if plan.progress and not any(note.kind == "rolled_on" for note in plan.notes):
        return changes_in_words(plan.progress, plan.problem.settings.costs.currency)
    return f"A period of {count(plan.period.days, 'day')}, with {count(plan.tally.planned, 'visit')}."
