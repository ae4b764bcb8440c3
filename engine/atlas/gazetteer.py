"""One country's towns, postcodes and regions, to be looked up as people write them."""

import math
import re
from collections import defaultdict
from functools import cache, cached_property, lru_cache
from statistics import median
from typing import NamedTuple

import pandas as pd
from scipy.spatial import KDTree

from engine.atlas import towns
from engine.atlas.nations import ON_CARS
from engine.atlas.place_names import loose_key, name_key, region_key
from engine.atlas.postcodes import PostcodeFile, zip_codes
from engine.atlas.regions import Region, region_keys, regions_of
from engine.basics.arrays import Floats
from engine.geometry.sphere import EARTH_RADIUS_KM, to_space

SAME_TOWN_KM = 12
"""Places of one name that lie as close as this are one."""
_FIRST_PART = {"CA": "(...).*", "IE": "(...).*", "NL": r"(\d{4}).*", "PT": r"(\d{4}).*"}
_FIRST_PART |= {"BR": r"(\d{5}).*", "MT": "([A-Z]{3}).*", "CL": r"(\d{3}).*", "AR": r"[A-Z]?(\d{4}).*"}
_FIRST_PART |= dict.fromkeys(("GB", "JE", "IM", "GG"), r"(.+?)(?:\d[A-Z]{2})?")
"""For these countries, GeoNames may know only the first part of a postcode."""
_LARGER = 20_000
_NEARLY = 86
"""How alike a misspelt name must be to a town's, in percent."""


class Spot(NamedTuple):
    """A town, or one of the places of a postcode."""

    name: str
    lat: float
    lon: float
    population: int = 0
    state: str = ""
    """GeoNames' code."""
    regions: tuple[str, ...] = ()
    """The names and codes of its state and county, if it comes from a table of postcodes."""

    def km_to(self, other: "Spot | Region") -> float:
        north, east = other.lat - self.lat, (other.lon - self.lon + 180) % 360 - 180
        return math.radians(math.hypot(north, east * math.cos(math.radians(self.lat + north / 2)))) * EARTH_RADIUS_KM


def middle_of(spots: list[Spot]) -> Spot:
    """Return the spot that is nearest to the middle of several."""
    if len(spots) == 1:
        return spots[0]
    middle = Spot("", median(spot.lat for spot in spots), median(spot.lon for spot in spots))
    return min(spots, key=middle.km_to)


@lru_cache(maxsize=16)
def gazetteer(country: str, files: tuple[PostcodeFile, ...] = ()) -> "Gazetteer":
    """The last of `files` that has the country's postcodes is used."""
    file = next((file for file in reversed(files) if country in file.countries), None)
    return Gazetteer(country, file.table[file.table["country"] == country] if file else None)


