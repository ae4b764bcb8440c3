"""Rows that can be read, but perhaps not as they were meant."""

import io

import openpyxl
import pytest

from engine.files.checks.findings import Severity
from engine.files.formats.sheet import read_sheet
from engine.model.times.hours_text import parse_hours

ONE = "lat,lon\n52,21"
TEAM = 'id,name,lat,lon\nR1,"North, Rep",52,21\nR2,,52,21'


def warnings(reading):
    return [finding for finding in reading.findings if finding.severity is Severity.WARNING]


@pytest.mark.parametrize(
    ("customers", "reps", "words"),
    [
        ("lat,lon,duration\n52,21,30\n52,21,1.5\n52,21,45", TEAM, "read as 1.5 minutes"),
        ("lat,lon,opening_hours\n52,21,Mo-Fr 08:00-16:00; SH off", TEAM, "school holidays"),
        ("lat,lon,last_visit\n52,21,3/24/2020\n52,21,2020-04-03\n52,21,2020-11-03", TEAM, "swaps their day and month"),
        (
            "lat,lon,Group\n" + "52,21,Retail\n" * 12 + "52,21,\n" * 8,
            TEAM,
            "more than a rep's share of the customers: Retail",
        ),
        ("lat,lon,opening_hours\n52,21,May 01-Sep 30 07:00-17:00; Mo-Su 08:00-16:00", TEAM, "Put the season last"),
        ('name,town,lat,lon\n"a,b,c,d\ne,f,g,h",x,52,21', TEAM, "join 2 lines into this cell"),
        (ONE, "lat,lon,Start,End\n52,21,8:00,16:00", "work on all seven days: R01"),
        (ONE, "lat,lon,FTE\n52,21,0.5", "No column is read as basic_hours_week"),
        (ONE, "lat,lon\n52,21\n52,-21", "km from the customers"),
        (ONE, "lat,lon,end_lat,end_lon\n52,21,0,0", "km from the customers"),
    ],
)
def test_the_planner_is_warned_and_no_row_is_lost(read, customers, reps, words):
    reading = read(customers, reps)
    (warning,) = warnings(reading)
    assert words in warning.remedy
    assert reading.rejected.empty


@pytest.mark.parametrize(
    ("headers", "cells", "meant"),
    [
        ("Working days", "Mon-Wed", "Mo-We 06:00-21:00"),
        ("Mon,Tue,Sat", "x,x,x", "Mo,Tu,Sa 06:00-21:00"),
        ("working_hours", "Mo-We 00:00-24:00", "Mo-We 00:00-24:00"),
    ],
)
def test_a_rep_for_whom_only_days_are_named_works_the_teams_times(read, headers, cells, meant):
    assert read(ONE, f"lat,lon,{headers}\n52,21,{cells}").reps[0].working_hours == parse_hours(meant)


@pytest.mark.parametrize(
    ("cell", "meant"), [("R1/R2", ("R1", "R2")), ("r2 r1", ("R2", "R1")), ("North, Rep", ("R1",)), ("All", ())]
)
def test_allowed_reps_are_found_however_they_are_listed(read, cell, meant):
    assert read(f"lat;lon;allowed_reps\n52;21;{cell}", TEAM).customers[0].allowed_reps == meant


@pytest.mark.parametrize(("lat", "lon"), [(53.55, 10), (52.2, 21), (47.2, -1.55), (-23.5, -46.6)])
def test_a_swap_that_lands_in_the_sea_or_the_desert_is_offered_without_a_team(read, lat, lon):
    (warning,) = warnings(read(f"lat,lon\n{lon},{lat}", None))
    assert [answer.value for answer in warning.question.answers] == [True, False]
    assert not warnings(read(f"lat,lon\n{lat},{lon}", None))


@pytest.mark.parametrize("position", ["24.7,46.7", "24.45,54.4", "17,54.1", "2.05,45.3", "-4.6,55.45", "11.3,49.2"])
def test_towns_beside_that_sea_and_desert_are_not_doubted(read, position):
    assert not warnings(read(f"lat,lon\n{position}", None))


def test_a_row_whose_cells_slipped_into_empty_columns_is_named():
    sheet = read_sheet(b"lat,lon,note,more\n52.1,21.1,,\n52,2,21,2,,\n52.3,21.3,,", "c.csv")
    assert sheet.notes[0].endswith("too many: 3.")


def test_a_cell_that_is_merged_downwards_counts_in_each_row():
    book = openpyxl.Workbook()
    for row in (["rep", "lat", "lon"], ["R1", 52, 21], [None, 53, 21], [None, 54, 21]):
        book.active.append(row)
    book.active.merge_cells("A2:A3")
    book.save(stream := io.BytesIO())
    assert read_sheet(stream.getvalue(), "c.xlsx").cells["rep"].tolist() == ["R1", "R1", ""]
