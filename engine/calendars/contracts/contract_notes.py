"""What a planner should know of a plan's deadlines, late visits, cover and long jobs."""

from collections.abc import Iterator

import pandas as pd

from engine.model import timeliness
from engine.model.plan import Calendar, Plan, whole_visits
from engine.model.terms.eligibility import eligible_reps
from engine.notes import on_contracts
from engine.notes.note import Note


def notes_on_contracts(plan: Plan) -> Iterator[Note]:
    if len(overdue := timeliness.overdue_at_start(plan.problem)):
        yield on_contracts.overdue_at_start(overdue["customer_id"].tolist(), overdue["days_overdue"].max())
    if plan.calendar is None:
        return
    yield from _on_time(plan, plan.calendar)
    yield from _cover(plan, plan.calendar)
    if len(split := whole_visits(plan.calendar.stops).query("continues")["customer_id"]):
        yield on_contracts.jobs_split(split.unique())


def _causes(plan: Plan, visits: pd.DataFrame) -> list[tuple[Note, list[str]]]:
    groups = visits.groupby("reason")["customer_id"]
    causes = [(plan.reasons[str(text)].facts["cause"], customers.tolist()) for text, customers in groups]
    return sorted(causes, key=lambda pair: -len(pair[1]))


def _on_time(plan: Plan, calendar: Calendar) -> Iterator[Note]:
    visits, unmet = calendar.visits, timeliness.deadlines_not_met(plan)
    if len(late := timeliness.late_visits(plan)):
        yield on_contracts.late_visits(_causes(plan, late), late["days_late"].max(), (unmet["days_late"] > 0).sum())
    if len(unmade := unmet.loc[unmet["status"] != "planned", "customer_id"]):
        yield on_contracts.deadlines_without_visit(unmade.tolist())
    binding = plan.assignments["customer_id"][[contract.rule == "deadline" for contract in plan.problem.contracts]]
    if unmet.empty and (kept := visits["customer_id"].isin(binding).sum()):
        yield on_contracts.deadlines_kept(kept)
    if len(early := visits[(visits["status"] == "planned") & (visits["reason"] != "") & (visits["days_late"] == 0)]):
        yield on_contracts.visits_before_their_tolerance(_causes(plan, early))


def _cover(plan: Plan, calendar: Calendar) -> Iterator[Note]:
    problem = plan.problem
    if len(covered := timeliness.covered_visits(plan)):
        pairs = covered[["rep_id", "covers_for"]].value_counts().reset_index()
        yield on_contracts.visits_covered(list(pairs.itertuples(index=False)))
    if not problem.settings.visits.cover:
        causes = {text: why.facts.get("cause") for text, why in plan.reasons.items()}
        leave = [text for text, cause in causes.items() if cause and cause.kind == "rep_on_leave"]
        lost = calendar.visits.loc[calendar.visits["reason"].isin(leave), "customer_id"]
        customers = [
            problem.customers[c] for c in pd.Index(plan.assignments["customer_id"]).get_indexer(pd.Index(lost))
        ]
        if helped := (eligible_reps(customers, problem.reps).sum(axis=1) > 1).sum():
            yield on_contracts.cover_would_help(helped)
