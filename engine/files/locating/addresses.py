"""Finding the postcode, town and region in an address, whether it comes in one cell or in several."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from engine.atlas.gazetteer import Gazetteer
from engine.atlas.nations import countries_by_key, postcode_pattern, tidy_postcode
from engine.atlas.place_names import name_key
from engine.basics.text import fold

_STREET = re.compile(
    r"^(ul|ulica|al|aleja|aleje|pl|plac|os|osiedle|calle|c|av|avd|avda|avenida|plaza|pza|paseo|camino|ctra|carretera|"
    r"rua|r|praca|travessa|estrada|rodovia|rue|avenue|bd|boulevard|place|chemin|route|allee|impasse|quai|via|viale|"
    r"piazza|corso|largo|strada|vicolo|ул|улица|пр|проспект)[./ ]|"
    r"(\b(st|street|rd|road|ave|avenue|blvd|boulevard|drive|dr|lane|ln|hwy|highway|pkwy|way|ct|square)|"
    r"strasse|str|weg|platz|allee|gasse|straat)\.?$"
)
_SEPARATORS = re.compile(r"[,;\n|()]| [-–/] ")
_PREFIX = re.compile(r"\b(?:[A-Z]{1,2}-|C\.? ?P\.?:? ?|CEP:? ?|CAP:? ?)$")
_LOST_ZERO = re.compile(r"(?:(?<=, )|^)\d{4}(?= \D+$)|(?<=[A-Z]{2} )\d{3,4}$")
_CEDEX = re.compile(r"\bcedex\b.*", re.IGNORECASE)
_DISTRICT = re.compile(
    r"(\D{3,}?)[ -]+\(?\d\d?(?:e|er|ème|eme|\.)?(?: +(?:arr\w*|bezirk|kerület|distrit\w+)\.?)?\)?", re.IGNORECASE
)
"""`Lyon 3e Arrondissement`, `Wien 10. Bezirk`."""
_MOST_WORDS = 5
_PROVINCE_KM = 120


class Address(NamedTuple):
    """The cells of one row."""

    address: str = ""
    postcode: str = ""
    town: str = ""
    region: str = ""
    country: str = ""

    def __str__(self) -> str:
        return ", ".join(
            filter(None, (self.address, f"{self.postcode} {self.town}".strip(), self.region, self.country))
        )


class Locality(NamedTuple):
    """What an address says above the level of the street."""

    country: str
    postcode: str = ""
    town: str = ""
    region: str = ""
    passed_over: str = ""
    """An unknown name before `town`, which may be the true town in the region of that name."""
    shortened: str = ""
    """The unknown name of which `town` is only the first part, as `Berlin` is of `Berlin-Mitte`."""


def country_at_end(text: str) -> tuple[str, str]:
    """Return the country with whose name an address ends, if any, and the rest."""
    rest, _, last = re.sub(r"[;\n|]", ",", text).rstrip(", ").rpartition(",")
    code = countries_by_key().get(name_key(last), "") if rest else ""
    # Three letters are more often a state's short name than a country's.
    return (code, rest) if code and (len(last.strip()) != 3 or code == "US") else ("", text)


def names_in(address: Address) -> list[str]:
    """Return the pieces of an address that may be a town, before its country is known."""
    pieces = (piece.strip() for piece in _pieces(address.town or address.address))
    names = [re.sub(r"^.*\d\S*\s+(?=\D+$)|\s+\S*\d.*$", "", piece) for piece in pieces if not _is_street(piece)]
    if before_a_state := re.search(r"(\S+ )?(\S+),? [A-Z]{2}( [\d-]+)?$", address.town or address.address):
        names += [before_a_state[2], f"{before_a_state[1] or ''}{before_a_state[2]}"]
    return [name for name in (address.town, *names) if len(name) > 2]


def locality_of(address: Address, known: Gazetteer) -> Locality:
    """A town's own cell wins. It may hold more than the town, as in `20021 Bollate (MI)`."""
    code, town, region, passed_over = address.postcode, address.town, address.region, ""
    if town and not known.towns(town) and (city := _DISTRICT.fullmatch(town)) and known.towns(city[1]):
        town = city[1]
    if not (town and known.towns(town)) and (text := town or address.address):
        found, name, label, passed_over = _taken_apart(text, known, has_street=not town)
        code, town, region = code or found, name or town, region or label
    if not code and address.town and address.address:
        code = _without_postcode(address.address, known, beside_a_town=True)[0]
    whole = re.search(rf"{re.escape(town)}-[^\W\d][^,;(]+", address.town or address.address) if town else None
    code = code and tidy_postcode(code, known.country)
    return Locality(known.country, code, town, region, passed_over, whole[0].strip() if whole else "")


def town_within(address: Address, known: Gazetteer) -> Address | None:
    """Return the address with the town that its long form names, if the town's own cell holds the province."""
    if not (provinces := known.regions(address.town)):
        return None
    own = name_key(address.town)
    _, before, after = _without_postcode(address.address, known, beside_a_town=True)
    for name in map(str.strip, reversed(_pieces(f"{before},{after}"))):
        if not name or re.search(r"\d", name) or _is_street(name) or name_key(name) == own or known.is_region(name):
            continue
        if any(town.km_to(province) < _PROVINCE_KM for town in known.towns(name) for province in provinces):
            return address._replace(town=name, region=address.town)
    return None


def up_to_province(address: Address) -> Address:
    """Return an address in one cell that ends with the province which stands in the town's cell."""
    pieces, own = _pieces(address.address), name_key(address.town)
    end = next((k for k, piece in enumerate(pieces) if name_key(piece) == own), len(pieces))
    return address._replace(address=", ".join(map(str.strip, (*pieces[:end], address.town))), town="", region="")


