"""A technician's year from Monday 4 January 2027, in Poland."""

from dataclasses import replace
from datetime import date

import engine
from tests.problems import customer, problem_of, rep
from tests.reference import replay

START = date(2027, 1, 4)


def contract(number, months, rule=None, east_km=1, **terms):
    terms = {"visit_minutes": 60} | terms
    terms |= {key: date.fromisoformat(terms[key]) for key in ("last_visit", "next_visit") if key in terms}
    name = terms.pop("name", "")
    row = customer(
        number, east_km, due_rule=rule, calendar_months=months, interval_days=round(months * 365 / 12), **terms
    )
    return replace(row, name=name)


def firm(contracts, team=None, days=362, labour=(), **settings):
    labour = {"holidays": "PL", "break_after_hours": 6} | dict(labour)
    return problem_of(contracts, team or [rep("T")], horizon={"start": START, "days": days}, labour=labour, **settings)


def planned(contracts, *arguments, **settings):
    """Give all contracts to the first technician, and hold the plan against the reference."""
    problem = firm(contracts, *arguments, **settings)
    replay(plan := engine.schedule(problem, {each.customer_id: problem.reps[0].rep_id for each in contracts}))
    return plan


def visits_of(plan, name):
    return plan.calendar.visits[plan.calendar.visits["customer_id"] == name]


def dates(plan, name):
    return [f"{day:%m-%d}" for day in visits_of(plan, name)["date"].dropna()]


def facts(plan, kind):
    (note,) = (note for note in plan.notes if note.kind == kind)
    return note.facts
