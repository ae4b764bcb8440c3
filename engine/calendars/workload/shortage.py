"""Whether a plan's team is large enough, as a whole and in each area. A trial before the run is judged the same way."""

from collections.abc import Iterator

import pandas as pd

from engine.atlas.home_towns import TOWN_KM
from engine.atlas.towns import towns_at
from engine.calendars.workload.capacity import reps_needed
from engine.geometry.sphere import points_of
from engine.model.fairness import work_hours
from engine.model.names import rep_names
from engine.model.plan import Plan
from engine.notes import on_workload
from engine.notes.note import Note

MANY_MISSED = 0.02
"""A rep, or a team, that misses more than this share of the visits cannot cope."""
MOST_AREAS = 3
FEWEST_MISSED = 5
"""Fewer missed visits do not make an area short, as long as its hours would do."""


def notes_on_shortage(plan: Plan) -> Iterator[Note]:
    """Say that the team is too small or, if its hours would do, where reps are short."""
    team = plan.workload.iloc[: len(plan.problem.reps)].assign(name=rep_names(plan.problem.reps))
    if (needed := _reps_for(team)) > (staffed := _staffed(team)):
        yield on_workload.team_too_small(_load(team), bool(team["missed_visits"].any()), needed, staffed)
        return
    due = team["visits"] + team["missed_visits"]
    short = team[(team["missed_hours"] > 0) & (team["missed_visits"] > MANY_MISSED * due)]
    if short.empty:
        return
    towns = towns_at(points_of([plan.problem.reps[q] for q in short.index]), TOWN_KM)["name"].to_numpy()
    areas = sorted(short.groupby(towns), key=lambda area: -area[1]["missed_visits"].sum())
    for town, reps in areas[:MOST_AREAS]:
        if (missed := int(reps["missed_visits"].sum())) >= FEWEST_MISSED or _reps_for(reps) > len(reps):
            yield on_workload.area_short_of_reps(str(town), reps["name"].tolist(), missed, _load(reps), _reps_for(reps))


def _staffed(reps: pd.DataFrame) -> int:
    return int((reps["basic_hours"] > 0).sum())


def _load(reps: pd.DataFrame) -> float:
    return float(work_hours(reps).sum() / max(reps["basic_hours"].sum(), 1e-9))


def _reps_for(reps: pd.DataFrame) -> int:
    return reps_needed(work_hours(reps).sum(), reps["basic_hours"].sum(), _staffed(reps))
