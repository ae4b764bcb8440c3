"""What each visitor is working on, and the one way to change it.

It lives on the server, so a reload or a second tab finds it again. A change is checked against what its tab saw.
"""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from datetime import date
from functools import partial
from pathlib import PurePath
from typing import Any

from engine.files.inputs import Inputs
from engine.files.settings_file import change_settings
from engine.model.errors import InputError
from engine.model.problem import Problem
from engine.model.settings import Settings
from engine.planning.trial import Fit, trial
from engine.projects.changes import Basis, Change, OutOfDate, Part, replacing, restored
from engine.projects.choices import held_problem
from engine.projects.plan_in_use import put_in_use
from engine.projects.project import Project, Result, Scenario
from engine.projects.remembered_answers import RememberedAnswers
from engine.projects.session import ProjectSession, ScenarioRun
from engine.projects.store import Store
from engine.projects.work import Work, planning
from engine.runs.background import Run
from engine.territories.constraints.hard_rules import hard_rules_of
from engine.views.sample_drives import are_typed
from pages.components.state.server import server
from pages.components.state.tab import shows_plan_in_use, this_tab
from pages.components.state.visitor import visitor_id, wants_basemap


@dataclass(frozen=True)
class InvalidRules:
    """One table of the settings as typed, which cannot be used yet."""

    value: Any
    fault: str


