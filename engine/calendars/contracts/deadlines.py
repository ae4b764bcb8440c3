"""Visits with deadlines. Each sets the deadline of the next, so their number only shows as they are placed."""

from typing import NamedTuple

import numpy as np

from engine.basics.arrays import NONE, Flags, Indices, Ints
from engine.calendars.contracts.long_jobs import LongJobs
from engine.calendars.dated_search import DatedSearch
from engine.calendars.weekday_sets import holds

MOST_WALKS = 4
FEW_DAYS = 10
"""A visit with fewer days to choose from comes before long jobs. So many days are cleared for one without room."""


class _Prospects(NamedTuple):
    """Arrays [customer, day] over the customers who have deadlines."""

    deadline: Ints
    """The deadline that follows a visit on that day."""
    latest: Indices
    """The last day up to that one on which a rep works and the customer takes visits, or NONE."""
    soonest: Indices
    """The first such day from that one on, or the horizon's length."""
    further: Indices
    """How many visits must follow one on that day, if each is made as late as it can be."""
    closed_from: Indices
    """By customer, the day from which it takes no visit on any day that the team works."""

    def as_good_from(self, rows: Indices, days: Indices) -> Indices:
        """Return the first day from which a visit needs no more visits after it than one on these `days`."""
        all_days = np.arange(self.further.shape[1])
        worse = (self.further[rows] > self.further[rows, days][:, None]) & (all_days < days[:, None])
        return (worse * (all_days + 1)).max(axis=1)


class _Turn(NamedTuple):
    """The n-th visit of each chain that is so long."""

    visits: Indices
    rows: Indices
    """Its customer's row of the prospects."""
    before: Indices
    """The day of the visit before it, or NONE."""
    due: Indices
    soonest_due: Indices
    """Its deadline if the visit before were on the first day of its range."""
    latest_due: Indices
    """The same for the last."""

    def where(self, chosen: Flags) -> "_Turn":
        return _Turn(*(column[chosen] for column in self))


