"""The plan in a project file, for scripts and the command line."""

from io import BytesIO
from pathlib import Path
from warnings import warn

from engine.basics.text import first_few
from engine.files.formats.sheet import FilePath
from engine.model.errors import InputError
from engine.model.plan import Plan
from engine.notes import on_rules
from engine.projects.project import Project, Result, Scenario
from engine.projects.project_file import read_project


def open_plan(project: FilePath, scenario: str | None = None) -> Plan:
    """Return a plan as it was saved in a project file. Nothing is run again.

    Args:
        project: A `.tplan` file, as the dashboard saves it.
        scenario: The name of a scenario, or `In use`. By default, the one that was open.

    Raises:
        InputError: The file cannot be opened, or the scenario is not in it or has not been run.

    Warns:
        UserWarning: The scenario's inputs were changed after the plan was made.
    """
    result, _, caveat, _ = open_result(project, scenario)
    if caveat:
        warn(caveat, stacklevel=2)
    return result.plan


def open_result(project: FilePath, scenario: str | None = None) -> tuple[Result, Scenario, str, str]:
    """Return a scenario's result, the scenario, a warning if it is out of date, and a what-if's headline."""
    opened = open_project(path := Path(project))
    by_name = {each.name: each for each in (*filter(None, [opened.in_use]), *opened.scenarios)}
    if scenario is not None and scenario not in by_name:
        raise InputError(f"{path.name} has no scenario '{scenario}'. Choose one of {first_few(by_name, 20)}.")
    chosen = opened.scenario if scenario is None else by_name[scenario]
    outdated = "" if chosen.up_to_date or chosen.use else on_rules.result_outdated(chosen.name, path.name)
    return result_in(chosen, path), chosen, outdated, opened.headline(chosen)


def open_project(path: Path) -> Project:
    try:
        return read_project(BytesIO(path.read_bytes()), path.name)
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}. Check the name and the folder.") from None


def result_in(scenario: Scenario, path: Path) -> Result:
    if scenario.result is None:
        which = f"The scenario '{scenario.name}' in {path.name}"
        raise InputError(f"{which} has no result. Run it in the dashboard and save it, or choose another scenario.")
    return scenario.result
