"""A closer estimate of a whole territory: the tours of its typical days, formed by the sweep heuristic.

The days sweep around the rep's home, so that each serves one direction, and customers who are due often come up on
more of them. Unlike costs that add up over units, this sees that a second town costs its whole drive, however little
work it holds.
"""

import numpy as np

from engine.basics.arrays import Floats, Indices, Ints, members
from engine.kernels.districting.farthest_insertion import SPOT, drive_days
from engine.territories.parameters import TYPICAL_DAYS
from engine.territories.surrogate.unit_costs import Surrogate


def tour_costs(surrogate: Surrogate, rep_of: Ints) -> tuple[Floats, Floats]:
    """Return each rep's cost and hours."""
    terms, count = surrogate.terms, len(surrogate.terms.homes)
    rough_cost, rough_hours = (np.bincount(rep_of, x[:, 0], count) for x in surrogate.cost_and_hours(rep_of[:, None]))
    driven = [_driven(surrogate, rep, units, rough_hours[rep]) for rep, units in enumerate(members(rep_of, count))]
    km, minutes = TYPICAL_DAYS.hindrance * np.array(driven).T
    hours = np.bincount(rep_of, surrogate.visiting, count) + minutes / 60 * terms.pace
    cost = hours * terms.rate + km * terms.km_cost
    weight = TYPICAL_DAYS.unit_cost_weight_with_nights if terms.nights.any() else TYPICAL_DAYS.unit_cost_weight
    # The tours know no water, so a territory with a crossing is priced by its units alone.
    crossing = np.bincount(rep_of, surrogate.shores != terms.shores[rep_of], count)
    weights = np.where(crossing, 1, weight * (1 - surrogate.touring))
    return cost + weights * (rough_cost - cost), hours + weights * (rough_hours - hours)


def _driven(surrogate: Surrogate, rep: int, units: Indices, hours: float) -> Floats:
    """Return the km and the working minutes that a rep drives in the horizon, who works about so many `hours`."""
    if not len(units):
        return np.zeros(2)
    terms, home = surrogate.terms, surrogate.terms.homes[rep]
    units = units[np.argsort(np.linalg.norm(surrogate.points[units] - home, axis=1), kind="stable")]
    visits, work = surrogate.visits[units], surrogate.work[units]
    days = min(max(hours / (TYPICAL_DAYS.filled * terms.plain_day[rep]), visits.max(), 1), terms.days[rep])
    # The customer with the most visits needs that many full tours. Some of the other days stay near home.
    near_days = min(max(days - visits.max(), 0), TYPICAL_DAYS.most_near_home * days)
    movable = TYPICAL_DAYS.movable * np.minimum(visits, near_days)
    taken = movable * work / visits + 1e-9
    near = movable * (1 + (work.sum() * near_days / days - taken.cumsum()) / taken).clip(0, 1)
    return _swept(surrogate, home, units, visits - near, days - near_days) + _swept(
        surrogate, home, units, near, near_days
    )


def _swept(surrogate: Surrogate, home: Floats, units: Indices, visits: Floats, days: float) -> Floats:
    """Return the km and the working minutes of making these visits on so many days."""
    units, visits = units[visits > 0], visits[visits > 0]
    if not len(units):
        return np.zeros(2)
    points = surrogate.points[units]
    east, north = (home[0] * points[:, 1] - home[1] * points[:, 0]) / np.linalg.norm(home), points[:, 2] - home[2]
    order = np.argsort(np.arctan2(east, north), kind="stable")
    units, visits = units[order], visits[order]
    work = surrogate.work[units] * visits / surrogate.visits[units]
    spots = np.zeros(len(units) + 1, SPOT)
    spots["x"], spots["y"], spots["z"] = np.vstack([home, points[order]]).T
    spots["phase"][1:] = work.cumsum() / work.sum() + TYPICAL_DAYS.scatter * surrogate.touring * surrogate.jitter[units]
    spots["share"][1:] = visits / max(days, visits.sum() / TYPICAL_DAYS.most_stops)
    tour = np.zeros(len(spots), np.int32)
    km, minutes, commute = drive_days(spots, tour, TYPICAL_DAYS.days, surrogate.crossings.lines.bands)
    return days * np.array([km, minutes if surrogate.commute_counts else minutes - commute])
