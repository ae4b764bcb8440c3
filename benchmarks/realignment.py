"""What a cap on moves keeps of a free run's saving, and how long a move by hand takes.

    python -m benchmarks.realignment [CASE_FOLDER] [--caps 0.1 ...] [--effort normal] [--seed 0]

A case folder holds customers.csv, reps.csv and settings.toml. Today, each customer is with the nearest home.
"""

import time
from argparse import ArgumentParser
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np
from scipy.spatial import KDTree

import engine
from engine.geometry.sphere import points_of
from engine.planning import warm_up
from engine.studies.by_hand import move, try_move
from engine.studies.trade_off import FREE, plan_at, trade_off
from sample_data.areas import CITY
from sample_data.generator import generate

MOVES, MOVE_SIZE = 5, 10


def with_nearest_homes(problem: engine.Problem) -> engine.Problem:
    nearest = KDTree(points_of(problem.reps)).query(points_of(problem.customers))[1]
    pairs = zip(problem.customers, nearest, strict=True)
    return replace(problem, customers=tuple(replace(c, current_rep=problem.reps[q].rep_id) for c, q in pairs))


def time_moves(plan: engine.Plan) -> None:
    """Give a few neighbouring customers to the next nearest rep, several times over."""
    problem, points, seconds = plan.problem, points_of(plan.problem.customers), []
    for c in np.random.default_rng(0).choice(len(points), MOVES):
        chosen = [problem.customers[k].customer_id for k in KDTree(points).query(points[c], MOVE_SIZE)[1]]
        nearby = (problem.reps[q].rep_id for q in KDTree(points_of(problem.reps)).query(points[c], 2)[1])
        taker = next(rep_id for rep_id in nearby if rep_id != plan.rep_of[chosen[0]])
        seconds.append([_timed(step, plan, chosen, taker) for step in (try_move, move)])
    whole, _ = _timed(engine.schedule, problem, plan.rep_of)
    for name, (cpu, wall) in zip(("effect of a move", "making the move"), np.median(seconds, axis=0), strict=True):
        print(f"{name}: {cpu:.1f} s CPU, {wall:.1f} s on the clock, {cpu / whole:.0%} of planning one whole calendar")


def _timed(step: Callable[..., object], *arguments: object) -> tuple[float, float]:
    cpu, wall = time.process_time(), time.perf_counter()
    step(*arguments)
    return time.process_time() - cpu, time.perf_counter() - wall


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("case", type=Path, nargs="?")
    parser.add_argument("--caps", type=float, nargs="+", default=[0.1])
    parser.add_argument("--effort", default="normal")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    if case := options.case:
        problem = engine.load(case / "customers.csv", case / "reps.csv", settings=case / "settings.toml")
    else:
        problem = generate(CITY, 1200, 7, seed=1)
    problem = with_nearest_homes(problem).with_settings(search={"effort": options.effort, "seed": options.seed})
    warm_up()
    today = engine.schedule(problem, {c.customer_id: c.current_rep for c in problem.customers})
    print(
        f"today's calendar: cost {today.cost.total:,.0f}, of which {today.cost.missed:,.0f} for missed visits; "
        f"busiest rep at {today.workload['share'].max():.0%} of a fair share"
    )
    curve = trade_off(problem, [*options.caps, FREE])
    table = curve.points[["cap", "moved_share", "money_saved", "saving", "margin", "missed_visits", "busiest"]]
    print(table.assign(of_free_saving=table["saving"] / table["saving"].iloc[-1]).round(3).to_string(index=False))
    time_moves(plan_at(problem, curve, len(table) - 1))


if __name__ == "__main__":
    main()
