"""The days before a re-plan: from the log of visits done or, where that is silent, as they were planned."""

from collections import defaultdict
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

import numpy as np
import pandas as pd

from engine.calendars.problem_data import ProblemData
from engine.model.in_use.announced import Announced
from engine.model.in_use.visit_log import DAY, VisitLog
from engine.model.people import Customer
from engine.model.plan import whole_visits
from engine.model.problem import Problem
from engine.model.rhythms import mean_gap
from engine.model.settings import Labour
from engine.model.times.hours import MINUTES_PER_DAY

_DAY = ["date", "rep_id"]
_VISIT = ["customer_id", "date"]


@dataclass(frozen=True, eq=False)
class History:
    announced: Announced
    problem: Problem
    """Today's."""
    log: VisitLog
    since: date

    @cached_property
    def stops(self) -> pd.DataFrame:
        """The routes of history, as announced."""
        stops = self.announced.all_stops
        return stops[stops["date"] < pd.Timestamp(self.since)]

    @cached_property
    def planned(self) -> pd.DataFrame:
        """Their visits, with whether each is `logged` on its day, or only `assumed` to have been made.

        None is assumed on a day that its rep has since been given off.
        """
        visits, entries = whole_visits(self.stops), self.log.entries.set_index(_VISIT)["made"]
        said = entries.astype(float).reindex(pd.MultiIndex.from_frame(visits[_VISIT])).to_numpy()
        leave = {rep.rep_id: rep.days_off.periods for rep in self.problem.reps}
        days = zip(visits["rep_id"].tolist(), visits["date"].dt.date.tolist(), strict=True)
        away = np.array([any(day in period for period in leave.get(rep_id, ())) for rep_id, day in days], np.bool_)
        return visits.assign(logged=said == 1, assumed=np.isnan(said) & ~self.log.speaks_for(visits) & ~away)

    @cached_property
    def unplanned(self) -> pd.DataFrame:
        """The log's visits on days for which none was announced."""
        made = self.log.entries[self.log.entries["made"]]
        return made[~pd.MultiIndex.from_frame(made[_VISIT]).isin(pd.MultiIndex.from_frame(self.planned[_VISIT]))]

    @cached_property
    def dates(self) -> dict[str, list[date]]:
        """The dates of each customer's visits. The earlier days of a long job are none."""
        planned = self.planned[(self.planned["logged"] | self.planned["assumed"]) & ~self.planned["continues"]]
        found = defaultdict(set)
        for table in (planned, self.unplanned):
            for customer_id, day in zip(table["customer_id"].tolist(), table["date"].dt.date.tolist(), strict=True):
                found[customer_id].add(day)
        for customer in self.problem.customers:
            if customer.last_visit and customer.last_visit < self.since:
                found[customer.customer_id].add(customer.last_visit)
        return {customer_id: sorted(days) for customer_id, days in found.items()}

    def last_visit(self, customer_id: str) -> date | None:
        return self.dates[customer_id][-1] if customer_id in self.dates else None

    def up_to_date(self, customer: Customer) -> Customer:
        """Return a customer with its latest visit, which outdates what the file says of the next."""
        if (last := self.last_visit(customer.customer_id)) in (None, customer.last_visit):
            return customer
        still_due = last and customer.next_visit and (customer.next_visit - last).days > mean_gap(customer) / 2
        return replace(
            customer, last_visit=last, never_visited=False, next_visit=customer.next_visit if still_due else None
        )

    def days_worked(self) -> pd.DataFrame:
        """Return each rep's days with their `minutes`: as announced, less the skipped visits and plus the others.

        A day on which nothing was done has none. Where the log has times, a day is at least as long as those show.
        """
        days = trips_in(self.stops, self.problem.settings.labour).set_index(_DAY)
        planned, lengths = self.planned, {c.customer_id: c.visit_minutes for c in self.problem.customers}
        skipped = ~(planned["logged"] | planned["assumed"])
        by_day = planned.assign(lost=(planned["leave"] - planned["begin"]) * skipped, idle=skipped).groupby(_DAY)
        idle = by_day["idle"].all().reindex(days.index, fill_value=False)
        minutes = days["minutes"].sub(by_day["lost"].sum(), fill_value=0).mask(idle, 0)
        others = self.unplanned.assign(minutes=self.unplanned["customer_id"].map(lengths).fillna(0).astype(float))
        minutes = minutes.add(others.groupby(_DAY)["minutes"].sum(), fill_value=0)
        logged = self.log.entries[self.log.entries["made"]].groupby(_DAY)
        shown = (logged["leave"].max() - logged["begin"].min()).reindex(minutes.index).fillna(0)
        days = days.reindex(minutes.index).assign(minutes=minutes.clip(lower=shown))
        return days[days["minutes"] > 0].reset_index()

    def adherence(self) -> pd.DataFrame:
        """Return `Progress.adherence`. A visit on another day, within half an interval, is the one that was planned."""
        start, gaps = (
            self.announced.settings.horizon.start,
            {c.customer_id: mean_gap(c) for c in self.problem.customers},
        )
        planned = self.planned[~self.planned["continues"]]
        others = self.unplanned[self.unplanned["date"] >= pd.Timestamp(start)]
        spare = defaultdict(list)
        for row in others.to_dict("records"):
            spare[row["customer_id"]].append(row)
        done = (planned["logged"] | planned["assumed"]).to_numpy(copy=True)
        for k, row in zip(np.flatnonzero(~done).tolist(), planned[~done].to_dict("records"), strict=True):
            near = [(abs((other["date"] - row["date"]).days), n) for n, other in enumerate(spare[row["customer_id"]])]
            if near and min(near)[0] <= gaps.get(row["customer_id"], 0) / 2:
                done[k] = bool(spare[row["customer_id"]].pop(min(near)[1]))
        extra = pd.DataFrame([row for rows in spare.values() for row in rows], columns=others.columns).astype(
            others.dtypes
        )
        counts = ["planned", "done", "skipped", "extra", "assumed"]
        rows = pd.concat([planned.assign(planned=1, done=done, skipped=~done), extra.assign(extra=1)])
        rows = rows.assign(week=rows["date"] - pd.to_timedelta(rows["date"].dt.day_of_week, "D"))
        rows[counts] = rows[counts].astype(float).fillna(0).astype(int)
        return rows[rows["rep_id"] != ""].groupby(["rep_id", "week"])[counts].sum().reset_index()


