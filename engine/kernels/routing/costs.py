"""What driving, working and an uneven rhythm of visits cost."""

import math

from engine.basics.arrays import NONE, Record
from engine.kernels.jit import inline
from engine.kernels.structs import Instance, Solution


@inline
def day_labour(route: Record, minutes: float) -> float:
    plain = min(minutes, route.basic)
    return route.rate * plain + route.overtime_rate * (minutes - plain)


@inline
def week_overtime(week: Record, plain: float) -> float:
    """Return the week's overtime minutes, leaving out those that are daily overtime already."""
    return max(0.0, plain - week.basic)


@inline
def route_cost(route: Record, week: Record, minutes: float, km: float) -> float:
    """Return the cost of the route, and of its week's overtime, if it took `minutes` and `km` instead."""
    plain = week.plain - min(route.minutes, route.basic) + min(minutes, route.basic)
    money = route.km_cost * km + day_labour(route, minutes) + week.premium * week_overtime(week, plain)
    money += week.even_price * max(0.0, week.minutes - route.minutes + minutes - week.even_minutes) ** 2
    return money + route.even_price * max(0.0, minutes - route.even_minutes)


@inline
def start_cost(route: Record, departure: float) -> float:
    """Return what the preference for a steady start charges for a departure."""
    return route.start_price * abs(departure - route.usual_start) if route.length else 0.0


@inline
def most_minutes(route: Record, week: Record) -> float:
    """Return how long the route may take under the daily and weekly maxima. It is negative if no field day is left."""
    if week.days - route.worked >= week.most_days:
        return -1.0
    return min(route.most, week.most - week.minutes + route.minutes)


@inline
def add_up_week(solution: Solution, week: Record) -> None:
    week.minutes = week.plain = 0.0
    week.days = 0
    for r in range(week.first_route, week.last_route + 1):
        week.days += solution.routes[r].worked
        week.minutes += solution.routes[r].minutes
        week.plain += min(solution.routes[r].minutes, solution.routes[r].basic)


@inline
def gap_penalty(instance: Instance, visit: Record, gap: float) -> float:
    if visit.most_gap:
        return 0.0 if visit.least_gap <= gap <= visit.most_gap else math.inf
    if visit.least_gap and gap < visit.least_gap:
        return math.inf
    x = abs(gap - visit.interval) / visit.interval
    side, penalty = int(gap > visit.interval), 0.0
    for k in range(instance.hinges.shape[2]):
        penalty += instance.hinges[visit.curve, side, k, 1] * max(0.0, x - instance.hinges[visit.curve, side, k, 0])
    return penalty


@inline
def penalty_since(instance: Instance, solution: Solution, visit: Record, day: float) -> float:
    """Return the penalty for the gap between the visit before and this visit on `day`."""
    if visit.previous != NONE and solution.visits[visit.previous].route != NONE:
        return gap_penalty(instance, visit, day - solution.visits[visit.previous].day)
    return 0.0 if math.isnan(visit.last_visit) else gap_penalty(instance, visit, day - visit.last_visit)


@inline
def penalty_around(instance: Instance, solution: Solution, visit: Record, day: float) -> float:
    """Return the penalties for the gaps on both sides of this visit on `day`."""
    penalty = penalty_since(instance, solution, visit, day)
    if visit.next != NONE and solution.visits[visit.next].route != NONE:
        penalty += gap_penalty(instance, visit, solution.visits[visit.next].day - day)
    return penalty
