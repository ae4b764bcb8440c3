"""Each customer's visits in one call cycle, and the patterns of days from which they choose."""

from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from engine.basics.arrays import NONE, Flags, Indices, Ints, Records
from engine.calendars.contracts.priorities import outranking
from engine.calendars.due import new_visits, numbered
from engine.calendars.problem_data import Subproblem
from engine.calendars.weekday_sets import EVERY_DAY, members_of, packed, spreads
from engine.kernels.cycles.cycle_search import NEIGHBOURS
from engine.kernels.cycles.patterns import MOST_ATTEMPTS, PATTERN, SERIES, Patterns
from engine.model.rhythms import agreed_phases
from engine.model.terms.due_rules import patterns_that_keep

UNEVENNESS = 0.03
"""The surcharge on each unit of a pattern's unevenness, in missed visits. Only a lack of room makes it worth paying."""
AGREED = 4
"""A visit on agreed days is so many times as urgent, so that where room is short it keeps its place."""


class _Options(NamedTuple):
    """What one series may do."""

    patterns: tuple[tuple[int, ...], ...]
    unevenness: tuple[int, ...]
    """Of each pattern. It is empty if no rep can keep any, and the one pattern only says when the visits are missed."""
    closed: bool = False


@dataclass(frozen=True)
class CycleVisits:
    """The visits of one cycle, series after series."""

    days: int
    visits: Records
    patterns: Patterns
    nominal_day: Indices
    """The day that a visit is listed on if its series gets no place."""
    closed: Flags
    """Whether the week has no day left for it on which the customer opens and the team works."""


@lru_cache(maxsize=4096)
def _options(
    visits: int, every: int, workable: int, usable: int, agreed_weeks: int, in_time: frozenset[int], weeks: int
) -> tuple[_Options, ...]:
    """Return the series of a customer with so many `visits` in one week out of `every`.

    Of the `workable` weekdays, on which it takes visits and the team works, its own reps work on the `usable` ones.
    Patterns that begin on the days `in_time` keep its deadlines or periods, and no other is offered if one does.
    """
    phases = agreed_phases(members_of(agreed_weeks), every, weeks)

    def laid_out(weekdays: tuple[int, ...], phase: int) -> tuple[int, ...]:
        return tuple(7 * week + day for week in range(phase, weeks, every) for day in weekdays)

    fitting, found = min(visits, usable.bit_count()), []
    if fitting == usable.bit_count() and len(phases) == 1:
        # With no choice left each weekday stands alone, so that one which fails does not take the others along.
        found += [_Options((laid_out((day,), phases[0]),), (0,)) for day in members_of(usable)]
    elif fitting:
        ways = [(laid_out(days, phase), uneven) for uneven, days in spreads(usable, fitting) for phase in phases]
        ways = [way for way in ways if way[0][0] in in_time] or ways
        found.append(_Options(*zip(*ways, strict=True)))  # type: ignore[arg-type]
    spare = [*members_of(workable & ~usable), *members_of(EVERY_DAY & ~workable)][: visits - fitting]
    return (*found, *(_Options((laid_out((day,), phases[0]),), (), not workable >> day & 1) for day in spare))


def cycle_visits(dated: Subproblem, reps: Ints, kept: Records) -> CycleVisits:
    """Lay out the visits in the usual weeks of a cycle, which any of [site, k] -> `reps` may make.

    Customers among the `kept` stops have no choice of days.
    """
    usual = dated.cycle
    assert usual is not None
    demand, days = usual.demand, usual.instance.days
    works = packed(usual.at_work()[:, :7])
    workable = demand["agreed_days"] & packed(usual.workable()[:, :7])
    usable = workable & np.bitwise_or.reduce(np.append(works, 0)[reps], axis=1)
    agreed_weeks = demand["agreed_weeks"].copy()
    if kept is not None:
        usable[kept["site"]] = agreed_weeks[kept["site"]] = 0
        np.bitwise_or.at(usable, kept["site"], 1 << kept["day"] % 7)
        np.bitwise_or.at(agreed_weeks, kept["site"], np.uint64(2) << (kept["day"] // 7).astype(np.uint64))
    terms = demand["per_week"], demand["interval"] // 7, workable, usable, agreed_weeks
    in_time = [frozenset[int]()] * len(demand)
    for site, contract in dated.contracts.items():
        in_time[site] = patterns_that_keep(
            contract, int(demand["interval"][site]) // 7, dated.start, dated.instance.days, dated.weeks_before
        )
    kinds = zip(*(column.tolist() for column in terms), in_time, strict=True)
    listed = [(site, options) for site, kind in enumerate(kinds) for options in _options(*kind, days // 7)]

    patterns: list[tuple[int, float]] = []
    flat: list[int] = []
    first_pattern: dict[int, int] = {}  # By identity: customers of one kind share their options.
    for _, options in listed:
        if id(options) not in first_pattern:
            first_pattern[id(options)] = len(patterns)
            for pattern, unevenness in zip(options.patterns, options.unevenness or (0,), strict=True):
                patterns.append((len(flat), unevenness * UNEVENNESS * usual.urgency))
                flat += pattern

    series = np.zeros(len(listed), SERIES)
    series["site"] = [site for site, _ in listed]
    series["visits"] = [len(options.patterns[0]) for _, options in listed]
    series["first_visit"] = np.cumsum(series["visits"]) - series["visits"]
    series["first_pattern"] = [first_pattern[id(options)] for _, options in listed]
    series["patterns"] = [len(options.unevenness) for _, options in listed]
    agreed = (demand["agreed_days"] != EVERY_DAY) | (agreed_weeks > 0)
    urgency = usual.urgency * (1 + demand["importance"]) * np.where(agreed, AGREED, 1)
    urgency = outranking(dated.contracts, np.arange(len(demand)), urgency)
    series["urgency"] = urgency[series["site"]] * series["visits"] * (series["patterns"] > 0)

    series_of, number = numbered(series["visits"])
    visits = new_visits(demand, series["site"][series_of])
    visits["last_day"], visits["urgency"] = days - 1, series["urgency"][series_of]
    table, day_list = np.array(patterns, PATTERN), np.array(flat, np.int32)
    work = np.full(MOST_ATTEMPTS, NONE, np.int32), np.zeros(days)
    return CycleVisits(
        days,
        visits,
        Patterns(series, table, day_list, series_of.astype(np.int32), _nearest(usual, series), *work),
        day_list[table["first_day"][series["first_pattern"][series_of]] + number].astype(np.intp),
        np.array([options.closed for _, options in listed], np.bool_)[series_of],
    )


def _nearest(usual: Subproblem, series: Records) -> np.ndarray:
    points = np.column_stack([usual.instance.sites[axis][series["site"]] for axis in "xyz"])
    if not len(points):
        return np.zeros((0, 1), np.int32)
    return KDTree(points).query(points, range(1, min(NEIGHBOURS, len(points)) + 1))[1].astype(np.int32)
