"""One owner's open project, with the runs that work for its scenarios. Every change is saved."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from io import BytesIO
from typing import Any
from uuid import uuid4

from engine.files.inputs import Inputs
from engine.model.errors import InputError
from engine.projects.autosave import Autosave
from engine.projects.changes import Basis, Change, OutOfDate, Part, with_ids_followed
from engine.projects.project import Project, free_name
from engine.projects.project_file import read_project
from engine.projects.store import Slot, Store
from engine.projects.work import Work
from engine.runs.background import Run, RunQueue
from engine.runs.monitor import Monitor
from engine.runs.workers import Workers

MOST_RUNS = 4
"""How many runs one owner may have in the queue, so that others get their turn."""


@dataclass(frozen=True)
class ScenarioRun:
    """A scenario's latest run. Its `kind` tells pages whose it is to show."""

    kind: str
    inputs: Inputs
    run: Run[None]
    earlier: str | None = None
    """The key of the result that the scenario had before."""


class OpenProject:
    """A project in memory. Pages and runs change it from their own threads."""

    def __init__(self, project: Project, slot: Slot) -> None:
        self.project = project
        self.key = uuid4().hex
        self.revision = 0
        """How many changes planners have made. What runs deliver is not counted."""
        self.autosave = Autosave(slot)
        self.jobs: dict[str, ScenarioRun] = {}
        """By the key of their scenario."""
        self.lookups: list[Run[None]] = []
        """Searches for addresses, which hold up no run."""
        self.deleted = False
        self._lock = threading.RLock()

    @property
    def active_runs(self) -> list[Run[None]]:
        return [job.run for job in list(self.jobs.values()) if job.run.active]

    @property
    def busy(self) -> bool:
        """Whether dropping it from memory would lose something."""
        return bool(self.active_runs) or self.autosave.unsaved or any(run.active for run in self.lookups)

    @property
    def basis(self) -> Basis:
        return self.basis_for(in_use=False)

    def basis_for(self, *, in_use: bool) -> Basis:
        """Return what the pages of the plan in use are drawn from, if there is one, or else the others."""
        return Basis(self.key, self.revision, (in_use and self.project.in_use) or self.project.scenario)

    def apply(self, change: Change) -> Basis:
        """Make a planner's change, or raise InputError. Return what its page is drawn from by that."""
        with self._lock:
            now, key = self.basis_for(in_use=bool(change.basis.scenario.use)), change.basis.scenario.key
            change.basis.require(now, change.rests_on)
            if Part.PLAN in change.rests_on and key in self.jobs and self.jobs[key].run.active:
                raise OutOfDate("A run of this scenario is under way, and would undo the change.")
            values = with_ids_followed(now.scenario, change.make(now.scenario))
            self.rearrange(partial(Project.changed, key=key, **values))
            return change.basis.after(now, values)

    def rearrange(self, change: Callable[[Project], Project]) -> None:
        """Make a planner's change to the project itself, such as to its list of scenarios."""
        with self._lock:
            self.update(change)
            self.revision += 1

    def update(self, change: Callable[[Project], Project]) -> None:
        with self._lock:
            self.project = change(self.project)
            if not self.deleted:
                self.autosave.save(self.project)

    def discard(self) -> None:
        """Stop saving, and wait for a save that is under way."""
        with self._lock:
            self.deleted = True
        self.autosave.wait()


