"""From the mended routes to a plan. Whatever did not change is taken from the announced tables as it stands."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import timedelta

import numpy as np
import pandas as pd

from engine.basics.arrays import NONE, Ints, Records
from engine.calendars.contracts.contract_notes import notes_on_contracts
from engine.calendars.decomposition import Component
from engine.calendars.mending.mend import Mended
from engine.calendars.plan_tables import calendar_tables, cycle_table, workload_table
from engine.calendars.pricing import assignment_table
from engine.calendars.simulation import Outcome, Status
from engine.calendars.simulator import Simulator
from engine.model.in_use.progress import STOPS, VISITS, Past, Progress
from engine.model.in_use.visit_log import table_of
from engine.model.plan import Calendar, Plan
from engine.notes import on_replanning, on_visits, why_not
from engine.notes.note import Note, by_text
from engine.planning.in_use.differences import Placed, changes_of, money_for, numbered_events
from engine.planning.in_use.earlier_days import coverage_of, trips_in
from engine.planning.in_use.owed import Account, Books, Owed

_LATE_SINCE_SKIPPED = why_not.late(on_replanning.was_skipped())


def mended_plan(
    simulator: Simulator,
    books: Books,
    accounts: Mapping[int, Account],
    reps: Ints,
    mended: Sequence[tuple[Component, Mended]],
    patterns: Records,
) -> Plan:
    data, history, announced = simulator.data, books.history, books.history.announced
    ids, gone = [customer.customer_id for customer in data.problem.customers], books.closed_accounts()
    changed = [
        (component, _as_listed(component, outcome, accounts)) for component, (outcome, is_new, _) in mended if is_new
    ]
    touched = {c for component, _ in changed for c in component.customers.tolist()}
    before = announced.stops[announced.stops["date"] >= pd.Timestamp(history.since)]
    fresh, reasons = calendar_tables(simulator, changed, with_cycle=False) if changed else (None, {})
    if fresh:
        fresh = replace(fresh, visits=_late_since_skipped(books, fresh.visits, accounts))
        reasons = {**reasons, **by_text([_LATE_SINCE_SKIPPED])}
    stops = _stops(simulator, books, before, fresh, mended)
    stops, cancelled = numbered_events(pd.concat([history.stops, announced.past.cancelled]), before, stops)

    listed = ((c, each) for c, own in accounts.items() for each in (*own.given_up, *own.owed * (c not in touched)))
    visits = _in_order(
        simulator, [_rows(books, [(ids[c], each) for c, each in listed]), *([fresh.visits] if fresh else [])]
    )
    cycle = None if patterns is None else cycle_table(data, patterns)
    trips = trips_in(stops, data.settings.labour).reset_index(drop=True)
    trips = trips.assign(hours=trips["minutes"] / 60)[["date", "rep_id", "visits", "km", "hours", "night"]]

    everyone = {ids[c]: account for c, account in accounts.items()} | gone
    concerned = {ids[c]: own for c, own in accounts.items() if c in touched} | gone
    changes = changes_of(books.start, concerned, _placed(changed, ids), announced.all_stops, stops, visits)
    settled = _rows(books, [(customer_id, each) for customer_id, own in everyone.items() for each in own.settled])
    past = Past(
        history.since,
        history.log,
        settled,
        history.stops,
        pd.concat([announced.past.cancelled, cancelled], ignore_index=True),
    )
    why = dict(zip(announced.assignments["customer_id"], announced.assignments["reason"], strict=True))
    assignments = assignment_table(
        data,
        reps,
        [why.get(key) or why_not.no_rep() if q == NONE else "" for key, q in zip(ids, reps[:, 0], strict=True)],
    )
    extra = money_for(data, stops) - money_for(data, before)
    progress = Progress(past, changes, coverage_of(history, assignments, visits), history.adherence(), round(extra, 6))
    workload = workload_table(data, reps[:, 0], _ledger(simulator, accounts, reps, mended))
    known = {
        **announced.reasons,
        **by_text(each.reason for own in accounts.values() for each in own.given_up if isinstance(each.reason, Note)),
        **reasons,
    }
    reasons = by_text(known.get(text, text) for table in (visits, assignments) for text in table["reason"].unique())
    plan = Plan(
        data.problem, assignments, workload, Calendar(visits, stops, trips, cycle), reasons=reasons, progress=progress
    )
    source = announced.travel_source, data.problem.travel_source
    other_roads = [on_replanning.roads_changed(*source)] * (source[0] != source[1])
    return replace(plan, notes=(*other_roads, *data.off_road_check.notes(), *_notes(plan, progress)))


def _as_listed(component: Component, outcome: Outcome, accounts: Mapping[int, Account]) -> Outcome:
    """Give the visits the ranges that the tables had, grown to hold their new days. The search had narrower ones."""
    visits, ranges = outcome.visits.copy(), defaultdict(list)
    for site, c in enumerate(component.customers.tolist()):
        for each in accounts[c].owed:
            ranges[site, each.soonest, each.latest, each.due].append((each.first, each.last))
    rows, planned = visits[["site", "first_day", "last_day", "due", "day"]].tolist(), outcome.status == Status.PLANNED
    for v in np.flatnonzero(visits["has_deadline"] == 0).tolist():
        site, soonest, latest, due, day = rows[v]
        first, last = ranges[site, soonest, latest, int(due)].pop(0)
        if planned[v]:
            visits["first_day"][v], visits["last_day"][v] = min(first, day), max(last, day)
    return replace(outcome, visits=visits)


def _late_since_skipped(books: Books, visits: pd.DataFrame, accounts: Mapping[int, Account]) -> pd.DataFrame:
    """Give the late visits that make up for skipped ones that as their reason. The search only knows of room."""
    skipped = {
        (books.data.problem.customers[c].customer_id, books.start + timedelta(each.due))
        for c, account in accounts.items()
        for each in account.owed
        if each.status == "skipped"
    }
    made_up = np.array([key in skipped for key in zip(visits["customer_id"], visits["due_day"].dt.date, strict=True)])
    return visits.assign(
        reason=visits["reason"].mask(made_up.astype(bool) & (visits["days_late"] > 0), str(_LATE_SINCE_SKIPPED))
    )


def _stops(
    simulator: Simulator,
    books: Books,
    before: pd.DataFrame,
    fresh: Calendar | None,
    mended: Sequence[tuple[Component, Mended]],
) -> pd.DataFrame:
    team, days = [rep.rep_id for rep in simulator.data.problem.reps], simulator.data.days
    same = np.ones((len(team) + 1, days), np.bool_)
    same[NONE] = False  # A rep who has left.
    same[np.setdiff1d(np.arange(len(team)), [q for component, _ in mended for q in component.reps])] = False
    for component, (_, changed, as_announced) in mended:
        if changed:
            same[component.reps] = False
            same[component.reps[as_announced // days], as_announced % days] = True

    def is_same(stops: pd.DataFrame) -> np.ndarray:
        return same[
            pd.Index(team).get_indexer(pd.Index(stops["rep_id"])), (stops["date"] - pd.Timestamp(books.start)).dt.days
        ]

    parts = [before[is_same(before)], *([fresh.stops[~is_same(fresh.stops)].assign(event=0)] if fresh else [])]
    stops = pd.concat(parts, ignore_index=True).astype(STOPS)[list(STOPS)]
    order = np.lexsort((stops["stop"], pd.Index(team).get_indexer(pd.Index(stops["rep_id"])), stops["date"]))
    return stops.iloc[order].reset_index(drop=True)


def _rows(books: Books, visits: list[tuple[str, Owed]]) -> pd.DataFrame:
    def on(day: int | None) -> object:
        return None if day is None else books.start + timedelta(day)

    return table_of(
        VISITS,
        (
            (
                key,
                on(each.first),
                on(each.last),
                each.status,
                on(each.day),
                str(each.reason),
                each.rep_id,
                on(each.due),
                each.days_late,
            )
            for key, each in visits
        ),
    )


def _in_order(simulator: Simulator, parts: list[pd.DataFrame]) -> pd.DataFrame:
    visits = pd.concat(parts, ignore_index=True).astype(VISITS)
    rank = pd.Index([c.customer_id for c in simulator.data.problem.customers]).get_indexer(
        pd.Index(visits["customer_id"])
    )
    return visits.iloc[np.lexsort((visits["last_day"], visits["first_day"], rank))].reset_index(drop=True)


def _placed(changed: Sequence[tuple[Component, Outcome]], ids: list[str]) -> dict[str, list[Placed]]:
    placed = defaultdict(list)
    for component, outcome in changed:
        for site, promised, day in outcome.visits[outcome.status == Status.PLANNED][
            ["site", "promised", "day"]
        ].tolist():
            placed[ids[component.customers[site]]].append((int(promised) if promised.is_integer() else None, int(day)))
    return placed


def _ledger(
    simulator: Simulator, accounts: Mapping[int, Account], reps: Ints, mended: Sequence[tuple[Component, Mended]]
) -> Records:
    ledger, data = simulator.new_ledgers(1)[0], simulator.data
    for component, each in mended:
        simulator.book(ledger, component, each.outcome, as_it_is=True)
    for c, account in accounts.items():
        missed = sum(each.status == "missed" for each in account.given_up)
        row, customer = ledger[reps[c, 0]], data.problem.customers[c]
        row["missed_visits"] += missed
        row["closed_visits"] += len(account.given_up) - missed
        row["missed"] += missed * customer.importance * data.settings.costs.missed_visit
        row["fixed"] += missed * customer.visit_minutes * data.settings.costs.hourly_rate / 60
    return ledger


def _notes(plan: Plan, progress: Progress) -> Iterator[Note]:
    assert plan.calendar
    visits = plan.calendar.visits
    if alone := plan.assignments.loc[plan.assignments["rep_id"] == "", "customer_id"].tolist():
        yield on_visits.customers_without_rep(alone)
    if len(missed := visits[(visits["status"] == "missed") & (visits["rep_id"] != "")]):
        yield on_visits.missed_visits(len(missed), missed["rep_id"].unique())
    yield from (note for note in notes_on_contracts(plan) if "overdue" not in note.kind)
    if assumed := int(progress.adherence["assumed"].sum()):
        yield on_replanning.history_assumed(assumed, int(progress.adherence["planned"].sum()))
