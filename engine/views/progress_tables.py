"""A plan in use as pages and reports list it. Reps stand in the team's order, and are never ranked."""

import pandas as pd

from engine.basics.text import clock
from engine.model.in_use.progress import Progress
from engine.model.names import customer_name, rep_names
from engine.model.problem import Problem
from engine.model.rhythms import mean_gap
from engine.views.progress_words import CHANGE_NAMES

COUNTS = {"planned": "Planned", "done": "Done", "skipped": "Skipped", "extra": "Extra", "assumed": "Of done, assumed"}


def _reps(problem: Problem, ids: pd.Series) -> pd.Series:
    return ids.map(dict(zip((rep.rep_id for rep in problem.reps), rep_names(problem.reps), strict=True))).fillna(ids)


def _customers(problem: Problem, ids: pd.Series) -> pd.Series:
    return ids.map({customer.customer_id: customer_name(customer) for customer in problem.customers}).fillna(ids)


def overdue_list(progress: Progress, problem: Problem) -> pd.DataFrame:
    """Return who is overdue, by id, with the highest product of days and importance first."""
    customers = {customer.customer_id: customer for customer in problem.customers}
    late = progress.overdue[progress.overdue["customer_id"].isin(customers.keys())]
    ids = late["customer_id"]
    table = pd.DataFrame(
        {
            "Customer": _customers(problem, ids),
            "Rep": _reps(problem, late["rep_id"]),
            "Days overdue": late["days_overdue"],
            "Interval": [round(mean_gap(customers[key])) for key in ids],
            "Importance": [customers[key].importance for key in ids],
            "Last visit": late["last_visit"],
            "Next visit": late["next_visit"],
        }
    ).set_axis(ids)
    return table.iloc[(-table["Days overdue"] * table["Importance"]).argsort(kind="stable").to_numpy()]


def planned_against_done(progress: Progress, problem: Problem, *, by_week: bool) -> pd.DataFrame:
    rows = progress.adherence if by_week else progress.adherence_by_rep
    rank = {rep.rep_id: q for q, rep in enumerate(problem.reps)}
    rows = rows.sort_values("rep_id", key=lambda ids: ids.map(rank), kind="stable")
    rows = rows.assign(rep_id=_reps(problem, rows["rep_id"])).drop(columns=["assumed"] * (not rows["assumed"].any()))
    return rows.rename(columns={"rep_id": "Rep", "week": "Week of", **COUNTS})


def change_list(progress: Progress, problem: Problem) -> pd.DataFrame:
    """Other days come first, then other times, and last the skipped visits that are not made up."""
    rank = (progress.changes["change"] == "retimed") + 2 * progress.not_made_up
    changes = progress.changes.loc[rank.sort_values(kind="stable").index].reset_index(drop=True)

    def when(side: str) -> list[str]:
        pairs = zip(changes[f"{side}_date"], changes[f"{side}_begin"], strict=True)
        return [
            "" if pd.isna(day) else f"{day:%a} {day.day} {day:%b} {'' if pd.isna(at) else clock(at)}"
            for day, at in pairs
        ]

    was, now = when("old"), when("new")
    return pd.DataFrame(
        {
            "Customer": _customers(problem, changes["customer_id"]),
            "Rep": _reps(problem, changes["rep_id"]),
            "Change": changes["change"].map(CHANGE_NAMES),
            "Was": was,
            "Now": ["The same minute" if old == new else new for old, new in zip(was, now, strict=True)],
            "Why": changes["reason"],
        }
    )
