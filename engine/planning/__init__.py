"""The calls that turn a problem into a plan."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext
from dataclasses import replace

import numpy as np

from engine.basics.arrays import NONE, Ints
from engine.basics.text import first_few
from engine.calendars.futures import Future
from engine.calendars.preference_cost import note_on_preferences
from engine.calendars.pricing import CALENDAR, ROUGH, assignment_table, make_plan, rep_indices
from engine.calendars.problem_data import ProblemData
from engine.calendars.simulation import Outcome
from engine.calendars.simulator import Simulator
from engine.calendars.stretching import stretched
from engine.model.errors import InputError
from engine.model.people import Customer, Rep
from engine.model.plan import Iteration, Plan
from engine.model.problem import Problem
from engine.model.settings import Method
from engine.runs.monitor import Monitor
from engine.runs.workers import Threads, Workers
from engine.territories.constraints.units import Units, find_units
from engine.territories.context import SearchContext
from engine.territories.home_search import homes_are_worth_moving, place_homes, with_fixed_homes
from engine.territories.methods.by_name import find_territories
from engine.territories.methods.last_balance import planned_in_balance
from engine.territories.notes import notes_on
from engine.territories.rule_costs import note_on_cost, relaxations


@contextmanager
def simulating(problem: Problem, workers: Workers | None, monitor: Monitor | None) -> Iterator[Simulator]:
    """Set up a run, on threads of its own unless `workers` is given."""
    monitor = monitor or Monitor()
    monitor.pulse("Preparing")
    with nullcontext(workers) if workers else Threads() as pool:
        try:
            yield Simulator(ProblemData(problem, monitor.aside), pool, monitor)
        except KeyboardInterrupt:
            monitor.cancel()  # Or closing the threads would wait for their kernels.
            raise


def assign(
    problem: Problem,
    *,
    method: Method | None = None,
    seed: int | None = None,
    calendar: bool = True,
    workers: Workers | None = None,
    monitor: Monitor | None = None,
) -> Plan:
    """Decide which rep gets which customer. The same problem and seed give the same plan on any workers.

    Args:
        problem: Customers, reps and rules, as `load` returns them.
        method: Overrides the setting `search.method`.
        seed: Overrides the setting `search.seed`.
        calendar: Whether to plan dated routes. Without them, costs come from one quick simulation.
        workers: Where to simulate: `Threads` or a `Cluster`. By default, one thread for each core.
        monitor: Shows the progress to another thread, which can cancel the run.

    Returns:
        The territories with their price, the calendar, and notes for the planner. Its problem has the homes that were
        chosen, if any were free, and the rhythms that were planned, if `stretch` is enabled.

    Raises:
        InputError: The rules contradict each other.
        Cancelled: The monitor was told to cancel.
    """
    with simulating(_with_options(problem, method=method, seed=seed), workers, monitor) as simulator:
        monitor, drawn, housed = simulator.monitor, None, 0.0
        if homes_are_worth_moving(simulator.data):
            with monitor.part(0, housed := 0.1, "Placing the homes"):
                problem, drawn = place_homes(simulator)
            simulator = replace(simulator, data=ProblemData(problem, monitor.aside))
        relaxed = relaxations(simulator.data.problem) if calendar else {}
        planned = 1 / (1 + 0.7 * len(relaxed))
        searching = planned * (0.6 if calendar else 0.95)
        with monitor.part(housed, housed + 0.02, "Checking who can reach whom"):
            units = find_units(simulator)
        with monitor.part(housed + 0.02, searching, "Finding territories"):
            reps = units.per_customer(find_territories(SearchContext(simulator, units, drawn)))
        with monitor.part(searching, planned, "Planning the calendar" if calendar else "Pricing the territories"):
            plan = _finish(simulator, reps, units.reasons, calendar, units)
        notes, reps = list(plan.notes), rep_indices(simulator.data, plan.assignments)
        step = (1 - planned) / max(len(relaxed), 1)
        for k, (rule, without) in enumerate(relaxed.items() if not monitor.hurried else ()):
            with monitor.part(planned + k * step, planned + (k + 1) * step, "Pricing the rules"):
                notes.append(note_on_cost(rule, simulator, reps, without))
        history = _ending_on(monitor.history, reps)
        problem = with_fixed_homes(plan.problem)
        return replace(plan, problem=problem, history=history, outset=monitor.outset, notes=tuple(notes))


def schedule(
    problem: Problem,
    rep_of: Mapping[str, str],
    *,
    seed: int | None = None,
    workers: Workers | None = None,
    monitor: Monitor | None = None,
) -> Plan:
    """Plan and price the visits of given territories.

    Args:
        problem: Customers, reps and rules, as `load` returns them.
        rep_of: Customer id -> rep id. A customer who is left out, or has an empty rep id, has no rep and is missed.
        seed: Overrides the setting `search.seed`.
        workers: Where to simulate: `Threads` or a `Cluster`. By default, one thread for each core.
        monitor: Shows the progress to another thread, which can cancel the run.

    Returns:
        A plan with a calendar. Territories that break a rule are priced as they are, and its notes say so.

    Raises:
        InputError: `rep_of` names a rep who is not in the team.
        Cancelled: The monitor was told to cancel.
    """
    index = {rep.rep_id: q for q, rep in enumerate(problem.reps)} | {"": NONE}
    given = [rep_of.get(customer.customer_id, "") for customer in problem.customers]
    if unknown := [rep_id for rep_id in given if rep_id not in index]:
        raise InputError(
            f"The assignment names reps who are not in the team: {first_few(unknown)}. Add or replace them."
        )
    reps = np.array([[index[rep_id]] for rep_id in given], np.int32)
    with simulating(_with_options(problem, seed=seed), workers, monitor) as simulator:
        simulator.monitor.pulse("Planning the calendar")
        return _finish(simulator, reps, ["" if rep_id else "the assignment gives it no rep" for rep_id in given], True)


def sampled_future(
    plan: Plan, number: int, *, only: int | None = None, workers: Workers | None = None, monitor: Monitor | None = None
) -> Plan:
    """Quickly plan the same territories for another way in which the customers' cycles could fall.

    With `only`, a rep's index, nobody else is simulated.
    """
    with simulating(plan.problem, workers, monitor) as simulator:
        future = Future(plan.problem.settings.search.seed, "unseen", number)
        reps = rep_indices(simulator.data, plan.assignments)
        return make_plan(simulator, plan.assignments, reps, future, replace(ROUGH, final=True), only)


def warm_up() -> None:
    """Compile the kernels, or load them from the cache, so that the first run need not."""
    customers = tuple(Customer(customer_id=str(c), lat=c / 100, lon=c % 3 / 100) for c in range(8))
    reps = Rep(rep_id="A", lat=0, lon=0), Rep(rep_id="B", lat=0.1, lon=0)
    with Threads(1) as workers:
        assign(Problem(customers, reps).with_settings(search={"effort": "quick"}), workers=workers)


def _ending_on(history: Sequence[Iteration], reps: Ints) -> tuple[Iteration, ...]:
    """Let the search's last step show the territories as they were trimmed afterwards."""
    return (*history[:-1], *(replace(last, leader=reps[:, 0].copy()) for last in history[-1:]))


