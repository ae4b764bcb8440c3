"""Assigns customers to reps by simulating the routes that they would drive.

    import engine

    problem = engine.load("customers.csv", "reps.csv")
    plan = engine.assign(problem, seed=1)
    print(plan.cost.total)
    engine.save(plan, "out")

The names below are the public interface; all other modules may change. They load on first use, so that the
command line starts quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from engine.files.exports.plan_files import save
    from engine.files.script_input import load
    from engine.handouts.kinds import hand_out
    from engine.model.comparison import Comparison
    from engine.model.errors import InputError
    from engine.model.plan import Plan
    from engine.model.problem import Problem
    from engine.model.settings import Settings
    from engine.planning import assign, schedule
    from engine.projects.saved_plan import open_plan
    from engine.projects.script_replan import replan
    from engine.runs.cluster import Cluster
    from engine.runs.monitor import Cancelled, Monitor
    from engine.runs.workers import Threads
    from engine.studies.paired_pricing import compare

__all__ = [
    "Cancelled",
    "Cluster",
    "Comparison",
    "InputError",
    "Monitor",
    "Plan",
    "Problem",
    "Settings",
    "Threads",
    "assign",
    "compare",
    "hand_out",
    "load",
    "open_plan",
    "replan",
    "save",
    "schedule",
]

_HOMES = {
    "Cancelled": "runs.monitor",
    "Cluster": "runs.cluster",
    "Comparison": "model.comparison",
    "InputError": "model.errors",
    "Monitor": "runs.monitor",
    "Plan": "model.plan",
    "Problem": "model.problem",
    "Settings": "model.settings",
    "Threads": "runs.workers",
    "assign": "planning",
    "compare": "studies.paired_pricing",
    "hand_out": "handouts.kinds",
    "load": "files.script_input",
    "open_plan": "projects.saved_plan",
    "replan": "projects.script_replan",
    "save": "files.exports.plan_files",
    "schedule": "planning",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'engine' has no attribute '{name}'")
    return getattr(import_module(f"engine.{_HOMES[name]}"), name)
