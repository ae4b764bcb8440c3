"""Rules for a leg's time that kernels apply to numbers, and other code to whole arrays. They need no Numba."""

from typing import Any

import numpy as np

NEAR_MINUTES = 20.0
"""A slow part of the map holds up no more than so many minutes of a drive that begins or ends in it."""
WALKING_PACE = 60 / 4.5
"""Minutes for a km."""


def slowed(minutes: Any, slowness: Any) -> Any:
    """Return the minutes of a drive whose two ends together have that slowness."""
    return minutes + slowness * np.minimum(minutes, NEAR_MINUTES)


def at_pace(minutes: Any, km: Any, pace: Any, least_pace: Any, parking: Any) -> Any:
    """Return a rep's minutes for a leg. Where walking is quicker than parking anew, the rep walks."""
    return np.maximum(minutes, km * least_pace) * pace + np.minimum(parking, km * WALKING_PACE)
