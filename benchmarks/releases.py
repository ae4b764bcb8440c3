"""This checkout against an earlier commit: CPU time and steerable cost, on the same files and in the same run.

    python -m benchmarks.releases [--commit 9ce479a] [--cases NAME ...]

The commit is unpacked from git, and runs with this checkout's libraries. Each run has a process and one thread, and
as many run at once as there are cores. Neither side has a floor on hours, since some commits default to none.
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
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import tomli_w

import engine
from benchmarks.cases import HELD_OUT_SEEDS, case, with_monthly_visits
from benchmarks.common import START, change, header, price, row
from benchmarks.paper_tables import paper_problem
from benchmarks.realignment import with_nearest_homes
from engine.calendars.pricing import CALENDAR
from engine.files.formats.csv_text import to_csv
from engine.files.mapping.input_tables import CUSTOMERS, REPS
from sample_data.areas import CITY, REGION
from sample_data.generator import generate

ROOT, SEED = Path(__file__).parents[1], HELD_OUT_SEEDS[0]
RELEASED = {"customer_id", "rep_id", "lat", "lon", "interval_days", "visit_minutes", "opening_hours", "current_rep"}
"""The columns that are written, which every release reads."""


class Case(NamedTuple):
    problem: Callable[[], engine.Problem]
    steps: tuple[str, ...] = ("calendar",)
    search: tuple[tuple[str, object], ...] = ()


THOROUGH = (("effort", "thorough"),)
CASES = {
    "50000": Case(lambda: generate(CITY.tiled(30), 50_000, 400, SEED), steps=()),
    "10000": Case(lambda: generate(CITY.tiled(6), 10_000, 80, SEED)),
    "paper": Case(
        lambda: paper_problem("district", 20, SEED).with_settings(horizon={"days": 180}),
        (),
        (("method", "paper"), ("samples", 4)),
    ),
    "realignment": Case(
        lambda: with_nearest_homes(with_monthly_visits(generate(REGION.tiled(4), 2487, 35, SEED))),
        ("calendar", "compare"),
    ),
    "thorough-city": Case(lambda: case("City", SEED), search=THOROUGH),
    "thorough-region": Case(lambda: case("Region", SEED), search=THOROUGH),
}


def write(about: Case, folder: Path) -> engine.Problem:
    problem = about.problem()
    folder.mkdir()
    for name, sheet in (("customers", CUSTOMERS.sheet(problem.customers)), ("reps", REPS.sheet(problem.reps))):
        (folder / f"{name}.csv").write_bytes(to_csv(sheet.cells[[each for each in sheet.cells if each in RELEASED]]))
    settings: dict[str, Any] = {"horizon": START | {"days": problem.settings.horizon.days}}
    settings |= {"search": dict(about.search), "balance": {"max_under": 1}}
    if ("method", "paper") in about.search:
        settings["labour"] = {"working_hours": "06:00-21:00"}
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
    options = parser.parse_args()
    archive = subprocess.check_output(["git", "archive", "--format=zip", options.commit], cwd=ROOT)
    with TemporaryDirectory() as scratch, ThreadPoolExecutor(os.cpu_count()) as pool:
        zipfile.ZipFile(BytesIO(archive)).extractall(earlier := Path(scratch, "earlier"))
        problems = {name: write(CASES[name], Path(scratch, name)) for name in options.cases}
        runs = {
            name: [pool.submit(run, source, Path(scratch, name), CASES[name].steps) for source in (earlier, ROOT)]
            for name in options.cases
        }
        results = {name: [each.result() for each in pair] for name, pair in runs.items()}
    header("Case", "CPU seconds", "Ratio", "Steerable cost", "Territories alone", "Busiest rep")
    for name, (old, new) in results.items():
        before, after = (price(problems[name], side["rep_of"], 1, CALENDAR["quick"]).steerable for side in (old, new))
        row(
            name,
            f"{old['seconds']:.0f} → {new['seconds']:.0f}",
            f"{new['seconds'] / old['seconds']:.2f}",
            change(new["steerable"], old["steerable"]),
            change(after, before),
            f"{old['busiest']:.0%} → {new['busiest']:.0%}",
        )


if __name__ == "__main__":
    main()
