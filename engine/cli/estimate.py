"""The command `estimate`: the model's times for any table of drives."""

import sys
from argparse import Namespace

import numpy as np
import pandas as pd

from engine.cli.commands import read_inputs, remark
from engine.files.checks.findings import Finding, Severity, raise_errors
from engine.files.drives import read_drives
from engine.files.exports.folder import write_whole
from engine.files.formats.csv_text import to_csv
from engine.files.formats.sheet import open_sheet
from engine.files.saved_rules import rules_file
from engine.kernels.structs import NO_WAY
from engine.model.errors import InputError
from engine.model.reading import FileOptions
from engine.notes import on_drives, on_sheets
from engine.travel.reliability import is_beyond

COLUMNS = ["estimated_minutes", "estimated_km"]


def estimate(options: Namespace) -> None:
    """Print the table row for row. A row that cannot be estimated has empty cells, and a remark on stderr."""
    if (options.matrix or options.zone_matrix) and not options.customers:
        raise InputError(
            "A matrix goes by ids, and has no positions. Add --customers, and --reps for drives from home."
        )
    inputs = read_inputs(options)
    reading, rules = inputs.read(), inputs.settings.reading
    raise_errors(reading.findings, strict=options.strict)
    # Headers and sheets that were chosen for the drives to learn from need not be this table's.
    answers = FileOptions(date_order=rules.drives.date_order, country=rules.drives.country)
    answers = answers if options.drives else rules.drives
    sheet = open_sheet(options.table, "drives", answers)
    logbook = read_drives(sheet, rules.changed(drives=answers), inputs.known_places(), with_times=False)
    findings = [each for each in logbook.records.findings if each.remedy.kind != on_sheets.columns_unused.__name__]
    raise_errors(findings, strict=options.strict)
    assert logbook.drives is not None
    model = reading.travel_model
    times = np.column_stack(model.times(drives := model.looked_up(logbook.drives)))
    times[~(times < NO_WAY / 100).all(axis=1)] = np.nan
    for row in drives.rows[np.isnan(times[:, 0])].tolist():
        findings.append(Finding(Severity.WARNING, sheet.name, on_drives.not_on_the_source(), row))
    remark([*reading.findings, *findings])
    if learned := reading.settings.learned_on(model.source):
        if beyond := int((is_beyond(learned, drives.crow_km)).sum()):
            print(f"note: {on_drives.estimates_beyond_the_drives(*learned.reach, beyond)}", file=sys.stderr)
        print(f"note: {on_drives.times_learned(learned.drives, learned.error, learned.error_before)}", file=sys.stderr)
    if target := options.save_settings:
        given = (options.table, options.drives, options.customers, options.reps)
        if any(path and path.resolve() == target.resolve() for path in given):
            raise InputError(f"The settings would replace {target}. Choose another name for --save-settings.")
        write_whole(target.parent, {target.name: rules_file(inputs)}, ())
    estimates = pd.DataFrame(times.round(2), drives.rows, COLUMNS)
    sys.stdout.buffer.write(to_csv(sheet.cells.drop(columns=COLUMNS, errors="ignore").join(estimates)))
    sys.stdout.buffer.flush()
