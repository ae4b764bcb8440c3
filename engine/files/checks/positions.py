"""Positions that can be read but are not right: 0, 0, metres of a map grid, or swapped."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from engine.files.cells.spelling import words_of
from engine.files.checks.findings import Severity
from engine.files.mapping.questions import Answer, Question
from engine.files.parsed_sheet import ParsedSheet
from engine.geometry.sphere import to_space
from engine.model.reading import ReadingRules
from engine.notes import on_positions
from engine.notes.note import Note

Positions: TypeAlias = NDArray[np.float64]
"""Rows of latitude and longitude."""
Mask: TypeAlias = NDArray[np.bool_]

INHABITED = (-60, 80)
"""The latitudes between which customers are found."""
DESERTED = (
    *((-11, 1, 44.5, 55), (1, 4, 48, 60), (4, 8, 50, 60), (8, 12, 51.5, 60), (12.8, 14.5, 51, 60)),
    *((18.5, 22.8, 47, 55), (-60, -34, -35, 0)),
)
"""South, north, west and east of the sea off Somalia, the Empty Quarter and the South Atlantic, where much of Europe
and South America lands when it is swapped."""
FAR_KM = 500
CLOSER = 5
"""A swap is suspected if it brings a position this many times closer to the others."""
_WIDEST_DEGREES = 25
_LEAST_KM = 60
_SAMPLE = 2000


class PositionCheck:
    """Works on one table's positions, in which NaN is a row that is out already. `customers` guide those of a team."""

    def __init__(self, records: ParsedSheet[Any], kind: str, rules: ReadingRules, customers: Positions | None) -> None:
        self._records, self._kind, self._rules, self._customers = records, kind, rules, customers
        self._options = getattr(rules, kind)

    def mend(self, rows: list[int], positions: Positions) -> Positions:
        """Return the positions with the swaps that the planner chose, and NaN for those that cannot be used."""
        self._rows, self._all = np.array(rows, int), positions[:, ::-1].copy() if self._options.swap else positions
        if self._options.swap:
            self._records.report(Severity.NOTE, on_positions.swapped_as_chosen("all rows"))
        self._set_aside((self._all == 0).all(axis=1), on_positions.position_zero())
        if self._usable.any() and not (self._in_a_grid() or self._all_swapped()):
            self._mend_strays()
            self._warn_if_deserted()
        return self._all

    @property
    def _usable(self) -> Mask:
        return np.asarray(~np.isnan(self._all).any(axis=1))

    def _set_aside(self, which: Mask, remedy: Note) -> None:
        for row in self._rows[which].tolist():
            self._records.report(Severity.SET_ASIDE, remedy, row, "lat")
        self._all[which] = np.nan

    def _refuse(self, remedy: Note, question: Question | None = None) -> bool:
        self._records.report(Severity.ERROR, remedy, int(self._rows[self._usable][0]), "lat", question)
        self._all[:] = np.nan
        return True

    def _in_a_grid(self) -> bool:
        positions = self._all[self._usable]
        off_the_map = ((np.abs(positions).max(axis=1) > 180) | (np.abs(positions).min(axis=1) > 90)).mean()
        # X and Y that reach over half the globe are more likely the axes of a drawing.
        axes = {"x", "y"} <= {word for name in ("lat", "lon") for word in words_of(self._records.mapping.get(name, ""))}
        drawn = axes and np.ptp(np.quantile(positions, (0.25, 0.75), axis=0), axis=0).min() > _WIDEST_DEGREES
        if off_the_map > (0 if drawn else 0.5):
            return self._refuse(on_positions.not_degrees())
        if drawn:
            self._records.report(Severity.WARNING, on_positions.spread_over_continents(), column="lat")
        return False

    def _swap(self, label: str, kind: str) -> Answer:
        return Answer(label, kind, "swap", not getattr(self._rules, kind).swap)

    def _all_swapped(self) -> bool:
        positions, keep = self._all[self._usable], Answer("They are right", self._kind, "swap", False)
        if self._options.swap is not False and _only_when_swapped(positions).mean() > 0.5:
            answers = (self._swap("Swap them", self._kind), *[keep] * (not self._options.swap))
            return self._refuse(on_positions.file_seems_swapped(), Question(answers))
        if (
            self._customers is None
            or self._options.swap is False
            or _mirrored(positions, self._customers).mean() <= 0.5
        ):
            return False
        answers = (self._swap("Swap the customers'", "customers"), self._swap("Swap the team's", "reps"))
        return self._refuse(
            on_positions.one_file_is_swapped(),
            Question((*answers, *[Answer("Both are right", "reps", "swap", False)] * (not self._options.swap))),
        )

    def _mend_strays(self) -> None:
        usable, strays = self._usable, np.zeros(len(self._all), bool)
        positions = self._all[usable]
        if self._options.swap_strays is False or (self._customers is not None and self._options.swap is False):
            return
        if self._customers is not None:
            strays[usable] = _mirrored(positions, self._customers)
        else:
            # A swap takes a position across the line on which latitude equals longitude.
            above, sound = positions[:, 0] > positions[:, 1], ~_only_when_swapped(positions)
            if (lead := int((above & sound).sum() - (~above & sound).sum())) != 0:
                few = above != (lead > 0)
                strays[np.flatnonzero(usable)[few]] = _mirrored(positions[few], positions[~few])
        if not strays.any():
            return
        rows = self._records.sheet.rows_named(self._rows[strays].tolist())
        if self._options.swap_strays:
            self._all[strays] = self._all[strays, ::-1]
            self._records.report(Severity.NOTE, on_positions.swapped_as_chosen(rows))
            return
        self._set_aside(strays, on_positions.row_seems_swapped())
        answers = (
            Answer(label, self._kind, "swap_strays", label == "Swap them") for label in ("Swap them", "They are right")
        )
        self._records.report(Severity.WARNING, on_positions.rows_seem_swapped(rows), question=Question(tuple(answers)))

    def _warn_if_deserted(self) -> None:
        if self._customers is not None or self._options.swap is not None or not self._usable.any():
            return
        lat, lon = np.median(self._all[self._usable], axis=0)
        if any(south <= lat <= north and west <= lon <= east for south, north, west, east in DESERTED):
            answers = self._swap("Swap them", self._kind), Answer("They are right", self._kind, "swap", False)
            self._records.report(Severity.WARNING, on_positions.in_sea_or_desert(), question=Question(answers))


def _only_when_swapped(positions: Positions) -> Mask:
    """Which positions are not in the inhabited world, but would be."""
    lat, lon = positions.T
    low, high = INHABITED
    return np.asarray(((lat < low) | (lat > high)) & (np.abs(lat) <= 180) & (low <= lon) & (lon <= high))


def km_from_middle(positions: Positions) -> NDArray[np.float64]:
    points = to_space(*positions.T)
    return np.asarray(np.linalg.norm(points - np.median(points, axis=0), axis=1))


def _mirrored(positions: Positions, others: Positions) -> Mask:
    """Which positions are far from `others`, but would be among them if swapped."""
    if not len(positions) or not len(others):
        return np.zeros(len(positions), bool)
    from scipy.spatial import KDTree  # Most files have no position to test, and are spared the import.

    others = others[:: len(others) // _SAMPLE + 1]
    tree = KDTree(to_space(*others.T))
    as_given, swapped = (tree.query(to_space(*sides))[0] for sides in (positions.T, positions.T[::-1]))
    far = np.clip(3 * np.quantile(km_from_middle(others), 0.9), _LEAST_KM, FAR_KM)
    return np.asarray((as_given > far) & (swapped < np.minimum(as_given / CLOSER, FAR_KM)))