def _with_options(problem: Problem, **options: object) -> Problem:
    return problem.with_settings(search={name: value for name, value in options.items() if value is not None})


def _finish(simulator: Simulator, reps: Ints, reasons: list[str], calendar: bool, units: Units | None = None) -> Plan:
    """Plan the visits. With the `units` of a search, the territories are its own, and may still be trimmed."""
    options, monitor, begun = simulator.data.settings.search, simulator.monitor, 0.0
    if stretching := simulator.data.settings.stretch.enabled:
        with monitor.part(0, begun := 0.4, "Stretching intervals until the work fits"):
            simulator = stretched(simulator, reps)
        monitor.pulse("Planning the calendar" if calendar else "Pricing the territories")
    data, budget = simulator.data, CALENDAR[options.effort] if calendar else ROUGH

    def plan_of(reps: Ints, known: dict[bytes, Outcome] | None = None, on: Simulator = simulator) -> Plan:
        return make_plan(
            on, assignment_table(data, reps, reasons), reps, Future.final(options.seed), budget, known=known
        )

    twice = calendar and data.settings.preferences.in_use
    with monitor.part(begun, 0.7 if twice else 1):
        if units and calendar and not stretching:
            reps, plan = planned_in_balance(SearchContext(simulator, units), reps, plan_of)
        else:
            plan = plan_of(reps)
    notes = list(notes_on(data, plan, units))
    if twice and plan.workload["visits"].any():
        indifferent = data.problem.with_settings(preferences={"even_days": 0, "steady_start": 0})
        with (
            simulating(indifferent, simulator.workers, monitor) as other,
            monitor.part(0.7, 1, "Pricing the preferences"),
        ):
            plain = plan_of(reps, on=other)
        notes += [note_on_preferences(plan, plain)] if plain.workload["visits"].any() else []
    return replace(plan, notes=tuple(notes))
