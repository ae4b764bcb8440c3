"""Whether several rows of the customers' table are visits to one customer, and not contracts at one site."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import pandas as pd

from engine.basics.text import fold
from engine.files.cells.coordinates import parse_position, settle_coordinates
from engine.files.cells.spelling import word_set, words_of
from engine.files.cells.style import Style, is_readable
from engine.files.formats.grid import distinct
from engine.files.mapping.header_parts import suggested_by
from engine.files.mapping.headers import matches
from engine.files.mapping.input_tables import CUSTOMERS
from engine.files.mapping.vocabulary import CONTRACT, CUSTOMER, SMALL_WORDS
from engine.geometry.sphere import to_space
from engine.model.errors import InputError
from engine.model.job_details import job_column
from engine.model.reading import FileOptions

_SAME_ID_KM, _SAME_NAME_KM = 2, 0.1
"""How far the positions of one customer may scatter, where a phone has recorded one for each visit."""
_MOST, _SOME = 0.8, 0.2
"""Shares of the rows or of the customers."""
_SAMPLE, _MOST_YEARS = 40, 2
_A_DATE = word_set("date day datetime timestamp time dt data datum tag fecha dia jour hora")
_A_VISIT = word_set(
    "visit visited call activity checkin check start service appointment planned scheduled wizyty besuch besuchs "
    "besuchsdatum besuchstag termin visita atendimento visite passage intervention"
)
_OF_A_CONTRACT = ("interval_days", "skills", "due_rule")


@dataclass(frozen=True)
class Repeats:
    """The rows that belong together, and the headers of each visit's date, weekday and week, where there are any."""

    customer: pd.Series
    """For each row, a text that is the same for all rows of its customer. Under an `id_header`, that is the id."""
    id_header: str
    date: str
    day: str
    week: str
    sure: bool
    """Whether the rows are folded unless the planner declines. If not, the planner is only asked."""


def find_repeats(cells: pd.DataFrame, mapping: Mapping[str, str], options: FileOptions, style: Style) -> Repeats | None:
    """`mapping` is how the table would be read with a customer in each row."""
    own_id = mapping.get("customer_id", "")
    place = [mapping[name] for name in ("lat", "lon", "position", "address", "postcode", "town") if name in mapping]
    if not place or (own_id and _says_whose(own_id) and not _repeated(cells[own_id]).any()):
        return None
    date = date_header(cells, style)
    day, week = (_header_of(name, cells, mapping, style) for name in ("visit_days", "visit_weeks"))
    day = day or _numbered_days(cells)
    occasion = list(filter(None, (date, day, week)))
    points, names = _points(cells, mapping), cells[mapping["name"]].map(fold) if "name" in mapping else None
    where = pd.Series(list(map("|".join, cells[place].to_numpy().tolist())), cells.index) if points is None else points
    for id_header in _id_headers(cells, options):
        if (customer := _by_id(cells[id_header], names, where)) is not None:
            break
    else:
        id_header = ""
        if mapping.keys().isdisjoint(("lat", "position", "address")) or (names is None and not date):
            return None
        customer = _by_name_and_place(cells, names, points if occasion else None, place)
    if not (again := customer.duplicated()).any():
        return None

    # Rows with ids of their own and some date may as well be a register of lifts.
    if not occasion and (options.repeated_rows or (again.mean() >= 0.5 and id_header and own_id in ("", id_header))):
        occasion += filter(None, [date := _any_date(cells, mapping, style)])

    def varies(headers: list[str]) -> float:
        """Return the share of the customers with several rows whose rows differ under these headers."""
        filled = cells[headers].assign(**{"": customer})[(cells[headers] != "").any(axis=1)]
        return float(filled.drop_duplicates()[""].loc[lambda c: c.duplicated()].nunique() / customer[again].nunique())

    terms = [mapping[name] for name in _OF_A_CONTRACT if name in mapping]
    terms += [header for header in cells.columns if CONTRACT & set(words_of(header))]
    terms += (
        [] if date else filter(None, (job_column(cells.columns, ()), *map(mapping.get, ("last_visit", "next_visit"))))
    )
    if options.repeated_rows != "visits" and any(varies([header]) > _SOME for header in terms):
        return None
    many, told_apart = again.mean() >= _SOME, bool(occasion) and varies(occasion) > _SOME
    # A few rows that differ in a bare `Date` may be duplicates, and a few with ids of their own may be neighbours.
    plain = (day or week or _A_VISIT & set(words_of(date))) and (id_header or not own_id)
    if (sure := told_apart and bool(many or plain)) or again.mean() >= 0.5 or options.repeated_rows == "visits":
        return Repeats(customer, id_header, date, day, week, sure)
    return None


def date_header(cells: pd.DataFrame, style: Style) -> str:
    """Return the header of the date on which each row's visit falls."""
    found = [
        header
        for header in cells.columns
        if (words := set(words_of(header)) - SMALL_WORDS)
        and words <= _A_DATE | _A_VISIT | {"on", "at", "y"}
        and _holds("next_visit", cells[header], style)
    ]
    return min(found, key=lambda header: _A_VISIT.isdisjoint(words_of(header)), default="")


def _any_date(cells: pd.DataFrame, mapping: Mapping[str, str], style: Style) -> str:
    """Return a header such as `Created at`, if its dates lie as close together as those of a log, not of a register."""
    for header in (header for header in cells.columns if header not in mapping.values()):
        if _holds("next_visit", cells[header], style):
            years = cells[header].str.extract(r"\b(20\d\d|19\d\d)")[0].dropna().astype(int)
            if len(years) and years.max() - years.min() <= _MOST_YEARS:
                return header
    return ""


