"""The answers that an owner gave about a table, kept for the next file with the same headers, in any project."""

import hashlib
import json
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from engine.files.formats.sheet import Sheet
from engine.files.inputs import Inputs
from engine.files.intake import with_sheet
from engine.files.saved_rules import KINDS
from engine.model.reading import FileOptions
from engine.notes import on_layouts
from engine.projects.project_file import write_atomically


class RememberedAnswers:
    """One small file for each set of headers. It holds no cell. If it cannot be kept, the planner is asked again."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder / "answers"

    def note(self, before: Inputs, after: Inputs) -> None:
        """Keep the answers that a change has given or taken back."""
        for kind in KINDS:
            was, now = (getattr(inputs.settings.reading, kind).about_columns for inputs in (before, after))
            if (sheet := getattr(after, kind)) and sheet is getattr(before, kind) and now != was:
                with suppress(OSError):
                    write_atomically(self._path(kind, sheet), json.dumps(now).encode())

    def given(self, inputs: Inputs, kind: str) -> Inputs:
        """Return the inputs with the earlier answers for a table that has just been uploaded, and has none."""
        sheet = getattr(inputs, kind)
        if kind in KINDS and not (own := getattr(inputs.settings.reading, kind)).about_columns:
            with suppress(OSError, ValueError):
                if answers := FileOptions.model_validate_json(self._path(kind, sheet).read_bytes()).about_columns:
                    noted = replace(sheet, notes=(*sheet.notes, on_layouts.answers_remembered()))
                    return with_sheet(inputs, kind, noted, own.changed(**answers))
        return inputs

    def _path(self, kind: str, sheet: Sheet) -> Path:
        headers = "\n".join(sorted(sheet.cells.columns)).encode(errors="replace")
        return self._folder / f"{kind}-{hashlib.sha256(headers).hexdigest()[:24]}.json"
