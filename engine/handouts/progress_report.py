"""Planned against done, and who is overdue: a report for the manager of a plan in use."""

import pandas as pd

from engine.handouts.parcels import html_pages
from engine.model.errors import InputError
from engine.model.in_use.progress import Progress
from engine.model.problem import Problem
from engine.views.progress_tables import COUNTS, overdue_list, planned_against_done

MOST_LISTED = 100


def progress_report(progress: Progress | None, problem: Problem, title: str = "") -> bytes:
    if progress is None:
        raise InputError("Only a plan that was re-planned knows what was done. Leave out this hand-out, or re-plan.")
    by_rep, by_week = (planned_against_done(progress, problem, by_week=each) for each in (False, True))
    content = {
        "title": title,
        "since": progress.past.since,
        "totals": progress.adherence[list(COUNTS)].sum().to_dict(),
        "overdue": len(progress.overdue),
        "most_listed": MOST_LISTED,
        "tables": {
            "By rep": by_rep,
            "By rep and week": _as_text(by_week),
            "Overdue customers": _as_text(overdue_list(progress, problem).head(MOST_LISTED)),
        },
    }
    return html_pages().get_template("progress.html").render(content).encode()


def _as_text(table: pd.DataFrame) -> pd.DataFrame:
    dates = {str(name): table[name].dt.strftime("%Y-%m-%d").fillna("") for name in table.select_dtypes("datetime")}
    return table.assign(**dates, **{str(name): table[name].map("{:g}".format) for name in table.select_dtypes("float")})
