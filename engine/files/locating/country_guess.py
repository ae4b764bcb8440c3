"""The country of a list that does not name it."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from engine.atlas import towns
from engine.atlas.gazetteer import gazetteer
from engine.atlas.nations import country_code, country_names, postcode_pattern, tidy_postcode
from engine.atlas.place_names import name_key, region_key
from engine.atlas.regions import region_keys
from engine.basics.arrays import Floats
from engine.files.locating.addresses import Address, country_at_end, names_in
from engine.geometry.sphere import to_space

_SAMPLE = 200
_LEAD, _LEAST_FIT = 2, 0.25
"""A country is plain if it fits this many times as well as the next, and this well at all: 1 is a perfect fit."""
_MISFIT = 0.25
"""What is left of a row's vote for a country in which its postcode or its region cannot be."""
_ENOUGH_ZIP_CODES = 10


class Guess(NamedTuple):
    country: str
    """Empty unless the list makes it plain."""
    likely: tuple[str, ...] = ()
    """The countries to offer, the likeliest first."""


def country_of_positions(positions: Floats) -> str:
    """Return the country in which nearly all of some rows of latitude and longitude lie, or nothing."""
    if not len(sample := positions[:: len(positions) // _SAMPLE + 1]):
        return ""
    near = towns.towns_at(to_space(*sample.T), 0)
    counts = Counter(near.loc[near["km"] < 300, "country"])
    return next((str(country) for country, rows in counts.items() if rows >= 0.8 * len(sample)), "")


def guess_country(addresses: Sequence[Address]) -> Guess:
    """Let each row vote for the countries that have its town, the more so the larger it is there."""
    sample = addresses[:: len(addresses) // _SAMPLE + 1]
    keys = [set(map(name_key, names_in(address))) for address in sample]
    sizes = towns.spelled(set().union(*keys)).groupby(["key", "country"], observed=True)["population"].max()
    countries_of: dict[str, dict[str, float]] = {}
    for (key, country), size in zip(sizes.index.tolist(), np.sqrt(sizes.clip(lower=500)).tolist(), strict=True):
        countries_of.setdefault(key, {})[country] = size
    votes = Counter[str]()
    for address, own in zip(sample, keys, strict=True):
        weights = Counter[str]()
        for key in own:
            weights |= Counter(countries_of.get(key, {}))
        votes.update(_weighed(address, dict(weights)))
    ranked = votes.most_common(4)
    (best, first), (_, second) = [*ranked, ("", 0), ("", 0)][:2]
    if first >= max(_LEAD * second, _LEAST_FIT * len(sample)):
        return Guess(best)
    if _are_zip_codes({address.postcode for address in sample if address.postcode}):
        return Guess("US")
    return Guess("", tuple(country for country, fit in ranked if fit > first / 4) * (len(votes) < 20 or any(keys)))


def _weighed(address: Address, weights: dict[str, float]) -> dict[str, float]:
    """Return one row's votes, of which the highest is 1. Without a known town, its postcode alone decides."""
    text = " ".join(filter(None, (address.postcode, address.town or address.address)))
    prefixed = re.search(r"(?:^|[ ,])([A-Z]{1,2})-\d{2}-?\d{2}", text)
    named = country_at_end(address.address)[0] or (country_code(prefixed[1]) if prefixed else "")
    if named and (named in weights or not weights):
        return {named: 1}
    if not weights and address.postcode:
        weights = {country: 1 for country in country_names() if _holds_postcode(address, country)}
    labels = [address.region] if address.region else re.findall(r"\b[A-Z]{2,3}(?=[\d\W]*$)|(?<=, )[^,\d]+$", text)
    for fits in (
        [_holds_postcode(address, country) for country in weights],
        [any(region_key(label) in region_keys(country) for label in labels) for country in weights],
    ):
        if any(fits):
            weights = {
                c: weight * (1 if fit else _MISFIT**2) for (c, weight), fit in zip(weights.items(), fits, strict=True)
            }
    return {country: weight / max(weights.values()) for country, weight in weights.items()}


def _holds_postcode(address: Address, country: str) -> bool:
    if (pattern := postcode_pattern(country)) is None:
        return False
    if address.postcode:  # Tidying would make a Polish 00-950 fit any country with five digits.
        tidy = tidy_postcode(address.postcode, country) if address.postcode.isdecimal() else address.postcode
        return bool(pattern.fullmatch(tidy))
    return any(len(found[0]) > 3 for found in pattern.finditer(address.town or address.address))


def _are_zip_codes(codes: set[str]) -> bool:
    """Fewer than half of all numbers with five digits are ZIP codes, so many in a row are no accident."""
    if len(codes) < _ENOUGH_ZIP_CODES or not all(re.fullmatch(r"\d{3,5}(-?\d{4})?", code) for code in codes):
        return False
    known = sum(bool(gazetteer("US").postcode(tidy_postcode(code, "US"))) for code in codes)
    return known >= 0.97 * len(codes) and len({code[:3] for code in codes}) >= _ENOUGH_ZIP_CODES / 2
