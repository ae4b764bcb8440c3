"""Gives a position to each row that has only an address, has the others checked, and tells the planner."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from engine.atlas.gazetteer import Gazetteer, Spot, gazetteer
from engine.atlas.nations import country_code, country_name
from engine.atlas.postcodes import DOWNLOADS, PostcodeFile
from engine.basics.arrays import Floats
from engine.files.checks.findings import Severity
from engine.files.locating.addresses import (
    Address,
    Locality,
    country_at_end,
    locality_of,
    postcode_in,
    town_within,
    up_to_province,
)
from engine.files.locating.country_guess import country_of_positions, guess_country
from engine.files.locating.given_positions import Suspect, find_suspects
from engine.files.locating.placing import Placing, place_all
from engine.files.locating.repairs import Repair
from engine.files.locating.survey import WORDS, Doubt, Survey
from engine.files.mapping.questions import Answer, Question
from engine.files.parsed_sheet import ParsedSheet
from engine.model.people import ADDRESS_FIELDS, LEVELS, ROUGH_LEVELS
from engine.model.reading import FileOptions
from engine.notes import on_positions

_MOST = 0.75
_FEW_ROWS = 3
"""A doubted town with more rows than this may still need a rep of its own."""


@dataclass(frozen=True)
class Surroundings:
    """What is known beside a table. For the team, that is the customers' country and positions."""

    postcodes: tuple[PostcodeFile, ...] = ()
    country: str = ""
    positions: Floats = field(default_factory=lambda: np.zeros((0, 2)))
    """Rows of latitude and longitude."""


