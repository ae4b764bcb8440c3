"""Finds out why a visit does not take place."""

from collections.abc import Callable
from datetime import date, timedelta
from functools import partial

import numpy as np

from engine.basics.arrays import NONE, Flags, Indices, Records
from engine.calendars.decomposition import Component
from engine.calendars.problem_data import ProblemData
from engine.calendars.simulation import Outcome, Status
from engine.calendars.weekday_sets import EVERY_DAY, holds
from engine.kernels.structs import NO_WAY
from engine.model.people import Customer
from engine.model.terms.job_parts import LEAST_PART, is_long_job
from engine.model.times.days import Weekdays
from engine.model.times.hours_text import parse_hours
from engine.notes import why_not
from engine.notes.note import Note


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
) -> Note:
    """Say what stops `reps` from visiting even with nothing else to do. By default, on any day that the file allows."""
    asked = data.problem.customers[customer]
    days = holds(data.demand["agreed_days"][[customer]], data.weekdays)[0] if days is None else days
    whole = minutes = asked.visit_minutes if minutes is None else minutes
    routes, longest = data.shifts.routes[reps][:, days], longest_windows(data, customer)[days]
    if left_out := data.off_road_check.why_left_out(customer, routes):
        return left_out
    working, one_rep = routes["closes"] > routes["opens"], len(reps) == 1
    if is_long_job(minutes, routes["most"].max(initial=0)):
        minutes = LEAST_PART
    if not (working & (longest >= minutes)).any():
        if (longest >= minutes).any():  # The customer would take the visit.
            return _why_absent(data, reps, np.flatnonzero(days)[longest >= minutes])
        if not (working & (longest >= 0)).any():
            return why_not.never_open_for_the_rep(one_rep, _agreed(asked))
        return why_not.windows_too_short(minutes)
    if minutes > routes["most"][working].max():
        return why_not.visit_too_long(minutes)
    crossings = data.crossings.table[data.home_shores[reps], data.shores[customer]]["minutes"]
    if (crossings >= NO_WAY).all():
        return why_not.no_crossing(one_rep)
    nights = bool(data.shifts.nights["most_in_row"][reps].any())
    if (data.home_shores[reps] != data.shores[customer]).all():
        return why_not.crossing_too_long(round(crossings.min()), nights)
    km = np.linalg.norm(data.homes[reps] - data.points[customer], axis=1).min()
    day = np.minimum(np.minimum(routes["most"], routes["closes"] - routes["opens"]), longest)[working].max()
    # With the drive alone, a day would hold a part of it. Then its length is the trouble, and not its distance.
    if whole > minutes and (whole >= day or 2 * data.crossings.lines.minutes(km) + minutes < day):
        return why_not.job_needs_more_days(whole, bool(data.settings.cycle.weeks))
    return why_not.too_far(round(km), nights, one_rep)


def _why_absent(data: ProblemData, reps: Indices, days: Indices) -> Note:
    """Say why none of the reps works on any of these days."""
    labour, dates = data.settings.labour, _dates(data, days)
    team_hours, holidays = parse_hours(labour.working_hours), labour.holidays_among(dates)
    for rep in (data.problem.reps[q] for q in reps):
        usual = [day for day in dates if day.weekday() not in rep.days_off.weekdays]
        if any((rep.working_hours or team_hours).worked_on(day, day in holidays) for day in usual):
            return why_not.rep_on_leave(len(reps) == 1)
    return _holidays_or_weekdays(data, dates, partial(why_not.rep_does_not_work, len(reps) == 1))


def _dates(data: ProblemData, days: Indices) -> list[date]:
    return [data.settings.horizon.start + timedelta(day) for day in days.tolist()]


def _holidays_or_weekdays(data: ProblemData, dates: list[date], not_worked: Callable[[str], Note]) -> Note:
    """Say that all these dates are public holidays, or else that the weekdays of the others are `not_worked`."""
    holidays = data.settings.labour.holidays_among(dates)
    if len(holidays) == len(dates):
        return why_not.only_on_holidays()
    return not_worked(str(Weekdays(day.weekday() for day in dates if day not in holidays)))


