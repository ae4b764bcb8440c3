"""What happens to a plan in a week, drawn at random, and what must hold of any re-plan."""

from collections import Counter
from dataclasses import replace
from datetime import timedelta

import numpy as np
import pandas as pd

from engine.model.in_use.announced import Announced
from engine.model.in_use.visit_log import ENTRIES, VisitLog, table_of
from engine.model.people import OneOffVisit
from engine.model.plan import whole_visits
from engine.model.times.days import Period
from engine.planning.in_use.replanning import replanned


def visits_of(plan, since=None, before=None):
    visits = whole_visits(plan.calendar.stops).query("not continues")
    visits = visits[visits["date"] >= pd.Timestamp(since)] if since else visits
    return visits[visits["date"] < pd.Timestamp(before)] if before else visits


def days_of(plan, since=None):
    visits = visits_of(plan, since)
    return Counter(zip(visits["customer_id"], visits["date"].dt.date, strict=True))


def log_of(*visits):
    """Each is a customer id, a date and a rep id."""
    return VisitLog.of(table_of(ENTRIES, ((*visit, np.nan, np.nan, True) for visit in visits)))


def all_but(plan, since, skipped):
    """Return a log of all reps and days before `since`, which lacks the visits with these labels."""
    due = visits_of(plan, before=since)
    made = due.drop(index=skipped)
    log = log_of(*zip(made["customer_id"], made["date"], made["rep_id"], strict=True))
    spans = due.groupby("rep_id")["date"].agg(first="min", last="max").reset_index()
    return replace(log, spans=spans)


def away(problem, rep_id, first, last=None):
    def off(rep):
        return replace(
            rep, days_off=replace(rep.days_off, periods=(*rep.days_off.periods, Period(first, last or first)))
        )

    return replace(problem, reps=tuple(off(rep) if rep.rep_id == rep_id else rep for rep in problem.reps))


def booked(problem, customer_id, day, hour, **more):
    visit = OneOffVisit(customer_id=customer_id, first_day=day, last_day=day, time=60 * hour, **more)
    return replace(problem, one_offs=(*problem.one_offs, visit))


def mend(plan, since, problem=None, log=None, **options):
    return replanned(Announced.of(plan), problem or plan.problem, since, log or VisitLog(), **options)


def usual_week(plan, since, rng, skipped=0.05, turnover=0.01, appointments=1):
    """Return today's problem and the log. Of the last week's visits a share is skipped, a share of the customers is
    new or closed, and each rep gets about so many appointments in the next ten days, within opening hours.
    """
    problem, week = plan.problem, visits_of(plan, since - timedelta(7), since)
    log = all_but(plan, since, week.index[rng.random(len(week)) < skipped])
    customers = [c for c in problem.customers if rng.random() >= turnover / 2]
    for k in np.flatnonzero(rng.random(len(customers)) < turnover / 2).tolist():
        like, place = customers[k], {"lat": customers[k].lat + 0.004, "lon": customers[k].lon - 0.004}
        customers.append(
            replace(like, customer_id=f"N{since}-{k}", last_visit=None, next_visit=None, site_id="", **place)
        )
    ids = {c.customer_id for c in customers}
    problem = replace(
        problem, customers=tuple(customers), one_offs=tuple(v for v in problem.one_offs if v.customer_id in ids)
    )
    for k in rng.choice(len(customers), min(round(appointments * len(problem.reps)), len(customers)), replace=False):
        customer, day = customers[k], since + timedelta(int(rng.integers(10)))
        hours = [
            h
            for h in range(9, 16)
            for a, b in customer.opening_hours.on(day)
            if a <= 60 * h <= b - customer.visit_minutes
        ]
        if (
            hours
            and day.weekday() < 5
            and not any(v.customer_id == customer.customer_id and v.first_day == day for v in problem.one_offs)
        ):
            problem = booked(problem, customer.customer_id, day, int(rng.choice(hours)))
    return problem, log


def assert_changes_explain(before, after):
    """The announced days, with the listed changes made to them, are the new days."""
    since = after.progress.past.since
    days = days_of(before, since)
    for row in after.progress.changes.itertuples():
        assert row.reason
        if pd.notna(row.old_date) and row.old_date.date() >= since:
            days[row.customer_id, row.old_date.date()] -= 1
        if pd.notna(row.new_date):
            days[row.customer_id, row.new_date.date()] += 1
    assert {key: n for key, n in days.items() if n} == dict(days_of(after))
