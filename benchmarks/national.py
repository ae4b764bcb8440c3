"""What nights away, the floor on hours, a band on revenue and free homes do to a plan.

`python -m benchmarks.national [CASE_FOLDER] [--parts rules city homes] [--head-counts N ...]`

The case needs a column of revenue; without one, the sample "A country" is used. The part `city` is always generated.
"""

import warnings
from argparse import ArgumentParser
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

import engine
from benchmarks.common import START, change, header, load_case, row, timed
from engine.atlas.home_towns import suggest_reps
from engine.geometry.sphere import points_of
from engine.installation.resources import shipped
from sample_data.areas import CITY
from sample_data.generator import generate

DAY_TRIPS = {"max_nights": 0}
REVENUE = {"columns": {"revenue": 0.15}}


def uneven_city() -> engine.Problem:
    """Return a city whose accounts are log-normal, and about three times as large in the middle as on the edge."""
    problem = generate(CITY, 1500, 9, seed=5).with_settings(horizon=START)
    points = points_of(problem.customers)
    richness = 1 + 2 * np.exp(-((np.linalg.norm(points - np.median(points, axis=0), axis=1) / 4) ** 2))
    revenue = 1e4 * richness * np.random.default_rng(5).lognormal(0, 0.8, len(points))
    cells = pd.DataFrame({"revenue": [f"{each:.0f}" for each in revenue]}, [c.customer_id for c in problem.customers])
    return replace(problem, uploaded=cells)


def table(problems: dict[str, engine.Problem]) -> None:
    header("Run", "Steerable cost", "Change", "Hours", "Revenue", "Compactness", "Nights", "No rep, missed", "Seconds")
    first = 0.0
    for name, problem in problems.items():
        run = timed(engine.assign, problem)
        plan, team = run.result, run.result.workload[: len(problem.reps)]
        first = first or plan.cost.steerable
        spans = (f"{shares.min():.1%} to {shares.max():.1%}" for shares in (team["share"], plan.measures["share"]))
        left_out = f"{(plan.assignments['rep_id'] == '').sum()}, {plan.workload['missed_visits'].sum()}"
        cost = f"{plan.cost.steerable:,.0f}", change(plan.cost.steerable, first)
        row(
            name, *cost, *spans, f"{team['compactness'].mean():.2f}", team["nights"].sum(), left_out, round(run.seconds)
        )


if __name__ == "__main__":
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("case", nargs="?", type=Path, default=shipped("sample_data") / "country")
    parser.add_argument("--parts", nargs="+", default=["rules", "city", "homes"])
    parser.add_argument("--head-counts", nargs="+", type=int)
    options = parser.parse_args()
    warnings.simplefilter("ignore")  # Of islands, across which the model's straight lines simply drive.
    case = load_case(options.case).with_settings(overnight=DAY_TRIPS, horizon=START)
    if "rules" in options.parts:
        table(
            {
                "Day trips": case,
                "No floor on hours": case.with_settings(balance={"max_under": 1}),
                "Up to 3 nights at 90": case.with_settings(overnight={"max_nights": 3, "cost": 90}),
                "Revenue within ±15%": case.with_settings(balance=REVENUE),
            }
        )
    if "city" in options.parts:
        table({"City": (city := uneven_city()), "Revenue within ±15%": city.with_settings(balance=REVENUE)})
    if "homes" in options.parts:
        counts = options.head_counts or range(len(case.reps) - 2, len(case.reps) + 3)
        table({f"{count} free homes": replace(case, reps=suggest_reps(case.customers, count)) for count in counts})
