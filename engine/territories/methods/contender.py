"""Territories with their simulated results, by which `best` compares them."""

from dataclasses import dataclass

from engine.basics.arrays import Floats, Records
from engine.calendars.simulator import mean_cost, total_cost
from engine.model.fairness import work_hours
from engine.territories.constraints.balance import Band
from engine.territories.local_search.partition import Partition
from engine.territories.parameters import BEST
from engine.territories.surrogate.unit_costs import Surrogate


@dataclass(frozen=True)
class Contender:
    """A partition with its mean simulated results."""

    partition: Partition
    cost: float
    hours: Floats
    scores: Floats
    """For each rep, the cost and a price on loads outside their bands."""

    @property
    def score(self) -> float:
        """Lower is better."""
        return float(self.scores.sum())

    @classmethod
    def of(cls, surrogate: Surrogate, band: Band, partition: Partition, ledgers: Records) -> "Contender":
        team, cost = ledgers[:, :-1], mean_cost(ledgers)
        hours, scores = work_hours(team).mean(axis=0), total_cost(team).mean(axis=0)
        outside = band.outside(surrogate, hours) + surrogate.measures.outside(partition.rep_of)
        scores += BEST.imbalance_price * surrogate.hour_price * outside
        if ledgers["missed_visits"].sum() < BEST.few_missed * (visits := ledgers["visits"].sum()):
            scores += BEST.missed_price * cost * team["missed_visits"].sum(axis=0) / visits - team["missed"].mean(
                axis=0
            )
        return cls(partition.corrected(surrogate, hours), cost, hours, scores)
