"""How many wrong places pass unflagged, and how many right ones are flagged.

`python -m benchmarks.doubts CUSTOMERS --country XX [--postcodes FILE] --using postcode,town town`

CUSTOMERS has coordinates and the columns named. Those of its rows that are not doubted as they stand are the truth.
For each list of columns, the rows are first located without their coordinates. Then they keep them, but 3% get
another row's.
"""

from argparse import ArgumentParser

import numpy as np
import pandas as pd

from benchmarks.common import header, row
from engine.files.formats.sheet import Sheet
from engine.files.inputs import Inputs
from engine.files.locating.placing import FAR_KM
from engine.geometry.sphere import points_of, to_space

WRONG = 0.03


def shares(inputs: Inputs, table: pd.DataFrame, truth: pd.DataFrame) -> list[str]:
    """Return how many rows are placed, how many of those are off and unflagged, and how many right ones flagged."""
    found = inputs.changed(customers=Sheet.of("list.csv", table)).read().tables["customers"]
    assert found.survey
    numbers = np.array(list(found.rows))
    flagged = np.isin(numbers, [number for doubt in found.survey.doubts for number in doubt.rows])
    true = to_space(*truth[["lat", "lon"]].to_numpy()[numbers - 2].T)
    off = np.linalg.norm(points_of(found.rows.values()) - true, axis=1) > FAR_KM
    return [f"{len(numbers) / len(table):.1%}", f"{np.mean(off & ~flagged):.2%}", f"{flagged[~off].mean():.2%}"]


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("customers")
    parser.add_argument("--country", default="")
    parser.add_argument("--postcodes", default=())
    parser.add_argument("--using", nargs="+", default=["postcode,town"])
    parser.add_argument("--seed", type=int, default=101)
    options = parser.parse_args()
    inputs = Inputs.open(options.customers, country=options.country, postcodes=options.postcodes)
    sound = [c for c in inputs.read().customers if c.located_by == "given" and not c.stray]
    print(f"Doubted as they stand: {sum(c.stray and c.located_by == 'given' for c in inputs.read().customers)}\n")
    names = ["lat", "lon", "postcode", "town", "region"]
    truth = pd.DataFrame([[getattr(customer, name) for name in names] for customer in sound], columns=names)
    rng, mixed = np.random.default_rng(options.seed), truth.copy()
    wrong = rng.random(len(truth)) < WRONG
    mixed.loc[wrong, ["lat", "lon"]] = truth[["lat", "lon"]].to_numpy()[rng.integers(len(truth), size=wrong.sum())]
    header("From", "Located", "Off, unflagged", "Right, flagged", "Given: off, unflagged", "Given: right, flagged")
    for using in options.using:
        columns = using.split(",")
        given = shares(inputs, mixed[[*columns, "lat", "lon"]], truth)
        row(", ".join(columns), *shares(inputs, truth[columns], truth), *given[1:])


if __name__ == "__main__":
    main()
