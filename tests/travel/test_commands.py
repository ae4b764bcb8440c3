"""Roads on the command line."""

import io
import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import engine
from engine.cli import main
from engine.model.settings import Settings
from engine.travel.learning.drive_log import Drives
from engine.travel.learning.estimating import TravelModel
from tests.logbooks import table_of
from tests.problems import position
from tests.riverside import on_the_banks

PLACES = {"west": (-1, 3), "east": (1, 3), "field": (2, 7)}
FILES = ["customers.csv", "--reps", "reps.csv"]
ASSIGN = ["assign", *FILES, "--effort", "quick", "--out", "out"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rows = ["{},{lat},{lon}".format(key, **position(*at)) for key, at in PLACES.items()]
    Path("customers.csv").write_text("\n".join(["customer_id,lat,lon", *rows]))
    Path("reps.csv").write_text("rep_id,lat,lon\nR,{lat},{lon}".format(**position(-2, 2)))


def summary():
    return json.loads(Path("out/summary.json").read_text())


def test_a_map_file_and_a_server_give_the_same_calendar_under_their_own_names(town, url):
    assert main([*ASSIGN, "--osm", str(town)]) == 0
    assert summary()["travel_source"] == "the roads of riverside.osm"
    calendar = Path("out/schedule.csv").read_text()
    assert main(["--osrm", url, *ASSIGN]) == 0
    assert summary()["travel_source"] == "the roads of an OSRM server"
    assert Path("out/schedule.csv").read_text() == calendar


def test_a_flag_leaves_out_the_places_off_the_roads(url, capsys):
    assert main([*ASSIGN, "--osrm", url, "--off-road", "leave-out"]) == 0
    assert "left out: field." in capsys.readouterr().err
    assert summary()["customers_without_rep"] == 1


def test_check_names_them(url, capsys):
    assert main(["check", *FILES, "--osrm", url]) == 0
    assert "off the roads: customer field: 3.0 km from the nearest usable road" in capsys.readouterr().err


def test_the_rules_can_turn_the_roads_off_but_cannot_name_a_server(url, capsys):
    Path("rules.toml").write_text("[travel]\nuse_network = false")
    assert main([*ASSIGN, "--osrm", url, "--settings", "rules.toml"]) == 0
    assert summary()["travel_source"] == "straight lines"
    Path("rules.toml").write_text(f"[travel]\nosrm = '{url}'")
    assert main([*ASSIGN, "--settings", "rules.toml"]) == 2


def test_two_networks_are_refused(town, url, capsys):
    assert main(["--osm", str(town), *ASSIGN, "--osrm", url]) == 2
    assert "not both" in capsys.readouterr().err


def test_a_script_names_the_server(url):
    assert engine.load("customers.csv", "reps.csv", osrm=url).travel_source == "the roads of an OSRM server"


def test_real_drives_correct_the_roads(url, network, capsys):
    spots = [list(position(*at).values()) for at in on_the_banks(0, 90)]
    log = TravelModel(Settings(), network).looked_up(Drives.between(np.array(spots).reshape(-1, 2, 2)))
    table = table_of(replace(log, minutes=1.6 * log.on_source[:, 0, 0]))
    table.loc[len(table)] = [*spots[0], 52.5, 21, 60]
    table.to_csv("log.csv", index=False)
    assert main(["estimate", "log.csv", "--drives", "log.csv", "--osrm", url]) == 0
    out, told = capsys.readouterr()
    estimates = pd.read_csv(io.StringIO(out))["estimated_minutes"]
    assert estimates[:-1].tolist() == pytest.approx(table["minutes"][:-1], rel=0.08, abs=0.3)
    assert np.isnan(estimates.iloc[-1])
    assert "1 not covered by the map or matrix (row 47)" in told
