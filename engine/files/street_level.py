"""Positions to the street, from a geocoder. Only addresses are sent; a row that it does not know keeps its postcode."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from engine.atlas.gazetteer import Spot
from engine.atlas.geocoder import Geocoder
from engine.atlas.nations import country_code, country_name
from engine.atlas.precision import UNKNOWN
from engine.files.cells.plain import means_nothing
from engine.files.inputs import Inputs
from engine.files.intake import with_places
from engine.files.locating.written_positions import Found
from engine.model.people import ADDRESS_FIELDS, ROUGH_LEVELS, Addressed
from engine.notes import on_positions
from engine.notes.note import Note

KINDS = ("customers", "reps")
MISLED_KM = 40
"""An answer this far from the row's postcode or town is a street of that name elsewhere."""
_FLAT = re.compile(
    r",?\s*(\b(apt|apartment|suite|ste|unit|floor|lok|lokal|m|whg|etage|piso|local|sala|apto|andar|interno)\b\.?|#)"
    r"\s*[A-Z]?-?\d\w*|(?<=\d)/\d+\w?\b(?= *(,|$))",
    re.IGNORECASE,
)
"""A flat's number, with which Nominatim finds nothing."""


@dataclass(frozen=True)
class Wanted:
    kind: str
    row: int
    address: str
    near: Spot | None
    """Where its postcode or town is, if that is sure."""
    level: str
    """The rough level that it keeps if the geocoder does not say how exact its answer is."""


def wanted_addresses(inputs: Inputs) -> list[Wanted]:
    """Return the rows with a street that are placed roughly or not at all, with exactly what would be sent."""
    wanted = []
    for kind, records in inputs.read().tables.items():
        if kind not in KINDS or not records.survey or "address" not in records.mapping:
            continue
        doubted = {row for doubt in records.survey.doubts if doubt.level != "given" for row in doubt.rows}
        rough = {row for row, place in records.rows.items() if place.is_rough}
        headers = {name: records.mapping[name] for name in ADDRESS_FIELDS if name in records.mapping}
        for row, cells in records.cells.loc[sorted(doubted | rough)].to_dict("index").items():
            texts = {name: "" if means_nothing(text := cells[h].strip()) else text for name, h in headers.items()}
            place = records.rows.get(number := int(str(row)))
            texts |= {"address": _FLAT.sub("", texts["address"])} | (
                {"postcode": place.postcode} if place and texts.get("postcode") else {}
            )
            country = country_code(texts.get("country", "")) or records.survey.country
            address = ", ".join(filter(None, (Addressed(**texts).full_address, country and country_name(country))))
            near = Spot("", place.lat, place.lon) if place and row not in doubted else None
            wanted += [
                Wanted(kind, number, address, near, place.located_by if place and place.is_rough else "town")
            ] * bool(texts["address"])
    return wanted


def look_up(
    wanted: list[Wanted], geocoder: Geocoder, found: dict[Wanted, Found], advance: Callable[[float], None]
) -> None:
    """Add to `found` as answers come, so that it holds them even if this raises. `advance` may raise to cancel."""
    done = 0
    hits = geocoder.look_up([each.address for each in wanted], lambda: advance(done / len(wanted)))
    for done, (each, hit) in enumerate(zip(wanted, hits, strict=True), 1):  # noqa: B007 - `advance` reads it.
        if hit and not (each.near and each.near.km_to(Spot("", hit[0], hit[1])) > MISLED_KM):
            found[each] = (hit[0], hit[1], each.level) if hit[2] == UNKNOWN else hit


def with_streets(inputs: Inputs, found: dict[Wanted, Found]) -> Inputs:
    for kind in KINDS:
        if places := {each.row: hit for each, hit in found.items() if each.kind == kind}:
            inputs = with_places(inputs, kind, places)
    return inputs


def to_the_street(
    inputs: Inputs, geocoder: Geocoder, advance: Callable[[float], None] = lambda _: None
) -> tuple[Inputs, Note]:
    """Return the inputs with the positions that the geocoder knows, and a sentence on how many those are."""
    wanted, found = wanted_addresses(inputs), dict[Wanted, Found]()
    look_up(wanted, geocoder, found, advance)
    return with_streets(inputs, found), outcome(geocoder, found, len(wanted))


def outcome(geocoder: Geocoder, found: dict[Wanted, Found], asked: int) -> Note:
    vague = sum(level in ROUGH_LEVELS for _, _, level in found.values())
    return on_positions.geocoder_found(geocoder.name, len(found) - vague, asked, vague)