def _numbered_days(cells: pd.DataFrame) -> str:
    """Return the header of weekdays that are given as numbers."""
    named = (header for header in cells.columns if "visit_days" in suggested_by(header, "customers"))
    return next((header for header in named if cells[header].str.fullmatch("[0-7]").all()), "")


def _holds(name: str, texts: pd.Series, style: Style) -> bool:
    kind, sample = CUSTOMERS.known[name].kind, texts[texts != ""].unique()[:_SAMPLE].tolist()
    style = kind.settle(style, str(texts.name), sample)
    return sum(is_readable(kind.parse, text, style) for text in sample if text != "0") >= _MOST * len(sample) > 0


def _header_of(name: str, cells: pd.DataFrame, mapping: Mapping[str, str], style: Style) -> str:
    unused = (h for h in cells.columns if h not in mapping.values() and name in suggested_by(h, "customers"))
    return mapping.get(name) or next((header for header in unused if _holds(name, cells[header], style)), "")


def _says_whose(header: str) -> bool:
    """`Customer no` and `Kundennr` are a customer's id. A bare `ID` may be the visit's."""
    letters = "".join(words_of(header))
    return any(word in words_of(header) or (len(word) > 4 and word in letters) for word in CUSTOMER | CONTRACT)


def _repeated(ids: pd.Series) -> pd.Series:
    return ids.duplicated() & (ids != "")


def _id_headers(cells: pd.DataFrame, options: FileOptions) -> Iterator[str]:
    """Yield the headers of ids that repeat, the finest first: a contract's before its customer's."""
    headers = [header for name, header in CUSTOMERS.candidates(list(cells.columns)) if name == "customer_id"]
    codes = (
        h
        for h in cells.columns
        if not matches(h, "customers") and len(words_of(h)) == 2 and CUSTOMER & set(words_of(h))
    )
    headers += [h for h in codes if cells[h].str.fullmatch(r"[A-Z_-]*\d{2,}").all()]  # As in CD_CLIENTE.
    if "customer_id" in options.columns:
        headers = [header for header in cells.columns if header == options.columns["customer_id"]]
    for header in sorted(headers, key=lambda header: -cells[header].nunique()):
        ids = cells[header]
        may_be_a_name = any(match.column == "name" for match in matches(header, "customers"))
        if _repeated(ids).any() and not (may_be_a_name and ids.str.fullmatch(r"\S*\d\S*").mean() < _MOST):
            yield header


def _points(cells: pd.DataFrame, mapping: Mapping[str, str]) -> pd.DataFrame | None:
    """Return each row's point in space, which is NaN where it has none, if most rows have coordinates."""
    if "position" in mapping:
        texts, found = cells[mapping["position"]], {}
        style = settle_coordinates(Style(letter_o="east"), mapping["position"], ())
        for text in texts.unique().tolist():
            with suppress(InputError):
                found[text] = parse_position(text, style)
        lat, lon = (texts.map({text: at[axis] for text, at in found.items()}).astype(float) for axis in (0, 1))
    elif {"lat", "lon"} <= mapping.keys():
        lat, lon = (pd.to_numeric(cells[mapping[a]].str.replace(",", "."), errors="coerce") for a in ("lat", "lon"))
    else:
        return None
    known = lat.notna() & lon.notna() & (lat != 0)
    return pd.DataFrame(to_space(lat.where(known), lon), cells.index) if known.mean() >= 0.5 else None


def _by_id(ids: pd.Series, names: pd.Series | None, where: pd.DataFrame | pd.Series) -> pd.Series | None:
    """Return each row's customer, unless the rows of one id mostly lie apart, as those of a chain or a route do.

    `where` holds their points in space or, for lack of those, their addresses.
    """
    ids = ids.where(ids != "", "row " + ids.index.astype(str))
    if isinstance(where, pd.Series):
        apart = (where != where.groupby(ids).transform("first")) & (where.str.strip("|") != "")
    else:
        apart = np.square(where - where.groupby(ids).transform("first")).sum(axis=1) > _SAME_ID_KM**2
    renamed = ids != ids if names is None else (names != names.groupby(ids).transform("first")) & (names != "")
    if (apart | renamed)[ids.duplicated()].mean() > 0.5:
        return None
    if names is None or not (others := apart & renamed).any():
        return ids
    # Another name at another place is another customer, whose id is numbered.
    pairs = list(dict.fromkeys(zip(ids[others], names[others], strict=True)))
    numbered = dict(zip(pairs, distinct([*ids.unique(), *(key for key, _ in pairs)])[-len(pairs) :], strict=True))
    return pd.Series([numbered.get(pair, pair[0]) for pair in zip(ids, names, strict=True)], ids.index)


def _by_name_and_place(
    cells: pd.DataFrame, names: pd.Series | None, points: pd.DataFrame | None, place: list[str]
) -> pd.Series:
    names = pd.Series("", cells.index) if names is None else names
    nowhere = (cells[place] == "").all(axis=1)
    exact = cells[place].assign(**{"": names}).groupby([*place, ""], sort=False).ngroup().astype(str)
    exact = exact.mask(nowhere, "row " + cells.index.to_series().astype(str))
    if points is None or not (names != "").all():
        return exact
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components
    from scipy.spatial import KDTree

    first = points[~exact.duplicated()].dropna()
    spots = np.column_stack([first, pd.factorize(names[first.index])[0]])  # Other names are at least 1 apart.
    near = KDTree(spots).query_pairs(_SAME_NAME_KM, output_type="ndarray").T
    labels = connected_components(coo_array((np.ones(near.shape[1]), near), (len(spots),) * 2), directed=False)[1]
    return exact.map(dict(zip(exact[first.index], (f"near {label}" for label in labels), strict=True))).fillna(exact)
