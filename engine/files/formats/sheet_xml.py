"""What the readers of workbooks do not tell: hidden rows, formulas without values, and merged cells."""

import io
import posixpath
import re
import zipfile
from typing import Any
from xml.etree import ElementTree

from engine.files.formats.size_limits import MAX_ROWS

_HIDDEN_ROW = re.compile(rb"""<(?:\w+:)?row (?=[^>]*\bhidden=["'](?:1|true))(?:[^>]* )?r=["'](\d+)""")
_UNSAVED = re.compile(
    rb"""<(?:\w+:)?c (?![^>]*t=["']str)[^>]*?\br=["']([A-Z]+)(\d+)[^>]*>\s*<(?:\w+:)?f\b[^>]*(?:/>|>[^<]*</[\w:]+>)"""
    rb"\s*(?:<(?:\w+:)?v\s*(?:/>|></[\w:]+>)\s*)?</(?:\w+:)?c>"
)
"""A formula that has given empty text is marked as a string."""
_MERGED = re.compile(rb"""<(?:\w+:)?mergeCell ref=["']([A-Z]+)(\d+):[A-Z]+(\d+)""")
_ODS = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"


def hidden_rows(data: bytes, tab: str) -> frozenset[int]:
    """Return the numbers of a sheet's hidden rows. The old XLS format is not looked into."""
    if not zipfile.is_zipfile(io.BytesIO(data)):
        return frozenset()
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if "xl/workbook.xml" in archive.namelist():
            text = _xlsx_sheet(archive, tab)
            return frozenset(map(int, _HIDDEN_ROW.findall(text))) if b"hidden=" in text else frozenset()
        return _in_ods(archive.read("content.xml"), tab) if "content.xml" in archive.namelist() else frozenset()


def unsaved_formulas(data: bytes, tab: str) -> list[tuple[str, int]]:
    """Return the column letters and the row of each formula that a program has written without working it out."""
    return [(column.decode(), int(row)) for column, row in _found(_UNSAVED, data, tab, b"f>")]


def merged_downwards(data: bytes, tab: str) -> list[tuple[str, int, int]]:
    """Return the column letters, the first row and the last of each merged cell."""
    return [
        (column.decode(), int(top), int(bottom)) for column, top, bottom in _found(_MERGED, data, tab, b"mergeCell")
    ]


def _found(pattern: re.Pattern[bytes], data: bytes, tab: str, sign: bytes) -> list[Any]:
    """Search a sheet of an XLSX file, if it has this `sign` at all."""
    if not zipfile.is_zipfile(io.BytesIO(data)):
        return []
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        text = _xlsx_sheet(archive, tab) if "xl/workbook.xml" in archive.namelist() else b""
    return pattern.findall(text) if sign in text else []


def _xlsx_sheet(archive: zipfile.ZipFile, tab: str) -> bytes:
    sheets = ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
    link = next(v for sheet in sheets if sheet.get("name") == tab for k, v in sheet.items() if k.endswith("}id"))
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    target = next(each.attrib["Target"] for each in links if each.get("Id") == link)
    return archive.read(posixpath.normpath(posixpath.join("xl", target)).lstrip("/"))


def _in_ods(content: bytes, tab: str) -> frozenset[int]:
    if not re.search(rb'visibility="(collapse|filter)"', content):
        return frozenset()
    sheet = next(
        each for each in ElementTree.fromstring(content).iter(f"{_ODS}table") if each.get(f"{_ODS}name") == tab
    )
    hidden, number = set[int](), 1
    for row in sheet.iter(f"{_ODS}table-row"):
        following = number + int(row.get(f"{_ODS}number-rows-repeated", 1))
        if row.get(f"{_ODS}visibility", "visible") != "visible":
            hidden.update(range(number, min(following, 2 * MAX_ROWS)))
        number = following
    return frozenset(hidden)
