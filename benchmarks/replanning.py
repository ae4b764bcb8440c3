"""How little a re-plan changes, what it costs against planning afresh, and how long it takes.

python -m benchmarks.replanning CASE [CASE ...] [--seeds 101 102 103]

A case is a folder with customers.csv, reps.csv, settings.toml and clustering.csv, which has the territories.
"""

import argparse
from collections import Counter
from dataclasses import replace
from datetime import date, timedelta
from itertools import product
from pathlib import Path
from statistics import mean

import numpy as np
import pandas as pd

import engine
from benchmarks.common import header, load_case, on_all_cores, read_pairs, row, timed
from engine.model.in_use.announced import Announced
from engine.model.in_use.visit_log import VisitLog
from engine.planning.in_use.replanning import history_of
from tests.in_use.weeks import all_but, away, days_of, mend, usual_week, visits_of
from tests.reference import replay_mended

Figures = dict[str, float]
AIMS = ("fewest", "cheapest")


def _kept(announced: Counter[tuple[str, date]], after: engine.Plan) -> float:
    return float(sum((announced & days_of(after)).values()) / sum(announced.values()))


def _changes(plan: engine.Plan) -> pd.DataFrame:
    assert plan.progress
    replay_mended(plan)
    return plan.progress.changes


def _ill_for_a_day(plan: engine.Plan, since: date, rng: np.random.Generator) -> Figures:
    week = visits_of(plan, since, since + timedelta(5))
    rep_id, day = week[["rep_id", "date"]].iloc[rng.integers(len(week))]
    after = timed(mend, plan, since, away(plan.problem, rep_id, day.date()))
    changes, rep_of = _changes(after.result), plan.rep_of
    others = Counter(
        {(c, on): n for (c, on), n in days_of(plan, since).items() if rep_of[c] == rep_id and on != day.date()}
    )
    lost = changes[changes["old_date"] == day]
    return {
        "others": (changes["rep_id"] != rep_id).sum(),
        "lost": len(lost),
        "made up": lost["new_date"].notna().sum(),
        "kept": _kept(others, after.result),
        "cpu": after.cpu_seconds,
    }


def _afresh(plan: engine.Plan, problem: engine.Problem, since: date, log: VisitLog, mended: engine.Plan) -> engine.Plan:
    """Plan the rest of the period as a new one, with the same reps, from the real last visits."""
    history = history_of(Announced.of(plan), problem, since, log)
    settings = problem.settings.changed(horizon=mended.period, cycle={"week_one": problem.settings.week_one})
    customers = tuple(map(history.up_to_date, problem.customers))
    return engine.schedule(replace(problem, customers=customers, settings=settings), mended.rep_of)


def _usual_week(plan: engine.Plan, since: date, rng: np.random.Generator) -> dict[str, Figures]:
    (problem, log), found = usual_week(plan, since, rng), {}
    runs = {aim: timed(mend, plan, since, problem, log, aim=aim) for aim in AIMS}
    fresh = _afresh(plan, problem, since, log, runs["fewest"].result)
    for aim, run in runs.items():
        after, changes = run.result, _changes(run.result)
        assert after.calendar
        assert after.progress
        reasons = after.calendar.visits["reason"]
        unkept = sum(len(note.facts["customers"]) for note in after.notes if note.kind == "appointments_not_kept")
        found[aim] = {
            "kept": _kept(days_of(plan, since), after),
            "appointments": len(problem.one_offs),
            "unkept": unkept,
            "skipped": after.progress.adherence["skipped"].sum(),
            "made up": ((changes["old_date"] < pd.Timestamp(since)) & changes["new_date"].notna()).sum(),
            "next is near": reasons.str.startswith("not made up: it was skipped").sum(),
            "cost": after.cost.steerable / fresh.cost.steerable,
            "cost a visit": after.cost.steerable / after.tally.planned / (fresh.cost.steerable / fresh.tally.planned),
            "cpu": run.cpu_seconds,
        }
    return found


def _measure(case: Path, weeks: int, seed: int) -> dict[str, Figures]:
    problem, rng = load_case(case).with_settings(cycle={"weeks": weeks}), np.random.default_rng(seed)
    made = timed(engine.schedule, problem, read_pairs(case / "clustering.csv"), seed=seed)
    plan, since = made.result, problem.settings.horizon.start + timedelta(14)
    log = all_but(plan, since, [])
    mend(plan, since, away(plan.problem, problem.reps[0].rep_id, since))  # This loads its kernels.
    still = timed(mend, plan, since, log=log)
    assert plan.calendar
    assert still.result.calendar
    old, new = plan.calendar.stops.query("date >= @since"), still.result.calendar.stops.drop(columns="event")
    same = old.reset_index(drop=True).equals(new[old.columns])
    found = {"still": {"changed": float(not same), "cpu": still.cpu_seconds}, "ill": _ill_for_a_day(plan, since, rng)}
    found |= _usual_week(plan, since, rng)
    return {name: figures | {"cpu": figures["cpu"] / made.cpu_seconds} for name, figures in found.items()}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", type=Path, nargs="+")
    parser.add_argument("--seeds", type=int, nargs="+", default=[101, 102, 103])
    options = parser.parse_args()
    kinds = list(product(options.cases, (0, 4)))
    results = iter(on_all_cores(_measure, [(*kind, seed) for kind in kinds for seed in options.seeds]))
    tables = {}
    for case, weeks in kinds:
        runs = [next(results) for _ in options.seeds]
        label = f"{case.name}, {'cycle' if weeks else 'flexible'}"
        tables[label] = {name: pd.DataFrame([run[name] for run in runs]) for name in runs[0]}
    header(
        "Case",
        "Nothing happened: plans changed",
        "CPU",
        "Ill: other reps' changes",
        "Made up",
        "Keep their day, at worst",
        "CPU",
    )
    for label, found in tables.items():
        still, ill = found["still"], found["ill"]
        made_up = f"{ill['made up'].sum()} of {ill['lost'].sum()}"
        cells = ill["others"].sum(), made_up, f"{ill['kept'].min():.1%}", f"{ill['cpu'].mean():.2f}"
        row(label, f"{still['changed'].sum():.0f}", f"{still['cpu'].mean():.2f}", *cells)
    header(
        "Usual week",
        "Aim",
        "Keep their day, at worst",
        "Appointments kept",
        "Skipped: made up, next is near, all",
        "Steerable cost",
        "A visit",
        "CPU",
    )
    for (label, found), aim in product(tables.items(), AIMS):
        sums, week = found[aim].sum().astype(int), found[aim]
        booked = f"{sums['appointments'] - sums['unkept']} of {sums['appointments']}"
        costs = (f"{mean(week[name]) - 1:+.1%}" for name in ("cost", "cost a visit"))
        skipped = ", ".join(str(sums[name]) for name in ("made up", "next is near", "skipped"))
        row(label, aim, f"{week['kept'].min():.1%}", booked, skipped, *costs, f"{week['cpu'].mean():.2f}")


if __name__ == "__main__":
    main()
