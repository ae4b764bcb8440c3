"""Re-plans from a date: history is closed, each customer's account is drawn up, and the routes are mended."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd

from engine.basics.arrays import NONE, Ints, Records
from engine.basics.text import day_name
from engine.calendars.contracts.cover import colleagues_for, covering_teams
from engine.calendars.decomposition import Component, split_into_components
from engine.calendars.mending.mend import Mended, mend
from engine.calendars.placed_visits import placed_in_cycle
from engine.calendars.simulation import Status
from engine.calendars.simulator import Simulator
from engine.kernels.structs import Candidates
from engine.model.errors import InputError
from engine.model.in_use.announced import Announced
from engine.model.in_use.progress import CHANGES, Progress
from engine.model.in_use.visit_log import VisitLog, table_of
from engine.model.people import OneOffVisit
from engine.model.plan import Plan
from engine.model.problem import Problem
from engine.notes import on_replanning
from engine.planning.in_use import newcomers
from engine.planning.in_use.earlier_days import History, close_history, coverage_of
from engine.planning.in_use.mended_plan import mended_plan
from engine.planning.in_use.mending_tasks import Aim, Workshop
from engine.planning.in_use.owed import Account, Books, Owed
from engine.planning.in_use.rolling_on import roll_on
from engine.planning.set_up import simulating
from engine.runs.monitor import Monitor
from engine.runs.workers import Workers

Team = tuple[Component, Candidates | None]


def replanned(
    announced: Announced,
    problem: Problem,
    since: date,
    log: VisitLog,
    *,
    aim: Aim = "fewest",
    workers: Workers | None = None,
    monitor: Monitor | None = None,
) -> Plan:
    """Mend the days from `since` on, or plan the next period if the announced one is over by then.

    `problem` holds today's customers, reps and rules, and all one-off visits. `log` is added to what is known.
    """
    history = history_of(announced, problem, since, log)
    if since >= announced.end:
        return roll_on(history, workers, monitor)
    with simulating(history.problem, workers, monitor) as simulator:
        data = simulator.data
        close_history(data, history)
        reps, wanting = newcomers.kept_reps(data, announced)
        books, served = Books(data, history, reps), np.setdiff1d(np.arange(len(reps)), wanting)
        accounts = {c: books.account(c) for c in served.tolist()}
        workshop = Workshop(books, accounts, aim)
        with simulator.monitor.part(0, 0.2, "Finding places for new customers"):
            newcomers.choose_reps(simulator, reps, wanting, workshop)
            anew, patterns = _laid_out_anew(simulator, books, reps, wanting)
        accounts |= {c: books.account(c, anew.get(c)) for c in {*wanting.tolist(), *anew}}
        with simulator.monitor.part(0.2, 0.95, "Mending the routes"):
            mended = _mended(simulator, workshop, reps)
            if clashing := _regular_visits_lost_to_appointments(data.problem, accounts, mended):
                accounts |= {c: books.account(c, _afresh(anew.get(c)), visits) for c, visits in clashing.items()}
                mended = _mended(
                    simulator,
                    workshop,
                    reps,
                    [pair for pair in mended if not np.isin(pair[0].customers, list(clashing)).any()],
                )
        return mended_plan(simulator, books, accounts, reps, mended, patterns)


def history_of(announced: Announced, problem: Problem, since: date, log: VisitLog) -> History:
    """Return the days before `since`, with today's problem in the announced period, cycle and stretched rhythms."""
    if since < announced.past.since:
        what = "The plan was last mended from" if len(announced.past.stops) else "The plan begins on"
        raise InputError(f"{what} {day_name(announced.past.since)}. Re-plan from that day or a later one.")
    before, cadences = announced.settings, announced.cadences
    customers = tuple(
        cadences[c.customer_id].kept_for(c) if c.customer_id in cadences else c for c in problem.customers
    )
    settings = problem.settings.changed(horizon=before.horizon, cycle=before.cycle, stretch={"enabled": False})
    start, known = before.horizon.start, announced.past.log.and_then(log.before(since))
    made = known.entries[known.entries["made"] & (known.entries["date"] < pd.Timestamp(start))]
    earlier = dict(zip(made["customer_id"], made["date"].dt.date, strict=True))  # The latest of each comes last.
    # A one-off visit that the period before has made may still be in the table.
    one_offs = (
        v for v in problem.one_offs if v in announced.one_offs or earlier.get(v.customer_id, date.min) < v.first_day
    )
    today = replace(problem, customers=customers, settings=settings, one_offs=tuple(one_offs))
    return History(announced, today, known, since)


def standing(history: History, plan: Plan) -> Plan:
    """Return the announced plan as it is, with the history, the coverage and the adherence of a later day."""
    announced, since = history.announced, pd.Timestamp(history.since)
    ids = pd.DataFrame({"customer_id": [customer.customer_id for customer in history.problem.customers]})
    reps = ids.merge(announced.assignments, how="left").fillna("")
    coverage = coverage_of(history, reps, announced.visits[announced.visits["date"] >= since])
    past = replace(announced.past, since=history.since, log=history.log, stops=history.stops)
    changes = plan.progress.changes if plan.progress else table_of(CHANGES)
    return replace(plan, progress=Progress(past, changes, coverage, history.adherence()))


