"""Contracts in days of the horizon, and how much each kind of visit matters to a search."""

from collections.abc import Mapping
from datetime import date, timedelta
from functools import lru_cache

import numpy as np

from engine.basics.arrays import Floats, Ints
from engine.kernels.routing.steering import DAYS_FOR_AN_HOUR, HOURS_FOR_A_CALL
from engine.model.terms.due_rules import Contract

RANKS = {"calendar": 30, "deadline": 1000}
"""A visit under these rules outranks so many visits that are only due around a day."""
WAITING_HOURS = 0.03, 0.15
"""What each day of waiting is worth for a visit that has only just fallen due, and for one that is ages overdue."""


def most_steering_hours(days: int) -> float:
    """Return the most that the day of a visit without a deadline can be worth, in a horizon of so many days."""
    return HOURS_FOR_A_CALL + WAITING_HOURS[1] * days + (days / DAYS_FOR_AN_HOUR) ** 2


@lru_cache(maxsize=256)
def _deadlines(interval: Contract, start: date, days: int) -> Ints:
    return np.array([(interval.after(start + timedelta(day)) - start).days for day in range(days)], np.int32)


def deadline_table(contracts: Mapping[int, Contract], sites: int, start: date, days: int) -> Ints:
    """Return `Instance.deadlines`."""
    binding = {site: contract for site, contract in contracts.items() if contract.rule == "deadline"}
    table = np.zeros((sites if binding else 0, days), np.int32)
    for site, contract in binding.items():
        table[site] = _deadlines(contract.undated, start, days)
    return table


@lru_cache(maxsize=4096)
def open_periods(contract: Contract, start: date, days: int) -> Floats:
    """Return a row for each calendar period that touches the horizon and is not settled.

    It holds the period's first and last day, the first on which its visit may be, and the day to aim at or NaN.
    """
    rows, before, aim = [], contract.visit_before, contract.first_due
    soonest = (before - start).days + contract.least_gap if before else 0
    for first, last in contract.periods(start, start + timedelta(days - 1)):
        begins, ends = (first - start).days, (last - start).days
        # The visit keeps the place in its period that the first one has in its own.
        near = begins + (aim - contract.period_of(aim)[0]).days if aim else np.nan
        rows.append((begins, ends, max(begins, soonest), near))
    return np.array(rows, float).reshape(-1, 4)
