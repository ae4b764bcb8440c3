"""From the customers' accounts and the announced routes to the tasks that mend them."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd

from engine.basics.arrays import NONE, Records
from engine.calendars.dated_search import COVER
from engine.calendars.decomposition import Component
from engine.calendars.due import DueVisits, new_visits
from engine.calendars.futures import Future
from engine.calendars.mending.mend import MendingTask
from engine.calendars.mending.steady_times import ANNOUNCED_STOP
from engine.calendars.pricing import CALENDAR
from engine.calendars.problem_data import Subproblem
from engine.calendars.simulation import PLACED_VISIT, SimulationTask
from engine.calendars.weekday_sets import holds
from engine.kernels.structs import Candidates
from engine.model.plan import whole_visits
from engine.model.problem import Problem
from engine.planning.in_use.owed import Account, Books, Owed

Aim = Literal["fewest", "cheapest"]


class Prices(NamedTuple):
    """What changes are worth to the search, in hours on the road."""

    day: float
    """For a visit on another day than was announced."""
    time: float
    """For one on its day, at another time."""
    delay: float
    """For each day that a visit waits to be made up."""


PRICES: dict[Aim, Prices] = {"fewest": Prices(0.8, 0.03, 0.2), "cheapest": Prices(0.03, 0.002, 0.05)}
COVER_HOURS = 0.5
"""The price of a visit by a colleague."""
HELD = 0.1
"""A visit that belongs to a pattern only leaves its day to save another. That costs this part of the least urgency."""
NOT_ANNOUNCED = 0.01
"""A day to aim at is promised less this part of a day, which tells it from a day that was announced."""
EFFORT = 0.04
"""The part of a calendar's search that a rep gets who is concerned."""


@dataclass(frozen=True)
class _Stop:
    customer_id: str
    day: int
    begin: float
    minutes: float
    continues: bool


@dataclass(frozen=True)
class _Route:
    day: int
    departure: float
    back: float
    night_before: str
    night_after: str
    stops: list[_Stop]


def routes_by_rep(problem: Problem, stops: pd.DataFrame) -> dict[str, list[_Route]]:
    start, routes = pd.Timestamp(problem.settings.horizon.start), defaultdict(list)
    worked = (stops["leave"] - stops["begin"]).where(stops["kind"] == "visit", 0)
    minutes = worked.groupby([stops[name] for name in ("date", "rep_id", "customer_id")]).transform("sum")
    stops = stops.assign(day=(stops["date"] - start).dt.days, minutes=minutes)
    rows = pd.concat([whole_visits(stops), stops[stops["kind"].isin(["start", "end"])]]).sort_index()
    names = ["kind", "rep_id", "customer_id", "day", "begin", "minutes", "continues"]
    visits: list[_Stop] = []
    for kind, rep_id, customer_id, day, begin, length, continues in zip(
        *(rows[n].tolist() for n in names), strict=True
    ):
        if kind == "start":
            visits, departure, lodging = [], begin, customer_id
        elif kind == "visit":
            visits.append(_Stop(customer_id, day, begin, length, continues))
        else:
            routes[rep_id].append(_Route(day, departure, begin, lodging, customer_id, visits))
    return routes


