"""Postcodes that are close in number are close on the map. That checks positions where no postcodes are loaded."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from engine.basics.arrays import Flags, Floats

_EACH_WAY = 4
"""So many places before and after a postcode, in the order of the list's codes, are its witnesses."""
_LEAST_KM = 30
_TIMES_THE_USUAL = 4
_FEWEST = 12
"""Fewer places do not show how far apart neighbours in number usually lie."""
_LENGTH = 7


class Testimony(NamedTuple):
    """For each place: the km to its nearest witness, and whether that speaks against it, for it, or neither."""

    km: Floats
    against: Flags
    near: Flags


def ask_neighbours(codes: Sequence[str], towns: Sequence[str], points: Floats, trusted: Flags) -> Testimony:
    """Hold each point in space against the `trusted` ones of other towns whose postcodes begin most alike."""
    places = pd.DataFrame({"code": [re.sub(r"\W", "", code)[:_LENGTH] for code in codes], "town": towns})
    places["town"] = pd.factorize(places["town"].where(places["town"] != "", places["code"]))[0]
    coded = (places["code"] != "").to_numpy()
    heard = coded & trusted
    witnesses = pd.DataFrame(points[heard]).groupby([places[name].to_numpy()[heard] for name in places]).median()
    if len(witnesses) < _FEWEST:
        return Testimony(np.zeros(len(places)), *np.zeros((2, len(places)), bool))
    own, theirs = (np.array(column, f"U{_LENGTH}") for column in (places["code"], witnesses.index.get_level_values(0)))
    around = (np.searchsorted(theirs, own)[:, None] + np.arange(-_EACH_WAY, _EACH_WAY + 1)).clip(0, len(theirs) - 1)
    letters, others = (column.view("u4").reshape(-1, _LENGTH) for column in (own, theirs))
    shared = ((others[around] == letters[:, None]) & (letters[:, None] > 0)).cumprod(axis=2).sum(axis=2)
    shared[witnesses.index.get_level_values(1).to_numpy()[around] == places["town"].to_numpy()[:, None]] = 0
    # One witness alone may be the one that is wrong, so those count that are as alike as the second best.
    level = np.sort(shared, axis=1)[:, -2]
    km = np.linalg.norm(witnesses.to_numpy()[around] - points[:, None], axis=2)
    km = np.where(shared >= level[:, None], km, np.inf).min(axis=1)
    limit, usual = np.full(len(places), np.inf), np.inf
    for length in range(1, _LENGTH + 1):
        if len(alike := np.unique(km[heard & (level == length)])) >= _FEWEST // 2:
            usual = np.median(alike)
        limit[level == length] = max(_LEAST_KM, _TIMES_THE_USUAL * usual)
    return Testimony(km, coded & (km > limit), coded & (level > 1) & (km <= _LEAST_KM))
