"""What a planner does with the plan in use. Most return the changes to its scenario."""

from dataclasses import replace
from datetime import date
from typing import Any, get_args

import pandas as pd

from engine.files.inputs import Inputs
from engine.files.intake import with_sheet
from engine.files.mapping.input_tables import REPS
from engine.files.mapping.questions import with_options
from engine.model.errors import InputError
from engine.model.in_use.announced import Announced, events_in
from engine.model.in_use.progress import STOPS
from engine.model.in_use.visit_log import VisitLog
from engine.model.pins import pinned
from engine.model.plan import Plan
from engine.planning.in_use.earlier_days import History
from engine.planning.in_use.mending_tasks import Aim
from engine.planning.in_use.replanning import history_of, replanned
from engine.projects.project import Project, Proposal, Result, Scenario, Use
from engine.projects.work import Changes
from engine.runs.monitor import Monitor
from engine.runs.workers import Workers

NAME = "In use"
NEXT_PERIOD = "next"
"""The aim of a proposal that rolls on."""
MOST_KEPT = 20
"""So many earlier announcements can be gone back to."""


def put_in_use(project: Project, scenario: Scenario, today: date) -> Project:
    """Make a scenario's result the plan in use, in place of any other. Homes that were suggested become the reps'."""
    result = scenario.result
    assert result is not None
    announced, inputs, reps = Announced.of(result.plan), result.inputs, result.plan.problem.reps
    if inputs.reps is None or any(rep.free_home for rep in inputs.read().reps):
        inputs = with_sheet(inputs, "reps", REPS.sheet(replace(rep, free_home=False) for rep in reps))
    plan = replace(result.plan, history=(), outset=None, colours=result.drawn_territories.colour_of)
    use = Use(min(max(today, announced.past.since), announced.end))
    kept = {name: getattr(scenario, name) for name in ("choices", "pins", "time_zone", "language", "phone_columns")}
    return replace(project, in_use=Scenario(NAME, inputs, result=Result(inputs, plan), use=use, **kept))


def parts_of(scenario: Scenario) -> tuple[Result, Use]:
    assert scenario.result is not None
    assert scenario.use is not None
    return scenario.result, scenario.use


def announced_in(scenario: Scenario) -> Announced:
    result, use = parts_of(scenario)
    announced = Announced.of(result.plan)
    cancelled = pd.concat([announced.past.cancelled, use.withdrawn], ignore_index=True)
    return replace(announced, past=replace(announced.past, cancelled=cancelled))


def history_in(scenario: Scenario) -> History:
    """Return the days before the planner's date. Raises InputError while the inputs cannot be used."""
    use, problem = parts_of(scenario)[1], pinned(scenario.inputs.read().require(), scenario.pins)
    return history_of(announced_in(scenario), problem, use.today, use.log)


def dated(scenario: Scenario, today: date) -> dict[str, Any]:
    return {"use": replace(parts_of(scenario)[1], today=today)}


def logged(scenario: Scenario, log: VisitLog) -> dict[str, Any]:
    use = parts_of(scenario)[1]
    return {"use": replace(use, log=use.log.and_then(log))}


def without_log(scenario: Scenario) -> dict[str, Any]:
    """Forget the visits done, but for those that the announced plan rests on."""
    return {"use": replace(parts_of(scenario)[1], log=VisitLog())}


def proposing(scenario: Scenario, workers: Workers, monitor: Monitor, *, next_period: bool = False) -> Changes:
    """Re-plan from the planner's date for each aim, or plan the next period."""
    (result, use), history, proposals = parts_of(scenario), history_in(scenario), list[Proposal]()
    since = max(use.today, history.announced.end) if next_period else use.today
    aims: tuple[Aim, ...] = ("fewest",) if next_period else get_args(Aim)
    for number, aim in enumerate(aims):
        with monitor.part(number / len(aims), (number + 1) / len(aims)):
            plan = replanned(
                history.announced, history.problem, since, use.log, aim=aim, workers=workers, monitor=monitor
            )
        proposed = Result(scenario.inputs, replace(plan, colours=result.plan.colours))
        proposals.append(Proposal(proposed, use.log, NEXT_PERIOD if next_period else aim))
    yield {"use": replace(use, proposals=tuple(proposals))}


def open_proposals(scenario: Scenario) -> dict[str, Result]:
    """Return the proposals by aim, unless the date, the inputs or the visits done have changed since."""
    (result, use), found = parts_of(scenario), {}
    for each in use.proposals:
        since = max(use.today, result.plan.problem.settings.horizon.end) if each.aim == NEXT_PERIOD else use.today
        progress = each.result.plan.progress
        if progress and progress.past.since == since and each.log is use.log and not _changed(scenario, each.result):
            found[each.aim] = each.result
    return found


def is_outdated(scenario: Scenario) -> bool:
    """Whether the inputs have changed since the last announcement."""
    return _changed(scenario, parts_of(scenario)[0])


def _changed(scenario: Scenario, result: Result) -> bool:
    """A log that is still being looked at changes nothing, nor do the answers on how to read it."""
    inputs = result.inputs
    settings = with_options(inputs.settings, "done", **dict(scenario.inputs.settings.reading.done))
    return bool(scenario.changes_since(inputs.changed(done=scenario.inputs.done, settings=settings)))


def accepted(scenario: Scenario, aim: str) -> dict[str, Any]:
    """Announce a proposal."""
    before, use = parts_of(scenario)
    if (result := open_proposals(scenario).get(aim)) is None or result.plan.progress is None:
        raise InputError("This proposal is out of date. Re-plan again.")
    inputs, earlier = _in_period_of(result.plan, scenario.inputs), (*use.earlier, before)[-MOST_KEPT:]
    use = Use(result.plan.progress.past.since, use.log, earlier)
    return {"result": replace(result, inputs=inputs), "inputs": inputs, "use": use}


def discarded(scenario: Scenario) -> dict[str, Any]:
    return {"use": replace(parts_of(scenario)[1], proposals=())}


def taken_back(scenario: Scenario) -> dict[str, Any]:
    """Go back to what was announced before. The inputs and the visits done stay, since they are still true."""
    result, use = parts_of(scenario)
    if not use.earlier:
        return {}
    *earlier, last = use.earlier
    undone, horizon, withdrawn = announced_in(scenario), last.plan.problem.settings.horizon, use.withdrawn.iloc[:0]
    if result.plan.problem.settings.horizon == horizon:
        withdrawn = pd.concat([undone.past.cancelled, events_in(undone.stops)[list(STOPS)]], ignore_index=True)
    use = Use(use.today, use.log, tuple(earlier), withdrawn=withdrawn)
    return {"result": last, "inputs": _in_period_of(last.plan, scenario.inputs), "use": use}


def _in_period_of(plan: Plan, inputs: Inputs) -> Inputs:
    settings = inputs.settings.changed(horizon=plan.problem.settings.horizon, cycle=plan.problem.settings.cycle)
    return inputs if settings == inputs.settings else inputs.changed(settings=settings)
