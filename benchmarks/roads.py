"""What wrong driving times cost, when every plan is driven on the roads of a map.

    python -m benchmarks.roads MAP.osm.pbf ... [--customers 600] [--reps 5] [--seeds 3] [--tables times borders]

Customers and homes lie in the map's residential streets, with the hours and intervals of the samples.
- times: plans are made on the default, with the usual crossing to any island, on times learned from that plan's drives,
  and on the roads. Their routes are then driven on the roads, each drive in the traffic of its planned departure.
- borders: territories are made on the roads, with a surrogate that knows them and with one that does not. Both are
  priced on two unseen futures.
"""

from argparse import ArgumentParser
from dataclasses import replace
from pathlib import Path
from random import Random
from unittest.mock import patch

import numpy as np
import osmium

import engine
from benchmarks.cases import HELD_OUT_SEEDS
from benchmarks.common import START, change, header, on_all_cores, price, row, spread
from engine.basics.arrays import Floats
from engine.calendars import problem_data
from engine.territories.home_search import homes_are_worth_moving
from engine.travel.extract import serving
from engine.travel.islands import archipelago
from engine.travel.learning.drive_log import Drives
from engine.travel.learning.estimating import TravelModel
from engine.travel.learning.lesson import learn
from engine.travel.network import Network
from engine.travel.reliability import legs_of
from engine.views.sample_drives import ENDS, sample_drives
from sample_data.areas import CITY
from sample_data.generator import generate

LOGGED, NOISE = 300, 0.15
SOURCES = ("Default", "With ferries", "Ten drives", f"{LOGGED} noisy drives", "The roads")
KINDS = ("Flexible", "Cycle", "Free homes")


