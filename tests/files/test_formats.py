"""Whatever saved a table, its cells come out the same."""

import io
import zipfile
from datetime import date, datetime, time, timedelta

import openpyxl
import pandas as pd
import pytest
import xlsxwriter
import xlwt

from engine.files.formats import size_limits
from engine.files.formats.csv_text import Dialect
from engine.files.formats.file_names import safe_names
from engine.files.formats.sheet import read_sheet
from engine.files.formats.xlsx_writer import to_xlsx
from engine.files.inputs import Inputs
from engine.model.errors import InputError
from engine.model.reading import FileOptions

ROWS = [["id", "name", "lat", "lon"], ["007", "Żółw, Café", 50.25, -3.5], ["8", "Nº 2", 51.0, 4.125]]
CELLS = [["007", "Żółw, Café", "50.25", "-3.5"], ["8", "Nº 2", "51", "4.125"]]


def xlsx(sheets, **formats):
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for r, row in enumerate(rows):
                sheet.write_row(r, 0, row, book.add_format(formats))
    return stream.getvalue()


def xls(rows):
    book, stream = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("A")
    for r, row in enumerate(rows):
        for c, cell in enumerate(row):
            sheet.write(r + 2, c + 1, cell)
    book.save(stream)
    return stream.getvalue()


def ods(rows):
    stream = io.BytesIO()
    pd.DataFrame(rows).to_excel(stream, engine="odf", header=False, index=False)
    return stream.getvalue()


def web_page(rows):
    return pd.DataFrame(CELLS, columns=rows[0]).to_html(index=False).encode()


@pytest.mark.parametrize(
    "save", [lambda rows: xlsx({"A": rows}), xls, ods, web_page], ids=["xlsx", "xls", "ods", "html"]
)
def test_workbooks_are_known_by_their_content(save):
    sheet = read_sheet(save(ROWS), "named.csv")
    assert (list(sheet.cells), sheet.cells.to_numpy().tolist(), sheet.dialect.workbook) == (ROWS[0], CELLS, True)


def test_dates_and_times_of_a_workbook_become_text_that_reads_back():
    book, stream = openpyxl.Workbook(), io.BytesIO()
    book.active.append(list("abcde"))
    book.active.append([date(2027, 3, 4), datetime(2027, 3, 4, 9, 30), time(0, 30), timedelta(hours=24), 590123412345])
    book.active["F1"], book.active["F2"] = "f", 1.0
    book.active["F2"].number_format = "h:mm"
    book.save(stream)
    expected = ["2027-03-04", "2027-03-04 09:30:00", "00:30:00", "24:00:00", "590123412345", "24:00:00"]
    assert read_sheet(stream.getvalue(), "a.xlsx").cells.loc[2].tolist() == expected


def test_zeros_that_only_a_number_format_shows_survive():
    assert read_sheet(xlsx({"A": [["id"], [7]]}, num_format="00000"), "a.xlsx").cells["id"].tolist() == ["00007"]


def test_an_error_in_a_workbook_is_not_an_empty_cell():
    book, stream = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["id", "interval_days"])
    book.active.append(["a", "#REF!"])
    book.save(stream)
    assert read_sheet(stream.getvalue(), "a.xlsx").cells.loc[2].tolist() == ["a", "#REF!"]


def test_each_table_finds_its_sheet_unless_one_is_chosen():
    data = xlsx({"Empty": [], "Read me": [["Hello"], ["there"]], "Vertreter": ROWS, "Tabelle1": ROWS})
    assert [read_sheet(data, "a.xlsx", kind).tab for kind in ("customers", "reps")] == ["Tabelle1", "Vertreter"]
    assert read_sheet(data, "a.xlsx", "customers", FileOptions(sheet="vertreter")).tab == "Vertreter"
    with pytest.raises(InputError, match=r"no sheet 'North'.*Read me, Vertreter"):
        read_sheet(data, "a.xlsx", "customers", FileOptions(sheet="North"))


