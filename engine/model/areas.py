"""Areas: the customers who share a postcode, a district or any other value, and are kept with one rep."""

import re
from collections.abc import Mapping, Sequence

import pandas as pd

from engine.basics.text import first_few, fold
from engine.model.errors import InputError
from engine.model.people import ADDRESS_FIELDS, Customer


def values_under(
    column: str, customers: Sequence[Customer], uploaded: pd.DataFrame | None, headers: Mapping[str, str]
) -> list[str]:
    """Return each customer's text under our name or the file's header. Parts of an address come tidied."""
    wanted = fold(column.strip())
    for name in ADDRESS_FIELDS:
        if wanted in (name, fold(headers.get(name, name))) and any(getattr(c, name) for c in customers):
            return [getattr(customer, name) for customer in customers]
    header = header_of(column, uploaded, headers)
    assert uploaded is not None
    cells = uploaded[header].reindex([customer.customer_id for customer in customers], fill_value="")
    return [text.strip() for text in cells.tolist()]


def header_of(column: str, uploaded: pd.DataFrame | None, headers: Mapping[str, str]) -> str:
    """Return the file's header that is meant by our name for a column, or by the header in any case."""
    own, wanted = [] if uploaded is None else list(uploaded.columns), fold(column.strip())
    header = column if column in own else next((h for h in own if wanted in (fold(h), _our_name(h, headers))), None)
    if header is None:
        raise InputError(f"The customers have no column '{column}'. Choose one of {first_few(own, 20)}.")
    return header


def _our_name(header: str, headers: Mapping[str, str]) -> str:
    return next((name for name, held in headers.items() if held == header), "")


def bare_code(text: str) -> str:
    """Return a code without the spaces and dashes that do not count among its digits."""
    return re.sub(r"[\s.-]", "", text).upper()


def areas_of(values: Sequence[str], digits: int | None) -> tuple[str, ...]:
    """Return each value's area, as the first customer spells it. An empty value is in none."""
    spelled: dict[str, str] = {}
    names = {text: bare_code(text)[:digits] if digits else " ".join(text.split()) for text in dict.fromkeys(values)}
    names = {text: spelled.setdefault(fold(name), name) for text, name in names.items()}
    return tuple(map(names.__getitem__, values))
