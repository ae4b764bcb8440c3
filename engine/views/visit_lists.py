"""The late, the overdue and the covered visits, under a planner's headers, for pages and hand-outs."""

from typing import NamedTuple

import pandas as pd

from engine.basics.text import count
from engine.model import timeliness
from engine.model.job_details import jobs_of
from engine.model.names import customer_name, rep_names
from engine.model.plan import Plan

RULES = {"around": "Around the due day", "deadline": "By a deadline", "calendar": "In each calendar period"}
_HEADERS = {
    "customer_id": "Customer",
    "job": "Job",
    "due_rule": "Rule",
    "rep_id": "Rep",
    "covers_for": "Covers for",
    "due_day": "Due",
    "date": "Planned",
    "days_late": "Days late",
    "days_overdue": "Days overdue",
    "reason": "Cause",
}


class VisitList(NamedTuple):
    name: str
    title: str
    """It counts the rows."""
    rows: pd.DataFrame


def visit_lists(plan: Plan) -> list[VisitList]:
    """Return those of the three lists that have any rows."""
    overdue, lists = timeliness.overdue_at_start(plan.problem), []
    if plan.calendar:
        late, covered = timeliness.late_visits(plan), timeliness.covered_visits(plan)
        late = late.assign(reason=[str(plan.reasons[text].facts["cause"]) for text in late["reason"]])
        lists.append(VisitList("Late", count(len(late), "late visit"), late))
        firsts = plan.calendar.visits.groupby("customer_id")["date"].min()
        overdue = overdue.join(firsts, on="customer_id")
    overdue = overdue.assign(rep_id=overdue["customer_id"].map(plan.rep_of))
    if plan.period.start == plan.problem.settings.horizon.start:  # Later on, `Progress.overdue` says who is.
        lists.append(VisitList("Overdue", f"{count(len(overdue), 'customer')} overdue at the start", overdue))
    if plan.calendar:
        title = f"{count(len(covered), 'visit')} made by a colleague during leave"
        lists.append(VisitList("Cover", title, covered.drop(columns=["reason", "days_late"])))
    return [each._replace(rows=_worded(plan, each.rows)) for each in lists if len(each.rows)]


def _worded(plan: Plan, rows: pd.DataFrame) -> pd.DataFrame:
    problem = plan.problem
    reps = dict(zip((rep.rep_id for rep in problem.reps), rep_names(problem.reps), strict=True))
    words = {"customer_id": {c.customer_id: customer_name(c) for c in problem.customers}, "due_rule": RULES}
    if jobs := jobs_of(problem):
        rows = rows.assign(job=rows["customer_id"].map(jobs))
    for name, meaning in (words | {"rep_id": reps, "covers_for": reps}).items():
        rows = rows.assign(**{name: rows[name].map(meaning).fillna("")}) if name in rows else rows
    return rows[[name for name in _HEADERS if name in rows]].rename(columns=_HEADERS).reset_index(drop=True)
