"""What a geocoder's answer is: the house, the street, or only something larger. Providers say so in many ways."""

from typing import Any, NamedTuple

UNKNOWN = "unknown"
"""The level of an answer from a provider that is not listed here, or that does not say."""


class _Kinds(NamedTuple):
    """Where an answer names its kind, or a list of kinds, and the names that stand for a house and for a street."""

    path: str
    houses: str
    streets: str


_PROVIDERS = {
    "ArcGIS": _Kinds(
        "attributes.Addr_type",
        "Subaddress,PointAddress,StreetAddress",
        "StreetAddressExt,StreetInt,StreetMidBlock,StreetBetween,StreetName",
    ),
    "BANFrance": _Kinds("properties.type", "housenumber", "street"),
    "Geocodio": _Kinds(
        "accuracy_type", "rooftop,point,range_interpolation,nearest_rooftop_match", "intersection,street_center"
    ),
    "GoogleV3": _Kinds("types", "street_address,premise,subpremise,establishment", "route,intersection"),
    "HereV7": _Kinds("resultType", "houseNumber,place", "street,intersection"),
    "MapBox": _Kinds("place_type", "address,poi", ""),
    "MapQuest": _Kinds("geocodeQuality", "POINT,ADDRESS", "STREET,INTERSECTION"),
    "MapTiler": _Kinds("place_type", "address,poi", "road"),
    "OpenCage": _Kinds("components._type", "building", "road"),
    "Pelias": _Kinds("properties.layer", "address,venue", "street"),
    "Photon": _Kinds("properties.type", "house", "street"),
    "TomTom": _Kinds("type", "Point Address,Address Range,POI", "Street,Cross Street"),
    "Yandex": _Kinds("metaDataProperty.GeocoderMetaData.kind", "house,entrance", "street"),
}
"""By the name of geopy's class. Its subclasses, such as AzureMaps of TomTom, answer alike."""

_STREET_RANK, _HOUSE_RANK = 26, 28
_OSM_HOUSES = {"building", "amenity", "shop", "office", "craft", "tourism", "healthcare"}


def _family(provider: Any) -> str:
    names = (kind.__name__ for kind in type(provider).__mro__)
    return next((name for name in names if name in _PROVIDERS or name == "Nominatim"), "")


def request_options(provider: Any) -> dict[str, str]:
    """Return the arguments of `geocode` without which the provider would not name the kind of its answer."""
    return {"out_fields": "Addr_type"} if _family(provider) == "ArcGIS" else {}


def level_of(provider: Any, answer: Any) -> str:
    """Return `address`, `street`, UNKNOWN, or empty text for something larger, such as a town's centre."""
    family = _family(provider)
    if not isinstance(answer, dict):
        return UNKNOWN
    if family == "Nominatim" or "place_rank" in answer:
        return _of_nominatim(answer)
    if not family:
        return UNKNOWN
    kinds = _PROVIDERS[family]
    named: Any = answer
    for key in kinds.path.split("."):
        named = named.get(key) if isinstance(named, dict) else None
    if not named:
        return UNKNOWN
    found = set(map(str, named if isinstance(named, list) else [named]))
    if family in ("MapBox", "MapTiler") and found == {"address"} and "address" not in answer:
        return "street"  # Their "address" is a whole street unless it comes with a house number.
    return (
        "address" if found & set(kinds.houses.split(",")) else "street" if found & set(kinds.streets.split(",")) else ""
    )


def _of_nominatim(answer: dict[str, Any]) -> str:
    """Older servers, and PickPoint, give no rank but only the OpenStreetMap tag."""
    if "place_rank" in answer:
        rank = int(answer["place_rank"])
        return "address" if rank >= _HOUSE_RANK else "street" if rank >= _STREET_RANK else ""
    key, value = answer.get("class") or answer.get("category"), answer.get("type")
    if key in _OSM_HOUSES or (key == "place" and value in ("house", "houses")):
        return "address"
    return "street" if key == "highway" else "" if key else UNKNOWN
