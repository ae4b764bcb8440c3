from dataclasses import fields
from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.files.checks.findings import Severity, describe, findings_table
from engine.files.exports.templates import templates
from engine.files.formats.sheet import Sheet, read_sheet
from engine.files.inputs import Inputs
from engine.files.mapping.input_tables import CUSTOMERS, REPS, VISITS
from engine.files.matrices import MatrixFile
from engine.files.reader import read_records
from engine.files.script_input import load
from engine.model.errors import InputError
from engine.model.people import Customer, OneOffVisit, Rep
from engine.model.settings import Settings
from engine.model.times.hours_text import parse_hours

MARCH = Settings().changed(horizon={"start": date(2027, 3, 1)})


def places(reading, severity):
    return [(f.file, f.row, f.column, f.value) for f in reading.findings if f.severity is severity]


@pytest.mark.parametrize("table", [CUSTOMERS, REPS, VISITS], ids=lambda table: table.name)
def test_every_field_of_the_model_has_a_column(table):
    assert {column.name for column in table.columns} == {field.name for field in fields(table.record)} - {
        "stretched_from",
        "stray",
        "never_visited",  # It is written under last_visit.
    }


def test_every_customer_column_is_read_and_written_back(read):
    text = (
        "Customer ID;Name;Latitude;LON;interval_days;tolerance_days;visit_minutes;opening_hours;importance;"
        "last_visit;penalty_curve;allowed_reps;skills;current_rep;locked;group\n"
        "007; Żabka ;-33,5;-70.25;14.0;2;7,5;Mo 08:00-09:00;2;2027-02-20;strict;R1, R2;ice|gas;R1;Yes;chain"
    )
    (customer,) = read(text, settings=MARCH.changed(penalty={"curves": {"strict": {}}})).customers
    assert customer == Customer(
        customer_id="007", name="Żabka", lat=-33.5, lon=-70.25, interval_days=14, tolerance_days=2, visit_minutes=7.5,
        opening_hours=parse_hours("Mo 08:00-09:00"), importance=2, last_visit=date(2027, 2, 20),
        penalty_curve="strict", allowed_reps=("R1", "R2"), skills=("ice", "gas"), current_rep="R1", locked=True,
        group="chain",
    )  # fmt: skip
    assert read_records(CUSTOMERS.sheet([customer]), CUSTOMERS).rows == {2: customer}


def test_reps_are_read_and_written_back(read):
    text = 'lat,lon,working_hours,days_off,max_hours_week\n52,21,Mo-Th 07:00-15:00,"We, 2027-07-01..2027-07-09",30'
    (rep,) = read("lat,lon\n52,21", text).reps
    assert (rep.rep_id, rep.max_hours_week, rep.hourly_rate) == ("R01", 30, None)
    assert [date(2027, 7, day) in rep.days_off for day in (9, 12, 14)] == [True, False, True]
    assert read_records(REPS.sheet([rep]), REPS).rows == {2: rep}


def test_positions_are_enough_and_the_defaults_are_announced(read):
    reading = read("lat,lon,colour\n52,21,x\n53,22,y", reps=None)
    assert reading.customers == (Customer(customer_id="1", lat=52, lon=21), Customer(customer_id="2", lat=53, lon=22))
    told = " ".join(describe(reading.findings))
    assert all(words in told for words in ("28 days", "30 minutes", "always open", "a rule names them: colour"))
    assert reading.problem is None
    with pytest.raises(InputError, match="head count"):
        reading.require()


def test_bad_rows_are_set_aside_all_at_once_and_the_rest_goes_on(read):
    rows = ["a,52,21,7", "b,,21,x", "c,95,21,7", "a,53,21,7", "d,0,0,7", "e,52,21,7.5", "f,52,21,7,8", "g,nan,21,7"]
    reading = read("\n".join(["id,Latitude,lon,interval_days", *rows, "h,52,21,"]))
    assert [place[1:] for place in places(reading, Severity.SET_ASIDE)] == [
        (3, "Latitude", ""),
        (3, "interval_days", "x"),
        (4, "Latitude", "95"),
        (5, "id", "a"),
        (6, "Latitude", "0"),
        (7, "interval_days", "7.5"),
        (8, "(beyond the header)", "8"),
        (9, "Latitude", "nan"),
    ]
    problem = reading.require()
    assert [c.customer_id for c in problem.customers] == list(problem.uploaded.index) == ["a", "h"]
    assert problem.rejected["row"].tolist() == list(range(3, 10))
    assert problem.rejected["id"].tolist() == list("bcadefg")
    assert len(findings_table(reading.findings)) == len(reading.findings)