def postcode_in(address: Address, country: str) -> str:
    """Return the postcode of a row that needs no looking up: from its own cell, or where it stands out in another."""
    if address.postcode:
        return tidy_postcode(address.postcode, country)
    pattern, text = postcode_pattern(country), address.town or address.address.partition(",")[2]
    found = list(pattern.finditer(text)) if pattern else []
    return tidy_postcode(found[-1][0], country) if found else ""


def _taken_apart(text: str, known: Gazetteer, has_street: bool) -> tuple[str, str, str, str]:
    code, before, after = _without_postcode(_CEDEX.sub("", text), known)
    pieces = [piece for piece in map(str.strip, (*_pieces(before), *_pieces(after))) if piece]
    # Beside the postcode stands the town, or in America the state.
    beside = next((piece for piece in map(str.strip, _pieces(after)[:1]) if piece), "")
    if beside and not _is_street(beside) and (town := next((n for n in _beginnings(beside) if known.towns(n)), "")):
        later = beside.removeprefix(town).strip(), *pieces[pieces.index(beside) + 1 :]
        return code, town, next((label for label in later if label and known.is_region(label)), ""), ""
    region, pieces = _without_region(pieces, known, bool(code))
    unknown = ""
    for piece in reversed(pieces) if has_street else pieces[:1]:
        if town := next((name for name in _towns_in(piece, has_street) if known.towns(name)), ""):
            return code, town, region, ""
        if not re.search(r"\d", piece) and not _is_street(piece):
            unknown = unknown or piece
    if len(region) > 3 and known.towns(region):  # "Calle Mayor 1, Madrid"
        return code, region, "", unknown
    return code, unknown, region, ""


def _without_postcode(text: str, known: Gazetteer, beside_a_town: bool = False) -> tuple[str, str, str]:
    """Return the postcode, and the text before and after it. A long house number is none."""
    pattern = postcode_pattern(known.country)
    for match in reversed(list(pattern.finditer(text))) if pattern else ():
        before, after = text[: match.start()], text[match.end() :]
        last_of_a_street = not _SEPARATORS.search(before) and before.strip() and not re.search(r"\d", before)
        first_of_a_street = not before.strip() and _is_street(after.partition(",")[0].strip())
        box = re.search(r"\b(box|postfach|bp|suite|ste|hwy|highway|route|no|nr)\W*$", before, re.IGNORECASE)
        is_a_number = match[0].isdecimal() and (
            first_of_a_street
            or box
            or (known.country == "US" and after.strip() and not before.strip())
            or (last_of_a_street and (beside_a_town or not _towns_before(before, known)) and after[:1] in ",")
        )
        if not is_a_number:
            return match[0], _PREFIX.sub("", before), after
    if not beside_a_town and (short := _LOST_ZERO.search(text)) and (short.start() or known.country != "US"):
        code = tidy_postcode(short[0], known.country)
        if (
            code != short[0]
            and (known.postcode(code) or not known.has_postcodes)
            and not _is_street(text[short.end() :])
        ):
            return code, text[: short.start()], text[short.end() :]
    return "", text, ""


def _towns_before(text: str, known: Gazetteer) -> bool:
    """Whether `Springfield IL` or `Milano` stands before a number, and not a street."""
    return bool(known.towns(text) or known.is_region(text.split()[-1])) and not _is_street(text.strip())


def _without_region(pieces: list[str], known: Gazetteer, has_postcode: bool) -> tuple[str, list[str]]:
    if len(pieces) > 1 and known.is_region(pieces[-1]):
        return pieces[-1], pieces[:-1]
    if len(pieces) == 1 and has_postcode and len(pieces[0]) <= 3 and known.is_region(pieces[0]):
        return pieces[0], []
    words = re.split(r"[ /]+", pieces[-1]) if pieces and not known.towns(pieces[-1]) else []
    for count in (3, 2, 1):
        label, rest = " ".join(words[-count:]), " ".join(words[:-count])
        if (
            rest
            and known.is_region(label)
            and (len(label) > 3 or label.isupper())
            and not _is_street(rest.split()[-1] + " x")
        ):
            return label, [*pieces[:-1], rest]
    return "", pieces


def _towns_in(piece: str, has_street: bool) -> Iterator[str]:
    """Yield the parts of a piece that may be a town. A street is often named after one, and is none."""
    if not has_street or not (re.search(r"\d", piece) or _is_street(piece)):
        yield from _beginnings(piece)
    elif district := re.fullmatch(r"(\D+) \d\d?(?:e|er|ème)?", piece):  # "Paris 15", unless it is "Marszałkowska 15"
        yield from [district[1]] * (district[1].lower() in ("paris", "lyon", "marseille", "praha", "dublin"))
    elif tail := re.search(r"\d\S*\s+(\D+)$", piece):  # Without commas, the town follows the street.
        words, number_first = tail[1].split(), piece[0].isdecimal() and not re.search(r"\s\d", piece)
        names = (" ".join(words[start:]) for start in range(max(number_first, len(words) - _MOST_WORDS), len(words)))
        if not _is_street(tail[1]) or not number_first:
            yield from names


def _beginnings(piece: str) -> Iterator[str]:
    """Yield a name, and then what is left of it without a district or a province: `Berlin-Mitte`, `Milano MI`."""
    yield piece
    if short := re.fullmatch(r"(.{3,}?)(?:[-/].+| [A-Z]{2}| \d+\w*)", piece):
        yield short[1]


def _pieces(text: str) -> list[str]:
    return _SEPARATORS.split(text)


def _is_street(piece: str) -> bool:
    return bool(_STREET.search(fold(piece)))
