"""What a rule costs: territories are searched again without it, and both are priced on futures that neither saw."""

from dataclasses import replace

from engine.basics.arrays import Ints
from engine.basics.text import count, money, roughly
from engine.calendars.decomposition import split_into_components
from engine.calendars.futures import Future
from engine.calendars.problem_data import ProblemData
from engine.calendars.simulation import SearchBudget
from engine.calendars.simulator import Simulator, money_spent
from engine.model.gain import DAYS_PER_YEAR
from engine.model.problem import Problem
from engine.territories.constraints.units import find_units
from engine.territories.context import SearchContext
from engine.territories.methods.by_name import find_territories

FUTURES = 3
BUDGET = SearchBudget(sweeps=50, least=30_000, most=100_000, final=True)
"""With less, far territories miss visits that a calendar would fit in."""
NOISE = 0.002
"""Two searches under the same rules differ by about this part of the money spent."""


def relaxations(problem: Problem) -> dict[str, Problem]:
    """Return the problem without each rule whose cost is shown, by what the rule does."""
    found = {}
    if any(problem.areas):
        found["Keeping each area with one rep"] = problem.with_settings(keep_together={"column": ""})
    if columns := problem.settings.balance.columns:
        found[f"Balancing {' and '.join(columns)}"] = problem.with_settings(balance={"columns": {}})
    return found


def note_on_cost(rule: str, simulator: Simulator, reps: Ints, relaxed: Problem) -> str:
    """Compare [customer, k] -> rep with territories for the `relaxed` problem."""
    monitor, settings = simulator.monitor, relaxed.settings
    free = replace(simulator, data=ProblemData(relaxed, monitor.aside))
    with monitor.part(0, 0.7), monitor.off_the_record():
        units = find_units(free)
        others = units.per_customer(find_territories(SearchContext(free, units)))
    futures = Future.several(settings.search.seed, "rule", range(FUTURES))
    with monitor.part(0.7, 1):
        kept, lifted = (simulator.price(split_into_components(each), futures, BUDGET) for each in (reps, others))
    spent, without = (float(money_spent(ledgers).sum()) / FUTURES for ledgers in (kept, lifted))
    lost = float(lifted["visits"].sum() - kept["visits"].sum()) / FUTURES
    yearly = DAYS_PER_YEAR / settings.horizon.days
    extra = money(roughly((spent - without) * yearly), settings.costs.currency)
    price = f"costs about {extra} a year, or {spent / without - 1:.1%} of the money spent" if without else ""
    if spent - without <= NOISE * without:
        price = "costs no money that can be told from chance"
    service = f" It also loses about {count(roughly(lost * yearly), 'visit')} a year." * (lost >= 1)
    return f"{rule} {price}, against one search without that rule.{service}"
