"""The next period of a plan in use: the same reps, the last visits from history, and a cycle that stays in step."""

from dataclasses import replace

import numpy as np
import pandas as pd

from engine.basics.arrays import NONE
from engine.calendars.futures import Future
from engine.calendars.placed_visits import placed_in_cycle
from engine.calendars.pricing import CALENDAR, assignment_table, make_plan
from engine.model.in_use.progress import CHANGES, Past, Progress
from engine.model.in_use.visit_log import ENTRIES, VisitLog, table_of
from engine.model.people import OneOffVisit
from engine.model.plan import Plan
from engine.notes import on_replanning, why_not
from engine.planning.in_use import newcomers
from engine.planning.in_use.earlier_days import History, coverage_of
from engine.planning.set_up import simulating
from engine.runs.monitor import Monitor
from engine.runs.workers import Workers
from engine.territories.notes import notes_on


def roll_on(history: History, workers: Workers | None, monitor: Monitor | None) -> Plan:
    """Plan as many days again, from the end of `history`. Its adherence is that of the period which is over."""
    announced, today = history.announced, history.problem
    known = set(announced.assignments["customer_id"].tolist())
    customers = (history.up_to_date(customer) for customer in today.customers)
    customers = (c if c.customer_id in known else replace(c, never_visited=not c.last_visit) for c in customers)
    settings = today.settings.changed(horizon={"start": history.since}, cycle={"week_one": today.settings.week_one})
    one_offs = tuple(
        visit for visit in today.one_offs if visit.last_day >= history.since and not _was_made(history, visit)
    )
    problem = replace(today, customers=tuple(customers), settings=settings, one_offs=one_offs)
    with simulating(problem, workers, monitor) as simulator:
        data, kept = simulator.data, None
        reps, wanting = newcomers.kept_reps(data, announced)
        newcomers.choose_reps(simulator, reps, wanting, None)
        if announced.cycle is not None:
            kept = placed_in_cycle(problem, announced.cycle)
            kept = kept[~np.isin(kept["site"], [NONE, *wanting])]
            kept = kept[~newcomers.rhythm_changed(data, announced, kept)[kept["site"]]]
        assignments = assignment_table(data, reps, [why_not.no_rep() if q == NONE else "" for q in reps[:, 0]])
        with simulator.monitor.part(0, 1, "Planning the next period"):
            plan = make_plan(
                simulator,
                assignments,
                reps,
                Future.final(settings.search.seed),
                CALENDAR[settings.search.effort],
                kept=kept,
            )
        notes = on_replanning.rolled_on(history.since), *notes_on(data, plan)
    assert plan.calendar
    lasts = ((key, days[-1], "", np.nan, np.nan, True) for key, days in history.dates.items())
    past = Past(history.since, VisitLog(table_of(ENTRIES, lasts)))
    coverage = coverage_of(history, assignments, plan.calendar.visits)
    return replace(plan, notes=notes, progress=Progress(past, table_of(CHANGES), coverage, history.adherence()))


def _was_made(history: History, visit: OneOffVisit) -> bool:
    """Whether a one-off visit that could still be made in the new period had its day in the old one."""
    rows = pd.concat([history.announced.past.visits, history.announced.visits])
    rows = rows[
        (rows["customer_id"] == visit.customer_id)
        & (rows["due_day"] == pd.Timestamp(history.announced.end) - pd.Timedelta(days=1))
    ]
    dates = history.dates.get(visit.customer_id, ())
    return visit in history.announced.one_offs and any(day.date() in dates for day in rows["date"].dropna())