class Gazetteer:
    """Each index is made when it is first needed."""

    def __init__(self, country: str, postcodes: pd.DataFrame | None) -> None:
        self.country, self._given = country, postcodes
        self.has_postcodes = postcodes is not None or country == "US"
        self.towns = cache(self._find_towns)

    def postcode(self, code: str) -> list[Spot]:
        """Return the places of a postcode that `tidy_postcode` has written."""
        code = _bare(code, self.country)
        return self._by_code.get(code) or self._by_code.get(f"{self._first_part(code)}*", [])

    def regions(self, label: str) -> list[Region]:
        return [self._regions[code] for code in region_keys(self.country).get(region_key(label), ())]

    def province_of(self, code: str) -> Region | None:
        """Return the province whose number begins a postcode, as a French département's does."""
        return self._regions.get(f"FR-{code[:2]}") if self.country == "FR" and len(code) == 5 else None

    def is_region(self, label: str) -> bool:
        return (key := region_key(label)) in region_keys(self.country) or key in self._postal_regions

    @property
    def bounds(self) -> Floats:
        """The south-western and north-eastern corner of most of the country, as rows of (lon, lat)."""
        return self._spellings[["lon", "lat"]].quantile([0.01, 0.99]).dropna().to_numpy()

    def describe(self, spot: Spot) -> str:
        """Name a spot so that a planner can tell it from its namesakes."""
        state = next((r.name for r in self._regions.values() if r.is_state and r.state == spot.state), "")
        big = towns.towns_at(to_space([spot.lat], [spot.lon]), 30).iloc[0]
        near = f"near {big['name']}" if big["population"] > spot.population and big["name"] != spot.name else ""
        return ", ".join(filter(None, (spot.name, state, near)))

    def similar(self, name: str) -> list[Spot]:
        """Return the towns whose names differ from this one by a slip of the pen."""
        return self._most_like(name, self._keys)

    def similar_larger(self, name: str) -> list[Spot]:
        """Like `similar`, among the towns of some size only, which is also much quicker."""
        return self._most_like(name, self._larger_keys)

    def _most_like(self, name: str, keys: list[str]) -> list[Spot]:
        from rapidfuzz import fuzz, process

        found = process.extract(name_key(name), keys, scorer=fuzz.ratio, score_cutoff=_NEARLY, limit=3)
        return _merged([spot for key, score, _ in found if score == found[0][1] for spot in self.towns(key)])

    def _find_towns(self, name: str) -> list[Spot]:
        """Return the places of a name, the largest first."""
        key = name_key(name)
        keys = self._joined.get(key.replace(" ", "")) or self._loose.get(loose_key(key), [])
        rows = [row for key in keys for row in self._by_name.get(key, ())]
        # A town's other names include those of its quarters, so they count only if it is larger than any of that name.
        largest = max((spot.population for own, spot in rows if own), default=-1)
        named = [spot for own, spot in rows if own or spot.population > largest]
        counties = [spots for key in keys for spots in self._postal_by_name.get(key, {}).values()]
        return _merged([*sorted(named, key=lambda spot: -spot.population), *map(middle_of, counties)])

    @cached_property
    def _spellings(self) -> pd.DataFrame:
        return towns.spellings_in(self.country)

    @cached_property
    def _by_name(self) -> dict[str, list[tuple[bool, Spot]]]:
        found = defaultdict(list)
        columns = (
            self._spellings[name].tolist() for name in ("key", "own", "name", "lat", "lon", "population", "region")
        )
        for key, own, *about in zip(*columns, strict=True):
            found[key].append((own, Spot(*about)))
        return dict(found)

    @cached_property
    def _keys(self) -> list[str]:
        return list(self._by_name | self._postal_by_name)

    @cached_property
    def _larger_keys(self) -> list[str]:
        return self._spellings.loc[self._spellings["population"] >= _LARGER, "key"].unique().tolist()

    @cached_property
    def _joined(self) -> dict[str, list[str]]:
        """The keys by their letters alone, for `La Grange` and `Lagrange`."""
        found = defaultdict(list)
        for key in self._keys:
            found[key.replace(" ", "")].append(key)
        return {letters: keys for letters, keys in found.items() if letters != "st" and len(letters) > 1}

    @cached_property
    def _loose(self) -> dict[str, list[str]]:
        found = defaultdict(list)
        for key in self._keys:
            found[loose_key(key)].append(key)
        return {loose: keys for loose, keys in found.items() if len(loose) > 2}

    @cached_property
    def _regions(self) -> dict[str, Region]:
        return regions_of(self.country, self._spellings[self._spellings["own"]])

    @cached_property
    def _postal(self) -> list[tuple[str, Spot]]:
        if not self.has_postcodes:
            return []
        table = zip_codes() if self._given is None else self._given
        regions = zip(*(table[name].tolist() for name in ("state", "state_code", "county", "county_code")), strict=True)
        keys_of = cache(lambda names: tuple(filter(None, map(region_key, names))))
        columns = (table[name].tolist() for name in ("code", "name", "lat", "lon"))
        return [
            (_bare(code, self.country), Spot(name, lat, lon, regions=keys_of(names)))
            for code, name, lat, lon, names in zip(*columns, regions, strict=True)
        ]

    @cached_property
    def _postal_regions(self) -> frozenset[str]:
        return frozenset().union(*{spot.regions for _, spot in self._postal})

    @cached_property
    def _by_code(self) -> dict[str, list[Spot]]:
        found = defaultdict(list)
        for code, spot in self._postal:
            found[code].append(spot)
            if self.country in _FIRST_PART:
                found[f"{self._first_part(code)}*"].append(spot)
        return dict(found)

    @cached_property
    def _postal_by_name(self) -> dict[str, dict[tuple[str, ...], list[Spot]]]:
        """The places of postcodes, by name and then by county. Each takes the state of the nearest town."""
        found: dict[str, dict[tuple[str, ...], list[Spot]]] = {}
        own, spots = self._spellings[self._spellings["own"]], [spot for _, spot in self._postal]
        if not spots or own.empty:
            return found
        points = to_space([spot.lat for spot in spots], [spot.lon for spot in spots])
        states = own["region"].to_numpy()[KDTree(to_space(own["lat"], own["lon"])).query(points)[1]]
        for spot, state in zip(spots, states.tolist(), strict=True):
            found.setdefault(name_key(spot.name), {}).setdefault(spot.regions, []).append(spot._replace(state=state))
        return found

    def _first_part(self, code: str) -> str:
        return part[1] if (part := re.fullmatch(_FIRST_PART.get(self.country, "(.*)"), code)) else code


def _bare(code: str, country: str) -> str:
    """Drop what GeoNames or a planner may write or leave out: spaces, hyphens, and the country's letters in front."""
    code = re.sub(r"\W|CEDEX.*", "", code.upper())
    prefixed = re.fullmatch(r"([A-Z]{1,2})(\d{3,})", code)
    return prefixed[2] if prefixed and country in (prefixed[1], ON_CARS.get(prefixed[1])) else code


def _merged(spots: list[Spot]) -> list[Spot]:
    """Let the first of several spots in one town stand for all, and for their regions."""
    kept: list[Spot] = []
    for spot in spots:
        for k, other in enumerate(kept):
            if spot.km_to(other) < SAME_TOWN_KM + math.sqrt(other.population) / 100:
                twin = (region_key(spot.state),) if spot.state != other.state else ()
                kept[k] = other._replace(regions=(*other.regions, *spot.regions, *twin))
                break
        else:
            kept.append(spot)
    return kept
