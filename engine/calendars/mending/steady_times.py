"""Keeps the times that were announced: to the minute on an untouched day, and elsewhere where that is cheap."""

import numpy as np

from engine.basics.arrays import Floats, Indices, Ints, Records
from engine.calendars.dated_search import DatedSearch
from engine.calendars.solving import lodgings_of
from engine.kernels.routing.billing import choose_departures
from engine.kernels.routing.loading import try_route
from engine.kernels.structs import Solution

ANNOUNCED_STOP = np.dtype(
    [("visit", "i4"), ("route", "i4"), ("stops", "i4"), ("departure", "f8"), ("begin", "f8"), ("back", "f8")]
)
"""A visit of an announced route, which had so many `stops`, left at `departure`, and ended at `back`."""
ROUNDING = 0.05
"""Minutes. Files hold times to the second."""
_TO_THE_SECOND = np.array([0, -0.5, 0.5]) / 60


def is_as_announced(solution: Solution, stops: Records) -> bool:
    """Tell whether a route has these stops, at their times, and no others."""
    route = solution.routes[r := stops["route"][0]]
    now = solution.stops[r, 1 : route["length"] + 1]
    if not np.array_equal(now["visit"], stops["visit"]) or len(now) != stops["stops"][0]:
        return False
    off = np.abs(
        [*(now["begin"] - stops["begin"]), route["departure"] - stops["departure"][0], route["back"] - stops["back"][0]]
    )
    return bool(off.max() < ROUNDING)


def keep_times(search: DatedSearch, announced: Records, lodgings: Ints, retiming_price: float) -> Indices:
    """Give each route its order and its departure, and return those that are as announced."""
    solution, routes = search.solution, np.unique(announced["route"])
    choose_departures(search.task.subproblem.instance, solution, search.scratch)
    stops = {r: announced[announced["route"] == r] for r in routes.tolist()}
    for _ in range(2):  # A route that moves can free its neighbour from the rule on rest between days.
        for own in stops.values():
            if solution.routes["length"][own["route"][0]] and not is_as_announced(solution, own):
                _Retiming(search, own, retiming_price).choose()
    same_nights = lodgings_of(solution) == lodgings
    same_stops = np.array([is_as_announced(solution, own) for own in stops.values()], np.bool_)
    return routes[same_nights[routes] & same_nights[routes - 1] & same_stops]


class _Retiming:
    """Tries a few orders and departures for one route."""

    def __init__(self, search: DatedSearch, announced: Records, price: float) -> None:
        self.search, self.announced, self.price, self.r = search, announced, price, int(announced["route"][0])
        self.begins = dict(zip(announced["visit"].tolist(), announced["begin"].tolist(), strict=True))

    def choose(self) -> None:
        solution, usual = self.search.solution, float(self.announced["departure"][0])
        route = solution.routes[self.r]
        found, best = solution.stops["visit"][self.r, 1 : route["length"] + 1].copy(), float(route["departure"])
        orders = [self._in_announced_order(found), found]
        for departure in usual + _TO_THE_SECOND:
            if self._cost(orders[0], departure) < np.inf and is_as_announced(solution, self.announced):
                return
        options = [(self._cost(found, best), 1, best)]
        for k, order in enumerate(orders):
            for departure in (usual, best):
                if (cost := self._cost(order, departure)) < np.inf:
                    # Leaving so much earlier or later keeps the first of the announced visits, or the last, in time.
                    shifts = self._shifts(order)
                    options += [(cost, k, departure)]
                    options += [
                        (self._cost(order, departure - s), k, departure - s) for s in (*shifts[:1], *shifts[-1:])
                    ]
        _, k, departure = min(options)
        self._cost(orders[k], departure)

    def _in_announced_order(self, found: Ints) -> Ints:
        """Sort the announced visits as they were. Each new one stays behind the visit that it follows now."""
        keys, key = [], -np.inf
        for v in found.tolist():
            key = float(self.begins.get(v, key))
            keys.append(key)
        return found[np.argsort(keys, kind="stable")]

    def _shifts(self, order: Ints) -> Floats:
        begins = self.search.solution.stops["begin"][self.r, 1:].tolist()
        return np.array(
            [now - self.begins[v] for v, now in zip(order.tolist(), begins, strict=False) if v in self.begins]
        )

    def _cost(self, order: Ints, departure: float) -> float:
        cost = try_route(self.search.task.subproblem.instance, self.search.solution, self.r, order, departure)
        return cost + self.price * np.count_nonzero(np.abs(self._shifts(order)) > ROUNDING)
