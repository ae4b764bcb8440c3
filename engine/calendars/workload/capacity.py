"""Needed against available hours, and how many reps the work needs."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial import KDTree

from engine.basics.arrays import Floats, Indices
from engine.calendars.problem_data import ProblemData
from engine.kernels.leg_formulas import at_pace
from engine.model.problem import Problem
from engine.notes import on_workload
from engine.notes.note import Note
from engine.travel.straight import TOWN_KM

NEIGHBOURS = 12
FAR = 0.3
"""A rep who may stay away is taken to do so where the drive there and back takes this part of a day."""
MOST_OVERTIME = 0.05
"""In a team that is large enough, at most this share of the hours are overtime."""


@dataclass(frozen=True)
class Capacity:
    """The team's hours in the horizon, estimated without simulating, for a first guess at a head count."""

    visit_hours: float
    driving_hours: float
    basic_hours: float

    @property
    def needed_hours(self) -> float:
        return self.visit_hours + self.driving_hours


def reps_needed(work_hours: float, basic_hours: float, reps: int) -> int:
    """Return how many reps the work calls for, if they are like the present `reps`, who have `basic_hours` together."""
    return math.ceil(reps * work_hours * (1 - MOST_OVERTIME) / basic_hours) if basic_hours else 0


def visit_hours(data: ProblemData) -> Floats:
    """Return the mean hours spent with each customer in the horizon."""
    usual, extras = data.demand["minutes"], data.one_offs
    surplus = np.bincount(extras["site"], extras["minutes"] - usual[extras["site"]], len(usual))
    return (data.expected_visits * usual + surplus) / 60


def _neighbourhoods(data: ProblemData) -> tuple[Floats, Floats]:
    """Return the km to each customer's farthest near neighbour, and [customer, k] -> the neighbours' visits."""
    km, near = KDTree(data.points).query(data.points, range(1, min(NEIGHBOURS, len(data.points)) + 1))
    return km[:, -1], data.expected_visits[near]


def passes(data: ProblemData) -> Floats:
    """Estimate on how many days a rep comes to each customer's neighbourhood: the most visits of any there."""
    return np.clip(_neighbourhoods(data)[1].max(axis=1), 1, max(int(data.shifts.team_works.sum()), 1))


def hop_km(data: ProblemData) -> Floats:
    """Estimate the straight km from each customer to the next stop of a day, from how densely visits lie there.

    A tour through n stops in an area A is about 0.71 sqrt(n A) long (Beardwood, Halton and Hammersley).
    """
    radius, visits = _neighbourhoods(data)
    return 0.71 * np.sqrt(np.pi * radius**2 / np.maximum(visits.sum(axis=1) / passes(data), 1))


def town_paces(data: ProblemData) -> Floats:
    """Return how many times as long each rep takes for a usual drive between two customers, parking aside."""
    return data.paces(*map(float, data.crossings.lines.legs(TOWN_KM)))


def parking_hours(data: ProblemData, km: Floats) -> Floats:
    """Estimate the hours spent on parking at each customer, who is so many km by road from the stop before."""
    return data.expected_visits * at_pace(0, km, 0, 0, data.shifts.routes["parking"].mean()) / 60


def longest_trips(data: ProblemData) -> Indices:
    """Return the most nights in a row that each rep's rules and working days allow."""
    longest = in_a_row = np.zeros(len(data.homes), np.intp)
    for night in data.shifts.nights.T if data.has_nights else ():
        in_a_row = np.minimum(in_a_row + 1, np.minimum(night["most_in_row"], night["most"]))
        longest = np.maximum(longest, in_a_row)
    return longest


def work_by_customer(data: ProblemData) -> Floats:
    """Estimate each customer's hours, with its part of the driving if the nearest rep can reach it."""
    lines, visiting, pace = data.crossings.lines, visit_hours(data), np.median(town_paces(data))
    day_hours = max(float(data.shifts.routes["most"].max()) / 60, 1)
    minutes, km = lines.legs(hop_km(data))
    hopping = data.expected_visits * minutes * pace / 60 + parking_hours(data, km)
    km, nearest = KDTree(data.homes).query(data.points)
    there_and_back = 2 * lines.minutes(km) * pace / 60
    # Each drive there and back is shared by the work that fills the rest of its day or, with nights away, of its days.
    trip_hours = day_hours * np.where(there_and_back > FAR * day_hours, 1 + longest_trips(data)[nearest], 1)
    commuting = (visiting + hopping) * there_and_back / np.maximum(trip_hours - there_and_back, 1)
    reached = there_and_back < np.minimum(trip_hours, 2 * day_hours)
    return visiting + (hopping + commuting * data.settings.labour.commute_counts) * reached


def capacity(problem: Problem) -> Capacity:
    data = ProblemData(replace(problem, roads=None))
    visiting = float(visit_hours(data).sum())
    return Capacity(
        visiting,
        float(work_by_customer(data).sum()) - visiting,
        float(data.basic_hours.sum()),
    )


def sure_shortage(problem: Problem) -> Note | None:
    """Warn if the visits cannot fit however short the drives are. It takes a trial to say more."""
    data = ProblemData(replace(problem, roads=None))
    needed, most = visit_hours(data).sum(), data.shifts.hours("most").sum()
    return on_workload.visits_beyond_maximum(needed, most) if needed > most else None
