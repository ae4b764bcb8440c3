"""Simulated annealing of each unit's rep, on a Potts model with bounds on the reps' hours.

A unit pays its own cost with its rep, its distance from the territory's spine, and each bond to a neighbour who has
another rep. An augmented Lagrangian holds the bounds, and a Lagrangian `toll` holds the cap on moves.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.basics.arrays import Floats, Ints, Record, Records
from engine.kernels.districting.augmented_lagrangian import balance_penalty, multipliers, yielding_penalty
from engine.kernels.jit import inline, kernel
from engine.kernels.rng import below, uniform
from engine.kernels.structs import record

TERRITORY = record(
    hours=float,  # The rep's hours in the horizon at present.
    low=float,  # The fewest hours that the band allows.
    high=float,  # The most.
    price=float,  # The Lagrange multiplier of `high`: money that each hour costs on top of pay.
    subsidy=float,  # That of `low`: money that each hour earns.
    stiffness=float,  # Money an hour by which either is raised, while it lasts, for each hour outside the band.
    pace=float,  # Money an hour by which either grows after a sweep, for each hour outside the band.
    x=float,  # With y and z, the territory's centre, in km from that of the earth.
    y=float,
    z=float,
    mass=float,  # The sum of its units' `spread_cost`, by which the centre is weighted.
    home_x=float,  # With home_y and home_z, the rep's home, in the same km.
    home_y=float,
    home_z=float,
    elongation=float,  # The spine's length to either side of the centre, as a part of the way home.
)
"""A rep's hours and the territory's spine, a line through its centre that points at the rep's home.

Customers along the spine cost little, which is why a wedge can beat a disc when the rep lives outside it.
"""

LOAD = record(
    amount=float,  # The rep's sum at present, scaled to hours.
    low=float,  # The least that the band allows.
    high=float,  # The most.
    price=float,  # As in TERRITORY, like the next three.
    subsidy=float,
    stiffness=float,
    pace=float,
    most_price=float,  # Money an hour that the price and the subsidy never exceed, so that this band can give way.
)
"""A rep's sum of another measure than hours, such as revenue."""

OPTION = record(
    rep=int,  # Who would get the unit.
    moves=float,  # What its customers would then count against the cap on moves.
    cost=float,  # The money that it would cost this rep in the horizon.
    hours=float,  # The hours that it would take, driving included.
)
"""A rep whom a unit could have."""

UNIT = record(
    options=int,  # How many OPTION records it has.
    chosen=int,  # Which of them it has taken.
    rep=int,  # The rep of that option.
    x=float,  # With y and z, its position, in km from the centre of the earth.
    y=float,
    z=float,
    spread_cost=float,  # Money for each km between it and its territory's spine.
)
"""A customer, a group or an area that goes to one rep."""

SWEEPS_PER_CENTRING = 4
HOPELESS = 12
"""A move that costs more than so many temperatures is refused without drawing a random number."""
TOLL_GROWTH, TOLL_STEP, TOLL_DECAY = 1.1, 0.2, 0.95
"""After a sweep in which the cap blocked a move, the toll grows by a factor and a part of the temperature."""


class Bonds(NamedTuple):
    """Unit u's neighbours are `units[starts[u]:starts[u + 1]]`; parting from one costs its `strength`."""

    starts: Ints
    units: Ints
    strength: Floats


@inline
def _penalty(territory: Record, added: float) -> float:
    """Return the balance's penalty if the territory had `added` hours more."""
    hours = territory.hours + added
    return balance_penalty(
        territory.price, territory.subsidy, territory.stiffness, hours, territory.low, territory.high
    )


@inline
def _strain(load: Record, added: float) -> float:
    """Return what `added` to a load adds to its penalty."""
    terms, bounds = (load.price, load.subsidy, load.stiffness), (load.low, load.high, load.most_price)
    return yielding_penalty(*terms, load.amount + added, *bounds) - yielding_penalty(*terms, load.amount, *bounds)


