"""What a planner should know about areas that are kept together."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from engine.basics.arrays import NONE, Ints
from engine.calendars.problem_data import ProblemData
from engine.calendars.workload.capacity import work_by_customer
from engine.model.fairness import fair_shares
from engine.model.problem import Problem
from engine.notes import on_places
from engine.notes.note import Note
from engine.territories.constraints.hard_rules import hard_rules_of, unit_name
from engine.territories.local_search.contiguity import neighbours, pieces

SCATTERED_KM = 150
"""An area with customers this far from its middle is probably two of one name."""


def area_warnings(problem: Problem) -> Iterator[Note]:
    """Yield what is known before a run: areas that are too large for one rep, or that are not one place."""
    if not (rule := problem.settings.keep_together).column:
        return
    data = ProblemData(replace(problem, roads=None))
    if loose := [c.customer_id for c, area in zip(problem.customers, problem.areas, strict=True) if not area]:
        yield on_places.in_no_area(loose, rule.column)
    unit_of, work = hard_rules_of(problem).unit_of, work_by_customer(data)
    shares = np.bincount(unit_of, work) / max(fair_shares(work, data.basic_hours).max(), 1e-9)
    above = np.argsort(-shares)[: np.count_nonzero(data.settings.balance.hours.beyond(shares) > 0)]
    if large := [u for u in above if (unit_of == u).sum() > 1]:
        yield on_places.areas_too_large((unit_name(problem, np.flatnonzero(unit_of == u)), shares[u]) for u in large)
    points = pd.DataFrame(data.points).groupby(list(problem.areas))
    km = pd.Series(np.linalg.norm(data.points - points.transform("median"), axis=1)).groupby(list(problem.areas)).max()
    if not rule.digits and (far := [area for area in km.index[km > max(SCATTERED_KM, 5 * km.median())] if area]):
        yield on_places.areas_scattered(far)


def notes_on_areas(data: ProblemData, rep_of: Ints) -> Iterator[Note]:
    """Yield the warnings, and name the areas that are split and the territories that are in pieces."""
    problem = data.problem
    yield from area_warnings(problem)
    if not any(problem.areas) or (rep_of == NONE).all():
        return
    reps = pd.Series(rep_of).groupby(list(problem.areas)).nunique()
    if split := [area for area in reps.index[reps > 1] if area]:
        yield on_places.areas_split(split)
        return
    unit_of = pd.factorize(pd.MultiIndex.from_arrays([hard_rules_of(problem).unit_of, rep_of]))[0]
    owners = np.zeros(unit_of.max() + 1, np.int32)
    owners[unit_of] = rep_of
    labels = pieces(neighbours(data.points, unit_of), owners)
    parts = pd.Series(labels).groupby(owners).nunique().drop(NONE, errors="ignore")
    if len(broken := parts[parts > 1]):
        yield on_places.territories_in_pieces((problem.reps[q].rep_id, parts[q]) for q in broken.index)
