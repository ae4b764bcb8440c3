"""Reach, islands, roads, rough positions and whole areas. Customers and reps are given by their ids."""

from collections.abc import Iterable, Sequence

from engine.basics.text import count, first_few
from engine.notes.note import Note, Topic, kind

note, warning = kind(Topic.PLACES), kind(Topic.PLACES, warns=True)

MOST_OFF_THE_ROADS = 20
"""How many such places a note names."""


@warning
def out_of_reach(customers: Sequence[str], all_customers: int, nights: bool, closed_islands: bool) -> str:
    return (
        f"No {'trip' if nights else 'day trip'} can reach {len(customers):,} of the {all_customers:,} customers "
        f"({first_few(customers)}): the way there{'' if nights else ' and back'} and the visit take longer "
        f"than any rep's day{', or there is no crossing' * closed_islands}. "
        "They will get no rep, and the run may find more. Add reps who live nearer, or allow longer days"
        f"{'' if nights else ' or nights away'}."
    )


@warning
def islands_unanswered(islands: Iterable[tuple[str, float, str]], cut_off: Sequence[str]) -> str:
    """Each island is its name, the km of water, and the land beyond. `cut_off` customers have no rep on their side."""
    gaps = first_few(f"{name} ({km:,.0f} km from {beyond})" for name, km, beyond in islands)
    alone = f"Across water from every rep's home: {count(len(cut_off), 'customer')} ({first_few(cut_off, 10)}). "
    return f"{alone * bool(cut_off)}Reps drive straight across the sea until you say how to reach {gaps}."


@warning
def islands_to_be_set(question: Note, lat: float, lon: float) -> str:
    """Adds to `islands_unanswered` how to answer without the dashboard, for the island at this position."""
    return (
        f"{question} Answer on the Team page, or in the settings file with a table [[islands]] for each, such as "
        f'at = [{lat}, {lon}] and way = "bridge", "none", or "crossing" with minutes and cost.'
    )


@warning
def drives_across_the_sea(reps: Iterable[str], customers: Sequence[str]) -> str:
    return (
        f"This plan has {first_few(reps)} drive across the sea to {count(len(customers), 'customer')} "
        f"({first_few(customers)}). Say for each island whether it has a bridge, a crossing or neither, and run again."
    )


@warning
def off_the_roads(places: Iterable[str], depots: bool, left_out: bool) -> str:
    who = "Homes and depots" if depots else "Customers"
    fate = "left out" if left_out else "reached on estimated straight lines"
    return f"{who} that are off the roads, and so {fate}: {first_few(places, MOST_OFF_THE_ROADS)}."


@warning
def mostly_off_the_roads() -> str:
    return "Most places are off the roads. Check that the map covers the area, and that lat and lon are right."


@note
def network_turned_off(network: str) -> str:
    return f"The rules turn off {network} (use_network in [travel])."


@warning
def map_not_loaded(file: str) -> str:
    return (
        f"The rules ask for the roads of {file}, which the app does not have now, so drives are straight lines. "
        "Give the map under Rules › Driving, or with --osm."
    )


@note
def matrices_replace_network(network: str) -> str:
    return f"The uploaded matrices take the place of {network}."


@note
def km_estimated() -> str:
    return "No matrix holds distances in a stated unit, so kilometres are estimated from straight lines."


@note
def rough_places(customers: int) -> str:
    return (
        f"Only the town or postcode is known for {count(customers, 'customer')}. The drives within each such area, "
        "and the order of its stops, are estimates."
    )


@warning
def in_no_area(customers: Sequence[str], column: str) -> str:
    return f"In no area, for lack of a {column}: {count(len(customers), 'customer')} ({first_few(customers)})."


@warning
def areas_too_large(shares: Iterable[tuple[str, float]]) -> str:
    names = first_few(f"{area} ({share:.0%} of a fair share)" for area, share in shares)
    return f"Too large for one rep: {names}. Use more digits or a finer column."


@warning
def areas_scattered(areas: Iterable[str]) -> str:
    return f"These areas have customers far apart, and may be namesakes: {first_few(areas)}. Tell them apart."


@warning
def areas_split(areas: Iterable[str]) -> str:
    return f"These areas are split among reps: {first_few(areas)}."


@note
def territories_in_pieces(pieces: Iterable[tuple[str, int]]) -> str:
    return f"These territories are not in one piece: {first_few(f'{rep} ({parts} pieces)' for rep, parts in pieces)}."
