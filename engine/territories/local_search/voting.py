"""Votes along the borders: the paper's sampled futures, with prices on load, and pooled among neighbours."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import coo_array, csr_array

from engine.basics.arrays import NONE, Floats, Ints
from engine.calendars.decomposition import split_into_components
from engine.calendars.futures import Future
from engine.calendars.simulation import SearchBudget
from engine.territories.constraints.balance import Band
from engine.territories.constraints.move_cap import MoveCap
from engine.territories.context import SearchContext
from engine.territories.local_search.districts import random_districts
from engine.territories.local_search.enclaves import without_enclaves
from engine.territories.local_search.partition import Partition, distinct, move_borders, nearby_options
from engine.territories.parameters import BALANCE, VOTES
from engine.territories.surrogate.unit_costs import Surrogate


@dataclass(frozen=True)
class Support:
    shares: csr_array
    """[unit, rep] -> the share of the unit's visits that the rep made, with recent rounds counting most."""
    prices: Floats
    """The reps' prices at which the votes were cast."""

    @classmethod
    def of(cls, partition: Partition, candidates: Ints | None = None, shares: Floats | None = None) -> "Support":
        """Return the `shares` of [unit, k] -> `candidates`, or else full support for the partition as it is."""
        candidates = partition.rep_of[:, None] if candidates is None else candidates
        unit, k = np.nonzero(candidates != NONE)
        values = np.ones(len(unit)) if shares is None else shares[unit, k]
        shape = len(candidates), len(partition.prices)
        return cls(coo_array((values, (unit, candidates[unit, k])), shape=shape).tocsr(), partition.prices)

    def ranked(self, rep_of: Ints) -> Ints:
        """Return [unit, 0] -> its best supported rep other than the one it has, or that one."""
        others = self.shares.tocoo()
        others.data = np.where(others.col == rep_of[others.row], 1e-9, others.data)
        return np.asarray(others.argmax(axis=1)).reshape(-1, 1)


def border_candidates(surrogate: Surrogate, partition: Partition, width: int) -> Ints:
    """Return each unit's rep and those of its `width` nearest units."""
    return distinct(surrogate, np.column_stack([partition.rep_of, partition.rep_of[surrogate.near[:, : width + 1]]]))


def narrowed(surrogate: Surrogate, partition: Partition, candidates: Ints, width: int) -> Ints:
    """Return each unit's rep, and those of its other `candidates` who have one of its `width` nearest units."""
    near = border_candidates(surrogate, partition, width)
    return distinct(surrogate, _among(near, candidates))[:, : candidates.shape[1]]


def _among(reps: Ints, candidates: Ints) -> Ints:
    """Strike out the reps who are not a unit's candidates, except its first."""
    kept = (reps[:, :, None] == candidates[:, None, :]).any(axis=2)
    kept[:, 0] = True
    return np.where(kept, reps, NONE)


def within_districts(surrogate: Surrogate, partition: Partition, candidates: Ints, rng: np.random.Generator) -> Ints:
    """Split the team into random districts, and keep the candidates from the district of each unit's own rep."""
    district = random_districts(surrogate, partition, VOTES.district, rng)
    return distinct(surrogate, np.where(district[candidates] == district[partition.rep_of, None], candidates, NONE))


def hold_vote(
    search: SearchContext,
    surrogate: Surrogate,
    partition: Partition,
    candidates: Ints,
    futures: list[Future],
    budget: SearchBudget,
    earlier: Support | None,
) -> tuple[Floats, Support]:
    """Let each visit choose among the candidates, at the reps' prices. Return the customers' votes and the support."""
    units = search.units
    bias = (
        partition.prices[candidates]
        * surrogate.cost_and_hours(candidates)[1]
        / surrogate.visits[:, None].clip(min=VOTES.least_visits)
    )
    bias -= np.where(candidates == NONE, np.inf, bias).min(axis=1, keepdims=True)
    ballot = units.per_customer(candidates)
    votes, _ = search.count_votes(split_into_components(ballot, units.per_customer(bias, 0)), ballot, futures, budget)
    tally = np.column_stack([units.add_up(column) for column in votes.T])
    tally[:, 0] += VOTES.incumbent_votes
    new = Support.of(partition, candidates, tally / tally.sum(axis=1, keepdims=True))
    if earlier:
        new = Support((earlier.shares + new.shares) / 2, (earlier.prices + new.prices) / 2)
    return votes, new


def follow_votes(
    surrogate: Surrogate,
    partition: Partition,
    support: Support,
    band: Band,
    rng: np.random.Generator,
    cap: MoveCap | None,
    among: Ints | None = None,
) -> Partition:
    """Move the borders to where the support lies, as far as the band and the cap allow.

    The bonds between neighbours pool their votes, so that no single customer ends up inside another territory. Units
    vote `among` their candidates, and only the repairs that follow may take one elsewhere.
    """
    weight = float(np.interp(surrogate.touring, (0, 1), (VOTES.sparse_vote_weight, VOTES.touring_vote_weight)))
    softer = replace(surrogate, spread_cost=weight * surrogate.spread_cost)

    def moved(
        partition: Partition, temperatures: Floats, *, contact: float, firmness: float = 1, among: Ints | None = None
    ) -> Partition:
        keepers = [cap.keepers] if cap else []
        if among is None:
            reps = nearby_options(surrogate, partition, border_candidates(surrogate, partition, VOTES.width), *keepers)
        else:
            reps = distinct(surrogate, np.column_stack([partition.rep_of, among, *keepers]))
        estimate, hours = surrogate.cost_and_hours(reps)
        share = support.shares[np.arange(len(reps))[:, None], reps.clip(min=0)].toarray()
        # The votes already reflect the prices at which they were cast. Subtracting those avoids counting them twice.
        paid = support.prices[reps] * hours * partition.correction[reps]
        cost = weight * estimate - (1 - weight) * (surrogate.hop_cost[:, None] * share + paid)
        bounds = band.bounds(surrogate, partition.hours(surrogate))
        return move_borders(
            softer,
            partition,
            reps,
            cost,
            bounds,
            temperatures,
            rng,
            cap,
            contact=contact,
            firmness=firmness,
            exact=contact >= VOTES.repair_contact,
        )

    def outside(partition: Partition, slack: float) -> bool:
        return band.widened(slack).excess(surrogate, partition.hours(surrogate)) > 0

    def unfair(partition: Partition) -> bool:
        return outside(partition, BALANCE.tolerance) or bool(surrogate.measures.outside(partition.rep_of).any())

    def repaired(partition: Partition, contact: float = VOTES.repair_contact) -> Partition:
        return moved(partition, VOTES.repair_cooling.temperatures(), contact=contact, firmness=VOTES.repair_firmness)

    voted = moved(partition, VOTES.cooling.temperatures(), contact=VOTES.contact, among=among)
    partition = without_enclaves(surrogate, voted, cap)
    # Removing enclaves upsets the balance and repairing it makes new ones, so the two take turns.
    if unfair(partition):
        partition = without_enclaves(surrogate, repaired(partition), cap)
    if unfair(partition):
        partition = repaired(partition)
    if outside(partition, VOTES.leap_after * BALANCE.tolerance) and not cap:
        partition = repaired(partition, contact=0)  # For a territory that touches no other.
    return replace(partition, prices=voted.prices, measure_prices=voted.measure_prices)