@inline
def _km(unit: Record, territory: Record) -> float:
    """Return the distance from the unit to the territory's spine."""
    x, y, z = unit.x - territory.x, unit.y - territory.y, unit.z - territory.z
    a, b, c = territory.home_x - territory.x, territory.home_y - territory.y, territory.home_z - territory.z
    along = (x * a + y * b + z * c) / (a * a + b * b + c * c + 1e-12)
    along = min(max(along, -territory.elongation), territory.elongation)
    return math.sqrt((x - along * a) ** 2 + (y - along * b) ** 2 + (z - along * c) ** 2)


@inline
def _recentre(units: Records, territories: Records) -> None:
    """Move each centre to the mean of its units. An empty territory keeps the one it has."""
    for territory in territories:
        territory.mass = 0.0
    for unit in units:
        territory = territories[unit.rep]
        territory.mass += unit.spread_cost
        if unit.spread_cost > 0:
            part = unit.spread_cost / territory.mass
            territory.x += part * (unit.x - territory.x)
            territory.y += part * (unit.y - territory.y)
            territory.z += part * (unit.z - territory.z)


@kernel
def anneal_borders(
    units: Records,
    options: Records,
    bonds: Bonds,
    territories: Records,
    amounts: Floats,
    felt: Floats,
    loads: Records,
    temperatures: Floats,
    spare_moves: float,
    most_price: float,
    contact: float,
    random: NDArray[np.uint64],
) -> None:
    """Anneal the units' choices among `options[unit]`, with one sweep for each temperature in `temperatures`.

    After each sweep the prices follow the loads, up to `most_price`. The moves never rise by more than
    `spare_moves`, and while they are at that limit a rising toll drives out those that gain least.
    A unit only joins a territory that holds the share `contact` of its neighbours, or goes back to today's.
    `amounts` [unit, measure] add up to `loads` [rep, measure], but a move is judged by those that are `felt`.
    """
    toll = 0.0
    for sweep, temperature in enumerate(temperatures):
        if sweep % SWEEPS_PER_CENTRING == 0:
            _recentre(units, territories)
        blocked = False
        for u, unit in enumerate(units):
            if unit.options < 2:
                continue
            k = below(random, unit.options - 1)
            k += k >= unit.chosen
            old, new = options[u, unit.chosen], options[u, k]
            giver, taker = territories[old.rep], territories[new.rep]
            change = new.cost - old.cost + toll * (new.moves - old.moves)
            change += unit.spread_cost * (_km(unit, taker) - _km(unit, giver))
            relief = _penalty(giver, -old.hours) - _penalty(giver, 0.0)
            change += relief + _penalty(taker, new.hours) - _penalty(taker, 0.0)
            for m in range(amounts.shape[1]):
                change += _strain(loads[old.rep, m], -felt[u, m]) + _strain(loads[new.rep, m], felt[u, m])
            touching = 0
            for j in range(bonds.starts[u], bonds.starts[u + 1]):
                rep = units[bonds.units[j]].rep
                change += bonds.strength[j] * (int(rep == old.rep) - int(rep == new.rep))
                touching += rep == new.rep
            if touching < contact * (bonds.starts[u + 1] - bonds.starts[u]) and new.moves >= old.moves:
                continue
            if change > HOPELESS * temperature or (change > 0 and uniform(random) > math.exp(-change / temperature)):
                continue
            if new.moves - old.moves > spare_moves:
                blocked = True
                continue
            giver.hours -= old.hours
            taker.hours += new.hours
            for m in range(amounts.shape[1]):
                loads[old.rep, m].amount -= amounts[u, m]
                loads[new.rep, m].amount += amounts[u, m]
            unit.chosen, unit.rep = k, new.rep
            spare_moves -= new.moves - old.moves
        toll = toll * TOLL_GROWTH + TOLL_STEP * temperature if blocked else toll * TOLL_DECAY
        for territory in territories:
            price, subsidy = multipliers(
                territory.price, territory.subsidy, territory.pace, territory.hours, territory.low, territory.high
            )
            territory.price, territory.subsidy = min(price, most_price), min(subsidy, most_price)
        for row in loads:
            for load in row:
                price, subsidy = multipliers(load.price, load.subsidy, load.pace, load.amount, load.low, load.high)
                load.price, load.subsidy = min(price, load.most_price), min(subsidy, load.most_price)
