"""Holds the coordinates that a file gives against each row's town and postcode, the land, and the other rows."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from engine.atlas import land, towns
from engine.atlas.gazetteer import SAME_TOWN_KM, Spot, gazetteer, middle_of
from engine.atlas.nations import country_code
from engine.atlas.place_names import name_key
from engine.atlas.postcodes import PostcodeFile
from engine.basics.arrays import Flags, Floats
from engine.files.checks.positions import CLOSER, FAR_KM, km_from_middle
from engine.files.locating.addresses import Address, Locality, locality_of
from engine.files.locating.country_guess import guess_country
from engine.files.locating.placing import FAR_KM as BEYOND_A_TOWN_KM
from engine.files.locating.placing import in_region, radius_of
from engine.files.locating.postcode_order import ask_neighbours
from engine.files.locating.repairs import Repair, repairs
from engine.geometry.sphere import to_space
from engine.notes import on_positions
from engine.notes.note import Note

OFFSHORE_KM = 3
"""The coasts are true to about a km, and lack harbours and the smallest islands."""
_PROVINCE_KM = 150
_ENOUGH_ROWS, _AGREEING = 20, 5
_AMID_KM = 5
"""A repair puts a row among the others if it brings it this near to one."""
_MOST_REPAIRED = 2000


class Suspect(NamedTuple):
    """A row whose coordinates are kept, but doubted."""

    cause: Note
    locality: Locality
    choices: tuple[Spot, ...]
    """Where its address lies."""
    repair: Repair | None


class _Explanation(NamedTuple):
    """What a row's address says: where its town may be, and where its postcode is."""

    locality: Locality
    towns: tuple[Spot, ...] = ()
    postcode: tuple[Spot, ...] = ()


def find_suspects(
    positions: Floats, addresses: Sequence[Address], country: str, files: tuple[PostcodeFile, ...], of_customers: bool
) -> dict[int, Suspect]:
    """`positions` are rows of latitude and longitude, each with its address. `country` may be empty.

    Homes are held only against their addresses here, and against the customers by `check_reps`.
    """
    points = to_space(*positions.T)
    usual = country or towns.usual_country(points)
    accounts = _accounts(addresses, usual, files)
    named = [account for account in accounts if account.locality.town]
    # If every sign was lost, the positions do not show the country.
    unknown = len(named) > max(_ENOUGH_ROWS / 4, 4 * sum(bool(account.towns) for account in named))
    if unknown and not country and (other := guess_country(list(dict.fromkeys(addresses))).country):
        accounts = _accounts(addresses, other, files)
    causes, confirmed = dict[int, Note](), np.zeros(len(points), bool)
    if any(account.locality.town or account.locality.postcode for account in accounts):
        causes, confirmed = _against_addresses([Spot("", *at) for at in positions.tolist()], accounts, points, files)
    for i in np.flatnonzero(_at_sea(positions, points)).tolist() if of_customers else ():
        causes.setdefault(i, on_positions.coordinates_at_sea())
    doubted = np.isin(np.arange(len(points)), list(causes))
    if of_customers and len(points) >= 3:
        causes = _loners(positions, points, confirmed, doubted) | causes
    sound = np.delete(points, list(causes), axis=0)
    others = KDTree(sound) if causes and len(sound) else None
    suspects: dict[int, Suspect] = {}
    for i, cause in sorted(causes.items()):
        here, account = Spot("", *positions[i].tolist()), accounts[i]
        choices = sorted(account.postcode, key=here.km_to)[:1] or sorted(account.towns, key=here.km_to)
        repair = _repair(here, account, others) if len(suspects) < _MOST_REPAIRED else None
        suspects[i] = Suspect(cause, account.locality, tuple(choices), repair)
    return suspects


def _accounts(addresses: Sequence[Address], usual: str, files: tuple[PostcodeFile, ...]) -> list[_Explanation]:
    @cache
    def account(address: Address) -> _Explanation:
        country = country_code(address.country) if address.country else usual
        if not country or not (address.town or address.postcode or "," in address.address):
            return _Explanation(Locality(country or usual))
        known = gazetteer(country, files)
        locality = locality_of(address, known)
        places = known.postcode(locality.postcode) if locality.postcode and known.has_postcodes else []
        # A part of a name, or the province of an unknown town, proves nothing against coordinates.
        named = known.towns(locality.town) if locality.town and not (locality.passed_over or locality.shortened) else []
        return _Explanation(locality, tuple(in_region(named, locality.region, known)), tuple(places))

    return [account(address._replace(address="") if address.town else address) for address in addresses]


