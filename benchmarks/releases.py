"""This checkout against an earlier commit: CPU time and steerable cost, on the same files and in the same run.

    python -m benchmarks.releases [--commit 9ce479a] [--cases NAME ...] [--seeds 1]

The commit is unpacked from git, and runs with this checkout's libraries. Each run has a process and one thread, and
as many run at once as there are cores. "Territories alone" are priced by this checkout's quick calendars on unseen
futures.
"""

import json
import os
import subprocess
import sys
import zipfile
from argparse import ArgumentParser
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from io import BytesIO
from itertools import product
from pathlib import Path
from statistics import mean
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import tomli_w

import engine
from benchmarks.cases import HELD_OUT_SEEDS, case, with_monthly_visits
from benchmarks.common import START, header, price, row, spread
from benchmarks.paper_tables import WEEKLY_HOURS, paper_problem
from benchmarks.realignment import with_nearest_homes
from engine.calendars.pricing import CALENDAR
from engine.files.formats.csv_text import to_csv
from engine.files.mapping.input_tables import CUSTOMERS, REPS
from sample_data.areas import CITY, REGION
from sample_data.generator import generate

ROOT = Path(__file__).parents[1]
RELEASED = {"customer_id", "rep_id", "lat", "lon", "interval_days", "visit_minutes", "opening_hours", "current_rep"}
"""The columns that are written, which every release reads."""


class Case(NamedTuple):
    problem: Callable[[int], engine.Problem]
    """For a seed."""
    steps: tuple[str, ...] = ("calendar",)
    search: tuple[tuple[str, object], ...] = ()


def _usual(kind: str, weeks: int, effort: str) -> Case:
    return Case(lambda seed: case(kind, seed).with_settings(cycle={"weeks": weeks}), search=(("effort", effort),))


CASES = {
    "50000": Case(lambda seed: generate(CITY.tiled(30), 50_000, 400, seed), steps=()),
    "10000": Case(lambda seed: generate(CITY.tiled(6), 10_000, 80, seed)),
    "paper": Case(
        lambda seed: paper_problem("district", 20, seed).with_settings(horizon={"days": 180}),
        (),
        (("method", "paper"), ("samples", 4)),
    ),
    "realignment": Case(
        lambda seed: with_nearest_homes(with_monthly_visits(generate(REGION.tiled(4), 2487, 35, seed))),
        ("calendar", "compare"),
    ),
} | {
    f"{effort}-{kind.lower()}{'-cycle' * bool(weeks)}": _usual(kind, weeks, effort)
    for effort, weeks, kind in product(("thorough", "normal"), (4, 0), ("City", "Region"))
}


def write(about: Case, seed: int, folder: Path) -> engine.Problem:
    problem = about.problem(seed)
    folder.mkdir()
    for name, sheet in (("customers", CUSTOMERS.sheet(problem.customers)), ("reps", REPS.sheet(problem.reps))):
        (folder / f"{name}.csv").write_bytes(to_csv(sheet.cells[[each for each in sheet.cells if each in RELEASED]]))
    settings: dict[str, Any] = {"horizon": START | {"days": problem.settings.horizon.days}}
    settings |= {"search": dict(about.search), "cycle": {"weeks": problem.settings.cycle.weeks}}
    settings |= {"balance": {"max_under": 0.15}}
    if ("method", "paper") in about.search:
        settings["labour"] = {"working_hours": "06:00-21:00", "max_hours_week": WEEKLY_HOURS}
    (folder / "settings.toml").write_text(tomli_w.dumps(settings))
    return engine.load(folder / "customers.csv", folder / "reps.csv", settings=folder / "settings.toml")


def run(source: Path, folder: Path, steps: tuple[str, ...]) -> dict[str, Any]:
    command = [sys.executable, "-P", str(ROOT / "benchmarks" / "timed_run.py"), str(folder), *steps]
    result: dict[str, Any] = json.loads(subprocess.check_output(command, env=os.environ | {"PYTHONPATH": str(source)}))
    if not Path(result["engine"]).is_relative_to(source):
        sys.exit(f"The run used {result['engine']}, not the code in {source}.")
    return result


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--commit", default="9ce479a")
    parser.add_argument("--cases", nargs="+", choices=CASES, default=list(CASES))
    parser.add_argument("--seeds", type=int, default=1, help="how many held-out seeds")
    options = parser.parse_args()
    archive = subprocess.check_output(["git", "archive", "--format=zip", options.commit], cwd=ROOT)
    seeds = HELD_OUT_SEEDS[: options.seeds]
    with TemporaryDirectory() as scratch, ThreadPoolExecutor(os.cpu_count()) as pool:
        zipfile.ZipFile(BytesIO(archive)).extractall(earlier := Path(scratch, "earlier"))
        folders = {(name, seed): Path(scratch, f"{name}-{seed}") for name, seed in product(options.cases, seeds)}
        problems = {(name, seed): write(CASES[name], seed, folder) for (name, seed), folder in folders.items()}
        runs = {
            job: [pool.submit(run, source, folder, CASES[job[0]].steps) for source in (earlier, ROOT)]
            for job, folder in folders.items()
        }
        results = {job: [each.result() for each in pair] for job, pair in runs.items()}
    header("Case", "CPU seconds", "Ratio", "Steerable cost", "Territories alone", "Busiest rep")
    for name in options.cases:
        pairs = [results[name, seed] for seed in seeds]
        old_seconds, new_seconds = (mean(pair[side]["seconds"] for pair in pairs) for side in (0, 1))
        alone = [
            [
                price(problems[name, seed], side["rep_of"], 2, CALENDAR["quick"]).steerable
                for side in results[name, seed]
            ]
            for seed in seeds
        ]
        row(
            name,
            f"{old_seconds:.0f} → {new_seconds:.0f}",
            f"{new_seconds / old_seconds:.2f}",
            spread([new["steerable"] / old["steerable"] for old, new in pairs]),
            spread([after / before for before, after in alone]),
            " → ".join(f"{max(pair[side]['busiest'] for pair in pairs):.1%}" for side in (0, 1)),
        )


if __name__ == "__main__":
    main()
