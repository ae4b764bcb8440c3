"""From what an address says to a spot: by its postcode, its town, its region, and at last by the other rows."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from statistics import median

import numpy as np
from scipy.spatial import KDTree

from engine.atlas.gazetteer import SAME_TOWN_KM, Gazetteer, Spot, middle_of
from engine.atlas.nations import country_name
from engine.atlas.place_names import name_key, region_key
from engine.atlas.regions import Region
from engine.atlas.towns import towns_at
from engine.basics.arrays import Floats
from engine.files.locating.addresses import Locality
from engine.files.locating.postcode_order import ask_neighbours
from engine.geometry.sphere import points_of, to_space
from engine.notes import on_positions
from engine.notes.note import Note

FAR_KM = 25
"""Two accounts of one place contradict each other if they differ by more."""
_PROVINCE_KM = 150
_SURELY, _LIKELY = 50, 5
"""A town that is so many times as large as its namesakes is taken without asking, or is taken and flagged."""
_VILLAGE = 500
"""The population of a place for which none is known."""
_CITY = 50_000
"""A town of this size is not mistaken for an unknown namesake."""
_CROWD = 15
"""A place is suspect with at least this many rows, and this many times the usual number for its population."""
_WITNESSES = 3
"""So many other places must bear one out."""
_MOST_MISSPELT = 2000
"""Looking for a similar name takes milliseconds, so only this many are tried."""


@dataclass(frozen=True, slots=True)
class Placing:
    """Where an address is taken to be, if anywhere, and any reason to look at that."""

    spot: Spot | None = None
    level: str = "town"
    doubt: Note | None = None
    choices: tuple[Spot, ...] = ()
    settled_by: str = ""
    """What chose among several towns, where the row itself does not."""


def place_all(
    localities: Mapping[Locality, int], gazetteers: Mapping[str, Gazetteer], given: Floats
) -> dict[Locality, Placing]:
    """Place localities, each with its number of rows. `given` are the list's own latitudes and longitudes."""
    placings: dict[Locality, Placing] = {}
    allowance = _MOST_MISSPELT
    for locality in localities:
        placing = placings[locality] = _by_itself(locality, known := gazetteers[locality.country])
        if locality.town and not (placing.spot or placing.choices) and (allowance := allowance - 1) > 0:
            placings[locality] = _misspelt(locality, known) or placing
        if not known.has_postcodes and (province := known.province_of(locality.postcode)):
            placings[locality] = _within(province, locality, placings[locality])
    others = _OtherRows({locality: p.spot for locality, p in placings.items() if p.spot and not p.doubt}, given)
    for locality, placing in placings.items():
        if placing.spot is None and placing.choices and not placing.doubt:
            placings[locality] = _settled(locality, placing.choices, others)
    by_town = {locality: p.spot for locality, p in placings.items() if p.spot and not p.doubt and p.level == "town"}
    rates = {locality: localities[locality] / max(spot.population, _VILLAGE) for locality, spot in by_town.items()}
    usual = median(rates.values()) if rates else 0
    sure = {locality: p.spot for locality, p in placings.items() if p.spot and not p.doubt}
    neighbours = ask_neighbours(
        [locality.postcode for locality in sure],
        [name_key(locality.town) for locality in sure],
        points_of(sure.values()),
        np.array([not locality.shortened for locality in sure], bool),
    )
    for (locality, spot), km, against, near in zip(sure.items(), *neighbours, strict=True):
        if locality not in by_town or near:
            continue
        doubt = others.contradict(locality, spot) if spot.population < _CITY else None
        if against and (spot.population < _CITY or km > _PROVINCE_KM):
            doubt = on_positions.town_far_from_other_rows(locality.town, km, "postcodes that begin alike")
        elif locality.shortened and spot.population < _CITY:
            doubt = on_positions.town_passed_over(locality.shortened, spot.name)
        elif localities[locality] >= _CROWD and rates[locality] > _CROWD * usual and _is_a_village(spot):
            doubt = on_positions.town_too_small(locality.town, spot.population)
        if doubt:
            placings[locality] = replace(placings[locality], doubt=doubt, choices=(spot,))
    others = _OtherRows({locality: p.spot for locality, p in placings.items() if p.spot and not p.doubt}, given)
    return {
        locality: replace(p, choices=others.nearest_first(p.choices)) if p.doubt else p
        for locality, p in placings.items()
    }


def _within(province: Region, locality: Locality, placing: Placing) -> Placing:
    """Keep the towns that lie in the province which a postcode names. If none does, its middle is the best guess."""
    named = [placing.spot] if placing.spot and not placing.choices else placing.choices
    if inside := [spot for spot in named if spot.km_to(province) < _PROVINCE_KM * 2 / 3]:
        if len(inside) == len(named):
            return placing
        return replace(placing, spot=inside[0] if len(inside) == 1 else None, choices=tuple(inside))
    if placing.spot and not locality.shortened and placing.spot.population >= _CITY / 10:
        return placing  # The postcode is the more easily mistyped.
    middle = Spot(province.name, province.lat, province.lon)
    doubt = on_positions.placed_in_province(locality.shortened or locality.town, locality.postcode, province.name)
    return Placing(middle, "town", doubt, (middle, *named)) if locality.town else placing


