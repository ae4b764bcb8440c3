"""Jobs that no day can hold. Each is split over working days that follow each other, and stays there in the search."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from engine.basics.arrays import NONE, Floats, Indices, Ints, Records
from engine.calendars.dated_search import DatedSearch
from engine.calendars.due import new_visits
from engine.calendars.solving import may_be_split, possible_alone
from engine.kernels.routing.steering import price_days
from engine.kernels.structs import Candidates
from engine.model.terms.job_parts import LEAST_PART

LONGEST_PAUSE = 7
"""The most days from one part to the next."""
DRIVING = 60
"""The minutes of a usual day that are left for the way there and back."""
HALVINGS = 10
"""They find a day's longest part to within two minutes."""


def _parts(whole: float, room: Floats, basic: Floats) -> Floats:
    """Share a job's minutes among days. The first get a usual day's work, or more if the job needs it."""
    ends = np.maximum(room * whole / room.sum(), np.minimum(room, basic - DRIVING)).cumsum()
    ends = np.floor(np.minimum(ends, whole - LEAST_PART * np.arange(len(room))[::-1]))
    even = np.floor(room.cumsum() * whole / room.sum())
    return np.diff(np.append(np.maximum(ends, even)[:-1], whole), prepend=0)


class LongJobs:
    """A job's own visit is its last part. The earlier parts are added to the search as they are needed."""

    def __init__(self, search: DatedSearch) -> None:
        self.search, self._rooms = search, dict[tuple[int, int], Floats]()
        self.possible: set[int] = set()
        """The jobs that could be done with nothing else to do."""
        task, visits = search.task, search.solution.visits
        long = np.flatnonzero(may_be_split(task.subproblem, task.candidates, visits))
        trials = visits[long]
        trials["first_day"], trials["last_day"] = 0, task.subproblem.instance.days - 1
        long = long[~possible_alone(task.subproblem, task.candidates, trials).any(axis=1)]
        visits["whole"][long] = visits["minutes"][long]

    def placed(self) -> Indices:
        """Return all parts that have a place."""
        visits = self.search.solution.visits
        return np.flatnonzero(((visits["whole"] > 0) | (visits["part_of"] != NONE)) & (visits["route"] != NONE))

    def drop_broken(self) -> None:
        """Take out the jobs that have lost a part to more urgent visits."""
        visits = self.search.solution.visits
        if not visits["whole"].any():
            return
        parts = visits[(visits["part_of"] != NONE) & (visits["urgency"] > 0) & (visits["route"] == NONE)]
        lost = np.flatnonzero((visits["minutes"] < visits["whole"]) & (visits["route"] == NONE))
        self.search.take_out(np.union1d(parts["part_of"], lost))

    def insert(self, order: Ints | Indices) -> None:
        """Insert those of the visits that are long jobs and unplaced, each on the best days that have room."""
        order = self.search.unplaced(order)
        for v in order[self.search.solution.visits["whole"][order] > 0].tolist():
            for rep, days, minutes in self._ways(v):
                self.possible.add(v)
                if self.search.scratch.halt[0] or self._tried(v, rep, days, minutes):
                    break

    def _ways(self, v: int) -> Iterator[tuple[int, Indices, Floats]]:
        """Yield a rep, days, and the minutes of each, for all ways to do a job. The best come first."""
        search, instance = self.search, self.search.task.subproblem.instance
        visit, prices = search.solution.visits[v].copy(), np.full(instance.days, np.inf)
        price_days(instance, search.solution, v, prices)
        prices += 1e-6 * abs(np.arange(instance.days) - search.due.day[v])
        kept, ways, visits = search.task.kept, [], search.solution.visits
        others = visits["day"][(visits["site"] == visit["site"]) & (visits["route"] != NONE)]
        for rep, bias in zip(*(column[visit["site"]].tolist() for column in search.candidates), strict=True):
            if rep == NONE:
                break
            room = self._room(visit, rep)
            days = np.flatnonzero(room)
            so_far, pauses = np.append(0, room[days].cumsum()), (np.diff(days, prepend=0) > LONGEST_PAUSE).cumsum()
            firsts = np.searchsorted(so_far, so_far[1:] - visit["whole"], side="right") - 1
            known = set() if kept is None else set(kept["day"][kept["site"] == visit["site"]].tolist())
            for last in np.flatnonzero((firsts >= 0) & np.isfinite(prices[days]) & (pauses[firsts] == pauses)):
                own = days[firsts[last] : last + 1]
                if ((others >= own[0]) & (others <= own[-1])).any():  # One job ends before the next begins.
                    continue
                # Only a visit with a due day may begin before its range, if that is too short for it.
                if not (before := own[0] < visit["first_day"]) or visit["tolerance"] != NONE:
                    price = prices[own[-1]] + bias + instance.hour_price * (own[-1] - own[0] + 1 - len(own) + before)
                    ways.append((not known.issuperset(own.tolist()), price, rep, own, room[own]))
        for _, _, rep, days, room in sorted(ways, key=lambda way: way[:3]):
            basic = search.solution.routes["basic"][rep * instance.days + days]
            yield rep, days, _parts(visit["whole"], room, basic)

    def _room(self, visit: Records, rep: int) -> Floats:
        """Return the longest part that the rep could do on each day; 0 where that is not worth the way."""
        subproblem, site = self.search.task.subproblem, int(visit["site"])
        if (site, rep) not in self._rooms:
            self._rooms[site, rep] = self._longest_parts(site, rep)
        usable = visit["barred"] >> subproblem.weekdays & 1 == 0
        if visit["owner"] not in (NONE, rep):
            usable &= subproblem.instance.on_leave[visit["owner"]]
        return self._rooms[site, rep] * usable

    def _longest_parts(self, site: int, rep: int) -> Floats:
        subproblem = self.search.task.subproblem
        instance, routes = subproblem.instance, subproblem.routes.copy()
        own = routes[rep * instance.days :][: instance.days]
        # A job may fill a whole week, so a day only gets its part of that week's hours.
        week_days = np.bincount(own["week"], subproblem.at_work()[rep]).max()
        own["most"] = np.minimum(own["most"], subproblem.weeks["most"][own["week"]] / max(week_days, 1))
        terms = [own[name] for name in ("opens", "closes", "most", "start", "end", "zone")]
        kinds = np.column_stack([instance.window_at[instance.sites["hours"][site]], *terms])
        _, examples, kind_of = np.unique(kinds, axis=0, return_index=True, return_inverse=True)
        trials = new_visits(subproblem.demand, np.full(len(examples), site))
        trials["first_day"], trials["last_day"], trials["barred"] = examples, examples, 0
        alone = Candidates(np.full((site + 1, 1), rep, np.int32), np.zeros((site + 1, 1)))
        subproblem, low, high = replace(subproblem, routes=routes), np.zeros(len(trials)), own["most"][examples] + 1
        for _ in range(HALVINGS):
            trials["minutes"] = middle = np.floor((low + high) / 2)
            fits = possible_alone(subproblem, alone, trials, nights=False)[:, 0]
            low, high = np.where(fits, middle, low), np.where(fits, high, middle)
        return np.where(low >= LEAST_PART, low, 0)[kind_of]

    def _tried(self, v: int, rep: int, days: Indices, minutes: Floats) -> bool:
        """Insert all parts of a job, or none. Tell whether they have a place."""
        search = self.search
        routes = search.solution.routes[rep * search.task.subproblem.instance.days + days]
        if (routes["minutes"] + minutes > routes["most"]).any():
            return False
        parts = np.append(self._earlier_parts(v, len(days) - 1), v)
        visits = search.solution.visits
        span = visits["first_day"][v], visits["last_day"][v]
        visits["first_day"][parts] = visits["last_day"][parts] = days
        visits["minutes"][parts], visits["urgency"][parts] = minutes, visits["urgency"][v]
        if search.candidates.reps.shape[1] > 1:
            visits["owner"][parts] = rep
        search.insert(parts, persistent=True)
        visits["first_day"][v], visits["last_day"][v] = span
        if not (placed := bool((visits["route"][parts] != NONE).all())):
            search.take_out(parts[-1:])
        return placed

    def _earlier_parts(self, v: int, count: int) -> Indices:
        parts = np.flatnonzero(self.search.solution.visits["part_of"] == v)
        if len(parts) < count:
            added, visits = self.search.add_like(np.full(count - len(parts), v)), self.search.solution.visits
            for field in ("has_deadline", "whole", "waiting_price", "least_gap", "most_gap"):
                visits[field][added] = 0
            visits["part_of"][added], visits["aim"][added], parts = v, np.nan, np.append(parts, added)
        return parts[:count]
