"""Which visits are due in one future of a flexible calendar, and on which days each may take place (paper, 2.3)."""

from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from engine.basics.arrays import NONE, Flags, Indices, Ints, Records
from engine.calendars.contracts.terms import open_periods
from engine.calendars.demand import first_weekdays, running_count
from engine.calendars.futures import Future
from engine.calendars.problem_data import Subproblem
from engine.calendars.weekday_sets import EVERY_DAY, holds, mask_of, members_of, packed, spreads
from engine.kernels.structs import VISIT
from engine.model.rhythms import agreed_phases


class DueVisits(NamedTuple):
    """Arrays over visits."""

    visits: Records
    """Unplaced VISIT records."""
    day: Indices
    """The day on which each is due."""
    closed: Flags
    """Whether no day is left for it on which the customer opens and the team works."""
    siblings: Indices
    """A customer's several visits of one week have the same number, and need different days. Others have NONE."""

    @classmethod
    def joined(cls, *parts: "DueVisits") -> "DueVisits":
        for before, part in zip(np.cumsum([0, *(len(part.visits) for part in parts)]), parts, strict=False):
            for link in ("previous", "next"):
                part.visits[link][part.visits[link] != NONE] += before
        visits, *others = zip(*parts, strict=True)
        return cls(np.concatenate(visits, dtype=VISIT), *map(np.concatenate, others))

    def where(self, chosen: Flags) -> "DueVisits":
        """Return some of the visits. No link may lead to or past one that is left out."""
        return DueVisits(self.visits[chosen], self.day[chosen], self.closed[chosen], self.siblings[chosen])


def regular_visits(subproblem: Subproblem, future: Future) -> DueVisits:
    demand = subproblem.demand
    workable = subproblem.workable() & holds(demand["agreed_days"], subproblem.weekdays)
    around = np.setdiff1d(np.flatnonzero(demand["per_week"] == 0), list(subproblem.contracts), assume_unique=True)
    parts = [_by_interval(subproblem, around, workable, future)]
    if subproblem.contracts:
        parts += [_by_period(subproblem, workable, future), _first_deadlines(subproblem, workable, future)]
    if demand["per_week"].any():
        parts.append(_by_week(subproblem, np.flatnonzero(demand["per_week"]), workable, future))
    return DueVisits.joined(*parts)


def new_visits(demand: Records, site: Indices) -> Records:
    """Return a VISIT record for each entry of `site`, linked to no other and with no range of days yet."""
    visits = np.zeros(len(site), VISIT)
    visits["site"], visits["last_visit"], visits["aim"], visits["promised"] = site, np.nan, np.nan, np.nan
    for field in ("previous", "next", "route", "mate", "owner", "part_of", "tolerance"):
        visits[field] = NONE
    visits["barred"] = EVERY_DAY & ~demand["agreed_days"][site]
    for field in ("minutes", "interval", "curve"):
        visits[field] = demand[field][site]
    return visits


def one_off_visits(subproblem: Subproblem) -> DueVisits:
    """These have dates of their own, which the customer's agreed days do not limit."""
    given = subproblem.one_offs
    visits, so_far = new_visits(subproblem.demand, given["site"]), running_count(subproblem.workable(given["site"]))
    visits["barred"], visits["due"] = 0, given["last_day"]
    visits["booked"] = given["first_day"]
    for field in ("site", "first_day", "last_day", "minutes", "window"):
        visits[field] = given[field]
    row = np.arange(len(given))
    closed = so_far[row, given["last_day"] + 1] == so_far[row, given["first_day"]]
    return DueVisits(visits, given["last_day"].astype(np.intp), closed, np.full(len(given), NONE))


