"""Visits with deadlines. Each sets the deadline of the next, so their number only shows as they are placed."""

from typing import NamedTuple

import numpy as np

from engine.basics.arrays import NONE, Flags, Indices, Ints
from engine.calendars.contracts.long_jobs import LongJobs
from engine.calendars.solving import DatedSearch
from engine.calendars.weekday_sets import holds

FEW_DAYS = 10
"""A visit with fewer days to choose from comes before long jobs. So many days are cleared for one without room."""


class _Prospects(NamedTuple):
    """Arrays [customer, day] over the customers who have deadlines."""

    deadline: Ints
    """The deadline that follows a visit on that day."""
    latest: Indices
    """The last day up to that one on which a rep works and the customer takes visits, or NONE."""
    further: Indices
    """How many visits must follow one on that day, if each is made as late as it can be."""
    closed_from: Indices
    """By customer, the day from which it takes no visit on any day that the team works."""

    def as_good_from(self, rows: Indices, days: Indices) -> Indices:
        """Return the first day from which a visit needs no more visits after it than one on these `days`."""
        all_days = np.arange(self.further.shape[1])
        worse = (self.further[rows] > self.further[rows, days][:, None]) & (all_days < days[:, None])
        return (worse * (all_days + 1)).max(axis=1)


class Deadlines:
    """Follows each customer's chain of visits from the first, and gives the search ranges that keep their number."""

    def __init__(self, search: DatedSearch, long_jobs: LongJobs) -> None:
        self.search, self.long_jobs, visits = search, long_jobs, search.solution.visits
        self.firsts = np.flatnonzero(visits["has_deadline"])
        self.sites, self.urgency = visits["site"][self.firsts], visits["urgency"][self.firsts]
        self.days = search.task.subproblem.instance.days
        self.end = min(self.days, search.task.budget.days or self.days)

    def lengthen(self, counts: Indices) -> None:
        """Give each site's chain so many visits, which may have any day."""
        chain, left = self.firsts, counts[self.sites]
        while (more := left > 1).any():
            chain, left = self._following(chain[more]), left[more] - 1

    def follow(self, *, late: bool = True) -> bool:
        """Place the visits that are due, and drop those that no longer are. Tell whether any was placed.

        Without `late`, a chain stops at the first visit that cannot be in time.
        """
        if not len(self.firsts):
            return False
        search, prospects, changed = self.search, self._prospects(), False
        chain, rows, before = self.firsts, np.arange(len(self.firsts)), np.full(len(self.firsts), NONE)
        due = soonest = last = search.solution.visits["due"][chain].astype(np.intp)
        while len(chain):
            visits, wanted = search.solution.visits, due < self.end
            self._drop(np.concatenate([chain[~wanted], visits["next"][chain[visits["route"][chain] == NONE]]]))
            chain, rows, before, due, soonest, last = (
                each[wanted] for each in (chain, rows, before, due, soonest, last)
            )
            closed = prospects.closed_from[rows] <= before + 1
            visits["due"][chain], visits["urgency"][chain] = due, self.urgency[rows] * ~closed
            search.due.closed[chain], search.due.day[chain] = closed, due.clip(min=0)
            tolerance, last_chance = visits["tolerance"][chain], prospects.latest[rows, due.clip(min=0)]
            # Rather than be late, a visit may come up to half an interval before the last day that is workable.
            earliest = np.minimum(due - tolerance, last_chance - visits["interval"][chain] // 2)
            earliest = np.maximum(earliest, before + 1).astype(np.intp).clip(0, self.days - 1)
            usual = np.maximum(
                np.maximum(due - tolerance, earliest), prospects.as_good_from(rows, last_chance.clip(min=0))
            )
            changed |= self._insert(chain, usual, due)
            changed |= self._insert(chain, earliest, due, thorough=True)
            changed |= self._oust_for(chain, np.where(last_chance >= earliest, earliest, self.days), due)
            if late:
                changed |= self._insert(chain, earliest, np.full(len(chain), self.days - 1), thorough=True)

            visits = search.solution.visits
            placed = visits["route"][chain] != NONE
            day = np.where(placed, visits["day"][chain], np.maximum(due, before + 1).clip(max=self.days - 1)).astype(
                np.intp
            )
            in_time = placed & (day <= due) & (day >= due - tolerance)
            first = np.where(in_time, np.maximum(soonest - tolerance, prospects.as_good_from(rows, day)), earliest)
            first, last = (
                np.minimum(first, day),
                np.where(placed, np.maximum(last, day), self.days).clip(max=self.days - 1),
            )
            visits["first_day"][chain], visits["last_day"][chain] = first, last
            due, soonest, last = (prospects.deadline[rows, each].astype(np.intp) for each in (day, first, last))
            goes_on = (placed | late) & ((due < self.end) | (visits["next"][chain] != NONE))
            rows, before, due, soonest, last = (each[goes_on] for each in (rows, day, due, soonest, last))
            chain = self._following(chain[goes_on])
        return changed

    def show_ranges(self) -> None:
        """Replace the ranges that the search had with those that the days of the visits have led to."""
        visits = self.search.solution.visits
        chained = np.flatnonzero((visits["has_deadline"] > 0) & (visits["due"] < self.days))
        own, before = visits[chained], visits[visits["previous"][chained]]
        after = np.where((own["previous"] != NONE) & (before["route"] != NONE), before["day"] + 1, 0)
        first, placed = np.maximum(own["due"] - own["tolerance"], after), own["route"] != NONE
        visits["first_day"][chained] = np.where(placed, np.minimum(first, own["day"]), first).clip(max=self.days - 1)
        visits["last_day"][chained] = np.where(placed, np.maximum(own["due"], own["day"]), self.days - 1)

    def _insert(self, chain: Indices, first: Indices, last: Indices, *, thorough: bool = False) -> bool:
        """Insert the unplaced visits between these days, those with the least choice first. Tell whether any was."""
        search, visits = self.search, self.search.solution.visits
        waiting = (visits["route"][chain] == NONE) & (first <= last)
        if not waiting.any():
            return False
        chain, first, last = chain[waiting], first[waiting], last[waiting]
        visits["first_day"][chain], visits["last_day"][chain] = first, last
        order = chain[np.lexsort((-visits["minutes"][chain], -visits["urgency"][chain], last - first))]
        short = order[visits["whole"][order] == 0]
        search.insert(short[visits["last_day"][short] - visits["first_day"][short] < FEW_DAYS])
        self.long_jobs.insert(order)
        search.insert(short)
        if thorough and search.task.budget.final:
            search.insert(np.setdiff1d(search.unplaced(short), search.impossible(short)), persistent=True)
        return bool((search.solution.visits["route"][chain] != NONE).any())

    def _oust_for(self, chain: Indices, first: Indices, last: Indices) -> bool:
        """Insert the unplaced visits ahead of those without a deadline on their last days. Tell whether any was."""
        search, visits = self.search, self.search.solution.visits
        waiting = (visits["route"][chain] == NONE) & (first <= last)
        wanted = np.zeros(len(search.solution.routes) + 1, np.bool_)  # The last stands for no route.
        for v, soonest, latest in zip(chain[waiting], first[waiting], last[waiting], strict=True):
            reps = search.candidates.reps[visits["site"][v]]
            wanted[reps[reps != NONE, None] * self.days + np.arange(max(soonest, latest - FEW_DAYS), latest + 1)] = True
        jobs = np.where(visits["part_of"] == NONE, np.arange(len(visits)), visits["part_of"])
        ousted = np.unique(jobs[wanted[visits["route"]] & (visits["has_deadline"][jobs] == 0)])
        if not len(ousted):
            return False
        search.take_out(ousted)
        placed = self._insert(chain, first, last, thorough=True)
        self.long_jobs.insert(ousted)
        search.insert(ousted)
        return placed

    def _following(self, chain: Indices) -> Indices:
        """Return the visit after each of these, which is added where there is none yet."""
        if len(ends := chain[self.search.solution.visits["next"][chain] == NONE]):
            added, visits = self.search.add_like(ends), self.search.solution.visits
            visits["next"][ends], visits["previous"][added] = added, ends
        return self.search.solution.visits["next"][chain].astype(np.intp)

    def _drop(self, chain: Indices) -> None:
        """Take out and give up these visits, and all that follow them. NONE stands for no visit."""
        visits = self.search.solution.visits
        while len(chain := chain[chain != NONE]):
            self.search.take_out(chain)
            visits["urgency"][chain], visits["due"][chain] = 0, self.days
            chain = visits["next"][chain]

    def _prospects(self) -> _Prospects:
        search, subproblem = self.search, self.search.task.subproblem
        days, rows = np.arange(self.days), np.arange(len(self.sites))[:, None]
        workable = subproblem.workable(self.sites) & holds(
            subproblem.demand["agreed_days"][self.sites], subproblem.weekdays
        )
        at_work = np.vstack([subproblem.at_work(), np.zeros(self.days, np.bool_)])
        possible: Flags = workable & at_work[search.candidates.reps[self.sites]].any(axis=1)
        latest = np.maximum.accumulate(np.where(possible, days, NONE), axis=1)
        soonest = np.minimum.accumulate(np.where(possible, days, self.days)[:, ::-1], axis=1)[:, ::-1]
        deadline = subproblem.instance.deadlines[self.sites]
        inside = deadline.clip(max=self.days - 1)
        following = np.where(latest[rows, inside] > days, latest[rows, inside], soonest[rows, inside])
        # One more column stands for the end of a chain.
        owed = np.pad(deadline < self.end, ((0, 0), (0, 1)))
        following = np.where(owed, np.pad(following, ((0, 0), (0, 1))), self.days)
        further = owed.astype(np.intp)
        while (following < self.days).any():  # Each round doubles the length of the steps.
            further, following = further + further[rows, following], following[rows, following]
        return _Prospects(deadline, latest, further[:, :-1], (workable * (days + 1)).max(axis=1))
