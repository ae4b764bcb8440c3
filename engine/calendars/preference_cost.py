"""What the preferences cost: the same territories and visits, planned without them."""

import numpy as np
import pandas as pd

from engine.calendars.shifts import Shifts
from engine.model.plan import Plan
from engine.notes import on_rules
from engine.notes.note import Note

MOST_DAYS = (5, 95)
"""The percentiles between which nine days, or weeks, in ten lie."""


def note_on_preferences(shifts: Shifts, plan: Plan, plain: Plan) -> Note:
    """Compare two plans with calendars, of which only the first has the preferences."""
    settings, extra = plan.problem.settings, plan.cost.total - plain.cost.total
    even, steady = bool(settings.preferences.even_days), bool(settings.preferences.steady_start)
    currency, days = settings.costs.currency, settings.horizon.days
    weeks = [*_usual_week(shifts, plan), *_usual_week(shifts, plain)] if settings.preferences.even_weeks else []
    return on_rules.cost_of_preferences(
        even, steady, extra, plain.cost.total, currency, days, _usual_day(plan), _usual_day(plain), weeks
    )


def _usual_day(plan: Plan) -> list[float]:
    """Return the range of most days' hours, and then that of their departures."""
    assert plan.calendar is not None
    stops, hours = plan.calendar.stops, plan.calendar.trips["hours"]
    return [*np.percentile(hours, MOST_DAYS), *np.percentile(stops.loc[stops["kind"] == "start", "leave"], MOST_DAYS)]


def _usual_week(shifts: Shifts, plan: Plan) -> list[float]:
    """Return the range of most weeks' hours, as parts of the basic hours that a rep has in that week."""
    assert plan.calendar is not None
    trips, basic = plan.calendar.trips, shifts.weekly_hours("basic")
    rep = pd.Index([rep.rep_id for rep in plan.problem.reps]).get_indexer(pd.Index(trips["rep_id"]))
    week = shifts.routes["week"][0, (trips["date"] - pd.Timestamp(plan.problem.settings.horizon.start)).dt.days]
    hours = np.zeros(basic.shape)
    np.add.at(hours, (rep, week), trips["hours"].to_numpy())
    return list(np.percentile(hours[basic > 0] / basic[basic > 0], MOST_DAYS)) if basic.any() else [0, 0]
