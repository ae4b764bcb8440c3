"""Faults that no single cell shows: rows that do not fit each other, the team or the rules."""

import re
from collections.abc import Sequence
from dataclasses import replace

from engine.basics.text import fold
from engine.files.cells.numbers import plain_number
from engine.files.cells.spelling import word_set
from engine.files.cells.time_units import duration_unit_in
from engine.files.checks.findings import Severity
from engine.files.checks.references import Directory
from engine.files.parsed_sheet import ParsedSheet
from engine.model.people import Customer, OneOffVisit, Rep
from engine.model.settings import Horizon, Settings
from engine.model.terms.job_parts import shortest_stay
from engine.model.times.hours import Hours
from engine.notes import on_cells, on_the_team

_SHORTEST_MINUTES = 3
_EVERY_REP = word_set("all any * wszyscy alle todos tous")


def check_customers(customers: ParsedSheet[Customer], settings: Settings) -> None:
    longest: dict[int, float] = {}  # By identity: customers with the same text share their Hours.
    header = customers.mapping.get("visit_minutes", "")
    unit_stated = duration_unit_in(header) or settings.reading.customers.duration_unit
    for row, customer in list(customers.rows.items()):
        if customer.penalty_curve and customer.penalty_curve not in settings.penalty.curves:
            customers.report(Severity.SET_ASIDE, on_cells.curve_unknown(), row, "penalty_curve")
            continue
        if (hours := id(customer.opening_hours)) not in longest:
            longest[hours] = _longest_window(customer.opening_hours)
        if shortest_stay(customer.visit_minutes, settings.cycle.weeks) > longest[hours]:
            customers.report(
                Severity.WARNING, on_cells.visit_fits_no_window(customer.visit_minutes), row, "opening_hours"
            )
        short = 0 < customer.visit_minutes < _SHORTEST_MINUTES and header and not unit_stated
        if short and plain_number(str(customers.cells.at[row, header]).strip()) is not None:
            customers.report(Severity.WARNING, on_cells.visit_very_short(customer.visit_minutes), row, "visit_minutes")
        if customer.locked and not customer.current_rep:
            customers.report(Severity.WARNING, on_the_team.locked_without_rep(), row, "locked")
        if customer.last_visit and customer.last_visit > settings.horizon.start:
            customers.report(
                Severity.WARNING, on_cells.last_visit_in_the_future(settings.horizon.start), row, "last_visit"
            )


def check_team_fits(customers: ParsedSheet[Customer], reps: Sequence[Rep], team: Directory, head_count: bool) -> None:
    _respell(customers, reps, team)
    rep_ids = {rep.rep_id for rep in reps}
    skill_sets = {frozenset(rep.skills) for rep in reps}
    for row, customer in customers.rows.items():
        if unknown := [name for name in customer.allowed_reps if name not in rep_ids]:
            customers.report(Severity.WARNING, on_the_team.reps_unknown(unknown), row, "allowed_reps")
        if customer.skills and not any(skills.issuperset(customer.skills) for skills in skill_sets):
            customers.report(Severity.WARNING, on_the_team.skills_unmet(), row, "skills")
    if gone := [c.current_rep for c in customers.rows.values() if c.current_rep and c.current_rep not in rep_ids]:
        strangers = head_count and not any(c.current_rep in rep_ids for c in customers.rows.values())
        remedy = on_the_team.todays_reps_passed_over if strangers else on_the_team.reps_have_left
        customers.report(Severity.WARNING, remedy(list(dict.fromkeys(gone))), column="current_rep")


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
            visits.report(Severity.SET_ASIDE, on_the_team.customer_unknown(), row, "customer_id")
        elif visit.last_day < first or visit.first_day > last:
            visits.report(Severity.WARNING, on_cells.visit_outside_the_period(first, last), row, "first_day")
    directory.announce(visits)


def _longest_window(hours: Hours) -> float:
    return max((closes - opens for windows in hours.every_day() for opens, closes in windows), default=-1.0)
