"""Plans the calendar of searched territories, and corrects those whose hours then miss the band."""

from collections.abc import Callable

from engine.basics.arrays import Floats, Ints
from engine.calendars.simulation import Outcome
from engine.model.fairness import work_hours
from engine.model.plan import Plan
from engine.territories.constraints.balance import Band
from engine.territories.context import SearchContext
from engine.territories.local_search.partition import Partition
from engine.territories.local_search.rebalancing import rebalance
from engine.territories.local_search.trimming import trimmed
from engine.territories.parameters import MEASURES, TRIM
from engine.territories.surrogate.unit_costs import Surrogate, build_surrogate

PlanOf = Callable[[Ints, dict[bytes, Outcome]], Plan]
"""Plans [customer, k] -> rep, and takes over the outcomes that are known."""


def planned_in_balance(
    search: SearchContext, reps: Ints, plan_of: PlanOf, known: dict[bytes, Outcome], plan: Plan | None = None
) -> tuple[Ints, Plan]:
    """Return the territories that come nearest to the band, and their plan.

    A calendar's long search saves more hours in some territories than in others, which short simulations cannot tell.
    `plan` is that of `reps`, if there is one already.
    """
    data, monitor = search.data, search.monitor
    balance, team = data.settings.balance, len(data.homes)

    def outside(plan: Plan) -> tuple[int, float, float]:
        """Return the missed visits, and by how many fair shares the reps miss the band on hours and the other bands."""
        hours, rows = abs(balance.hours.beyond(plan.workload["share"].to_numpy()[:team])).sum(), plan.measures
        others = (
            balance.of_column(name).beyond(rows.loc[rows["measure"] == name, "share"].dropna().to_numpy())
            for name in balance.columns
        )
        return plan.workload["missed_visits"].sum(), hours, sum(abs(each).sum() for each in others)

    with monitor.part(0, 0.9):
        plan = plan or plan_of(reps, known)
    best = reps, plan
    surrogate: Surrogate | None = None  # Most plans need none.
    for attempt in range(TRIM.attempts if search.may_be_trimmed(reps) else 0):
        if not any(outside(plan)[1:]) or monitor.skips("balancing the calendar's hours"):
            break
        hours = work_hours(plan.workload[:team]).to_numpy()
        surrogate = surrogate or build_surrogate(data, search.units)
        partition = Partition.of(reps[search.units.examples, 0], team).corrected(surrogate, hours)
        correct = trimmed if attempt else _redrawn
        moved = search.units.per_customer(correct(search, surrogate, partition, hours))[:, None]
        if (moved == reps).all():
            break
        with monitor.part(0.9, 1):
            reps, plan = moved, plan_of(moved, known)
        best = min(best, (reps, plan), key=lambda pair: outside(pair[1]))
    return best


def _redrawn(search: SearchContext, surrogate: Surrogate, partition: Partition, hours: Floats) -> Ints:
    """Balance anew if a rep whom no rule confines is far outside the band, and else trim. Return each unit's rep."""
    units, balance = search.units, search.data.settings.balance
    target = Band.target(balance, surrogate)
    surrogate = target.levelled(surrogate, partition.unit_hours(surrogate))
    if units.most_moves is not None or not Band.inside(balance, 0).widened(TRIM.near_miss).excess(surrogate, hours):
        return trimmed(search, surrogate, partition, hours)
    if Band.inside(balance, 0).widened(MEASURES.yield_beyond).excess(surrogate, hours):
        surrogate = surrogate.yielding().yielding()
    workers, monitor = search.simulator.workers, search.monitor
    return rebalance(surrogate, target, partition, search.rng("last"), None, workers, monitor).rep_of
