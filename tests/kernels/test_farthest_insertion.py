"""The tours of typical days against a plain reference."""

import math

import numpy as np
import pytest

from engine.kernels.districting.farthest_insertion import SPOT, drive_days
from engine.model.settings import Travel
from engine.travel.straight import LegCurves

DAYS, DETOUR, TOWN_KM, TOWN_PACE, ROAD_PACE = 12, 1.3, 10.0, 2.0, 0.9


def legs_of(tour):
    return [math.dist(a, b) for a, b in zip(tour, tour[1:] + tour[:1], strict=True)]


def farthest_insertion(home, places):
    tour, left = [home], list(places)
    while left:
        place = max(left, key=lambda place: min(math.dist(place, stop) for stop in tour))
        left.remove(place)
        tour = min(([*tour[:i], place, *tour[i:]] for i in range(1, len(tour) + 1)), key=lambda t: sum(legs_of(t)))
    return tour


@pytest.mark.parametrize("seed", range(12))
def test_a_mean_day_is_that_of_plain_farthest_insertion(seed):
    rng = np.random.default_rng(seed)
    spots = np.zeros(1 + 2 * seed, SPOT)
    for name, high in (("x", 40), ("y", 40), ("z", 5), ("phase", 1.4), ("share", 1.1)):
        spots[name] = rng.uniform(0, high, len(spots))
    home, *places = spots[["x", "y", "z"]].tolist()

    expected = np.zeros(3)
    for day in range(DAYS):
        due = np.abs((day / DAYS - spots["phase"][1:]) % 1 - 0.5) < spots["share"][1:] / 2
        km = DETOUR * np.array(legs_of(farthest_insertion(home, [p for p, on in zip(places, due, strict=True) if on])))
        minutes = [min(leg, TOWN_KM) * TOWN_PACE + max(leg - TOWN_KM, 0) * ROAD_PACE for leg in km]
        expected += km.sum(), sum(minutes), minutes[0] + minutes[-1]

    speeds = Travel(detour_factor=DETOUR, town_km=TOWN_KM, town_speed=60 / TOWN_PACE, road_speed=60 / ROAD_PACE)
    found = drive_days(spots, np.zeros(len(spots), np.int32), DAYS, LegCurves.by_speeds(speeds).bands)
    assert found == pytest.approx(expected / DAYS)
