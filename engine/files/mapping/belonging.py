"""Whether the answers for one file hold for another. "4" may mean weeks in one list, and visits in the next."""

from collections.abc import Callable
from dataclasses import replace
from heapq import nsmallest
from zlib import crc32

from engine.files.formats.sheet import Sheet
from engine.files.mapping.input_tables import TABLES
from engine.model.errors import InputError
from engine.model.reading import FileOptions
from engine.notes import on_sheets

SAMPLED_ROWS = 12
_PLACES = ("lat", "lon", "position", "address", "postcode", "town")


def _hashes(sheet: Sheet, kind: str, options: FileOptions) -> set[int]:
    """Hash each row's place, which next month's export of the same list will mostly have too."""
    table = next(table for table in TABLES if table.kind == kind)
    mapping = table.recognise(sheet.cells.columns) | options.columns
    headers = [mapping[name] for name in _PLACES if mapping.get(name) in sheet.cells] or list(sheet.cells.columns)
    return {crc32("|".join(row).encode(errors="replace")) for row in sheet.cells[headers].to_numpy().tolist()}


def fingerprint(sheet: Sheet, kind: str, options: FileOptions) -> str:
    """Return a sample of the rows' hashes that does not depend on their order (MinHash)."""
    return " ".join(f"{each:08x}" for each in nsmallest(SAMPLED_ROWS, _hashes(sheet, kind, options)))


def is_same_list(sheet: Sheet, kind: str, options: FileOptions) -> bool:
    """Tell whether most of the rows for which the answers were given are in this sheet."""
    sample, present = options.given_for.split(), {f"{each:08x}" for each in _hashes(sheet, kind, options)}
    return 2 * sum(each in present for each in sample) > len(sample)


def fitting(options: FileOptions, sheet: Sheet, kind: str) -> tuple[FileOptions, list[str]]:
    """Return the answers that hold for a sheet, and the keys of the others.

    For another list, only what can be checked holds: a choice of columns that it has, and a sheet of that name.
    """
    if options.given_for and is_same_list(sheet, kind, options):
        return options.changed(given_for=""), []
    named = set(filter(None, options.columns.values()))
    kept = FileOptions(
        columns=options.columns if named and named <= set(sheet.cells) else {},
        sheet=options.sheet if options.sheet == sheet.tab else None,
    )
    return kept, [key for key, value in options if key != "given_for" and value != getattr(kept, key)]


def read_with_saved_answers(
    read: Callable[[FileOptions], Sheet], kind: str, options: FileOptions
) -> tuple[Sheet, FileOptions]:
    """Read a file under those of the answers that hold for it. A note of the sheet names the others."""
    try:
        sheet = read(options)
    except InputError:  # It may lack the sheet, or have another encoding.
        sheet = read(FileOptions())
    kept, unused = fitting(options, sheet, kind)
    if "encoding" in unused:
        sheet = read(kept)
    notes = [on_sheets.answers_of_another_file(sheet.name, unused)] if unused else []
    return replace(sheet, notes=(*sheet.notes, *notes)), kept
