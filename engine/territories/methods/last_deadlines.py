"""Hands on the few customers whose deadlines their rep has no room for.

Territories are drawn on sampled futures. The real due days may crowd where those did not, above all on the first days.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from engine.basics.arrays import Ints
from engine.calendars.simulation import Outcome
from engine.model.plan import Plan
from engine.model.timeliness import crowded_out
from engine.territories.context import SearchContext
from engine.territories.methods.last_balance import PlanOf, planned_in_balance
from engine.territories.parameters import TRIM


def with_deadlines_kept(
    search: SearchContext, reps: Ints, plan: Plan, plan_of: PlanOf, known: dict[bytes, Outcome]
) -> tuple[Ints, Plan]:
    """Return the territories and the plan in which the fewest deadlines and calendar periods are lost."""
    data, units, monitor = search.data, search.units, search.monitor
    if not search.may_be_trimmed(reps) or units.most_moves is not None:
        return reps, plan
    best, tried, start = (reps, plan), ~units.allowed, pd.Timestamp(data.settings.horizon.start)
    at_first = reps
    at_work = data.shifts.routes["closes"] > data.shifts.routes["opens"]
    for _ in range(TRIM.deadline_attempts):
        lost = crowded_out(plan)
        if not 0 < len(lost) <= TRIM.most_lost_deadlines * len(data.homes) or monitor.skips(
            "finding room for deadlines"
        ):
            break
        rep_of = reps[units.examples, 0].copy()
        customers = pd.Index(plan.assignments["customer_id"]).get_indexer(pd.Index(lost["customer_id"]))
        for c, first, last in zip(
            customers, *((lost[name] - start).dt.days for name in ("first_day", "due_day")), strict=True
        ):
            tried[unit := units.of[c], reps[c, 0]] = True
            free = ~tried[unit] & (at_work & data.workable(c))[:, first : last + 1].any(axis=1)
            if free.any():
                rep_of[unit] = np.where(free, np.linalg.norm(data.homes - data.points[c], axis=1), np.inf).argmin()
        if ((moved := units.per_customer(rep_of)[:, None]) == reps).all():
            break
        reps, plan = moved, plan_of(moved, known)
        best = min(best, (reps, plan), key=_lost)
    if best[0] is at_first:
        return best
    # The hours are balanced anew around the customers who were handed on.
    rep_of, allowed = best[0][units.examples], units.allowed.copy()
    handed = (rep_of != at_first[units.examples])[:, 0]
    allowed[handed] = np.arange(len(data.homes)) == rep_of[handed]
    balanced = planned_in_balance(
        replace(search, units=replace(units, allowed=allowed)), best[0], plan_of, known, best[1]
    )
    return min(balanced, best, key=_lost)


def _lost(pair: tuple[Ints, Plan]) -> tuple[int, int, float]:
    """Return the visits that are crowded out, all that are missed, and by how many fair shares reps miss their band."""
    plan = pair[1]
    shares = plan.workload["share"].to_numpy()[: len(plan.problem.reps)]
    return len(crowded_out(plan)), plan.tally.missed, abs(plan.problem.settings.balance.hours.beyond(shares)).sum()
