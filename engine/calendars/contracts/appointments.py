"""An appointment counts as the regular visit whose range holds its day, unless it comes on top."""

import numpy as np

from engine.basics.arrays import NONE, Indices, Records
from engine.calendars.due import DueVisits, one_off_visits
from engine.calendars.problem_data import Subproblem
from engine.calendars.solving import possible_alone
from engine.kernels.structs import Candidates


def with_one_offs(subproblem: Subproblem, candidates: Candidates, regular: DueVisits) -> DueVisits:
    """Return the regular visits, of which some have become appointments, and then the other one-off visits.

    An appointment that nobody could keep takes no visit with it.
    """
    one_offs, visits = one_off_visits(subproblem), regular.visits
    listed, may_count = np.ones(len(one_offs.visits), np.bool_), np.flatnonzero(~subproblem.one_offs["on_top"])
    for k in may_count[possible_alone(subproblem, candidates, one_offs.visits[may_count]).any(axis=1)].tolist():
        appointment = one_offs.visits[k]
        site, day = appointment["site"], appointment["booked"]
        holding = (visits["site"] == site) & (visits["first_day"] <= day) & (day <= visits["last_day"])
        if not len(own := np.flatnonzero(holding & (visits["window"] == 0))):
            continue
        v = own[np.argmin(abs(regular.day[own] - day))]
        if not visits["has_deadline"][v]:
            _book(visits, v, appointment, own)
            regular.closed[v], listed[k] = False, False
        elif meets_deadline(day, visits["due"][v], visits["interval"][v]):  # The chain of deadlines goes on from it.
            visits["due"][v], visits["last_visit"][v] = subproblem.instance.deadlines[site, day], day
    return DueVisits.joined(regular, one_offs.where(listed))


def meets_deadline(day: float, due: float, interval: float) -> bool:
    """Whether a visit on a day is the one that is due by a deadline, and not a call-out long before."""
    return bool(due - interval / 2 <= day <= due)


def _book(visits: Records, v: int, appointment: Records, same_range: Indices) -> None:
    for field in ("window", "booked", "minutes", "barred"):
        visits[field][v] = appointment[field]
    if len(same_range) > 1:  # The week's other visits need only be on other days.
        visits["least_gap"][same_range], visits["most_gap"][same_range] = 1, 6
    elif visits["previous"][v] != NONE or visits["next"][v] != NONE:
        visits["least_gap"][v] = 0
