"""Customers' opening hours as a table for the kernels. Customers with equal hours share a row."""

import math
from dataclasses import dataclass

import numpy as np

from engine.basics.arrays import Ints, Records
from engine.kernels.structs import WINDOW
from engine.model.people import Customer, OneOffVisit
from engine.model.problem import Problem
from engine.model.times.hours import Hours, Windows


@dataclass(frozen=True)
class Openings:
    row_of: Ints
    """Each customer's row of `window_at`."""
    window_at: Ints
    """[row, day] -> the day's first window; 0 on a closed day."""
    usual_at: Ints
    """[row, weekday] -> the same in a usual week, with no holiday."""
    windows: Records
    of_appointments: Ints
    """The window of each of the problem's one-off visits, or 0 for one without a time."""


def build_openings(problem: Problem) -> Openings:
    dates = problem.settings.horizon.dates()
    holidays = problem.settings.labour.holidays_among(dates)
    weekdays = np.array([day.weekday() for day in dates])
    rows: dict[Hours, int] = {}
    row_of = [rows.setdefault(customer.opening_hours, len(rows)) for customer in problem.customers]
    flat = [(math.inf, math.inf)]
    starts: dict[Windows, int] = {(): 0}

    def start_of(windows: Windows) -> int:
        if windows not in starts:
            starts[windows] = len(flat)
            flat.extend([*windows, (math.inf, math.inf)])
        return starts[windows]

    window_at = np.zeros((len(rows), len(dates)), np.int32)
    usual_at = np.zeros((len(rows), 7), np.int32)
    for hours, row in rows.items():
        usual_at[row] = [start_of(windows) for windows in hours.usual_week(dates)]
        if hours.dates or hours.holiday is not None:
            window_at[row] = [start_of(hours.on(day, day in holidays)) for day in dates]
        else:
            window_at[row] = usual_at[row, weekdays]
    customers = {customer.customer_id: customer for customer in problem.customers} if problem.one_offs else {}
    booked = np.zeros(len(problem.one_offs), np.int32)
    for k, visit in enumerate(problem.one_offs):
        if visit.time is not None:
            customer, day, booked[k] = customers[visit.customer_id], visit.first_day, len(flat)
            ends = visit.time + _with_breaks(problem, minutes_of(visit, customer))
            is_open = any(a <= visit.time and ends <= b for a, b in customer.opening_hours.on(day, day in holidays))
            flat += [(visit.time, ends)] * is_open + [(math.inf, math.inf)]
    return Openings(np.array(row_of, np.int32), window_at, usual_at, np.array(flat, WINDOW), booked)


def minutes_of(visit: OneOffVisit, customer: Customer) -> float:
    return customer.visit_minutes if visit.visit_minutes is None else visit.visit_minutes


def _with_breaks(problem: Problem, minutes: float) -> float:
    labour = problem.settings.labour
    spell = 60 * labour.break_after_hours
    return minutes + (max(math.ceil(minutes / spell) - 1, 0) * labour.break_minutes if spell else 0)
