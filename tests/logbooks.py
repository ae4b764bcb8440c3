"""Made-up drives whose true times are known."""

from dataclasses import replace

import numpy as np
import pandas as pd

from engine.travel.learning.drive_log import Drives
from tests.problems import position

MONDAY = np.datetime64("2027-02-01T00:00:00")


def true_minutes(crow_km):
    """Much slower than the default on short drives, and quicker on long ones."""
    return 5 * crow_km**0.7


def drives(count, seed=0, width_km=30, noise=0.0, timed=False, reps=()):
    """Drives of all lengths up to about `width_km`, within a square of twice that."""
    rng = np.random.default_rng(seed)
    starts = rng.uniform(-width_km, width_km, (count, 2))
    angles, lengths = rng.uniform(0, 2 * np.pi, count), np.exp(rng.uniform(np.log(0.6), np.log(width_km), count))
    ends = np.stack([starts, starts + lengths[:, None] * np.column_stack([np.cos(angles), np.sin(angles)])], axis=1)
    made = Drives.between(np.array([[list(position(*end).values()) for end in drive] for drive in ends]))
    made = replace(made, minutes=true_minutes(made.crow_km) * rng.lognormal(-(noise**2) / 2, noise, count))
    if timed:
        minutes = rng.choice([0, 1, 2, 3, 4, 7, 8, 9], count) * 1440 + rng.integers(6 * 60, 20 * 60, count)
        made = replace(made, depart=MONDAY + minutes.astype("timedelta64[m]"))
    return replace(made, rep=rng.choice(reps, count).astype(object)) if reps else made


def table_of(made):
    table = pd.DataFrame(made.ends.reshape(-1, 4), columns=["from_lat", "from_lon", "to_lat", "to_lon"])
    return table.assign(minutes=made.minutes.round(1))
