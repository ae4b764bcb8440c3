"""Places free homes together with their territories: Cooper's location-allocation, on the surrogate.

Borders and homes move in turn. To get out of a local optimum, such as an island without a rep, a home is taken to
where the driving costs most, and kept there if the whole is better. Simulated hours then correct the estimate,
and simulation has the last word among a few good homes for each territory.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import count

import numpy as np
from scipy.spatial import KDTree

from engine.atlas.home_towns import rehoused
from engine.basics.arrays import NONE, Flags, Floats, Indices, Ints, Records, members
from engine.calendars.decomposition import split_into_components
from engine.calendars.problem_data import ProblemData
from engine.calendars.simulator import Simulator, total_cost
from engine.calendars.solving import within_reach
from engine.calendars.workload.capacity import visit_hours
from engine.geometry.bisection import bisect
from engine.model.fairness import work_hours
from engine.model.people import Customer
from engine.model.problem import Problem
from engine.territories.constraints.balance import Band
from engine.territories.constraints.move_cap import MoveCap
from engine.territories.constraints.units import find_units
from engine.territories.context import SearchContext
from engine.territories.local_search.partition import Partition, completed, move_borders, nearby_options
from engine.territories.parameters import EFFORTS, HOMES
from engine.territories.surrogate.unit_costs import Surrogate, build_surrogate
from engine.travel.matrix import is_matrix


@dataclass(frozen=True)
class _Layout:
    """Territories, and the unit at which each free home lies."""

    sites: Indices
    partition: Partition
    score: float = np.inf


@dataclass(frozen=True)
class _Housing:
    """What stays the same throughout the search. Units lie at one of their customers, so that a home can."""

    surrogate: Surrogate
    band: Band
    free: Indices
    cap: MoveCap | None
    habitable: Flags
    """For each unit, whether a home may lie there."""

    def at(self, sites: Indices) -> Surrogate:
        homes, shores = self.surrogate.terms.homes.copy(), self.surrogate.terms.shores.copy()
        homes[self.free], shores[self.free] = self.surrogate.points[sites], self.surrogate.shores[sites]
        return self.surrogate.with_terms(homes=homes, shores=shores)

    def relaxed(self, layout: _Layout, rng: np.random.Generator, rounds: int = HOMES.rounds) -> _Layout:
        """Move the borders and the homes in turn."""
        sites, partition = layout.sites, layout.partition
        for turn in range(rounds + 1):
            sites = self.good_sites(sites, partition, rng)[0] if turn else sites
            surrogate = self.at(sites)
            by_home = KDTree(surrogate.terms.homes).query(surrogate.points, [1, min(2, len(partition.prices))])[1]
            reps = nearby_options(surrogate, partition, by_home, *([self.cap.keepers] if self.cap else []))
            bounds, cost = self.band.bounds(surrogate, partition.hours(surrogate)), surrogate.cost_and_hours(reps)[0]
            temperatures = HOMES.cooling.temperatures()
            partition = move_borders(
                surrogate, partition, reps, cost, bounds, temperatures, rng, self.cap, firmness=HOMES.firmness
            )
        score = self.costs(_Layout(sites, partition)).sum()
        score += 2 * surrogate.most_price * self.band.excess(surrogate, partition.hours(surrogate))
        score += surrogate.measure_price * surrogate.measures.outside(partition.rep_of).sum()
        return _Layout(sites, partition, score)

    def costs(self, layout: _Layout) -> Floats:
        """Return what each unit costs beyond the hours of its own work."""
        surrogate, rep_of = self.at(layout.sites), layout.partition.rep_of
        return surrogate.cost_and_hours(rep_of[:, None])[0][:, 0] - surrogate.work * surrogate.terms.rate.min()

    def good_sites(self, sites: Indices, partition: Partition, rng: np.random.Generator, count: int = 1) -> Indices:
        """Return [k, free home] -> the k-th best customer of its territory to live at. They lie some way apart."""
        surrogate, found = self.at(sites), np.tile(sites, (count, 1))
        territories = members(partition.rep_of, len(partition.prices))
        for home, rep in enumerate(self.free):
            if not len(units := territories[rep]):
                continue
            tried = np.append(sites[home], rng.permutation(units[self.habitable[units]])[: HOMES.sites])
            local = surrogate.only(units, np.full(len(tried), rep))
            local = local.with_terms(homes=(points := surrogate.points[tried]), shores=surrogate.shores[tried])
            cost = local.cost_and_hours(np.tile(np.arange(len(tried), dtype=np.int32), (len(units), 1)))[0].sum(axis=0)
            apart = HOMES.apart * np.sqrt(local.points.var(axis=0).sum())
            for k in range(count):
                found[k, home] = tried[best := cost.argmin()]
                cost[np.linalg.norm(points - points[best], axis=1) <= apart] = np.inf
        return found


@dataclass(frozen=True)
class _Task:
    housing: _Housing
    sites: Indices
    seed: int
    relocations: int


def _search(start: _Task, halt: Flags) -> _Layout:
    housing, rng = start.housing, np.random.default_rng(start.seed)
    surrogate = housing.at(start.sites)
    homes, basic = surrogate.terms.homes, surrogate.terms.basic
    # Where customers lie far apart the drive from home adds most, so such work counts more than its own hours.
    weights = surrogate.work + rng.uniform(0, 1) * (surrogate.work - surrogate.visiting)
    given = housing.cap.keepers if housing.cap else bisect(surrogate.points, weights, homes, basic, rng)
    leader = housing.relaxed(_Layout(start.sites, completed(surrogate, given)), rng, 2 * HOMES.rounds)
    for _ in range(start.relocations):
        if halt[0]:
            break
        cost, sites = housing.costs(leader).clip(min=0) + 1e-9, leader.sites.copy()
        load = leader.partition.hours(housing.at(sites)) / (basic + 1e-9)
        # The least busy of a few reps moves, and the costlier a customer is for its work, the likelier the move to it.
        mover = min(rng.choice(len(sites), 3), key=lambda k: load[housing.free[k]])
        sites[mover] = rng.choice(len(cost), p=(chance := cost**2 / surrogate.work * housing.habitable) / chance.sum())
        moved = housing.at(sites)
        rep_of = np.where(leader.partition.rep_of == housing.free[mover], NONE, leader.partition.rep_of)
        nearest = KDTree(moved.terms.homes).query(moved.points)[1]
        rep_of = np.where((rep_of == NONE) | (nearest == housing.free[mover]), nearest, rep_of).astype(np.int32)
        partition = completed(moved, housing.cap.keepers if housing.cap else rep_of)
        trial = housing.relaxed(_Layout(sites, replace(partition, prices=leader.partition.prices)), rng)
        leader = min(leader, trial, key=lambda layout: layout.score)
    return leader


def place_homes(simulator: Simulator) -> tuple[Problem, Ints | None]:
    """Return the problem with its free homes moved, and each customer's rep in the territories that they suit."""
    problem, monitor = simulator.data.problem, simulator.monitor
    search = SearchContext(simulator, units := find_units(simulator, test_reach=False))
    if not len(units):
        return problem, None
    effort, rng, examples = EFFORTS[problem.settings.search.effort], search.rng("homes"), units.examples
    surrogate = replace(build_surrogate(simulator.data, units), points=simulator.data.as_driven[0][examples])
    free = np.flatnonzero([rep.free_home for rep in problem.reps])
    cap = None if units.most_moves is None else MoveCap.of(units, units.most_moves)
    habitable = _habitable([problem.customers[c] for c in examples])
    housing = _Housing(surrogate, Band.target(problem.settings.balance, surrogate, HOMES.inside), free, cap, habitable)
    sites = np.flatnonzero(habitable)[KDTree(surrogate.points[habitable]).query(surrogate.terms.homes[free])[1]]
    starts = [_Task(housing, sites, int(rng.integers(2**63)), effort.relocations) for _ in range(HOMES.starts)]
    layout = min(simulator.workers.map(_search, starts, monitor), key=lambda layout: layout.score)

    def housed(sites: Indices) -> Problem:
        return replace(problem, reps=rehoused(problem.reps, [problem.customers[c] for c in examples[sites]]))

    steps, futures = count(), search.futures("homes", 1)

    def simulated(sites: Indices) -> tuple[Records, Floats]:
        """Return each rep's ledger, and how many of his or her customers are out of reach."""
        data, unreached = ProblemData(housed(sites), monitor.aside), np.zeros(len(problem.reps))
        components = split_into_components(units.per_customer(layout.partition.rep_of[:, None]))
        for each in components:
            unreached[each.reps] = (~within_reach(data.subproblem(each.customers, each.reps), each.candidates)).sum()
        step, all_steps = next(steps), HOMES.calibrations + HOMES.finalists
        with monitor.part((all_steps + step) / (2 * all_steps), (all_steps + step + 1) / (2 * all_steps)):
            return replace(simulator, data=data).price(components, futures, effort.budget)[0, :-1], unreached

    sites = layout.sites
    if not monitor.skips("refining the homes"):
        for _ in range(HOMES.calibrations):
            corrected = layout.partition.corrected(housing.at(layout.sites), work_hours(simulated(layout.sites)[0]))
            layout = housing.relaxed(replace(layout, partition=corrected), rng)
        finalists = housing.good_sites(layout.sites, layout.partition, rng, HOMES.finalists)
        ledgers, unreached = (np.array(part)[:, free] for part in zip(*map(simulated, finalists), strict=True))
        sites = finalists[np.lexsort((total_cost(ledgers), unreached), axis=0)[0], np.arange(len(free))]
    return housed(sites), units.per_customer(layout.partition.rep_of)


def _habitable(customers: Sequence[Customer]) -> Flags:
    stray = np.array([customer.stray for customer in customers])
    return np.asarray(~stray | stray.all())


def with_fixed_homes(problem: Problem) -> Problem:
    if not any(rep.free_home for rep in problem.reps):
        return problem
    return replace(problem, reps=tuple(replace(rep, free_home=False) for rep in problem.reps))


def homes_are_worth_moving(data: ProblemData) -> bool:
    """Tell whether homes are free, and far enough from the work to matter. An uploaded matrix ties them down."""
    if not any(rep.free_home for rep in data.problem.reps) or is_matrix(data.problem.travel_source):
        return False
    points, homes, crossings = data.as_driven
    nearest = KDTree(homes).query(points)[1]
    minutes = crossings.legs(homes[nearest], data.home_shores[nearest], points, data.shores)[0]
    minutes = minutes * _habitable(data.problem.customers)
    far = np.average(minutes > HOMES.near_minutes, weights=visit_hours(data) + 1e-9)
    return bool(far > HOMES.far_share or minutes.max() > 3 * HOMES.near_minutes)
