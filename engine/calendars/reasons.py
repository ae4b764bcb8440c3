"""Why a visit does not take place, in a planner's words."""

import numpy as np

from engine.basics.arrays import NONE, Flags, Indices, Records
from engine.basics.text import count
from engine.calendars.decomposition import Component
from engine.calendars.problem_data import ProblemData
from engine.calendars.simulation import Outcome, Status
from engine.calendars.weekday_sets import EVERY_DAY, holds
from engine.kernels.structs import NO_WAY
from engine.model.people import Customer

IMPOSSIBLE = "impossible even alone"
NO_ROOM = "no room left"


def longest_windows(data: ProblemData, customer: int) -> np.ndarray:
    """Return the minutes of the customer's longest opening window on each day; -1 on a closed day."""
    windows, at = data.openings.windows, data.openings.window_at[data.openings.row_of[customer]].copy()
    longest = np.full(data.days, -1.0)
    while (more := np.isfinite(windows["opens"][at])).any():
        longest[more] = np.maximum(longest[more], windows["closes"][at[more]] - windows["opens"][at[more]])
        at += more
    return longest


def why_impossible(
    data: ProblemData, customer: int, reps: Indices, days: Flags | None = None, minutes: float | None = None
) -> str:
    """Say what stops `reps` from visiting even with nothing else to do. By default, on any day that the file allows."""
    asked = data.problem.customers[customer]
    days = holds(data.demand["agreed_days"][[customer]], data.weekdays)[0] if days is None else days
    minutes = asked.visit_minutes if minutes is None else minutes
    routes, longest = data.shifts.routes[reps][:, days], longest_windows(data, customer)[days]
    if left_out := data.off_road_check.why_left_out(customer, routes):
        return left_out
    working, who = routes["closes"] > routes["opens"], "the rep" if len(reps) == 1 else "any allowed rep"
    if not (working & (longest >= 0)).any():
        return f"the customer is open on no day on which {who} works{_among(asked)}"
    if not (working & (longest >= minutes)).any():
        return f"no opening window on a working day is as long as the visit ({minutes:g} min)"
    limit = data.settings.labour.break_after_hours * 60
    if minutes > routes["most"][working].max() or 0 < limit < minutes:
        return f"the visit ({minutes:g} min) is longer than a rep may work at a stretch"
    crossings = data.crossings.table[data.home_shores[reps], data.shores[customer]]["minutes"]
    if (crossings >= NO_WAY).all():
        return f"it lies across water from {who}, and there is no crossing"
    trip = "trip, even with a night away," if data.shifts.nights["most_in_row"][reps].any() else "day trip"
    if (data.home_shores[reps] != data.shores[customer]).all():
        return f"no {trip} with a crossing of {crossings.min():,.0f} minutes each way fits into the hours"
    km = np.linalg.norm(data.homes[reps] - data.points[customer], axis=1).min()
    home = "the rep lives" if len(reps) == 1 else "the nearest allowed rep lives"
    return f"no {trip} fits into the opening and working hours ({home} {km:,.0f} km away in a straight line)"


def why_not_made(data: ProblemData, component: Component, outcome: Outcome, v: int) -> str:
    """Explain a visit of a final outcome that is closed or missed."""
    visit, status = outcome.visits[v], outcome.status[v]
    customer, local = component.customers[visit["site"]], component.candidates.reps[visit["site"]]
    local, per_week = local[local != NONE], data.demand["per_week"][customer]
    in_range = np.zeros(data.days, np.bool_)
    in_range[visit["first_day"] : visit["last_day"] + 1] = True
    agreed = in_range & holds(data.demand["agreed_days"][[customer]], data.weekdays)[0] & data.workable(customer)
    days = in_range & holds(np.array([EVERY_DAY & ~visit["barred"]]), data.weekdays)[0]
    asked, routes = data.problem.customers[customer], outcome.routes.reshape(-1, data.days)[local]
    working = routes["closes"] > routes["opens"]
    if status == Status.CLOSED:
        if per_week > 1 and agreed.any():
            return f"{per_week} visits a week do not fit into {count(agreed.sum(), 'workable day')}{_among(asked)}"
        if not data.shifts.team_works[in_range].any():
            return "nobody works on the days on which it is due"
        return f"the customer is closed on every working day in the range{_among(asked)}"
    if not len(local):
        return f"{IMPOSSIBLE}: it has no rep"
    if status == Status.NO_ROOM:
        limit = _limit_reached(routes[working & days & data.workable(customer)], visit["minutes"])
        if data.short_of_field_days[component.reps[local]].all():
            limit += " and on days in the field"
        return f"{NO_ROOM}: it would fit alone, but not beside the other visits on these days{_among(asked)}, {limit}"
    if 0 < (offered := int((working.any(axis=0) & agreed).sum())) < per_week:
        return (
            f"{IMPOSSIBLE}: {per_week} visits a week do not fit into the rep's {count(offered, 'day')}{_among(asked)}"
        )
    return f"{IMPOSSIBLE}: {why_impossible(data, customer, component.reps[local], days, visit['minutes'])}"


def _among(customer: Customer) -> str:
    return f" (its visit days are {customer.visit_days})" if customer.visit_days else ""


def _limit_reached(routes: Records, minutes: float) -> str:
    """Name the rule that keeps a visit out of all these routes."""
    if len(routes) and (routes["length"] >= routes["most_visits"]).all():
        return f"within the limit of {count(routes['most_visits'].max(), 'visit')} a day"
    if len(routes) and (routes["minutes"] + minutes > routes["most"]).all():
        return f"within the limit of {routes['most'].max() / 60:g} hours a day"
    return "within the opening hours and the limits on working time"
