"""The steps that flexible calendars and call cycles share: an empty solution, what is possible alone, and annealing."""

from collections.abc import Callable
from itertools import pairwise

import numpy as np

from engine.basics.arrays import NONE, Flags, Floats, Ints, Records
from engine.calendars.due import new_visits
from engine.calendars.problem_data import Subproblem
from engine.calendars.simulation import SearchBudget
from engine.kernels.routing.billing import BILL, bill
from engine.kernels.routing.insertion import try_alone
from engine.kernels.structs import EVENING, STOP, Candidates, Solution
from engine.kernels.trips.far_visits import try_with_night
from engine.model.terms.job_parts import LEAST_PART, is_long_job
from engine.model.times.hours import MINUTES_PER_DAY

SMALL_SOLUTION = 1000
"""Up to so many visits, the search keeps a copy of its best calendar."""
USUAL_VISITS, LEAST_SIZE = 150, 1 / 3
"""A rep with fewer visits gets that much less of a budget's minimum, down to this part."""
EVEN_STAGES = (10, 6, 3, 2, 1, 1, 1, 1)
"""With a preference for even days or weeks, the search has stages, each with this multiple of the price and with the
mean measured anew. The first are firm because no single visit would otherwise pay for the drive that opens an idle day.
"""
SHORTEST_EVEN_DAY = 0.5
"""Days up to this part of the basic hours count as even, so that a rep with little to do works fewer days."""
UNEVEN, LEAST_WEEK = 0.2, 480
"""The price of even weeks is for two weeks that differ by this part of a mean week, or of at least so many minutes."""

Improve = Callable[[Solution, int, float, float], float]
"""Anneals with a copy for the best solution, a number of reinsertions, and the first and last temperature.

It returns the change in cost.
"""


