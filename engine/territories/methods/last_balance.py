"""Plans the calendar of searched territories, and trims those whose hours then just miss the band."""

from collections.abc import Callable

from engine.arrays import Ints
from engine.calendars.simulation import Outcome
from engine.model.plan import Plan
from engine.territories.constraints.balance import Band
from engine.territories.context import SearchContext
from engine.territories.local_search.trimming import just_outside, trimmed
from engine.territories.parameters import TRIM

PlanOf = Callable[[Ints, dict[bytes, Outcome]], Plan]
"""Plans [customer, k] -> rep, and takes over the outcomes that are known."""


def planned_in_balance(search: SearchContext, reps: Ints, plan_of: PlanOf) -> tuple[Ints, Plan]:
    """Return the territories that come nearest to the band, and their plan.

    A calendar's long search saves more hours in some territories than in others, which short simulations cannot tell.
    """
    data, monitor, known = search.data, search.monitor, dict[bytes, Outcome]()
    band, team = Band.inside(data.settings.balance, 0), len(data.homes)

    def outside(plan: Plan) -> tuple[int, float]:
        shares = plan.workload["share"].to_numpy()[:team]
        return plan.workload["missed_visits"].sum(), abs(shares - shares.clip(band.low, band.high)).sum()

    with monitor.part(0, 0.9):
        best = reps, plan = reps, plan_of(reps, known)
    # Whole areas are too coarse for it, and other methods do not promise a balance.
    trimmable = data.settings.search.method == "best" and reps.shape[1] == 1 and not any(data.problem.areas)
    for _ in range(TRIM.attempts * trimmable):
        work = plan.workload[:team]
        if monitor.hurried or not len(search.units) or not just_outside(work["share"].to_numpy(), band).any():
            break
        moved = trimmed(search, reps[:, 0], (work["hours"] + work["missed_hours"]).to_numpy())[:, None]
        if (moved == reps).all():
            break
        with monitor.part(0.9, 1):
            reps, plan = moved, plan_of(moved, known)
        best = min(best, (reps, plan), key=lambda pair: outside(pair[1]))
    return best
