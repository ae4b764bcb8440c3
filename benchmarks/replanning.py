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
from tests.problems import MONDAY, problem_of, rep, town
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
        "next is near": lost["reason"].str.contains("half an interval").sum(),
        "kept": _kept(others, after.result),
        "cpu": after.cpu_seconds,
    }


def _afresh(plan: engine.Plan, problem: engine.Problem, since: date, log: VisitLog, mended: engine.Plan) -> engine.Plan:
    """Plan the rest of the period as a new one, with the same reps, from the real last visits.

    A customer without one keeps its due day. Drawn anew, half of those would fall after the period.
    """
    assert mended.calendar
    history = history_of(Announced.of(plan), problem, since, log)
    settings = problem.settings.changed(horizon=mended.period, cycle={"week_one": problem.settings.week_one})
    due = mended.calendar.visits.groupby("customer_id")["due_day"].min().dt.date.to_dict()
    customers = tuple(
        c if c.last_visit else replace(c, next_visit=due.get(c.customer_id, mended.period.end))
        for c in map(history.up_to_date, problem.customers)
    )
    return engine.schedule(replace(problem, customers=customers, settings=settings), mended.rep_of)


def _money(plan: engine.Plan) -> float:
    """Return what is spent beside the time with customers."""
    visits = visits_of(plan)
    return float(
        plan.cost.spent - (visits["leave"] - visits["begin"]).sum() / 60 * plan.problem.settings.costs.hourly_rate
    )


def _usual_week(plan: engine.Plan, since: date, rng: np.random.Generator) -> dict[str, Figures]:
    (problem, log), found = usual_week(plan, since, rng), {}
    runs = {aim: timed(mend, plan, since, problem, log, aim=aim) for aim in AIMS}
    fresh = _afresh(plan, problem, since, log, runs["fewest"].result)
    for aim, run in runs.items():
        after, changes = run.result, _changes(run.result)
        assert after.progress
        left = after.progress.past.visits["reason"].str.startswith("not made up: it was skipped").sum()
        as_missed = left * problem.settings.costs.missed_visit
        unkept = sum(len(note.facts["customers"]) for note in after.notes if note.kind == "appointments_not_kept")
        found[aim] = {
            "kept": _kept(days_of(plan, since), after),
            "appointments": len(problem.one_offs),
            "unkept": unkept,
            "skipped": after.progress.adherence["skipped"].sum(),
            "made up": ((changes["old_date"] < pd.Timestamp(since)) & changes["new_date"].notna()).sum(),
            "next is near": left,
            "cost": after.cost.steerable / fresh.cost.steerable,
            "money": _money(after) / _money(fresh),
            "with those left": (after.cost.steerable + as_missed) / fresh.cost.steerable,
            "cpu": run.cpu_seconds,
        }
    return found


def _load_kernels(weeks: int) -> None:
    problem = problem_of(town(0, 20), [rep("A"), rep("B", 5)], days=28, cycle={"weeks": weeks})
    plan, since = engine.assign(problem, method="clusters"), MONDAY + timedelta(14)
    mend(plan, since, *usual_week(plan, since, np.random.default_rng(0), turnover=0.5))


def _measure(case: Path, weeks: int, seed: int) -> dict[str, Figures]:
    _load_kernels(weeks)
    problem, rng = load_case(case).with_settings(cycle={"weeks": weeks}), np.random.default_rng(seed)
    made = timed(engine.schedule, problem, read_pairs(case / "clustering.csv"), seed=seed)
    plan, since = made.result, problem.settings.horizon.start + timedelta(14)
    log = all_but(plan, since, [])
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
        "Lost: made up, next is near, all",
        "Keep their day, at worst",
        "CPU",
    )
    for label, found in tables.items():
        still, ill = found["still"], found["ill"]
        made_up = ", ".join(str(ill[name].sum()) for name in ("made up", "next is near", "lost"))
        cells = ill["others"].sum(), made_up, f"{ill['kept'].min():.1%}", f"{ill['cpu'].mean():.2f}"
        row(label, f"{still['changed'].sum():.0f}", f"{still['cpu'].mean():.2f}", *cells)
    header(
        "Usual week",
        "Aim",
        "Keep their day, at worst",
        "Appointments kept",
        "Skipped: made up, next is near, all",
        "Steerable cost",
        "Its money alone",
        "With those left as missed",
        "CPU",
    )
    for (label, found), aim in product(tables.items(), AIMS):
        sums, week = found[aim].sum().astype(int), found[aim]
        booked = f"{sums['appointments'] - sums['unkept']} of {sums['appointments']}"
        costs = (f"{mean(week[name]) - 1:+.1%}" for name in ("cost", "money", "with those left"))
        skipped = ", ".join(str(sums[name]) for name in ("made up", "next is near", "skipped"))
        row(label, aim, f"{week['kept'].min():.1%}", booked, skipped, *costs, f"{week['cpu'].mean():.2f}")


if __name__ == "__main__":
    main()
