"""The customers as a planner would check them: how many, and how many visits a week, by rhythm and by rep."""

from collections.abc import Callable, Sequence

import pandas as pd

from engine.basics.text import count, first_few
from engine.model.people import Customer
from engine.model.rhythms import asked_days, mean_gap, visits_a_week

MOST_RHYTHMS = 10


def by_rhythm(customers: Sequence[Customer]) -> pd.DataFrame:
    """Return `customers`, `visits` and `hours` a week for each rhythm, the most frequent first."""
    table = _summed(sorted(customers, key=mean_gap), _rhythm)
    if len(table) <= MOST_RHYTHMS:
        return table
    usual = table.index.isin(table["customers"].nlargest(MOST_RHYTHMS - 1).index)
    return pd.concat([table[usual], table[~usual].sum().to_frame(f"{(~usual).sum()} others").T])


def by_rep(customers: Sequence[Customer]) -> pd.DataFrame:
    """Return the same for each of today's reps. It is empty if the customers name none."""
    named = sorted(customers, key=lambda c: (not c.current_rep, c.current_rep))
    return _summed(named if named and named[0].current_rep else [], lambda c: c.current_rep or "no rep")


def in_words(customers: Sequence[Customer]) -> list[str]:
    """Return a line for the whole, and one for each of the two tables."""
    visits = per_week(sum(map(visits_a_week, customers)))
    lines = [f"Understood: {count(len(customers), 'customer')}, with {visits} visits a week."]
    for title, table in (("rhythm", by_rhythm(customers)), ("rep", by_rep(customers))):
        parts = [
            f"{name}: {row['customers']:,.0f} ({per_week(row['visits'])} a week)" for name, row in table.iterrows()
        ]
        lines += [f"  By {title}: {first_few(parts, 20)}."] * bool(parts)
    return lines


def per_week(amount: float) -> str:
    return f"{amount:,.0f}" if amount >= 10 else f"{round(amount, 1):g}"


def _rhythm(customer: Customer) -> str:
    days, visits = asked_days(customer), customer.visits_per_week or 1
    if visits > 1:
        return f"{visits} times " + ("a week" if days == 7 else f"in {count(days / 7, 'week')}")
    if days % 7 == 0:
        return "weekly" if days == 7 else f"every {days // 7} weeks"
    return f"every {count(days, 'day')}"


def _summed(customers: Sequence[Customer], label: Callable[[Customer], str]) -> pd.DataFrame:
    rows = [(label(c), 1, (visits := visits_a_week(c)), visits * c.visit_minutes / 60) for c in customers]
    return pd.DataFrame(rows, columns=["label", "customers", "visits", "hours"]).groupby("label", sort=False).sum()
