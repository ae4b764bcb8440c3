"""Checking the driving times against real drives, and what was learned from those."""

from functools import partial

import numpy as np
import plotly.graph_objects as go
import streamlit as st

from engine.files.inputs import Reading
from engine.files.intake import with_sheet
from engine.files.mapping.input_tables import DRIVES
from engine.model.settings import Learned
from engine.notes import on_drives
from engine.travel.learning.lesson import Lesson
from engine.views.learned_words import learned_words
from pages.components.driving.ten_drives import ten_drives
from pages.components.frame.layout import figures
from pages.components.inputs.sheets import column_guide, show_reading
from pages.components.state.keys import Kept, kept
from pages.components.state.workspace import workspace
from pages.components.widgets import charts
from pages.components.widgets.escaping import plain
from pages.components.widgets.fields import bound
from pages.components.widgets.uploads import take_table, template_button, undo_replacement, upload

TEN, UPLOAD = "Check ten drives", "Upload real drives"
_MOST_DOTS = 1500


def chosen_way() -> Kept[str | None]:
    """Which of the two ways to check is unfolded."""
    sheet = workspace().inputs.drives
    return kept("way to check", None if sheet is None else TEN if workspace().drives_are_typed else UPLOAD)


def real_drives() -> None:
    work, way = workspace(), chosen_way()
    reading, sheet = work.inputs.read(), work.inputs.drives
    source = reading.travel_model.source
    st.subheader("Real drives", anchor=False)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.segmented_control(
            "How to check", [TEN, UPLOAD], label_visibility="collapsed", **bound("way", way.value, way.set)
        )
        if sheet is not None:
            remove = partial(
                work.overwrite, "drives", "removing the drives", lambda now: with_sheet(now, "drives", None)
            )
            st.button("Remove the drives", icon=":material/delete:", on_click=remove)
        elif work.inputs.settings.learned:
            st.button("Forget what was learned", icon=":material/delete:", on_click=_forget)
        undo_replacement("drives")
    with st.container():
        if way.value == TEN and (sheet is None or workspace().drives_are_typed):
            ten_drives(reading)
        elif way.value == TEN and sheet:
            st.caption(f"The drives in {plain(sheet.name)} do that already. Remove them to type ten instead.")
        elif way.value == UPLOAD:
            _upload(reading)
    with st.container():
        if learned := reading.settings.learned_on(source):
            _what_was_learned(reading, learned)
        elif reading.settings.learned:
            st.warning(plain(on_drives.learned_elsewhere(reading.settings.learned.source, source)))
        elif way.value is None:
            st.caption("Every figure of a plan rests on the driving times. Real drives show how far off those are.")


def _forget() -> None:
    workspace().overwrite(
        "rules", "forgetting it", lambda now: now.changed(settings=now.settings.changed(learned=None))
    )


def _upload(reading: Reading) -> None:
    st.caption(
        "From a logbook, telematics or mileage claims: where each drive began and ended, and how long it took. "
        "With km, departures and drivers, more can be learned. Faulty records are left out and counted."
    )
    if "drives" in reading.tables and not workspace().drives_are_typed:
        show_reading(reading.tables["drives"], DRIVES)
    upload("drives", "Real drives (Excel or CSV)", partial(take_table, "drives"))
    template_button("drives.csv")
    column_guide(DRIVES)


def _what_was_learned(reading: Reading, learned: Learned) -> None:
    missed = "The minutes by which single drives are missed, as a share of all their minutes."
    used = [("Drives used", f"{learned.drives:,}", "")]
    if lesson := reading.lesson if reading.lesson and reading.lesson.learned else None:
        sound = lesson.drives[lesson.drives["fault"] == ""]
        if not workspace().drives_are_typed:
            used.append(("Left out", f"{len(lesson.drives) - len(sound):,}", "The upload's assumptions say why."))
        against = "The real minutes of these drives together, against what the rules alone gave."
        used.append(("Real against assumed", f"{sound['minutes'].sum() / sound['before'].sum() - 1:+.0%}", against))
    figures(
        *used,
        ("Error before", f"{learned.error_before:.0%}", missed),
        ("Error now", f"{learned.error:.0%}", f"{missed} It is measured on drives that the fit did not see."),
    )
    words, picture = st.columns(2, gap="medium") if lesson else (st.container(), st.container())
    with words:
        told = learned_words(learned, reading.settings)
        st.markdown("\n".join(f"- **{heading}.** {plain(text)}" for heading, text in told.items()))
        shortest, longest = learned.reach
        st.caption(
            f"The drives cover {shortest:g} to {longest:g} km as the crow flies; beyond that the times fade back to "
            "the rules'. Rush hours, reps and places are named only where the drives clearly show a difference."
        )
    if lesson:
        with picture:
            _chart(lesson)


def _chart(lesson: Lesson) -> None:
    """Real drives as dots, and the mean of the model's times for drives of like length as lines."""
    drives = lesson.drives.dropna(subset="after").sort_values("crow_km")
    sound, dots = drives[drives["fault"] == ""], drives.iloc[:: len(drives) // _MOST_DOTS + 1]
    figure, size = go.Figure(), 9 if len(dots) < 50 else 4
    for name, part, colour in (("Real", dots["fault"] == "", "#7d93a3"), ("Left out", dots["fault"] != "", "#c4431f")):
        if part.any():
            marker = {"color": colour, "size": size, "opacity": 0.6}
            figure.add_scatter(
                x=dots["crow_km"][part], y=dots["minutes"][part], name=name, mode="markers", marker=marker
            )
    means = sound.groupby(np.log(sound["crow_km"]) // 0.35)[["crow_km", "before", "after"]].mean()
    for name, colour in (("before", charts.AMBER), ("after", charts.TEAL)):
        figure.add_scatter(x=means["crow_km"], y=means[name], name=name.title(), mode="lines", line_color=colour)
    figure.update_traces(hovertemplate="%{x:.1f} km, %{y:.0f} minutes")
    minutes = {"title": "Minutes", "range": [0, 1.3 * max(sound["minutes"].max(), means["before"].max())]}
    charts.show(figure, "drives", 300, xaxis_title="km as the crow flies", yaxis=minutes)
