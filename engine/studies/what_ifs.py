"""Changed inputs, each of which can become a scenario (paper, 2.6). The inputs given stay as they are."""

from collections.abc import Collection, Mapping

import pandas as pd

from engine.basics.text import first_few
from engine.files.formats.grid import distinct
from engine.files.inputs import Inputs
from engine.files.intake import with_sheet
from engine.files.mapping.input_tables import REPS
from engine.files.mapping.questions import with_options
from engine.model.errors import InputError
from engine.model.people import Rep
from engine.model.plan import Plan
from engine.model.reading import FileOptions
from engine.studies.team_changes import housed_as_in, newcomer, resized, settings_for
from engine.studies.today import require_today
from engine.studies.trade_off import capped


def as_today(inputs: Inputs, plan: Plan) -> Inputs:
    """Make a plan's territories the `current_rep`, and its homes the reps' own, so that a what-if starts from them."""
    if (problem := inputs.read().problem) and (housed := housed_as_in(problem, plan)) is not problem:
        inputs = _with_reps(inputs, housed.reps)
    return _with_cells(inputs, "current_rep", plan.rep_of).changed(today=None)


def with_cap(inputs: Inputs, cap: float) -> Inputs:
    """Let at most this share of the customers leave their rep; 1 lifts the cap."""
    return inputs.changed(settings=capped(inputs.read().require(), cap).settings)


def new_customers_only(inputs: Inputs) -> Inputs:
    """Place the customers who have no rep, and move nobody else."""
    require_today(inputs.read().require())
    return with_cap(inputs, 0)


def stretching(inputs: Inputs, max_factor: float) -> Inputs:
    """Let intervals grow to so many times their length until the work fits."""
    return inputs.changed(settings=inputs.settings.changed(stretch={"enabled": True, "max_factor": max_factor}))


def reps_leave(inputs: Inputs, rep_ids: Collection[str]) -> Inputs:
    """Take reps off the team. Their customers move without counting against a cap, even if they are locked."""
    reps = inputs.read().require().reps
    if unknown := set(rep_ids) - {rep.rep_id for rep in reps}:
        raise InputError(f"These reps are not in the team: {first_few(sorted(unknown))}.")
    if not (staying := tuple(rep for rep in reps if rep.rep_id not in rep_ids)):
        raise InputError("At least one rep must stay.")
    return _with_reps(inputs, staying)


def rep_joins(inputs: Inputs, lat: float, lon: float, name: str = "") -> Inputs:
    """Add a rep on the team's most common terms. The customers that he or she takes over count against a cap."""
    problem = inputs.read().require()
    return _with_reps(inputs, (*problem.reps, newcomer(problem, lat, lon, name)))


def with_head_count(inputs: Inputs, size: int) -> Inputs:
    """Return the team that the sweep over head counts tried at this size, with no cap on moves."""
    return _with_reps(with_cap(inputs, 1), resized(inputs.read().require(), size).reps)


def _with_reps(inputs: Inputs, reps: tuple[Rep, ...]) -> Inputs:
    """Write the team under our headers, and the planner's other columns beside them, which stay unread."""
    staffed, sheet = inputs.changed(rep_count=None, settings=settings_for(inputs.settings, reps)), REPS.sheet(reps)
    if inputs.reps is None:
        return with_sheet(staffed, "reps", sheet)
    records = inputs.read().tables["reps"]
    others = records.sheet.cells.loc[list(records.rows)].drop(columns=list(records.mapping.values()))
    others = others.set_axis([rep.rep_id for rep in records.rows.values()]).reindex(
        sheet.cells["rep_id"], fill_value=""
    )
    cells = pd.concat([sheet.cells, others.set_axis(sheet.cells.index)], axis=1)
    cells.columns = distinct(cells.columns)
    columns = {name: name if name in sheet.cells else "" for name in REPS.recognise(others.columns)}
    return with_sheet(staffed, "reps", sheet.with_cells(cells), FileOptions(columns=columns))


def _with_cells(inputs: Inputs, column: str, values: Mapping[str, str]) -> Inputs:
    """Write text into one of our columns of the customers' sheet, by customer id. The column is added if need be."""
    records = inputs.read().tables["customers"]
    cells = records.sheet.cells.copy()
    header = records.mapping.get(column) or distinct([*cells.columns, column])[-1]
    if header not in cells:
        cells[header] = ""
    rows = {row: values[c.customer_id] for row, c in records.rows.items() if c.customer_id in values}
    cells.loc[list(rows), header] = list(rows.values())
    columns = inputs.settings.reading.customers.columns | {column: header}
    settings = with_options(inputs.settings, "customers", columns=columns)
    return inputs.changed(customers=records.sheet.with_cells(cells), settings=settings)
