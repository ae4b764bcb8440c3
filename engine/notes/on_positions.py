"""Coordinates that cannot be right, and how addresses were located. Countries are given by name."""

from collections.abc import Iterable, Sequence

from engine.basics.text import count, first_few
from engine.notes.note import Note, Topic, kind

finding = kind(Topic.FILES)


@finding
def no_position(may_be_free: bool) -> str:
    if may_be_free:
        return "Fill in the position, or write yes under free_home."
    return "The row has neither coordinates nor an address. Fill in one of them."


@finding
def billing_position_used(rows: str, headers: Iterable[str]) -> str:
    return f"Empty in {rows}, for which {' and '.join(headers)} stand in."


@finding
def position_zero() -> str:
    return "The position 0, 0 is in the ocean, and usually means that no address was found. Enter the real one."


@finding
def not_degrees() -> str:
    return (
        "These are not degrees. They look like projected coordinates, in metres of a map grid such as UTM, or "
        "like degrees that lost their decimal mark. Export WGS84 latitude and longitude (EPSG:4326) instead."
    )


@finding
def spread_over_continents() -> str:
    return "As degrees, these positions are spread over continents. Check that they are WGS84 degrees."


@finding
def swapped_as_chosen(rows: str) -> str:
    return f"Latitude and longitude are swapped in {rows}, as you chose."


@finding
def file_seems_swapped() -> str:
    return (
        "Latitude and longitude seem to be swapped: as they stand, most lie at a pole or off the map. "
        "Swap them in the whole file?"
    )


@finding
def one_file_is_swapped() -> str:
    return (
        "The homes are far from the customers, but would be among them with latitude and longitude swapped. "
        "In which file are they swapped?"
    )


@finding
def row_seems_swapped() -> str:
    return "Latitude and longitude seem to be swapped. Swap them, or say that they are right."


@finding
def rows_seem_swapped(rows: str) -> str:
    return f"With latitude and longitude swapped, {rows} would lie among the others. Swap them?"


@finding
def in_sea_or_desert() -> str:
    return (
        "These positions lie in open sea or desert, as they would if latitude and longitude were swapped. "
        "Swap them in the whole file?"
    )


@finding
def far_from_the_others(km: float) -> str:
    return f"This is about {km:,.0f} km from the other customers. Look for a lost minus sign or digit."


@finding
def home_far_from_customers(km: float) -> str:
    return f"This is about {km:,.0f} km from the customers. Look for a swap, or a lost minus sign or digit."


@finding
def country_assumed(country: str) -> str:
    return f"The addresses are taken to be in {country}."


@finding
def country_wanted() -> str:
    return (
        "The file has addresses in place of coordinates, but they do not show their country. Which is it? "
        "Choose it on the table's page or with --country, or add a column 'country'."
    )


@finding
def country_unknown() -> str:
    return "The country is not known. Write its name or its two letters, such as DE, or add coordinates."


@finding
def rows_located(wanted: int, found: Iterable[tuple[str, int]]) -> str:
    listed = ", ".join(f"{number:,} by {level}" for level, number in found)
    return f"Of {count(wanted, 'row')} without coordinates, located: {listed}."


@finding
def towns_from_addresses(rows: int) -> str:
    return f"This column names the province, so the town is taken from the address in {count(rows, 'row')}."


@finding
def namesakes_settled(by: str, towns: Iterable[str]) -> str:
    return f"Among towns of one name, one is chosen by {by}: {first_few(towns)}."


@finding
def postcodes_not_loaded(country: str, download: str) -> str:
    return (
        f"The postcodes of {country} are not loaded, nor the small places that come with "
        f"them. Add them on the table's page, or give --postcodes with the file {download}."
    )


@finding
def geocoder_found(geocoder: str, found: int, wanted: int, vague: int = 0) -> str:
    others = f" For {count(vague, 'row')} it does not say how exact its answer is, so these count as rough."
    return f"The geocoder {geocoder} found {found:,} of {count(wanted, 'row')} to the street.{others * bool(vague)}"