def tile(due: Indices, interval: Indices, days: int) -> tuple[Indices, Indices]:
    """Return the first and last days of the ranges around due days that tile the calendar."""
    return np.maximum(due - interval // 2, 0), np.minimum(due + (interval - 1) // 2, days - 1)


def numbered(counts: Indices) -> tuple[Indices, Indices]:
    """Return each index as often as its count says, and beside it 0, 1, 2 and so on."""
    index = np.repeat(np.arange(len(counts)), counts)
    return index, np.arange(len(index)) - np.repeat(np.cumsum(counts) - counts, counts)


def _link(visits: Records, chain: Indices) -> None:
    """Make neighbours that are in the same chain each other's previous and next visit."""
    later = np.flatnonzero(chain[1:] == chain[:-1]) + 1
    visits["previous"][later], visits["next"][later - 1] = later - 1, later


def _follow_last_visits(visits: Records, demand: Records, future: Future) -> None:
    if future.stream == "final":
        # Several visits a week have no penalty, even in a week of which the horizon holds only one.
        first = (visits["previous"] == NONE) & (demand["per_week"][visits["site"]] <= 1)
        visits["last_visit"][first] = demand["last_visit"][visits["site"][first]]


def _first_days(demand: Records, future: Future, weekday: int) -> Indices:
    """Return the day on which each customer's first visit is due, in a horizon that begins on `weekday`."""
    allowed = holds(first_weekdays(demand), (weekday + np.arange(7)) % 7)
    per_week = allowed.sum(axis=1)
    week, nth = np.divmod(future.draw(demand["key"], demand["interval"] * per_week // 7), per_week)
    drawn = 7 * week + np.argmax(allowed.cumsum(axis=1) > nth[:, None], axis=1)
    if future.stream != "final":
        return drawn
    return np.where(np.isnan(demand["first_due"]), drawn, np.maximum(demand["first_due"], 0)).astype(np.intp)


def _by_interval(subproblem: Subproblem, sites: Indices, workable: Flags, future: Future) -> DueVisits:
    demand, days = subproblem.demand, subproblem.instance.days
    start = _first_days(demand[sites], future, int(subproblem.weekdays[0]))
    index, number = numbered(np.maximum(0, -((start - days) // demand["interval"][sites])))
    site = sites[index]
    interval, tolerance, so_far = demand["interval"][site], demand["tolerance"][site], running_count(workable)
    due = start[index] + number * interval
    earliest, latest = tile(due, interval, days)
    first, last = np.maximum(earliest, due - tolerance), np.minimum(latest, due + tolerance)
    closed = so_far[site, latest + 1] == so_far[site, earliest]
    # A range that the tolerance leaves without a workable day grows back until it holds one.
    empty = np.flatnonzero(~closed)
    while len(empty := empty[so_far[site[empty], last[empty] + 1] == so_far[site[empty], first[empty]]]):
        first[empty] = np.maximum(first[empty] - 1, earliest[empty])
        last[empty] = np.minimum(last[empty] + 1, latest[empty])

    visits = new_visits(demand, site)
    visits["first_day"], visits["last_day"] = np.where(closed, earliest, first), np.where(closed, latest, last)
    visits["due"], visits["tolerance"] = due, tolerance
    if future.stream == "final":  # A due day that was drawn is no day to aim at.
        known = np.isfinite(demand["first_due"][site])
        visits["aim"][known] = due[known]
        visits["due"][known & (number == 0)] = demand["first_due"][site[known & (number == 0)]]
    _link(visits, site)
    _follow_last_visits(visits, demand, future)
    return DueVisits(visits, due, closed, np.full(len(site), NONE))


def _by_period(subproblem: Subproblem, workable: Flags, future: Future) -> DueVisits:
    """One visit in each calendar period. Its due day is the period's last."""
    demand, days = subproblem.demand, subproblem.instance.days
    final, sites = future.stream == "final", subproblem.sites_under("calendar")
    periods = [open_periods(each if final else each.undated, subproblem.start, days) for each in sites.values()]
    site = np.repeat(list(sites), list(map(len, periods))).astype(np.intp)
    begins, ends, earliest, aim = np.concatenate([np.zeros((0, 4)), *periods]).T
    first, last = earliest.clip(0, days).astype(np.intp), ends.clip(max=days - 1).astype(np.intp)
    so_far = running_count(workable)
    closed = so_far[site, last + 1] <= so_far[site, first]
    if final:
        share = (last + 1 - begins.clip(min=0)) / (ends + 1 - begins.clip(min=0))
        wanted = (demand["turn"][site] < share) | (demand["at_once"][site] & (begins <= 0))
    else:  # Before the horizon, too, a period has had its part of the visits.
        wanted = future.draw(demand["key"][site], np.array([1000])) < 1000 * (last + 1 - first) / (ends + 1 - begins)
    wanted &= (ends < days) | ~closed

    visits = new_visits(demand, site)
    visits["first_day"], visits["last_day"], visits["due"], visits["tolerance"] = np.minimum(first, last), last, ends, 0
    visits["aim"], visits["least_gap"] = aim.clip(first, last), [sites[each].least_gap for each in site.tolist()]
    visits = visits[wanted]
    _link(visits, site[wanted])
    _follow_last_visits(visits, demand, future)
    return DueVisits(visits, (first + last)[wanted] // 2, closed[wanted], np.full(len(visits), NONE))


def _first_deadlines(subproblem: Subproblem, workable: Flags, future: Future) -> DueVisits:
    """Each customer's first visit with a deadline. The later ones depend on its day, and `Deadlines` adds them."""
    site, days = np.array(list(subproblem.sites_under("deadline")), np.intp), subproblem.instance.days
    demand = subproblem.demand[site]
    # A deadline that was only drawn must not be one that nobody could have kept.
    due = np.maximum(future.draw(demand["key"], demand["interval"]), workable[site].argmax(axis=1))
    if future.stream == "final":
        due = np.where(np.isnan(demand["first_due"]), due, demand["first_due"]).astype(np.intp)
    site, due = site[due < days], due[due < days]
    visits = new_visits(subproblem.demand, site)
    visits["has_deadline"], visits["due"], visits["last_day"] = True, due, days - 1
    visits["tolerance"] = subproblem.demand["tolerance"][site]
    _follow_last_visits(visits, subproblem.demand, future)
    return DueVisits(visits, due.clip(min=0), np.zeros(len(site), np.bool_), np.full(len(site), NONE))


class _EvenWeek(NamedTuple):
    """The most even ways to spread some visits over the workable days of a week."""

    ways: np.ndarray
    """[way, visit] -> its weekday, or NONE for a visit that the week has no day for."""
    masks: np.ndarray
    """The weekdays that each visit has in any of the ways."""
    least_gap: int
    most_gap: int


@cache
def _even_week(mask: int, visits: int) -> _EvenWeek:
    fitting = min(visits, mask.bit_count())
    ways = [days for unevenness, days in spreads(mask, fitting) if not unevenness] if fitting else [()]
    masks, surplus = [mask_of(days) for days in zip(*ways, strict=True)], visits - fitting
    gaps = [b - a for days in ways for a, b in pairwise(days)] or [1, 6]
    table = np.array([(*days, *[NONE] * surplus) for days in ways])
    return _EvenWeek(table, np.array(masks + [0] * surplus), min(gaps), max(gaps))


def _weeks_due(demand: Records, future: Future, weeks: int, weeks_before: int) -> Flags:
    """Return [customer, week] -> whether visits are due in that calendar week."""
    every, phase = demand["interval"] // 7, np.zeros(len(demand), np.intp)
    for c in np.flatnonzero(every > 1):
        agreed = members_of(int(demand["agreed_weeks"][c]))
        phases = agreed_phases(agreed, int(every[c]), max(agreed, default=0))
        phase[c] = phases[future.draw(demand["key"][[c]], np.array([len(phases)]))[0]]
    return (weeks_before + np.arange(weeks)) % every[:, None] == phase[:, None]


def _spread(keys: np.ndarray, masks: Ints, counts: Ints, future: Future) -> tuple[Indices, Indices, Indices]:
    """Draw an even spread of so many visits over the weekdays of each mask.

    Return for each visit its row of the arguments, its number within that week, and its weekday or NONE.
    """
    row, number = numbered(counts.astype(np.intp))
    weekday = np.zeros(len(row), np.intp)
    for mask, count in set(zip(masks[row].tolist(), counts[row].tolist(), strict=True)):
        ways, v = _even_week(mask, count).ways, np.flatnonzero(((masks == mask) & (counts == count))[row])
        weekday[v] = ways[future.draw(keys[row[v]], np.array([len(ways)])), number[v]]
    return row, number, weekday


def _by_week(subproblem: Subproblem, sites: Indices, workable: Flags, future: Future) -> DueVisits:
    """Each visit may take the days that it has in the most even spreads, at the gaps that those have.

    In a week that the horizon cuts, those visits are due that one such spread over the usual days, drawn once, puts
    inside it. A holiday therefore moves a visit, or closes it, but never decides whether it is due.
    """
    demand, days, offset = subproblem.demand, subproblem.instance.days, int(subproblem.weekdays[0])
    weeks = -(-(offset + days) // 7)
    whole_weeks = holds(demand["usual_days"][sites], np.arange(7 * weeks) % 7)
    whole_weeks[:, offset : offset + days] = workable[sites]
    too_soon = 7 * np.arange(1, weeks + 1) - offset <= demand["not_before"][sites, None]
    customer, week = np.nonzero(
        _weeks_due(demand[sites], future, weeks, subproblem.weeks_before) & ~(too_soon & (future.stream == "final"))
    )
    asked, mondays = demand[sites[customer]], 7 * week - offset
    masks, counts = packed(whole_weeks.reshape(len(sites), weeks, 7))[customer, week], asked["per_week"].copy()
    dated = mondays[:, None] + np.arange(7)
    within = packed((dated >= 0) & (dated < days))
    if (disturbed := (within != EVERY_DAY) & (masks != asked["usual_days"])).any():
        row, _, weekday = _spread(asked["key"], asked["usual_days"], counts, future)
        counts[disturbed] = np.bincount(row, within[row] >> weekday % 7 & 1, len(counts))[disturbed]
        masks[disturbed] &= within[disturbed]

    siblings, number, weekday = _spread(asked["key"], masks, counts, future)
    site, monday, several = sites[customer[siblings]], mondays[siblings], asked["per_week"][siblings] > 1
    visits = new_visits(demand, site)
    for mask, count in set(zip(masks.tolist(), counts.tolist(), strict=True)):
        if count > 1:
            even, v = _even_week(mask, count), np.flatnonzero(((masks == mask) & (counts == count))[siblings])
            visits["barred"][v] = EVERY_DAY & ~even.masks[number[v]]
            visits["least_gap"][v], visits["most_gap"][v] = even.least_gap, even.most_gap
    visits["first_day"], visits["last_day"] = np.maximum(monday, 0), np.minimum(monday + 6, days - 1)

    # A visit for which the week has no day counts as Sunday's, so that it belongs to one side of a cut.
    closed, inside = weekday == NONE, disturbed[siblings] | (within[siblings] >> weekday % 7 & 1 > 0)
    due = np.where(closed, visits["first_day"], monday + weekday)
    visits["due"] = due
    visits = visits[inside]
    # Single visits are linked from week to week, for the penalty on their gaps.
    _link(visits, np.where(several, NONE - siblings, site)[inside])
    _follow_last_visits(visits, demand, future)
    return DueVisits(visits, due[inside], closed[inside], np.where(several, siblings, NONE)[inside])
