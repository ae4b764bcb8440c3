"""How far a plan's driving times can be trusted, and how often its days are likely to run late."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from engine.basics.arrays import Flags, Floats
from engine.geometry.sphere import to_space
from engine.model.plan import Calendar, Plan
from engine.model.problem import Problem
from engine.model.settings import Learned
from engine.model.terms.vehicles import pace_of
from engine.notes import on_drives
from engine.notes.note import Note
from engine.travel.learning.fitting import scatter
from engine.travel.matrix import is_matrix

LATE_MINUTES = 15
USUAL_RESERVE = 0.1
"""It is offered for comparison where the rules have none."""
SAME_DAY = 0.2
"""Assumed for `Learned.same_day` where the drives do not show it."""
DRAWS, MOST_DAYS = 100, 2000
NOTABLE_SHARE, BEYOND = 0.1, 1.5
"""It is said if this share of the km lies in drives that are so many times as long, or as short, as any real one."""


class Lateness(NamedTuple):
    """The shares of days that end, and of visits that begin, more than LATE_MINUTES after the planned time."""

    reserve: float
    days: float
    arrivals: float


def is_unchecked(problem: Problem) -> bool:
    """A matrix holds the planner's own times."""
    return problem.learned is None and not is_matrix(problem.travel_source)


def driving_notes(plan: Plan) -> list[Note]:
    """Say in a line each whether the times were checked, and where the drives behind them do not reach."""
    if is_unchecked(problem := plan.problem):
        return [on_drives.times_unchecked(problem.travel_source)]
    if (learned := problem.learned) is None:
        return []
    notes = [on_drives.times_learned(learned.drives, learned.error, learned.error_before)]
    if plan.calendar and (total := (crow_km := legs_of(plan.calendar)["crow_km"].to_numpy()).sum()):
        share = crow_km[is_beyond(learned, crow_km)].sum() / total
        notes += [on_drives.beyond_the_drives(*learned.reach, round(share, 2))] * bool(share >= NOTABLE_SHARE)
    return notes


def is_beyond(learned: Learned, crow_km: Floats) -> Flags:
    """Tell which drives are much shorter or longer than those that were learned from."""
    return (crow_km > 0) & ((crow_km * BEYOND < learned.reach[0]) | (crow_km > learned.reach[1] * BEYOND))


def legs_of(calendar: Calendar) -> pd.DataFrame:
    """Return the stops with the drive that leads to each: its minutes, crow_km, from_lat, from_lon and from_id."""
    stops = calendar.stops
    before, driven = stops.shift(), stops["kind"] != "start"
    steps = to_space(stops["lat"], stops["lon"]) - to_space(before["lat"], before["lon"])
    return stops.assign(
        minutes=(stops["arrive"] - before["leave"]).where(driven, 0.0).clip(lower=0),
        crow_km=np.where(driven, np.linalg.norm(steps, axis=1), 0.0),
        from_lat=before["lat"],
        from_lon=before["lon"],
        from_id=before["customer_id"],
    )


def lateness(plan: Plan, reserve: float | None = None) -> list[Lateness]:
    """Drive the plan's routes with the learned scatter: as timed without a reserve, and with one.

    That is `reserve`, or else the plan's own, or else a usual one. The list is empty until times have been learned.
    """
    problem, travel = plan.problem, plan.problem.settings.travel
    if problem.learned is None or plan.calendar is None or plan.calendar.stops.empty:
        return []
    legs = legs_of(plan.calendar)
    legs = legs.assign(day=(legs["kind"] == "start").cumsum() - 1)
    step = legs["day"].iloc[-1] // MOST_DAYS + 1
    legs = legs[legs["day"] % step == 0]
    parking = legs["rep_id"].map({rep.rep_id: pace_of(rep, travel, None).parking for rep in problem.reps})
    cells = (legs["day"] // step).to_numpy(), legs.groupby("day").cumcount().to_numpy()
    driving, waiting, visits = np.zeros((3, cells[0].max() + 1, cells[1].max() + 1))
    driving[cells] = (legs["minutes"] - parking).clip(lower=0) / (1 + travel.reserve)
    waiting[cells], visits[cells] = legs["begin"] - legs["arrive"], legs["kind"] == "visit"
    reserves = 0.0, reserve or travel.reserve or USUAL_RESERVE
    return [_replayed(driving, waiting, visits, problem.learned, each) for each in reserves]


def lateness_words(late: list[Lateness]) -> str:
    plain, padded = late
    return (
        f"Likely to be over {LATE_MINUTES} minutes late: {plain.days:.0%} of the days and {plain.arrivals:.0%} of the "
        f"arrivals without a reserve, and {padded.days:.0%} and {padded.arrivals:.0%} with one of {padded.reserve:.0%}."
    )


def _replayed(driving: Floats, waiting: Floats, visits: Floats, learned: Learned, reserve: float) -> Lateness:
    """Arrays are [day, stop]. A wait takes up a delay, and nobody is ahead of time after one."""
    rng, shared = np.random.default_rng(0), SAME_DAY if learned.same_day is None else learned.same_day
    delay, late_visits = np.zeros((DRAWS, len(driving))), 0.0
    mood = rng.standard_normal(delay.shape)
    for minutes, wait, is_visit in zip(driving.T, waiting.T, visits.T, strict=True):
        spread = learned.spread * scatter(minutes)
        luck = np.sqrt(shared) * mood + np.sqrt(1 - shared) * rng.standard_normal(delay.shape)
        delay += minutes * (np.exp(spread * luck - spread**2 / 2) - 1 - reserve)
        delay = np.where(wait > 1e-6, np.maximum(delay - wait, 0), delay)
        late_visits += (delay > LATE_MINUTES).mean(axis=0) @ is_visit
    return Lateness(reserve, float((delay > LATE_MINUTES).mean()), float(late_visits / max(visits.sum(), 1)))
