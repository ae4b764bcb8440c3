"""What each visitor is working on. It lives on the server, so a reload or a second tab finds it again."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import PurePath
from typing import Any

import streamlit as st

from engine.files.inputs import Inputs
from engine.files.settings_file import change_settings
from engine.model.errors import InputError
from engine.projects.project import Project, Result, Scenario
from engine.projects.session import ProjectSession, ScenarioRun, Work
from engine.projects.store import Store
from engine.projects.work import planning
from pages.components.state.server import server
from pages.components.state.visitor import visitor_id, wants_basemap

_DRAWN = "drawn-scenario"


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
        self._invalid_rules: dict[str, dict[str, InvalidRules]] = {}

    @property
    def project(self) -> Project:
        return self.session.open.project

    @property
    def scenario(self) -> Scenario:
        return self.project.scenario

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
    def with_calendar(self) -> bool:
        return self.scenario.with_calendar

    @with_calendar.setter
    def with_calendar(self, wanted: bool) -> None:
        self.change_scenario(with_calendar=wanted)

    def change_project(self, change: Callable[[Project], Project]) -> None:
        self.session.open.update(change)

    def mark_drawn(self) -> None:
        """Note which scenario this tab shows."""
        st.session_state[_DRAWN] = self._place

    def change_scenario(self, **values: Any) -> None:
        """Replace some fields of the scenario, unless they were typed into a tab that still shows another."""
        if st.session_state.get(_DRAWN, self._place) == self._place:
            self.change_project(lambda project: project.changed(project.scenario.key, **values))
        else:
            st.toast("Another tab has opened a different scenario, so this change was not made.", duration="long")

    @property
    def _place(self) -> tuple[str, str]:
        return self.session.open.autosave.slot.key, self.scenario.name

    def change(self, **values: Any) -> None:
        """Replace some fields of the inputs. A new project takes the name of its first customer list."""
        self.change_scenario(inputs=self.inputs.changed(**values))
        if self.inputs.customers is not None and self.project.name == Project.name:
            self.session.rename(PurePath(self.inputs.customers.name).stem)

    def switch(self, scenario: str) -> None:
        self.change_project(lambda project: replace(project, current=scenario))

    def branch(self, name: str, inputs: Inputs, work: Work = planning, **kept: Any) -> None:
        """Add a scenario with these inputs, turn to it and run it. If the inputs cannot be used, none is added."""
        self.session.require_room()
        inputs.read().require()
        added = Scenario(name, inputs, self.with_calendar, **kept)
        self.change_project(lambda project: project.added(added))
        self.session.submit("plan", work)

    def leave_sample(self) -> None:
        """Turn to a new project, so that what is left of a sample does not mix with the visitor's own data."""
        if (sample := self.project.sample) is not None:
            own = {name: getattr(self.inputs, name) for name in self.scenario.changes_since(sample)}
            self.session.begin_empty()
            self.mark_drawn()
            self.change(**{name: value for name, value in own.items() if name not in ("customers", "today")})

    def rules(self, table: str) -> Any:
        """Return one table of the settings as plain data, as last typed."""
        return (
            self.invalid_rules[table].value if table in self.invalid_rules else self.inputs.settings.model_dump()[table]
        )

    def set_rules(self, table: str, value: Any) -> None:
        """Take one table of the settings, or keep it aside until it is valid."""
        try:
            self.change(settings=change_settings(self.inputs.settings, **{table: value}))
            self.invalid_rules.pop(table, None)
        except InputError as error:
            self.invalid_rules[table] = InvalidRules(value, _in_page_words(str(error), table))

    def start(self) -> None:
        """Queue a run of the scenario."""
        self.session.submit("plan", planning)

    def cancel(self) -> None:
        self.session.cancel(self.scenario.key)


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
