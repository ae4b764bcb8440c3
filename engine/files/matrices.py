"""Uploaded driving times and distances, long (one row a pair) or square (rows are from, columns are to)."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import permutations

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from engine.basics.text import first_few
from engine.files.cells.numbers import TWO_READINGS
from engine.files.cells.spelling import plain_name
from engine.files.checks.findings import Finding, Severity
from engine.files.formats.grid import BEYOND_HEADER
from engine.files.formats.sheet import Sheet
from engine.model.errors import InputError
from engine.model.people import Customer, Rep
from engine.model.roads import Place
from engine.model.settings import Settings
from engine.notes import on_drives, on_places, on_sheets
from engine.travel.matrix import Incomplete, Matrix, MatrixRoads, Quantity

UNITS: dict[str, tuple[Quantity, float]] = {
    "seconds": ("minutes", 1 / 60),
    "minutes": ("minutes", 1),
    "hours": ("minutes", 60),
    "metres": ("km", 1 / 1000),
    "km": ("km", 1),
    "miles": ("km", 1.609344),
}
_ALIASES = {
    "seconds": ("s", "sec", "secs"),
    "minutes": ("min", "mins"),
    "hours": ("h",),
    "metres": ("m", "meters"),
    "km": ("kilometres", "kilometers"),
    "miles": ("mi",),
}
_SPELLINGS = {spelling: unit for unit in UNITS for spelling in (unit, *_ALIASES[unit])}
_FROM = ("from", "fromid", "origin", "originid", "source", "sourceid")
_TO = ("to", "toid", "destination", "destinationid", "target", "targetid")
_NO_WAY = ("inf", "none", "null", "unreachable")


@dataclass(frozen=True, eq=False)
class MatrixFile:
    """`unit` is for a file that states none. `zone` names a traffic zone; empty is free-flowing traffic."""

    sheet: Sheet
    unit: str = ""
    zone: str = ""

    @cached_property
    def matrices(self) -> tuple[Matrix, ...]:
        """The times and distances that the file holds. Raises InputError."""
        cells = self.sheet.cells
        if BEYOND_HEADER in cells:
            self._refuse(cells[BEYOND_HEADER] != "", "The row has more cells than the header. Remove the extra ones.")
        start, end = (next((h for h in cells.columns if plain_name(h) in names), None) for names in (_FROM, _TO))
        return self._long(start, end) if start and end else self._square()

    def _long(self, start: str, end: str) -> tuple[Matrix, ...]:
        cells = self.sheet.cells
        others = [header for header in cells.columns if header not in (start, end)]
        units = {header: unit for header in others if (unit := _unit_in(header))}
        unstated = [header for header in others if header not in units]
        if len(unstated) == 1 and (self.unit or not units):
            units[unstated[0]] = self._given_unit(f"Name the column '{unstated[0]}' after its unit")
        if not units:
            raise self._error(f"No column states a unit. Name the times or distances one of {', '.join(UNITS)}.")
        pairs = pd.DataFrame({"from": cells[start].str.strip(), "to": cells[end].str.strip()})
        self._refuse((pairs == "").any(axis=1), "An id is empty. Fill in both ends of the drive.")
        self._refuse(pairs.duplicated(), "An earlier row has the same pair. Keep one of them.")
        codes, ids = pd.factorize(pd.concat([pairs["from"], pairs["to"]]))
        matrices = []
        for header, unit in units.items():
            values = np.full((len(ids), len(ids)), np.nan, np.float32)
            values[codes[: len(cells)], codes[len(cells) :]] = self._numbers(cells[[header]])[:, 0]
            matrices.append(self._matrix(ids, values, unit))
        return tuple(matrices)

    def _square(self) -> tuple[Matrix, ...]:
        cells = self.sheet.cells
        starts, ends = cells.iloc[:, 0].str.strip(), cells.columns[1:]
        if not starts.isin(ends).any():
            raise self._error(
                "This is not a matrix. Give the columns from, to and minutes, "
                "or a square with the same ids along the top and down the first column."
            )
        self._refuse(starts.duplicated(), "An earlier row has the same id. Keep one of them.")
        unit = _unit_in(cells.columns[0]) or self._given_unit("Write it in the top left cell")
        ids = ends.union(pd.Index(starts), sort=False)
        values = pd.DataFrame(self._numbers(cells.iloc[:, 1:]), index=starts, columns=ends)
        return (self._matrix(ids, values.reindex(index=ids, columns=ids).to_numpy(np.float32), unit),)

    def _matrix(self, ids: pd.Index, values: NDArray[np.float32], unit: str) -> Matrix:
        quantity, scale = UNITS[unit]
        return Matrix(self.sheet.name, quantity, self.zone, ids, values * np.float32(scale))

    def _numbers(self, cells: pd.DataFrame) -> NDArray[np.float32]:
        """Return NaN for an empty cell, and infinity where there is no way."""
        codes, distinct = pd.factorize(cells.to_numpy().ravel())
        texts = pd.Series(distinct, dtype="str").str.strip().str.lower()
        unclear = texts.str.fullmatch(TWO_READINGS.pattern) & ~texts.str.contains(
            self.sheet.dialect.decimal, regex=False
        )
        texts = texts.str.replace(",", ".")
        numbers = pd.to_numeric(texts.mask(texts.isin(_NO_WAY), "inf"), errors="coerce")
        for faulty, remedy in (
            (unclear, "This mark may be decimal or stand between thousands. Save without marks between thousands."),
            ((texts != "") & ~(numbers >= 0), "Write a number of 0 or more, or 'none' where there is no way."),
        ):
            if (bad := faulty.to_numpy()[codes]).any():
                row, column = divmod(int(bad.argmax()), cells.shape[1])
                raise self._error(remedy, cells.index[row], cells.columns[column], str(cells.iat[row, column]))
        return numbers.to_numpy(np.float32)[codes].reshape(cells.shape)

    def _given_unit(self, remedy: str) -> str:
        if self.unit not in UNITS:
            raise self._error(f"The unit is not stated. {remedy}: {', '.join(UNITS)}.")
        return self.unit

    def _refuse(self, rows: pd.Series, remedy: str) -> None:
        if rows.any():
            raise self._error(remedy, rows.index[int(rows.argmax())])

    def _error(self, remedy: str, row: int | None = None, column: str = "", value: str = "") -> InputError:
        return InputError(str(Finding(Severity.ERROR, self.sheet.name, on_sheets.refused(remedy), row, column, value)))


def read_roads(
    files: Sequence[MatrixFile], settings: Settings, customers: Sequence[Customer], reps: Sequence[Rep]
) -> tuple[MatrixRoads | None, list[Finding]]:
    """Combine the files, and check before any run that they cover the customers and the reps' depots."""
    if not files:
        return None, []
    places = [Place(customer.customer_id, customer.lat, customer.lon) for customer in customers]
    for rep in reps:
        places.append(Place(rep.rep_id, rep.lat, rep.lon))
        if rep.end_lat is not None and rep.end_lon is not None:
            places.append(Place(f"{rep.rep_id}:end", rep.end_lat, rep.end_lon))
    try:
        matrices, travel = tuple(m for file in files for m in file.matrices), settings.travel
        roads = MatrixRoads(matrices, travel.detour_factor, travel.estimate_missing)
        named = [zone.name for zone in settings.traffic if zone.name]
        if unknown := [zone for zone in roads.zones if zone not in named]:
            raise InputError(
                f"The rules have no traffic zone {first_few(unknown)}. They name: {first_few(named) or 'none'}."
            )
        roads.among(places, lambda _: None)
    except Incomplete as error:
        return None, [Finding(Severity.ERROR, "", on_drives.matrix_incomplete(str(error)))]
    except InputError as error:
        return None, [Finding(Severity.ERROR, "", on_sheets.refused(str(error)))]
    findings = [] if roads.layer("km", "") else [Finding(Severity.NOTE, "", on_places.km_estimated())]
    if lacking := roads.lacking(places):
        findings.append(Finding(Severity.WARNING, "", on_drives.matrix_filled_in(lacking)))
    return roads, findings


def matrix_template() -> Sheet:
    """Return the long form, for the ids of the other templates."""
    along = {"C001": 7, "C002": 12, "R01": 0, "R02": 18}
    rows = [(a, b, 2 * (km := abs(along[a] - along[b])) + (a < b), km) for a, b in permutations(along, 2)]
    return Sheet.of("matrix.csv", pd.DataFrame(rows, columns=["from", "to", "minutes", "km"]))


def _unit_in(header: str) -> str:
    """Return the unit that ends a header such as `minutes`, `duration_s` or `Distance (km)`, if any."""
    words = re.findall("[a-z]+", header.lower())
    return unit_named(words[-1]) if words else ""


def unit_named(word: str) -> str:
    """Return the key of UNITS that a word in lower case stands for, if any."""
    return _SPELLINGS.get(word, "")
