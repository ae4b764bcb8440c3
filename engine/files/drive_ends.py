"""Where a drive begins and ends: by coordinates, by the id or name of a customer or rep, or by a town."""

from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.spatial import KDTree

from engine.atlas.postcodes import PostcodeFile
from engine.basics.arrays import Floats
from engine.basics.text import fold
from engine.files.cells.coordinates import parse_position
from engine.files.cells.spelling import word_set
from engine.files.cells.style import Style
from engine.files.checks.findings import Severity
from engine.files.checks.references import Directory
from engine.files.formats.sheet import Sheet
from engine.files.locating.locator import Surroundings
from engine.files.mapping.input_tables import CUSTOMERS
from engine.files.parsed_sheet import ParsedSheet
from engine.files.reader import read_records
from engine.geometry.sphere import points_of, to_space
from engine.model.errors import InputError
from engine.model.people import Customer, Rep
from engine.model.reading import FileOptions, ReadingRules
from engine.notes import on_drives

AT_THE_DOOR_KM = 0.25
"""A position this close to a customer or a home is taken to be that place, where a matrix asks for ids."""
_HOME = word_set("home dom zuhause wohnung wohnort casa domicilio domicile maison")


class KnownPlaces(NamedTuple):
    customers: tuple[Customer, ...] = ()
    reps: tuple[Rep, ...] = ()
    postcodes: tuple[PostcodeFile, ...] = ()
    country: str = ""


def locate_ends(
    records: ParsedSheet[Any], table: pd.DataFrame, rules: ReadingRules, places: KnownPlaces, team: Directory
) -> tuple[Floats, NDArray[np.object_]]:
    """Return [drive, end, latitude or longitude], and [drive, end] -> its id. A row with an unknown end goes aside."""
    ends = table[["from_lat", "from_lon", "to_lat", "to_lon"]].to_numpy(float, copy=True).reshape(-1, 2, 2)
    ends[(np.abs(ends) > (90, 180)).any(axis=2)] = np.nan
    texts = table[["from", "to"]].to_numpy(object, copy=True)
    homes = {rep.rep_id: rep for rep in places.reps}
    known: dict[str, Customer | Rep] = {**homes, **{customer.customer_id: customer for customer in places.customers}}
    directory = Directory((key, place.name, place.full_address) for key, place in known.items())
    ids = {text: key for text in set(texts.flat) if (key := directory.find(text)) in known}
    keys = np.array([ids.get(text, "") for text in texts.flat], object).reshape(-1, 2)
    drivers = table["rep_id"].tolist()
    for drive, end in np.argwhere(pd.DataFrame(texts).isin([t for t in set(texts.flat) if fold(t) in _HOME])):
        if home := homes.get(team.find(drivers[drive])):  # Not from `known`, where a customer may have the same id.
            keys[drive, end] = home.rep_id
            if np.isnan(ends[drive, end]).any():
                ends[drive, end] = home.lat, home.lon
    lacking = np.isnan(ends).any(axis=2)
    found = {text: (known[key].lat, known[key].lon) for text, key in ids.items()}
    found |= _elsewhere(records, sorted(set(texts[lacking]) - {"", *found}), rules, places)
    ends[lacking] = np.array([found.get(text, (np.nan, np.nan)) for text in texts[lacking]]).reshape(-1, 2)
    for drive, end in np.argwhere(np.isnan(ends).any(axis=2)):
        side = ("from", "to")[end]
        by_name = texts[drive, end] or f"{side}_lat" not in records.mapping
        remedy = on_drives.end_unknown() if by_name else on_drives.end_without_position()
        records.report(Severity.SET_ASIDE, remedy, int(table.index[drive]), side if by_name else f"{side}_lat")
    if known and (nameless := (keys == "") & np.isfinite(ends).all(axis=2)).any():
        tree = KDTree(points_of([*places.reps, *places.customers]))
        nearest = tree.query(to_space(*ends[nameless].T), distance_upper_bound=AT_THE_DOOR_KM)[1]
        keys[nameless] = np.array([*homes, *(c.customer_id for c in places.customers), ""], object)[nearest]
    return ends, keys


def _elsewhere(
    records: ParsedSheet[Any], texts: list[str], rules: ReadingRules, places: KnownPlaces
) -> dict[str, tuple[float, float]]:
    """Read positions in one cell, and find the other texts as a customer's address is found."""
    found = {}
    for text in texts:
        with suppress(InputError):
            lat, lon = parse_position(text, Style(letter_o=rules.drives.letter_o))
            if abs(lat) <= 90 and abs(lon) <= 180:
                found[text] = lat, lon
    if addresses := [text for text in texts if text not in found]:
        sheet = Sheet.of(records.sheet.name, pd.DataFrame({"customer_id": range(len(addresses)), "address": addresses}))
        near = [(each.lat, each.lon) for each in places.customers[:: len(places.customers) // 2000 + 1]]
        around = Surroundings(places.postcodes, places.country, np.array(near).reshape(-1, 2))
        options = FileOptions(country=rules.drives.country or rules.customers.country)
        located = read_records(sheet, CUSTOMERS, ReadingRules(customers=options), around).rows.values()
        found |= {addresses[int(place.customer_id)]: (place.lat, place.lon) for place in located}
        if rough := [addresses[int(place.customer_id)] for place in located]:
            records.report(Severity.NOTE, on_drives.ends_by_town(rough))
    return found
