"""Deadlines and calendar periods in the dated calendar of a call cycle. Its patterns keep them; a holiday must too."""

from collections.abc import Iterator
from datetime import timedelta

import numpy as np

from engine.basics.arrays import NONE, Indices, Records, members
from engine.calendars.futures import Future
from engine.calendars.problem_data import Subproblem
from engine.model.terms.due_rules import Contract


def _by_customer(subproblem: Subproblem, visits: Records) -> Iterator[tuple[int, Contract, Indices]]:
    """Yield each site with a contract, and its visits in the order of their days in the pattern."""
    at = members(visits["site"], len(subproblem.demand)) if subproblem.contracts else []
    for site, contract in subproblem.contracts.items():
        if len(at[site]):
            yield site, contract, at[site][np.argsort(visits["due"][at[site]], kind="stable")]


def keep_to_contracts(subproblem: Subproblem, visits: Records) -> None:
    """Narrow the ranges of visits that are due on their pattern's days, so that moving one keeps its period."""
    start = subproblem.start
    for _, contract, own in _by_customer(subproblem, visits):
        for v in own.tolist() if contract.rule == "calendar" else ():
            first, last = ((day - start).days for day in contract.period_of(start + timedelta(visits["due"][v])))
            visits["first_day"][v] = max(visits["first_day"][v], first)
            visits["last_day"][v] = min(visits["last_day"][v], last)


def days_in_time(subproblem: Subproblem, visits: Records) -> tuple[Indices, Indices]:
    """Return the first and last day to which each visit can move without making itself or the next one late."""
    first, last = visits["first_day"].astype(np.intp), visits["last_day"].astype(np.intp)
    for site, contract, own in _by_customer(subproblem, visits):
        if contract.rule == "deadline":
            days, deadlines = visits["due"][own].astype(np.intp), subproblem.instance.deadlines[site]
            before = np.append(np.nan_to_num(subproblem.demand["first_due"][site], nan=days[0]), deadlines[days[:-1]])
            after = np.searchsorted(deadlines, np.append(days[1:], len(deadlines)))
            first[own], last[own] = after.clip(first[own], days), before.clip(days, last[own])
    return first, last


def note_due_days(subproblem: Subproblem, visits: Records, future: Future) -> None:
    """Replace the days of the pattern with the deadlines, and the periods' last days, that the visits have."""
    start = subproblem.start
    for site, contract, own in _by_customer(subproblem, visits):
        days = np.where(visits["route"][own] == NONE, visits["due"][own], visits["day"][own]).astype(np.intp)
        if contract.rule == "calendar":
            visits["due"][own] = [(contract.period_of(start + timedelta(day))[1] - start).days for day in days.tolist()]
        else:
            first = subproblem.demand["first_due"][site] if future.stream == "final" else np.nan
            visits["due"][own] = np.append(
                np.nan_to_num(first, nan=days[0]), subproblem.instance.deadlines[site, days[:-1]]
            )
            visits["has_deadline"][own] = True
