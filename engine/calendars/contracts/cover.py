"""Cover for leave. Each rep's calendar is planned alone; then colleagues take the visits that leave has cost."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
from scipy.cluster.hierarchy import DisjointSet

from engine.basics.arrays import NONE, Records
from engine.calendars.decomposition import Component
from engine.calendars.futures import Future
from engine.calendars.placed_visits import beyond, placed_visits, within
from engine.calendars.problem_data import ProblemData
from engine.calendars.simulation import Outcome, SearchBudget, SimulationTask, Status
from engine.calendars.simulator import Simulator
from engine.kernels.structs import Candidates
from engine.model.terms.eligibility import eligible_reps

COLLEAGUES = 3
"""So many of the nearest colleagues who are at work are asked for each visit."""
MOST_CUSTOMERS = 5000
"""Reps who cover for each other are simulated together, as long as they have no more customers than this."""

Planned = tuple[Component, Outcome]


def with_cover(
    simulator: Simulator, planned: Sequence[Planned], future: Future, budget: SearchBudget, *, keep_days: bool = False
) -> list[Planned]:
    """Return final outcomes with those of the reps who cover for each other replaced by joint ones.

    With `keep_days`, no visit changes its day to make room, but for those of the customers who need cover.
    """
    data, in_cycle = simulator.data, bool(simulator.data.settings.cycle.weeks)
    colleagues = {c: reps for pair in planned for c, reps in colleagues_for(data, *pair).items()}
    joint, tasks, alone = [], [], list(planned)
    for component, cover in covering_teams(data, [component for component, _ in planned], colleagues):
        parts = [pair for pair in planned if np.isin(pair[0].reps, component.reps).any()]
        alone = [pair for pair in alone if not np.isin(pair[0].reps, component.reps).any()]
        kept = np.concatenate([_placed(data, *pair) for pair in parts])
        if not in_cycle:  # Their deadlines were laid around the leave, and are laid anew.
            kept = kept[~np.isin(kept["site"], [c for c in colleagues if data.problem.contracts[c].rule == "deadline"])]
        subproblem = data.subproblem(component.customers, component.reps)
        task = SimulationTask(subproblem, component.candidates, future, budget.touching_up(), within(component, kept))
        joint.append(component)
        tasks.append(replace(task, keep_days=keep_days or in_cycle, cover=cover))
    return [*alone, *zip(joint, simulator.simulate(tasks, len(tasks)), strict=True)]


def covering_teams(
    data: ProblemData, components: Sequence[Component], colleagues: Mapping[int, list[int]]
) -> list[tuple[Component, Candidates]]:
    """Join the reps who stand in for each other's customers. Return each team, and who may make its visits."""
    own = {
        c: each.reps[row[row != NONE]].tolist()
        for each in components
        for c, row in zip(each.customers.tolist(), each.candidates.reps, strict=True)
    }
    teams = []
    for team in _teams(data, components, [(own[c][0], reps) for c, reps in colleagues.items()]):
        parts = [each.customers for each in components if team.intersection(each.reps.tolist())]
        customers = np.sort(np.concatenate(parts))
        standing_in = [[q for q in colleagues.get(c, ()) if q in team] for c in customers.tolist()]
        teams.append(_joined(customers, sorted(team), [own[c] for c in customers.tolist()], standing_in))
    return teams


def colleagues_for(data: ProblemData, component: Component, outcome: Outcome) -> dict[int, list[int]]:
    """Return who could stand in for each customer whose missed or untimely visit has leave in its range."""
    troubled = outcome.visits[(outcome.status > Status.CLOSED) | (outcome.days_late > 0) | outcome.too_early]
    customers, found = component.customers[troubled["site"]].tolist(), dict[int, list[int]]()
    eligible = eligible_reps([data.problem.customers[c] for c in customers], data.problem.reps)
    at_work = data.shifts.routes["closes"] > data.shifts.routes["opens"]
    for visit, c, may in zip(troubled, customers, eligible, strict=True):
        local = component.candidates.reps[visit["site"]]
        if np.count_nonzero(local != NONE) == 1:  # Reps who share a customer stand in for each other anyway.
            sooner = visit["has_deadline"] * int(visit["interval"]) // 4  # A deadline may be kept by coming early.
            days = slice(max(visit["first_day"] - sooner, 0), visit["last_day"] + 1)
            away = data.shifts.on_leave[component.reps[local[0]], days] & data.workable(c)[days]
            free = np.flatnonzero(may & at_work[:, days][:, away].any(axis=1))
            nearest = free[np.argsort(np.linalg.norm(data.homes[free] - data.points[c], axis=1), kind="stable")]
            if len(nearest):
                found[c] = list(dict.fromkeys([*found.get(c, ()), *nearest[:COLLEAGUES].tolist()]))
    return found


def _teams(data: ProblemData, components: Sequence[Component], needs: list[tuple[int, list[int]]]) -> list[set[int]]:
    """Join each rep with the colleagues whom he or she needs, everybody's first choice first."""
    teams, customers, joined = DisjointSet(range(len(data.homes))), np.zeros(len(data.homes), int), set[int]()
    for component in components:
        customers[component.reps[:1]] = len(component.customers)
        for rep in component.reps.tolist():
            teams.merge(int(component.reps[0]), rep)
    for _, rep, colleague in sorted({(k, rep, other) for rep, reps in needs for k, other in enumerate(reps)}):
        if customers[list(teams.subset(rep) | teams.subset(colleague))].sum() <= MOST_CUSTOMERS:
            teams.merge(rep, colleague)
            joined.add(rep)
    return sorted((team for team in teams.subsets() if team & joined), key=min)


def _joined(
    customers: np.ndarray, team: list[int], own: list[list[int]], standing_in: list[list[int]]
) -> tuple[Component, Candidates]:
    """Return a team's component, in which customers have their `own` reps, and its candidates with the colleagues."""
    width = max(len(a) + len(b) for a, b in zip(own, standing_in, strict=True))
    reps, bias = np.full((len(customers), width), NONE, np.int32), np.zeros((len(customers), width))
    for site, (first, others) in enumerate(zip(own, standing_in, strict=True)):
        reps[site, : len(first) + len(others)] = np.searchsorted(team, first + others)
        bias[site, len(first) : len(first) + len(others)] = 1
    usual = np.ascontiguousarray(np.where(bias > 0, NONE, reps)[:, : max(map(len, own))], np.int32)
    return Component(customers, np.array(team), Candidates(usual, np.zeros(usual.shape))), Candidates(reps, bias)


def _placed(data: ProblemData, component: Component, outcome: Outcome) -> Records:
    cycle = outcome.cycle
    return beyond(component, placed_visits(outcome.routes, outcome.stops, data.days) if cycle is None else cycle)
