"""Which visits are late, which customers were overdue at the start, and who covers for whom."""

import pandas as pd

from engine.model.plan import Plan
from engine.model.problem import Problem


def overdue_at_start(problem: Problem) -> pd.DataFrame:
    """Return customer_id, due_rule, due_day and days_overdue on the horizon's first day, the longest overdue first."""
    start = problem.settings.horizon.start
    rows = [
        (customer.customer_id, contract.rule, pd.Timestamp(due), (start - due).days)
        for customer, contract in zip(problem.customers, problem.contracts, strict=True)
        if (due := contract.overdue_since(start))
    ]
    table = pd.DataFrame(rows, columns=["customer_id", "due_rule", "due_day", "days_overdue"])
    return table.sort_values("days_overdue", ascending=False, kind="stable", ignore_index=True)


def _visits_with_rules(plan: Plan) -> pd.DataFrame:
    assert plan.calendar is not None
    rules = dict(zip(plan.assignments["customer_id"], (each.rule for each in plan.problem.contracts), strict=True))
    return plan.calendar.visits.assign(due_rule=plan.calendar.visits["customer_id"].map(rules))


def late_visits(plan: Plan) -> pd.DataFrame:
    """Return the calendar's late visits with their `due_rule`: those past a deadline first, and then the latest."""
    visits = _visits_with_rules(plan)
    late = visits[visits["days_late"] > 0].assign(lesser=lambda rows: rows["due_rule"] != "deadline")
    return late.sort_values(["lesser", "days_late"], ascending=[True, False], kind="stable").drop(columns="lesser")


def deadlines_not_met(plan: Plan) -> pd.DataFrame:
    """Return the visits with a deadline that are late, or that are not made at all."""
    visits = _visits_with_rules(plan)
    return visits[(visits["due_rule"] == "deadline") & ((visits["days_late"] > 0) | (visits["status"] != "planned"))]


def crowded_out(plan: Plan) -> pd.DataFrame:
    """Return the visits that miss their deadline or their calendar period only for lack of room."""
    crowded = [
        text
        for text, why in plan.reasons.items()
        if why.kind == "no_room" or (why.kind == "late" and why.facts["cause"].kind == "no_room_in_time")
    ]
    visits = _visits_with_rules(plan)
    return visits[(visits["due_rule"] != "around") & visits["reason"].isin(crowded)]


def covers_for(plan: Plan, rows: pd.DataFrame) -> pd.Series:
    """Return the customer's own rep for those of the visits or stops that a colleague makes, and else empty text."""
    if not plan.problem.settings.visits.cover:
        return pd.Series("", rows.index, "str")
    single = plan.assignments[plan.assignments["other_reps"] == ""].set_index("customer_id")["rep_id"]
    own = rows["customer_id"].map(single).fillna("")
    return own.where(own != rows["rep_id"], "")


def covered_visits(plan: Plan) -> pd.DataFrame:
    """Return the calendar's visits that a colleague makes, by date, with the rep whom he or she `covers_for`."""
    assert plan.calendar is not None
    visits = plan.calendar.visits.assign(covers_for=covers_for(plan, plan.calendar.visits))
    return visits[visits["covers_for"] != ""].sort_values("date", kind="stable")
