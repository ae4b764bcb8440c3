"""What each stage of `best` is worth, and how far a calendar with no territories at all lies below them.

    python -m benchmarks.stages [--seeds 3]

Every row is priced on the same unseen future, and set against the effort `normal`.
"""

from argparse import ArgumentParser
from dataclasses import replace
from itertools import product
from statistics import mean
from unittest.mock import patch

import numpy as np

import engine
from benchmarks.cases import HELD_OUT_SEEDS, case
from benchmarks.common import header, on_all_cores, price, price_candidates, row, spread, timed
from engine.calendars.pricing import CALENDAR
from engine.territories.parameters import EFFORTS

KINDS = ("City", "Region")
NORMAL = EFFORTS["normal"]
EARLY = replace(NORMAL, handover_rounds=0)
USUAL = "With reps and days chosen together: `normal`"
STAGES = {
    "One start, balanced": replace(EARLY, starts=1, redraws=0, widths=()),
    "With redraws": replace(EARLY, starts=1, widths=()),
    "With a second start and the race": replace(EARLY, widths=()),
    "With the rounds of votes": EARLY,
    USUAL: NORMAL,
    "`thorough` territories": EFFORTS["thorough"],
}
LONG = replace(CALENDAR["thorough"], sweeps=1500, least=600_000)


def stages(kind: str, seed: int) -> dict[str, tuple[float, float]]:
    """Return each row's steerable cost, and the CPU seconds of its search."""
    problem, rows = case(kind, seed), {}
    for name, effort in STAGES.items():
        with patch.dict(EFFORTS, normal=effort), engine.Threads(1) as workers:
            run = timed(engine.assign, problem, calendar=False, workers=workers)
        rows[name] = price(problem, run.result.rep_of, 1).steerable, run.cpu_seconds
    anybody = np.tile(np.arange(len(problem.reps), dtype=np.int32), (len(problem.customers), 1))
    for name, priced in (
        ("Those, with five times the calendar's search", timed(price, problem, run.result.rep_of, 1, LONG)),
        ("That search with no territories and no balance", timed(price_candidates, problem, anybody, 1, LONG)),
    ):
        rows[name] = priced.result.steerable, priced.cpu_seconds
    return rows


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=3)
    seeds = HELD_OUT_SEEDS[: parser.parse_args().seeds]
    jobs = list(product(KINDS, seeds))
    results = dict(zip(jobs, on_all_cores(stages, jobs), strict=True))
    header("Search", *KINDS, "CPU seconds")
    for name in results[jobs[0]]:
        ratios = ([results[kind, seed][name][0] / results[kind, seed][USUAL][0] for seed in seeds] for kind in KINDS)
        cells = ("" if name == USUAL else spread(each) for each in ratios)
        row(name, *cells, f"{mean(rows[name][1] for rows in results.values()):.0f}")


if __name__ == "__main__":
    main()
