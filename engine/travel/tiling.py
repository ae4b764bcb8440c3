"""Cuts positions into cells of neighbours, and a table of wanted cell pairs into rectangles."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from engine.basics.arrays import Indices
from engine.travel.osrm import Positions


def split_into_cells(positions: Positions, chosen: Indices, most: int) -> Iterator[Indices]:
    """Halve the globe again and again until no cell has more than `most` of the chosen positions, which all differ.

    The cuts do not depend on the data, so a new customer changes one cell, and what is cached of the others stays good.
    """
    boxes = [(chosen, np.array([-180.0, -90.0]), np.array([360.0, 180.0]))]
    while boxes:
        inside, corner, size = boxes.pop()
        if len(inside) > most:
            across = np.arange(2) == size.argmax()
            half = np.where(across, size / 2, size)
            beyond = positions[inside, size.argmax()] >= (corner + half)[across]
            boxes += [(inside[beyond], corner + half * across, half), (inside[~beyond], corner, half)]
        elif len(inside):
            yield inside


def rectangles(wanted: NDArray[np.bool_], sizes: Sequence[int], side: int) -> Iterator[tuple[list[int], list[int]]]:
    """Cover the wanted pairs, and no others, with (rows, columns) of cells that hold about `side` places at most.

    OSRM searches once for each row and each column, so one large table is much cheaper than many small ones.
    """
    alike: dict[bytes, list[int]] = {}
    for row in np.flatnonzero(wanted.any(axis=1)).tolist():
        alike.setdefault(wanted[row].tobytes(), []).append(row)
    for rows in alike.values():
        for some_rows in _packed(rows, sizes, side):
            for columns in _packed(np.flatnonzero(wanted[rows[0]]).tolist(), sizes, side):
                yield some_rows, columns


def _packed(cells: list[int], sizes: Sequence[int], side: int) -> Iterator[list[int]]:
    pack: list[int] = []
    for cell in cells:
        if pack and sum(sizes[other] for other in pack) + sizes[cell] > side:
            yield pack
            pack = []
        pack.append(cell)
    yield pack
