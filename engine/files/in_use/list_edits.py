"""Everyday changes, written into the planner's own tables. Each returns new inputs, or raises InputError."""

import re
from collections.abc import Collection, Mapping
from dataclasses import replace
from datetime import date

import pandas as pd

from engine.basics.text import clock
from engine.files.cells.plain import format_value
from engine.files.checks.findings import Severity
from engine.files.formats.sheet import Sheet
from engine.files.inputs import Inputs
from engine.files.intake import with_places
from engine.files.mapping.input_tables import VISITS
from engine.files.mapping.questions import with_options
from engine.model.errors import InputError
from engine.model.people import OneOffVisit
from engine.model.times.days import Period

_POSITION = re.compile(r"(-?\d{1,2}\.\d+)[,; ]+(-?\d{1,3}\.\d+)")
_KEYS = {"customers": "customer_id", "reps": "rep_id"}


def with_rep_away(inputs: Inputs, rep_id: str, first: date, last: date) -> Inputs:
    days = next(rep.days_off for rep in inputs.read().reps if rep.rep_id == rep_id)
    more = replace(days, periods=(*days.periods, Period(first, last)))
    return _with_values(inputs, "reps", "days_off", {rep_id: format_value(more)})


def with_customer_away(inputs: Inputs, customer_id: str, first: date, last: date) -> Inputs:
    hours = next(c.opening_hours for c in inputs.read().customers if c.customer_id == customer_id)
    closed = replace(hours, dates=(*hours.dates, (Period(first, last), ())))
    return _with_values(inputs, "customers", "opening_hours", {customer_id: format_value(closed)})


def with_lengths(inputs: Inputs, minutes: Mapping[str, float]) -> Inputs:
    return _with_values(inputs, "customers", "visit_minutes", {key: f"{each:g} min" for key, each in minutes.items()})


def without_customers(inputs: Inputs, ids: Collection[str]) -> Inputs:
    records = inputs.read().tables["customers"]
    rows = [each for row, c in records.rows.items() if c.customer_id in ids for each in records.rows_behind(row)]
    if len(ids) == len(records.rows):
        raise InputError("A plan needs at least one customer.")
    return inputs.changed(customers=records.sheet.with_cells(records.sheet.cells.drop(index=rows)))


def with_customer(inputs: Inputs, customer_id: str, name: str, place: str, days: int, minutes: float) -> Inputs:
    """Add a customer at an address, or at coordinates such as `52.41, 16.93`."""
    if not place.strip() or not (customer_id.strip() or "customer_id" not in inputs.read().tables["customers"].mapping):
        raise InputError("Give the customer an id, and an address or coordinates.")
    position = _POSITION.fullmatch(place.strip())
    cells = {"customer_id": customer_id, "name": name, "address": "" if position else place}
    changed, row = _with_row(
        inputs, "customers", cells | {"interval_days": f"{days} days", "visit_minutes": f"{minutes:g} min"}
    )
    if position:
        changed = with_places(changed, "customers", {row: (float(position[1]), float(position[2]), "given")})
    return _checked(changed, "customers", [row])


def with_one_off(inputs: Inputs, visit: OneOffVisit) -> Inputs:
    if visit.time is not None and visit in inputs.read().one_offs:
        raise InputError("This appointment is booked already.")
    cells = {
        "customer_id": visit.customer_id,
        "first_day": str(visit.first_day),
        "last_day": str(visit.last_day),
        "visit_minutes": "" if visit.visit_minutes is None else f"{visit.visit_minutes:g} min",
        "time": "" if visit.time is None else clock(visit.time),
        "extra": "yes" * visit.extra,
    }
    changed, row = _with_row(inputs if inputs.visits else inputs.changed(visits=VISITS.sheet([])), "visits", cells)
    return _checked(changed, "visits", [row])


def _with_values(inputs: Inputs, kind: str, name: str, texts: Mapping[str, str]) -> Inputs:
    """Write one of our columns for some ids."""
    records, (inputs, header) = inputs.read().tables[kind], _with_column(inputs, kind, name)
    sheet: Sheet = getattr(inputs, kind)
    cells, rows = sheet.cells.copy(), []
    for row, record in records.rows.items():
        if (text := texts.get(getattr(record, _KEYS[kind]))) is not None:
            cells.loc[records.rows_behind(row), header] = text
            rows.append(row)
    return _checked(inputs.changed(**{kind: sheet.with_cells(cells)}), kind, rows)


def _with_row(inputs: Inputs, kind: str, texts: Mapping[str, str]) -> tuple[Inputs, int]:
    row = {}
    for name, text in texts.items():
        if text.strip():
            inputs, header = _with_column(inputs, kind, name)
            row[header] = text.strip()
    sheet: Sheet = getattr(inputs, kind)
    sheet = sheet.with_cells(pd.concat([sheet.cells, pd.DataFrame(row, [-1])]))
    return inputs.changed(**{kind: sheet}), int(sheet.cells.index[-1])


def _with_column(inputs: Inputs, kind: str, name: str) -> tuple[Inputs, str]:
    """Return the header of one of our columns. A table that lacks it gets it, with any values that were derived."""
    records = inputs.read().tables[kind]
    sheet, header = records.sheet, records.mapping.get(name, "")
    if header in sheet.cells:
        return inputs, header
    column = pd.Series("", sheet.cells.index, name=name)
    for row in records.rows if header else ():
        column[records.rows_behind(row)] = str(records.cells.at[row, header])
    sheet = sheet.with_cells(pd.concat([sheet.cells, column], axis=1))
    header, chosen = str(sheet.cells.columns[-1]), getattr(inputs.settings.reading, kind).columns
    settings = with_options(inputs.settings, kind, columns=chosen | {name: header})
    return inputs.changed(settings=settings, **{kind: sheet}), header


def _checked(inputs: Inputs, kind: str, rows: Collection[int]) -> Inputs:
    for finding in inputs.read().tables[kind].findings:
        if finding.severity is Severity.ERROR or (finding.severity is Severity.SET_ASIDE and finding.row in rows):
            raise InputError(f"Nothing was changed. {finding.reason}")
    return inputs
