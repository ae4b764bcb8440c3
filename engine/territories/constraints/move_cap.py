"""The cap on customers who leave their present rep."""

from dataclasses import dataclass

import numpy as np

from engine.basics.arrays import NONE, Floats, Ints
from engine.geometry.bisection import centres_of
from engine.territories.constraints.units import Units


@dataclass(frozen=True)
class MoveCap:
    """New customers, and those whose rep has left, go anywhere without counting."""

    most: float
    held: Floats
    """The weight of each unit's customers who have a present rep. Unless the cap is on revenue, it is their number."""
    staying: Floats
    """[unit, rep] -> that of those who have this one."""
    keepers: Ints
    """Each unit's allowed rep who keeps most of its customers, or NONE if none keeps any."""

    @classmethod
    def of(cls, units: Units, most: float) -> "MoveCap":
        counted = (units.of != NONE) & (units.current != NONE)
        staying = np.zeros(units.allowed.shape)
        np.add.at(staying, (units.of[counted], units.current[counted]), units.move_weights[counted])
        kept = staying * units.allowed
        keepers = np.where(kept.any(axis=1), kept.argmax(axis=1), NONE).astype(np.int32)
        return cls(most, staying.sum(axis=1), staying, keepers)

    def moves(self, reps: Ints) -> Floats:
        """Return the weight of the customers who move for each of [unit, k] -> rep."""
        return self.held[:, None] - np.take_along_axis(self.staying, reps, axis=1)

    def enforce(self, units: Units, reps: Ints, homes: Floats) -> Ints:
        """Bring [unit, k] -> rep within the cap, handing back first the units that lie best for their present rep."""
        back = np.where(self.keepers == NONE, reps[:, 0], self.keepers)
        moves = self.moves(np.column_stack([reps[:, 0], back]))
        excess, relief = moves[:, 0].sum() - self.most, moves[:, 0] - moves[:, 1]
        if excess <= 0:
            return reps
        centres = centres_of(units.points, units.visits, back, homes)
        old, new = (np.linalg.norm(units.points - centres[choice], axis=1) for choice in (back, reps[:, 0]))
        moved = np.flatnonzero(relief > 0)
        moved = moved[np.argsort((old - new)[moved], kind="stable")]
        undone = moved[: np.searchsorted(np.cumsum(relief[moved]), excess) + 1]
        reps = reps.copy()
        reps[undone] = NONE
        reps[undone, 0] = back[undone]
        return reps
