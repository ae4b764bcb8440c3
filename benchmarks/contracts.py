"""Whether a service firm's deadlines and calendar periods are kept, how even its months are, and what that takes.

`python -m benchmarks.contracts [--firm CONTRACTS TECHNICIANS SETTINGS [--rule-column HEADER]] [--seeds N ...]`

Each firm is planned for its year with cover: by its rules, with even weeks too, and as plain intervals.
"""

import warnings
from argparse import ArgumentParser
from dataclasses import replace
from datetime import date, timedelta
from itertools import compress
from pathlib import Path

import numpy as np
import pandas as pd

import engine
from benchmarks.common import change, header, row, timed
from engine.calendars.workload.months import hours_by_month
from engine.files.mapping.questions import with_options
from engine.files.settings_file import open_settings
from engine.model.fairness import work_hours
from engine.model.terms.eligibility import eligible_reps
from engine.model.timeliness import covered_visits, deadlines_not_met
from engine.planning import warm_up
from sample_data.service import service_firm

TECHNICIANS, SITES = 6, (560, 860)
"""The larger firm fills over 80% of its hours."""
EVEN_WEEKS = 60
"""What the switch on the Rules page fills in at the default hourly rate."""


def keepable(problem: engine.Problem, unmet: pd.DataFrame) -> int:
    """Count the deadlines that some rep with the skills would keep, with nothing else to do."""
    customers, found = {customer.customer_id: customer for customer in problem.customers}, 0
    for customer_id, due in zip(unmet["customer_id"], unmet["due_day"], strict=True):
        alone = replace(problem, customers=(replace(customers[customer_id], next_visit=due.date()),), one_offs=())
        (eligible,) = eligible_reps(alone.customers, problem.reps)
        plans = (engine.schedule(alone, {customer_id: rep.rep_id}) for rep in compress(problem.reps, eligible))
        found += any(due not in deadlines_not_met(plan)["due_day"].tolist() for plan in plans)
    return found


def fewest_visits(problem: engine.Problem) -> int:
    """Count the visits with deadlines if each were made on its last day, be that a Sunday."""
    horizon, visits = problem.settings.horizon, 0
    for contract in (each for each in problem.contracts if each.rule == "deadline"):
        day: date = max(contract.first_due or horizon.start, horizon.start)
        while day < horizon.start + timedelta(horizon.days):
            day, visits = contract.after(day), visits + 1
    return visits


def as_plain_intervals(problem: engine.Problem) -> engine.Problem:
    """Return the same work with no rules, sites or cover."""
    customers = tuple(replace(c, due_rule=None, site_id="") for c in problem.customers)
    return replace(problem, customers=customers).with_settings(visits={"due_rule": "around", "cover": False})


def unevenness(plan: engine.Plan) -> str:
    """Return the range of the team's months, as parts of their share of the year's hours."""
    months = hours_by_month(plan)
    assert months
    hours, basic = months.hours.sum(), months.basic_hours.sum()
    shares = (hours / basic / (hours.sum() / basic.sum()))[basic > 0]
    return f"{shares.min() - 1:+.0%} to {shares.max() - 1:+.0%}"


def sites_together(plan: engine.Plan) -> str:
    """Return the share of visits that are made with another job of their rep at the site, where the ranges meet."""
    assert plan.calendar
    sites = {customer.customer_id: customer.site_id or None for customer in plan.problem.customers}
    made = plan.calendar.visits.query("status == 'planned'").reset_index()
    made = made.assign(site=made["customer_id"].map(sites), own=made["customer_id"].map(plan.rep_of)).dropna(
        subset="site"
    )
    pairs = made.merge(made, on=["site", "own"]).query("customer_id_x != customer_id_y")
    pairs = pairs.query("first_day_x <= last_day_y and first_day_y <= last_day_x")
    # Of two contracts, only the rarer one can have company each time.
    visits = made["customer_id"].value_counts()
    pairs = pairs[pairs["customer_id_x"].map(visits) <= pairs["customer_id_y"].map(visits)]
    return f"{(pairs['date_x'] == pairs['date_y']).groupby(pairs['index_x']).any().mean():.0%}"


def report(name: str, problem: engine.Problem, seed: int) -> None:
    problem = problem.with_settings(visits={"cover": True}, search={"seed": seed})
    plain = timed(engine.assign, as_plain_intervals(problem))
    rules = dict(zip((c.customer_id for c in problem.customers), (c.rule for c in problem.contracts), strict=True))
    first = 0.0
    for even in (0, EVEN_WEEKS):
        run = timed(engine.assign, problem.with_settings(preferences={"even_weeks": even}))
        plan, first = run.result, first or run.result.cost.spent
        assert plan.calendar
        visits = plan.calendar.visits.assign(rule=plan.calendar.visits["customer_id"].map(rules))
        missed = visits.loc[visits["status"] == "missed", "rule"]
        row(
            name + ", even weeks" * bool(even),
            f"{work_hours(plan.workload).sum() / plan.workload['basic_hours'].sum():.0%}",
            f"{keepable(problem, deadlines_not_met(plan))} of {np.sum(visits['rule'] == 'deadline'):,}",
            f"{np.sum(missed == 'calendar')}, {np.sum(missed == 'around')}",
            change(np.sum(visits["rule"] == "deadline"), fewest_visits(problem)),
            len(covered_visits(plan)),
            sites_together(plan),
            unevenness(plan),
            change(plan.cost.spent, first),
            f"{run.cpu_seconds:.0f} s, {run.cpu_seconds / plain.cpu_seconds:.1f}×",
        )


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--firm", type=Path, nargs=3, metavar=("CONTRACTS", "TECHNICIANS", "SETTINGS"))
    parser.add_argument(
        "--rule-column", metavar="HEADER", help="the column of the firm's contracts that holds the rule"
    )
    parser.add_argument("--seeds", type=int, nargs="*", default=[104, 105, 106])
    options = parser.parse_args()
    warnings.simplefilter("ignore")
    warm_up()
    header(
        "Firm", "Load", "Deadlines missed", "Missed: calendar, other", "More visits", "Covered", "Sites on one day",
        "Months", "Money", "CPU",
    )  # fmt: skip
    if options.firm:
        settings = open_settings(options.firm[2])
        if options.rule_column:
            settings = with_options(settings, "customers", columns={"due_rule": options.rule_column})
        report(options.firm[0].parent.name, engine.load(*options.firm[:2], settings=settings), 101)
    for sites in SITES:
        for seed in options.seeds:
            report(f"{sites} sites, seed {seed}", service_firm(sites, TECHNICIANS, seed).problem, seed)


if __name__ == "__main__":
    main()
