"""Numbers with a decimal point or comma, and perhaps marks between thousands."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace

from engine.basics.text import fold
from engine.files.cells.style import Ambiguous, Style
from engine.files.cells.time_units import SHORT_UNITS
from engine.model.errors import InputError

_SIMPLE = re.compile(r"[-+]?(\d+([.,]\d*)?|[.,]\d+)(e[-+]?\d+)?", re.IGNORECASE | re.ASCII)
_GROUPED = re.compile(r"([-+]?[1-9]\d{,2}([., '])(?:\d{2,3}\2)*\d{3})(?:(?!\2)[.,](\d+))?", re.ASCII)
"""Groups of two digits are India's lakhs and crores."""
TWO_READINGS = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}", re.ASCII)
_CURRENCY = re.compile(r"r\$|[€$£]|(?<![a-z])(zl|pln|eur|usd|gbp|chf|brl)\b|,-|(/ ?|per )(hr?|hour|godz|std|km)\.?$")


def plain_number(text: str) -> float | None:
    """Read digits with at most one mark, which is decimal."""
    if _SIMPLE.fullmatch(text) and math.isfinite(number := float(text.replace(",", "."))):
        return number
    return None


def parse_number(text: str, style: Style) -> float:
    text = fold(text)
    if doubtful := TWO_READINGS.fullmatch(text):
        if style.thousands is None and doubtful[1] != style.decimal:
            raise Ambiguous("thousands")
        if style.thousands:
            return float(text.replace(doubtful[1], ""))
    if (number := plain_number(text)) is not None:
        return number
    if len(text) < 30 and (grouped := _GROUPED.fullmatch(text)):
        return float(f"{grouped[1].replace(grouped[2], '')}.{grouped[3] or 0}")
    raise InputError("This is not a number. Write digits only, such as 15 or 7.5.")


def parse_money(text: str, style: Style) -> float:
    return parse_number(_CURRENCY.sub("", fold(text)).strip(), style)


def settle_numbers(style: Style, header: str, texts: Sequence[str]) -> Style:
    """Let a column's clear fractions show its decimal mark, if it is not the file's."""
    other = "," if style.decimal == "." else "."
    clear = [text for text in texts if plain_number(text) is not None and not TWO_READINGS.fullmatch(text)]
    if style.thousands is None and any(other in text for text in clear):
        return replace(style, thousands=False)
    return style


def parse_hours_worked(text: str, style: Style) -> float:
    """Read `7.5`, `7.5 h`, `7:30` or `7h30`."""
    if clock := re.fullmatch(r"(\d{1,3})[:h]([0-5]\d)(:00)?", text):
        return int(clock[1]) + int(clock[2]) / 60
    number, _, unit = re.sub(r"(?<=\d) ?(?=[a-z]+\.?$)", "|", fold(text)).rstrip(".").partition("|")
    return parse_number(number if SHORT_UNITS.get(unit) == "hours" else text, style)


def parse_whole(text: str, style: Style) -> int:
    if not (number := parse_number(text, style)).is_integer():
        raise InputError("This is not a whole number. Round it.")
    return int(number)