class Workshop:
    """Makes a task for any component. `accounts` are by the customer's index."""

    def __init__(self, books: Books, accounts: Mapping[int, Account], aim: Aim) -> None:
        self.books, self.data, self.accounts, self.prices = books, books.data, accounts, PRICES[aim]
        stops, problem = books.history.announced.stops, books.data.problem
        self.routes = routes_by_rep(problem, stops[stops["date"] >= pd.Timestamp(books.history.since)])
        visits = whole_visits(books.history.announced.all_stops)
        ends = visits[
            visits.groupby(["rep_id", "customer_id"])["continues"].shift(fill_value=False) & ~visits["continues"]
        ]
        self._last_parts = set(zip(ends["customer_id"], map(books.day_of, ends["date"].dt.date), strict=True))
        self._windows = dict(zip(problem.one_offs, books.data.openings.of_appointments.tolist(), strict=True))

    def task(
        self, component: Component, cover: Candidates | None = None, trials: Sequence[tuple[int, Owed]] = ()
    ) -> MendingTask:
        """`trials` are further visits, each with its customer, that are only to be priced."""
        data, customers = self.data, component.customers.tolist()
        subproblem = data.subproblem(component.customers, component.reps)
        owed = [(site, each) for site, c in enumerate(customers) for each in self.accounts.get(c, Account()).owed]
        owed += [(customers.index(c), each) for c, each in trials]
        due = self._due(subproblem, component, owed)
        stops, parts, lodgings, complete = self._announced(subproblem, component, owed, due.visits)
        due = DueVisits.joined(
            due, DueVisits(parts, parts["first_day"].astype(np.intp), parts["site"] < 0, np.full(len(parts), NONE))
        )
        kept = np.zeros(len(stops), PLACED_VISIT)
        kept["site"], kept["day"] = due.visits["site"][stops["visit"]], stops["route"] % data.days
        options = data.settings.search
        budget = CALENDAR[options.effort].times(EFFORT)
        if cover:  # It is only offered for visits that would be lost or late, and must be cheaper than their wait.
            cover = cover._replace(
                bias=cover.bias * COVER_HOURS * subproblem.instance.hour_price / (COVER * subproblem.urgency)
            )
        task = SimulationTask(subproblem, component.candidates, Future.final(options.seed), budget, kept, cover=cover)
        disturbed = not complete or any(self.accounts[c].disturbed for c in customers if c in self.accounts)
        tried, away = (
            np.arange(len(owed) - len(trials), len(owed)),
            np.flatnonzero(subproblem.routes["start"] < len(customers)),
        )
        transfers = {
            local * data.days + route.day: route.departure
            for local, q in enumerate(component.reps.tolist())
            for route in self.routes.get(data.problem.reps[q].rep_id, ())
            if not route.stops
        }
        price = self.prices.time * subproblem.instance.hour_price
        return MendingTask(task, due, stops, lodgings, transfers, away, disturbed, tried, price)

    def _due(self, subproblem: Subproblem, component: Component, owed: list[tuple[int, Owed]]) -> DueVisits:
        sites = np.array([site for site, _ in owed], np.intp)
        visits, demand = new_visits(subproblem.demand, sites), subproblem.demand[sites]
        hour, in_cycle, since = subproblem.instance.hour_price, subproblem.cycle is not None, self.books.since

        def column(name: str) -> Any:
            return np.array([getattr(each, name) for _, each in owed], float)

        regular = np.array([not each.one_off for _, each in owed], np.bool_)
        chained, day, several = column("chained") > 0, column("day"), demand["per_week"] > 1
        visits["first_day"], visits["last_day"], visits["due"] = column("soonest"), column("latest"), column("due")
        visits["minutes"] = [self.books.minutes(int(component.customers[site]), each) for site, each in owed]
        visits["has_deadline"], visits["promised"] = chained, day
        timed = (demand["per_week"] == 0) | (in_cycle & ~several)
        visits["tolerance"] = np.where(
            regular & timed & (chained | (visits["due"] < self.data.days) | ~in_cycle), demand["tolerance"], NONE
        )
        calendar = np.isin(sites, list(subproblem.sites_under("calendar"))) & regular
        visits["tolerance"][calendar] = 0
        visits["least_gap"][calendar] = [subproblem.contracts[site].least_gap for site in sites[calendar].tolist()]
        visits["most_gap"][(several | in_cycle) & regular] = 10 * self.data.days  # These have no penalty on their gaps.

        # Only a visit that could stay as it is pays for moving. The others are drawn to their day, or to the first.
        staying = np.array([each.stays for _, each in owed], np.bool_)
        visits["change_price"] = staying * np.where(
            several | in_cycle, HELD * subproblem.urgency, self.prices.day * hour
        )
        visits["drift_price"] = ~staying * ~chained * self.prices.delay * hour
        aimed = np.isfinite(aim := column("aim"))
        visits["promised"][aimed] = aim[aimed] - NOT_ANNOUNCED
        visits["drift_price"][aimed & (aim > since) & (not in_cycle)] = 0
        visits["drift_price"][aimed & in_cycle] = HELD * subproblem.urgency / 7

        off_days = ~holds(demand["agreed_days"], subproblem.weekdays)[
            np.arange(len(day)), np.nan_to_num(day).astype(int)
        ]
        lost = np.array([bool(each.cause) and each.status == "planned" for _, each in owed], np.bool_)
        visits["barred"][~regular | (in_cycle & np.isfinite(day) & (off_days | lost))] = 0
        for v, (_, each) in enumerate(owed):
            if each.booked:
                visits[["window", "booked", "barred"]][v] = (
                    self._windows[each.booked],
                    self.books.day_of(each.booked.first_day),
                    0,
                )

        linked = (
            np.flatnonzero(regular[1:] & regular[:-1] & (sites[1:] == sites[:-1]) & (chained[1:] == chained[:-1])) + 1
        )
        visits["previous"][linked], visits["next"][linked - 1] = linked - 1, linked
        for v in np.flatnonzero(regular & (visits["previous"] == NONE) & ~several & (not in_cycle)).tolist():
            visits["last_visit"][v] = self.accounts.get(int(component.customers[sites[v]]), Account()).last_visit

        days = np.arange(self.data.days)
        usable = subproblem.workable(sites) & holds(~visits["barred"] & 127, subproblem.weekdays)
        usable &= (days >= visits["first_day"][:, None]) & (days <= visits["last_day"][:, None])
        status = np.array([each.status for _, each in owed], str)
        may_close = np.isin(status, ("planned", "closed", "new")) & (~chained | (status == "closed"))
        closed = (may_close & ~usable.any(axis=1)) | ((status == "closed") & (column("retry") == 0))
        return DueVisits(
            visits,
            np.nan_to_num(day, nan=visits["due"]).astype(np.intp).clip(since, self.data.days - 1),
            closed,
            np.full(len(owed), NONE),
        )

    def _announced(
        self, subproblem: Subproblem, component: Component, owed: list[tuple[int, Owed]], visits: Records
    ) -> tuple[Records, Records, np.ndarray, bool]:
        """Return the stops that can stay, the earlier parts of long jobs, the lodgings, and whether nothing is lost."""
        problem, days = self.data.problem, self.data.days
        site_of = {problem.customers[c].customer_id: site for site, c in enumerate(component.customers.tolist())}
        waiting = defaultdict(list)
        for v, (site, each) in enumerate(owed):
            if each.status == "planned" and (not each.cause or each.cause.kind == "deadline_moved"):
                waiting[site, each.day, each.rep_id].append(v)
        stops, parts, complete = [], list[tuple[int, int, float]](), True
        lodgings = np.full(len(subproblem.routes), NONE, np.int32)
        for local, q in enumerate(component.reps.tolist()):
            rep_id, ending = problem.reps[q].rep_id, dict[str, int]()
            for route in reversed(self.routes.get(rep_id, [])):  # A long job is known by its last part.
                r = local * days + route.day
                lodgings[r] = site_of.get(route.night_after, NONE)
                complete &= lodgings[r] != NONE or not route.night_after
                under_way = route.day == self.books.since and route.night_before in site_of
                if under_way and subproblem.at_work()[local, route.day]:
                    subproblem.routes["start"][r] = site_of[route.night_before]
                for stop in reversed(route.stops):
                    v = self._visit_of(
                        stop, waiting[site_of.get(stop.customer_id, NONE), route.day, rep_id], visits, ending
                    )
                    if v != NONE and stop.continues:
                        parts.append((v, route.day, round(stop.minutes, 1)))
                        v = len(visits) + len(parts) - 1
                    complete &= v != NONE
                    stops += [(v, r, len(route.stops), route.departure, stop.begin, route.back)] * (v != NONE)
        table = np.array(stops[::-1], ANNOUNCED_STOP)
        table = table[np.argsort(table["route"], kind="stable")]
        return table, _earlier_parts(visits, parts), lodgings, bool(complete)

    def _visit_of(self, stop: _Stop, due: list[int], visits: Records, ending: dict[str, int]) -> int:
        """Return the visit that an announced stop makes, or of which it is a part, or NONE."""
        if stop.continues:
            return ending.get(stop.customer_id, NONE)

        def misfit(v: int) -> tuple[float, float]:
            window = visits["window"][v]
            return abs(self.data.openings.windows["opens"][window] - stop.begin) if window else 1, abs(
                visits["minutes"][v] - stop.minutes
            )

        v = ending[stop.customer_id] = min(due, key=misfit, default=NONE)
        if v != NONE:
            due.remove(v)
            if (stop.customer_id, stop.day) in self._last_parts:
                visits["minutes"][v] = round(stop.minutes, 1)
        return v


def _earlier_parts(visits: Records, parts: list[tuple[int, int, float]]) -> Records:
    """Return a visit for each earlier part that is still to come, and tell its job the minutes of all."""
    jobs = np.array([v for v, _, _ in parts], np.intp)
    earlier = visits[jobs]
    earlier["previous"] = earlier["next"] = earlier["tolerance"] = NONE
    for name in ("has_deadline", "least_gap", "most_gap", "change_price", "drift_price"):
        earlier[name] = 0
    earlier["part_of"], earlier["promised"], earlier["last_visit"] = jobs, np.nan, np.nan
    earlier["first_day"] = earlier["last_day"] = [day for _, day, _ in parts]
    earlier["minutes"] = [minutes for _, _, minutes in parts]
    visits["whole"][jobs] = visits["minutes"][jobs]
    np.add.at(visits["whole"], jobs, earlier["minutes"])
    return earlier
