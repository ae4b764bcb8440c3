"""Lists as sales forces keep them: with totals, hidden and closed rows, many sheets and misleading headers."""

import io

import openpyxl
import pytest
from odf import opendocument, table, text

from engine.files.checks.findings import Severity
from engine.files.formats.sheet import read_sheet
from engine.files.inputs import Inputs
from engine.files.intake import with_answer
from engine.model.errors import InputError
from engine.model.times.hours_text import parse_hours

TEAM = "Rep ID,Name,Email,lat,lon\nR1,Rep North,n@example.com,52,21\nR2,Rep South,s@example.com,51,21"
SHOPS = [[f"C{n}", f"Shop {n}", f"52.{n}", f"21.{n}", "ring"] for n in range(1, 6)]
HEADER = ["id", "name", "lat", "lon", "notes"]


def lines(rows):
    return "\n".join(",".join(row) for row in rows)


def values(records, field):
    return [getattr(record, field) for record in records]


def upload(data):
    return Inputs(read_sheet(data, "list", "customers"), read_sheet(TEAM.encode(), "team"))


def answered(inputs, label):
    answers = (a for finding in inputs.read().findings if finding.question for a in finding.question.answers)
    return with_answer(inputs, next(answer for answer in answers if answer.label == label))


def is_settled(inputs):
    return not any(finding.question for finding in inputs.read().findings)


def xlsx(sheets, hidden=()):
    book, data = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    for number in hidden:
        sheet.row_dimensions[number].hidden = True
    book.save(data)
    return data.getvalue()


def ods(sheets, hidden):
    book, data = opendocument.OpenDocumentSpreadsheet(), io.BytesIO()
    for name, rows in sheets.items():
        book.spreadsheet.addElement(sheet := table.Table(name=name))
        for number, row in enumerate(rows, 1):
            sheet.addElement(line := table.TableRow(visibility="filter" if number in hidden else "visible"))
            for value in row:
                line.addElement(cell := table.TableCell(valuetype="string"))
                cell.addElement(text.P(text=value))
    book.save(data)
    return data.getvalue()


@pytest.mark.parametrize("column", [1, 4])
@pytest.mark.parametrize("last", [2, 4])
def test_two_stray_quotation_marks_swallow_no_rows(read, column, last):
    rows = [list(row) for row in SHOPS]
    rows[1][column], rows[last][column] = f'"{rows[1][column]}', f'{rows[last][column]}"'
    problem = read(lines([HEADER, *rows])).require(strict=True)
    assert values(problem.customers, "lat") == [52.1, 52.2, 52.3, 52.4, 52.5]


@pytest.mark.parametrize("column", [0, 1, 4])
def test_a_true_cell_of_several_lines_stays_one(read, column):
    rows = [list(row) for row in SHOPS]
    rows[1][column] = '"Gate 2\nYard, left\nAsk for 5"'
    reading = read(lines([HEADER, *rows]))
    assert reading.tables["customers"].sheet.cells.iloc[1, column] == "Gate 2\nYard, left\nAsk for 5"
    assert (len(reading.customers), [f for f in reading.findings if f.severity is not Severity.NOTE]) == (5, [])


@pytest.mark.parametrize(
    ("row", "is_total"),
    [
        ("Grand Total,,52.1,21.1,60", True),
        ("Razem:,,52.1,21.1,1", True),
        ("North Total,,52.1,21.1,60", True),
        ("3,Total,52.1,21.1,60", True),
        ("C3,Total,52.1,21.1,60", False),
        ("3,Total Express,52.1,21.1,25", False),
    ],
)
def test_a_total_is_no_customer_but_a_petrol_station_is(read, row, is_total):
    reading = read(f"id,name,lat,lon,revenue\n10,A,52,21,20\n20,B,52.2,21.2,40\n{row}")
    assert len(reading.customers) == 3 - is_total
    assert ["is a total" in reason for reason in reading.rejected["reason"]] == [True] * is_total


@pytest.mark.parametrize("save", [xlsx, ods])
def test_hidden_rows_are_named_and_either_reading_can_be_chosen(save):
    inputs = upload(save({"Notes": [["none"]], "List": [HEADER, *SHOPS]}, hidden=(3, 5)))
    assert any("2 rows hidden or filtered out in the workbook: rows 3, 5" in f.remedy for f in inputs.read().findings)
    shown, whole = answered(inputs, "Leave them out"), answered(inputs, "Plan them too")
    assert values(shown.read().require(strict=True).customers, "customer_id") == ["C1", "C3", "C5"]
    assert len(whole.read().customers) == 5
    assert is_settled(whole)


@pytest.mark.parametrize(
    ("header", "cells", "kept"),
    [
        ("Status", "Active,Closed,Permanently closed,Not active,Prospect", ["C1", "C5"]),
        ("Aktiv", "ja,nein,ja,,ja", ["C1", "C3", "C4", "C5"]),
        ("IsDeleted", "false,true,false,false,false", ["C1", "C3", "C4", "C5"]),
        ("Deal stage", "Closed,Lost,Open,Open,Open", None),
        ("State", "Baja California,NY,NO,TX,CA", None),
    ],
)
def test_closed_customers_are_named_and_can_be_left_out(header, cells, kept):
    rows = [[*row, cell] for row, cell in zip([HEADER, *SHOPS], [header, *cells.split(",")], strict=True)]
    inputs = upload(lines(rows).encode())
    assert (len(inputs.read().customers), is_settled(inputs)) == (5, kept is None)
    if kept:
        assert values(answered(inputs, "Leave them out").read().customers, "customer_id") == kept


