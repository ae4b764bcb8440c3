"""How the rows of a table were located, for the planner to review."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field

from engine.atlas.gazetteer import Spot
from engine.files.locating.repairs import Repair
from engine.model.people import LEVELS, Addressed
from engine.notes.note import Note

WORDS = {
    "given": "given coordinates",
    "address": "house number",
    "street": "street",
    "postcode": "postcode",
    "town": "town",
}
"""What the planner is told for each of the LEVELS."""


@dataclass(frozen=True)
class Doubt:
    """Rows with one town and postcode that were not found for certain, or with coordinates that seem wrong."""

    label: str
    """Also its key in `FileOptions.places`."""
    rows: list[int]
    reason: Note
    country: str
    placed: Spot | None
    level: str
    choices: tuple[Spot, ...]
    """The nearest to the other rows first."""
    repair: Repair | None = None
    """For given coordinates, what they were probably meant to be."""


@dataclass
class Survey:
    country: str = ""
    """That of the rows that name none."""
    looked_up: int = 0
    """How many rows came without coordinates."""
    doubts: list[Doubt] = field(default_factory=list)
    settled: dict[str, list[int]] = field(default_factory=dict)
    """The rows of each place that lies where the planner has put it, by its label."""
    postcodes_wanted: list[str] = field(default_factory=list)
    """The countries whose file of postcodes would help, and is not loaded."""


def levels_of(places: Iterable[Addressed]) -> dict[str, int]:
    """Count the places at each level that has any, the most exact first."""
    counts = Counter(place.located_by for place in places)
    return {level: counts[level] for level in LEVELS if counts[level]}
