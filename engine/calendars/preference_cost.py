"""What even days and a steady start cost: the same territories and visits, planned without those preferences."""

import numpy as np

from engine.basics.text import clock, count, money
from engine.model.plan import Plan

MOST_DAYS = (5, 95)
"""The percentiles between which nine days in ten lie."""


def note_on_preferences(plan: Plan, plain: Plan) -> str:
    """Compare two plans with calendars, of which only the first has the preferences."""
    settings, extra = plan.problem.settings, plan.cost.total - plain.cost.total
    preferences = settings.preferences
    wishes = ["even days"] * bool(preferences.even_days) + ["a steady start"] * bool(preferences.steady_start)
    price = (
        f"costs about {money(extra, settings.costs.currency)} in {count(settings.horizon.days, 'day')}, or "
        f"{extra / plain.cost.total:.1%} of the total"
        if extra > 0
        else "costs nothing here"
    )
    (hours, starts), (plain_hours, plain_starts) = _spread(plan), _spread(plain)
    return (
        f"The preference for {' and '.join(wishes)} {price}. Nine days in ten last {hours} and begin {starts}; "
        f"without it, {plain_hours} and {plain_starts}."
    )


def _spread(plan: Plan) -> tuple[str, str]:
    assert plan.calendar is not None
    stops = plan.calendar.stops
    short, long = np.percentile(plan.calendar.trips["hours"], MOST_DAYS)
    early, late = map(clock, np.percentile(stops.loc[stops["kind"] == "start", "leave"], MOST_DAYS))
    return f"{short:.1f} to {long:.1f} hours", f"at {early}" if early == late else f"between {early} and {late}"
