"""Nights away, and the trips of several days that they make."""

import pandas as pd

from engine.atlas.home_towns import lodging_towns
from engine.basics.text import first_few
from engine.model.plan import Calendar
from engine.model.problem import Problem


def nights_of(problem: Problem, calendar: Calendar) -> pd.DataFrame:
    """Return a row for each night away, by rep and date: rep_id, date, town, arrive, and leave (on the next day)."""
    lodged = calendar.stops[calendar.stops["customer_id"] != ""]
    ends, starts = (lodged[lodged["kind"] == kind].sort_values(["rep_id", "date"]) for kind in ("end", "start"))
    mornings = starts[["rep_id", "leave"]].assign(date=starts["date"] - pd.Timedelta(days=1))
    nights = ends[["rep_id", "date", "arrive"]].merge(mornings, how="left").set_axis(ends.index)
    return nights.assign(town=lodging_towns(problem, ends["customer_id"]))


def trips_of(problem: Problem, calendar: Calendar) -> pd.DataFrame:
    """Return a row for each trip of several days: rep_id, first_day, last_day, nights, towns, visits, km, hours."""
    days = calendar.trips.merge(nights_of(problem, calendar)[["rep_id", "date", "town"]], how="left")
    days = days.sort_values(["rep_id", "date"], kind="stable")
    trips = days.groupby((~days["night"].shift(fill_value=False)).cumsum()).agg(
        rep_id=("rep_id", "first"),
        first_day=("date", "first"),
        last_day=("date", "last"),
        nights=("night", "sum"),
        towns=("town", lambda towns: first_few(towns.dropna())),
        **{name: (name, "sum") for name in ("visits", "km", "hours")},
    )
    return trips[trips["nights"] > 0].reset_index(drop=True)
