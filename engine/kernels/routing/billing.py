"""The last steps of a simulation: the best departures, and each rep's costs."""

from engine.basics.arrays import NONE, Floats
from engine.kernels.jit import kernel
from engine.kernels.routing.costs import day_labour, penalty_since, week_overtime
from engine.kernels.routing.departure import best_departure
from engine.kernels.routing.route_edits import commit
from engine.kernels.structs import EPS, EVENING, Instance, Scratch, Solution

BILL = ("km", "hours", "overtime_hours", "travel", "labour", "penalty", "untimely_visits", "nights")
"""The columns that `bill` fills."""


@kernel
def choose_departures(instance: Instance, solution: Solution, scratch: Scratch) -> None:
    """Move each route to its best departure, and note the times at its stops."""
    # A route that moves can free its neighbour from the rule on rest between days.
    for _ in range(3 if instance.rest > 0 else 1):
        for r in range(len(solution.routes)):
            if solution.routes[r].worked and not scratch.halt[0]:
                commit(instance, solution, r, best_departure(instance, solution, r, scratch.pending))


@kernel
def bill(instance: Instance, solution: Solution, totals: Floats) -> None:
    """Add up each rep's row of `totals`."""
    for r in range(len(solution.routes)):
        route, row = solution.routes[r], totals[r // instance.days]
        row[0] += route.km
        row[1] += route.minutes / 60
        row[2] += max(0.0, route.minutes - route.basic) / 60
        row[3] += route.km * route.km_cost + route.fees
        row[4] += day_labour(route, route.minutes)
        row[7] += (route.away & EVENING) > 0
    for week in solution.weeks:
        row = totals[week.first_route // instance.days]
        row[2] += week_overtime(week, week.plain) / 60
        row[4] += week_overtime(week, week.plain) * week.premium
    for visit in solution.visits:
        if visit.route != NONE:
            row, penalty = totals[visit.route // instance.days], penalty_since(instance, solution, visit, visit.day)
            row[5] += penalty
            row[6] += penalty > EPS
