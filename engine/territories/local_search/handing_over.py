"""Offers the units near a border to their neighbours' reps, for a search of a few territories' routes at a time."""

from dataclasses import dataclass, replace

import numpy as np

from engine.basics.arrays import NONE, Flags, Floats, Indices, Ints, Records, listed, members
from engine.calendars.decomposition import Component
from engine.calendars.demand import running_count
from engine.calendars.due import tile
from engine.calendars.futures import Future
from engine.calendars.handover_terms import Choices
from engine.calendars.problem_data import ProblemData
from engine.calendars.simulation import Outcome, SearchBudget, SimulationTask
from engine.kernels.routing.handovers import BAND, OFFER
from engine.kernels.structs import Candidates
from engine.territories.constraints.balance import Band
from engine.territories.constraints.move_cap import MoveCap
from engine.territories.context import SearchContext
from engine.territories.local_search.contiguity import loose_units
from engine.territories.local_search.districts import random_districts
from engine.territories.local_search.partition import Partition, distinct
from engine.territories.local_search.voting import border_candidates
from engine.territories.parameters import HANDOVERS, TRIM
from engine.territories.surrogate.unit_costs import Surrogate


@dataclass(frozen=True)
class Neighbourhood:
    """A few territories, in which each customer's one candidate is its present rep."""

    units: Indices
    component: Component
    choices: Choices

    def after(self, outcome: Outcome) -> Component:
        """Return the component with the reps that a search has chosen."""
        assert outcome.reps is not None
        return replace(self.component, candidates=self.component.candidates._replace(reps=outcome.reps[:, None]))

    def task(self, data: ProblemData, future: Future, budget: SearchBudget) -> SimulationTask:
        part = self.component
        return SimulationTask(
            data.subproblem(part.customers, part.reps), part.candidates, future, budget, choices=self.choices
        )

    def within_the_cap(self, reps: Ints, merit: Floats) -> Ints:
        """Return these reps for its units, less those handovers of least `merit` that would break the cap."""
        offers, team = self.choices.offers, self.component.reps
        added = offers["moves"][np.searchsorted(team, reps)[:, None] == offers["rep"]] - offers["moves"][:, 0]
        order = np.lexsort((-merit, added > 0))
        refused = order[added[order].cumsum() > self.choices.spare + 1e-9]
        return np.where(np.isin(np.arange(len(reps)), refused), team[offers["rep"][:, 0]], reps).astype(np.int32)

    def reps_after(self, outcome: Outcome) -> Ints:
        """Return its units' reps in the whole team."""
        reps = np.zeros(len(self.units), np.int32)
        reps[self.choices.unit_of] = self.component.reps[outcome.reps]
        return reps


