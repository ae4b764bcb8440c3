"""Rows without coordinates get the right ones, or a question. None gets a wrong one quietly."""

import pytest

from engine.atlas.gazetteer import Spot
from engine.files.checks.findings import Severity
from engine.files.intake import with_answer

MUNICH, DRESDEN, BERLIN, WARSAW, MILAN = (48.14, 11.58), (51.05, 13.74), (52.52, 13.4), (52.23, 21.01), (45.46, 9.19)
SPRINGFIELD_IL, ST_LOUIS, MADRID, SAO_PAULO = (39.8, -89.64), (38.63, -90.2), (40.42, -3.7), (-23.55, -46.64)


def km(place, position):
    return Spot("", *position).km_to(Spot("", place.lat, place.lon))


def doubts(reading):
    return [(f.row, f.severity.value) for f in reading.findings if f.row and f.severity is not Severity.NOTE]


@pytest.mark.parametrize(
    ("country", "address", "position", "level"),
    [
        ("DE", "Berliner Straße 12, 80331 München", MUNICH, "postcode"),
        ("DE", "Hauptstr. 5 D-01067 Dresden", DRESDEN, "postcode"),
        ("DE", "Am Markt 1, 1067 Dresden", DRESDEN, "postcode"),
        ("DE", "Dresdner Platz 2, MUENCHEN", MUNICH, "town"),
        ("DE", "Torstraße 1, Berlin-Mitte", BERLIN, "town"),
        ("DE", "Weg 3, Neustadt, Rheinland-Pfalz", (49.35, 8.14), "town"),
        ("DE", "Dorfstraße 3, 18374 Großdorf", (54.35, 12.8), "postcode"),
        ("PL", "ul. Krakowska 15/3, 00-950 Warszawa", WARSAW, "postcode"),
        ("PL", "Lodz, ul. Poznańska 7", (51.76, 19.46), "town"),
        ("IT", "Via Roma 1, 20121 Milano (MI)", MILAN, "town"),
        ("IT", "Corso Torino 4 Milano MI", MILAN, "town"),
        ("ES", "Calle de Toledo 9, Madrid", MADRID, "town"),
        ("ES", "Av. de Madrid 3, Getafe, Madrid, España", (40.31, -3.73), "town"),
        ("FR", "12 rue de Lyon, 42000 ST ETIENNE CEDEX 1", (45.43, 4.39), "town"),
        ("BR", "Rua Curitiba, 100 - Centro, Sao Paulo - SP, 01001-000", SAO_PAULO, "town"),
        ("PT", "Rua do Porto 5, 1100-148 Lisboa", (38.72, -9.14), "town"),
        ("GB", "1 York Road, Leeds LS1 4AP", (53.8, -1.55), "postcode"),
        ("NL", "Dam 1, 1012 JS Amsterdam", (52.37, 4.9), "postcode"),
        ("US", "10001 Main St, Springfield, Illinois", SPRINGFIELD_IL, "town"),
        ("US", "12 Boston Rd Springfield IL", SPRINGFIELD_IL, "town"),
        ("US", "1 Market St, Saint Louis, MO 63101-1234, USA", ST_LOUIS, "postcode"),
        ("US", "5 Elm St, Boston, MA 2108", (42.36, -71.06), "postcode"),
        ("US", "1 Peachtree St, Atlanta, Georgia", (33.75, -84.39), "town"),
        ("CA", "1 King St, London, ON", (42.98, -81.23), "town"),
        ("DE", "Ring 1, Wien, Österreich", (48.21, 16.37), "town"),
    ],
)
def test_an_address_in_one_cell_is_taken_apart(inputs_of, postcode_file, country, address, position, level):
    reading = inputs_of(f'Address\n"{address}"', country=country, postcodes=postcode_file).read()
    (customer,) = reading.customers
    assert (km(customer, position) < 6, customer.located_by, doubts(reading)) == (True, level, [])


