"""Coordinates that are wrong are flagged without a postcode file, and right ones are not."""

from datetime import date

import numpy as np
import pytest

import engine
from engine.atlas.gazetteer import gazetteer
from engine.atlas.postcodes import PostcodeFile
from engine.atlas.unset_holidays import holidays_worked
from engine.files.intake import with_settled_place
from engine.files.locating.postcode_order import ask_neighbours
from engine.geometry.sphere import to_space
from engine.travel.islands import island_warning
from tests.places.test_locating import km


def doubts(inputs):
    return {doubt.rows[0]: doubt for doubt in inputs.read().tables["customers"].survey.doubts}


def in_lima(*strays, town="Lima"):
    rows = [(-12.05 - k / 250, -77.03 + k % 4 / 200) for k in range(9)] + list(strays)
    return "\n".join(["city,lat,lon", *(f"{town},{lat:.4f},{lon:.4f}" for lat, lon in rows)])


@pytest.mark.parametrize("town", ["Lima", ""])
@pytest.mark.parametrize(
    "stray", [(12.06, -77.02), (-12.06, 77.02), (-2.06, -77.02), (-1.206, -77.02), (-12.06, -7.02)]
)
def test_a_slip_is_flagged_with_its_repair(inputs_of, town, stray):
    inputs = inputs_of(in_lima(stray, stray, stray, town=town))
    ((row, doubt),) = doubts(inputs).items()
    assert (row, len(doubt.rows), doubt.repair[:2]) == (11, 3, (-12.06, -77.02))
    mended = with_settled_place(inputs, "customers", doubt.label, (*doubt.repair[:2], "given"))
    last = mended.read().customers[-1]
    assert (doubts(mended), last.lat, last.lon, last.stray, last.located_by) == ({}, -12.06, -77.02, False, "given")


def test_stray_rows_get_no_home_unless_the_planner_confirms_them(inputs_of):
    inputs = inputs_of(in_lima((-1.206, -77.02), (-1.207, -77.03), (-1.205, -77.01))).changed(rep_count=3)
    for reps in (inputs.read().reps, engine.assign(inputs.read().require(), calendar=False).problem.reps):
        assert max(rep.lat for rep in reps) < -12
    for doubt in doubts(inputs).values():
        inputs = with_settled_place(inputs, "customers", doubt.label, (doubt.placed.lat, doubt.placed.lon, "given"))
    assert max(rep.lat for rep in inputs.read().reps) > -2


def test_a_search_for_homes_over_a_wide_area_passes_stray_rows_by(inputs_of):
    towns = (("Lyon", 45.75, 4.85), ("Dijon", 47.32, 5.04), ("Grenoble", 45.18, 5.72))
    rows = [f"{town},{lat + k / 300},{lon},7" for town, lat, lon in towns for k in range(8)]
    rows += [f"Lyon,{48.11 + k / 300},-1.68,7" for k in range(3)]
    problem = inputs_of("\n".join(["town,lat,lon,interval_days", *rows])).changed(rep_count=2).read().require()
    assert min(rep.lon for rep in engine.assign(problem, calendar=False).problem.reps) > 4


@pytest.mark.parametrize(
    ("rows", "flagged"),
    [
        (["Toulouse,43.60,1.44", "Blagnac,43.63,1.39", "Nantes,43.58,1.40", "Muret,43.46,1.33"], [4]),
        ([",43.31,5.41", ",43.29,5.37", ",43.2135,5.5385", ",42.95,5.1"], [5]),  # A harbour, and the open sea.
        (["Aachen,50.77,6.08", "Düren,50.80,6.48", "Bergen,52.67,4.70", "Bonn,50.73,7.10"], []),  # The Dutch Bergen.
        ([f"La Florida,{-33.52 - k / 200},-70.59" for k in range(6)], []),  # A part of Santiago that the atlas lacks.
        ([f",{52.2 + k / 100},21.0" for k in range(9)] + [",50.06,19.94", ",50.07,19.95"], []),
    ],
)
def test_coordinates_are_held_against_the_town_and_the_land(inputs_of, rows, flagged):
    assert list(doubts(inputs_of("\n".join(["town,lat,lon", *rows])))) == flagged


