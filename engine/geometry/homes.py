"""A first guess at homes that are free to be chosen. It knows no driving; a run over a wide area moves them."""

from collections.abc import Sequence

import numpy as np
import scipy  # It loads `scipy.optimize`, which is slow to import, only on first use.
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from engine.geometry.bisection import bisect, centres_of
from engine.geometry.sphere import points_of
from engine.model.people import Customer, Rep
from engine.model.rhythms import visits_a_week

ROUNDS = 8
"""Steps from a centroid towards the geometric median."""
NEAREST_KM = 0.1
"""No customer counts as nearer than this, so that none gets an infinite weight."""
DRIVE_MINUTES = 10
"""Added to each visit, so that short visits still count as work."""


def suggest_homes(customers: Sequence[Customer], count: int, fixed: Sequence[Rep] = ()) -> list[Customer]:
    """Return `count` customers, from north to south, who each lie amid a share of the work that `fixed` reps leave."""
    customers = [customer for customer in customers if not customer.stray] or customers
    points, parts = points_of(customers), count + len(fixed)
    weights = np.array([(c.visit_minutes + DRIVE_MINUTES) * visits_a_week(c) for c in customers])
    centres = np.tile(points.mean(axis=0), (parts, 1))
    labels = bisect(points, weights, centres, np.ones(parts), np.random.default_rng(0))
    centres = centres_of(points, weights, labels, centres)
    for _ in range(ROUNDS):
        # Weiszfeld's step towards the point with the least travel, which remote customers do not drag away.
        pull = weights / np.maximum(np.linalg.norm(points - centres[labels], axis=1), NEAREST_KM)
        centres = centres_of(points, pull, labels, centres)
    if fixed:
        centres = np.delete(
            centres, scipy.optimize.linear_sum_assignment(cdist(points_of(fixed), centres, "sqeuclidean"))[1], axis=0
        )
    return sorted((customers[c] for c in KDTree(points).query(centres)[1]), key=lambda c: (-c.lat, c.lon))
