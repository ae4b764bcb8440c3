"""Headers are recognised by their usual names, and only by those."""

import pytest

from engine.files.checks.findings import Severity
from engine.files.mapping.input_tables import CUSTOMERS, REPS, TABLES, VISITS
from engine.files.mapping.vocabulary import VOCABULARY
from engine.model.settings import Settings
from engine.model.times.hours_text import parse_hours

FIELDS = [
    "customer_id",
    "name",
    "lat",
    "lon",
    "interval_days",
    "visit_minutes",
    "opening_hours",
    "last_visit",
    "current_rep",
]


@pytest.mark.parametrize(
    "headers",
    [
        "AccountNumber|Account Name|ShippingLatitude|Geo_Longitude__c|Visits per month|"
        "Call length (mins)|Business Hours|Date of last visit|Account Owner",
        "Kod klienta|Nazwa sklepu|Szer. geogr.|Dł. geogr.|Częstotliwość wizyt|"
        "Długość wizyty [min]|Godziny otwarcia|Data ostatniej wizyty|Opiekun klienta",
        "Kundennummer|Firmenname|Breitengrad|Laengengrad|Besuchsrhythmus (Wochen)|"
        "Besuchsdauer in Min.|Öffnungszeiten|Letzter Besuch|Außendienstmitarbeiter",
        "Nº de cliente|Razón social|LATITUD|LONGITUD|Frecuencia de visita|"
        "Duración de la visita|Horario de atención|Fecha última visita|Vendedor",
        "Cód. Cliente|Nome Fantasia|Coordenada Y|Coordenada X|Periodicidade (dias)|"
        "Tempo de atendimento|Horário de funcionamento|Data da última visita|Representante",
        "N° client|Raison sociale|Latitude (WGS84)|Longitude (WGS84)|Nombre de visites par an|"
        "Durée de visite|Horaires d'ouverture|Dernière visite|Commercial",
    ],
    ids=["en", "pl", "de", "es", "pt", "fr"],
)
def test_an_export_in_each_language_is_recognised(headers):
    assert CUSTOMERS.recognise(headers.split("|")) == dict(zip(FIELDS, headers.split("|"), strict=True))


@pytest.mark.parametrize(
    "header",
    [
        *("Email address", "Contact name", "Phone number", "Parent account ID", "Long description"),
        *("Customer group", "Opening date", "Last modified", "Contract duration", "Revenue per month", "Plate"),
        *("Duration (months)", "Tolerance (%)", "Tolerance (min)"),
    ],
)
def test_a_header_that_only_resembles_ours_is_left_alone(header):
    assert CUSTOMERS.recognise([header]) == {}


def test_other_tables_have_names_of_their_own():
    assert REPS.recognise(["Employee ID", "Home Lat"]) == {"rep_id": "Employee ID", "lat": "Home Lat"}
    assert VISITS.recognise(["Kunde", "Datum"]) == {"customer_id": "Kunde", "first_day": "Datum"}


@pytest.mark.parametrize("table", TABLES, ids=lambda table: table.name)
def test_every_column_is_in_the_vocabulary(table):
    assert {column.name for column in table.columns} <= VOCABULARY[table.kind].keys() <= table.known.keys()


def test_of_two_addresses_the_one_that_gets_the_goods_is_used_with_a_warning(read):
    reading = read("Billing Lat,Billing Lng,Shipping Lat,Shipping Lng\n51,20,52,21")
    assert (reading.customers[0].lat, reading.customers[0].lon) == (52, 21)
    assert "Billing Lat is not" in next(f for f in reading.findings if f.severity is Severity.WARNING).remedy


def test_cells_that_belie_their_header_are_not_used(read):
    reading = read("Code,Location,GPS,Hours\n" + 'N,Main St,"52.1, 21.1",12\n' * 3)
    assert reading.tables["customers"].mapping == {"position": "GPS", "address": "Location"}
    assert [(c.customer_id, c.lat, c.lon) for c in reading.customers] == [(n, 52.1, 21.1) for n in "123"]


def test_the_settings_choose_columns_and_leave_some_unused(read):
    def reading(**columns):
        return read("a,b,name\n52,21,x", settings=Settings().changed(reading={"customers": {"columns": columns}}))

    (customer,) = reading(lat="A", lon="b", name="").customers
    assert (customer.lat, customer.lon, customer.name) == (52, 21, "")
    assert "no column 'c', which was chosen for lon" in reading(lat="a", lon="c").findings[0].remedy
    assert "names 'latt'" in reading(latt="a").findings[0].remedy


def test_a_header_that_is_too_little_to_go_by_gives_a_warning(read):
    reading = read("lat,lon,Agreed frequency level\n52,21,weekly")
    assert reading.customers[0].interval_days == 28
    assert (reading.findings[0].severity, "Agreed" in reading.findings[0].reason) == (Severity.WARNING, True)


def test_a_table_with_no_place_at_all_is_told_what_to_add(read):
    assert "coordinates or addresses: Name, Phone" in read("Name,Phone\na,1").findings[0].remedy


