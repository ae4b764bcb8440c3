"""Cordeau's periodic routing instances as call cycles, against the best known costs.

    python -m benchmarks.pvrp FOLDER [--effort thorough] [--seed 0]

The folder holds best_known.csv (instance, cost) and a .txt file for each instance. Its first line has the type and the
numbers of vehicles, customers and days. A line for each day has the longest route and the capacity, and one for each
node has its id, x, y, service time, load, visits and patterns.

A day becomes the Monday of one week of the cycle, a vehicle a rep, and a load the time with a customer. Driving takes
no time, so the longest day is the capacity. The best known costs let any vehicle make any visit, whereas here a
customer keeps one. They can therefore only be reached where each customer has one visit.
"""

from argparse import ArgumentParser
from pathlib import Path
from statistics import mean

import numpy as np
import pandas as pd
from scipy.spatial.distance import cdist

import engine
from benchmarks.common import START, change, header, on_all_cores, read_pairs, row, timed
from engine.model.people import Customer, Rep
from engine.travel.matrix import Matrix, MatrixRoads

DAY_MINUTES = 480
KM_PER_DEGREE = 111.195
WIDTH_KM = 20
"""Positions only tell the search who is whose neighbour. They are scaled to a city of this width."""


def read_instance(file: Path) -> engine.Problem:
    lines = [line.split() for line in file.read_text().splitlines() if line.strip()]
    _, vehicles, _, days = map(int, lines[0])
    capacity, nodes = float(lines[1][1]), np.array([line[1:6] for line in lines[1 + days :]], float)
    places = (nodes[:, :2] - nodes[0, :2]) * WIDTH_KM / np.ptp(nodes[:, :2]) / KM_PER_DEGREE
    customers = tuple(
        Customer(
            customer_id=str(c),
            lat=places[c, 1],
            lon=places[c, 0],
            interval_days=round(7 * days / nodes[c, 4]),
            visit_minutes=DAY_MINUTES * nodes[c, 3] / capacity,
        )
        for c in range(1, len(nodes))
    )
    reps = tuple(Rep(rep_id=f"V{q}", lat=0, lon=0) for q in range(vehicles))
    points = np.vstack([nodes[1:, :2], nodes[[0] * vehicles, :2]])
    ids, km = pd.Index([c.customer_id for c in customers] + [rep.rep_id for rep in reps]), cdist(points, points)
    minutes = Matrix(file.name, "minutes", "", ids, np.zeros(km.shape, np.float32))
    roads = MatrixRoads((minutes, Matrix(file.name, "km", "", ids, km.astype(np.float32))), 1)
    return engine.Problem(customers, reps, roads=roads).with_settings(
        horizon=START | {"days": 7 * days},
        cycle={"weeks": days},
        traffic=[],
        labour={"working_hours": "Mo 06:00-21:00", "max_hours_day": DAY_MINUTES / 60},
        costs={"hourly_rate": 0, "overtime_rate": 0},
        balance={"max_over": 1, "max_under": 1},
    )


def solve(file: Path, effort: str, seed: int) -> tuple[engine.Plan, float]:
    with engine.Threads(1) as workers:
        run = timed(
            engine.assign, read_instance(file).with_settings(search={"effort": effort}), seed=seed, workers=workers
        )
    return run.result, run.cpu_seconds


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--effort", default="thorough")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    known = {name: float(cost) for name, cost in read_pairs(options.folder / "best_known.csv").items()}
    runs = on_all_cores(solve, [(options.folder / f"{name}.txt", options.effort, options.seed) for name in known])
    header("Instance", "Customers, reps", "Best known", "Ours", "Gap", "Missed visits", "CPU seconds")
    ratios, single = [], []
    for (name, best), (plan, seconds) in zip(known.items(), runs, strict=True):
        problem, cost, missed = plan.problem, plan.cost.travel, plan.workload["missed_visits"].sum()
        size = f"{len(problem.customers)}, {len(problem.reps)}"
        row(name, size, f"{best:,.1f}", f"{cost:,.1f}", change(cost, best), missed, f"{seconds:.0f}")
        ratios.append(cost / best)
        single += ratios[-1:] * bool(plan.tally.planned + missed == len(problem.customers))
    print(
        f"\nMean gap: {change(mean(ratios), 1)}. With one visit to each customer: {mean(single or [np.nan]) - 1:+.2%}."
    )


if __name__ == "__main__":
    main()
