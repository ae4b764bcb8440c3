"""What reading a file has to tell the planner."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum

import pandas as pd

from engine.basics.text import first_few
from engine.files.mapping.questions import Question
from engine.model.errors import InputError
from engine.notes import on_sheets
from engine.notes.note import Note

SHOWN_VALUE_LENGTH = 60
MOST_ALIKE = 10


class Severity(StrEnum):
    """From worst to mildest."""

    ERROR = "error"
    """Nothing can be planned until this is mended."""
    SET_ASIDE = "set aside"
    """The row is left out and the rest goes on."""
    WARNING = "warning"
    """The row is used, but probably does not say what was meant."""
    NOTE = "note"
    """A default or a choice that the planner should know of."""


@dataclass(frozen=True, slots=True)
class Finding:
    """`remedy` says what is wrong and what to do. `column` is spelled as in the file. All of it is plain text."""

    severity: Severity
    file: str
    remedy: Note
    row: int | None = None
    column: str = ""
    value: str = ""
    question: Question | None = None
    """What the planner can choose to settle this."""
    origin: tuple[str, int] | None = None
    """The sheet and the row in it, if several sheets are read together and `row` counts through them all."""

    @property
    def place(self) -> tuple[str, int | None]:
        """The file and the row in which the planner finds it."""
        return (f"{self.file}, sheet {self.origin[0]}", self.origin[1]) if self.origin else (self.file, self.row)

    @property
    def reason(self) -> str:
        """The remedy, after the column and value that it is about."""
        value = self.value if len(self.value) <= SHOWN_VALUE_LENGTH else self.value[:SHOWN_VALUE_LENGTH] + "…"
        cell = self.column + (f" = {value!r}" if value else "")
        return f"{cell}: {self.remedy}" if cell else self.remedy

    def __str__(self) -> str:
        file, row = self.place
        place = ", ".join(filter(None, (file, f"row {row}" if row else "")))
        how = f" {self.question.how_to_answer()}" if self.question else ""
        return (place and place + (", " if self.column else ": ")) + self.reason + how


def in_order(findings: Iterable[Finding]) -> tuple[Finding, ...]:
    """Sort the worst first, and then by file and row."""
    rank = {severity: position for position, severity in enumerate(Severity)}
    return tuple(sorted(findings, key=lambda finding: (rank[finding.severity], finding.file, finding.row or 0)))


def findings_table(findings: Iterable[Finding]) -> pd.DataFrame:
    rows = [(f.severity.value, *f.place, f.column, f.value, str(f.remedy)) for f in findings]
    return pd.DataFrame(rows, columns=["severity", "file", "row", "column", "value", "remedy"]).astype({"row": "Int64"})


def alike(findings: Iterable[Finding]) -> list[list[Finding]]:
    """Group the findings that are of one kind and severity, and about one column of one file."""
    groups = defaultdict(list)
    for finding in findings:
        groups[finding.severity, finding.file, finding.column, finding.remedy.kind].append(finding)
    return list(groups.values())


def describe(findings: Iterable[Finding], most: int | None = MOST_ALIKE) -> list[str]:
    """Return a line for each finding, but for no more than `most` that are alike. The others are counted.

    Rows with a warning are planned all the same. From three on, each sentence is therefore given once, and there are
    never more than MOST_ALIKE.
    """
    lines = []
    for group in alike(findings):
        first, shown = group[0], group[:most]
        if first.severity in (Severity.WARNING, Severity.NOTE) and len(group) > 2:
            examples: dict[str, Finding] = {}
            shown = [each for each in group if examples.setdefault(each.remedy, each) is each][:MOST_ALIKE]
        lines += [f"{first.severity}: {finding}" for finding in shown]
        told = set(map(id, shown))
        if others := [finding for finding in group if id(finding) not in told]:
            rows = first_few((str(finding.place[1]) for finding in others if finding.row), MOST_ALIKE)
            more = on_sheets.more_alike(len(others), rows)
            lines.append(f"{first.severity}: {Finding(first.severity, first.file, more, column=first.column)}")
    return lines


def raise_errors(findings: Iterable[Finding], *, strict: bool = False) -> None:
    """Raise InputError if there are errors, or with `strict` if rows were set aside. It names both."""
    told = in_order(findings)
    grave = [f for f in told if f.severity in (Severity.ERROR, Severity.SET_ASIDE)]
    if grave and grave[0].severity is Severity.ERROR:
        causes = [f for f in told if f.remedy.kind == "formulas_unsaved"]  # They explain why cells seem empty.
        raise InputError("\n".join(line.removeprefix(f"{Severity.ERROR}: ") for line in describe(grave + causes)))
    if grave and strict:
        raise InputError("\n".join(["Some rows cannot be used, and none may be left out.", *describe(grave, None)]))
