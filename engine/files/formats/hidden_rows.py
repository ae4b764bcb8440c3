"""The rows that a spreadsheet does not show, because they are filtered out or hidden. Calamine does not tell."""

import io
import posixpath
import re
import zipfile
from xml.etree import ElementTree

from engine.files.formats.size_limits import MAX_ROWS

_HIDDEN_ROW = re.compile(rb"""<(?:\w+:)?row (?=[^>]*\bhidden=["'](?:1|true))(?:[^>]* )?r=["'](\d+)""")
_ODS = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"


def hidden_rows(data: bytes, tab: str) -> frozenset[int]:
    """Return the numbers of a sheet's hidden rows. The old XLS format is not looked into."""
    if not zipfile.is_zipfile(io.BytesIO(data)):
        return frozenset()
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if "xl/workbook.xml" in archive.namelist():
            return _in_xlsx(archive, tab)
        return _in_ods(archive.read("content.xml"), tab) if "content.xml" in archive.namelist() else frozenset()


def _in_xlsx(archive: zipfile.ZipFile, tab: str) -> frozenset[int]:
    sheets = ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
    link = next(v for sheet in sheets if sheet.get("name") == tab for k, v in sheet.items() if k.endswith("}id"))
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    target = next(each.attrib["Target"] for each in links if each.get("Id") == link)
    text = archive.read(posixpath.normpath(posixpath.join("xl", target)).lstrip("/"))
    return frozenset(map(int, _HIDDEN_ROW.findall(text))) if b"hidden=" in text else frozenset()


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
