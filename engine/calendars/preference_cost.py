"""What even days and a steady start cost: the same territories and visits, planned without those preferences."""

import numpy as np

from engine.model.plan import Plan
from engine.notes import on_rules
from engine.notes.note import Note

MOST_DAYS = (5, 95)
"""The percentiles between which nine days in ten lie."""


def note_on_preferences(plan: Plan, plain: Plan) -> Note:
    """Compare two plans with calendars, of which only the first has the preferences."""
    settings, extra = plan.problem.settings, plan.cost.total - plain.cost.total
    even, steady = bool(settings.preferences.even_days), bool(settings.preferences.steady_start)
    currency, days = settings.costs.currency, settings.horizon.days
    return on_rules.cost_of_preferences(
        even, steady, extra, plain.cost.total, currency, days, _usual_day(plan), _usual_day(plain)
    )


def _usual_day(plan: Plan) -> list[float]:
    """Return the range of most days' hours, and then that of their departures."""
    assert plan.calendar is not None
    stops, hours = plan.calendar.stops, plan.calendar.trips["hours"]
    return [*np.percentile(hours, MOST_DAYS), *np.percentile(stops.loc[stops["kind"] == "start", "leave"], MOST_DAYS)]
