"""States and provinces by their ISO 3166-2 names and codes, tied to the codes that GeoNames gives its towns."""

import json
import re
from collections import defaultdict
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import scipy  # It loads `scipy.optimize`, which is slow to import, only on first use.
from scipy.spatial.distance import cdist

from engine.atlas.kept import packaged
from engine.atlas.place_names import region_key
from engine.geometry.sphere import to_space

_AS_MANY = 0.8
"""Two lists of a country's states are taken to be the same if one is at least this part of the other's length."""
_OVERSEAS_KM = 700
"""A state that is further than this from every town is a country of its own to GeoNames, as Réunion is."""


class Region(NamedTuple):
    name: str
    state: str
    """GeoNames' code of this state, or of the state in which this province lies; empty if that is not known."""
    lat: float
    lon: float
    is_state: bool


@cache
def _subdivisions() -> dict[str, dict[str, Any]]:
    return dict(json.loads(packaged("iso3166-2", "iso3166_2/iso3166-2.json").read_bytes()))


@cache
def region_keys(country: str) -> dict[str, list[str]]:
    """Return the ISO codes that each key of a name or code may mean."""
    found: dict[str, list[str]] = defaultdict(list)
    for code, about in _subdivisions().get(country, {}).items():
        others = re.sub(r"\([^)]*\)", "", about["localOtherName"] or "")
        names = code.partition("-")[2], *re.split(r"[,/\[\]]", f"{about['name']},{others}"), about["name"]
        for key in filter(None, {region_key(name.strip(" '*")) for name in names}):
            found[key] += [code] * bool(about["latLng"])
    return {key: codes for key, codes in found.items() if codes}


def regions_of(country: str, towns: pd.DataFrame) -> dict[str, Region]:
    """Return a country's regions by ISO code. `towns` are its own."""
    known = {code: about for code, about in _subdivisions().get(country, {}).items() if about["latLng"]}
    states = _states({code: about["latLng"] for code, about in known.items() if not about["parentCode"]}, towns)

    def state_of(code: str) -> str:
        parent = known[code]["parentCode"]
        return state_of(parent) if parent in known and parent != code else states.get(code, "")

    return {
        code: Region(about["name"], state_of(code), about["latLng"][0], about["latLng"][1], code in states)
        for code, about in known.items()
    }


def _states(centres: dict[str, list[float]], towns: pd.DataFrame) -> dict[str, str]:
    """Pair ISO's states with GeoNames' by their codes where those agree, and else one to one by their middles."""
    middles = towns.groupby("region", observed=True)[["lat", "lon"]].median().drop(["", "00"], errors="ignore")
    points = to_space(towns["lat"], towns["lon"])
    centres = {code: at for code, at in centres.items() if (cdist([to_space(*at)], points) < _OVERSEAS_KM).any()}
    same = {code: code[3:] for code in centres if code[3:].isalpha() and code[3:] in middles.index}
    if len(same) >= _AS_MANY * len(centres) or min(len(centres), len(middles)) < _AS_MANY * max(
        len(centres), len(middles)
    ):
        return same
    km = cdist(to_space(*np.array(list(centres.values())).T), to_space(middles["lat"], middles["lon"]))
    return {
        list(centres)[a]: str(middles.index[b]) for a, b in zip(*scipy.optimize.linear_sum_assignment(km), strict=True)
    }
