"""Names of places without the differences that do not matter."""

import re
from functools import lru_cache

from engine.basics.text import fold

_WORD = re.compile(r"[^\W_]+")
_SHORT_FOR = dict.fromkeys(
    ["saint", "sainte", "ste", "sankt", "san", "santa", "santo", "sant", "sao", "sta", "sto"], "st"
)
_SHORT_FOR |= {"s": "st", "fort": "ft", "mount": "mt"}
_LINKS = frozenset(
    [
        "the",
        "of",
        "on",
        "upon",
        "a",
        "am",
        "an",
        "auf",
        "bei",
        "b",
        "d",
        "der",
        "im",
        "in",
        "i",
        "de",
        "del",
        "della",
        "di",
        "do",
        "da",
        "dos",
        "das",
        "du",
        "des",
        "el",
        "l",
        "la",
        "las",
        "le",
        "les",
        "lo",
        "los",
        "o",
        "sur",
        "en",
        "nad",
        "n",
        "sul",
        "e",
        "y",
    ]
)
_KINDS_OF_REGION = frozenset(
    [
        "state",
        "province",
        "prov",
        "provincia",
        "region",
        "regione",
        "regiao",
        "comunidad",
        "estado",
        "county",
        "departement",
        "wojewodztwo",
        "woj",
        "voivodeship",
        "freistaat",
        "kanton",
        "canton",
    ]
)


@lru_cache(maxsize=2**16)
def name_key(name: str) -> str:
    """`Saint-Étienne`, `ST. ETIENNE` and `St Etienne` have one key, and so have `München` and `Muenchen`."""
    words = _WORD.findall(fold(name).replace("'s", "s").replace("ue", "u").replace("oe", "o").replace("ae", "a"))
    return " ".join([_SHORT_FOR.get(word, word) for word in words])


def loose_key(key: str) -> str:
    """Also drop articles, prepositions and spaces: `Frankfurt a. Main`, `Coruña, A`."""
    return "".join([word for word in key.split() if word not in _LINKS])


def region_key(name: str) -> str:
    """Return the key of a region's name or code, or nothing for a number, which each country counts in many ways."""
    if len(name) <= 3:
        return "" if name.isdecimal() else fold(name)
    words = [word for word in name_key(re.sub(r"^[A-Z]{2}-", "", name)).split() if word not in _KINDS_OF_REGION]
    key = loose_key(" ".join(words)) or "".join(words)
    return "" if key.isdecimal() else key
