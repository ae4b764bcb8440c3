"""Fits the weights that engine/territories/parameters.py marks as `Fitted`, by a compass search on simulated cost.

    python -m benchmarks.fitting [CASE_FOLDER ...] [--weights NAME ...] [--step 1.3] [--rounds 1]

Each weight in turn is multiplied and divided by the step, and a change stays if `best` then finds cheaper territories
by more than two standard errors. The cases are generated ones with seeds of their own, and any folders. The script
prints the weights and changes no file.
"""

from argparse import ArgumentParser
from collections.abc import Iterator, Mapping
from dataclasses import fields, is_dataclass
from itertools import product
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.stats import sem

import engine
from benchmarks.cases import FITTING_SEEDS, case
from benchmarks.common import header, load_case, on_all_cores, price, row
from engine.basics.arrays import Floats
from engine.territories import parameters

KINDS = ("City", "Region")
SHARES = ("filled", "most_near_home", "movable", "unit_cost_weight", "touring_vote_weight", "sparse_vote_weight")
"""The weights that cannot exceed 1, by how their names begin."""


class Weight(NamedTuple):
    group: str
    name: str


def fitted_weights() -> Iterator[tuple[Weight, float]]:
    for group, values in vars(parameters).items():
        if is_dataclass(values) and not isinstance(values, type):
            marked = (field.name for field in fields(values) if field.type == parameters.Fitted)
            yield from ((Weight(group, name), getattr(values, name)) for name in marked)


def log_cost(problem: engine.Problem, weights: Mapping[Weight, float]) -> float:
    for (group, name), value in weights.items():  # The groups are frozen, and this process is the search's own.
        object.__setattr__(getattr(parameters, group), name, value)
    return float(np.log(price(problem, engine.assign(problem, calendar=False).rep_of, 1).steerable))


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", type=Path)
    weights = dict(fitted_weights())
    parser.add_argument("--weights", nargs="+", choices=[weight.name for weight in weights])
    parser.add_argument("--step", type=float, default=1.3)
    parser.add_argument("--rounds", type=int, default=1)
    options = parser.parse_args()
    problems = [*(case(*each) for each in product(KINDS, FITTING_SEEDS)), *map(load_case, options.cases)]

    def costs(weights: Mapping[Weight, float]) -> Floats:
        return np.array(on_all_cores(log_cost, [(problem, weights) for problem in problems]))

    best = costs(weights)
    header("Weight", "Value", "Tried", "Steerable cost", "Kept")
    for weight in [each for each in weights if each.name in (options.weights or [each.name])] * options.rounds:
        for factor in (options.step, 1 / options.step):
            value = min(weights[weight] * factor, 1 if weight.name.startswith(SHARES) else np.inf)
            gaps = (tried := costs(weights | {weight: value})) - best
            kept = gaps.mean() < -2 * sem(gaps)
            row(weight.name, f"{weights[weight]:.3g}", f"{value:.3g}", f"{gaps.mean():+.2%} ± {sem(gaps):.2%}", kept)
            if kept:
                weights[weight], best = value, tried
                break


if __name__ == "__main__":
    main()
