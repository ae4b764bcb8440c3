"""The README's figures: `best` against clustering and our calendars against PyVRP, on cases that nothing was fitted to.

    python -m benchmarks.headline [--seeds 5]

It needs the extra `benchmarks`.
"""

from argparse import ArgumentParser
from dataclasses import dataclass
from itertools import product
from statistics import mean

import engine
from benchmarks.calendars import schedule, single_days
from benchmarks.cases import HELD_OUT_SEEDS, KINDS, case
from benchmarks.common import Price, header, on_all_cores, price, row, spread, timed
from benchmarks.peers import Peers, shared_rules

FUTURES = 2
PEERS_TIME = 10
"""PyVRP gets so many times our CPU time."""


@dataclass(frozen=True)
class Territories:
    best: Price
    clusters: Price
    cpu_seconds: float


def territories(kind: str, seed: int) -> Territories:
    problem = case(kind, seed)
    with engine.Threads(1) as workers:
        run = timed(engine.assign, problem, calendar=False, workers=workers)
    rival = engine.assign(problem, method="clusters", calendar=False)
    return Territories(
        price(problem, run.result.rep_of, FUTURES), price(problem, rival.rep_of, FUTURES), run.cpu_seconds
    )


def calendar(kind: str, seed: int) -> tuple[engine.Plan, float]:
    """Return four weeks of the rep with the median number of visits, and their steerable cost over PyVRP's."""
    problem = shared_rules(case(kind, seed))
    clusters = engine.assign(problem, method="clusters", calendar=False)
    rep = problem.reps[clusters.workload["visits"].argsort().iloc[len(problem.reps) // 2]]
    run = schedule(problem, rep, [c for c in problem.customers if clusters.rep_of[c.customer_id] == rep.rep_id])
    cost = run.result.cost
    return run.result, cost.steerable / (Peers(run.result).pyvrp_cost(PEERS_TIME * run.cpu_seconds) - cost.fixed)


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=5)
    seeds = HELD_OUT_SEEDS[: parser.parse_args().seeds]

    jobs = list(product(KINDS, seeds))
    results = dict(zip(jobs, on_all_cores(territories, jobs), strict=True))
    header("Case", "Customers, reps", "`best` against `clusters`", "Busiest rep", "Missed visits", "CPU seconds")
    for kind, (_, customers, reps) in KINDS.items():
        runs = [results[kind, seed] for seed in seeds]
        sides = [run.clusters for run in runs], [run.best for run in runs]
        row(
            kind,
            f"{customers:,}, {reps}",
            spread([run.best.steerable / run.clusters.steerable for run in runs]),
            " → ".join(f"{mean(each.busiest for each in side):.0%}" for side in sides),
            " → ".join(f"{mean(each.missed for each in side):.1f}" for side in sides),
            f"{mean(run.cpu_seconds for run in runs):.0f}",
        )

    jobs = list(product(("City", "Region"), seeds))
    calendars = dict(zip(jobs, on_all_cores(calendar, jobs), strict=True))
    header("Four weeks of one rep", "Visits", "Our steerable cost against PyVRP's")
    for kind in ("City", "Region"):
        plans, ratios = zip(*(calendars[kind, seed] for seed in seeds), strict=True)
        row(kind, f"{mean(plan.workload['visits'].sum() for plan in plans):.0f}", spread(ratios))
    single_days([plan for plan, _ in calendars.values()], 6 * len(seeds))


if __name__ == "__main__":
    main()