class Workspace:
    """One visitor's projects, seen through the scenario that is being worked on."""

    def __init__(self, session: ProjectSession, *, basemap: bool) -> None:
        self.session = session
        self.basemap = basemap
        self.answers = RememberedAnswers(session.store.folder)
        self._invalid_rules: dict[str, dict[str, InvalidRules]] = {}
        self._trial: tuple[Problem, Run[Fit]] | None = None

    @property
    def project(self) -> Project:
        return self.session.open.project

    @property
    def scenario(self) -> Scenario:
        """The open scenario or, on its own pages, the plan in use."""
        return self.basis.scenario

    @property
    def in_use(self) -> bool:
        return self.scenario.use is not None

    @property
    def inputs(self) -> Inputs:
        return self.scenario.inputs

    @property
    def result(self) -> Result | None:
        """The scenario's latest result, which stays until there is a newer one."""
        return self.scenario.result

    @property
    def job(self) -> ScenarioRun | None:
        """The scenario's latest run, whether or not it has ended."""
        return self.session.open.jobs.get(self.scenario.key)

    @property
    def running(self) -> ScenarioRun | None:
        return job if (job := self.job) and job.run.active else None

    @property
    def comparing(self) -> bool:
        """Whether a run has delivered its plan, and is still pricing it against today."""
        job, result = self.running, self.result
        return bool(job and job.kind == "plan" and result and result.key != job.earlier)

    @property
    def busy(self) -> bool:
        return self.session.busy

    @property
    def empty(self) -> bool:
        return all(s.inputs.customers is None and s.inputs.reps is None for s in self.project.scenarios)

    @property
    def invalid_rules(self) -> dict[str, InvalidRules]:
        return self._invalid_rules.setdefault(self.scenario.key, {})

    @property
    def basis(self) -> Basis:
        return self.session.open.basis_for(in_use=shows_plan_in_use())

    def apply(self, rests_on: Part, make: Callable[[Scenario], Mapping[str, Any]]) -> None:
        """Change the scenario that this tab shows. If the page is out of date, it is drawn anew and says so."""
        tab, before = this_tab(self.basis), self.inputs
        try:
            after = self.session.open.apply(Change(tab.seen, rests_on, make))
        except OutOfDate as error:
            tab.refuse(str(error))
        tab.seen, tab.showing, tab.acted = after, self.basis, True
        self.answers.note(before, self.inputs)

    def set(self, **values: Any) -> None:
        """Set some fields of the scenario that nothing else bears on."""
        self.apply(Part.NOTHING, lambda _: values)

    def revise(self, change: Callable[[Inputs], Inputs], rests_on: Part = Part.FILES) -> None:
        self.apply(rests_on, lambda scenario: {"inputs": change(scenario.inputs)})
        self._name_after_customers()

    def overwrite(self, part: str, what: str, change: Callable[[Inputs], Inputs]) -> None:
        """Like `revise`, where `what` is done discards the `rules` or a table. It can be undone."""
        self.apply(_part(part), lambda scenario: replacing(scenario, part, what, change(scenario.inputs)))
        self._name_after_customers()

    def restore(self, part: str) -> None:
        self.apply(_part(part), partial(restored, part=part))

    def _name_after_customers(self) -> None:
        if self.inputs.customers is not None and self.project.name == Project.name:
            self.session.rename(PurePath(self.inputs.customers.name).stem)

    def _require(self, parts: Part | None) -> None:
        """Go on only if this tab shows the open project and, unless `parts` is None, those of its scenario."""
        tab, now = this_tab(self.basis), self.basis
        try:
            tab.seen.require(
                now if parts is not None else replace(now, scenario=tab.seen.scenario), parts or Part.NOTHING
            )
        except OutOfDate as error:
            tab.refuse(str(error))
        tab.acted = True

    def change_project(self, change: Callable[[Project], Project]) -> None:
        """Change the list of scenarios, of which `change` names any by its key."""
        self._require(None)
        self.session.open.rearrange(change)
        this_tab().showing = self.basis

    def rename(self, name: str) -> None:
        self._require(None)
        self.session.rename(name)

    def switch(self, scenario: str) -> None:
        self.change_project(lambda project: replace(project, current=scenario) if project.find(scenario) else project)

    def delete_scenario(self, scenario: str) -> None:
        self._require(None)
        self.session.delete_scenario(scenario)

    def put_in_use(self) -> None:
        self._require(Part.PLAN)
        self._set_in_use(partial(put_in_use, scenario=self.scenario, today=date.today()))

    def end_use(self) -> None:
        self._require(Part.PLAN)
        self._set_in_use(partial(replace, in_use=None))

    def _set_in_use(self, change: Callable[[Project], Project]) -> None:
        if before := self.project.in_use:
            self.session.cancel(before.key)
        self.session.open.rearrange(change)

    def turn(self, to_another_project: Callable[[ProjectSession], None]) -> None:
        """Begin, open or delete a project, and go on in the one that is then open."""
        to_another_project(self.session)
        this_tab(self.basis).follow(self.basis)

    def branch(self, make: Callable[[Scenario], Scenario], work: Work | None = None) -> None:
        """Add what `make` makes of this scenario, turn to it and run it. If it cannot be run, it is not added."""
        self._require(Part.ALL)
        self._require_valid_rules()
        self.session.require_room()
        added = make(self.scenario)
        if contradictions := hard_rules_of(held_problem(added)).contradictions:
            raise InputError("\n".join(contradictions[:5]))
        self.change_project(lambda project: project.added(added))
        this_tab().follow(self.basis)
        self.submit("plan", work or self._planning())

    @property
    def drives_are_typed(self) -> bool:
        """Whether the scenario's drives are the ten between its own customers."""
        return (drives := self.inputs.drives) is not None and are_typed(drives.name, drives.cells.columns)

    def leave_sample(self) -> None:
        """Turn to a new project, so that what is left of a sample does not mix with the visitor's own data."""
        self._require(Part.NOTHING)
        if (sample := self.project.sample) is not None:
            changed = (
                set(self.scenario.changes_since(sample))
                - {"customers", "today"}
                - ({"drives"} if self.drives_are_typed else set())
            )
            own = {name: getattr(self.inputs, name) for name in changed}
            if "settings" in own:  # The sample's own rules, such as its holidays, stay behind.
                own["settings"] = _changes_on_defaults(self.inputs.settings, sample.settings)
            self.turn(ProjectSession.begin_empty)
            self.revise(lambda inputs: inputs.changed(**own))

    def rules(self, table: str) -> Any:
        """Return one table of the settings as plain data, as last typed."""
        return (
            self.invalid_rules[table].value if table in self.invalid_rules else self.inputs.settings.model_dump()[table]
        )

    def set_rules(self, table: str, value: Any, rests_on: Part = Part.RULES) -> None:
        """Take one table of the settings, or keep it aside until it is valid."""
        try:
            self.revise(lambda now: now.changed(settings=change_settings(now.settings, **{table: value})), rests_on)
            self.invalid_rules.pop(table, None)
        except InputError as error:
            self.invalid_rules[table] = InvalidRules(value, _in_page_words(str(error), table))

    def start(self) -> None:
        """Queue a run of the scenario."""
        self.submit("plan", self._planning())

    def submit(self, kind: str, work: Work) -> None:
        """Queue work that the planner has asked for."""
        self._require(Part.INPUTS)
        self._require_valid_rules()
        if self._trial:
            server().trials.cancel(self._trial[1])
        self.session.submit(kind, work, in_use=self.in_use)

    def _planning(self) -> Work:
        parent = self.project.parent_of(self.scenario)
        return partial(planning, parent=parent.result if parent else None)

    def _require_valid_rules(self) -> None:
        if tables := ", ".join(self.invalid_rules).replace("_", " "):
            raise InputError(
                f"A change to the rules is not applied yet ({tables}). Finish or undo it on the Rules page."
            )

    def trial(self, problem: Problem) -> Run[Fit]:
        """Return the trial run of a problem. Only the latest is kept, or goes on."""
        if not self._trial or self._trial[0] is not problem or self._trial[1].status == "cancelled":
            if self._trial:
                server().trials.cancel(self._trial[1])
            workers = self.session.workers
            self._trial = (
                problem,
                server().trials.submit(lambda monitor: trial(problem, workers=workers, monitor=monitor)),
            )
        return self._trial[1]


def _changes_on_defaults(settings: Settings, before: Settings) -> Settings:
    now, then = settings.model_dump(), before.model_dump()
    changes = {
        name: {key: value for key, value in table.items() if value != then[name][key]}
        if isinstance(table, dict)
        else table
        for name, table in now.items()
    }
    return Settings().changed(**changes)


def _part(name: str) -> Part:
    return Part.RULES if name == "rules" else Part.FILES


def _in_page_words(fault: str, table: str) -> str:
    """Turn keys of the settings file, such as `traffic[3].end`, into `Row 3, end`."""

    def words(key: re.Match[str]) -> str:
        place = re.sub(r"\[(\d+)\]([^[]*).*", r".row \1\2", key[1]).strip(".").replace(".", ", ").replace("_", " ")
        return place and place[0].upper() + place[1:] + key[2]

    return re.sub(rf"^{table}([^:=\n]*?)(: | = )", words, fault, flags=re.MULTILINE)


def workspace() -> Workspace:
    """Return the workspace of the visitor for whom this page is being drawn."""
    owner, shared = visitor_id(), server()
    found: Workspace = shared.workspaces.visit(
        owner, lambda: Workspace(ProjectSession(Store(owner), shared.queue, shared.workers), basemap=wants_basemap())
    )
    return found
