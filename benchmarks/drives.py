"""How well driving times are learned: on unseen drives, against a ridge regression on the log of the distance.

    python -m benchmarks.drives FOLDER [--draws 50]

FOLDER holds tables of drives named *_drives.csv, and matrices named *.vrp, of which 2,500 drives are drawn. Half of
each set is never learned from. "Total" is the median over the draws of how far the sum of those drives is missed, and
"single" that of the missed minutes as a share of all. A set with departures is one of measured trips: it gets no
added noise, its faulty records stay among those learned from, and a plain rule takes them out of the unseen half.
A second table times the learning from 100,000 drives, and whole plans with and without what Chicago's teach.
"""

from argparse import ArgumentParser
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

import engine
from benchmarks.cases import HELD_OUT_SEEDS, case
from benchmarks.common import change, header, on_all_cores, row, timed
from engine.basics.arrays import Flags, Floats
from engine.files.drive_ends import KnownPlaces
from engine.files.drives import read_drives
from engine.files.formats.sheet import open_sheet
from engine.model.reading import ReadingRules
from engine.model.settings import Learned, Settings
from engine.travel.learning.drive_log import Drives
from engine.travel.learning.estimating import TravelModel
from engine.travel.learning.lesson import learn, weighted_error
from engine.travel.reliability import legs_of
from engine.views.sample_drives import ENDS

SAMPLES = ((10, 0.0), (300, 0.15), (1250, 0.15))
"""How many drives are learned from, and the noise that is put on their times."""
MANY = 100_000
DEFAULT = TravelModel(Settings())


def sets(folder: Path) -> Iterator[tuple[str, Drives]]:
    for path in sorted(folder.glob("*_drives.csv")):
        table = pd.read_csv(path)
        known = {"minutes": table["minutes"].to_numpy(float)}
        if "depart" in table:
            known |= {"depart": table["depart"].to_numpy("datetime64[s]"), "km": table["km"].to_numpy(float)}
        ends = table[["from_lat", "from_lon", "to_lat", "to_lon"]].to_numpy(float).reshape(-1, 2, 2)
        yield path.name.removesuffix("_drives.csv"), Drives.between(ends, **known)
    for path in sorted(folder.glob("*.vrp")):
        nodes, seconds = path.read_text().split("NODE_COORD_SECTION")[1].split("EDGE_WEIGHT_SECTION")
        places = np.array([line.split()[1:3] for line in nodes.strip().splitlines()], float)
        matrix = np.array(seconds.split()[: len(places) ** 2], float).reshape(len(places), -1)
        pairs = np.random.default_rng(0).integers(len(places), size=(2500, 2))
        yield path.name.partition("-")[0], Drives.between(places[pairs], minutes=matrix[*pairs.T] / 60)


def plausible(drives: Drives) -> Flags:
    speed = 60 * drives.crow_km / np.maximum(drives.minutes, 1e-9)
    return (drives.crow_km > 0.05) & (speed > 2) & (speed < 130)


def regression(known: Drives, unseen: Drives) -> Floats:
    """Fit log(real ÷ default) on a quadratic in log km, with a ridge, and scale it so that the totals agree."""
    known = known[plausible(known)]
    logs = np.log(known.crow_km)
    seen, asked = (np.vander(np.log(each.crow_km) - logs.mean(), 3) for each in (known, unseen))
    default = DEFAULT.times(known)[0]
    weights = np.linalg.solve(seen.T @ seen + np.diag([1, 1, 0]), seen.T @ np.log(known.minutes / default))
    return DEFAULT.times(unseen)[0] * np.exp(asked @ weights) * known.minutes.sum() / (default @ np.exp(seen @ weights))


def errors(drives: Drives, count: int, noise: float, seed: int) -> list[float]:
    """Return the error of the total and of single drives: ours, then the regression's."""
    rng = np.random.default_rng(seed)
    unseen, pool = drives[np.arange(0, len(drives), 2)], drives[np.arange(1, len(drives), 2)]
    unseen, measured = unseen[plausible(unseen)], not np.isnat(drives.depart).all()
    pool = pool if count > 10 else pool[plausible(pool)]  # Nobody types a faulty record from memory.
    known = pool[rng.permutation(len(pool))[:count]]
    if not measured:
        known = replace(known, minutes=known.minutes * rng.lognormal(-(noise**2) / 2, noise, len(known)))
    ours = DEFAULT.having(learn(DEFAULT, known, "").learned).times(unseen)[0]
    return [
        error
        for estimates in (ours, regression(known, unseen))
        for error in (abs(estimates.sum() / unseen.minutes.sum() - 1), weighted_error(estimates, unseen.minutes))
    ]