def _against_addresses(
    spots: list[Spot], accounts: list[_Explanation], points: Floats, files: tuple[PostcodeFile, ...]
) -> tuple[dict[int, Note], Flags]:
    """Return why rows are doubted, and which are borne out by their town or postcode."""
    km = np.array([_km_beyond(spot, account) for spot, account in zip(spots, accounts, strict=True)])
    judged, reach = np.isfinite(km), float(BEYOND_A_TOWN_KM)
    if judged.sum() >= _ENOUGH_ROWS:  # The column may name districts or branches, which reach further than towns.
        reach = np.clip(3 * np.quantile(km[judged], 0.75), reach, _PROVINCE_KM)
    confirmed = km <= reach
    neighbours = ask_neighbours(
        [account.locality.postcode for account in accounts],
        [name_key(account.locality.town) for account in accounts],
        points,
        confirmed | ~judged,
    )
    causes, namesakes = {}, _unknown_namesakes(spots, accounts, confirmed)
    for i in np.flatnonzero((judged & ~confirmed) | neighbours.against).tolist():
        locality, named, places = accounts[i]
        if judged[i] and not confirmed[i]:
            if not neighbours.near[i] and i not in namesakes and not _is_elsewhere_too(spots[i], locality, files):
                away = min(map(spots[i].km_to, (*named, *places)))
                causes[i] = on_positions.coordinates_far_from_address(away, locality.postcode, locality.town)
        elif not places and neighbours.km[i] > 2 * BEYOND_A_TOWN_KM and (len(named) > 1 or not confirmed[i]):
            causes[i] = on_positions.coordinates_far_from_like_postcodes(neighbours.km[i])
    return causes, confirmed


def _unknown_namesakes(spots: list[Spot], accounts: list[_Explanation], confirmed: Flags) -> set[int]:
    """Return the rows that agree on where their town is, against the atlas, which lacks some quarters of cities."""
    rows_of, found = defaultdict[str, list[int]](list), set[int]()
    for i, account in enumerate(accounts):
        rows_of[account.locality.town] += [i] * bool(account.towns)
    for rows in rows_of.values():
        if len(away := [i for i in rows if not confirmed[i]]) >= max(_AGREEING, len(rows) / 2):
            middle = middle_of([spots[i] for i in away])
            together = [i for i in away if spots[i].km_to(middle) <= SAME_TOWN_KM]
            if len({spots[i] for i in together}) >= _AGREEING and not _repair(middle, accounts[away[0]], None):
                found.update(together)
    return found


def _km_beyond(spot: Spot, account: _Explanation) -> float:
    """Return how far a position lies outside the nearest place that its address may mean."""
    return min((spot.km_to(each) - radius_of(each) for each in (*account.towns, *account.postcode)), default=np.inf)


def _is_elsewhere_too(spot: Spot, locality: Locality, files: tuple[PostcodeFile, ...]) -> bool:
    """Whether the town's name is also that of a province here, or of a town in a country that the row does not name."""
    if not locality.town:
        return False
    known = gazetteer(locality.country, files)
    if any(
        not region.is_state and spot.km_to(region) < 2 * BEYOND_A_TOWN_KM for region in known.regions(locality.town)
    ):
        return True
    here = str(towns.towns_at(to_space([spot.lat], [spot.lon]), 0)["country"].iloc[0])
    return here != locality.country and any(
        spot.km_to(town) <= BEYOND_A_TOWN_KM + radius_of(town) for town in gazetteer(here, files).towns(locality.town)
    )


def _at_sea(positions: Floats, points: Floats) -> Flags:
    """Where most rows are, they are made up or swapped as a whole, which is asked about elsewhere."""
    wet = (towns.km_to_a_town(points) > 2 * OFFSHORE_KM) & (positions % 1).any(axis=1)  # Whole degrees are rough.
    wet[wet] = land.at_sea(positions[wet], OFFSHORE_KM)
    return wet & (wet.mean() <= 0.5)


def _loners(positions: Floats, points: Floats, confirmed: Flags, doubted: Flags) -> dict[int, Note]:
    """Find the rows that lie far from nearly all others, or far from most and among them after a repair."""
    km = km_from_middle(positions)
    far = ~confirmed & (km > max(FAR_KM, CLOSER * np.quantile(km, 0.95, method="lower")))
    remote = km > max(2 * BEYOND_A_TOWN_KM, CLOSER * np.quantile(km, 0.6, method="lower"))
    if len(tried := np.flatnonzero(remote & ~far & ~confirmed & ~doubted)) and not (remote | doubted).all():
        others = KDTree(points[~remote & ~doubted])
        # A second city is no slip, whatever its digits. A slip rarely lands in one.
        tried = tried[towns.km_to_a_town(points[tried]) > _AMID_KM][:_MOST_REPAIRED]
        far[tried] = [bool(_repair(Spot("", *positions[i]), _Explanation(Locality("")), others)) for i in tried]
    return {i: on_positions.far_from_the_others(km[i]) for i in np.flatnonzero(far).tolist()}


def _repair(spot: Spot, account: _Explanation, others: KDTree | None) -> Repair | None:
    """Return the repair that leads to the row's address or, if that is not known, among the other rows."""
    if account.towns or account.postcode:
        tried = repairs(spot.lat, spot.lon, retyped=True)
        km = np.array([_km_beyond(Spot("", each.lat, each.lon), account) for each in tried])
    elif others:
        tried = repairs(spot.lat, spot.lon, retyped=False)
        km = others.query(to_space([each.lat for each in tried], [each.lon for each in tried]))[0]
    else:
        return None
    return next((each for each, away in zip(tried, km, strict=True) if away <= _AMID_KM), None)
