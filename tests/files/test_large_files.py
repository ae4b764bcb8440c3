"""Small files that unpack to too much are refused, and never take this process with them."""

import gzip
import io
import zipfile
from datetime import date, timedelta

import pytest

from engine.files.formats import size_limits
from engine.files.formats.sheet import read_sheet
from engine.files.settings_file import read_settings
from engine.model.errors import InputError
from engine.model.times.days import Period
from engine.model.times.hours_text import parse_hours
from engine.projects.serialisers.parts import TooLarge, Unpacker

OPEN_DOCUMENT = "urn:oasis:names:tc:opendocument:xmlns"


def zipped(members):
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return stream.getvalue()


def repeated_cell(rows, columns):
    spaces = " ".join(f'xmlns:{name}="{OPEN_DOCUMENT}:{name}:1.0"' for name in ("office", "table", "text"))
    content = f"""<office:document-content {spaces}><office:body><office:spreadsheet><table:table table:name="S">
        <table:table-row table:number-rows-repeated="{rows}">
        <table:table-cell table:number-columns-repeated="{columns}" office:value-type="string"><text:p>x</text:p>
        </table:table-cell></table:table-row></table:table></office:spreadsheet></office:body></office:document-content>
    """.replace("\n        <", "<")
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest/>",
            "content.xml": content,
        }
    )


def test_a_workbook_that_takes_too_much_memory_ends_only_its_reader(monkeypatch):
    monkeypatch.setattr(size_limits, "MAX_READER_BYTES", 200_000_000)
    with pytest.raises(InputError, match="GB of memory to open"):
        read_sheet(repeated_cell(50_000, 300), "a.ods", "customers")
    assert read_sheet(repeated_cell(3, 2), "a.ods", "customers").cells.shape == (2, 2)


@pytest.mark.parametrize(
    ("make", "limit"),
    [
        (lambda: zipped({"xl/worksheets/sheet1.xml": "<row/>" * 1_100_000}), "250,000 rows"),
        (lambda: b"lat,lon" + b"\n" * 10_000_001, "rows"),
        (lambda: b"<table><tr>" + b"<td colspan=999>" * 31_000, "cells"),
    ],
    ids=["workbook", "text", "web page"],
)
def test_rows_and_cells_are_counted_before_they_are_made(make, limit):
    with pytest.raises(InputError, match=f"{limit}, which is the limit"):
        read_sheet(make(), "a.xlsx", "customers")


def test_a_project_s_part_is_weighed_by_what_it_would_become():
    text, lists = (gzip.compress(content) for content in (b'"' + b"x" * 30_000 + b'"', b"[" + b"[]," * 10_000 + b"[]]"))
    assert len(Unpacker(lambda _: text, 500_000).json("part")) == 30_000
    with pytest.raises(TooLarge):
        Unpacker(lambda _: lists, 500_000).json("part")


def test_settings_that_nest_without_end_get_a_message():
    with pytest.raises(InputError, match="not valid TOML"):
        read_settings(b"a = " + b"[" * 5000)


@pytest.mark.parametrize("hours", ["08:00-12:00", "20:00-02:00"])
def test_the_work_on_dated_rules_grows_with_their_number_and_not_with_its_square(hours, monkeypatch):
    asked, contains, rules = [], Period.__contains__, 1000
    monkeypatch.setattr(Period, "__contains__", lambda *arguments: asked.append(1) or contains(*arguments))
    parsed = parse_hours("; ".join(f"{date(2027, 1, 1) + timedelta(2 * k)} {hours}" for k in range(rules)))
    assert len(asked) < 100 * rules
    assert parsed.on(date(2027, 1, 4)) == (((0, 120),) if hours.startswith("20") else ())
