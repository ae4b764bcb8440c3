"""One rep's day, as stops and as activities."""

from datetime import date

import pandas as pd

from engine.atlas.home_towns import lodging_towns
from engine.model.job_details import jobs_of
from engine.model.names import customer_name
from engine.model.plan import Calendar
from engine.model.problem import Problem


def day_stops(problem: Problem, calendar: Calendar, rep_id: str, day: date) -> pd.DataFrame:
    """Return the day's rows of `calendar.stops`, with more columns.

    `number` counts the places that are called at from 1, and is 0 for other stops. Jobs that follow each other at one
    site share theirs. `place` is a label, `job` says what is done there, and `windows` are opening hours.
    """
    stops = calendar.stops[calendar.stops["date"] == pd.Timestamp(day)]
    stops = stops[stops["rep_id"] == rep_id].reset_index(drop=True)
    wanted = set(stops["customer_id"])
    customers = {c.customer_id: c for c in problem.customers if c.customer_id in wanted}
    holiday = bool(problem.settings.labour.holidays_among([day]))
    is_visit = stops["kind"] == "visit"
    visited = [customers[key] if visit else None for key, visit in zip(stops["customer_id"], is_visit, strict=True)]
    towns = lodging_towns(problem, stops["customer_id"].where(stops["kind"].isin(["start", "end"]), ""))
    others = [
        f"Night in {town}" if town else kind.capitalize() for town, kind in zip(towns, stops["kind"], strict=True)
    ]
    sites = pd.Series([c and (c.site_id or c.customer_id, c.lat, c.lon) for c in visited], dtype=object).dropna()
    jobs = stops["customer_id"].map(jobs_of(problem))
    return stops.assign(
        number=(sites != sites.shift()).cumsum().reindex(stops.index, fill_value=0).astype(int),
        job=jobs.where(is_visit, ""),
        place=[customer_name(c) if c else other for c, other in zip(visited, others, strict=True)],
        windows=pd.Series([c.opening_hours.on(day, holiday) if c else () for c in visited], dtype=object),
    )


def activities(stops: pd.DataFrame) -> pd.DataFrame:
    """Cut `day_stops` into rows of (row of the stop, activity, start, end), in minutes after midnight.

    The activities Driving, Waiting, Visit and Break tile the route. Open marks a customer's opening hours.
    """
    rows = []
    left = None
    for row, stop in enumerate(stops.to_dict("records")):
        rows += [(row, "Open", opens, closes) for opens, closes in stop["windows"]]
        if left is not None:
            rows.append((row, "Driving", left, stop["arrive"]))
            rows.append((row, "Waiting", stop["arrive"], stop["begin"]))
            rows.append((row, "Break" if stop["kind"] == "break" else "Visit", stop["begin"], stop["leave"]))
        left = stop["leave"]
    table = pd.DataFrame(rows, columns=["row", "activity", "start", "end"])
    return table[table["end"] - table["start"] > 1e-6]
