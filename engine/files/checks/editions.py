"""A project that was stored with the reader's first edition keeps its reading, and is offered the present one."""

from typing import Any

from engine.files.checks.findings import Severity
from engine.files.mapping.questions import Answer, Question
from engine.files.parsed_sheet import ParsedSheet
from engine.notes import on_layouts


def offer_newer_reading(kept: ParsedSheet[Any], newer: ParsedSheet[Any], kind: str) -> None:
    """Ask only if the two differ."""
    changed = sum(kept.rows.get(row) != newer.rows.get(row) for row in {*kept.rows, *newer.rows})
    if changed and not newer.blocked:
        columns = [h for h in newer.mapping.values() if h not in kept.mapping.values() and h in kept.sheet.cells]
        question = Question((Answer("Read it anew", kind, "edition", None),), "Read this file anew?")
        remedy = on_layouts.newer_reading(len(kept.rows), len(newer.rows), changed, columns)
        kept.report(Severity.WARNING, remedy, question=question)