@pytest.mark.parametrize(
    ("table", "position", "postcode"),
    [
        ("Straße;PLZ;Ort\nWeg 1;1067;Dresden", DRESDEN, "01067"),
        ("Adres;Kod pocztowy;Miejscowość\nProsta 1;950;Warszawa", WARSAW, "00-950"),
        ("Indirizzo;CAP;Comune;Provincia\nVia Po 1;I-20121;Milano;MI", MILAN, "20121"),
        ("Dirección;Población;Provincia\nMayor 1;MADRID;Madrid", MADRID, ""),
        ("Endereço;Cidade;UF\nRua A 1;Sao Paulo;SP", SAO_PAULO, ""),
        ("Adresse;Ville;Pays\n1 rue X;Munich;Allemagne", MUNICH, ""),
        ("BillingCity;ShippingCity;ShippingState;ShippingPostalCode\nReno;St. Louis;MO;631011234", ST_LOUIS, "63101"),
    ],
)
def test_columns_of_an_address_are_known_and_show_the_country(inputs_of, postcode_file, table, position, postcode):
    (customer,) = inputs_of(table, postcodes=postcode_file).read().customers
    assert (km(customer, position) < 6, customer.postcode) == (True, postcode)


def test_coordinates_are_kept_and_only_the_gaps_are_filled(inputs_of):
    reading = inputs_of(
        "lat,lon,town,id\n48.2,11.5,Berlin,1\n,,Dresden,2\n0,0,Berlin,3\n,,,4\nnorth,11,Berlin,5"
    ).read()
    assert [(round(c.lat, 1), c.located_by) for c in reading.customers] == [
        (48.2, "given"),
        (51.1, "town"),
        (52.5, "town"),
    ]
    assert doubts(reading) == [(5, "set aside"), (6, "set aside"), (2, "warning")]


def test_a_country_that_is_not_plain_is_asked_for(inputs_of):
    inputs = inputs_of("town\nCórdoba\nValencia")
    (question,) = (f.question for f in inputs.read().findings if f.severity is Severity.ERROR)
    spain = next(answer for answer in question.answers if answer.label == "Spain")
    assert [round(c.lon) for c in with_answer(inputs, spain).read().customers] == [-5, 0]


def test_the_teams_towns_are_looked_for_in_the_customers_country(inputs_of):
    (rep,) = inputs_of("lat,lon\n39.47,-0.38", "name,home town\nRep East,Valencia").read().reps
    assert (km(rep, (39.47, -0.38)) < 3, rep.located_by) == (True, "town")


def test_a_town_with_namesakes_is_asked_about_unless_the_other_rows_settle_it(inputs_of):
    alone = inputs_of("town\nSpringfield", country="US").read()
    (doubt,) = alone.tables["customers"].survey.doubts
    assert (alone.customers, len(doubt.choices) > 10) == ((), True)
    others = "".join(f"\n{town},IL" for town in ("Decatur", "Taylorville", "Jacksonville", "Lincoln"))
    settled = inputs_of(f"town,state\nSpringfield,{others}").read()
    assert (km(settled.customers[0], SPRINGFIELD_IL) < 6, doubts(settled)) == (True, [])


@pytest.mark.parametrize(
    ("row", "words", "placed"),
    [
        (",,80331,Dresden,", "is that of München", True),
        ("53.55,10,80331,München,", "The coordinates are kept", True),
        (",,,Dresdenn,", "This is placed in Dresden", True),
        (",,,Dresden,Bayern", "No town called Dresden is known in Bayern", False),
        (",,99999,Xqzzy,", "no town called Xqzzy is known and there is no postcode 99999", False),
    ],
)
def test_what_does_not_agree_is_flagged(inputs_of, postcode_file, row, words, placed):
    reading = inputs_of(
        f"lat,lon,postcode,town,region\n,,10115,Berlin,\n{row}", country="DE", postcodes=postcode_file
    ).read()
    assert doubts(reading) == [(3, "warning" if placed else "set aside")]
    assert any(words in finding.remedy for finding in reading.findings)


def test_a_street_named_after_a_town_is_not_that_town(inputs_of):
    assert inputs_of('address\n"Via Roma 1, Xqzzy"\nVia Milano 2\nPiazza Torino', country="IT").read().customers == ()


def test_streets_alone_are_named_as_the_cause(inputs_of):
    reading = inputs_of('Название,Адрес\nОльха,"ул. Первая, 1"').read()
    assert "addresses in place of coordinates" in reading.findings[0].remedy
