"""How well rows are located offline, and what planning from towns or postcodes costs.

`python -m benchmarks.places CUSTOMERS --country XX [--postcodes FILE] --reps FILE|N --using postcode,town town`

CUSTOMERS has coordinates and the columns named. For each list of columns, the coordinates and all other parts of the
address are hidden. Without arguments, it times 100,000 generated addresses.
"""

import sys
from argparse import ArgumentParser, Namespace
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import engine
from benchmarks.common import START, change, header, measured, row
from engine.atlas.postcodes import zip_codes
from engine.files.inputs import Inputs
from engine.geometry.sphere import points_of
from engine.model.people import ADDRESS_FIELDS

ROWS = 100_000


def speed() -> None:
    places = zip_codes().sample(ROWS, replace=True, random_state=0)
    columns = places[["code", "name", "state_code"]].set_axis(["zip", "city", "state"], axis=1)
    streets = [f"{number} Main Street" for number in range(ROWS)]
    tables = {
        "street, town, state and ZIP code in columns": columns.assign(address=streets),
        "the same in one cell": (streets + (", " + columns["city"] + ", " + columns["state"] + " " + columns["zip"]))
        .rename("address")
        .to_frame(),
        "town and state": columns.drop(columns="zip"),
    }
    header(f"{ROWS:,} rows", "Seconds", "Peak MB")
    with TemporaryDirectory() as folder:
        script = "import sys; from engine.files.inputs import Inputs; assert Inputs.open(sys.argv[1]).read().customers"
        for number, (name, table) in enumerate(tables.items()):
            table.to_csv(path := Path(folder, "customers.csv"), index=False)
            if number == 0:  # The index of towns is built once.
                measured([sys.executable, "-c", script, path])
            run = measured([sys.executable, "-c", script, path])
            row(name, f"{run.seconds:.1f}", f"{run.result:.0f}")


def accuracy(options: Namespace) -> None:
    team = {"rep_count": int(options.reps)} if options.reps.isdecimal() else {"reps": options.reps}
    inputs = Inputs.open(options.customers, country=options.country, postcodes=options.postcodes, **team)
    given = inputs.read().require().with_settings(horizon=START)
    sheet = inputs.read().tables["customers"]
    exact = {number: customer for number, customer in sheet.rows.items() if customer.located_by == "given"}
    header(
        "From",
        "Located",
        "Median km off",
        "Steerable cost",
        "Missed visits",
        "Promised km",
    )
    for using in options.using:
        hidden = {"lat", "lon", *ADDRESS_FIELDS} - set(using.split(","))
        cells = sheet.sheet.cells.drop(columns=[name for ours, name in sheet.mapping.items() if ours in hidden])
        found = inputs.changed(customers=sheet.sheet.with_cells(cells.loc[list(exact)])).read().tables["customers"]
        true = tuple(exact[number] for number in found.rows)
        rough = tuple(
            replace(c, lat=at.lat, lon=at.lon, located_by=at.located_by)
            for c, at in zip(true, found.rows.values(), strict=True)
        )
        off = np.linalg.norm(points_of(true) - points_of(rough), axis=1)
        best = engine.assign(replace(given, customers=true))
        truth, promised = best.problem, engine.assign(replace(best.problem, customers=rough))  # With the same homes.
        driven = engine.schedule(truth, dict(promised.assignments[["customer_id", "rep_id"]].to_numpy()))
        row(
            using.replace(",", ", "),
            f"{len(true) / len(exact):.1%}",
            f"{np.median(off):.1f}",
            change(driven.cost.steerable, best.cost.steerable),
            f"{driven.workload['missed_visits'].sum()}, not {best.workload['missed_visits'].sum()}",
            change(promised.workload["km"].sum(), driven.workload["km"].sum()),
        )


if __name__ == "__main__":
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("customers", nargs="?")
    parser.add_argument("--country", default="")
    parser.add_argument("--postcodes", default=())
    parser.add_argument("--reps", default="20")
    parser.add_argument("--using", nargs="+", default=["postcode,town"])
    arguments = parser.parse_args()
    accuracy(arguments) if arguments.customers else speed()
