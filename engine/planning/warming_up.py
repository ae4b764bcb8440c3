"""Compiles the kernels ahead of a run, by planning a tiny problem."""

from engine.model.people import Customer, Rep
from engine.model.problem import Problem
from engine.planning.assigning import assign
from engine.runs.workers import Threads


def warm_up() -> None:
    """Compile the kernels, or load them from the cache, so that the first run need not."""
    customers = tuple(Customer(customer_id=str(c), lat=c / 100, lon=c % 3 / 100) for c in range(8))
    reps = Rep(rep_id="A", lat=0, lon=0), Rep(rep_id="B", lat=0.1, lon=0)
    with Threads(1) as workers:
        assign(Problem(customers, reps).with_settings(search={"effort": "quick"}), workers=workers)