def _is_a_village(spot: Spot) -> bool:
    """Whether a place is small, and no quarter of a city either."""
    return spot.population > 0 and bool(towns_at(points_of([spot]), SAME_TOWN_KM)["population"].iloc[0] < _CITY)


def _by_itself(locality: Locality, known: Gazetteer) -> Placing:
    """Return a placing, or only the choices if the town has namesakes."""
    name, code = locality.town, locality.postcode
    named = known.towns(name) if name else []
    towns = in_region(named, locality.region, known)
    if code and (places := known.postcode(code)):
        return _by_postcode(locality, places, towns or named, known)
    if named and not towns:
        return Placing(None, "town", on_positions.town_not_in_region(name, locality.region), tuple(named))
    if len(towns) > 1:
        return Placing(choices=tuple(towns))
    if towns and locality.passed_over:
        doubt = on_positions.town_passed_over(locality.passed_over, name)
        return Placing(towns[0], "town", doubt, (towns[0],))
    if towns:
        return Placing(towns[0])
    return Placing(doubt=on_positions.address_unknown(country_name(known.country), name, code, known.has_postcodes))


def _by_postcode(locality: Locality, places: list[Spot], towns: list[Spot], known: Gazetteer) -> Placing:
    middle, key = middle_of(places), name_key(locality.town)
    same = [place for place in places if name_key(place.name) == key] if key else []
    near = min(towns, key=middle.km_to, default=None)
    if same:
        spot = middle_of(same)
        # The tables have slips too: a village may stand at the position of its namesake.
        if near and spot.km_to(middle) > FAR_KM >= near.km_to(middle):
            spot = near
        twin = min((town for town in towns if town.population), key=spot.km_to, default=None)
        if twin and spot.km_to(twin) > 2 * FAR_KM + radius_of(twin) and set(twin.regions) >= set(spot.regions):
            doubt = on_positions.tables_disagree(locality.town, spot.km_to(twin))
            return Placing(spot, "postcode", doubt, (spot, twin))
        if len(places) > 2 and spot.km_to(middle) > 2 * FAR_KM:
            doubt = on_positions.town_far_from_its_postcode(locality.town, spot.km_to(middle))
            return Placing(middle, "postcode", doubt, (middle, spot))
        return Placing(spot, "postcode")
    if near and min(map(near.km_to, places)) <= FAR_KM + radius_of(near):
        # Where a postcode covers several villages, the one that is named is the more exact.
        several = any(place.km_to(middle) > 1 for place in places) and near.km_to(middle) < SAME_TOWN_KM
        return Placing(near if several and near.population < 20_000 else middle, "postcode")
    if near:
        # A postcode is the more easily mistyped, unless the town has namesakes or is so small that it may have one.
        trusted = len(towns) == 1 and near.population >= 20_000
        trusted |= bool(locality.region) and len(towns) == 1 and not in_region([middle], locality.region, known)
        level = "town" if trusted else "postcode"
        doubt = on_positions.postcode_of_another_town(
            locality.postcode, middle.name, near.km_to(middle), locality.town, level
        )
        return Placing(near if trusted else middle, level, doubt, (middle, *towns))
    similar = known.similar_larger(locality.town) if key else []  # A hamlet is often like some village by chance.
    if similar and (km := min(middle.km_to(town) - radius_of(town) for town in similar)) > 2 * FAR_KM:
        doubt = on_positions.postcode_of_another_town(locality.postcode, middle.name, km, similar[0].name, "postcode")
        return Placing(middle, "postcode", doubt, (middle, *similar))
    if locality.region and known.is_region(locality.region) and not in_region(places, locality.region, known):
        doubt = on_positions.postcode_of_another_region(locality.postcode, middle.name, locality.region)
        return Placing(middle, "postcode", doubt, (middle,))
    if sum(place.km_to(middle) > FAR_KM for place in places) * 4 > len(places):
        doubt = on_positions.postcode_scattered(locality.postcode, middle.name)
        return Placing(middle, "postcode", doubt, tuple(places))
    return Placing(middle, "postcode")


def radius_of(town: Spot) -> float:
    """Return how many km a city reaches from its middle."""
    return float(town.population**0.5 / 150)


