"""Customers whom no rep can reach, found before a run."""

import numpy as np
import pandas as pd

from engine.geometry.sphere import points_of
from engine.kernels.leg_formulas import at_pace
from engine.model.people import Rep
from engine.model.problem import Problem
from engine.model.settings import Labour
from engine.model.terms.job_parts import LEAST_PART, is_long_job
from engine.model.terms.nights import may_stay_away
from engine.model.terms.vehicles import pace_of
from engine.model.times.hours_text import parse_hours
from engine.notes import on_places
from engine.notes.note import Note
from engine.travel.crossings import Crossings
from engine.travel.islands import places_of


def out_of_reach(problem: Problem) -> pd.DataFrame:
    """Return customer_id, name, nearest_rep and km (as the crow flies) of those for whom every rep's day is too short.

    This assumes empty roads and open doors, so the run may find more. Real roads, special days, homes that
    are still to be placed, and hours or patches that are quicker than usual are left to the run.
    """
    customers, settings = problem.customers, problem.settings
    unknown = problem.roads is not None or settings.special_days or any(rep.free_home for rep in problem.reps)
    if unknown or any(zone.factor < 1 for zone in problem.traffic) or (problem.learned and problem.learned.patches):
        customers = ()
    points, minutes = points_of(customers), np.array([customer.visit_minutes for customer in customers])
    # A long job is judged by its shortest part, since no rep who lives nearer would get it into one day.
    minutes = np.where(
        is_long_job(minutes, max(_longest_day(rep, settings.labour) for rep in problem.reps)), LEAST_PART, minutes
    )
    crossings, shores = Crossings.of(problem, places_of(problem))
    left, km, nearest = np.arange(len(customers)), np.full(len(customers), np.inf), np.zeros(len(customers), int)
    for number, (rep, home) in enumerate(zip(problem.reps, points_of(problem.reps), strict=True)):
        out = np.linalg.norm(points[left] - home, axis=1)
        nearest[left[out < km[left]]] = number
        km[left] = np.minimum(km[left], out)
        free, road_km, _ = crossings.legs(points[left], shores[left], home, shores[len(problem.customers) + number])
        one_way = at_pace(free, road_km, *pace_of(rep, settings.travel, problem.learned)[:3])
        legs = 1 if rep.end_lat is not None or may_stay_away(rep, settings) else 2
        left = left[one_way * legs + minutes[left] > _longest_day(rep, settings.labour)]
    rows = [(customers[c].customer_id, customers[c].name, problem.reps[nearest[c]].rep_id, round(km[c])) for c in left]
    return pd.DataFrame(rows, columns=["customer_id", "name", "nearest_rep", "km"])


def _longest_day(rep: Rep, labour: Labour) -> float:
    hours = rep.working_hours or parse_hours(labour.working_hours)
    shift = max((closes - opens for windows in hours.every_day() for opens, closes in windows), default=0)
    most = labour.max_hours_day if rep.max_hours_day is None else rep.max_hours_day
    return min(shift, most * 60) if labour.commute_counts else shift


def reach_warning(beyond: pd.DataFrame, problem: Problem) -> Note:
    nights = any(may_stay_away(rep, problem.settings) for rep in problem.reps)
    closed = any(rule.way == "none" for rule in problem.settings.islands)
    return on_places.out_of_reach(beyond["customer_id"].tolist(), len(problem.customers), nights, closed)