NAMES = {
    "cp1250": ["Łódź", "Gdańsk|Kraków", "Mały", "Sącz", "Częstochowa", "Żory", "Świecie|Café", "Plzeň|Třebíč", "Toruń"],
    "iso8859-2": ["Września|Środa|Łąka"],
    "cp852": ["Poznań|Września|Łąka"],
    "cp1252": [
        "Müller|Straße",
        "Peñalolén|Ñuñoa",
        "São João|Conceição",
        "Crèmerie|Sœur",
        "Logroño",
        "Århus|Køge",
        "1ª|Nº 5",
    ],
    "cp850": ["Müller|Straße|Köln"],
    "mac-roman": ["Müller|Straße|Köln", "Crèmerie|Hôtel|Café"],
    "cp1254": ["Şişli|Kadıköy|Beyoğlu"],
    "cp1251": ["Аптека|Москва|Магазин"],
    "cp932": ["東京薬局|さくら商店"],
}


@pytest.mark.parametrize(
    ("encoding", "names"), [(e, names.split("|")) for e, lists in NAMES.items() for names in lists]
)
def test_a_few_accented_names_show_the_code_page(encoding, names):
    sheet = read_sheet("\n".join(["name;n", *(f"{name};1" for name in names)]).encode(encoding), "a.csv")
    assert sheet.cells["name"].tolist() == names
    assert "Check that these look right" in sheet.notes[0]


def test_a_chosen_code_page_wins_over_a_guess_but_not_over_utf8():
    chosen = FileOptions(encoding="cp1250")
    for encoding in ("cp1250", "utf-8"):
        assert read_sheet("name\nPeńa".encode(encoding), "a.csv", "", chosen).cells["name"].tolist() == ["Peńa"]


def test_one_stray_byte_does_not_garble_a_utf8_file():
    sheet = read_sheet("name\nŻółw\n".encode() + b"Caf\xe9", "a.csv")
    assert (sheet.cells["name"].tolist(), len(sheet.notes)) == (["Żółw", "Café"], 1)


@pytest.mark.parametrize(
    "text",
    [
        "sep=^\nid^lat^lon\n007^50.5^20.5",
        "Accounts, north; all\nPrinted on,2027-01-05\n\nid;lat;lon\n007;50.5;20.5\n;;",
        ",,,,\n,id,,lat,lon\n,007,,50.5,20.5,",
        "id,Position,\n,lat,lon\n007,50.5,20.5",
        '"id", "lat", "lon"\n"007", "50.5", "20.5"',
        'id,lat,lon\n="007",50.5,20.5\x1a',
        '"id,lat,lon"\n"007,50.5,20.5"',
    ],
    ids=["sep", "titles", "margins", "two header rows", "spaces", "text formula", "all in one cell"],
)
def test_the_table_is_found_in_its_wrapping(text):
    assert read_sheet(text.encode(), "a.csv").cells.to_dict("records") == [{"id": "007", "lat": "50.5", "lon": "20.5"}]


def test_a_stray_quotation_mark_swallows_no_rows():
    sheet = read_sheet(b'id,name\n1,"Sun" Ltd\n2,"Moon\n3,"A, B"\n4,5" nails', "a.csv")
    assert sheet.cells["name"].to_dict() == {2: '"Sun" Ltd', 3: '"Moon', 4: "A, B", 5: '5" nails'}


def test_a_file_without_a_header_loses_no_row():
    assert read_sheet(b"a,50.25,20.5\nb,50.75,20.25", "a.csv").cells["column 1"].to_dict() == {1: "a", 2: "b"}


@pytest.mark.parametrize(
    "data", [xlsx({"A": ROWS})[:-200], b"\xd0\xcf\x11\xe0" + bytes(600), b'[{"lat": 1}]', b"%PDF-1.7"]
)
def test_other_and_damaged_files_get_a_remedy(data):
    with pytest.raises(InputError, match=r"^a\.xlsx is .*XLSX"):
        read_sheet(data, "a.xlsx")


def test_files_beyond_the_limits_are_refused(monkeypatch):
    with pytest.raises(InputError, match="more than 2,000 rows"):
        read_sheet(b"lat,lon\n" + b"1,2\n" * 2001, "a.csv", "reps")
    with pytest.raises(InputError, match="more than 1,000 columns"):
        read_sheet(b"a," * 1001, "a.csv", "customers")
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", "")
        archive.infolist()[0].file_size = size_limits.MAX_UNPACKED_BYTES + 1
    with pytest.raises(InputError, match="more than 600 MB when unpacked"):
        read_sheet(stream.getvalue(), "a.xlsx")
    monkeypatch.setattr(size_limits, "MAX_BYTES", 1_000_000)
    with pytest.raises(InputError, match="more than 1 MB"):
        read_sheet(bytes(1_000_001), "a.csv")


