"""Logbooks as they are kept, and the commands and calls that take them."""

import io
import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import engine
from engine.cli import main
from engine.files.drive_ends import KnownPlaces
from engine.files.drives import read_drives
from engine.files.inputs import Inputs
from engine.files.saved_rules import rules_file
from engine.files.settings_file import read_settings
from engine.handouts.report import report
from engine.model.reading import ReadingRules
from engine.projects import work
from engine.projects.project import Project, Scenario
from engine.projects.project_file import project_bytes
from tests.logbooks import drives, table_of, true_minutes
from tests.problems import customer, position, rep
from tests.projects.examples import after, sheet

A, B = "52.1,21.0", "52.2,21.1"
PLACES = KnownPlaces(
    (replace(customer("007", 5), name="Corner Shop"),), (replace(rep("R1"), name="Rep North"), rep("R2", 9)), (), "PL"
)


def read(text, **options):
    return read_drives(sheet(text, "log.csv"), ReadingRules(drives=options), PLACES)


@pytest.mark.parametrize(
    "text",
    [
        f"from_lat,from_lon,to_lat,to_lon,minutes,km,depart,rep_id\n{A},{B},30,16.09,2027-03-24 14:05,R1",
        "Driver,Start time,End time,Start Latitude,Start Longitude,End Latitude,End Longitude,Distance (miles)\n"
        f"rep north,3/24/2027 2:05 PM,3/24/2027 2:35 PM,{A},{B},10",
        "trip_start_timestamp,trip_seconds,trip_miles,pickup_latitude,pickup_longitude,dropoff_latitude,"
        f"dropoff_longitude,driver_id\n2027-03-24T14:05:00+01:00,1800,10,{A},{B},R1",
        'Datum;Abfahrt;Ankunft;Von;Nach;Strecke (km);Fahrer\n24.03.2027;14:05;14:35;"52.1, 21.0";"52.2, 21.1";16,09;R1',
        "Data;Godzina wyjazdu;Czas jazdy;Skąd;Dokąd;Dystans (m);Kierowca\n"
        "2027-03-24;14.05;0:30;52.1 21.0;52.2 21.1;16090;R1",
        f"startLat,startLng,endLat,endLng,duration,distance,started_at,driver\n"
        f"{A},{B},30 min,16.09,2027-03-24T13:05Z,R1",
    ],
    ids=["ours", "telematics", "taxi", "German", "Polish", "UTC"],
)
def test_one_drive_in_many_spellings(text):
    found = read(text)
    log = found.drives
    assert log is not None, found.records.findings
    assert log.ends.tolist() == [[[52.1, 21.0], [52.2, 21.1]]]
    assert (log.minutes[0], log.km[0].round(2), log.rep[0]) == (30, 16.09, "R1")
    assert log.depart[0] == np.datetime64("2027-03-24T14:05")


def test_ends_by_id_name_home_and_town():
    found = read("from,to,minutes,rep_id\nR1,7,9,\nhome,corner shop,9,R2\nWarszawa,Radom,80,\nR1,Xqzzyx,9,")
    assert found.drives.keys[:2].tolist() == [["R1", "007"], ["R2", "007"]]
    assert found.drives.crow_km == pytest.approx([5, 4, 92], abs=2)
    assert [(f.row, f.column, f.value) for f in found.records.findings if f.row] == [(5, "to", "Xqzzyx")]


def test_home_is_the_reps_even_if_a_customer_has_the_same_id():
    places = KnownPlaces((customer("1", 5), customer("2", 9)), (rep("1"),))
    log = read_drives(sheet("from,to,minutes,rep_id\nhome,2,9,1\n1,2,9,1", "log.csv"), ReadingRules(), places).drives
    assert log.crow_km == pytest.approx([9, 4], abs=0.1)


@pytest.mark.parametrize(("second", "modes"), [("Bike", ["car", "bicycle"]), ("Train", [None, None])])
def test_a_guess_at_the_mode_of_travel_costs_no_rep(second, modes):
    team = sheet(f"id,lat,lon,Transport\nA,{A},Car\nB,{B},{second}", "reps.csv")
    assert [each.travel_mode for each in Inputs(reps=team).read().reps] == modes


def test_swapped_coordinates_get_a_warning():
    found = read("from_lon,from_lat,to_lon,to_lat,minutes\n52.1,21.0,52.2,21.1,30")
    assert [finding.remedy.kind for finding in found.records.findings] == ["drives_elsewhere"]


def test_a_drive_over_midnight_and_one_without_a_date():
    log = read("from,to,depart,arrive\nR1,R2,23:50,00:10").drives
    assert (log.minutes[0], log.clock[0], log.days[0].item().weekday() < 5) == (20, 23 * 60 + 50, True)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("a,minutes\n1,2", "where each drive begins"),
        ("from,to,km\nR1,R2,9", "how long each drive took"),
        ("from,to,minutes,depart\nR1,R2,9,03/04/2027 08:00", "date_order"),
    ],
)
def test_what_is_lacking_is_said(text, words):
    found = read(text)
    assert found.drives is None
    assert any(words in str(finding) and finding.file == "log.csv" for finding in found.records.findings)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rows = ["C{},{lat},{lon},7".format(k, **position(k * 3 % 17, k * 5 % 11)) for k in range(1, 13)]
    Path("customers.csv").write_text("\n".join(["customer_id,lat,lon,interval_days", *rows]))
    Path("reps.csv").write_text("rep_id,lat,lon\nR,{lat},{lon}".format(**position(0, 0)))
    table_of(drives(60, noise=0.1)).to_csv("log.csv", index=False)


