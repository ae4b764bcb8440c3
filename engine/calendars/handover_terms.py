"""Which reps a simulation may hand its customers to, and at what price."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from engine.basics.arrays import NONE, Floats, Indices, Records
from engine.kernels.routing.handovers import BAND, BOND, HOLDING, MEMBER, OFFER, Handovers


@dataclass(frozen=True)
class Choices:
    """Units, sites and reps are numbered within the subproblem. The arrays are those of `Handovers`."""

    unit_of: Indices
    """Each site's unit."""
    offers: Records
    """A unit's first offer is that of its present rep, and offers of NONE pad."""
    amounts: Floats
    bands: Records
    bonds: csr_array
    """[unit, unit] -> money for giving the two to different reps."""
    spare: float
    chance: float

    @property
    def open(self) -> bool:
        """Whether any unit has a choice."""
        return bool((self.offers["rep"][:, 1:] != NONE).any())


def handovers_of(choices: Choices | None, sites: Indices, visits: Indices) -> Handovers:
    """Return the kernels' state for jobs at these `sites`, each of which begins with that entry of `visits`."""
    if choices is None:
        nothing = np.zeros(0, np.intp)
        choices = Choices(
            nothing, np.zeros((0, 1), OFFER), np.zeros((0, 1, 1)), np.zeros((0, 1), BAND), csr_array((0, 0)), 0, 0
        )
        sites = visits = nothing
    unit_of, units, links = choices.unit_of[sites], np.zeros(len(choices.offers), HOLDING), choices.bonds.tocoo()
    members, bonds = np.zeros(len(sites), MEMBER), np.zeros(links.nnz, BOND)
    members["job"] = np.argsort(unit_of, kind="stable")
    members["visit"] = visits[members["job"]]
    strongest = np.lexsort((-links.data, links.row))
    bonds["unit"], bonds["strength"] = links.col[strongest], links.data[strongest]
    for first, count, owners in (("first_member", "members", unit_of), ("first_bond", "bonds", links.row)):
        units[count] = np.bincount(owners, minlength=len(units))
        units[first] = np.cumsum(units[count]) - units[count]
    units["offers"] = np.where(units["members"], np.count_nonzero(choices.offers["rep"] != NONE, axis=1), 1)
    units["rep"], open_units = choices.offers["rep"][:, 0], np.flatnonzero(units["offers"] > 1).astype(np.int32)
    return Handovers(
        units,
        members,
        bonds,
        np.ascontiguousarray(choices.offers),
        np.ascontiguousarray(choices.amounts),
        choices.bands.copy(),
        unit_of.astype(np.int32),
        open_units,
        np.zeros(len(units) + 1, np.int32),
        np.array([float(choices.spare)]),
        float(choices.chance * bool(len(open_units))),
    )