def why_not_made(data: ProblemData, component: Component, outcome: Outcome, v: int) -> Note:
    """Explain a visit of a final outcome that is closed or missed."""
    visit, status = outcome.visits[v], outcome.status[v]
    customer, local = component.customers[visit["site"]], component.candidates.reps[visit["site"]]
    local, per_week = local[local != NONE], data.demand["per_week"][customer]
    in_range = np.zeros(data.days, np.bool_)
    in_range[visit["first_day"] : visit["last_day"] + 1] = True
    on_agreed_weekdays = in_range & holds(data.demand["agreed_days"][[customer]], data.weekdays)[0]
    agreed = on_agreed_weekdays & data.workable(customer)
    days = in_range & holds(np.array([EVERY_DAY & ~visit["barred"]]), data.weekdays)[0]
    asked, routes = data.problem.customers[customer], outcome.routes.reshape(-1, data.days)[local]
    working = routes["closes"] > routes["opens"]
    if status == Status.CLOSED:
        days = days if days.any() else on_agreed_weekdays
        if per_week > 1 and agreed.any():
            return why_not.too_few_workable_days(per_week, int(agreed.sum()), _agreed(asked))
        if not data.shifts.team_works[in_range].any():
            return why_not.nobody_works()
        if dates := _dates(data, np.flatnonzero(days & (longest_windows(data, customer) >= 0))):
            return _holidays_or_weekdays(data, dates, why_not.team_does_not_work)
        return why_not.closed_throughout(_agreed(asked))
    if not len(local):
        return why_not.impossible(why_not.no_rep())
    if visit["window"]:
        window = data.openings.windows[visit["window"]]
        if window["opens"] == np.inf:
            return why_not.impossible(why_not.closed_at_the_time())
        if status == Status.NO_ROOM:
            return why_not.appointments_clash()
        if working[:, visit["booked"]].any():
            return why_not.impossible(why_not.not_there_in_time(window["opens"]))
    if status == Status.NO_ROOM:
        limits = _limits_reached(routes[working & days & data.workable(customer)], visit["minutes"])
        return why_not.no_room(_agreed(asked), *limits, bool(data.short_of_field_days[component.reps[local]].all()))
    if 0 < (offered := int((working.any(axis=0) & agreed).sum())) < per_week:
        return why_not.impossible(why_not.too_few_rep_days(per_week, offered, _agreed(asked)))
    return why_not.impossible(why_impossible(data, customer, component.reps[local], days, visit["minutes"]))


def why_untimely(data: ProblemData, component: Component, outcome: Outcome, v: int) -> Note:
    """Explain a visit of a final outcome that is late, or earlier before its deadline than the tolerance allows."""
    visit, late = outcome.visits[v], bool(outcome.days_late[v])
    customer, local = component.customers[visit["site"]], component.candidates.reps[visit["site"]]
    reps, due, tolerance = component.reps[local[local != NONE]], int(visit["due"]), int(visit["tolerance"])
    last = due if visit["has_deadline"] else due + tolerance
    in_time = np.zeros(data.days, np.bool_)
    in_time[max(due - tolerance, 0) : max(last + 1, 0)] = True
    in_time &= holds(data.demand["agreed_days"][[customer]], data.weekdays)[0]
    is_open, shifts = in_time & (longest_windows(data, customer) >= 0), data.shifts.routes[reps]
    at_work = (shifts["closes"] > shifts["opens"]).any(axis=0)
    if late and due <= 0 and data.demand["at_once"][customer]:
        cause = why_not.overdue_at_the_start() if due else why_not.due_at_once()
    elif data.settings.cycle.weeks and (is_open & at_work).any():
        cause = why_not.keeps_to_the_cycle()
    elif not is_open.any():
        cause = why_not.closed_around_the_day(_agreed(data.problem.customers[customer]))
    elif not (is_open & at_work).any():
        cause = _why_absent(data, reps, np.flatnonzero(is_open))
    else:
        cause = why_not.no_room_in_time()
    return why_not.late(cause) if late else why_not.early(cause)


def _agreed(customer: Customer) -> str:
    return str(customer.visit_days) if customer.visit_days else ""


def _limits_reached(routes: Records, minutes: float) -> tuple[int | None, float | None]:
    """Return the limit on visits a day, or else that on hours, if it keeps a visit out of all these routes."""
    if len(routes) and (routes["length"] >= routes["most_visits"]).all():
        return routes["most_visits"].max(), None
    if len(routes) and (routes["minutes"] + minutes > routes["most"]).all():
        return None, routes["most"].max() / 60
    return None, None
