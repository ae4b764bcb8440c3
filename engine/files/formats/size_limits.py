"""How large a file may be. Beyond these limits the answer is a quick refusal, not a machine out of memory."""

from engine.model.errors import InputError

MAX_BYTES = 200_000_000
MAX_UNPACKED_BYTES = 600_000_000
MAX_SETTINGS_BYTES = 5_000_000
MAX_READER_BYTES, LEAST_READER_BYTES, READER_BYTES_A_BYTE = 1_400_000_000, 400_000_000, 200
MAX_CHARACTERS = 200_000_000
MAX_SHEET_ROWS = 1_048_576
"""Excel's own limit. Here empty rows count too."""
MAX_CELLS = 30_000_000
MAX_COLUMNS = 1_000
MAX_ROWS = 250_000
MAX_REPS = 2_000
MAX_MATRIX_COLUMNS = 5_001
MAX_MATRIX_ROWS = 5_000_000


def most_rows(kind: str) -> int:
    return {"": MAX_MATRIX_ROWS, "reps": MAX_REPS}.get(kind, MAX_ROWS)


def reader_bytes(size: int) -> int:
    """Return the memory in which a workbook of so many bytes must open."""
    return min(LEAST_READER_BYTES + READER_BYTES_A_BYTE * size, MAX_READER_BYTES)


def require_size(name: str, size: int) -> None:
    if size > MAX_BYTES:
        raise too_large(name, MAX_BYTES // 10**6, "MB")


def require_few_marks(name: str, text: str) -> None:
    """Refuse a text with too many line ends or separators, before splitting it takes many times its memory."""
    if max(map(text.count, "\r\n")) > 2 * MAX_MATRIX_ROWS:
        raise too_large(name, MAX_MATRIX_ROWS, "rows")
    if max(map(text.count, ",;\t|")) > 2 * MAX_CELLS:
        raise too_large(name, MAX_CELLS, "cells")


def require_shape(name: str, kind: str, rows: int, columns: int) -> None:
    """Refuse a table that is too large for its kind. One without a kind may be a matrix."""
    for size, most, what in (
        (rows, most_rows(kind), "rows"),
        (columns, MAX_COLUMNS if kind else MAX_MATRIX_COLUMNS, "columns"),
        (rows * columns, MAX_CELLS, "cells"),
    ):
        if size > most:
            raise too_large(name, most, what)


def too_large(name: str, most: int, what: str) -> InputError:
    return InputError(
        f"{name} has more than {most:,} {what}, which is the limit. "
        "Remove the rows, columns and sheets that you do not need, or plan one region at a time."
    )