@finding
def public_nominatim() -> str:
    return (
        "This is OpenStreetMap's public Nominatim server. Its usage policy allows one request a second, whatever rate "
        "is set here, and discourages large or repeated lists. Send it no confidential addresses, and credit "
        "© OpenStreetMap contributors. For regular use, name your own server with the option domain."
    )


@finding
def place_in_doubt(cause: Note) -> str:
    return f"{cause} If that is wrong, correct the row, or choose the place on the table's page."


@finding
def place_to_be_chosen(cause: Note, choices: Sequence[str]) -> str:
    offered = f": {'; '.join(choices)}" * bool(choices)
    return f"{cause} Add its region or postcode, or choose on the table's page{offered}."


@finding
def place_not_found(cause: Note) -> str:
    return f"{cause} Correct it, add coordinates, or place it on the table's page."


@finding
def coordinates_repairable(cause: Note, lat: float, lon: float, slip: str) -> str:
    return f"{cause} If {slip}, they are {lat:.7g}, {lon:.7g}. Correct the row, or take that on the table's page."


# The causes for the last four.


@finding
def coordinates_at_sea() -> str:
    return "The coordinates are kept, but lie in the sea."


@finding
def coordinates_far_from_like_postcodes(km: float) -> str:
    return f"The coordinates are kept, but lie {km:,.0f} km from the rows with postcodes that begin alike."


@finding
def coordinates_far_from_address(km: float, postcode: str, town: str) -> str:
    return f"The coordinates are kept, but lie {km:,.0f} km from {f'{postcode} {town}'.strip()}."


@finding
def town_too_small(town: str, people: int) -> str:
    return f"The {town} that is known has only {people:,} people, and many rows."


@finding
def town_not_in_region(town: str, region: str) -> str:
    return f"No town called {town} is known in {region}."


@finding
def placed_in_province(town: str, postcode: str, province: str) -> str:
    return f"No town called {town} is known in {province}, where {postcode} lies. This is placed in the middle of that."


@finding
def town_passed_over(unknown: str, town: str) -> str:
    return f"{unknown} is not known as a town, so this is placed in {town}."


@finding
def address_unknown(country: str, town: str, postcode: str, has_postcodes: bool) -> str:
    lacking = [f"no town called {town} is known"] * bool(town)
    if postcode:
        lacking.append(f"there is no postcode {postcode}" if has_postcodes else "no postcodes are loaded")
    return f"In {country}, {' and '.join(lacking)}." if lacking else "This names no town or postcode."


@finding
def tables_disagree(town: str, km: float) -> str:
    return f"The tables put {town} and its postcode {km:,.0f} km apart."


@finding
def town_far_from_its_postcode(town: str, km: float) -> str:
    return f"{town} is listed {km:,.0f} km from the other places of its postcode."


@finding
def postcode_of_another_town(postcode: str, its_town: str, km: float, town: str, placed_by: str) -> str:
    return (
        f"The postcode {postcode} is that of {its_town}, {km:,.0f} km from {town}. This is placed by its {placed_by}."
    )


@finding
def postcode_of_another_region(postcode: str, its_town: str, region: str) -> str:
    return f"The postcode {postcode} is that of {its_town}, which is not in {region}."


@finding
def postcode_scattered(postcode: str, placed_in: str) -> str:
    return f"The places of the postcode {postcode} lie far apart. This is placed in {placed_in}."


@finding
def town_misspelt(town: str, placed_in: str) -> str:
    return f"No town called {town} is known." + f" This is placed in {placed_in}." * bool(placed_in)


@finding
def town_has_namesakes(town: str, namesakes: int, placed_in_largest: bool) -> str:
    return f"{namesakes} towns are called {town}." + " This is placed in the largest." * placed_in_largest


@finding
def town_far_from_other_rows(town: str, km: float, rows_with: str) -> str:
    whose = f"rows with {rows_with}" if rows_with else "other rows"
    return f"The only {town} that is known lies {km:,.0f} km from the {whose}."