def plan_seconds(kind: str, seed: int, learned: Learned) -> list[float]:
    """Return the CPU seconds of a plan on the default, on learned times, and on those scaled to the default's total.

    The patches are moved onto the case's map. Slower drives fill the days, and full days take longer to plan.
    """
    problem = case(kind, seed)
    middle = np.mean([position for position, _, _ in learned.patches], axis=0)
    shift = np.mean([(each.lat, each.lon) for each in problem.customers], axis=0) - middle
    moved = learned.changed(patches=[(tuple(shift + at), *rest) for at, *rest in learned.patches])
    with engine.Threads(1) as workers:
        first = timed(engine.assign, problem, workers=workers)
        assert first.result.calendar is not None
        crow_km = legs_of(first.result.calendar)["crow_km"].to_numpy()
        scale = DEFAULT.curves.minutes(crow_km).sum() / DEFAULT.having(moved).curves.minutes(crow_km).sum()
        scaled = moved.changed(minutes=[(km, scale * minutes) for km, minutes in moved.minutes])
        others = (
            timed(engine.assign, problem.with_settings(learned=each), workers=workers) for each in (moved, scaled)
        )
        return [run.cpu_seconds for run in (first, *others)]


def speed(drives: Drives) -> None:
    rng = np.random.default_rng(0)
    many = drives[rng.integers(len(drives), size=MANY)]
    table = pd.DataFrame((many.ends.reshape(-1, 4) + rng.normal(0, 0.003, (MANY, 4))).round(6), columns=ENDS)
    later = rng.integers(900, size=MANY).astype("timedelta64[s]")
    table = table.assign(
        minutes=many.minutes, km=many.km, depart=many.depart + later, rep_id=rng.integers(60, size=MANY)
    )
    with TemporaryDirectory() as folder:
        table.to_csv(path := Path(folder, "drives.csv"), index=False)
        reading = timed(lambda: read_drives(open_sheet(path, "drives"), ReadingRules(), KnownPlaces()))
    fitting = timed(learn, DEFAULT, reading.result.drives, "")
    header("Speed", "CPU seconds")
    row(f"Reading {MANY:,} drives", f"{reading.cpu_seconds:.1f}")
    row("Learning from them, and the held-out error", f"{fitting.cpu_seconds:.1f}")
    learned, kinds, seeds = learn(DEFAULT, drives, "").learned, ("City", "Region"), HELD_OUT_SEEDS[:2]
    seconds = np.array(on_all_cores(plan_seconds, [(kind, seed, learned) for kind in kinds for seed in seeds]))
    for kind, (plain, *others) in zip(kinds, seconds.reshape(len(kinds), -1, 3).mean(axis=1), strict=True):
        row(f"A plan for the {kind.lower()}, on the default", f"{plain:.1f}")
        for name, taken in zip(("On learned times", "On those, scaled to the same driving hours"), others, strict=True):
            row(name, f"{taken:.1f} ({change(taken, plain)})")


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--draws", type=int, default=50)
    options = parser.parse_args()
    header("Set", "Nothing: total, single", *(f"{count:,} drives (regression)" for count, _ in SAMPLES))
    for name, drives in sets(options.folder):
        sound = drives[plausible(drives)]
        default = DEFAULT.times(sound)[0]
        cells = [f"{default.sum() / sound.minutes.sum() - 1:+.0%}, {weighted_error(default, sound.minutes):.1%}"]
        for count, noise in SAMPLES:
            draws = range(options.draws if count < 1000 else options.draws // 5)
            medians = np.median([errors(drives, count, noise, seed) for seed in draws], axis=0)
            cells.append("{:.1%}, {:.1%} ({:.1%}, {:.1%})".format(*medians))
        row(name.replace("_", " ").capitalize(), *cells)
    if measured := [drives for _, drives in sets(options.folder) if not np.isnat(drives.depart).all()]:
        speed(measured[0])


if __name__ == "__main__":
    main()