def addresses(extract: Path) -> list[dict[str, float]]:
    """Return the middle of each residential street."""
    ways = osmium.FileProcessor(extract).with_locations().with_filter(osmium.filter.EntityFilter(osmium.osm.WAY))
    middles = (way.nodes[len(way.nodes) // 2] for way in ways if way.tags.get("highway") == "residential")
    return [{"lat": node.lat, "lon": node.lon} for node in middles if node.location.valid()]


def moved_to(spots: list[dict[str, float]], problem: engine.Problem, random: Random) -> engine.Problem:
    def somewhere() -> tuple[float, float]:
        spot = random.choice(spots)
        return spot["lat"] + random.gauss(0, 2e-4), spot["lon"] + random.gauss(0, 2e-4)

    customers = tuple(replace(c, lat=(at := somewhere())[0], lon=at[1]) for c in problem.customers)
    reps = tuple(replace(rep, lat=(at := somewhere())[0], lon=at[1]) for rep in problem.reps)
    return replace(problem, customers=customers, reps=reps)


def driven(plan: engine.Plan, roads: TravelModel) -> tuple[Drives, float]:
    """Return a plan's drives with their minutes and km on the roads, and the minutes that it promised for them."""
    assert plan.calendar is not None
    legs = legs_of(plan.calendar).query("crow_km > 0")
    ends = legs[["from_lat", "from_lon", "lat", "lon"]].to_numpy(float).reshape(-1, 2, 2)
    seconds = (60 * (legs["arrive"] - legs["minutes"])).to_numpy().astype("timedelta64[s]")
    drives = on_the_roads(Drives.between(ends, depart=legs["date"].to_numpy("datetime64[s]") + seconds), roads)
    return drives, float(legs["minutes"].sum())


def on_the_roads(drives: Drives, roads: TravelModel) -> Drives:
    """A drive that the roads do not give counts as a straight line, as it does in a run."""
    real, straight = roads.times(roads.looked_up(drives)), TravelModel(roads.settings).times(drives)
    minutes, km = np.where(np.isnan(real), straight, real)
    return replace(drives, minutes=minutes, km=km)


def times(problem: engine.Problem, url: str) -> Floats:
    """Return [source] -> the real hours and km of driving, the promised hours, and the missed visits."""
    network, rng = Network.at(url), np.random.default_rng(0)
    plans = [engine.assign(problem)]
    ferries = [{"at": land.at, "way": "crossing"} for land in archipelago(problem).lands[1:]]
    problem = problem.with_settings(islands=ferries)
    plans.append(first := engine.assign(problem) if ferries else plans[0])
    roads, straight = TravelModel(problem.settings, network), TravelModel(problem.settings)
    ten = Drives.between(sample_drives(problem, first.calendar)[ENDS].to_numpy(float).reshape(-1, 2, 2))
    logged = (log := driven(first, roads)[0])[rng.permutation(len(log))[:LOGGED]]
    noisy = replace(logged, minutes=logged.minutes * rng.lognormal(-(NOISE**2) / 2, NOISE, LOGGED))
    for drives in (replace(on_the_roads(ten, roads), km=ten.km), noisy):
        plans.append(engine.assign(problem.with_settings(learned=learn(straight, drives, "").learned)))
    plans.append(engine.assign(replace(problem, roads=network)))
    results = ((*driven(plan, roads), plan.workload["missed_visits"].sum()) for plan in plans)
    return np.array([(log.minutes.sum() / 60, log.km.sum(), said / 60, missed) for log, said, missed in results])


def borders(problem: engine.Problem, url: str) -> list[float]:
    """Return for each of KINDS the steerable cost with a surrogate that knows the roads, over that without."""
    problem = replace(problem, roads=Network.at(url))
    free = replace(problem, reps=tuple(replace(rep, free_home=True) for rep in problem.reps))
    ratios: list[float] = []
    for kind in (problem, problem.with_settings(cycle={"weeks": 4}), free):
        if kind is free and not homes_are_worth_moving(problem_data.ProblemData(free)):
            return [*ratios, ratios[0]]  # The homes stay, and so would the plans.
        with patch.object(problem_data, "road_space", return_value=None):
            blind = engine.assign(kind, calendar=False)
        plans = engine.assign(kind, calendar=False), blind
        futures = 1 if kind.settings.cycle.weeks else 2  # A cycle has but one.
        knowing, without = (price(plan.problem, plan.rep_of, futures).steerable for plan in plans)
        ratios.append(knowing / without)
    return ratios


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("extracts", type=Path, nargs="+")
    for name, default in (("customers", 600), ("reps", 5), ("seeds", 3)):
        parser.add_argument(f"--{name}", type=int, default=default)
    parser.add_argument("--tables", nargs="+", choices=("times", "borders"), default=("times", "borders"))
    options = parser.parse_args()
    for extract in options.extracts:
        spots, name = addresses(extract), extract.name.partition(".")[0].title()
        problems = [
            moved_to(spots, generate(CITY, options.customers, options.reps, seed), Random(seed))
            for seed in HELD_OUT_SEEDS[: options.seeds]
        ]
        with serving(extract, print) as network:
            jobs = [(problem.with_settings(horizon=START), network.osrm.url) for problem in problems]
            if "times" in options.tables:
                _print_times(name, np.mean(on_all_cores(times, jobs), axis=0))
            if "borders" in options.tables:
                header("Map", *KINDS)
                row(name, *(spread(ratios) for ratios in zip(*on_all_cores(borders, jobs), strict=True)))


def _print_times(name: str, means: Floats) -> None:
    header(f"{name}, planned on", "Hours driven", "km", "Of the loss won back", "Promised hours", "Missed visits")
    worst, best = means[0], means[-1]
    for source, (hours, km, promised, missed) in zip(SOURCES, means, strict=True):
        won = (worst[0] - hours) / (worst[0] - best[0])
        hours_cell = f"{hours:.0f} ({change(hours, best[0])})"
        row(source, hours_cell, change(km, best[1]), f"{won:.0%}", change(promised, hours), f"{missed:.1f}")


if __name__ == "__main__":
    main()