class ProjectSession:
    """Opens the project that its owner used last. Others stay in memory only while they are busy."""

    def __init__(self, store: Store, queue: RunQueue, workers: Workers) -> None:
        self.store = store
        self.workers = workers
        self.open = OpenProject(Project(), store.new_slot())
        self.fault = ""
        """Why the project that was used last could not be opened."""
        self._queue = queue
        self._aside: list[OpenProject] = []
        store.tidy()
        try:
            for latest in store.entries()[:1]:
                slot = store.slot(latest.key)
                self.open = OpenProject(slot.load(), slot)
        except InputError as error:
            self.fault = str(error)

    @property
    def busy(self) -> bool:
        self._aside = [each for each in self._aside if each.busy]
        return self.open.busy or bool(self._aside)

    def begin(self, project: Project) -> None:
        """Add a project, and turn to it."""
        self.open.autosave.wait()
        name = free_name(project.name, (entry.name for entry in self.store.entries()))
        self._turn_to(OpenProject(replace(project, name=name), self.store.new_slot()))

    def begin_empty(self) -> None:
        """Turn to a project that is only saved once it holds something."""
        self._turn_to(OpenProject(Project(), self.store.new_slot()), save=False)

    def take_file(self, data: bytes, name: str) -> None:
        """Add a downloaded project. It never replaces one that is here."""
        self.begin(read_project(BytesIO(data), name))

    def rename(self, name: str) -> None:
        others = [entry.name for entry in self.store.entries() if entry.key != self.open.autosave.slot.key]
        self.open.update(lambda project: replace(project, name=free_name(name, others)))

    def reopen(self, key: str) -> None:
        slot = self.store.slot(key)
        self._turn_to(self._in_memory(key) or OpenProject(slot.load(), slot))

    def delete(self, key: str) -> None:
        if doomed := self._in_memory(key):
            for run in doomed.active_runs:
                self._queue.cancel(run)
            for run in doomed.lookups:
                run.monitor.cancel()
            doomed.discard()
        self.store.delete(key)
        if doomed is self.open:
            self.begin_empty()

    def submit(self, kind: str, work: Work, *, in_use: bool = False) -> None:
        """Queue work for the present scenario. What it finds is saved there, wherever its owner is by then."""
        target, scenario = self.open, self.open.basis_for(in_use=in_use).scenario
        key = scenario.key
        if key in target.jobs and target.jobs[key].run.active:
            raise InputError("This scenario has a run under way. Wait for it, or cancel it on the Run page.")
        self.require_room()

        def awaiting(plan: bool) -> dict[str, Any]:
            return {"awaits_plan": plan} if kind == "plan" else {}

        def deliver(monitor: Monitor) -> None:
            try:
                for values in work(scenario, self.workers, monitor):
                    target.update(partial(_delivered, key=key, values=values | awaiting(False)))
            except Exception:
                if not monitor.halt[0]:  # The end of the program cancels runs too, and those are lost.
                    target.update(partial(Project.changed, key=key, **awaiting(False)))
                raise
            target.autosave.wait()  # So a run that is shown as finished is on disk.

        target.update(partial(Project.changed, key=key, **awaiting(True)))
        earlier = scenario.result.key if scenario.result else None
        target.jobs[key] = ScenarioRun(kind, scenario.inputs, self._queue.submit(deliver), earlier)

    def require_room(self) -> None:
        if sum(len(each.active_runs) for each in (self.open, *self._aside)) >= MOST_RUNS:
            raise InputError(f"You have {MOST_RUNS} runs under way. Wait for one of them to end.")

    def cancel(self, scenario: str) -> None:
        if job := self.open.jobs.get(scenario):
            self._queue.cancel(job.run)
            if job.kind == "plan":
                self.open.update(partial(Project.changed, key=scenario, awaits_plan=False))

    def delete_scenario(self, key: str) -> None:
        self.open.rearrange(lambda project: project.without(key))
        self.cancel(key)
        self.open.jobs.pop(key, None)

    def _in_memory(self, key: str) -> OpenProject | None:
        return next((each for each in (self.open, *self._aside) if each.autosave.slot.key == key), None)

    def _turn_to(self, other: OpenProject, *, save: bool = True) -> None:
        self.open.autosave.wait()
        self._aside = [each for each in (self.open, *self._aside) if each.busy and each is not other]
        self.open, self.fault = other, ""
        if save:  # It makes this the project that was used last.
            other.update(lambda project: project)
            other.autosave.wait()


def _delivered(project: Project, key: str, values: dict[str, Any]) -> Project:
    changed = project.changed(key, **values)
    return changed.without_orphans() if values.get("versus") else changed  # The other side may have been deleted since.
