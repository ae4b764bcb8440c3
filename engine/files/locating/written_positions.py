"""Positions that were found or chosen, written into a table's own cells, where they are saved and exported."""

from collections.abc import Mapping

import pandas as pd

from engine.files.formats.grid import distinct

Found = tuple[float, float, str]
"""Latitude, longitude, and `located_by`."""


def with_positions(
    cells: pd.DataFrame,
    headers: Mapping[str, str],
    found: Mapping[int, Found],
    decimal: str = ".",
    *,
    swap: bool = False,
) -> pd.DataFrame:
    """Return the cells with positions in some rows. `headers` are the table's for our columns; others are added."""
    lat, lon = ([f"{place[axis]:.6f}".rstrip("0").rstrip(".") for place in found.values()] for axis in (swap, not swap))
    texts = (
        {"position": list(map(", ".join, zip(lat, lon, strict=True)))}
        if "position" in headers
        else {"lat": [text.replace(".", decimal) for text in lat], "lon": [text.replace(".", decimal) for text in lon]}
    )
    cells = cells.copy()
    for name, values in (texts | {"located_by": [place[2] for place in found.values()]}).items():
        header = headers.get(name) or distinct([*cells.columns, name])[-1]
        if header not in cells:
            cells[header] = ""
        cells.loc[list(found), header] = values
    return cells