@pytest.mark.parametrize(
    ("headers", "cells", "meant"),
    [
        ("Mon;Tue;Wed;Sat", "9-17;9am-5pm;closed;", "Mo,Tu 09:00-17:00"),
        ("Mo;Di;Do;So", "8-12, 14-18;-;x;0:00-0:00", "Mo 08:00-12:00,14:00-18:00"),
        ("Pon;Wt;So;Nd", "od 8 do 16;nieczynne;22-2;", "Mo 08:00-16:00; Sa 22:00-02:00"),
        ("Lunes;Martes;Domingo", "24h;;9 a 14", "Mo 24/7; Su 09:00-14:00"),
        ("Mon open;Mon close;Tue open;Tue close;Wed open;Wed close", "9;17;closed;closed;;", "Mo 09:00-17:00"),
        ("Open;Close", "9:00 AM;5:30 PM", "09:00-17:30"),
        ("Open;Close", "9;5", "09:00-17:00"),
        ("Hora apertura;Hora cierre", "18:00;2:00", "18:00-02:00"),
        ("Godzina otwarcia;Godzina zamknięcia", "0,375;0,708333333", "09:00-17:00"),
        ("Days open;Open;Close", "Mon-Fri;800;1630", "Mo-Fr 08:00-16:30"),
        ("Open;Close;Mon;Tue;Wed", "8;16;x;;yes", "Mo,We 08:00-16:00"),
        ("Godz. otwarcia", "8-16", "08:00-16:00"),
        ("Apertura mañana;Cierre mañana;Apertura tarde;Cierre tarde", "9;2;5;8", "09:00-14:00,17:00-20:00"),
        ("Open;Close;Open;Close", "9:00;12:00;0:00;0:00", "09:00-12:00"),
        (
            "Mon AM;Mon PM;Tue AM;Tue PM;Wed AM",
            "8-12;2-6;closed;2-6;9-1",
            "Mo 08:00-12:00, Mo,Tu 14:00-18:00, We 09:00-13:00",
        ),
        ("Opening hours (Mon-Fri);Opening hours (Sat)", "9-17;9-13", "Mo-Fr 09:00-17:00; Sa 09:00-13:00"),
        ("Mo-Fr von;Mo-Fr bis;Mi", "8;18;8-12", "Mo-Fr 08:00-18:00; We 08:00-12:00"),
        ("Mon;Tue;Wed", "120;95;310", "24/7"),
        ("Mon;Tue;Wed", ";;", "24/7"),
    ],
)
def test_hours_may_be_spread_over_columns(read, headers, cells, meant):
    (customer,) = read(f"lat;lon;{headers}\n52;21;{cells}").customers
    assert customer.opening_hours == parse_hours(meant)


def test_closed_need_only_stand_in_one_of_two_columns(read):
    assert read("lat;lon;Open;Close\n52;21;9;17\n52;21;closed;").customers[1].opening_hours == parse_hours("off")


def test_weekdays_above_the_header_tell_its_repeated_names_apart(read):
    (customer,) = read("Ort;;Mo;;Di;;Sa;\nBreite;Länge;von;bis;von;bis;von;bis\n52;13;8;12;9;17;9;13").customers
    assert customer.opening_hours == parse_hours("Mo 08:00-12:00; Tu 09:00-17:00; Sa 09:00-13:00")


@pytest.mark.parametrize(
    ("headers", "cells", "meant"),
    [
        ("Geolocation (Latitude);Geolocation (Longitude)", "52;21", {"lat": 52, "lon": 21}),
        ("Kunde;Name 1;lat;lon", "10023;Aldi;52;13", {"customer_id": "10023", "name": "Aldi"}),
        ("Customer;Name;lat;lon", "Aldi Nord;Aldi;52;13", {"customer_id": "1", "name": "Aldi"}),
        ("ID;Name;Store location", "7;Aldi;52.5,21.5", {"customer_id": "7", "name": "Aldi", "lat": 52.5}),
        ("Vertreter-Nr.;lat;lon", "R1;52;21", {"current_rep": "R1"}),
        ("Owner ID;Account Owner;lat;lon", "005x;Nat;52;21", {"current_rep": "Nat"}),
        ("Nombre cliente;Nombre comercial;lat;lon", "Sol SA;Bar Sol;52;21", {"current_rep": ""}),
    ],
)
def test_the_headers_of_crms_find_their_columns(read, headers, cells, meant):
    (customer,) = read(f"{headers}\n{cells}").customers
    assert {name: getattr(customer, name) for name in meant} == meant


@pytest.mark.parametrize(
    ("header", "cell", "warned"),
    [("Lunch", "12-13", True), ("opens", "10:00", True), ("Unit", "weeks", True), ("Post", "00-950", False)],
)
def test_times_and_periods_that_are_not_read_give_a_warning(read, header, cell, warned):
    findings = read(f"lat;lon;{header}\n52;21;{cell}").findings
    assert [header in f.remedy for f in findings if f.severity is Severity.WARNING] == [True] * warned


def test_a_visit_belongs_to_its_customer_and_not_to_its_own_number(read):
    (visit,) = read("id,lat,lon\n1,52,21\n2,52,21", visits="ID,Customer,Date\n1,2,2027-03-02").one_offs
    assert visit.customer_id == "2"


def test_a_fault_in_spread_hours_names_its_own_column(read):
    finding = read("lat;lon;Mon;Tue;Wed\n52;21;9-17;9-17;9-17\n52;21;9-17;late;9-17").findings[0]
    assert (finding.severity, finding.row, finding.column, finding.value) == (Severity.SET_ASIDE, 3, "Tue", "late")
