"""A plan after an edit by hand: the calendars of a few reps are made anew, and all others stay as they are."""

from dataclasses import replace

import numpy as np
import pandas as pd

from engine.basics.arrays import NONE, Indices, Ints, Records
from engine.calendars.contracts.cover import with_cover
from engine.calendars.decomposition import Component, split_into_components
from engine.calendars.futures import Future
from engine.calendars.placed_visits import placed_in, within
from engine.calendars.plan_tables import calendar_tables, workload_table
from engine.calendars.pricing import CALENDAR, ROUGH, assignment_table
from engine.calendars.simulation import Outcome, SimulationTask
from engine.calendars.simulator import Simulator
from engine.model.plan import Calendar, Plan
from engine.notes.note import as_note
from engine.territories.notes import notes_on


def components_of(reps: Ints, concerned: Indices) -> list[Component]:
    """Return the components of [customer, k] -> rep that the `concerned` reps are in."""
    return [each for each in split_into_components(reps) if reps[each.customers[0], 0] in concerned]


def with_new_calendars(simulator: Simulator, plan: Plan, reps: Ints, concerned: Indices, kept: Records = None) -> Plan:
    """Plan the `concerned` reps for [customer, k] -> rep. `kept` is as in `Simulator.run`."""
    data, options, components = simulator.data, simulator.data.settings.search, components_of(reps, concerned)
    future, budget = Future.final(options.seed), CALENDAR[options.effort] if plan.calendar else ROUGH
    covering = data.settings.visits.cover and plan.calendar is not None
    outcomes = [(components[t], outcome) for t, _, outcome in simulator.run(components, [future], budget, kept)]
    if covering:  # Any colleague may gain or lose a visit. They all keep their days.
        outcomes += _as_they_are(simulator, plan, reps, concerned)
        outcomes = with_cover(simulator, outcomes, future, budget, keep_days=True)
        concerned = np.append(np.arange(len(data.homes)), NONE)
    ledger = simulator.new_ledgers(1)[0]
    for name in plan.workload.columns.intersection(ledger.dtype.names):
        ledger[name][: len(plan.workload)] = plan.workload[name]
    ledger[concerned] = simulator.new_ledgers(1)[0][concerned]
    for component, outcome in outcomes:
        simulator.book(ledger, component, outcome, as_it_is=plan.calendar is not None)
    reasons = np.where(reps[:, 0] == NONE, plan.assignments["reason"], "").tolist()
    calendar, further = calendar_tables(simulator, outcomes) if plan.calendar else (None, {})
    edited = replace(
        plan,
        assignments=assignment_table(data, reps, reasons),
        workload=workload_table(data, reps[:, 0], ledger)[plan.workload.columns],  # A stored plan may have fewer.
        calendar=calendar and plan.calendar and _spliced(plan, plan.calendar, calendar, concerned),
        reasons={**plan.reasons, **further},
    )
    lasting = (note for note in plan.notes if as_note(note).kind == "search_cut_short")
    return replace(edited, notes=(*lasting, *notes_on(data, edited)))


def _as_they_are(simulator: Simulator, plan: Plan, reps: Ints, concerned: Indices) -> list[tuple[Component, Outcome]]:
    """Return the outcomes of the reps who are not concerned, with their own customers' visits where they are."""
    data, options, placed = simulator.data, simulator.data.settings.search, placed_in(plan)
    others = [each for each in split_into_components(reps) if reps[each.customers[0], 0] not in concerned]
    terms = Future.final(options.seed), CALENDAR[options.effort].touching_up()
    tasks = (
        SimulationTask(data.subproblem(each.customers, each.reps), each.candidates, *terms, within(each, placed))
        for each in others
    )
    return list(zip(others, simulator.simulate(tasks, len(others)), strict=True))


def _spliced(plan: Plan, old: Calendar, new: Calendar, concerned: Indices) -> Calendar:
    """Replace the rows of the reps concerned, and keep the order of a calendar that was planned in one go."""
    rep_ids = pd.Index([*(rep.rep_id for rep in plan.problem.reps), ""])
    order = {"rep_id": rep_ids, "customer_id": pd.Index(plan.assignments["customer_id"])}

    def rank(column: pd.Series) -> pd.Series:
        return pd.Series(order[name].get_indexer(pd.Index(column))) if (name := str(column.name)) in order else column

    def table(kept: pd.DataFrame, fresh: pd.DataFrame, *by: str) -> pd.DataFrame:
        both = pd.concat([kept[~kept["rep_id"].isin(rep_ids[concerned])], fresh], ignore_index=True)
        return both.sort_values(list(by), key=rank, kind="stable", ignore_index=True)

    cycle = None
    if old.cycle is not None and new.cycle is not None:
        cycle = table(old.cycle, new.cycle, "rep_id", "week", "weekday", "stop")
    return Calendar(
        table(old.visits, new.visits, "customer_id", "first_day", "last_day"),
        table(old.stops, new.stops, "date", "rep_id", "stop"),
        table(old.trips, new.trips, "date", "rep_id"),
        cycle,
    )
