"""The territories that a search is charted against: today's, or else plain clusters."""

from engine.basics.arrays import NONE
from engine.calendars.decomposition import split_into_components
from engine.calendars.futures import Future
from engine.calendars.simulation import SearchBudget
from engine.calendars.simulator import mean_cost
from engine.territories.constraints.move_cap import MoveCap
from engine.territories.context import SearchContext
from engine.territories.local_search.partition import extended
from engine.territories.methods.clusters import clusters
from engine.territories.surrogate.unit_costs import build_surrogate


def record_yardstick(search: SearchContext, futures: list[Future], budget: SearchBudget) -> None:
    """Price them as the search prices its own, if somebody is watching. It changes nothing in the search."""
    units, monitor = search.units, search.monitor
    if not (monitor.wants_yardstick and monitor.recording) or monitor.hurried:
        return
    has_today = (units.current != NONE).any()
    name = "Today's territories" if has_today else "Plain clustering"
    with monitor.part(0, 0, f"Pricing {name.lower()}, to have something to beat"):
        if has_today:
            reps = extended(build_surrogate(search.data, units), MoveCap.of(units, 0).keepers).rep_of[:, None]
        else:
            reps = clusters(search)
        ledgers = search.simulator.price(split_into_components(units.per_customer(reps)), futures, budget)
    search.record_outset(name, mean_cost(ledgers))
