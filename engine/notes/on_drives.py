"""Real drives, and how far the driving times can be trusted."""

from collections.abc import Iterable, Sequence
from enum import StrEnum

from engine.basics.text import count, first_few
from engine.notes.note import Topic, kind

note, warning = kind(Topic.PLACES), kind(Topic.PLACES, warns=True)


class Fault(StrEnum):
    """Why a recorded drive is left out."""

    NO_TIME = "no time, or zero minutes"
    SAME_PLACE = "ending where they began"
    TOO_FAST = "far too quick, as with a wrong position"
    TOO_SLOW = "far too slow, as with a break on the way"
    NOT_ON_THE_SOURCE = "not covered by the map or matrix"
    OVER_WATER = "with a crossing of the sea"


@note
def drives_left_out(faults: Iterable[tuple[str, int, str]], drives: int) -> str:
    """Each fault comes with its count and its rows."""
    listed = "; ".join(f"{number:,} {fault} ({rows})" for fault, number, rows in faults)
    return f"Left out, of {count(drives, 'drive')}: {listed}."


@warning
def most_drives_left_out(used: int, drives: int) -> str:
    return f"Only {used:,} of {count(drives, 'drive')} can be used. Check the positions, and the unit of the times."


@warning
def too_few_drives(fewest: int) -> str:
    return f"Nothing is learned from fewer than {fewest} usable drives, so the driving times stay as they were."


@warning
def drives_elsewhere(km: float) -> str:
    return (
        f"Most drives begin {km:,.0f} km or more from any customer. Check that they are of this region, and that "
        "latitude and longitude have not changed places."
    )


@note
def doubtful_km(drives: int, rows: str) -> str:
    return f"The distance does not suit the positions in {count(drives, 'drive')} ({rows}), so only the time is used."


@note
def drives_of_strangers(reps: Sequence[str]) -> str:
    return f"These drivers are not in the team: {first_few(reps)}. Their drives count, at a pace of their own."


@note
def times_learned(drives: int, error: float, error_before: float) -> str:
    return (
        f"Driving times are learned from {count(drives, 'real drive')}. Drives that were held out are missed by "
        f"{error:.0%} on average, and by {error_before:.0%} without learning."
    )


@note
def times_unchecked(source: str) -> str:
    return f"Driving times are estimated from {source}, and have not been checked against real drives."


@note
def beyond_the_drives(shortest: float, longest: float, share: float) -> str:
    return (
        f"The real drives cover {shortest:g} to {longest:g} km as the crow flies. Beyond that the times fade back "
        f"to the rules', which concerns {share:.0%} of this plan's driving. Add some drives of such lengths."
    )


@warning
def learned_elsewhere(learned_on: str, source: str) -> str:
    return (
        f"The rules hold driving times that were learned for {learned_on}. They do not apply to {source}. "
        "Give the real drives again, to learn them for this source."
    )


@warning
def drives_without_ends(headers: Sequence[str]) -> str:
    return (
        "No columns say where each drive begins and ends. Give from_lat, from_lon, to_lat and to_lon, or from and to "
        f"with ids or towns. The file has: {first_few(headers, 12)}."
    )


@warning
def drives_without_times(headers: Sequence[str]) -> str:
    return (
        "No column says how long each drive took. Give minutes, or the times of departure and arrival. "
        f"The file has: {first_few(headers, 12)}."
    )


@warning
def end_unknown() -> str:
    return "This is no customer, rep or town that can be found. Give an id, a town with its country, or a position."


@warning
def not_on_the_source() -> str:
    return "The map or matrix does not cover this drive, so it has no estimate."


@note
def clock_from_utc(zone: str) -> str:
    return f"Times in UTC are turned into the local time of {zone}."


@note
def distances_converted(unit: str) -> str:
    return f"Distances are read as {unit}."


@note
def matrix_filled_in(places: Sequence[str]) -> str:
    return f"The matrix lacks drives of {first_few(places)}. They are estimated from those of the nearest places in it."


@warning
def end_without_position() -> str:
    return "This end of the drive has no usable position. Give its latitude and longitude in degrees."


@note
def ends_by_town(places: Sequence[str]) -> str:
    return f"Found only by town or postcode, which suits long drives better than short ones: {first_few(places)}."


@warning
def matrix_incomplete(fault: str) -> str:
    return f"{fault} Or have them estimated from the matrix: under Rules › Driving, or with --estimate-missing."


@note
def estimates_beyond_the_drives(shortest: float, longest: float, drives: int) -> str:
    return (
        f"The real drives cover {shortest:g} to {longest:g} km as the crow flies. Beyond that the times fade back "
        f"to the rules', which concerns {count(drives, 'drive')} of this table."
    )
