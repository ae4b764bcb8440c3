"""About ten drives that stand for all of a plan's, for the planner to check."""

from collections.abc import Iterable
from urllib.parse import urlencode

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from engine.geometry.sphere import points_of
from engine.model.people import Customer, Mode, Rep
from engine.model.plan import Calendar
from engine.model.problem import Problem
from engine.model.terms.vehicles import mode_of
from engine.travel.learning.drive_log import Drives
from engine.travel.learning.estimating import TravelModel
from engine.travel.reliability import legs_of

COUNT = 10
LEAST_KM = 0.3
"""Nobody can tell the time of a shorter drive."""
STOPS_A_DAY, NEIGHBOUR, MOST_GUESSED = 8, 6, 2000
"""Before a run, a day is taken to have so many stops, each the so-manieth nearest customer of the one before."""
ENDS = ["from_lat", "from_lon", "to_lat", "to_lon"]
CHECKED = "the checked drives"
"""The name of their table, once the planner has typed a time."""
_GOOGLE_MODES: dict[Mode, str] = {"car": "driving", "two-wheeler": "driving", "bicycle": "bicycling", "foot": "walking"}


def are_typed(name: str, headers: Iterable[str]) -> bool:
    """Tell whether a table of drives is that of the ten, and no upload."""
    return name == CHECKED and list(headers) == ["from", "to", *ENDS, "minutes"]


def sample_drives(problem: Problem, calendar: Calendar | None = None) -> pd.DataFrame:
    """Return from, to and ENDS, the shortest first. Each stands for an equal part of the driving time."""
    legs = _planned(problem, calendar) if calendar and len(calendar.stops) else _guessed(problem)
    legs = legs[legs["crow_km"] >= LEAST_KM]
    drives = Drives.between(legs[ENDS].to_numpy(float).reshape(-1, 2, 2))
    legs = legs[~TravelModel(problem.settings, problem.roads).over_water(drives)[0]]  # The rules time a crossing.
    rough = [customer.customer_id for customer in problem.customers if customer.is_rough]
    if len(exact := legs[~legs["from"].isin(rough) & ~legs["to"].isin(rough)]) >= len(legs) / 2:
        legs = exact
    legs = legs.sort_values("crow_km", kind="stable")
    # Time grows more slowly than distance.
    total = (legs["weight"] * legs["crow_km"] ** 0.7).cumsum().to_numpy()
    chosen = np.searchsorted(total, (np.arange(COUNT) + 0.5) / COUNT * total[-1]) if len(legs) else []
    sample = legs.iloc[chosen]
    return sample[~sample["crow_km"].round(6).duplicated()][["from", "to", *ENDS]].round(6).reset_index(drop=True)


def _planned(problem: Problem, calendar: Calendar) -> pd.DataFrame:
    legs, travel = legs_of(calendar), problem.settings.travel
    if usual := [rep.rep_id for rep in problem.reps if mode_of(rep, travel) == travel.mode]:
        legs = legs[legs["rep_id"].isin(usual)]
    ids = {end: legs[name].fillna("") for end, name in (("from", "from_id"), ("to", "customer_id"))}
    named = {end: keys.where(keys != "", legs["rep_id"]) for end, keys in ids.items()}
    return legs.assign(**named, to_lat=legs["lat"], to_lon=legs["lon"], weight=1.0)


def _guessed(problem: Problem) -> pd.DataFrame:
    customers, points = problem.customers, points_of(problem.customers)
    some = np.arange(0, len(customers), len(customers) // MOST_GUESSED + 1)
    hops = KDTree(points).query(points[some], [min(NEIGHBOUR + 1, len(points))])
    commutes = KDTree(points_of(problem.reps)).query(points[some], [1])

    def row(start: Customer | Rep, end: Customer, crow_km: float, weight: float) -> tuple[object, ...]:
        key = start.rep_id if isinstance(start, Rep) else start.customer_id
        return key, end.customer_id, start.lat, start.lon, end.lat, end.lon, crow_km, weight / end.interval_days

    rows = [
        row(places[near], customers[c], km, weight)
        for places, found, weight in ((customers, hops, STOPS_A_DAY - 1), (problem.reps, commutes, 2))
        for c, km, near in zip(some, found[0][:, 0], found[1][:, 0], strict=True)
    ]
    return pd.DataFrame(rows, columns=["from", "to", *ENDS, "crow_km", "weight"])


def directions_link(ends: tuple[float, ...], mode: Mode) -> str:
    """Return the address of Google Maps' directions for the four values of ENDS."""
    origin, destination = (f"{lat:.5f},{lon:.5f}" for lat, lon in (ends[:2], ends[2:]))
    query = {"api": 1, "origin": origin, "destination": destination, "travelmode": _GOOGLE_MODES[mode]}
    return f"https://www.google.com/maps/dir/?{urlencode(query)}"