ASSIGN = ["assign", "customers.csv", "--reps", "reps.csv", "--effort", "quick", "--out", "out"]


def estimated(capsys, *arguments):
    assert main(["estimate", *arguments]) == 0
    return pd.read_csv(io.StringIO(capsys.readouterr().out), dtype={"note": str})


def test_estimate_answers_row_for_row_and_its_saved_rules_give_the_same(folder, capsys):
    far = "{lat},{lon}".format(**position(10, 0))
    Path("ask.csv").write_text(f"note,from_lat,from_lon,to_lat,to_lon,minutes\n007,52,21,{far},?!\nb,52,x,{far},")
    plain = estimated(capsys, "ask.csv")
    assert plain["note"].tolist() == ["007", "b"]
    assert plain.iloc[0, -2:].tolist() == pytest.approx([20 + 3 * 60 / 70, 13], abs=0.02)
    assert plain.iloc[1, -2:].isna().all()
    learned = estimated(capsys, "ask.csv", "--drives", "log.csv", "--save-settings", "rules.toml")
    assert learned["estimated_minutes"][0] == pytest.approx(true_minutes(10), rel=0.06)
    assert estimated(capsys, "ask.csv", "--settings", "rules.toml").equals(learned)
    assert main(["estimate", "ask.csv", "--save-settings", "ask.csv"]) == 2


def test_a_run_says_whether_its_times_were_checked(folder, capsys):
    summaries = []
    for flags in ([], ["--drives", "log.csv"], ["--drives", "log.csv", "--reserve", "20%"]):
        assert main([*ASSIGN, *flags]) == 0
        summaries.append(json.loads(Path("out/summary.json").read_text()))
        assert summaries[-1]["driving_times"][0]["text"] in capsys.readouterr().err
    plain, learned, padded = summaries
    assert [each["driving_times"][0]["kind"] for each in summaries] == ["times_unchecked", *["times_learned"] * 2]
    assert plain["hours"]["R"] < learned["hours"]["R"] < padded["hours"]["R"]
    assert ([each["reserve"] for each in padded["late"]], plain["late"]) == ([0, 0.2], [])


def test_what_was_learned_goes_into_the_project_the_rules_and_the_report(folder):
    inputs = Inputs.open("customers.csv", "reps.csv", drives="log.csv")
    learned = engine.load("customers.csv", "reps.csv", drives="log.csv").learned
    assert read_settings(rules_file(inputs)).learned == learned
    Path("p.tplan").write_bytes(project_bytes(Project("p", (after(Scenario(inputs=inputs), work.planning),))))
    plan = engine.open_plan("p.tplan")
    assert plan.problem.learned == learned
    assert all(words in report(plan).decode() for words in ("learned from 60 real drives", "log.csv", "minutes late"))


def write_matrix(lacking=""):
    places = pd.concat(pd.read_csv(f"{name}.csv", index_col=0) for name in ("customers", "reps")).drop(lacking or [])
    east, north = (places["lon"].to_numpy() - 21) * 68.458, (places["lat"].to_numpy() - 52) * 111.195
    minutes = 2 * np.hypot(east[:, None] - east, north[:, None] - north)
    (table := pd.DataFrame(minutes, places.index, places.index)).to_csv("matrix.csv", index_label="minutes")
    return table


def test_drives_correct_a_matrix_and_no_other_source(folder, capsys):
    pairs = write_matrix().stack().rename_axis(["from", "to"]).rename("minutes")
    (1.5 * pairs[pairs > 0]).iloc[::3].to_csv("log.csv")
    files = ["--customers", "customers.csv", "--reps", "reps.csv", "--matrix", "matrix.csv", "--drives", "log.csv"]
    table = estimated(capsys, "log.csv", *files, "--save-settings", "rules.toml")
    assert table["estimated_minutes"].tolist() == pytest.approx(table["minutes"], rel=0.03)
    with pytest.warns(UserWarning, match="do not apply to straight lines"):
        assert engine.load("customers.csv", "reps.csv", settings="rules.toml").learned is None


def test_a_matrix_without_a_new_customer_is_refused_with_the_way_out(folder, capsys):
    write_matrix(lacking="C5")
    assert main([*ASSIGN, "--matrix", "matrix.csv"]) == 2
    assert "--estimate-missing" in capsys.readouterr().err
    assert main([*ASSIGN, "--matrix", "matrix.csv", "--estimate-missing"]) == 0
    assert "lacks drives of C5" in capsys.readouterr().err
    filled = json.loads(Path("out/summary.json").read_text())
    write_matrix()
    assert main([*ASSIGN, "--matrix", "matrix.csv"]) == 0
    whole = json.loads(Path("out/summary.json").read_text())
    assert filled["cost"]["total"] == pytest.approx(whole["cost"]["total"], rel=0.01)