@dataclass(frozen=True)
class Borders:
    """What may cross the borders, and on which terms."""

    search: SearchContext
    surrogate: Surrogate
    touching: Indices | None
    """With whole areas, the pairs of units that touch."""
    start: Partition
    """The territories that balancing has led to."""

    def neighbourhoods(self, partition: Partition, band: Band, rng: np.random.Generator) -> list[Neighbourhood]:
        """Split the team at random into groups of a few reps."""
        surrogate, units, rep_of = self.surrogate, self.search.units, partition.rep_of
        most = len(partition.prices) if len(units.of) <= HANDOVERS.few_customers else HANDOVERS.district
        district = random_districts(surrogate, partition, most, rng)
        candidates = self._candidates(partition)
        reps = distinct(surrogate, np.where(district[candidates] == district[rep_of, None], candidates, NONE))
        offers, spare = self._offers(self._keeping_pieces(reps, rng))
        hours = surrogate.cost_and_hours(offers["rep"])[1] * partition.correction[offers["rep"]]
        amounts = np.dstack([hours, surrogate.measures.amounts[:, None].repeat(hours.shape[1], axis=1)])
        bands = self._bands(partition, band)
        chance = HANDOVERS.whole_units_cycle if self.search.data.settings.cycle.weeks else HANDOVERS.whole_units

        found, count = [], district.max() + 1
        reps_in, units_in = members(district, count), members(district[rep_of], count)
        customers_in = members(units.per_customer(district[rep_of]), count)
        for team, inside, customers in zip(reps_in, units_in, customers_in, strict=True):
            if len(inside):
                local, unit_of = offers[inside], np.searchsorted(inside, units.of[customers])
                local["rep"] = np.where(local["rep"] == NONE, NONE, np.searchsorted(team, local["rep"]))
                present = Candidates(np.ascontiguousarray(local["rep"][unit_of, :1]), np.zeros((len(customers), 1)))
                bonds = HANDOVERS.bond_weight * surrogate.bonds[inside][:, inside]
                terms = amounts[inside], bands[team], bonds, spare * len(inside) / len(units), chance
                found.append(
                    Neighbourhood(inside, Component(customers, team, present), Choices(unit_of, local, *terms))
                )
        return found

    def _candidates(self, partition: Partition) -> Ints:
        """Return [unit, k] -> its rep, and the allowed reps of its nearest units or of the areas beside it."""
        if self.touching is None:
            return border_candidates(self.surrogate, partition, HANDOVERS.width)
        beside = np.zeros(self.surrogate.allowed.shape, np.bool_)
        beside[self.touching[0], partition.rep_of[self.touching[1]]] = True
        return distinct(self.surrogate, np.column_stack([partition.rep_of, listed(beside)]))

    def _offers(self, reps: Ints) -> tuple[Records, float]:
        """Return the OFFER records of [unit, k] -> rep, and the weight of the moves that the cap still allows."""
        data, units = self.search.data, self.search.units
        if data.settings.cycle.weeks:
            reps = distinct(self.surrogate, np.where(_suits_the_cycle(self.search, reps), reps, NONE))
        offers = np.zeros(reps.shape, OFFER)
        offers["rep"] = reps
        if data.settings.cycle.weeks:
            offers["cost"] = np.column_stack(
                [units.add_up(_lost_to_leave(data, each)) for each in units.per_customer(reps).T]
            )
        if units.most_moves is None:
            return offers, 0.0
        offers["moves"] = MoveCap.of(units, units.most_moves).moves(reps)
        return offers, max(units.most_moves - float(offers["moves"][:, 0].sum()), 0.0)

    def _keeping_pieces(self, reps: Ints, rng: np.random.Generator) -> Ints:
        """With whole areas, keep only such offers that no combination of them cuts a territory apart."""
        if self.touching is None:
            return reps
        loose = loose_units(
            self.touching, reps[:, 0], rng.permutation(np.flatnonzero((reps[:, 1:] != NONE).any(axis=1)))
        )
        return np.column_stack([reps[:, 0], np.where(loose[:, None], reps[:, 1:], NONE)])

    def _bands(self, partition: Partition, band: Band) -> Records:
        """Return the BAND records. A load that balancing has given up on only has to get no worse.

        Chasing it with single customers would pick them out of the neighbours' territories at any price.
        """
        surrogate, measures = self.surrogate, self.surrogate.measures
        hours, at_first = partition.hours(surrogate), self.start.hours(surrogate)
        fair = band.fair(surrogate, hours).clip(min=1)
        low, high = band.bounds(surrogate, hours)
        given_up = band.widened(TRIM.near_miss).outside(surrogate, at_first) > 0
        allowed = np.where(given_up, at_first * hours.sum() / max(at_first.sum(), 1e-9), high)
        allowed = np.column_stack([allowed, measures.loads(self.start.rep_of)])
        bands = np.zeros(allowed.shape, BAND)
        bands["load"] = np.column_stack([hours, measures.loads(partition.rep_of)])
        bands["low"] = np.minimum(np.column_stack([low, measures.low]), allowed)
        bands["high"] = np.maximum(np.column_stack([high, measures.high]), allowed)
        bands["stiffness"] = HANDOVERS.stiffness * surrogate.hour_price / fair[:, None]
        bands["most_price"] = HANDOVERS.most_price * surrogate.hour_price
        return bands


def _suits_the_cycle(search: SearchContext, reps: Ints) -> Flags:
    """Several visits a week are laid out for the weekdays that a rep works, so those must stay the same."""
    weekdays, several = search.data.usual_weekdays, search.units.add_up(search.data.demand["per_week"] > 1) > 0
    return ~several[:, None] | (weekdays[reps] == weekdays[reps[:, :1]])


def _lost_to_leave(data: ProblemData, rep_of: Ints) -> Floats:
    """Return the price of the visits that each customer would miss, in a mean pattern, since its rep is away.

    A cycle's routes are those of usual weeks, and so do not show it.
    """
    at_work = running_count(data.shifts.routes["closes"] > data.shifts.routes["opens"])
    staffed, lost = running_count(data.shifts.team_works[None])[0], np.zeros(len(rep_of))
    for interval in np.unique(data.demand["interval"]):
        first, last = tile(np.arange(data.days), np.full(data.days, interval), data.days)
        away = (at_work[:, last + 1] == at_work[:, first]) & (staffed[last + 1] > staffed[first])
        lost += (data.demand["interval"] == interval) * away.mean(axis=1)[rep_of]
    lost[data.demand["covered"]] = 0
    return lost * data.expected_visits * data.demand["importance"] * data.settings.costs.missed_visit
