"""From an assignment to a plan: its calendar and its price."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from engine.basics.arrays import NONE, Ints, Records
from engine.calendars.contracts.cover import with_cover
from engine.calendars.decomposition import Component, split_into_components
from engine.calendars.futures import Future
from engine.calendars.plan_tables import calendar_tables, workload_table
from engine.calendars.problem_data import ProblemData
from engine.calendars.simulation import Outcome, SearchBudget
from engine.calendars.simulator import Simulator
from engine.model.plan import Plan

CALENDAR = {
    "quick": SearchBudget(sweeps=50, least=10_000, most=100_000, final=True),
    "normal": SearchBudget(sweeps=300, least=150_000, most=800_000, final=True),
    "thorough": SearchBudget(sweeps=6000, least=1_200_000, most=10_000_000, final=True),
}
ROUGH = SearchBudget(sweeps=20, least=2_000, most=30_000)
"""Enough search for hours and costs within a few percent of a calendar's."""

ALONE = 0.8
"""With cover, this part of the time goes to planning each rep alone."""

SEPARATOR = ";"
"""Between the ids in `other_reps`."""


def make_plan(
    simulator: Simulator,
    assignments: pd.DataFrame,
    reps: Ints,
    future: Future,
    budget: SearchBudget,
    only: int | None = None,
    known: dict[bytes, Outcome] | None = None,
    kept: Records = None,
) -> Plan:
    """Price [customer, k] -> rep on one future, or `only` one rep's part. A final budget gives a calendar too.

    The outcomes in `known`, by their component's key, are not simulated again, and the others are added to it.
    `kept` is as in `Simulator.run`.
    """
    components, ledger = split_into_components(reps), simulator.new_ledgers(1)[0]
    if only is not None:
        idle = Component.alone(only, np.zeros(0, np.intp))
        components = [component for component in components if only in component.reps] or [idle]
    known = {} if known is None else known
    fresh = [component for component in components if component.key not in known]
    covering, dated = simulator.data.settings.visits.cover and only is None, budget.final
    budget = replace(budget, final=dated or covering)  # Cover is fitted into routes.
    with simulator.monitor.part(0, ALONE if covering else 1):
        known.update((fresh[t].key, outcome) for t, _, outcome in simulator.run(fresh, [future], budget, kept))
    outcomes = [(component, known[component.key]) for component in components]
    if covering:
        with simulator.monitor.part(ALONE, 1):
            outcomes = with_cover(simulator, outcomes, future, budget)
    for component, outcome in outcomes:
        simulator.book(ledger, component, outcome, as_it_is=True)
    calendar, reasons = calendar_tables(simulator, outcomes) if dated else (None, {})
    workload = workload_table(simulator.data, reps[:, 0], ledger)
    return Plan(simulator.data.problem, assignments, workload, calendar, reasons=reasons)


def assignment_table(data: ProblemData, reps: Ints, reasons: Sequence[str]) -> pd.DataFrame:
    ids = [rep.rep_id for rep in data.problem.reps] + [""]
    return pd.DataFrame(
        {
            "customer_id": [customer.customer_id for customer in data.problem.customers],
            "rep_id": [ids[q] for q in reps[:, 0]],
            "reason": list(map(str, reasons)),
            "other_reps": [SEPARATOR.join(ids[q] for q in row if q != NONE) for row in reps[:, 1:].tolist()],
        }
    )


def rep_indices(data: ProblemData, assignments: pd.DataFrame) -> Ints:
    """Undo `assignment_table`."""
    index = {rep.rep_id: q for q, rep in enumerate(data.problem.reps)}
    rows = [
        [index.get(first, NONE)] + [index[other] for other in others.split(SEPARATOR) if other in index]
        for first, others in zip(assignments["rep_id"], assignments["other_reps"], strict=True)
    ]
    width = max(map(len, rows))
    return np.array([row + [NONE] * (width - len(row)) for row in rows], np.int32)
