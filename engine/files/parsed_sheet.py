"""A sheet as understood: its mapping, its records, and what stood in the way."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Generic, Self

import pandas as pd

from engine.files.cells.split_hours import PARTS
from engine.files.checks.findings import Finding, Severity
from engine.files.formats.grid import distinct
from engine.files.formats.sheet import Sheet
from engine.files.locating.survey import Survey
from engine.files.mapping.questions import Question
from engine.files.mapping.schema import T
from engine.notes.note import Note

if TYPE_CHECKING:
    from engine.files.layouts.folding import Folded

_STAND_INS = {
    **dict.fromkeys(("lat", "lon"), ("position",)),
    **dict.fromkeys(("opening_hours", "working_hours"), PARTS),
}


@dataclass(eq=False)
class ParsedSheet(Generic[T]):
    """Checks add to it through `report`."""

    sheet: Sheet
    mapping: Mapping[str, str] = field(default_factory=dict)
    """The file's header for each of our columns that it has."""
    rows: dict[int, T] = field(default_factory=dict)
    """The usable records by row number."""
    findings: list[Finding] = field(default_factory=list)
    classes: tuple[str, ...] = ()
    """The classes of customers that the sheet names, whether or not the settings say what they mean."""
    survey: Survey | None = None
    """How the rows were located, if the sheet has addresses or doubtful positions."""
    guessed: frozenset[str] = frozenset()
    """Those of our columns whose headers were only guessed. No row is lost for what stands under them."""
    folded: "Folded | None" = None
    """The table with one row for each customer, if the sheet has one for each visit."""

    @property
    def cells(self) -> pd.DataFrame:
        """The cells under the headers of `mapping`, and under the numbers of `rows`."""
        return self.folded.cells if self.folded else self.sheet.cells

    def rows_behind(self, row: int) -> list[int]:
        """Return all rows of the sheet that a record was made from."""
        return self.folded.members.get(row, [row]) if self.folded else [row]

    @property
    def blocked(self) -> bool:
        """Whether an error or an open question stands in the way of a plan."""
        return any(finding.severity is Severity.ERROR for finding in self.findings)

    def copy(self) -> Self:
        return replace(self, rows=dict(self.rows), findings=list(self.findings))

    def report(
        self,
        severity: Severity,
        remedy: Note,
        row: int | None = None,
        column: str = "",
        question: Question | None = None,
    ) -> None:
        """Add a finding about one of our columns. Setting a row aside removes its record."""
        names = (column, *_STAND_INS.get(column, ()))
        header = next((self.mapping[name] for name in names if name in self.mapping), column)
        value = self._texts(header).get(row, "") if row else ""
        origin = self.sheet.origin(row) if row and self.sheet.offsets else None
        self.findings.append(Finding(severity, self.sheet.name, remedy, row, header, value.strip(), question, origin))
        if severity is Severity.SET_ASIDE and row:
            self.rows.pop(row, None)

    def _texts(self, header: str) -> dict[int, str]:
        cells = self.sheet.cells
        if header not in cells:
            return {}
        return self.sheet.remember(f"texts of {header}", None, cells[header].to_dict)

    def rejected(self) -> pd.DataFrame:
        """Return the rows set aside: file, row and reason, and then their cells."""
        reasons = defaultdict(list)
        for finding in self.findings:
            if finding.severity is Severity.SET_ASIDE and finding.row:
                for row in self.rows_behind(finding.row):
                    reasons[row].append(finding.reason)
        rows = sorted(reasons)
        numbers, told = [self.sheet.origin(row)[1] for row in rows], [" ".join(reasons[row]) for row in rows]
        why = pd.DataFrame({"file": self.sheet.name, "row": numbers, "reason": told})
        table = pd.concat([why, self.sheet.cells.loc[rows].reset_index(drop=True)], axis=1)
        return table.set_axis(distinct(table.columns), axis=1)
