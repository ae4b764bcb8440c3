"""Reps whose homes are chosen for them, and who are called after their towns."""

from collections.abc import Sequence
from dataclasses import asdict, replace

import pandas as pd

from engine.atlas.towns import towns_at
from engine.basics.text import fold
from engine.geometry.homes import suggest_homes
from engine.geometry.sphere import points_of
from engine.model.people import Addressed, Customer, Rep
from engine.model.problem import Problem

TOWN_KM, QUARTER_KM = 8, 3
"""A place without a town of its own belongs to the largest within the first distance, or else to the nearest. Where
several homes share a town, the second distance finds their quarters.
"""


def suggest_reps(customers: Sequence[Customer], count: int) -> tuple[Rep, ...]:
    """Return a team of `count` with free homes, numbered from north to south."""
    digits = max(len(str(count)), 2)
    return with_suggested_homes(
        [Rep(rep_id=f"R{q + 1:0{digits}}", lat=0, lon=0, free_home=True) for q in range(count)], customers
    )


def named_reps(customers: Sequence[Customer]) -> dict[str, list[Customer]]:
    """Return the customers of each of today's reps. Spellings that differ only in case or accents are one rep."""
    spelled, found = dict[str, str](), dict[str, list[Customer]]()
    for customer in customers:
        if name := customer.current_rep:
            found.setdefault(spelled.setdefault(fold(name), name), []).append(customer)
    return dict(sorted(found.items()))


def todays_reps(customers: Sequence[Customer]) -> tuple[Rep, ...]:
    """Return the reps whom the customers name, each with a home amid his or her own work."""
    homes = {name: suggest_homes(own, 1)[0] for name, own in named_reps(customers).items()}
    return tuple(Rep(rep_id=name, lat=home.lat, lon=home.lon) for name, home in homes.items())


def with_suggested_homes(reps: Sequence[Rep], customers: Sequence[Customer]) -> tuple[Rep, ...]:
    fixed = [rep for rep in reps if not rep.free_home]
    return rehoused(reps, suggest_homes(customers, len(reps) - len(fixed), fixed))


def rehoused(reps: Sequence[Rep], homes: Sequence[Customer]) -> tuple[Rep, ...]:
    """Move the reps whose homes are free to the places of these customers, in order. A name of their own stays."""
    cities, quarters = (towns_at(points_of(homes), km)["name"].tolist() for km in (TOWN_KM, QUARTER_KM))
    towns = [home.town or city for home, city in zip(homes, cities, strict=True)]
    names = [town if towns.count(town) == 1 else quarter for town, quarter in zip(towns, quarters, strict=True)]
    moves = zip(homes, names, strict=True)

    def moved(rep: Rep, home: Customer, town: str) -> Rep:
        name = town if rep.name in ("", rep.town) else rep.name
        return replace(rep, **asdict(Addressed(town=town)), lat=home.lat, lon=home.lon, name=name)

    return tuple(moved(rep, *next(moves)) if rep.free_home else rep for rep in reps)


def lodging_towns(problem: Problem, customer_ids: pd.Series) -> pd.Series:
    """Return the town of each customer near whom a night is spent. Empty ids stay empty."""
    wanted = set(customer_ids)
    near = [customer for customer in problem.customers if customer.customer_id in wanted]
    found = towns_at(points_of(near), TOWN_KM)["name"].tolist() if near else []
    towns = {customer.customer_id: customer.town or town for customer, town in zip(near, found, strict=True)}
    return customer_ids.map(towns | {"": ""})
