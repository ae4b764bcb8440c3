"""How many pairs of places a run fetches from OSRM, against all pairs.

    python -m benchmarks.tiles [CUSTOMERS ...] [--effort quick]

The generated country has no map, so a stand-in for the server answers with straight lines.
"""

import tempfile
from argparse import ArgumentParser
from dataclasses import replace
from pathlib import Path

import numpy as np
from scipy.spatial.distance import cdist

import engine
from engine.geometry.sphere import to_space
from engine.model.settings import Travel
from engine.travel.network import Network
from engine.travel.osrm import Osrm, OsrmTable, Positions
from engine.travel.straight import LegCurves
from engine.travel.tile_cache import TileCache
from sample_data.areas import REGION
from sample_data.generator import generate

CUSTOMERS_PER_REGION, CUSTOMERS_PER_REP = 1000, 125


def country(customers: int) -> engine.Problem:
    area = REGION.tiled(max(1, customers // CUSTOMERS_PER_REGION))
    return generate(area, customers, customers // CUSTOMERS_PER_REP, seed=0)


class StraightLines(Osrm):
    def _one_table(self, sources: Positions, targets: Positions, anchors: Positions) -> OsrmTable:
        crow_km = cdist(*(to_space(positions[:, 1], positions[:, 0]) for positions in (sources, targets)))
        self.pairs_fetched += crow_km.size
        return OsrmTable(np.array(LegCurves.by_speeds(Travel()).legs(crow_km), np.float32), np.zeros(len(sources)))


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("customers", type=int, nargs="*", default=[5000, 20000])
    parser.add_argument("--effort", default="quick")
    options = parser.parse_args()
    for customers in options.customers:
        problem = country(customers)
        with tempfile.TemporaryDirectory() as folder:
            server = StraightLines("http://127.0.0.1")
            network = Network(server, "a stand-in", "", TileCache(Path(folder)))
            problem = replace(problem, roads=network).with_settings(search={"effort": options.effort})
            engine.assign(problem, calendar=False)
        fetched, pairs = server.pairs_fetched, (customers + len(problem.reps)) ** 2
        print(
            f"{customers:,} customers: {fetched:,} pairs, {fetched / customers:,.0f} each, {fetched / pairs:.1%} of all"
        )


if __name__ == "__main__":
    main()
