"""The traffic zones as a picture of one week."""

from collections.abc import Sequence
from datetime import timedelta

import numpy as np
import pandas as pd

from engine.model.settings import Settings, TrafficZone
from engine.model.times.hours import MINUTES_PER_DAY
from engine.travel.traffic import zone_table

_CELL_MINUTES = 15


def weekly_traffic(settings: Settings, traffic: Sequence[TrafficZone]) -> pd.DataFrame:
    """Return the factors of the horizon's first seven days: a row a weekday, a column a time of day in hours."""
    days = sorted((settings.horizon.start + timedelta(days=day) for day in range(7)), key=lambda day: day.weekday())
    times = np.arange(_CELL_MINUTES / 2, MINUTES_PER_DAY, _CELL_MINUTES)
    rows = []
    for day in days:
        zones, _ = zone_table(traffic, [day], ())
        rows.append(zones["factor"][np.searchsorted(zones["until"], times)])
    return pd.DataFrame(rows, index=[f"{day:%a}" for day in days], columns=times / 60)