def test_a_place_far_from_its_neighbours_in_number_is_found():
    rng = np.random.default_rng(3)
    lat, lon = 48 + np.arange(200) // 20 / 2 + rng.normal(0, 0.03, 200), 8 + np.arange(200) % 20 / 20
    lat[[17, 120]] += 1.2
    codes = [f"{10 + k // 20}{k % 20 * 5:02}1" for k in range(200)]
    heard = ask_neighbours(codes, [""] * 200, to_space(lat, lon), np.ones(200, bool))
    assert (np.flatnonzero(heard.against).tolist(), heard.near.sum()) == ([17, 120], 198)


def test_the_town_is_taken_from_the_address_where_the_city_is_the_province(inputs_of):
    rows = [("Mayor 4, Tremp, Pallars Jussà", "Lleida"), ("Nueva 9, Durango", "Bizkaia"), ("Real 1, Tarifa", "Cádiz")]
    rows += [("Ancha 2", "Cádiz"), ("Baja 7, Villainventada", "Lleida")]
    text = "\n".join(
        ["address,city", *(f'"Calle {street}, {province}, España",{province}' for street, province in rows)]
    )
    inputs = inputs_of(text, country="ES")
    places = ((42.17, 0.89), (43.17, -2.63), (36.01, -5.6), (36.53, -6.29))
    assert max(map(km, inputs.read().customers, places)) < 5
    assert list(doubts(inputs)) == [6]


def test_districts_and_missing_towns_stay_in_their_part_of_france(inputs_of):
    inputs = inputs_of(
        "postcode,town\n69003,Lyon 3e Arrondissement\n34800,Clermont-l'Inventé\n38300,Nulleville", country="FR"
    )
    assert max(map(km, inputs.read().customers, ((45.76, 4.85), (43.6, 3.4), (45.3, 5.6)))) < 10
    assert list(doubts(inputs)) == [3, 4]


def test_a_misspelt_town_is_held_against_its_postcode(inputs_of, postcode_file):
    inputs = inputs_of("PLZ,Ort\n80331,Dresdn\n01067,Dresdn", country="DE", postcodes=postcode_file)
    assert list(doubts(inputs)) == [2]


@pytest.mark.parametrize(
    ("country", "listed", "written"),
    [
        ("LU", "L-4906", "4906"), ("LU", "L-4906", "L-4906"), ("LV", "LV-1001", "LV-1001"), ("MD", "MD-2000", "2000"),
        ("AD", "AD100", "AD100"), ("AZ", "AZ 1000", "AZ1000"), ("HT", "HT6110", "6110"), ("MT", "VLT", "VLT 1117"),
        ("CL", "8320000", "832-0123"), ("AR", "1425", "C1425ABC"), ("AR", "C1425", "1425"), ("JE", "JE2", "JE2 3AB"),
        ("IM", "IM1", "IM1 1AA"), ("GG", "GY1", "gy11aa"),
    ],
)  # fmt: skip
def test_postcodes_match_with_or_without_their_prefix_and_their_end(inputs_of, country, listed, written):
    file = PostcodeFile("codes.txt", "\t".join([country, listed, "Somewhere", *[""] * 6, "10.5", "20.5", "4"]).encode())
    (customer,) = inputs_of(f"id,postcode\na,{written}", country=country, postcodes=file).read().customers
    assert (customer.lat, customer.located_by) == (10.5, "postcode")
    assert gazetteer(country, (file,)).postcode("999") == []


def test_another_continent_is_called_after_its_places(inputs_of):
    problem = inputs_of("lat,lon\n36.14,-5.46\n35.76,-5.82", "lat,lon\n36.5,-6.2").read().require()
    assert "the land around Tangier" in island_warning(problem)


def test_public_holidays_on_working_days_are_named_until_some_are_set(inputs_of):
    problem = inputs_of("lat,lon\n52.2,21.0", "lat,lon\n52.25,21.0").read().require()
    may = problem.with_settings(horizon={"start": date(2027, 4, 26), "days": 14})  # 1 May is a Saturday.
    assert (holidays_worked(may).facts["code"], len(holidays_worked(may).facts["holidays"])) == ("PL", 1)
    assert holidays_worked(may.with_settings(labour={"holidays": "PL"})) is None
    assert holidays_worked(may.with_settings(horizon={"start": date(2027, 2, 1)})) is None
