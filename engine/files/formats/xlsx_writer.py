"""Tables as an Excel workbook in which text stays text."""

import io
import re
from collections.abc import Collection, Mapping
from datetime import date, datetime
from typing import Any

import pandas as pd

from engine.files.cells.spelling import word_set, words_of
from engine.files.formats.file_names import numbered
from engine.model.errors import InputError

MAX_ROWS = 1_048_575
_TITLE_LENGTH = 31
_WIDEST = 50
_CREATED = datetime(2000, 1, 1)  # A fixed date, so that the same tables give the same bytes.
_NUMBER = re.compile(
    r"(?=.{,15}$)(?!\d{12})-?(0|[1-9]\d*)(\.\d*[1-9])?|-(0|[1-9]\d*)[.,](\d\d?)|-?(0|[1-9]\d{,2})[.,]\d{4,}"
)
"""Text that loses nothing as a number: not 007, 1.10, 1,234, or 12 digits and more, which Excel shows as 5.9E+12."""
_IDENTIFIERS = word_set(
    "id no nr number numer nummer número code kod código phone tel telefon teléfono telefone téléphone mobile fax "
    "gln ean gtin vat nip regon siret siren cnpj rut zip postcode plz cep"
)
"""Words in the headers of columns whose digits are no amount."""


def to_xlsx(tables: Mapping[str, pd.DataFrame], printable: Collection[str] = ()) -> bytes:
    """Write one sheet for each table, under a title that Excel accepts. Nothing is written as a formula or a link.

    Numbers and dates keep their type. Text that is plainly a number becomes one, except in columns of ids or phones.
    A `printable` table starts a page at each value of its first column, and a line where its second one changes.
    """
    stream = io.BytesIO()
    import xlsxwriter  # Most runs write no workbook.

    with xlsxwriter.Workbook(stream, {"in_memory": True, "default_date_format": "yyyy-mm-dd"}) as book:
        book.set_properties({"created": _CREATED})
        bold = book.add_format({"bold": True})
        titles = numbered((_title(name) for name in tables), _TITLE_LENGTH)
        for title, (name, table) in zip(titles, tables.items(), strict=True):
            if len(table) > MAX_ROWS:
                raise InputError(f"{title} has {len(table):,} rows, more than Excel can hold. Export it as CSV.")
            _write(sheet := book.add_worksheet(title), table, bold)
            if name in printable:
                _lay_out_pages(book, sheet, table)
    return stream.getvalue()


def _title(name: str) -> str:
    title = re.sub(r"[\[\]:*?/\\\x00-\x1f]", " ", name)[:_TITLE_LENGTH].strip("' ")
    return title + "_" if title.lower() in ("", "history") else title


def _write(sheet: Any, table: pd.DataFrame, bold: Any) -> None:
    for column, (header, series) in enumerate(table.items()):
        values, is_id = series.dropna(), _names_an_id(str(header))
        sheet.write_string(0, column, str(header), bold)
        # In a column that is too narrow, a long number would show as 5.9E+10.
        longest = max(len(str(header)), values.astype("str").str.len().max() if len(values) else 0)
        sheet.set_column(column, column, min(longest + 3, _WIDEST))
        for row, value in zip(series.notna().to_numpy().nonzero()[0].tolist(), values.tolist(), strict=True):
            _write_cell(sheet, row + 1, column, value, is_id)
    sheet.freeze_panes(1, 0)
    if len(table.columns):
        sheet.autofilter(0, 0, len(table), len(table.columns) - 1)


def _names_an_id(header: str) -> bool:
    words = words_of(header)
    return header.lower().endswith("id") or (not _IDENTIFIERS.isdisjoint(words) and "of" not in words)


def _lay_out_pages(book: Any, sheet: Any, table: pd.DataFrame) -> None:
    changes = (table.iloc[:, :2] != table.iloc[:, :2].shift()).to_numpy()
    # Numbers go left too, or they would run into the text of the next column.
    plain, ruled = (book.add_format({"align": "left", "top": line}) for line in (0, 1))
    for row, changed in enumerate(changes.tolist(), 1):
        sheet.set_row(row, None, ruled if any(changed) else plain)
    sheet.set_h_pagebreaks([row + 1 for row in changes[:, 0].nonzero()[0].tolist() if row])
    sheet.print_area(0, 0, len(table), len(table.columns) - 1)
    sheet.fit_to_pages(1, 0)
    sheet.repeat_rows(0)
    sheet.set_header("&L&A&RPage &P of &N")


def _write_cell(sheet: Any, row: int, column: int, value: object, is_id: bool) -> None:
    if isinstance(value, bool):
        sheet.write_boolean(row, column, value)
    elif isinstance(value, int | float) and abs(value) != float("inf"):
        sheet.write_number(row, column, value)
    elif isinstance(value, date):
        sheet.write_datetime(row, column, value)
    elif not is_id and _NUMBER.fullmatch(text := str(value)) and text.isascii():
        sheet.write_number(row, column, float(text.replace(",", ".")))
    elif (text := str(value)).startswith("<r>") and text.endswith("</r>"):  # XlsxWriter would take it for markup.
        sheet.write_rich_string(row, column, text[0], text[1], text[2:])
    elif text:
        sheet.write_string(row, column, text)
