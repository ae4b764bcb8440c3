"""How often "Does the work fit?" says before a run what the run then finds, on varied generated cases.

    python -m benchmarks.trial [--cases 100] [--first-seed 2000]

The cases have one to three towns of unequal size, and differ in opening hours, daily limits, skills, leave, nights away
and call cycles. The team is sized so that about half of them do not fit.
"""

from argparse import ArgumentParser
from collections import Counter
from dataclasses import replace
from datetime import date, timedelta
from random import Random
from statistics import median

import engine
from benchmarks.common import START, header, on_all_cores, row, timed
from engine.calendars.workload.capacity import capacity
from engine.model.people import Customer, Rep
from engine.model.times.days import Days, Period
from engine.model.times.hours_text import parse_hours
from engine.planning.trial import fit_of, trial
from sample_data.areas import moved

_HOURS = ("24/7", "Mo-Fr 08:00-17:00", "07:00-11:00,14:00-20:00", "Mo-Fr 08:00-12:00", "Tu,Th 09:00-15:00")
_VERDICTS = ("fits", "tight", "short")


def varied_case(seed: int) -> engine.Problem:
    random = Random(seed)
    apart, spread = random.choice([25, 80, 400]), random.choice([2, 6, 15, 30])
    towns = [
        moved(51, 15, random.uniform(-apart, apart), random.uniform(-apart, apart)) for _ in range(random.randint(1, 3))
    ]
    weights, hours = [random.uniform(1, 3) for _ in towns], _HOURS[: random.randint(1, len(_HOURS))]
    minutes, skilled = random.choice([20, 30, 45, 60]), random.choice([0, 0, 0, 0.25])

    def near(town: tuple[float, float], km: float) -> tuple[float, float]:
        return moved(*town, random.gauss(0, km), random.gauss(0, km))

    customers = [
        Customer(
            customer_id=f"C{c}",
            lat=lat,
            lon=lon,
            interval_days=random.choice([7, 7, 14, 28]),
            visit_minutes=minutes,
            opening_hours=parse_hours(random.choice(hours)),
            skills=("gas",) * (random.random() < skilled),
        )
        for c in range(1500)
        for lat, lon in [near(random.choices(towns, weights)[0], spread)]
    ]
    leave = date.fromisoformat(START["start"]) + timedelta(7)
    reps = [
        Rep(
            rep_id=f"R{q}",
            lat=lat,
            lon=lon,
            skills=("gas",) * (q < len(towns)),
            days_off=Days(periods=(Period(leave, leave + timedelta(2)),) * (random.random() < 0.15)),
        )
        for q in range(random.randint(len(towns), 4))
        for lat, lon in [near(towns[q % len(towns)], spread / 2)]
    ]
    problem = engine.Problem(tuple(customers), tuple(reps)).with_settings(
        horizon=START,
        search={"seed": seed},
        labour={"max_visits_day": random.choice([None, None, 6, 9])},
        overnight={"max_nights": random.choice([0, 0, 0, 0, 2])},
        cycle={"weeks": random.choice([0, 0, 0, 0, 4])},
    )
    rough = capacity(problem)
    size = round(len(customers) * random.uniform(0.5, 1.3) * rough.basic_hours / rough.needed_hours)
    return replace(problem, customers=problem.customers[: max(size, 5)])


def judged(seed: int) -> tuple[str, str, float, float]:
    """Return the trial's verdict, the run's, the run's share of missed visits, and the ratio of their CPU times."""
    problem, workers = varied_case(seed), engine.Threads(1)
    before, run = timed(trial, problem, workers=workers), timed(engine.assign, problem, workers=workers)
    tally = run.result.tally
    missed = tally.missed / max(tally.planned + tally.missed, 1)
    return before.result.verdict, fit_of(run.result).verdict, missed, before.cpu_seconds / run.cpu_seconds


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=int, default=100)
    parser.add_argument("--first-seed", type=int, default=2000)
    options = parser.parse_args()
    results = on_all_cores(judged, [(options.first_seed + case,) for case in range(options.cases)])
    pairs = Counter((before, after) for before, after, _, _ in results)
    header("Trial", *(f"Run: {verdict}" for verdict in _VERDICTS))
    for before in _VERDICTS:
        row(before, *(pairs[before, after] for after in _VERDICTS))
    worst = max((missed for before, _, missed, _ in results if before == "fits"), default=0)
    print(f"\nThe same verdict in {sum(pairs[each, each] for each in _VERDICTS)} of {len(results)}.")
    print(f"Most missed by a run whose trial was green: {worst:.1%}.")
    print(f"The trial's CPU time over the run's, median: {median(ratio for *_, ratio in results):.2f}.")


if __name__ == "__main__":
    main()