def test_a_note_in_a_far_corner_of_a_workbook_is_refused_without_filling_the_memory():
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["lat", "lon"])
        sheet.write(20_000, 16_000, "x")
    with pytest.raises(InputError, match="columns"):
        read_sheet(stream.getvalue(), "a.xlsx", "customers")


@pytest.mark.parametrize(
    ("upload", "export"),
    [
        (Dialect("cp1250", ";", ","), Dialect("utf-8-sig", ";", ",")),
        (Dialect("utf-8", "\t", ","), Dialect("utf-16", "\t", ",")),
        (Dialect("utf-8", "|", "."), Dialect("utf-8-sig", ",", ".")),
    ],
)
def test_exports_follow_the_upload_as_far_as_excel_can(upload, export):
    text = upload.separator.join(["ż", "b"]) + "\n" + upload.separator.join(["x", f"1{upload.decimal}5"])
    assert read_sheet(text.encode(upload.encoding), "a.csv").dialect.for_excel() == export


def test_long_numbers_that_are_ids_stay_text_in_a_workbook():
    table = pd.DataFrame({"code": ["5901234123457"], "Phone": ["48123456789"], "units": ["12"]})
    sheet = openpyxl.load_workbook(io.BytesIO(to_xlsx({"A": table}))).active
    assert [cell.value for cell in sheet[2]] == ["5901234123457", "48123456789", 12]


def test_a_written_workbook_keeps_text_as_text_and_numbers_as_numbers():
    texts = ["=1+1", "@a", "+48 1", "007", "1.10", "1,234", "<r>x</r>", "https://a.example", "1234567890123456"]
    table = pd.DataFrame({"text": [*texts, "-32.5", "-71,24678"], "id": "12"})
    book = openpyxl.load_workbook(io.BytesIO(to_xlsx({"a/b": table, "A:B": table})))
    assert book.sheetnames == ["a b", "A B-2"]
    assert [(cell.value, cell.data_type) for cell in book.active["A"][1:]] == [
        *((text, "s") for text in texts),
        *((number, "n") for number in (-32.5, -71.24678)),
    ]
    assert book.active["B2"].value == "12"


def test_file_names_are_harmless_and_distinct():
    assert safe_names(["../Rep Süd", "rep süd", "CON", "?"]) == ["Rep-Süd", "rep-süd-2", "CON_", "unnamed"]


def edited(change):
    """Return a workbook with two customers of one chain, after a change to it."""
    book = openpyxl.Workbook()
    for row in (["Chain", "lat", "lon", "Closes"], ["Corner", 52.1, 21.0, None], [None, 52.2, 21.1, None]):
        book.active.append(row)
    change(book, book.active)
    book.save(buffer := io.BytesIO())
    return read_sheet(buffer.getvalue(), "list.xlsx")


@pytest.mark.parametrize("careful", ["error", "zeros"])
def test_merged_cells_survive_beside_errors_and_padded_ids(careful):
    def change(_, sheet):
        sheet.merge_cells("A2:A3")
        sheet["D2"], sheet["D2"].number_format = ("#N/A", "General") if careful == "error" else (7, "00000")

    assert edited(change).cells["Chain"].tolist() == ["Corner", "Corner"]


@pytest.mark.parametrize("error", [None, "#N/A"])
def test_midnight_in_a_workbook_that_counts_from_1904_is_a_time(error):
    def change(book, sheet):
        book.epoch = datetime(1904, 1, 1)
        sheet["D2"], sheet["D2"].number_format, sheet["D3"] = 1, "hh:mm", error

    assert edited(change).cells.at[2, "Closes"] == "24:00:00"


def test_formulas_without_values_are_named_even_if_nothing_can_be_planned():
    def change(_, sheet):
        sheet["B2"] = sheet["B3"] = "=50+2"

    with pytest.raises(InputError, match="formulas in column B, rows 2, 3, have no saved values"):
        Inputs(edited(change), rep_count=1).read().require()
    assert edited(lambda *_: None).notes == ()
