"""The one call with which a script mends a plan."""

from datetime import date
from pathlib import Path
from warnings import warn

from engine.files.checks.findings import Severity, describe, raise_errors
from engine.files.formats.sheet import FilePath, open_sheet
from engine.files.in_use.plan_folder import open_folder
from engine.files.in_use.visits_done import read_visits_done
from engine.model.errors import InputError
from engine.model.in_use.announced import Announced
from engine.model.in_use.visit_log import VisitLog
from engine.model.plan import Plan
from engine.model.problem import Problem
from engine.planning.in_use.mending_tasks import PRICES, Aim
from engine.planning.in_use.replanning import replanned, with_announced_one_offs
from engine.projects.plan_in_use import announced_in
from engine.projects.saved_plan import open_project, result_in
from engine.runs.monitor import Monitor
from engine.runs.workers import Workers


def replan(
    plan: Plan | FilePath,
    since: date,
    problem: Problem | None = None,
    *,
    done: FilePath | None = None,
    aim: Aim = "fewest",
    workers: Workers | None = None,
    monitor: Monitor | None = None,
) -> Plan:
    """Mend an announced calendar from a date on, and change as little of it as is worth while.

    Args:
        plan: What was announced: a plan, a folder that `save` wrote, or a project file.
        since: The first day that may change. From the end of the plan's period on, the next period is planned.
        problem: Today's customers, reps, one-off visits and rules. The plan's period, cycle and one-off visits stay.
            It can be left out if `plan` is a `Plan` whose problem still holds.
        done: A table of visits done. Where it is silent, the earlier days are taken as planned.
        aim: `fewest` changes, or the `cheapest` routes.
        workers: Where to simulate: `Threads` or a `Cluster`. By default, one thread for each core.
        monitor: Shows the progress to another thread, which can cancel the run.

    Returns:
        A plan of the days from `since` on. Its `progress` has the `changes`, the `coverage` and the `adherence`.

    Raises:
        InputError: The plan has no calendar, `since` lies in its history, or a file cannot be used.
        Cancelled: The monitor was told to cancel.

    Warns:
        UserWarning: Some rows of `done` are doubtful or count for nothing.
    """
    if aim not in PRICES:
        raise InputError(f"There is no aim '{aim}'. Choose {' or '.join(PRICES)}.")
    if problem is None and not isinstance(plan, Plan):
        raise InputError("To re-plan from files, give today's problem too, as `load` returns it.")
    announced, log = (Announced.of(plan), VisitLog()) if isinstance(plan, Plan) else open_announced(Path(plan))
    today = with_announced_one_offs(problem or plan.problem, announced)  # type: ignore[union-attr]
    if done is not None:
        records, more = read_visits_done(open_sheet(done, "done", today.settings.reading.done), today, announced, since)
        raise_errors(records.findings)
        if lines := describe(finding for finding in records.findings if finding.severity is not Severity.NOTE):
            warn("\n".join(lines), stacklevel=2)
        log = log.and_then(more)
    return replanned(announced, today, since, log, aim=aim, workers=workers, monitor=monitor)


def open_announced(path: Path) -> tuple[Announced, VisitLog]:
    """Return a folder's plan, or a project's plan in use or else its open result, with any visits done since."""
    if path.is_dir():
        return open_folder(path), VisitLog()
    project = open_project(path)
    scenario = project.in_use or project.scenario
    if scenario.use:
        return announced_in(scenario), scenario.use.log
    return Announced.of(result_in(scenario, path).plan), VisitLog()
