"""The tables in the web pages that some systems call XLS."""

import re
from collections.abc import Iterator
from html.parser import HTMLParser

from engine.files.formats import size_limits


def is_web_page(text: str) -> bool:
    return text.lstrip().startswith("<") and bool(re.search(r"<t[dh][ >]", text[:100_000], re.IGNORECASE))


def web_rows(text: str, name: str) -> Iterator[list[str]]:
    """Yield the rows of the tables in a web page."""
    parser = _Tables(name)
    parser.feed(text)
    return ([" ".join("".join(cell).split()) for cell in row] for row in parser.rows)


class _Tables(HTMLParser):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.rows: list[list[list[str]]] = []
        self._cell: list[str] = []
        self._name, self._count = name, 0

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "tr":
            self.rows.append([])
        elif tag in ("td", "th") and self.rows:
            span = dict(attrs).get("colspan") or ""
            self._cell = []
            cells = [self._cell, *[[]] * (int(span[:3]) - 1 if span.isdecimal() else 0)]
            self.rows[-1] += cells
            self._count += len(cells)
        elif tag == "br":
            self._cell.append(" ")
        if self._count > size_limits.MAX_CELLS:
            raise size_limits.too_large(self._name, size_limits.MAX_CELLS, "cells")

    def handle_endtag(self, tag: str) -> None:
        if tag in ("td", "th", "table"):
            self._cell = []

    def handle_data(self, data: str) -> None:
        self._cell.append(data)
