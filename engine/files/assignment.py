"""A given assignment, read for a problem."""

from dataclasses import replace

from engine.files.area_tables import is_by_area, reps_by_area
from engine.files.checks.findings import Finding, Severity, in_order, raise_errors
from engine.files.checks.references import Directory
from engine.files.formats.sheet import Sheet
from engine.files.layouts.week_one import with_week_one
from engine.files.mapping.input_tables import ASSIGNMENTS
from engine.files.reader import read_records
from engine.model.pins import Pin, pinned
from engine.model.problem import Problem
from engine.notes import on_the_team


def read_assignment(sheet: Sheet, problem: Problem) -> tuple[Problem, dict[str, str], tuple[Finding, ...]]:
    """Return the problem with any days that a call cycle is to keep, each customer's rep id, and the findings.

    Raises InputError unless every customer has a row with a known rep or none: the price would mislead.
    """
    if is_by_area(sheet) and "customer_id" not in problem.settings.reading.assignment.columns:
        return _by_area(sheet, problem)
    records = read_records(_by_customer(sheet), ASSIGNMENTS, problem.settings.reading)
    if "rep_id" not in records.mapping:
        records.report(Severity.ERROR, on_the_team.no_rep_column())
    raise_errors(records.findings)
    customer_ids = dict.fromkeys(customer.customer_id for customer in problem.customers)
    rep_ids = dict.fromkeys(rep.rep_id for rep in problem.reps)
    customers = Directory((customer.customer_id, customer.name) for customer in problem.customers)
    reps, first_rows = Directory((rep.rep_id, rep.name) for rep in problem.reps), dict[str, int]()
    no_such_rep = on_the_team.rep_unknown(rep_ids)
    for row, given in list(records.rows.items()):
        customer_id, rep_id = customers.find(given.customer_id), reps.find(given.rep_id)
        records.rows[row] = given._replace(customer_id=customer_id, rep_id=rep_id)
        if (first := first_rows.setdefault(customer_id, row)) != row:
            records.report(Severity.SET_ASIDE, on_the_team.customer_repeated(first), row, "customer_id")
        elif customer_id not in customer_ids:
            records.report(Severity.SET_ASIDE, on_the_team.customer_unknown(), row, "customer_id")
        elif rep_id and rep_id not in rep_ids:
            records.report(Severity.ERROR, no_such_rep, row, "rep_id")
    rep_of = {row.customer_id: row.rep_id for row in records.rows.values()}
    if absent := [name for name in customer_ids if name not in rep_of]:
        records.report(Severity.ERROR, on_the_team.customers_unassigned(absent))
    raise_errors(records.findings)
    pins = {row.customer_id: Pin(row.visit_days, row.visit_weeks) for row in records.rows.values()}
    findings = in_order(finding for finding in records.findings if finding.severity is not Severity.NOTE)
    if (settings := with_week_one(problem.settings, sheet)) is not problem.settings:
        problem = replace(problem, settings=settings)
    return pinned(problem, pins), rep_of, findings


def _by_area(sheet: Sheet, problem: Problem) -> tuple[Problem, dict[str, str], tuple[Finding, ...]]:
    team = Directory((rep.rep_id, rep.name) for rep in problem.reps)
    reps, records = reps_by_area(sheet, problem, team)
    if unknown := [rep for rep in reps if rep and rep not in team]:
        records.report(Severity.ERROR, on_the_team.reps_unknown(dict.fromkeys(unknown)))
    raise_errors(records.findings)
    ids = (customer.customer_id for customer in problem.customers)
    return problem, dict(zip(ids, reps, strict=True)), in_order(records.findings)


def _by_customer(sheet: Sheet) -> Sheet:
    """Turn `cycle.csv`, which has a row for each visit, into one with a row for each customer."""
    cells = sheet.cells
    if not {"customer_id", "rep_id", "week", "weekday"} <= set(cells.columns):
        return sheet
    visits = cells.groupby("customer_id", sort=False)
    lists = {
        name: visits[column].transform(", ".join)
        for name, column in (("visit_days", "weekday"), ("visit_weeks", "week"))
    }
    return sheet.with_cells(cells[["customer_id", "rep_id"]].assign(**lists).drop_duplicates())
