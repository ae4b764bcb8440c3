"""Putting a file into the inputs, so that the options under `[reading]` stay true of it."""

from collections.abc import Mapping
from contextlib import suppress
from functools import partial
from typing import Any

from engine.atlas.home_towns import todays_reps
from engine.files.formats.sheet import Sheet, read_sheet
from engine.files.inputs import Inputs
from engine.files.locating.written_positions import Found, with_positions
from engine.files.mapping.belonging import fingerprint, is_same_list, read_with_saved_answers
from engine.files.mapping.input_tables import REPS
from engine.files.mapping.questions import Answer, with_options
from engine.model.errors import InputError
from engine.model.people import ADDRESS_FIELDS, LEVELS
from engine.model.reading import FileOptions
from engine.notes import on_the_team


def with_upload(inputs: Inputs, kind: str, data: bytes, name: str) -> Inputs:
    """Take a file, or raise InputError. Next month's export keeps its mapping and answers; another file starts anew."""
    before: Sheet | None = getattr(inputs, kind)
    options: FileOptions = getattr(inputs.settings.reading, kind)
    if before is None:  # Any answers came with loaded rules.
        return with_sheet(inputs, kind, *read_with_saved_answers(partial(read_sheet, data, name, kind), kind, options))
    options = options.changed(swap=None, swap_strays=None, encoding=None)  # These may have been mended at the source.
    if options != FileOptions():
        with suppress(InputError):
            sheet = read_sheet(data, name, kind, options)
            if set(sheet.cells) <= set(before.cells):
                same = is_same_list(sheet, kind, options.changed(given_for=fingerprint(before, kind, options)))
                return with_sheet(
                    inputs, kind, sheet, options if same else FileOptions(sheet=options.sheet, **options.about_columns)
                )
    return with_sheet(inputs, kind, read_sheet(data, name, kind))


def reopened(inputs: Inputs, kind: str, **choice: Any) -> Inputs:
    """Read the uploaded file again with another `sheet` or `encoding`, or raise InputError."""
    before, options = getattr(inputs, kind), FileOptions(**choice)
    sheet = read_sheet(before.source, before.name, kind, options)
    if set(sheet.cells) <= {*before.cells, "sheet"}:
        options = getattr(inputs.settings.reading, kind).changed(**choice)
    return with_sheet(inputs, kind, sheet, options)


def with_answer(inputs: Inputs, answer: Answer) -> Inputs:
    """Take the planner's answer to a question, or raise InputError."""
    if answer.key == "sheet":
        return reopened(inputs, answer.kind, sheet=answer.value)
    return inputs.changed(settings=answer.given(inputs.settings))


def with_edits(inputs: Inputs, kind: str, edited: Sheet) -> Inputs:
    """Take an edited table. A position that was looked up goes when its address changes, and is looked up anew."""
    records = inputs.read().tables.get(kind)
    if records and (level := records.mapping.get("located_by")):
        rows = edited.cells.index.intersection(records.sheet.cells.index)
        address, position = (
            [records.mapping[name] for name in names if name in records.mapping]
            for names in (ADDRESS_FIELDS, ("lat", "lon", "position"))
        )
        differs = edited.cells.loc[rows, [*address, *position]] != records.sheet.cells.loc[rows, [*address, *position]]
        looked_up = edited.cells.loc[rows, level].isin(LEVELS[1:])
        if len(stale := rows[looked_up & differs[address].any(axis=1) & ~differs[position].any(axis=1)]):
            cells = edited.cells.copy()
            cells.loc[stale, [*position, level]] = ""
            edited = edited.with_cells(cells)
    return inputs.changed(**{kind: edited})


def with_settled_place(inputs: Inputs, kind: str, name: str, found: Found | None) -> Inputs:
    """Put a doubtful place somewhere, or take that choice back. The table's cells stay as they are."""
    places = {other: at for other, at in getattr(inputs.settings.reading, kind).places.items() if other != name}
    return inputs.changed(
        settings=with_options(inputs.settings, kind, places=places | ({name: found} if found else {}))
    )


def with_places(inputs: Inputs, kind: str, found: Mapping[int, Found]) -> Inputs:
    """Write positions into some rows of a table."""
    records, options = inputs.read().tables[kind], getattr(inputs.settings.reading, kind)
    found = {each: place for row, place in found.items() for each in records.rows_behind(row)}
    cells = with_positions(
        records.sheet.cells, records.mapping, found, records.sheet.dialect.decimal, swap=bool(options.swap)
    )
    # A column that had to be added may be one that the planner had set to unused, or have a number after its name.
    added = {header.partition(" ")[0]: header for header in cells.columns.difference(records.sheet.cells.columns)}
    columns = options.columns | {
        name: header for name, header in added.items() if name != header or name in options.columns
    }
    settings = with_options(inputs.settings, kind, columns=columns)
    return inputs.changed(**{kind: records.sheet.with_cells(cells)}, settings=settings)


def with_todays_team(inputs: Inputs) -> Inputs:
    """Make a table of the reps whom the customers name, unless there is a team already or they name none."""
    if inputs.reps or inputs.rep_count is not None or not (reps := todays_reps(inputs.read().customers)):
        return inputs
    assert inputs.customers
    cells = REPS.sheet(reps).cells[["rep_id", "lat", "lon", "working_hours", "days_off"]]
    sheet = Sheet(f"the reps in {inputs.customers.name}", cells, notes=(on_the_team.homes_amid_todays_work(),))
    return with_sheet(inputs, "reps", sheet)


def with_sheet(inputs: Inputs, kind: str, sheet: Sheet | None, options: FileOptions | None = None) -> Inputs:
    """Replace or remove a table, and with it the options of the one before."""
    settings = with_options(inputs.settings, kind, **dict(options or FileOptions()))
    return inputs.changed(**{kind: sheet}, settings=settings)
