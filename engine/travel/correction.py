"""What was learned from real drives, put to use: the slowness of places, and corrected tables of legs."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.spatial.distance import cdist

from engine.basics.arrays import Floats
from engine.geometry.sphere import to_space
from engine.kernels.leg_formulas import slowed
from engine.model.roads import LegFinder, Legs
from engine.model.settings import Learned, Patch
from engine.travel.straight import LegCurves

SLOWNESS = -0.3, 1.5
"""The range for one place. Even between two of the fastest, a longer drive takes longer."""


def closeness(middles: Floats, radii: Floats, points: Floats) -> Floats:
    """Return [..., patch] -> how far each point belongs to each patch: 1 at its middle, and fading like a bell."""
    squares = cdist(points.reshape(-1, 3), middles, "sqeuclidean").astype(np.float32)
    squares *= -0.5 / radii**2
    near = np.exp(squares.clip(min=-25, out=squares), out=squares)  # Tiny floats are slow to compute with.
    return near.reshape(*points.shape[:-1], len(middles))


def slowness_at(patches: Sequence[Patch], points: Floats) -> Floats:
    if not patches:
        return np.zeros(points.shape[:-1])
    positions, radii, slowness = (np.array(column) for column in zip(*patches, strict=True))
    return np.clip(closeness(to_space(*positions.T), radii, points) @ slowness, *SLOWNESS)


def corrected(find_legs: LegFinder, learned: Learned | None, slowness: Floats) -> LegFinder:
    """Return the legs of a matrix or a road network as the drives have shown them. `slowness` is each place's."""
    if learned is None:
        return find_legs
    curves = LegCurves.as_learned(learned)

    def legs(chosen: NDArray[np.intp]) -> Legs:
        minutes, km = (table.astype(float) for table in find_legs(chosen))
        minutes = slowed(curves.minutes(minutes), slowness[chosen][:, None] + slowness[chosen])
        return Legs(minutes.astype(np.float32), curves.km(km).astype(np.float32))

    return legs
