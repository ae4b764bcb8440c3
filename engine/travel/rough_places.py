"""Customers who are known only by their town or postcode, and so share one point. They are not free to drive between.

For the simulation alone, they are scattered over the area. No table, map or calendar shows these positions.
"""

import re
from collections.abc import Sequence
from hashlib import blake2b

import numpy as np
from scipy.spatial import KDTree
from scipy.special import ndtri

from engine.atlas.towns import towns_at
from engine.basics.arrays import Floats
from engine.basics.text import fold
from engine.geometry.sphere import EARTH_RADIUS_KM
from engine.model.people import Customer
from engine.notes import on_places
from engine.notes.note import Note

SPREAD_KM = 0.4, 0.003, 5.0
"""The standard deviation of a town's customers along each axis: the least, that for the square root of one
inhabitant, and the most. A town of 100,000 gets 1.3 km."""
TOWN_KM = 4
"""A point belongs to the largest town within this distance."""
OF_THE_GAP = 0.5
"""A postcode's customers spread no further than this part of the way to the next postcode."""


def scattered(customers: Sequence[Customer], points: Floats) -> Floats:
    """Return the customers' points in space, with those moved apart that share a town's or a postcode's."""
    rough = np.flatnonzero([customer.is_rough for customer in customers])
    if len(rough) < 2:
        return points
    middles, at = np.unique(points[rough], axis=0, return_inverse=True)
    doors = [_door(customers[c]) for c in rough.tolist()]
    sharing = np.bincount([middle for middle, _ in set(zip(at.tolist(), doors, strict=True))])
    least, factor, most = SPREAD_KM
    towns = towns_at(middles, TOWN_KM)
    spread = np.minimum(least + factor * np.sqrt(towns["population"].where(towns["km"] <= TOWN_KM, 0).to_numpy()), most)
    gaps = KDTree(middles).query(middles, [3])[0][:, 0]
    by_postcode = np.array([customers[c].located_by == "postcode" for c in rough.tolist()])
    km = np.where(by_postcode, np.minimum(spread, least + OF_THE_GAP * gaps)[at], spread[at]) * (sharing[at] > 1)
    # Each customer's step depends on its door alone, so it stays when others come or go.
    digests = b"".join(blake2b(door.encode(errors="replace"), digest_size=12).digest() for door in doors)
    steps = ndtri((np.frombuffer(digests, "<u4").reshape(-1, 3) + 0.5) / 2**32)
    moved = points.copy()
    moved[rough] += km[:, None] * steps
    moved[rough] *= EARTH_RADIUS_KM / np.linalg.norm(moved[rough], axis=1, keepdims=True)
    return moved


def _door(customer: Customer) -> str:
    """Return a name that the rows at one site, or with one street address, share. A street alone is no address."""
    address = fold(customer.address)
    holds_postcode = customer.located_by == "postcode" and fold(customer.postcode) in address
    has_number = len(re.findall(r"\d[\d-]*", address)) > holds_postcode
    return customer.site_id or (" ".join(re.findall(r"\w+", address)) if has_number else customer.customer_id)


def note_on_rough_places(customers: Sequence[Customer]) -> Note | None:
    rough = sum(customer.is_rough for customer in customers)
    return on_places.rough_places(rough) if rough else None
