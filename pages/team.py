"""Team: upload the reps or give a head count, and see whether the work fits."""

from functools import partial

import streamlit as st

from engine.atlas.home_towns import named_reps
from engine.basics.text import count, first_few
from engine.files.formats.sheet import Sheet
from engine.files.inputs import Reading
from engine.files.intake import with_sheet, with_todays_team
from engine.files.mapping.input_tables import REPS
from pages.components.frame.layout import go_button, heading, need_customers
from pages.components.inputs.hours_check import hours_check
from pages.components.inputs.reach import reach_check
from pages.components.inputs.sheets import column_guide, edit_sheet, show_findings, show_reading
from pages.components.maps.preview import team_preview
from pages.components.places.islands import island_questions
from pages.components.places.review import review_places
from pages.components.state.workspace import workspace
from pages.components.widgets.escaping import plain
from pages.components.widgets.fields import bound
from pages.components.widgets.uploads import take_table, template_button, undo_replacement, upload


def render() -> None:
    work = workspace()
    sheet, reading = work.inputs.reps, work.inputs.read()
    source = f"{count(len(reading.reps), 'rep')} from {plain(sheet.name)}." if sheet else "Who does the visiting?"
    buttons = heading("Team", f"{source} Each day starts and ends at a home or a depot.")
    with buttons:
        undo_replacement("reps")
    if sheet is None:
        need_customers()
        _ask(reading)
    else:
        with buttons.popover("Replace team", icon=":material/upload:"), st.container(width=420):
            _upload()
            st.button("Use a head count instead", on_click=_drop_list)
        with st.container():
            review_places("reps", reading.tables["reps"])
        show_reading(reading.tables["reps"], REPS)
    if reading.reps:
        with buttons:
            go_button("Next: Rules", "Rules")
    with st.container():
        if reading.problem:
            island_questions(reading.problem)
            reach_check(reading.problem)
    if sheet or reading.reps:
        table, picture = st.columns([3, 2], gap="medium")
        with table:
            if reading.problem:
                hours_check(reading.problem)
            if sheet is None:
                st.caption(
                    "These homes are suggested from where the work is, and a run over a wide area moves them. Change "
                    "any cell to make the team your own; write yes under free_home where a home may still move."
                )
            edit_sheet("reps", sheet or _suggested(reading), REPS)
        if reading.reps:
            with picture:
                team_preview(reading, height=560)
    column_guide(REPS)


def _ask(reading: Reading) -> None:
    work = workspace()
    if named := named_reps(reading.customers):
        with st.container(border=True, horizontal=True, vertical_alignment="center"):
            st.markdown(
                f"**Your customers name {count(len(named), 'rep')}:** {plain(first_few(named))}. With this team, the "
                "plan is compared with today. Homes are suggested in their territories, and you can correct them.",
                width="stretch",
            )
            take = partial(work.revise, lambda now: with_todays_team(now.changed(rep_count=None)))
            st.button("Use this team", type="secondary" if reading.reps else "primary", on_click=take)
    number, file = st.columns(2, border=True)
    with number:
        binding = bound(
            "head-count", work.inputs.rep_count, lambda reps: work.revise(lambda now: now.changed(rep_count=reps))
        )
        st.number_input(
            "How many reps are there?", min_value=1, value=None, step=1, placeholder="Head count", **binding
        )
        st.caption("No list at hand? Give a head count, and homes are suggested.")
        if work.inputs.rep_count and not reading.reps:
            show_findings(reading.findings, notes=False)
    with file:
        _upload()


def _upload() -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        upload("reps", "List of reps with their homes (Excel or CSV)", partial(take_table, "reps"))
        template_button("reps.csv")


def _drop_list() -> None:
    workspace().overwrite(
        "reps", "dropping the list", lambda now: with_sheet(now, "reps", None).changed(rep_count=None)
    )


def _suggested(reading: Reading) -> Sheet:
    sheet = REPS.sheet(reading.reps)
    return sheet.with_cells(
        sheet.cells[["rep_id", "name", "lat", "lon", "working_hours", "days_off"]].assign(free_home="")
    )