class Deadlines:
    """Follows each customer's chain of visits from the first, and gives the search ranges that keep their number."""

    def __init__(self, search: DatedSearch, long_jobs: LongJobs) -> None:
        self.search, self.long_jobs, visits = search, long_jobs, search.solution.visits
        self.firsts = np.flatnonzero((visits["has_deadline"] > 0) & (visits["previous"] == NONE))
        self.sites, self.urgency = visits["site"][self.firsts], visits["urgency"][self.firsts]
        self.days = search.task.subproblem.instance.days
        self.end = min(self.days, search.task.budget.days or self.days)

    def lengthen(self, counts: Indices) -> None:
        """Give each site's chain so many visits, which may have any day."""
        chain, left = self.firsts, counts[self.sites]
        while (more := left > 1).any():
            chain, left = self._following(chain[more]), left[more] - 1

    def follow(self, *, retry: bool = False) -> bool:
        """Place the visits that are due, and drop those that no longer are. Tell whether any was placed.

        With `retry`, the visits that are late although a day was workable in time are placed anew.
        """
        if not len(self.firsts):
            return False
        prospects = self._prospects()
        # No visit is made late before all have had their chance to be in time.
        placed = self._walk(prospects, late=False, retry=retry, any_rule=True)
        # Making room may move visits that a walk has passed, so the last walk is one that changes nothing.
        for walk in range(MOST_WALKS):
            routes = self.search.solution.visits["route"].copy()
            self.long_jobs.drop_broken()
            placed |= self._walk(prospects, late=True, retry=False, any_rule=not walk)
            if np.array_equal(routes, self.search.solution.visits["route"]):
                break
        return placed

    def _walk(self, prospects: _Prospects, *, late: bool, retry: bool, any_rule: bool) -> bool:
        """Go through all chains at once, a visit at a time. Without `late`, one stops where it cannot be in time."""
        due, rows = self.search.solution.visits["due"][self.firsts].astype(np.intp), np.arange(len(self.firsts))
        turn, changed = _Turn(self.firsts, rows, np.full(len(rows), NONE), due, due, due), False
        while len(turn.visits):
            self._drop(turn.visits[turn.due >= self.end])
            turn = turn.where(turn.due < self.end)
            changed |= self._place(turn, prospects, late=late, retry=retry, any_rule=any_rule)
            turn = self._after(turn, prospects, late=late)
        return changed

    def _place(self, turn: _Turn, prospects: _Prospects, *, late: bool, retry: bool, any_rule: bool) -> bool:
        search, chain, due, visits = self.search, turn.visits, turn.due, self.search.solution.visits
        earliest, last_chance = self._earliest(turn, prospects), prospects.latest[turn.rows, due.clip(min=0)]
        keepable = (last_chance >= earliest) & (due >= 0)
        if retry:
            search.take_out(chain[keepable & (visits["day"][chain] > due)])
        self._drop(visits["next"][chain[visits["route"][chain] == NONE]])
        closed = prospects.closed_from[turn.rows] <= turn.before + 1
        visits["due"][chain], visits["urgency"][chain] = due, self.urgency[turn.rows] * ~closed
        search.due.closed[chain], search.due.day[chain] = closed, due.clip(min=0)
        # After a visit that has no day at all, the later ones are only listed.
        live = (visits["previous"][chain] == NONE) | (visits["route"][visits["previous"][chain]] != NONE)
        turn, earliest, last_chance, keepable = turn.where(live), earliest[live], last_chance[live], keepable[live]
        chain, due = turn.visits, turn.due
        no_more_visits = prospects.as_good_from(turn.rows, last_chance.clip(min=0))
        placed = self._insert(chain, np.max([due - visits["tolerance"][chain], earliest, no_more_visits], axis=0), due)
        placed |= self._insert(chain, earliest, due, thorough=True)
        placed |= self._oust_for(chain[keepable], earliest[keepable], due[keepable], any_rule=any_rule and not late)
        if late:
            # The search brings a short visit forward by itself, but a long job stays where it is put.
            soonest = prospects.soonest[turn.rows, np.maximum(due, earliest)]
            long = (search.solution.visits["whole"][chain] > 0) & (soonest < self.days)
            until = (soonest[long] + FEW_DAYS).clip(max=self.days - 1)
            placed |= self._oust_for(chain[long], soonest[long], until, any_rule=any_rule)
            placed |= self._insert(chain, earliest, np.full(len(chain), self.days - 1), thorough=True)
        return placed

    def _earliest(self, turn: _Turn, prospects: _Prospects) -> Indices:
        """Rather than be late, a visit may come up to half an interval before the last day that is workable."""
        visits, last_chance = (
            self.search.solution.visits[turn.visits],
            prospects.latest[turn.rows, turn.due.clip(min=0)],
        )
        earliest = np.minimum(turn.due - visits["tolerance"], last_chance - visits["interval"].astype(np.intp) // 2)
        return np.maximum(earliest, turn.before + 1).clip(0, self.days - 1)

    def _after(self, turn: _Turn, prospects: _Prospects, *, late: bool) -> _Turn:
        """Give the visits their ranges for the search, and return the turn of those that follow them."""
        chain, due, visits, last_day = turn.visits, turn.due, self.search.solution.visits, self.days - 1
        placed, tolerance = visits["route"][chain] != NONE, visits["tolerance"][chain]
        day = np.where(
            placed, visits["day"][chain].astype(np.intp), np.maximum(due, turn.before + 1).clip(max=last_day)
        )
        usual = np.maximum(turn.soonest_due - tolerance, prospects.as_good_from(turn.rows, day))
        in_time = placed & (day <= due) & (day >= due - tolerance)
        first = np.minimum(np.where(in_time, usual, self._earliest(turn, prospects)), day)
        last = np.where(placed, turn.latest_due.clip(day, last_day), last_day)
        visits["first_day"][chain], visits["last_day"][chain] = first, last
        dues = (prospects.deadline[turn.rows, each].astype(np.intp) for each in (day, first, last))
        turn = _Turn(chain, turn.rows, day, *dues)
        turn = turn.where((placed | late) & ((turn.due < self.end) | (visits["next"][chain] != NONE)))
        return turn._replace(visits=self._following(turn.visits))

    def show_ranges(self) -> None:
        """Replace the ranges that the search had with those that the days of the visits have led to."""
        if not len(self.firsts):
            return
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

    def _oust_for(self, chain: Indices, first: Indices, last: Indices, *, any_rule: bool) -> bool:
        """Insert the unplaced visits ahead of those without a deadline on their last days. Tell whether any was.

        With `any_rule`, those with a deadline and many days to choose from give way too.
        """
        search, visits = self.search, self.search.solution.visits
        waiting = (visits["route"][chain] == NONE) & (first <= last)
        wanted = np.zeros(len(search.solution.routes) + 1, np.bool_)  # The last stands for no route.
        for v, soonest, latest in zip(chain[waiting], first[waiting], last[waiting], strict=True):
            reps = search.candidates.reps[visits["site"][v]]
            wanted[reps[reps != NONE, None] * self.days + np.arange(max(soonest, latest - FEW_DAYS), latest + 1)] = True
        jobs = np.where(visits["part_of"] == NONE, np.arange(len(visits)), visits["part_of"])
        gives_way = (visits["has_deadline"] == 0) | (
            any_rule & (visits["last_day"] - visits["first_day"] > 2 * FEW_DAYS)
        )
        gives_way &= visits["window"] == 0
        gives_way &= ~np.isin(visits["site"], visits["site"][chain[waiting]])
        ousted = np.unique(jobs[wanted[visits["route"]] & gives_way[jobs]])
        if not len(ousted):
            return False
        search.take_out(ousted)
        placed = self._insert(chain, first, last, thorough=True)
        ousted = ousted[np.argsort(-visits["urgency"][ousted], kind="stable")]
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
        return _Prospects(deadline, latest, soonest, further[:, :-1], (workable * (days + 1)).max(axis=1))
