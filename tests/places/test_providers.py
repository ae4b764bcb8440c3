"""Each provider that the manual names, through geopy's own class, on replies of the shape that its service gives."""

import sqlite3
from pathlib import Path

import pytest
from geopy.adapters import BaseSyncAdapter

from engine.atlas import geocoder
from engine.atlas.geocoder import Geocoder
from engine.files.street_level import to_the_street
from engine.model.errors import InputError

ADDRESS, LAT, LON = "Altmarkt 1, Dresden, Germany", 51.05, 13.74


def feature(**more):
    return {
        "features": [
            {"type": "Feature", "geometry": {"type": "Point", "coordinates": [LON, LAT]}, "properties": {}} | more
        ]
    }


def osm(tag):
    return [dict(zip(("class", "type"), tag.split("="), strict=True), lat=LAT, lon=LON, display_name="x")]


def boxed(kind):
    return feature(
        place_name="x", place_type=[kind.split()[0]], center=[LON, LAT], **({"address": "1"} if " " in kind else {})
    )


def tomtom(kind):
    return {"results": [{"type": kind, "address": {"freeformAddress": "x"}, "position": {"lat": LAT, "lon": LON}}]}


def yandex(kind):
    place = {"name": "x", "Point": {"pos": f"{LON} {LAT}"}, "metaDataProperty": {"GeocoderMetaData": {"kind": kind}}}
    return {"response": {"GeoObjectCollection": {"featureMember": [{"GeoObject": place}]}}}


AT, TAGS = {"lat": LAT, "lng": LON}, ("shop=bakery", "highway=residential", "boundary=administrative")
PROVIDERS = {
    "arcgis": (
        lambda k: {"candidates": [{"address": "x", "location": {"x": LON, "y": LAT}, "attributes": {"Addr_type": k}}]},
        "PointAddress",
        "StreetName",
        "Locality",
    ),
    "azure": (tomtom, "Point Address", "Street", "Geography"),
    "banfrance": (
        lambda k: feature(properties={"type": k, "_type": "address", "label": "x"}),
        "housenumber",
        "street",
        "municipality",
    ),
    "geocodeearth": (lambda k: feature(properties={"layer": k, "name": "x"}), "address", "street", "locality"),
    "geocodio": (
        lambda k: {"results": [{"location": AT, "formatted_address": "x", "accuracy_type": k}]},
        "rooftop",
        "street_center",
        "place",
    ),
    "google": (
        lambda k: {"status": "OK", "results": [{"formatted_address": "x", "types": [k], "geometry": {"location": AT}}]},
        "street_address",
        "route",
        "locality",
    ),
    "herev7": (
        lambda k: {"items": [{"title": "x", "resultType": k, "position": AT}]},
        "houseNumber",
        "street",
        "locality",
    ),
    "mapbox": (boxed, "address with a number", "address", "place"),
    "mapquest": (
        lambda k: {"results": [{"locations": [{"street": "x", "type": "s", "geocodeQuality": k, "latLng": AT}]}]},
        "POINT",
        "STREET",
        "CITY",
    ),
    "maptiler": (boxed, "address with a number", "address", "municipality"),
    "nominatim": (osm, *TAGS),
    "opencage": (
        lambda k: {
            "status": {"code": 200},
            "results": [{"formatted": "x", "components": {"_type": k}, "geometry": AT}],
        },
        "building",
        "road",
        "city",
    ),
    "pelias": (lambda k: feature(properties={"layer": k, "name": "x"}), "address", "street", "locality"),
    "photon": (lambda k: feature(properties={"type": k}), "house", "street", "city"),
    "pickpoint": (osm, *TAGS),
    "tomtom": (tomtom, "Point Address", "Street", "Geography"),
    "yandex": (yandex, "house", "street", "locality"),
}


@pytest.fixture(autouse=True)
def own_cache(tmp_path, monkeypatch):
    monkeypatch.setattr(geocoder, "cache_root", lambda: tmp_path)
    monkeypatch.setattr(geocoder, "RETRY_SECONDS", ())
    monkeypatch.setenv(geocoder.KEY, "a-key")


def answering(name, reply, asked=None, **options):
    """The adapter stands in for the network, since some classes put a prefix before any domain."""

    class Adapter(BaseSyncAdapter):
        def get_json(self, url, **_):
            (asked if asked is not None else []).append(url)
            return reply(url)

        get_text = get_json

    own = {"domain": "geocoder.test"} if name in ("nominatim", "pelias") else {}
    return Geocoder.named(name, own | {"adapter_factory": Adapter} | options, 1000)


def found(service, address=ADDRESS):
    return next(service.look_up([address], lambda: None))


@pytest.mark.parametrize("name", PROVIDERS)
def test_a_house_and_a_street_are_told_from_a_town_s_centre(name):
    reply, *kinds = PROVIDERS[name]
    hits = [found(answering(name, lambda _, kind=kind: reply(kind)), kind) for kind in kinds]
    assert hits == [(LAT, LON, "address"), (LAT, LON, "street"), None]
    assert f"`{name}`" in (Path(__file__).parents[2] / "docs/places.md").read_text("utf-8")


def test_arcgis_is_asked_for_the_kind_of_its_answer():
    found(answering("arcgis", lambda _: {"candidates": []}, asked := []))
    assert "outFields=Addr_type" in asked[0]


def test_another_provider_s_answer_is_used_but_stays_rough(inputs_of):
    reply = {"geonames": [{"lat": LAT, "lng": LON, "name": "x"}]}
    inputs, told = to_the_street(
        inputs_of("address,town\nAltmarkt 1,Dresden\n", country="DE"),
        answering("geonames", lambda _: reply, username="me"),
    )
    (customer,) = inputs.read().customers
    assert (customer.lat, customer.located_by, told.facts["found"], told.facts["vague"]) == (LAT, "town", 0, 1)


def test_a_refused_google_key_stops_the_search_and_is_not_remembered_as_an_unknown_address():
    with pytest.raises(InputError, match="check its key"):
        found(answering("google", lambda _: {"status": "REQUEST_DENIED", "results": []}))
    assert found(answering("google", lambda _: PROVIDERS["google"][0]("route"))) == (LAT, LON, "street")


def test_one_address_that_is_refused_stops_nothing():
    picky = answering("google", lambda url: {"status": "INVALID_REQUEST" if "Altmarkt" in url else "ZERO_RESULTS"})
    assert found(picky) is None


def test_a_cache_that_may_hold_refusals_is_dropped(tmp_path):
    (tmp_path / "places").mkdir()
    cache = sqlite3.connect(tmp_path / "places/geocoded.sqlite", isolation_level=None)
    cache.execute("CREATE TABLE hits (key TEXT PRIMARY KEY, hit TEXT)")
    found(answering("nominatim", lambda _: []))
    assert cache.execute("SELECT name FROM sqlite_master WHERE type = 'table'").fetchall() == [("answers",)]
    cache.close()


def test_the_public_nominatim_gets_one_request_a_second_whatever_the_flag_says_and_a_warning():
    public, own = Geocoder.named("nominatim", {}, 50), Geocoder.named("nominatim", {"domain": "127.0.0.1:8088"}, 50)
    assert (public.rate, public.warning.kind, own.rate, own.warning) == (1, "public_nominatim", 50, None)