def in_region(spots: list[Spot], label: str, known: Gazetteer) -> list[Spot]:
    """Return the spots that may lie in a region. A label that is no known region, such as `North`, rules none out."""
    if not label or not spots or not known.is_region(label):
        return spots
    key, regions = region_key(label), known.regions(label)
    if listed := [spot for spot in spots if key in spot.regions]:
        return listed + [s for s in spots if not s.regions and any(r.is_state and r.state == s.state for r in regions)]
    if not regions:
        return [spot for spot in spots if not spot.regions]
    inside = []
    for region in regions:
        in_state = [
            s
            for s in spots
            if not region.state or not s.state or region.state == s.state or region_key(region.state) in s.regions
        ]
        if region.is_state and region.state:
            inside += [spot for spot in in_state if spot.state or spot.km_to(region) < 4 * _PROVINCE_KM]
        elif in_state:  # Only the middle of a province is known.
            nearest = min(spot.km_to(region) for spot in in_state)
            inside += [spot for spot in in_state if spot.km_to(region) <= min(2 * nearest + FAR_KM, _PROVINCE_KM)]
    return [spot for spot in spots if spot in inside]


def _misspelt(locality: Locality, known: Gazetteer) -> Placing | None:
    if not (similar := in_region(known.similar(locality.town), locality.region, known)):
        return None
    spot = similar[0] if len(similar) == 1 else None
    return Placing(spot, "town", on_positions.town_misspelt(locality.town, spot.name if spot else ""), tuple(similar))


def _settled(locality: Locality, towns: tuple[Spot, ...], others: "_OtherRows") -> Placing:
    if (spot := others.choose(locality, towns)) is not None:
        return Placing(spot, settled_by="the other rows")
    first, second = sorted(towns, key=lambda town: -town.population)[:2]
    lead = first.population / max(second.population, _VILLAGE)
    if lead >= _SURELY and not others.contradict(locality, first):
        return Placing(first, settled_by="its size")
    doubt = on_positions.town_has_namesakes(locality.town, len(towns), lead >= _LIKELY)
    return Placing(first if lead >= _LIKELY else None, "town", doubt, towns)


class _OtherRows:
    """The places that are sure: those with the same first digits, those under the same region, and all."""

    def __init__(self, sure: Mapping[Locality, Spot], given: Floats) -> None:
        groups: dict[tuple[str, ...], set[tuple[float, float]]] = defaultdict(set)
        for locality, spot in sure.items():
            for group in self._groups(locality):
                groups[group].add((spot.lat, spot.lon))
        groups[()].update(map(tuple, given.tolist()))
        self._all = KDTree(to_space(*np.array(list(groups[()])).T)) if groups[()] else None
        self._trees = {g: KDTree(to_space(*np.array(list(at)).T)) for g, at in groups.items() if len(at) >= _WITNESSES}

    @staticmethod
    def _groups(locality: Locality) -> Iterator[tuple[str, ...]]:
        if locality.postcode:
            yield "postcodes that begin alike", locality.country, locality.postcode[:2]
        if locality.region:
            yield "the same region", locality.country, locality.region.casefold()
        yield ()

    def choose(self, locality: Locality, towns: tuple[Spot, ...]) -> Spot | None:
        """Return the one town that lies among the others, while its namesakes lie well away from them."""
        points = to_space([town.lat for town in towns], [town.lon for town in towns])
        for group in filter(self._trees.__contains__, self._groups(locality)):
            km = self._trees[group].query(points, _WITNESSES)[0].mean(axis=1)
            first, second = np.argsort(km)[:2]
            # A list that reaches from one city to the next does not rule out a third, larger one.
            outweighed = not group and any(
                t.population > _LIKELY * max(towns[first].population, _VILLAGE) for t in towns
            )
            if km[first] < _PROVINCE_KM and km[second] > 3 * km[first] + (2 * FAR_KM if group else 4 * FAR_KM):
                return None if outweighed and self._is_wide(group, km[second]) else towns[first]
        return None

    def nearest_first(self, spots: tuple[Spot, ...]) -> tuple[Spot, ...]:
        if self._all is None or len(spots) < 2:
            return spots
        points, nearest = (
            to_space([s.lat for s in spots], [s.lon for s in spots]),
            range(1, min(_WITNESSES, self._all.n) + 1),
        )
        return tuple(spots[k] for k in np.argsort(self._all.query(points, nearest)[0].mean(axis=1), kind="stable"))

    def _is_wide(self, group: tuple[str, ...], km: float) -> bool:
        return bool(np.linalg.norm(self._trees[group].maxes - self._trees[group].mins) > km)

    def contradict(self, locality: Locality, spot: Spot) -> Note | None:
        """Say so if a town lies far from the rows that it should be near. The true one may be too small to be known."""
        for group in filter(self._trees.__contains__, self._groups(locality)):
            tree = self._trees[group]
            if tree.n <= 2 * _WITNESSES:
                continue
            km = tree.query(to_space(spot.lat, spot.lon), _WITNESSES)[0][-1]
            if km > 2 * FAR_KM and km > (3 if group else 8) * self._usual_gap(tree):
                return on_positions.town_far_from_other_rows(locality.town, km, group[0] if group else "")
        return None

    @staticmethod
    def _usual_gap(tree: KDTree) -> float:
        return float(np.quantile(tree.query(tree.data[:: tree.n // 200 + 1], _WITNESSES)[0][:, -1], 0.75))
