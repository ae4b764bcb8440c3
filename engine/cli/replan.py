"""The command `replan`."""

from argparse import Namespace
from functools import partial
from typing import Any

from engine.cli.commands import dialect_for, read_inputs, remark, run
from engine.files.checks.findings import raise_errors
from engine.files.formats.sheet import open_sheet
from engine.files.in_use.visits_done import read_visits_done
from engine.files.settings_file import change_settings, open_settings
from engine.model.in_use.announced import Announced
from engine.model.section import Section
from engine.model.settings import Settings
from engine.planning.in_use.replanning import replanned, with_announced_one_offs
from engine.projects.script_replan import open_announced


def replan(options: Namespace) -> None:
    announced, log = open_announced(options.plan)
    reading = read_inputs(options, _rules(options, announced)).read()
    problem = with_announced_one_offs(reading.require(strict=options.strict), announced)
    # These go by the period's first day, which has passed.
    outdated = {"last_visit_in_the_future", *["visit_outside_the_period"] * (options.since >= announced.end)}
    remark(finding for finding in reading.findings if finding.remedy.kind not in outdated)
    if options.done:
        sheet = open_sheet(options.done, "done", problem.settings.reading.done)
        records, more = read_visits_done(sheet, problem, announced, options.since)
        raise_errors(records.findings, strict=options.strict)
        remark(records.findings)
        log = log.and_then(more)
    options.dialect = dialect_for(options.format, reading.tables["customers"].sheet.dialect)
    run(options, problem, partial(replanned, announced, problem, options.since, log, aim=options.aim), options.done)


def _rules(options: Namespace, announced: Announced) -> Settings:
    """Return the plan's rules, with those that the settings file states in their place. The period and cycle stay."""
    if not options.settings:
        return announced.settings
    given = _stated(open_settings(options.settings))
    return change_settings(announced.settings, **given | {"horizon": {}, "cycle": {}})


def _stated(settings: Settings) -> dict[str, Any]:
    tables = {name: getattr(settings, name) for name in settings.model_fields_set}
    return {
        name: {key: getattr(table, key) for key in table.model_fields_set} if isinstance(table, Section) else table
        for name, table in tables.items()
    }
