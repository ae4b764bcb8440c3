"""How a mended calendar differs from the announced one: visit by visit, in the reps' calendars, and in money."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from datetime import date
from typing import NamedTuple

import numpy as np
import pandas as pd

from engine.calendars.problem_data import ProblemData
from engine.model.in_use.announced import events_in
from engine.model.in_use.progress import CHANGES, STOPS
from engine.model.in_use.visit_log import table_of
from engine.model.plan import whole_visits
from engine.notes import on_replanning
from engine.planning.in_use.earlier_days import trips_in
from engine.planning.in_use.owed import Account, Owed

Placed = tuple[int | None, int]
"""The day for which a visit was announced, if it was, and its day now."""


def changes_of(
    start: date,
    accounts: Mapping[str, Account],
    placed: Mapping[str, list[Placed]],
    before: pd.DataFrame,
    after: pd.DataFrame,
    visits: pd.DataFrame,
) -> pd.DataFrame:
    """Return `Progress.changes` for the customers of `accounts`, from the stops `before` and `after`."""
    old, new = (_by_visit(start, stops[stops["customer_id"].isin(accounts.keys())]) for stops in (before, after))
    unmade = visits[visits["status"] != "planned"]
    reasons = dict(zip(unmade["customer_id"].tolist(), unmade["reason"].tolist(), strict=True))
    rows = []
    for customer_id, account in accounts.items():
        for was, now, why in _differences(account, placed.get(customer_id, []), reasons.get(customer_id, "")):
            old_rep, old_begin = (old.get((customer_id, was)) or [("", np.nan)]).pop(0)
            rep_id, begin = (new.get((customer_id, now)) or [("", np.nan)]).pop(0)
            if was is None or now is None:
                change = "added" if was is None else "dropped"
            elif rep_id != old_rep and why != on_replanning.rep_changed():
                change = "covered"
            elif was != now or rep_id != old_rep:
                change = "moved"
            elif abs(begin - old_begin) >= 1 / 12:
                change = "retimed"
            else:
                continue
            usual = on_replanning.day_changed() if change == "retimed" else on_replanning.made_way()
            dates = (pd.NaT if day is None else pd.Timestamp(start) + pd.Timedelta(days=day) for day in (was, now))
            rows.append((customer_id, change, *dates, str(why or usual), rep_id or old_rep, old_begin, begin))
    table = table_of(CHANGES, rows)
    return table.loc[table["new_date"].fillna(table["old_date"]).sort_values(kind="stable").index].reset_index(
        drop=True
    )


def _by_visit(start: date, stops: pd.DataFrame) -> dict[tuple[str, int | None], list[tuple[str, float]]]:
    visits, found = whole_visits(stops), defaultdict(list)
    visits = visits[~visits["continues"]]
    columns = visits["customer_id"], (visits["date"] - pd.Timestamp(start)).dt.days, visits["rep_id"], visits["begin"]
    for customer_id, day, rep_id, begin in zip(*(column.tolist() for column in columns), strict=True):
        found[customer_id, day].append((rep_id, begin))
    return found


def _differences(
    account: Account, placed: list[Placed], why_missed: str
) -> Iterator[tuple[int | None, int | None, str]]:
    """Yield each visit's day before and now, and what is known of the cause."""
    announced: list[Owed] = [each for each in account.owed if each.day is not None]
    fresh = [each for each in account.owed if each.day is None]
    for was, now in sorted(placed, key=lambda pair: (pair[0] != pair[1], pair[1])):
        if own := next((each for each in announced if each.day == was), None):
            announced.remove(own)
            yield was, now, own.cause or (on_replanning.deadline_moved() if own.chained and was != now else "")
        else:
            own = min(
                fresh, key=lambda each: (not each.first <= now <= each.last, each.last - each.first), default=None
            )
            fresh = [each for each in fresh if each is not own]
            yield None, now, (own.cause or on_replanning.room_found()) if own else on_replanning.deadline_moved()
    for each in announced:
        why = why_missed or on_replanning.deadline_moved()
        yield each.day, None, on_replanning.lost(each.cause, why) if each.cause and each.cause != why else why
    for day, cause in account.dropped:
        yield day, None, cause


def numbered_events(
    earlier: pd.DataFrame, announced: pd.DataFrame, stops: pd.DataFrame
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the stops with the numbers that their events had when `announced`, and the announced ones that are gone.

    `earlier` are all other stops that ever had a number.
    """
    old, new, numbers = _events(announced), _events(stops), dict[int, int]()
    highest = defaultdict[tuple[str, str], int](int)
    for each in (*_events(earlier), *old):
        highest[each.key] = max(highest[each.key], each.number)
    for on_its_day in (True, False):  # First those that keep their day, and then the others in their order.
        waiting = defaultdict(list)
        for each in old:
            waiting[each.key, on_its_day and each.day].append(each)
        for each in new:
            if each.row not in numbers and (same := waiting[each.key, on_its_day and each.day]):
                numbers[each.row] = same.pop(0).number
        old = sorted(each for same in waiting.values() for each in same)
    for each in (each for each in new if each.row not in numbers):
        numbers[each.row] = highest[each.key] = highest[each.key] + 1
    events = pd.Series(numbers, dtype=np.int64).reindex(range(len(stops)), fill_value=0)
    gone = events_in(announced.reset_index(drop=True)).loc[[each.row for each in old], list(STOPS)]
    return stops.assign(event=events.to_numpy()), gone


class _Event(NamedTuple):
    row: int
    key: tuple[str, str]
    """The rep, and whom it is about."""
    day: int
    number: int


def _events(stops: pd.DataFrame) -> list[_Event]:
    rows = events_in(stops.reset_index(drop=True))
    keys = zip(rows["rep_id"].tolist(), rows["about"].tolist(), strict=True)
    days = rows["date"].to_numpy("M8[D]").astype(int).tolist()
    return list(map(_Event, rows.index.tolist(), keys, days, rows["event"].tolist()))


def money_for(data: ProblemData, stops: pd.DataFrame) -> float:
    """Return what some days cost in kilometres, hours and nights, on today's terms."""
    trips, index = trips_in(stops, data.settings.labour), {rep.rep_id: q for q, rep in enumerate(data.problem.reps)}
    q = trips["rep_id"].map(index).fillna(0).to_numpy(int)
    routes = data.shifts.routes[q, (trips["date"] - pd.Timestamp(data.settings.horizon.start)).dt.days.to_numpy(int)]
    minutes, weeks = trips["minutes"].to_numpy(), data.shifts.weeks
    plain, in_week = np.minimum(minutes, routes["basic"]), np.zeros(weeks.shape)
    np.add.at(in_week, (q, routes["week"]), plain)
    money = routes["km_cost"] @ trips["km"] + routes["night_cost"] @ trips["night"]
    money += routes["rate"] @ plain + routes["overtime_rate"] @ (minutes - plain)
    return float(money + (weeks["premium"] * (in_week - weeks["basic"]).clip(min=0)).sum())
