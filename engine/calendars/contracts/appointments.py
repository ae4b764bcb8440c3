"""An appointment counts as the regular visit whose range holds its day, unless it comes on top."""

import numpy as np

from engine.basics.arrays import NONE, Flags, Indices, Records
from engine.calendars.dated_search import DatedSearch
from engine.calendars.due import DueVisits, one_off_visits
from engine.calendars.simulation import SimulationTask


def with_one_offs(task: SimulationTask, regular: DueVisits, halt: Flags) -> DueVisits:
    """Return the regular visits, of which some have become appointments, and then the other one-off visits.

    An appointment that nobody could keep, or that clashes with another, takes no visit with it.
    """
    subproblem, visits = task.subproblem, regular.visits
    one_offs = one_off_visits(subproblem)
    listed = np.ones(len(one_offs.visits), np.bool_)
    for k in np.flatnonzero(~subproblem.one_offs["on_top"] & _can_be_kept(task, one_offs, halt)).tolist():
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


def _can_be_kept(task: SimulationTask, one_offs: DueVisits, halt: Flags) -> Flags:
    """Tell which of these are appointments that find a place in an empty calendar, beside each other."""
    if not (booked := one_offs.visits["window"] > 0).any():
        return booked
    trial = DatedSearch.of(task, one_offs._replace(visits=one_offs.visits.copy()), halt)
    trial.keep_appointments()
    return np.asarray(trial.solution.visits["route"] != NONE)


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
