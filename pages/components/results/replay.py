"""A finished search, to be stepped through or played."""

import math
import time
from dataclasses import dataclass

import streamlit as st

from engine.projects.project import Result
from engine.views.history import numbered
from pages.components.maps import deck
from pages.components.maps.search_map import show_search
from pages.components.maps.territory_map import territory_layers
from pages.components.state.keys import key, memory
from pages.components.widgets.fields import bound

STEP_SECONDS = 1.5


@dataclass
class _Player:
    first: int
    last: int
    step: int
    playing: bool = False
    shown: float = math.inf
    """When the step was first drawn. Its time counts from then, or a slow page would skip it."""

    def toggle(self) -> None:
        self.playing, self.shown = not self.playing, math.inf
        if self.playing and self.step == self.last:
            self.step = self.first

    def seek(self, step: int) -> None:
        self.step, self.playing = step, False

    def tick(self) -> None:
        """Go on to the next step if it is due. The page is also drawn for other reasons than the timer."""
        if self.playing and time.monotonic() - self.shown > STEP_SECONDS / 2:
            self.step, self.shown = self.step + 1, math.inf
            self.playing = self.step < self.last

    def drawn(self) -> None:
        self.shown = min(self.shown, time.monotonic())


def replay(result: Result) -> None:
    steps = numbered(result.plan.history, result.plan.outset)
    if not steps:
        deck.show_map(territory_layers(result.territories), result.territories.positions, key="plan-map", width=900)
        return
    player = memory("player", lambda: _Player(min(steps), max(steps), max(steps)), about=result.key)
    st.fragment(_show, run_every=STEP_SECONDS if player.playing else None)(result, player, timed=player.playing)


def _show(result: Result, player: _Player, *, timed: bool) -> None:
    player.tick()
    if player.playing != timed:
        st.rerun()  # Only drawing the whole page starts or stops the timer.
    if player.first < player.last:
        with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
            label, icon = ("Pause", "pause") if player.playing else ("Play the search", "play_circle")
            st.button(label, icon=f":material/{icon}:", on_click=player.toggle, key=key("play"), width=160)
            st.slider(
                "Replay the search",
                player.first,
                player.last,
                format="Step %d",
                label_visibility="collapsed",
                **bound("replay", player.step, player.seek, "result"),
            )
    plan = result.plan
    show_search(plan.problem, plan.history, plan.outset, player.step, result.territories.colours)
    player.drawn()
