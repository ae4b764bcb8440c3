"""The speed of one sample, and of the command.

    python -m benchmarks.speed [CASE_FOLDER]

Without a case folder, the sample and the command run on the city sample.
"""

import os
import sys
from argparse import ArgumentParser
from pathlib import Path
from tempfile import TemporaryDirectory

import engine
from benchmarks.common import change, header, load_case, measured, row, timed
from engine.calendars.decomposition import split_into_components
from engine.calendars.futures import Future
from engine.calendars.simulation import SearchBudget
from engine.calendars.simulator import total_cost
from engine.planning import simulating, warm_up
from engine.territories.constraints.units import find_units
from engine.territories.context import SearchContext
from engine.territories.methods.paper import first_candidates

SAMPLES = 8
REPEATS = 10
"""The fast samples are repeated, or there would be too little to time."""


def one_sample(problem: engine.Problem) -> None:
    """Simulate the first iteration of the paper's method, in which every rep is a candidate."""
    futures, runs = Future.several(0, "benchmark", range(SAMPLES)), {}
    for name, threads, budget, repeats in (
        ("Every position, one thread", 1, SearchBudget(literal=True), 1),
        ("Shortlist, one thread", 1, SearchBudget(), REPEATS),
        ("Shortlist, two threads", 2, SearchBudget(), REPEATS),
    ):
        with engine.Threads(threads) as workers, simulating(problem, workers, None) as simulator:
            search = SearchContext(simulator, find_units(simulator))
            everybody = split_into_components(search.units.per_customer(first_candidates(search)[0]))
            run = timed(simulator.price, everybody, futures * repeats, budget)
        runs[name] = run.seconds / len(run.result), total_cost(run.result).sum() / len(run.result)
    header("One sample", "Seconds", "Times faster than the row above", "Cost against the first row")
    before, literal_cost = next(iter(runs.values()))
    for name, (seconds, cost) in runs.items():
        row(name, f"{seconds:.3f}", f"{before / seconds:.2f}", change(cost, literal_cost))
        before = seconds


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("case", nargs="?", type=Path, default=Path("sample_data/city"))
    case = parser.parse_args().case
    warm_up()
    one_sample(load_case(case))

    header("A process of its own", "Seconds", "Peak MB")
    with TemporaryDirectory() as scratch:
        tiny = Path(scratch, "tiny.csv")
        tiny.write_text("lat,lon\n52.2,21.0\n52.3,21.1\n")
        command = [sys.executable, "-m", "engine.cli", "assign", "--out", f"{scratch}/out"]
        files = [case / "customers.csv", "--reps", case / "reps.csv", "--settings", case / "settings.toml"]
        for name, arguments, environment in (
            (f"`assign` on {case.name}, with its calendar", [*command, *files], {}),
            ("`assign` on two customers", [*command, tiny, "--rep-count", "1"], {}),
            ("The same, compiling first", [*command, tiny, "--rep-count", "1"], {"NUMBA_CACHE_DIR": scratch}),
        ):
            run = measured(arguments, os.environ | environment)
            row(name, f"{run.seconds:.1f}", f"{run.result:,.0f}")


if __name__ == "__main__":
    main()
