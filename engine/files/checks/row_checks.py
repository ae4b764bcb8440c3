"""Faults that no single cell shows: rows that do not fit each other, the team or the rules."""

import re
from collections.abc import Sequence
from dataclasses import replace

from engine.basics.text import first_few, fold
from engine.files.cells.spelling import word_set
from engine.files.checks.findings import Severity
from engine.files.checks.references import Directory
from engine.files.parsed_sheet import ParsedSheet
from engine.model.people import Customer, OneOffVisit, Rep
from engine.model.settings import Horizon, Settings
from engine.model.times.hours import Hours

_SHORTEST_MINUTES = 3
_EVERY_REP = word_set("all any * wszyscy alle todos tous")


def check_customers(customers: ParsedSheet[Customer], settings: Settings) -> None:
    longest: dict[int, float] = {}  # By identity: customers with the same text share their Hours.
    for row, customer in list(customers.rows.items()):
        if customer.penalty_curve and customer.penalty_curve not in settings.penalty.curves:
            remedy = "The rules have no penalty curve of this name. Add it there, or empty the cell."
            customers.report(Severity.SET_ASIDE, remedy, row, "penalty_curve")
            continue
        if (hours := id(customer.opening_hours)) not in longest:
            longest[hours] = _longest_window(customer.opening_hours)
        if customer.visit_minutes > longest[hours]:
            remedy = (
                f"No opening window holds a visit of {customer.visit_minutes:g} minutes, so none can be planned. "
                "Lengthen the hours or shorten the visit."
            )
            customers.report(Severity.WARNING, remedy, row, "opening_hours")
        if 0 < customer.visit_minutes < _SHORTEST_MINUTES:
            remedy = f"This is read as {customer.visit_minutes:g} minutes. If it is hours, write it as 1.5 h."
            customers.report(Severity.WARNING, remedy, row, "visit_minutes")
        if customer.locked and not customer.current_rep:
            remedy = "There is no rep to stay with. Fill in current_rep, or remove the lock."
            customers.report(Severity.WARNING, remedy, row, "locked")
        if customer.last_visit and customer.last_visit > settings.horizon.start:
            remedy = f"This is after the plan's first day, {settings.horizon.start}. Check the date and the period."
            customers.report(Severity.WARNING, remedy, row, "last_visit")


def check_team_fits(customers: ParsedSheet[Customer], reps: Sequence[Rep], team: Directory) -> None:
    _respell(customers, reps, team)
    rep_ids = {rep.rep_id for rep in reps}
    skill_sets = {frozenset(rep.skills) for rep in reps}
    for row, customer in customers.rows.items():
        if unknown := [name for name in customer.allowed_reps if name not in rep_ids]:
            remedy = f"The team has no rep {first_few(unknown)}. Use the ids of the team's table."
            customers.report(Severity.WARNING, remedy, row, "allowed_reps")
        if customer.skills and not any(skills.issuperset(customer.skills) for skills in skill_sets):
            remedy = "No rep has all of these skills, so nobody can serve this customer. Add them to a rep."
            customers.report(Severity.WARNING, remedy, row, "skills")
    if gone := [c.current_rep for c in customers.rows.values() if c.current_rep and c.current_rep not in rep_ids]:
        remedy = f"Not in the team, and so taken to have left: {first_few(gone)}. Their customers get another rep."
        customers.report(Severity.WARNING, remedy, column="current_rep")


def _respell(customers: ParsedSheet[Customer], reps: Sequence[Rep], team: Directory) -> None:
    """Spell reps and skills as the team's table does. A CRM gives the owner of an account by name or e-mail."""
    skills = Directory((skill, "") for rep in reps for skill in rep.skills)
    for row, c in customers.rows.items():
        if c.current_rep or c.allowed_reps or c.skills:
            found = team.find(c.current_rep), _allowed(team, c.allowed_reps), tuple(map(skills.find, c.skills))
            if found != (c.current_rep, c.allowed_reps, c.skills):
                customers.rows[row] = replace(c, current_rep=found[0], allowed_reps=found[1], skills=found[2])
    team.announce(customers)
    skills.announce(customers)


def _allowed(team: Directory, names: tuple[str, ...]) -> tuple[str, ...]:
    """Find the reps of a list, which may also be `all`, `R01/R02` or one name with a comma in it."""
    text = ", ".join(names)
    for reading in (names, [text], re.findall(r"[^\s,/+&]+", text)):
        if all(name in team for name in reading):
            return tuple(map(team.find, reading))
    return () if fold(text) in _EVERY_REP else tuple(map(team.find, names))


def check_visits(visits: ParsedSheet[OneOffVisit], customers: Sequence[Customer], horizon: Horizon) -> None:
    customer_ids = {customer.customer_id for customer in customers}
    directory = Directory((customer.customer_id, customer.name) for customer in customers)
    first, last = horizon.start, horizon.dates()[-1]
    for row, given in list(visits.rows.items()):
        visit = visits.rows[row] = replace(given, customer_id=directory.find(given.customer_id))
        if visit.customer_id not in customer_ids:
            remedy = "No usable customer has this id. Correct it, or add the customer."
            visits.report(Severity.SET_ASIDE, remedy, row, "customer_id")
        elif visit.last_day < first or visit.first_day > last:
            remedy = f"The plan runs from {first} to {last}, so this visit is not in it. Move it, or the period."
            visits.report(Severity.WARNING, remedy, row, "first_day")
    directory.announce(visits)


def _longest_window(hours: Hours) -> float:
    return max((closes - opens for windows in hours.every_day() for opens, closes in windows), default=-1.0)