def with_announced_one_offs(problem: Problem, announced: Announced) -> Problem:
    """Add the one-off visits that were announced. One for the same customer and first day takes their place."""
    listed, given = {c.customer_id for c in problem.customers}, {(v.customer_id, v.first_day) for v in problem.one_offs}
    kept = (v for v in announced.one_offs if v.customer_id in listed and (v.customer_id, v.first_day) not in given)
    return replace(problem, one_offs=(*kept, *problem.one_offs))


def _laid_out_anew(
    simulator: Simulator, books: Books, reps: Ints, wanting: np.ndarray
) -> tuple[dict[int, list[Owed]], Records]:
    """Return the due visits of the customers who are new or have another rhythm, and the visits of any cycle."""
    data, announced = simulator.data, books.history.announced
    known = set(announced.assignments["customer_id"].tolist())
    new = [c for c in wanting.tolist() if data.problem.customers[c].customer_id not in known]
    before = None if announced.cycle is None else placed_in_cycle(data.problem, announced.cycle)
    kept = None if before is None else before[before["site"] != NONE]
    changed = np.flatnonzero(newcomers.rhythm_changed(data, announced, kept)).tolist()
    causes = dict.fromkeys(changed, on_replanning.rhythm_changed()) | dict.fromkeys(new, on_replanning.customer_new())
    if before is None:
        return newcomers.due_from_now(books, causes, new), None
    causes |= {c: on_replanning.rep_changed() for c in wanting.tolist() if c not in causes}
    staying = ~np.isin(before["site"], [NONE, *causes])
    concerned = np.union1d(before["rep"][~staying], reps[list(causes), 0])
    patterns = newcomers.with_patterns(simulator, reps, before[staying], concerned[concerned != NONE])
    placed = np.setdiff1d(patterns["site"], [*before["site"], *causes]).tolist()  # The cycle had no room for them.
    causes |= dict.fromkeys(placed, on_replanning.room_found())
    return newcomers.due_by_pattern(books, patterns, causes), patterns


def _afresh(visits: list[Owed] | None) -> list[Owed] | None:
    return visits and [replace(each, booked=None) for each in visits]


def _mended(
    simulator: Simulator, workshop: Workshop, reps: Ints, known: Sequence[tuple[Component, Mended]] = ()
) -> list[tuple[Component, Mended]]:
    """Mend each rep's days. With cover, those who have lost visits to leave are then mended with their colleagues."""
    data, components = simulator.data, split_into_components(reps)
    index, colleagues = {rep.rep_id: q for q, rep in enumerate(data.problem.reps)}, defaultdict(list)
    for c, account in workshop.accounts.items():
        for each in account.owed:
            if each.stays and index[each.rep_id] not in reps[c]:
                colleagues[c].append(index[each.rep_id])

    def run(done: Sequence[tuple[Component, Mended]]) -> list[tuple[Component, Mended]]:
        teams: list[Team] = [
            *covering_teams(data, components, {c: list(dict.fromkeys(own)) for c, own in colleagues.items()})
        ]
        joined = [q for component, _ in teams for q in component.reps.tolist()]
        teams += [(each, None) for each in components if not np.isin(each.reps, joined).any()]
        found = {component.key: mended for component, mended in done}
        fresh = [team for team in teams if team[0].key not in found]
        tasks = (workshop.task(*team) for team in fresh)
        for number, mended in enumerate(simulator.workers.map(mend, tasks, simulator.monitor)):
            found[fresh[number][0].key] = mended
            simulator.monitor.advance((number + 1) / len(fresh))
        return [(component, found[component.key]) for component, _ in teams]

    mended = run(known)
    if not data.settings.visits.cover:
        return mended
    needs = {
        c: own
        for each, (outcome, changed, _) in mended
        if changed
        for c, own in colleagues_for(data, each, outcome).items()
    }
    for c, own in needs.items():
        colleagues[c] += own
    return run([pair for pair in mended if not np.isin(pair[0].customers, list(needs)).any()]) if needs else mended


def _regular_visits_lost_to_appointments(
    problem: Problem, accounts: dict[int, Account], mended: list[tuple[Component, Mended]]
) -> dict[int, list[OneOffVisit]]:
    """Return the appointments that cannot be kept, and so must not stand for a customer's regular visit."""
    found: dict[int, list[OneOffVisit]] = defaultdict(list)
    for component, (outcome, _, _) in mended:
        unmade = outcome.visits[(outcome.visits["window"] > 0) & (outcome.status != Status.PLANNED)]
        for c in np.unique(component.customers[unmade["site"]]).tolist():
            days = unmade["booked"][component.customers[unmade["site"]] == c]
            # In a chain of deadlines, an appointment has a row of its own even where it stands for a regular visit.
            chained = problem.contracts[c].rule == "deadline"
            found[c] += [
                each.booked
                for each in accounts[c].owed
                if each.booked and each.soonest in days and (not each.one_off or (chained and each.status != "missed"))
            ]
    return {c: visits for c, visits in found.items() if visits}
