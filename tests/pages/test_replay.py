"""The player behind "Play the search"."""

from itertools import count
from types import SimpleNamespace

from pages.components.results import replay


def test_a_slow_page_plays_every_step_from_the_first(monkeypatch):
    monkeypatch.setattr(replay, "time", SimpleNamespace(monotonic=count(step=10).__next__))
    player, seen = replay._Player(first=0, last=3, step=3), []
    player.toggle()
    player.tick()  # The click's own run, which ends before it draws.
    while player.playing:
        player.tick()
        seen.append(player.step)
        player.drawn()
    assert seen == [0, 1, 2, 3]
