"""Columns of amounts, such as revenue, which are shown by rep and can be balanced."""

import re
from collections import Counter
from collections.abc import Collection, Mapping, Sequence

import numpy as np
import pandas as pd

from engine.basics.arrays import Floats
from engine.basics.text import fold
from engine.model.areas import header_of
from engine.model.errors import InputError

_SIGNS = (
    r"[a-z]{0,2}\$|[€£¥₹₽₺₩]|eur(?:os?)?|usd|gbp|chf|pln|zl|brl|mxn|clp|ars|cop|cad|aud|sek|nok|dkk|czk|huf|kr|kc|ft"
)
_FACTORS = {"k": 1e3, "tsd": 1e3, "tys": 1e3, "m": 1e6, "mio": 1e6, "mln": 1e6, "mn": 1e6}
_AMOUNT = re.compile(
    rf"(?P<minus>[-(])?(?P<before>{_SIGNS})?(?P<late_minus>-)?(?P<digits>[.,]?\d[\d.,]*?(?:e[-+]?\d\d?)?)(?:[.,]-)?"
    rf"(?:(?P<factor>{'|'.join(_FACTORS)})\.?)?(?:(?P<after>{_SIGNS})\.?)?\)?",
    re.ASCII,
)
_NOTHING = frozenset(("", "-", "n/a", "na", "#n/a", "null"))
_REVENUE = re.compile(
    r"revenue|sales|turnover|poten[tzc]|umsatz|fatturato|vendite|chiffre|^ca\b|ventas|facturacion|faturamento|vendas"
    r"|receita|obrot|sprzedaz|przychod"
)
_NO_AMOUNT = re.compile(r"\b(id|code|no|nr|rep|district|area|region|territory|org|office|group|class|rank|date|team)\b")


class NotAnAmount(InputError):
    """A cell that stands in the way of adding up its column."""

    def __init__(self, position: int, remedy: str) -> None:
        super().__init__(remedy)
        self.position = position


def is_blank(text: str) -> bool:
    return fold(text.strip()) in _NOTHING


def parse_amounts(texts: Sequence[str]) -> Floats:
    """Read a column of cells such as `€ 1.234,50`, `$12,000` or `1.5k`. A blank one counts as 0."""
    cells = {text: _AMOUNT.fullmatch(re.sub(r"[\s']", "", fold(text))) for text in texts if not is_blank(text)}
    shown = Counter(mark for cell in cells.values() if cell and (mark := _decimal_mark(cell["digits"])))
    decimal, currency, values = max(shown, key=shown.__getitem__, default=""), "", {}
    for text, cell in cells.items():
        if not cell or (value := _number(cell["digits"], _decimal_mark(cell["digits"]) or decimal)) is None:
            raise NotAnAmount(texts.index(text), "This is no amount. Write a number such as 12500, or empty the cell.")
        if sign := cell["before"] or cell["after"]:
            sign = {"€": "eur", "euro": "eur", "euros": "eur", "$": "usd", "£": "gbp", "zl": "pln"}.get(sign, sign)
            if sign != (currency := currency or sign):
                raise NotAnAmount(texts.index(text), "Earlier rows have another currency. Convert all to one.")
        values[text] = value * _FACTORS.get(cell["factor"], 1) * (-1 if cell["minus"] or cell["late_minus"] else 1)
    return np.array([values.get(text, 0.0) for text in texts], float)


def _decimal_mark(digits: str) -> str:
    """Return the decimal mark that a number shows its column to have. `1,234` shows none."""
    marks = re.findall("[.,]", digits)
    if not marks or re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", digits):
        return ""
    return marks[-1] if marks.count(marks[-1]) == 1 else ".,".replace(marks[-1], "")


def _number(digits: str, decimal: str) -> float | None:
    whole, _, fraction = digits.partition(decimal) if decimal else (digits, "", "")
    if not re.fullmatch(r"\d{0,18}(e[-+]?\d\d?)?|\d{1,3}([.,]\d{2,3}){0,5}[.,]\d{3}", whole) or re.search(
        "[.,]", fraction
    ):
        return None
    return float(re.sub("[.,]", "", whole) + f".{fraction}" * bool(fraction))


def holds_amounts(cells: pd.Series) -> bool:
    """Tell whether a column can be added up, and its cells differ."""
    try:
        parse_amounts(cells.head(20).tolist())  # Most columns of text end here.
        return bool(np.ptp(amounts := parse_amounts(cells.unique().tolist())) > 0 and amounts.max() > 0)
    except NotAnAmount:
        return False


def revenue_column(uploaded: pd.DataFrame, understood: Collection[str]) -> str:
    """Return the first header, other than the `understood` ones, that stands for sales and has amounts under it."""
    for header in map(str, uploaded.columns):
        words = re.sub(r"[_\W]", " ", fold(header))
        named = header not in understood and _REVENUE.search(words) and not _NO_AMOUNT.search(words)
        if named and holds_amounts(uploaded[header]):
            return header
    return ""


def header_for_amounts(column: str, uploaded: pd.DataFrame | None, headers: Mapping[str, str]) -> str:
    """Like `header_of`, but `revenue` finds the sales in any language."""
    if fold(column) == "revenue" and uploaded is not None and "revenue" not in map(fold, uploaded.columns):
        column = revenue_column(uploaded, headers.values()) or column
    return header_of(column, uploaded, headers)
