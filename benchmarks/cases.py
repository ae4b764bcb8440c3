"""Generated cases, with seeds for fitting weights and others for reporting figures."""

from dataclasses import replace

import engine
from benchmarks.common import START
from sample_data.areas import CITY, COUNTRY, DISTRICT, REGION
from sample_data.generator import generate

FITTING_SEEDS = range(21, 24)
HELD_OUT_SEEDS = range(101, 201)
"""Nothing may be tuned on these."""

KINDS = {
    "City": (CITY, 1500, 9),
    "District": (DISTRICT, 1200, 6),
    "Region": (REGION, 1000, 8),
    "Country": (COUNTRY, 1200, 16),
}
"""Each with its area, customers and reps."""


def case(kind: str, seed: int) -> engine.Problem:
    """The seed draws the customers and homes, and is the search's too."""
    problem = generate(*KINDS[kind], seed).with_settings(horizon=START, search={"seed": seed})
    if kind != "Country":
        return problem
    return with_monthly_visits(problem).with_settings(horizon={"days": 56})  # The longest interval must fit.


def with_monthly_visits(problem: engine.Problem) -> engine.Problem:
    """Replace the paper's short and frequent visits by a sales call every four to eight weeks."""
    intervals = (28, 28, 42, 56)
    customers = (
        replace(customer, interval_days=intervals[number % len(intervals)], visit_minutes=45)
        for number, customer in enumerate(problem.customers)
    )
    return replace(problem, customers=tuple(customers))