def trips_in(stops: pd.DataFrame, labour: Labour) -> pd.DataFrame:
    """Return a row for each route: date, rep_id, visits, km, working `minutes`, `night`, and when the rep is `back`."""
    first, last = stops[stops["kind"] == "start"], stops[stops["kind"] == "end"]
    trip = (stops["kind"] == "start").cumsum().to_numpy() - 1

    def total(values: object) -> np.ndarray:
        return np.bincount(trip, np.asarray(values, float), len(first))

    away = (first["customer_id"] != "").to_numpy() | (last["customer_id"] != "").to_numpy()
    after, before = stops["arrive"].shift(-1)[first.index].to_numpy(), stops["leave"].shift()[last.index].to_numpy()
    whole, in_field = last["arrive"].to_numpy() - first["leave"].to_numpy(), (before - after).clip(min=0)
    minutes = np.where(labour.commute_counts | (labour.trip_travel_counts & away), whole, in_field)
    return first[_DAY].assign(
        visits=total((stops["kind"] == "visit") & ~stops["continues"]).astype(np.int32),
        km=total(stops["km"]),
        minutes=minutes - total(stops["kind"] == "break") * labour.break_minutes * (not labour.break_counts),
        night=(last["customer_id"] != "").to_numpy(),
        back=last["arrive"].to_numpy(),
    )


def close_history(data: ProblemData, history: History) -> None:
    """Take the earlier days out of the shifts. Their hours count in their week, and their end for the next rest."""
    shifts, start = data.shifts, data.settings.horizon.start
    since, index = (history.since - start).days, {rep.rep_id: q for q, rep in enumerate(data.problem.reps)}
    nights = np.zeros(shifts.routes.shape, np.bool_)
    for trip in history.days_worked().to_dict("records"):
        if (q := index.get(trip["rep_id"])) is None or (day := (trip["date"].date() - start).days) < 0:
            continue
        route = shifts.routes[q, day]
        week = shifts.weeks[q, route["week"]]
        week["most"], week["most_days"] = max(week["most"] - trip["minutes"], 0), max(week["most_days"] - 1, 0)
        week["basic"] = max(week["basic"] - min(trip["minutes"], route["basic"]), 0)
        nights[q, day] = trip["night"] is True
        if day + 1 == since and trip["back"] > 0:
            rested = trip["back"] + 60 * data.settings.labour.rest_hours - MINUTES_PER_DAY
            shifts.routes["opens"][q, since] = max(shifts.routes["opens"][q, since], rested - 1 / 120)
    shifts.nights["most"] -= np.minimum(nights.sum(axis=1)[:, None], shifts.nights["most"]).astype(np.int32)
    for away in np.flatnonzero(nights[:, since - 1]) if since else ():  # A trip is under way, and has had some nights.
        had = int(np.argmin(np.append(nights[away, since - 1 :: -1], False)))
        allowed = shifts.nights["most_in_row"][away, since:]
        allowed[max(allowed[0] - had, 0) :][:1] = 0
    shifts.routes["opens"][:, :since], shifts.routes["closes"][:, :since] = 0, -1
    shifts.nights["most_in_row"][:, :since], shifts.team_works[:since], shifts.on_leave[:, :since] = 0, False, False
    data.staff_costs *= 1 - since / data.days
    data.demand["at_once"] = False


def coverage_of(history: History, assignments: pd.DataFrame, visits: pd.DataFrame) -> pd.DataFrame:
    """Return `Progress.coverage`, given the due visits from the date of the re-plan on."""
    lasts = [history.last_visit(customer.customer_id) for customer in history.problem.customers]
    terms = zip(lasts, history.problem.contracts, strict=True)
    return assignments[["customer_id", "rep_id"]].assign(
        last_visit=pd.Series(lasts, dtype=DAY),
        next_visit=visits.groupby("customer_id")["date"].min().reindex(assignments["customer_id"]).to_numpy(DAY),
        days_overdue=[max((history.since - contract.after(last)).days, 0) if last else 0 for last, contract in terms],
    )
