"""Tables 1 to 3 of Śliwiński (2020) on generated data, with the paper's figures in brackets.

    python -m benchmarks.paper_tables [--repeats 3]

docs/benchmarks.md says what the paper leaves open and what is assumed here.
"""

from argparse import ArgumentParser
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from itertools import product
from statistics import mean

import engine
from benchmarks.cases import HELD_OUT_SEEDS
from benchmarks.common import START, Price, header, on_all_cores, price_candidates, row, timed
from engine.calendars.pricing import CALENDAR
from engine.model.settings import Method
from engine.planning import simulating
from engine.territories.constraints.units import find_units
from engine.territories.context import SearchContext
from engine.territories.methods.by_name import find_territories
from sample_data.areas import CITY, DISTRICT
from sample_data.generator import generate

AREAS = {"city": CITY, "district": DISTRICT}
REPS = (5, 10, 20)
DAYS = (30, 60, 120, 180)
METHODS: tuple[Method, ...] = ("paper", "clusters", "simplified", "random")
SAMPLES = 4
SEEDS = HELD_OUT_SEEDS[3:]
"""The prices on load were checked on the first three, so those are not held out here."""
WEEKLY_HOURS, LOAD = 40, 0.88
"""The paper's maximum, and the part of it in which `clusters` should serve a problem."""
USUAL_CUSTOMERS, MOST_CUSTOMERS = 220, 320
"""For each rep. The number that gives the load is searched for, starting from the first."""

PUBLISHED_SECONDS = """0.3 0.5 0.8 2.1   3.2 6.8 13.2 12.3   40.0 58.0 130.0 252.0
    3.8 5.2 9.0 15.3   25.3 38.3 85.3 134.5   192.3 385.3 815.4 1252.3"""
PUBLISHED_GAINS: dict[Method, str] = {
    "random": """1.3 5.3 2.4 10.0   5.0 7.3 11.9 16.6   7.7 14.8 23.0 25.5
        3.8 4.8 8.3 4.5   9.3 13.0 19.1 20.0   10.3 17.8 23.3 24.0""",
    "simplified": """0.3 3.7 1.8 7.0   1.2 4.3 3.1 4.3   4.2 9.2 8.2 9.3
        2.2 2.3 4.8 3.2   5.2 8.7 10.9 11.8   7.8 7.3 12.9 14.2""",
}
"""The paper's Tables 1, 2 and 3, in the order of CELLS."""
CELLS = list(product(AREAS, REPS, DAYS))


@dataclass(frozen=True)
class Run:
    seconds: float
    price: Price
    load: float
    """The hours worked, as a part of the legal maximum."""


Runs = Mapping[Method, Run]


def run(problem: engine.Problem, method: Method) -> Run:
    """Time a method's territories, and price them by a quickly searched calendar on an unseen future."""
    problem = problem.with_settings(search={"method": method, "samples": SAMPLES})
    with engine.Threads(1) as workers, simulating(problem, workers, None) as simulator:
        units = find_units(simulator)
        found = timed(find_territories, SearchContext(simulator, units))
    price = price_candidates(problem, units.per_customer(found.result), 1, replace(CALENDAR["quick"], final=False))
    return Run(found.cpu_seconds, price, price.hours / (len(problem.reps) * WEEKLY_HOURS * simulator.data.days / 7))


def paper_problem(area: str, reps: int, seed: int) -> engine.Problem:
    """Return four weeks by the recipe of section 3.1, with as many customers as give the LOAD."""
    full = generate(AREAS[area], reps * MOST_CUSTOMERS, reps, seed).with_settings(
        horizon=START,
        labour={"working_hours": "06:00-21:00", "max_hours_week": WEEKLY_HOURS},
        search={"seed": seed},
    )
    count = reps * USUAL_CUSTOMERS
    for _ in range(2):
        count = round(count * LOAD / run(replace(full, customers=full.customers[:count]), "clusters").load)
    return replace(full, customers=full.customers[:count])


def measure(area: str, reps: int, seed: int) -> dict[int, Runs]:
    problem = paper_problem(area, reps, seed)
    return {days: {m: run(problem.with_settings(horizon={"days": days}), m) for m in METHODS} for days in DAYS}


def gain(runs: Runs, rival: Method, cost: str) -> float:
    """Return by how many percent `paper` is cheaper."""
    return float(100 * (1 - getattr(runs["paper"].price, cost) / getattr(runs[rival].price, cost)))


def missed(runs: Runs, method: Method) -> float:
    price = runs[method].price
    return 100 * price.missed / (price.missed + price.visits)


def report(results: Mapping[tuple[str, int, int], list[Runs]]) -> None:
    def table(title: str, *figures: Callable[[Runs], float], published: str = "") -> None:
        theirs = dict(zip(CELLS, published.split(), strict=True)) if published else {}
        print(f"\n{title}")
        header("Area", "Reps", *(f"{days} days" for days in DAYS))
        for area, reps in product(AREAS, REPS):
            cells = [(area, reps, days) for days in DAYS]
            ours = (" / ".join(f"{mean(map(figure, results[cell])):.1f}" for figure in figures) for cell in cells)
            row(
                area,
                reps,
                *(text + f" ({theirs.get(cell)})" * bool(theirs) for text, cell in zip(ours, cells, strict=True)),
            )

    def gains(rival: Method) -> None:
        table(
            f"Percent cheaper than `{rival}`: in travel and labour / with penalties and missed visits",
            lambda runs: gain(runs, rival, "spent"),
            lambda runs: gain(runs, rival, "total"),
            published=PUBLISHED_GAINS.get(rival, ""),
        )

    table("CPU seconds of `paper`", lambda runs: runs["paper"].seconds, published=PUBLISHED_SECONDS)
    for rival in METHODS[:0:-1]:
        gains(rival)
    table(f"Percent of the visits missed: {' / '.join(METHODS)}", *(partial(missed, method=m) for m in METHODS))
    every = [runs for cell in results.values() for runs in cell]
    loads, clean = [runs["clusters"].load for runs in every], [runs for runs in every if not missed(runs, "clusters")]
    print(f"\n`clusters` works {min(loads):.1%} to {max(loads):.1%} of the legal hours.")
    for cost in ("spent", "total"):
        print(f"`paper` is {-mean(gain(runs, 'clusters', cost) for runs in every):+.1f}% against it in `{cost}`.")
    misses = [int(runs["paper"].price.missed) for runs in clean if missed(runs, "paper")]
    print(f"It misses no visit in {len(clean)} of {len(every)} problems. There, `paper` misses {misses or 'none'}.")


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=3, help="problems per cell; the paper has 10")
    seeds = SEEDS[: parser.parse_args().repeats]
    jobs = [(area, reps, seed) for reps in REPS[::-1] for area in AREAS for seed in seeds]
    measured = dict(zip(jobs, on_all_cores(measure, jobs), strict=True))
    report({(area, reps, days): [measured[area, reps, seed][days] for seed in seeds] for area, reps, days in CELLS})


if __name__ == "__main__":
    main()
