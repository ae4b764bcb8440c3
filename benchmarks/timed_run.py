"""Plans a case folder on one thread, and prints the result as JSON. It runs on every release, for `releases.py`."""

import json
import sys
import time
from dataclasses import replace
from pathlib import Path

import engine
from engine.planning import warm_up


def main(folder: Path, steps: list[str]) -> None:
    problem = engine.load(folder / "customers.csv", folder / "reps.csv", settings=folder / "settings.toml")
    warm_up()
    if problem.settings.cycle.weeks:  # Its kernels are compiled when they are first needed.
        engine.assign(replace(problem, customers=problem.customers[:10]), method="random", calendar=True)
    with engine.Threads(1) as workers:
        began = time.process_time()
        plan = engine.assign(problem, calendar="calendar" in steps, workers=workers)
        if "compare" in steps:
            engine.compare(plan, workers=workers)
        seconds = time.process_time() - began
    about = {"engine": engine.__file__, "seconds": seconds, "steerable": plan.cost.steerable}
    json.dump(about | {"busiest": plan.workload["share"].max(), "rep_of": dict(plan.rep_of)}, sys.stdout)


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2:])
