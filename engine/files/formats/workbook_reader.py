"""The sheets of XLSX, XLS and ODS files as rows of text. This runs in a process of its own: see `workbook_process`."""

import io
import re
import unicodedata
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime, time, timedelta
from typing import Any
from warnings import catch_warnings

from python_calamine import CalamineError, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from engine.files.formats import size_limits
from engine.files.formats.sheet_xml import hidden_rows, merged_downwards, unsaved_formulas
from engine.model.errors import InputError

_PIECE_BYTES = 2**24
_ROW = re.compile(rb"<(?:\w+:)?row[ >/]")
_PADDED = re.compile(r"0[0\\ -]*0")
"""A number format, such as 00000, under which 7 is the id 00007."""
_BEYOND_CALAMINE = re.compile(rb' t="e"|<c r="(?:[A-Z]{3}|[A-Z]+\d{7})')
"""Errors such as #N/A, which it reads as empty, and cells so far out that its grid would be huge."""


class WorkbookReader:
    """Calamine reads all three formats quickly. The few XLSX files of which it would lose something go to openpyxl."""

    def __init__(self, data: bytes, name: str, kind: str) -> None:
        self._data, self._name, self._kind = data, name, kind
        with self._explained():
            self._careful = data.startswith(b"PK") and self._inspect()
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = [sheet for sheet in self._book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        self.tabs = tuple(sheet.name for sheet in sheets)
        self.visible = tuple(sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible) or self.tabs

    def rows(self, tab: str) -> Iterator[list[str]]:
        with self._explained():
            if self._careful:
                yield from self._formatted_rows(tab)
            elif (sheet := self._book.get_sheet_by_name(tab)).start is not None:
                rows = sheet.to_python(skip_empty_area=False)
                for (top, left), (bottom, _) in _merged(sheet):  # Each row keeps what it shows.
                    for row in rows[top + 1 : bottom + 1]:
                        row[left : left + 1] = rows[top][left : left + 1]
                for row in rows:
                    yield list(map(_text, row))

    def hidden_rows(self, tab: str) -> frozenset[int]:
        with self._explained():
            return hidden_rows(self._data, tab)

    def unsaved_formulas(self, tab: str) -> list[tuple[str, int]]:
        with self._explained():
            return unsaved_formulas(self._data, tab)

    def _inspect(self) -> bool:
        """Refuse an archive that is too large, and tell whether it needs the careful reader."""
        with zipfile.ZipFile(io.BytesIO(self._data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > size_limits.MAX_UNPACKED_BYTES:
                raise size_limits.too_large(self._name, size_limits.MAX_UNPACKED_BYTES // 10**6, "MB when unpacked")
            names = archive.namelist()
            styles = archive.read("xl/styles.xml") if "xl/styles.xml" in names else b""
            careful = bool(re.search(rb'formatCode="0[0\\ -]*0"', styles))
            for sheet in (name for name in names if re.fullmatch(r"xl/worksheets/[^/]+\.xml", name)):
                with archive.open(sheet) as member:
                    rows, tail = 0, b""
                    while piece := member.read(_PIECE_BYTES):
                        if (rows := rows + len(_ROW.findall(piece))) > size_limits.MAX_SHEET_ROWS:
                            most = min(size_limits.most_rows(self._kind), size_limits.MAX_SHEET_ROWS)
                            raise size_limits.too_large(self._name, most, "rows")
                        careful, tail = careful or bool(_BEYOND_CALAMINE.search(tail + piece)), piece[-20:]
            return careful

    def _formatted_rows(self, tab: str) -> Iterator[list[str]]:
        from openpyxl import load_workbook
        from openpyxl.utils import column_index_from_string

        with catch_warnings(action="ignore"):
            sheet = load_workbook(io.BytesIO(self._data), read_only=True, data_only=True)[tab]
        sheet.reset_dimensions()
        starting, running = defaultdict(list), dict[int, tuple[int, str]]()
        for letters, top, bottom in merged_downwards(self._data, tab):
            starting[top].append((column_index_from_string(letters) - 1, bottom))
        for number, row in enumerate(sheet.iter_rows(), 1):
            texts = [_shown(cell) for cell in row]
            running = {column: merged for column, merged in running.items() if number <= merged[0]}
            for column, (_, text) in running.items():
                texts += [""] * (column + 1 - len(texts))
                texts[column] = text
            running |= {
                column: (bottom, texts[column]) for column, bottom in starting.pop(number, ()) if column < len(texts)
            }
            yield texts

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except (InputError, MemoryError, KeyboardInterrupt, GeneratorExit, SystemExit):
            raise
        except PasswordError:
            raise InputError(f"{self._name} has a password. Save a copy without it.") from None
        except BaseException:  # A damaged file fails in many ways, and a panic in calamine is not an Exception.
            raise InputError(
                f"{self._name} is damaged or is not a workbook. Open it in a spreadsheet, and save it as XLSX or CSV."
            ) from None


def _merged(sheet: Any) -> list[Any]:
    """Calamine knows no merged cells in ODS. It gives None for them, or from version 0.12 on an error."""
    try:
        return sheet.merged_cell_ranges or []
    except CalamineError:
        return []


def _shown(cell: Any) -> str:
    text = _text(cell.value)
    if text.isdecimal() and _PADDED.fullmatch(cell.number_format):
        return text.zfill(cell.number_format.count("0"))
    return text


def _text(value: object) -> str:
    match value:
        case str():
            return unicodedata.normalize("NFC", value)
        case float():
            return f"{value:.0f}" if value.is_integer() and abs(value) < 1e21 else f"{value:.15g}"
        case None:
            return ""
        case date() if value.year <= 1900 or (value.year, value.month, value.day) == (1904, 1, 2):
            # 24:00 and later, in a format that shows no date. A workbook counts its days from 1900 or from 1904.
            return _text(timedelta(hours=24 + getattr(value, "hour", 0), minutes=getattr(value, "minute", 0)))
        case datetime():
            return value.isoformat(" ", "seconds").removesuffix(" 00:00:00")
        case date():
            return value.isoformat()
        case time():
            return _text(datetime.combine(date.min, value) - datetime.min)
        case timedelta():
            minutes, seconds = divmod(round(value.total_seconds()), 60)
            return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return str(value)
