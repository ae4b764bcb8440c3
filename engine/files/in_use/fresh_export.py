"""A fresh export of the customers, matched by id to a list that the planner has corrected."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import pandas as pd

from engine.files.cells.plain import format_value
from engine.files.checks.findings import raise_errors
from engine.files.formats.sheet import Sheet
from engine.files.inputs import Inputs
from engine.files.intake import with_upload
from engine.files.mapping.input_tables import CUSTOMERS
from engine.files.mapping.questions import with_options
from engine.model.errors import InputError
from engine.model.people import ADDRESS_FIELDS, Customer

_POSITION = ("lat", "lon", "position", "located_by")
Key = tuple[str, int]
"""An id, and which of its rows this is. A journey plan has several."""


class FreshExport(NamedTuple):
    inputs: Inputs
    differences: pd.DataFrame
    """As from `differences`."""
    corrections: pd.DataFrame
    """The planner's own changes that stay: customer_id, column, what the export has, and what is kept."""


def with_fresh_export(inputs: Inputs, data: bytes, name: str) -> FreshExport:
    """Take the file's rows and cells, but for those that were edited, added or removed here. Raises InputError."""
    old, options = inputs.read().tables["customers"], inputs.settings.reading.customers
    changed = with_upload(inputs, "customers", data, name)
    assert changed.customers is not None
    if set(old.sheet.as_uploaded) & set(old.mapping.values()) <= set(changed.customers.cells):  # The same columns.
        changed = changed.changed(
            settings=with_options(changed.settings, "customers", **dict(options.changed(sheet=None, encoding=None)))
        )
    fresh, key = changed.customers, old.mapping.get("customer_id", "")
    assert fresh is not None
    headers = {header: header for header in old.sheet.cells.columns}
    if key not in fresh.cells:  # Its columns have other names.
        now = changed.read().tables["customers"].mapping
        headers |= {header: now[name] for name, header in old.mapping.items() if name in now}
    if key not in old.sheet.as_uploaded or headers[key] not in fresh.cells:
        raise InputError(
            f"{name} cannot be matched to your list, since one has no column of ids. Export both with ids."
        )
    merged, corrections = _merged(old.sheet, fresh, key, headers, old.mapping)
    changed = changed.changed(customers=merged)
    raise_errors(changed.read().tables["customers"].findings)
    return FreshExport(changed, differences(inputs.read().customers, changed.read().customers), corrections)


def _rows_by_key(cells: pd.DataFrame, header: str) -> dict[Key, int]:
    ids = cells[header].str.strip().str.lstrip("0")  # A spreadsheet drops leading zeros.
    return dict(zip(zip(ids.tolist(), ids.groupby(ids).cumcount().tolist(), strict=True), cells.index, strict=True))


def _merged(
    old: Sheet, fresh: Sheet, key: str, headers: Mapping[str, str], mapping: Mapping[str, str]
) -> tuple[Sheet, pd.DataFrame]:
    base, edited = (each.reindex(columns=old.cells.columns, fill_value="") for each in (old.as_uploaded, old.cells))
    before, now = _rows_by_key(base, key), _rows_by_key(fresh.cells, headers[key])
    becomes = {row: now[each] for each, row in before.items() if each in now}
    added = edited.index.difference(base.index)
    becomes |= {row: now[each] for each, row in _rows_by_key(edited.loc[added], key).items() if each in now}
    address, position = ([mapping[n] for n in names if mapping.get(n) in base] for names in (ADDRESS_FIELDS, _POSITION))
    cells, kept = fresh.cells.copy(), []

    def keep(row: int, header: str) -> None:
        there = becomes[row], headers[header]
        if there[1] not in cells:
            cells[there[1]] = ""
        if cells.at[there] != edited.at[row, header]:
            kept.append((edited.at[row, key], header, cells.at[there], edited.at[row, header]))
            cells.at[there] = str(edited.at[row, header])

    both = [row for row in becomes if row in base.index and row in edited.index]
    corrected = (edited.loc[both] != base.loc[both]).stack()
    for row, header in corrected.index[corrected.to_numpy()]:
        moved = any(
            fresh.cells.at[becomes[row], headers[h]] != base.at[row, h] for h in address if headers[h] in fresh.cells
        )
        if not (moved and header in position):
            keep(row, header)
    respelled = base.loc[both, key].to_numpy() != cells.loc[[becomes[row] for row in both], headers[key]].to_numpy()
    for row in pd.Index(both)[respelled].tolist():
        cells.at[becomes[row], headers[key]] = str(edited.at[row, key])
    removed = [row for row in base.index.difference(edited.index) if row in becomes]
    own = edited.loc[[row for row in added if row not in becomes]]
    kept += [(base.at[row, key], "", "listed", "closed") for row in removed]
    kept += [(each, "", "not listed", "added") for each in own[key]]
    own = own.loc[:, (own != "").any()].rename(columns=headers).set_axis([-1] * len(own))
    cells = pd.concat([cells.drop(index=[becomes[row] for row in removed]), own])
    merged = fresh if cells.equals(fresh.cells) else replace(fresh, source=b"").with_cells(cells)
    return merged, pd.DataFrame(kept, columns=["customer_id", "column", "in_export", "kept"])


def differences(before: Sequence[Customer], after: Sequence[Customer]) -> pd.DataFrame:
    """Return a row for each customer who is `new`, `gone` or `changed`: customer_id, name, change, and what."""
    old, new = ({customer.customer_id: customer for customer in each} for each in (before, after))
    rows = [(key, c.name, "new", c.full_address) for key, c in new.items() if key not in old]
    rows += [(key, c.name, "gone", c.full_address) for key, c in old.items() if key not in new]
    for key in (key for key in new if key in old and new[key] != old[key]):
        values = (
            (column.name, *(getattr(each[key], column.name) for each in (old, new))) for column in CUSTOMERS.columns
        )
        told = (f"{name}: {format_value(a) or 'none'} → {format_value(b) or 'none'}" for name, a, b in values if a != b)
        rows.append((key, new[key].name, "changed", "; ".join(told)))
    return pd.DataFrame(rows, columns=["customer_id", "name", "change", "what"])