class Locator:
    """Works on the values of one table: a list for each field, with None where a cell is empty."""

    def __init__(
        self, records: ParsedSheet[Any], kind: str, rows: list[int], values: dict[str, list[Any]], around: Surroundings
    ) -> None:
        self._records, self._kind, self._rows, self._values, self._around = records, kind, rows, values, around
        columns = ([text or "" for text in values.get(name) or [""] * len(rows)] for name in ADDRESS_FIELDS)
        self._addresses = list(map(Address._make, zip(*columns, strict=True)))
        self._column = next((name for name in ("town", "address", "postcode") if name in records.mapping), "lat")
        self._survey = records.survey = Survey()

    def has_address(self) -> list[bool]:
        return [any(address[:3]) for address in self._addresses]

    def locate(self, positions: Floats, wanted: Sequence[int], options: FileOptions) -> None:
        """Fill in the `wanted` rows of `positions`, where that can be done, and check the others."""
        self._given = given = positions[~np.isnan(positions).any(axis=1)]
        self._survey.looked_up, country, self._choices = len(wanted), options.country, options.places
        checkable = "postcode" in self._values or "address" in self._values
        if wanted:
            self._survey.country = country or self._country([self._addresses[i] for i in wanted])
        elif checkable and len(given):
            self._survey.country = country or country_of_positions(given)
        if wanted and not self._survey.country and not len(given) and self._records.blocked:
            return
        self._values.setdefault("located_by", [None] * len(self._rows))
        self._tidy_postcodes(positions)
        self._take_provinces_for_regions()
        self._check_given(positions, country or "")
        if wanted:
            self._fill(positions, wanted)

    def _country(self, addresses: list[Address]) -> str:
        """Work out the country of the rows that name none, or ask."""
        if not (nameless := [address for address in addresses if not country_code(address.country)]):
            return Counter(country_code(address.country) for address in addresses).most_common(1)[0][0]
        named = Counter(filter(None, (country_code(address.country) for address in self._addresses)))
        loaded = frozenset[str]().union(*(file.countries for file in self._around.postcodes))
        plain = (
            next(iter(named))
            if len(named) == 1
            else self._around.country or country_of_positions(np.vstack([self._given, self._around.positions]))
        )
        guess = guess_country(list(dict.fromkeys(nameless))) if not plain else None
        if guess and not (plain := guess.country) and len(loaded) == 1:
            (plain,) = loaded
        if plain:
            self._records.report(Severity.NOTE, on_positions.country_assumed(country_name(plain)))
        elif not all(country_at_end(address.address)[0] for address in nameless):
            answers = (
                Answer(country_name(code), self._kind, "country", code) for code in (guess.likely if guess else ())
            )
            remedy = on_positions.country_wanted()
            question = Question(offered, "Which country?") if (offered := tuple(answers)) else None
            self._records.report(Severity.WARNING if len(self._given) else Severity.ERROR, remedy, question=question)
        return plain

    def _gazetteer(self, country: str) -> Gazetteer:
        return gazetteer(country, self._around.postcodes)

    def _locality(self, address: Address) -> Locality | None:
        """Return None if the row's country is not known."""
        usual = country_code(address.country) if address.country else self._survey.country
        if not address.town and (found := country_at_end(address.address))[0]:
            # "Atlanta, Georgia" and "Lebanon" are in the United States.
            there = locality_of(address._replace(address=found[1]), known := self._gazetteer(found[0]))
            if found[0] == usual or not usual or known.towns(there.town) or known.postcode(there.postcode):
                return there
        return locality_of(address, self._gazetteer(usual)) if usual else None

    def _fill(self, positions: Floats, wanted: Sequence[int]) -> None:
        rows_of: dict[Locality | None, list[int]] = defaultdict(list)
        localities: dict[Address, Locality | None] = {}
        for i in wanted:
            if (address := self._addresses[i]).town and address.postcode:  # Then the street does not matter.
                address = address._replace(address="")
            if address not in localities:
                localities[address] = self._locality(address)
            rows_of[localities[address]].append(i)
        for i in rows_of.pop(None, ()):
            column = "country" if self._addresses[i].country else self._column
            self._records.report(Severity.SET_ASIDE, on_positions.country_unknown(), self._rows[i], column)
        known = {locality.country: self._gazetteer(locality.country) for locality in rows_of if locality}
        placings = place_all(
            {key: len(rows) for key, rows in rows_of.items() if key},
            known,
            np.vstack([self._given, self._around.positions]),
        )
        for locality in placings if self._choices else ():
            if chosen := self._settled(self._label(locality, rows_of[locality][0]), rows_of[locality]):
                placings[locality] = chosen
        for name in ("postcode", "town"):
            self._values.setdefault(name, [None] * len(self._rows))
        for locality, placing in placings.items():
            for i in rows_of[locality] if placing.spot else ():
                assert placing.spot
                positions[i] = placing.spot.lat, placing.spot.lon
                self._values["located_by"][i] = placing.level
                self._values["postcode"][i] = locality.postcode or None
                self._values["town"][i] = self._values["town"][i] or locality.town or placing.spot.name
            if placing.doubt:
                self._flag(self._label(locality, rows_of[locality][0]), locality, placing, rows_of[locality])
        self._sum_up(placings, wanted, known)

    def _tidy_postcodes(self, positions: Floats) -> None:
        """Write those of the rows with coordinates as their country does."""
        for i in np.flatnonzero(~np.isnan(positions).any(axis=1)).tolist() if self._column != "lat" else ():
            address = self._addresses[i]
            country = country_code(address.country) if address.country else self._survey.country
            if country and (code := postcode_in(address, country)):
                self._values.setdefault("postcode", [None] * len(self._rows))[i] = code

    def _take_provinces_for_regions(self) -> None:
        """Some systems export the province as the city. The town is then in the long form of the address."""
        both = [i for i, address in enumerate(self._addresses) if address.town and "," in address.address]
        if not both or not self._survey.country:
            return
        known = self._gazetteer(self._survey.country)
        provinces = [i for i in both if known.is_region(self._addresses[i].town)]
        whole_column = len(provinces) >= _MOST * len(both)
        tried = provinces if whole_column else [i for i in provinces if not known.towns(self._addresses[i].town)]
        found = {i: address for i in tried if (address := town_within(self._addresses[i], known))}
        if not found:
            return
        self._records.report(Severity.NOTE, on_positions.towns_from_addresses(len(found)), column="town")
        for i in tried if whole_column and 4 * len(found) >= len(tried) else found:
            # Without a known town, the address is taken apart as if it stood alone, which flags an unknown one.
            self._addresses[i] = found.get(i) or up_to_province(self._addresses[i])
            self._values["town"][i] = self._addresses[i].town or None

    def _check_given(self, positions: Floats, country: str) -> None:
        """Flag the coordinates that seem wrong, unless the planner has settled them."""
        levels = self._values["located_by"]
        free = self._values.get("free_home") or [False] * len(self._rows)
        on_the_map = np.flatnonzero((np.abs(positions) <= (90, 180)).all(axis=1)).tolist()
        if not (given := [i for i in on_the_map if levels[i] in (None, "given") and not free[i]]):
            return
        addresses = [self._addresses[i] for i in given]
        suspects = find_suspects(
            positions[given], addresses, country, self._around.postcodes, self._kind == "customers"
        )
        labelled: dict[str, tuple[Suspect, list[int]]] = {}
        for k, suspect in suspects.items():
            lat, lon = positions[i := given[k]]
            label = f"{self._label(suspect.locality, i)} at {lat:.4f}, {lon:.4f}".removeprefix(" at ")
            labelled.setdefault(label, (suspect, []))[1].append(i)
        for label, (suspect, indices) in labelled.items():
            if (chosen := self._settled(label, indices, exact=True)) and chosen.spot:
                positions[indices] = chosen.spot.lat, chosen.spot.lon
                for i in indices:
                    levels[i] = chosen.level
                continue
            here = Spot("the given position", *positions[indices[0]].tolist())
            placing = Placing(here, "given", suspect.cause, suspect.choices)
            self._flag(label, suspect.locality, placing, indices, "lat", suspect.repair)

    def _label(self, locality: Locality, index: int) -> str:
        label = ", ".join(filter(None, (f"{locality.postcode} {locality.town}".strip(), locality.region)))
        return label or str(self._addresses[index])

    def _settled(self, label: str, indices: list[int], *, exact: bool = False) -> Placing | None:
        """Return the planner's choice for a place. Several rows at one spot still lie all over their town."""
        if label not in self._choices:
            return None
        lat, lon, level = self._choices[label]
        self._survey.settled.setdefault(label, []).extend(self._rows[i] for i in indices)
        return Placing(Spot("", lat, lon), level if exact or len(indices) == 1 or level in ROUGH_LEVELS else "town")

    def _flag(
        self,
        label: str,
        locality: Locality,
        placing: Placing,
        indices: list[int],
        column: str = "",
        repair: Repair | None = None,
    ) -> None:
        assert placing.doubt
        rows, known = [self._rows[i] for i in indices], self._gazetteer(locality.country)
        self._survey.doubts.append(
            Doubt(label, rows, placing.doubt, locality.country, placing.spot, placing.level, placing.choices, repair)
        )
        if placing.spot and self._kind == "customers" and (column == "lat" or len(indices) <= _FEW_ROWS):
            for i in indices:
                self._values.setdefault("stray", [None] * len(self._rows))[i] = True
        if repair:
            remedy = on_positions.coordinates_repairable(placing.doubt, *repair)
        elif placing.spot:
            remedy = on_positions.place_in_doubt(placing.doubt)
        elif placing.choices:
            offered = placing.choices[:3] if len(self._survey.doubts) < 100 else ()
            remedy = on_positions.place_to_be_chosen(placing.doubt, list(map(known.describe, offered)))
        else:
            remedy = on_positions.place_not_found(placing.doubt)
        for row in rows:
            severity = Severity.WARNING if placing.spot else Severity.SET_ASIDE
            self._records.report(severity, remedy, row, column or self._column)

    def _sum_up(self, placings: dict[Locality, Placing], wanted: Sequence[int], known: dict[str, Gazetteer]) -> None:
        report, levels = self._records.report, Counter(self._values["located_by"][i] for i in wanted)
        found = [(WORDS[level], levels[level]) for level in LEVELS[1:] if levels[level]]
        if found:
            report(Severity.NOTE, on_positions.rows_located(len(wanted), found))
        for cause in ("the other rows", "its size"):
            if names := dict.fromkeys(locality.town for locality, p in placings.items() if p.settled_by == cause):
                report(Severity.NOTE, on_positions.namesakes_settled(cause, names))
        unknown = {at.country for at, p in placings.items() if at.postcode or (at.town and not (p.spot or p.choices))}
        self._survey.postcodes_wanted = sorted(country for country in unknown if not known[country].has_postcodes)
        for country in self._survey.postcodes_wanted:
            report(
                Severity.WARNING, on_positions.postcodes_not_loaded(country_name(country), f"{DOWNLOADS}/{country}.zip")
            )
