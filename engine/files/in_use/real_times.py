"""What a log with times shows: how long visits really last, and the drives between them."""

from itertools import pairwise

import pandas as pd

from engine.basics.text import clock
from engine.model.in_use.visit_log import VisitLog
from engine.model.problem import Problem

LEAST_MINUTES, LEAST_SHARE = 5, 0.15
"""A length is worth suggesting if it differs from the list's by both."""


def _timed(log: VisitLog) -> pd.DataFrame:
    return log.entries[log.entries["made"] & log.entries["leave"].notna()]


def real_lengths(log: VisitLog, problem: Problem) -> pd.DataFrame:
    """Return customer_id, visits, the list's visit_minutes and the log's median real_minutes, where the two differ."""
    visits = _timed(log).assign(minutes=lambda rows: rows["leave"] - rows["begin"])
    table = visits.groupby("customer_id")["minutes"].agg(visits="size", real_minutes="median").round().reset_index()
    listed = table["customer_id"].map({c.customer_id: c.visit_minutes for c in problem.customers}).astype(float)
    table.insert(2, "visit_minutes", listed)
    differs = (table["real_minutes"] - listed).abs() >= (LEAST_SHARE * listed).clip(lower=LEAST_MINUTES)
    return table[differs].reset_index(drop=True)


def real_drives(log: VisitLog, problem: Problem) -> pd.DataFrame:
    """Return the gaps between a rep's visits as a table of drives. Those in which he or she may have waited are not."""
    customers = {customer.customer_id: customer for customer in problem.customers}
    made, rows = log.entries[log.entries["made"] & (log.entries["rep_id"] != "")], []
    for _, day in made.groupby(["date", "rep_id"]):
        # A visit without a time may lie in any of the day's gaps.
        visits = day.sort_values("begin").to_dict("records") if day["begin"].notna().all() else []
        for one, other in pairwise(visits):
            a, b = customers.get(one["customer_id"]), customers.get(other["customer_id"])
            opens = (opens for opens, _ in b.opening_hours.on(other["date"].date())) if b else ()
            waited = any(one["leave"] < at <= other["begin"] < at + LEAST_MINUTES for at in opens)
            if a and b and other["begin"] > one["leave"] and not waited:
                minutes, depart = (
                    round(other["begin"] - one["leave"], 1),
                    f"{one['date']:%Y-%m-%d} {clock(one['leave'])}",
                )
                rows.append((a.lat, a.lon, b.lat, b.lon, minutes, depart, one["rep_id"]))
    return pd.DataFrame(rows, columns=["from_lat", "from_lon", "to_lat", "to_lon", "minutes", "depart", "rep_id"])