def empty_solution(subproblem: Subproblem, visits: Records, most_stops: int | None = None) -> Solution:
    routes = subproblem.routes.copy()
    if most_stops is None:
        # A day holds at most one regular visit to each customer, and no more of the shortest visits than fit in it.
        minutes = np.concatenate([subproblem.demand["minutes"], subproblem.one_offs["minutes"]])
        parts = np.full(MINUTES_PER_DAY // LEAST_PART * is_long_job(minutes, 0).any(), LEAST_PART)
        minutes = np.sort(np.concatenate([minutes, parts]))
        most_stops = int(np.searchsorted(minutes.cumsum(), routes["most"].max(initial=0) + 1, side="right"))
        if len(subproblem.instance.deadlines):  # While the visit between them is out, two of a chain may share a day.
            most_stops += 1
            routes["most_visits"] = routes["most_visits"].clip(max=most_stops)
    stops = np.empty((len(routes), most_stops + 3), STOP)  # Two depots, and a visit on trial.
    depots = np.zeros((len(routes), 2), STOP)
    depots["visit"], depots["slowdown"] = NONE, 1
    depots["site"] = np.column_stack([routes["start"], routes["end"]])
    depots["earliest"], depots["latest"] = routes["opens"][:, None], routes["closes"][:, None]
    stops[:, :2] = depots
    return Solution(visits, routes, subproblem.weeks.copy(), stops)


def driven_stops(solution: Solution) -> Records:
    """Return the stops of all routes that are driven, depots included, route after route."""
    routes = solution.routes[:, None]
    return solution.stops[(np.arange(solution.stops.shape[1]) < routes["length"] + 2) & (routes["worked"] > 0)]


def lodgings_of(solution: Solution) -> Ints:
    """Return the site at which the night after each route is spent, or NONE for home."""
    return np.where(solution.routes["away"] & EVENING, np.roll(solution.stops["site"][:, 0], -1), NONE).astype(np.int32)


def within_reach(subproblem: Subproblem, candidates: Candidates) -> Flags:
    """Return for each customer and each of its candidates whether that rep could visit it on some day.

    Of a long job that none of them could do in a day, a part is enough.
    """
    visits = new_visits(subproblem.demand, np.arange(len(subproblem.demand)))
    visits["last_day"] = subproblem.instance.days - 1
    possible = possible_alone(subproblem, candidates, visits)
    long = np.flatnonzero(~possible.any(axis=1) & may_be_split(subproblem, candidates, visits))
    visits["minutes"] = LEAST_PART
    possible[long] = possible_alone(subproblem, candidates, visits[long], nights=False)
    return possible


def may_be_split(subproblem: Subproblem, candidates: Candidates, visits: Records) -> Flags:
    """Tell which visits are long enough to be done in parts, should no day hold them. A cycle has no such parts."""
    longest = np.where(subproblem.at_work().ravel(), subproblem.routes["most"], 0).reshape(-1, subproblem.instance.days)
    day = np.append(longest.max(axis=1), 0)[candidates.reps[visits["site"]]].max(axis=1, initial=0)
    return is_long_job(visits["minutes"], day) & (subproblem.cycle is None) & (visits["window"] == 0)


def possible_alone(subproblem: Subproblem, candidates: Candidates, visits: Records, *, nights: bool = True) -> Flags:
    """Return [visit, k] -> whether its site's k-th candidate could make it with nothing else to do."""
    possible = np.zeros((len(visits), candidates.reps.shape[1]), np.bool_)
    if len(visits):
        solution = empty_solution(subproblem, visits.copy(), most_stops=0)
        try_alone(subproblem.instance, solution, candidates, possible)
        if nights and subproblem.nights is not None:
            try_with_night(subproblem.instance, solution, subproblem.nights, candidates, possible)
    return possible


def anneal(
    subproblem: Subproblem,
    solution: Solution,
    budget: SearchBudget,
    improve: Improve,
    heat: tuple[float, float],
    *,
    warm: bool = False,
) -> None:
    """Run a search with the temperatures and the number of reinsertions that suit the solution.

    A `warm` solution was given, not built greedily. It may be hard to beat, so the best is kept whatever its size.
    """
    visits = solution.visits
    wanted, placed = int(np.count_nonzero(visits["urgency"])), visits[visits["route"] != NONE]
    if not budget.sweeps or not len(placed):
        return
    totals = bill_of(subproblem, solution)
    fixed = placed["minutes"] @ solution.routes["rate"][placed["route"]]
    scale = max((totals[:, BILL.index("travel") : BILL.index("penalty") + 1].sum() - fixed) / len(placed), 1e-6)
    # Few visits have few arrangements, however much effort is on offer.
    size = np.clip(wanted / (USUAL_VISITS * len(totals)), LEAST_SIZE, 1)
    least = min(size * budget.least * len(totals), 100 * wanted**2)
    reinsertions = min(max(budget.sweeps * wanted, least), budget.most * len(totals))
    price, week_price = subproblem.routes["even_price"], subproblem.weeks["even_price"]
    stages = EVEN_STAGES if price.any() or week_price.any() else (1,)
    start, end = budget.span or (0, 1)
    keeping = not budget.span and (warm or len(visits) <= SMALL_SOLUTION)
    for factor, stage in zip(stages, pairwise(np.linspace(0, 1, len(stages) + 1).clip(start, end)), strict=True):
        if stage[0] < stage[1]:
            solution.routes["even_price"] = factor * price
            _aim_at_means(solution.routes.reshape(len(totals), -1), solution.weeks, factor * week_price)
            hot, cold = (float(scale * heat[0] * (budget.chill * heat[1] / heat[0]) ** progress) for progress in stage)
            best = Solution(*(records[: None if keeping else 0].copy() for records in solution))
            improve(best, int(reinsertions * (stage[1] - stage[0])), hot, cold)


def _aim_at_means(routes: Records, weeks: Records, week_price: Floats) -> None:
    """Share each rep's present minutes among his or her days and weeks, in proportion to their basic hours."""
    basic = np.minimum(routes["basic"], routes["closes"] - routes["opens"]).clip(min=0)
    load = routes["minutes"].sum(axis=1, keepdims=True) / basic.sum(axis=1, keepdims=True).clip(min=1)
    routes["even_minutes"] = basic * load.clip(min=SHORTEST_EVEN_DAY)
    # A week's price rises all the way, so that work is passed on through weeks that are below the mean themselves.
    mean = np.bincount(routes["week"].ravel(), (basic * load).ravel(), len(weeks))
    weeks["even_minutes"], weeks["even_price"] = mean / 2, week_price / (2 * UNEVEN * mean.clip(min=LEAST_WEEK))


def bill_of(subproblem: Subproblem, solution: Solution) -> Floats:
    totals = np.zeros((len(solution.routes) // subproblem.instance.days, len(BILL)))
    bill(subproblem.instance, solution, totals)
    return totals
