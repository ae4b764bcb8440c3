"""Prices that steer a visit to the right day: in time, near its due day, as announced, and with the other jobs there.

They are no part of a plan's cost. Each is the change in one sum over all placed visits, so a search can add them up.
"""

import math

from engine.basics.arrays import NONE, Floats, Record
from engine.kernels.jit import inline, kernel, step
from engine.kernels.routing.costs import penalty_around
from engine.kernels.structs import Instance, Solution

DAYS_FOR_AN_HOUR = 130
"""Being so many days off the due day is worth an hour. The price goes with the square: a week is worth ten seconds."""
HOURS_FOR_A_CALL = 1.5
"""What each day costs on which a place with several contracts is called at."""
LATE, LATER = 0.25, 0.2
"""Missing a deadline costs this part of the visit's urgency, and that part more for a whole horizon of delay.

Twice their sum stays below 1, or leaving a visit out would be cheaper than its being late and making the next one late.
"""
TOO_EARLY = 0.05
"""Being earlier than the tolerance costs this part of it, and an hour for each day. It only ever saves a deadline."""


@inline
def _off_by(instance: Instance, days: float) -> float:
    return instance.hour_price * (days / DAYS_FOR_AN_HOUR) ** 2


@inline
def _against_deadline(instance: Instance, visit: Record, due: float, day: float) -> float:
    if day > due:
        return visit.urgency * (LATE + LATER * (day - max(due, 0.0)) / instance.days)
    price = visit.early_price * (due - day) + _off_by(instance, due - day)
    if due - day > visit.tolerance:
        price += TOO_EARLY * visit.urgency + instance.hour_price * (due - day - visit.tolerance)
    return price


@inline
def _following(instance: Instance, visit: Record, before: float, day: float) -> float:
    """Return the price of a visit with a deadline on `day`, after one on the day `before`."""
    if day <= before:
        return math.inf
    return _against_deadline(instance, visit, float(instance.deadlines[visit.site, int(before)]), day)


@step
def _for_timing(instance: Instance, solution: Solution, visit: Record, day: float) -> float:
    off = abs(day - visit.promised)
    price = visit.change_price + visit.drift_price * off if off > 0 else 0.0
    if not visit.has_deadline:
        price += visit.waiting_price * day
        return price if math.isnan(visit.aim) else price + _off_by(instance, day - visit.aim)
    if visit.previous == NONE:
        price += _against_deadline(instance, visit, visit.due, day)
    elif solution.visits[visit.previous].route != NONE:
        price += _following(instance, visit, solution.visits[visit.previous].day, day)
    if visit.next != NONE and solution.visits[visit.next].route != NONE:
        price += _following(instance, solution.visits[visit.next], day, solution.visits[visit.next].day)
    return price


@step
def steering(instance: Instance, solution: Solution, v: int, day: float) -> float:
    """Return the price of visit `v` on `day`, beside the visits that are placed."""
    visit = solution.visits[v]
    price, m = _for_timing(instance, solution, visit, day), visit.mate
    if m == NONE:
        return price
    while m != v:
        if solution.visits[m].route != NONE and solution.visits[m].day == day:
            return price
        m = solution.visits[m].mate
    return price + HOURS_FOR_A_CALL * instance.hour_price


@inline
def day_price(instance: Instance, solution: Solution, v: int, day: float) -> float:
    """Return all that visit `v` costs for being on `day`, whichever route has it."""
    price = penalty_around(instance, solution, solution.visits[v], day)
    return price + steering(instance, solution, v, day) if solution.visits[v].steered else price


@step
def _price_steered_days(instance: Instance, solution: Solution, v: int, prices: Floats) -> None:
    """It goes round the visit's mates once, where `steering` would for each day."""
    visit = solution.visits[v]
    call, m = HOURS_FOR_A_CALL * instance.hour_price * (visit.mate != NONE), visit.mate
    for day in range(visit.first_day, visit.last_day + 1):
        prices[day] += _for_timing(instance, solution, visit, float(day)) + call
    while m != NONE and m != v:
        mate = solution.visits[m]
        if mate.route != NONE and visit.first_day <= mate.day <= visit.last_day:
            timing = _for_timing(instance, solution, visit, mate.day)
            prices[int(mate.day)] = penalty_around(instance, solution, visit, mate.day) + timing
        m = mate.mate


@inline
def fill_day_prices(instance: Instance, solution: Solution, v: int, prices: Floats) -> None:
    """Fill in `day_price` for each day of the visit's range."""
    visit = solution.visits[v]
    for day in range(visit.first_day, visit.last_day + 1):
        prices[day] = penalty_around(instance, solution, visit, float(day))
    if visit.steered:
        _price_steered_days(instance, solution, v, prices)


@kernel
def price_days(instance: Instance, solution: Solution, v: int, prices: Floats) -> None:
    fill_day_prices(instance, solution, v, prices)
