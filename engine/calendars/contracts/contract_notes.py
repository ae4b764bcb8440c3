"""What a planner should know of a plan's appointments, deadlines, late visits, cover and long jobs."""

from collections.abc import Iterator

import pandas as pd

from engine.model import timeliness
from engine.model.plan import Calendar, Plan, whole_visits
from engine.model.terms.eligibility import eligible_reps
from engine.notes import on_contracts, on_replanning
from engine.notes.note import Note


def notes_on_contracts(plan: Plan) -> Iterator[Note]:
    if len(overdue := timeliness.overdue_at_start(plan.problem)):
        yield on_contracts.overdue_at_start(overdue["customer_id"].tolist(), overdue["days_overdue"].max())
    if plan.calendar is None:
        return
    yield from _appointments(plan, plan.calendar)
    yield from _on_time(plan, plan.calendar)
    yield from _cover(plan, plan.calendar)
    if len(split := whole_visits(plan.calendar.stops).query("continues")["customer_id"]):
        yield on_contracts.jobs_split(split.unique())


def _appointments(plan: Plan, calendar: Calendar) -> Iterator[Note]:
    period = plan.period
    booked = [v for v in plan.problem.one_offs if v.time is not None and period.start <= v.first_day < period.end]
    visits = calendar.stops[
        (calendar.stops["kind"] == "visit") & calendar.stops["customer_id"].isin([v.customer_id for v in booked])
    ]
    made = set(zip(visits["customer_id"], visits["date"].dt.date, visits["begin"].round(), strict=True))
    if broken := [v.customer_id for v in booked if (v.customer_id, v.first_day, round(v.time or 0)) not in made]:
        yield on_replanning.appointments_not_kept(broken)


def _causes(plan: Plan, visits: pd.DataFrame) -> list[tuple[Note, list[str]]]:
    groups = visits.groupby("reason")["customer_id"]
    whys = ((plan.reasons[str(text)], customers.tolist()) for text, customers in groups)
    causes = [(why.facts.get("cause", why), customers) for why, customers in whys]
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
