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
PEERS_KINDS = ("City", "Region")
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


@dataclass(frozen=True)
class Weeks:
    """Four weeks of one rep, and our steerable cost over PyVRP's: 0 if it finds no legal calendar."""

    plan: engine.Plan
    against_fresh: float
    against_ours_improved: float


def weeks(kind: str, seed: int) -> Weeks:
    """Take the rep with the median number of visits."""
    problem = shared_rules(case(kind, seed))
    clusters = engine.assign(problem, method="clusters", calendar=False)
    rep = problem.reps[clusters.workload["visits"].argsort().iloc[len(problem.reps) // 2]]
    run = schedule(problem, rep, [c for c in problem.customers if clusters.rep_of[c.customer_id] == rep.rep_id])
    cost, peers = run.result.cost, Peers(run.result)
    theirs = (solve(PEERS_TIME * run.cpu_seconds) for solve in (peers.pyvrp_cost, peers.pyvrp_cost_from_ours))
    return Weeks(run.result, *(cost.steerable / (each - cost.fixed) for each in theirs))


def where_solved(ratios: list[float]) -> str:
    solved = [ratio for ratio in ratios if ratio]
    return f"{spread(solved) if solved else 'nothing legal'}, in {len(solved)} of {len(ratios)}"


def against_clusters(seeds: range) -> None:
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


def against_peers(seeds: range) -> None:
    jobs = list(product(PEERS_KINDS, seeds))
    results = dict(zip(jobs, on_all_cores(weeks, jobs), strict=True))
    header("Four weeks of one rep", "Visits", "Against PyVRP", "Against PyVRP started from ours")
    for kind in PEERS_KINDS:
        runs = [results[kind, seed] for seed in seeds]
        row(
            kind,
            f"{mean(run.plan.workload['visits'].sum() for run in runs):.0f}",
            where_solved([run.against_fresh for run in runs]),
            where_solved([run.against_ours_improved for run in runs]),
        )
    single_days([run.plan for run in results.values()], 6 * len(seeds))


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=5)
    seeds = HELD_OUT_SEEDS[: parser.parse_args().seeds]
    against_clusters(seeds)
    against_peers(seeds)


if __name__ == "__main__":
    main()
