"""Rhythms, agreed days and contracts that no calendar can keep, whatever the territories."""

import math
from collections.abc import Iterator, Sequence
from functools import cache

from engine.files.checks.findings import Severity
from engine.files.parsed_sheet import ParsedSheet
from engine.geometry.sphere import points_of
from engine.model.people import Customer, Rep
from engine.model.rhythms import asked_days, cycle_rhythm, flexible_rhythm, weeks_instead
from engine.model.settings import Settings
from engine.model.terms.due_rules import Contract
from engine.model.times.days import Weekdays
from engine.model.times.hours import Hours
from engine.model.times.hours_text import parse_hours
from engine.notes import on_cells
from engine.notes.note import Note

WIDEST_SITE_KM = 2
LEEWAY = 0.9
"""A calendar period of this part of the interval is that interval: 13 weeks are a quarter."""


def check_visit_days(customers: ParsedSheet[Customer], reps: Sequence[Rep], settings: Settings) -> None:
    dates, team_hours = settings.horizon.dates(), parse_hours(settings.labour.working_hours)

    @cache
    def days_of(hours: Hours) -> frozenset[int]:
        return frozenset(day for day, windows in enumerate(hours.usual_week(dates)) if windows)

    staffed = {day for rep in reps for day in days_of(rep.working_hours or team_hours) - rep.days_off.weekdays}
    worked = frozenset(staffed) if reps else days_of(team_hours)
    for row, customer in customers.rows.items():
        if customer.visit_days or customer.visits_per_week:
            for column, remedy in _days_at_fault(customer, days_of(customer.opening_hours), worked):
                customers.report(
                    Severity.WARNING, remedy, row, column if column in customers.mapping else "interval_days"
                )
        if customer.visit_weeks and (fault := _weeks_at_fault(customer, settings.cycle.weeks)):
            customers.report(Severity.WARNING, fault, row, "visit_weeks")


def check_contracts(customers: ParsedSheet[Customer], settings: Settings) -> None:
    """Warn of rules that an interval cannot follow, and of sites whose rows lie apart."""
    first_at: dict[str, Customer] = {}
    for row, customer in customers.rows.items():
        if (rule := customer.due_rule or settings.visits.due_rule) != "around":
            contract, column = Contract.of(customer, rule), "due_rule" if customer.due_rule else "interval_days"
            if contract.rule != rule:
                by_week = bool(customer.visits_per_week or customer.visit_weeks)
                customers.report(Severity.WARNING, on_cells.rule_not_followed(rule, by_week), row, column)
            elif contract.days < LEEWAY * customer.interval_days:
                customers.report(Severity.WARNING, on_cells.period_shortened(contract.months), row, column)
        if customer.site_id and (first := first_at.setdefault(customer.site_id, customer)) is not customer:
            here, there = points_of([customer, first])
            if (km := math.dist(here, there)) > WIDEST_SITE_KM:
                customers.report(Severity.WARNING, on_cells.site_spread_out(km), row, "site_id")


def _days_at_fault(customer: Customer, opened: frozenset[int], worked: frozenset[int]) -> Iterator[tuple[str, Note]]:
    usable = Weekdays((customer.visit_days or worked) & opened & worked)
    if shut := Weekdays(customer.visit_days - opened):
        yield "visit_days", on_cells.closed_on_visit_days(str(shut))
    if idle := Weekdays((customer.visit_days & opened) - worked):
        yield "visit_days", on_cells.no_rep_on_visit_days(str(idle))
    if not shut and not idle and (visits := customer.visits_per_week or 0) > len(usable) > 0:
        yield "visits_per_week", on_cells.more_visits_than_days(visits, len(usable), str(usable))


def _weeks_at_fault(customer: Customer, cycle_weeks: int) -> Note | None:
    rhythm = cycle_rhythm(customer, cycle_weeks) if cycle_weeks else flexible_rhythm(customer)
    if rhythm is None:
        return on_cells.interval_ignores_weeks(asked_days(customer))
    if not (instead := weeks_instead(customer.visit_weeks, rhythm.every, cycle_weeks or max(customer.visit_weeks))):
        return None
    return on_cells.rhythm_ignores_weeks(str(rhythm), sorted(instead))
