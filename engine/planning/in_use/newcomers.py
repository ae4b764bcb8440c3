"""Customers who are new, or whose rep or rhythm no longer holds: their rep, their pattern and their due visits."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from engine.basics.arrays import NONE, Flags, Indices, Ints, Records
from engine.calendars.cycles.pattern_choice import usual_weeks
from engine.calendars.decomposition import Component, split_into_components
from engine.calendars.due import regular_visits, tile
from engine.calendars.futures import Future
from engine.calendars.mending.mend import price_visits
from engine.calendars.placed_visits import beyond, placed_visits, within
from engine.calendars.pricing import CALENDAR, SEPARATOR
from engine.calendars.problem_data import ProblemData
from engine.calendars.simulation import SimulationTask
from engine.calendars.simulator import Simulator
from engine.calendars.solving import driven_stops
from engine.model.in_use.announced import Announced, Cadence
from engine.model.problem import Problem
from engine.model.rhythms import cycle_rhythm, mean_gap
from engine.model.terms.eligibility import eligible_reps
from engine.notes.note import Note
from engine.planning.in_use.mending_tasks import EFFORT, Workshop
from engine.planning.in_use.owed import Books, Owed

NEIGHBOURS, MOST_ASKED = 12, 3
"""The reps of so many of a new customer's neighbours are asked what it would cost them, but no more than this."""


def kept_reps(data: ProblemData, announced: Announced) -> tuple[Ints, Indices]:
    """Return [customer, k] -> rep as announced, and those who need one: the new, and those whose rep is gone."""
    problem, table = data.problem, announced.assignments
    index = {rep.rep_id: q for q, rep in enumerate(problem.reps)}
    before = dict(zip(table["customer_id"], zip(table["rep_id"], table["other_reps"], strict=True), strict=True))
    rows, wanting = [], []
    for c, customer in enumerate(problem.customers):
        first, others = before.get(customer.customer_id, ("?", ""))
        allowed = set(customer.allowed_reps) & index.keys() or index.keys()
        rows.append([index[rep_id] for rep_id in (first, *others.split(SEPARATOR)) if rep_id in allowed])
        wanting += [c] * (not rows[-1] and (bool(first) or customer.customer_id not in before))
    width = max(1, *map(len, rows))
    return np.array([row + [NONE] * (width - len(row)) for row in rows], np.int32), np.array(wanting, np.intp)


def permitted(data: ProblemData, reps: Ints, wanting: Indices) -> Iterator[list[int]]:
    """Yield the reps to ask for each customer, the likeliest first. A lock, a group, a site or an area leaves one."""
    problem = data.problem
    index = {rep.rep_id: q for q, rep in enumerate(problem.reps)}
    ties = [[c.group for c in problem.customers], problem.areas, [c.site_id for c in problem.customers]]
    for c, may in zip(
        wanting.tolist(), eligible_reps([problem.customers[c] for c in wanting], problem.reps), strict=True
    ):
        customer, served = problem.customers[c], np.flatnonzero(reps[:, 0] != NONE)
        bound = [index[customer.current_rep]] if customer.locked and customer.current_rep in index else []
        bound += [reps[other, 0] for names in ties if names[c] for other in served.tolist() if names[other] == names[c]]
        served = served[may[reps[served, 0]]]
        near = served[
            np.argsort(np.linalg.norm(data.points[served] - data.points[c], axis=1), kind="stable")[:NEIGHBOURS]
        ]
        by_home = np.argsort(np.linalg.norm(data.homes - data.points[c], axis=1), kind="stable")
        likely = [*reps[near, 0].tolist(), *by_home[may[by_home]][:1].tolist()]
        yield [int(q) for q in bound if may[q]][:1] or list(dict.fromkeys(likely))[:MOST_ASKED]


def choose_reps(simulator: Simulator, reps: Ints, wanting: Indices, workshop: Workshop | None) -> None:
    """Give each customer the permitted rep into whose announced days it fits most cheaply, or else the nearest."""
    data, asked = simulator.data, defaultdict(list)
    options = dict(zip(wanting.tolist(), permitted(data, reps, wanting), strict=True))
    for c, own in options.items():
        for q in own if len(own) > 1 and workshop else ():
            asked[q].append(c)
    costs: dict[tuple[int, int], float] = {}
    if workshop:
        since, trial = workshop.books.since, Owed(0, data.days - 1, 0, soonest=0, latest=data.days - 1)
        tasks = (
            workshop.task(
                Component.alone(q, np.union1d(np.flatnonzero(reps[:, 0] == q), own)), trials=[(c, trial) for c in own]
            )
            for q, own in asked.items()
        )
        for (q, own), prices in zip(
            asked.items(), simulator.workers.map(price_visits, tasks, simulator.monitor), strict=True
        ):
            for c, by_day in zip(own, prices[:, since:, 0], strict=True):
                visits = max(round(len(by_day) / mean_gap(data.problem.customers[c])), 1)
                cheapest = np.array([each.min() for each in np.array_split(by_day, min(visits, len(by_day)))])
                costs[c, q] = float(np.minimum(cheapest, 1e9).mean())
    chosen: dict[tuple[str, str], int] = {}
    for c, own in options.items():
        customer, best = data.problem.customers[c], min(own, key=lambda q: costs.get((c, q), 0), default=NONE)
        # New customers who belong together follow the first of them.
        ties = [
            tie
            for tie in (("group", customer.group), ("area", data.problem.areas[c]), ("site", customer.site_id))
            if tie[1]
        ]
        reps[c, 0] = next((chosen[tie] for tie in ties if chosen.get(tie) in own), best)
        chosen |= dict.fromkeys(ties, int(reps[c, 0]))