@pytest.mark.parametrize(
    ("column", "value"),
    [
        ("opening_hours", "09:00-09:20"),
        ("allowed_reps", "R1|R9"),
        ("skills", "ice"),
        ("locked", "yes"),
        ("last_visit", "2027-03-02"),
        ("customer_id", ""),
    ],
)
def test_a_doubtful_row_is_kept_with_a_warning(read, column, value):
    reading = read(f"lat,lon,{column}\n52,21,{value}", settings=MARCH)
    assert places(reading, Severity.WARNING) == [("customers.csv", 2, column, value)]
    assert len(reading.require().customers) == 1


def test_one_off_visits_need_a_known_customer_and_dates_in_order(read):
    rows = ["1,2027-03-02,2027-03-04", "9,2027-03-02,2027-03-04", "1,2027-03-04,2027-03-02", "1,2028-01-01,2028-01-01"]
    reading = read("lat,lon\n52,21", visits="\n".join(["customer_id,first_day,last_day", *rows]), settings=MARCH)
    assert reading.one_offs[0] == OneOffVisit(customer_id="1", first_day=date(2027, 3, 2), last_day=date(2027, 3, 4))
    assert [place[1:3] for place in places(reading, Severity.SET_ASIDE)] == [(3, "customer_id"), (4, "last_day")]
    assert [place[1] for place in places(reading, Severity.WARNING)] == [5]


@pytest.mark.parametrize(
    ("customers", "others", "message"),
    [
        ("name,lat\nx,52", {}, "no column 'lon'"),
        ("lat,lon", {}, "no usable customer"),
        ("lat,lon\n520,21", {}, "row 2, lat = '520'"),
        ("lat,lon\n52,21", {"reps": "lat,lon\nx,y"}, "no usable rep"),
        ("lat,lon\n52,21", {"reps": None, "rep_count": 0}, "head count of 0"),
        ("lat,lon\n52,21", {"settings": MARCH.changed(special_days=[{"days": "Mo", "rep": "R7"}])}, "R7"),
    ],
)
def test_unusable_input_gives_no_problem_and_says_why(read, customers, others, message):
    reading = read(customers, **others)
    assert reading.problem is None
    with pytest.raises(InputError, match=message):
        reading.require()


def test_a_head_count_gets_homes_unless_there_is_a_table(read):
    customers = "lat,lon\n50,20\n50.01,20\n54,18\n54.01,18"
    assert sorted(round(rep.lat) for rep in read(customers, reps=None, rep_count=2).reps) == [50, 54]
    assert read(customers, rep_count=2).reps == (Rep(rep_id="R1", lat=52, lon=21),)


def test_mending_a_cell_brings_its_row_back():
    inputs = Inputs(read_sheet(b"lat,lon\n52,21\nx,21", "c.csv"))
    mended = inputs.changed(customers=inputs.customers.with_cells(inputs.customers.cells.replace("x", "53")))
    assert (len(inputs.read().customers), len(mended.read().customers)) == (1, 2)


def test_the_templates_work_together_without_complaint():
    sheets = {name: read_sheet(data, name) for name, data in templates().items()}
    reading = Inputs(
        customers=sheets["customers.csv"],
        reps=sheets["reps.csv"],
        visits=sheets["one-off-visits.csv"],
        matrices=(MatrixFile(sheets["matrix.csv"]),),
        settings=MARCH,
    ).read()
    assert reading.findings == ()
    assert (len(reading.customers), len(reading.reps), len(reading.one_offs)) == (2, 2, 2)


def test_a_script_is_warned_of_rows_set_aside(tmp_path):
    (tmp_path / "c.csv").write_text("lat,lon\n52,21\nx,21")
    (tmp_path / "s.toml").write_text("[horizon]\ndays = 7")
    with pytest.warns(UserWarning, match=r"c\.csv, row 3"):
        problem = load(tmp_path / "c.csv", rep_count=1, settings=str(tmp_path / "s.toml"))
    assert (len(problem.customers), problem.settings.horizon.days) == (1, 7)


odd = st.sampled_from(["", " ", "1e400", "-1", "1e30", "0001-01-01", "9999-12-31 off", "²", "Mo-"]) | st.text(
    max_size=5
)


@settings(max_examples=60)
@given(st.sampled_from([CUSTOMERS, REPS, VISITS]), st.data())
def test_whatever_a_cell_holds_its_row_is_used_or_set_aside(table, data):
    cells = table.template().cells.copy()
    for column in data.draw(st.lists(st.sampled_from(list(cells)), max_size=2)):
        cells.loc[2, column] = data.draw(odd)
    records = read_records(Sheet("t.csv", cells), table)
    assert sorted([*records.rows, *records.rejected()["row"]]) == [2, 3]
