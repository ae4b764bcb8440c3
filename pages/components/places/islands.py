"""For each island with customers or homes: a bridge, a crossing, or neither."""

from functools import partial
from typing import Any

import numpy as np
import streamlit as st

from engine.basics.text import count
from engine.model.problem import Problem
from engine.travel.islands import archipelago, island_warning, open_questions, places_of
from pages.components.state.keys import key
from pages.components.state.memo import once
from pages.components.state.workspace import workspace
from pages.components.widgets.escaping import plain
from pages.components.widgets.fields import bound

_WAYS = {"bridge": "A bridge", "crossing": "A crossing", "none": "No crossing"}
_MOST_SHOWN = 30
warning_on_islands = once(island_warning)


def island_questions(problem: Problem) -> None:
    sea, unanswered = archipelago(problem), open_questions(problem)
    rules = sea.rules(problem.settings)
    narrow = [k for k, land in enumerate(sea.lands) if land.seems_bridged and k not in rules]
    label = f"Taken to have a bridge, as the water is narrow: {count(len(narrow), 'island')}. Change that"
    unfolded = narrow if narrow and st.toggle(label, key=key("narrow-water")) else []
    if not (shown := sorted({*[*unanswered, *unfolded][:_MOST_SHOWN], *rules})):
        return
    lands, homes = np.split(sea.of(places_of(problem)), [len(problem.customers)])

    def answer(island: int, field: str, value: Any) -> None:
        land, old = sea.lands[island], rules.get(island)
        rule = (dict(old) if old else {"at": land.at, "name": land.name}) | {field: value}
        others = [dict(each) for each in problem.settings.islands if each is not old]
        workspace().set_rules("islands", others + [rule] * bool(rule.get("way")))

    with st.container(border=True):
        st.subheader("How are the islands reached?", anchor=False)
        with st.container():
            if unanswered:
                st.warning(plain(warning_on_islands(problem)), icon=":material/sailing:")
        for island in shown:
            land, rule = sea.lands[island], rules.get(island)
            with st.container(horizontal=True, vertical_alignment="bottom", key=f"island-{island}"):
                there = f"{count((lands == island).sum(), 'customer')} and {count((homes == island).sum(), 'home')}"
                water = f"{land.water_km:,.0f} km from {sea.lands[land.beyond].name}"
                st.markdown(
                    f"**{plain(land.name[0].upper() + land.name[1:])}**  \n:gray[{there}, {plain(water)}]", width=340
                )
                binding = bound(f"island-way-{island}", rule and rule.way, partial(answer, island, "way"))
                st.segmented_control(
                    "Way", list(_WAYS), format_func=_WAYS.__getitem__, label_visibility="collapsed", **binding
                )
                for field, label, most in (
                    ("minutes", "Minutes, with the wait", 1440.0),
                    ("cost", "Cost each way", 1e9),
                ):
                    if rule and rule.way == "crossing":
                        binding = bound(
                            f"island-{field}-{island}", float(getattr(rule, field)), partial(answer, island, field)
                        )
                        st.number_input(label, 0.0, most, step=5.0, format="%g", width=160, **binding)
