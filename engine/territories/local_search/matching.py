"""Exchanging whole territories between reps, as a linear assignment problem."""

import numpy as np
import scipy  # It loads `scipy.optimize`, which is slow to import, only on first use.
from scipy.spatial.distance import cdist

from engine.basics.arrays import NONE, Floats, Ints, members
from engine.territories.parameters import MATCHING
from engine.territories.surrogate.unit_costs import Surrogate


def swapped(surrogate: Surrogate, rep_of: Ints, cost: Floats) -> Ints:
    """Return each territory's new rep at the least [territory, rep] cost, among allowed reps with like hours."""
    if len(basic := surrogate.terms.basic) == 1:
        return np.zeros(1, np.int32)
    allowed = np.array([surrogate.allowed[units].all(axis=0) for units in members(rep_of, len(basic))])
    possible = allowed & np.isclose(basic[:, None], basic, rtol=MATCHING.same_hours)
    return scipy.optimize.linear_sum_assignment(np.where(possible, cost, np.inf))[1].astype(np.int32)


def matched_to(surrogate: Surrogate, rep_of: Ints, model: Ints) -> Ints:
    """Return each territory's new rep, so that most units have the rep they have in `model`.

    Only reps who are interchangeable swap, which leaves the cost as it is.
    """
    terms, known = surrogate.terms, model != NONE
    overlap = np.eye(len(terms.basic)) / 2
    np.add.at(overlap, (rep_of[known], model[known]), 1)
    rates = np.column_stack([terms.rate, terms.km_cost, terms.pace, terms.most])
    alike = (cdist(terms.homes, terms.homes) < MATCHING.same_depot_km) & (cdist(rates, rates) == 0)
    return swapped(surrogate, rep_of, np.where(alike, -overlap, np.inf))