def rhythm_changed(data: ProblemData, announced: Announced, patterns: Records) -> Flags:
    """Tell whose announced visits no longer follow from its terms. `patterns` are the visits of a cycle, or None."""
    customers, weeks = data.problem.customers, data.settings.cycle.weeks
    if patterns is None:
        before = (announced.cadences.get(customer.customer_id) for customer in customers)
        return np.array(
            [old not in (None, Cadence.of(customer)) for old, customer in zip(before, customers, strict=True)]
        )
    changed, days = np.zeros(len(customers), np.bool_), defaultdict(list)
    for site, day in patterns[["site", "day"]].tolist():
        days[site].append(day)
    for c, own in days.items():
        customer, old = customers[c], announced.cadences.get(customers[c].customer_id)
        was = (
            replace(
                customer,
                interval_days=old.interval_days,
                visits_per_week=old.visits_per_week,
                visit_weeks=frozenset(old.visit_weeks),
            )
            if old
            else customer
        )
        off_days = bool(customer.visit_days) and any(day % 7 not in customer.visit_days for day in own)
        weeks_now = {day // 7 + 1 for day in own}
        off_weeks = customer.visit_weeks not in (was.visit_weeks, frozenset(), weeks_now)
        changed[c] = cycle_rhythm(customer, weeks) != cycle_rhythm(was, weeks) or off_days or off_weeks
    return changed


def _patterns(task: SimulationTask, halt: Flags) -> Records:
    cycle, usual = usual_weeks(task, halt)
    return placed_visits(usual.routes, driven_stops(usual), cycle.days)


def with_patterns(simulator: Simulator, reps: Ints, kept: Records, concerned: Indices) -> Records:
    """Return the visits of the cycle, with the `concerned` reps' customers fitted in among those that are `kept`."""
    data, options = simulator.data, simulator.data.settings.search
    components = [each for each in split_into_components(reps) if np.isin(each.reps, concerned).any()]
    terms = Future.final(options.seed), CALENDAR[options.effort].times(EFFORT)
    tasks = (
        SimulationTask(data.subproblem(each.customers, each.reps), each.candidates, *terms, within(each, kept))
        for each in components
    )
    found = [
        beyond(*pair)
        for pair in zip(components, simulator.workers.map(_patterns, tasks, simulator.monitor), strict=True)
    ]
    return np.concatenate([kept[~np.isin(kept["rep"], [q for each in components for q in each.reps])], *found])


def due_by_pattern(books: Books, patterns: Records, causes: Mapping[int, Note]) -> dict[int, list[Owed]]:
    """Return the visits that the patterns of some customers have from the date of the re-plan on."""
    data, found = books.data, {c: list[Owed]() for c in causes}
    length, before = 7 * data.settings.cycle.weeks, (data.settings.horizon.start - data.settings.week_one).days
    for c, day in patterns[np.isin(patterns["site"], list(causes))][["site", "day"]].tolist():
        interval = round(mean_gap(data.problem.customers[c]))
        for due in range((day - before) % length, data.days, length):
            first, last = (int(end) for end in tile(np.array(due), np.array(max(interval, 1)), data.days))
            found[c] += [Owed(first, last, due, cause=causes[c], aim=due)] * (due >= books.since)
    return found


def due_from_now(books: Books, causes: Mapping[int, Note], new: Sequence[int]) -> dict[int, list[Owed]]:
    """Return the visits of some customers in a flexible calendar that begins on the date of the re-plan."""
    if not causes:
        return {}
    problem, since, chosen = books.data.problem, books.since, list(causes)
    customers = [books.history.up_to_date(problem.customers[c]) for c in chosen]
    customers = [
        replace(each, never_visited=not each.last_visit) if c in new else each
        for c, each in zip(chosen, customers, strict=True)
    ]
    settings = problem.settings.changed(
        horizon={"start": books.history.since, "days": books.data.days - since},
        cycle={"week_one": problem.settings.week_one},
        keep_together={"column": ""},
        balance={"columns": {}},
        search={"max_moved_by": ""},
    )
    rest = ProblemData(Problem(tuple(customers), problem.reps, settings))
    due = regular_visits(
        rest.subproblem(np.arange(len(chosen)), np.zeros(0, np.intp)), Future.final(settings.search.seed)
    )
    found = {c: list[Owed]() for c in chosen}
    for (site, first, last, day), aim in zip(
        due.visits[["site", "first_day", "last_day", "due"]].tolist(), due.day.tolist(), strict=True
    ):
        found[chosen[site]].append(
            Owed(since + first, since + last, since + int(day), cause=causes[chosen[site]], aim=since + aim)
        )
    return found