def test_sheets_with_the_same_columns_are_read_together_and_findings_name_the_sheet():
    south = [["Title"], *(row[::-1] for row in ([h.upper() for h in HEADER], *SHOPS[2:], SHOPS[0]))]
    inputs = upload(xlsx({"North": [HEADER, *SHOPS[:2]], "Reps": [HEADER, SHOPS[0]], "South": south}))
    reading = answered(inputs, "Read them together").read()
    assert values(reading.customers, "lat") == [52.1, 52.2, 52.3, 52.4, 52.5]
    assert reading.problem.uploaded["sheet"].tolist() == ["North"] * 2 + ["South"] * 3
    assert str(reading.findings[0]).startswith("list, sheet South, row 6, id = 'C1': Row 2 of North has this id too")
    assert is_settled(answered(inputs, "Only this one"))


def test_a_row_without_a_shipping_position_takes_the_billing_one(read):
    header = "BillingLatitude,BillingLongitude,ShippingLatitude,ShippingLongitude"
    reading = read(f"{header}\n52.1,21,,\n52.2,21,,\n52.9,21,52.3,21\n52.4,21,,")
    assert values(reading.customers, "lat") == [52.1, 52.2, 52.3, 52.4]


@pytest.mark.parametrize(
    ("rows", "field", "meant"),
    [
        (["Code client,Code mag", "K1,100", ",101", "K3,102", "K3,103"], "customer_id", "100 101 102 103"),
        (["store,nama_toko", "Chain,a", "Chain,b", "Chain,c"], "name", "a b c"),
        (["store", "Chain", "Chain", "Chain"], "name", ""),
        (["Organization - ID,Organization - Name", "7,a", "8,b"], "customer_id", "7 8"),
        (["Organization - Owner", "Rep North", "Rep North"], "current_rep", "R1 R1"),
        (["Account Owner", "s@example.com", "N@example.com", "rep.south@crm.example"], "current_rep", "R2 R1 R2"),
        (["Owner Name", "Keeper A", "Keeper B", "Keeper C"], "current_rep", ""),
        (["Owner,Sales rep", "Keeper A,R1", "Keeper A,R2"], "current_rep", "R1 R2"),
        (["Code secteur", "R1", "R2", "R1"], "current_rep", "R1 R2 R1"),
        (["Zone", "east", "west", "east"], "current_rep", ""),
        (["Temps", "55", "83"], "visit_minutes", "55.0 83.0"),
        (["Time", "01:30", "02:00"], "visit_minutes", "30.0 30.0"),
    ],
)
def test_columns_are_chosen_by_their_cells_too(read, rows, field, meant):
    table = "\n".join([f"{rows[0]},lat,lon", *(f"{row},52,21" for row in rows[1:])])
    assert " ".join(map(str, values(read(table, TEAM).customers, field))).strip() == meant


def test_one_position_for_all_rows_is_the_depots(read):
    rows = (f"52,21,52.{n},21.{n}" for n in (1, 2, 3))
    reading = read("\n".join(["Distributor Lat,Distributor Long,Kirana Lat,Kirana Long", *rows]))
    assert values(reading.customers, "lon") == [21.1, 21.2, 21.3]


@pytest.mark.parametrize(("sectors", "ids"), [("ST", ["S", "T"]), ("SS", ["R01", "R02"])])
def test_a_sector_is_a_reps_id_only_if_each_has_one_of_their_own(read, sectors, ids):
    team = "Nom;Code secteur;Nb heure par jour;lat;lon\nNord;{};7;52;21\nSud;{};7;51;21".format(*sectors)
    reps = read("lat,lon\n52,21", team).reps
    assert (values(reps, "rep_id"), values(reps, "basic_hours_day")) == (ids, [7, 7])


def test_an_unknown_column_that_names_the_team_is_asked_about():
    inputs = upload(b"lat,lon,Looked after by\n52,21,Rep North\n51,21,Rep South")
    assert values(inputs.read().customers, "current_rep") == ["", ""]
    assert values(answered(inputs, "It is today's rep").read().customers, "current_rep") == ["R1", "R2"]
    assert is_settled(answered(inputs, "It is something else"))


def test_a_segment_called_group_does_not_put_everybody_on_one_rep():
    inputs = upload(b"lat,lon,Group\n" + b"52,21,Retail\n" * 8)
    assert "looks like a segment" in inputs.read().findings[0].remedy
    assert set(values(inputs.read().customers, "group")) == {""}
    assert set(values(answered(inputs, "Each shares a rep").read().customers, "group")) == {"Retail"}


def test_typed_hours_may_say_close_and_public_holiday(read):
    reading = read('lat,lon,hours\n52,21,Mon-Sun 10am-6pm; Tuesday: Close\n52,21,"Mon 8-18; Sun & Public Holiday 8-15"')
    meant = "Mo,We-Su 10:00-18:00", "Mo 08:00-18:00; Su,PH 08:00-15:00"
    assert values(reading.customers, "opening_hours") == list(map(parse_hours, meant))


def test_the_axes_of_a_drawing_are_not_degrees(read):
    with pytest.raises(InputError, match="not degrees"):
        read("x,y\n10,20\n55,80\n120,35\n44,12\n99,150\n80,70").require()


def test_json_is_named_as_such():
    with pytest.raises(InputError, match="JSON, not a table"):
        read_sheet(b"[" + b'["S0", 52.2, 21.0],' * 999 + b"[]]", "list.json", "customers")
