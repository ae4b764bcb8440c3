"""Warnings about columns that are not read, but whose names or cells suggest that they should be."""

import re
from collections.abc import Collection
from typing import Any

import pandas as pd

from engine.basics.text import first_few, fold
from engine.files.cells.agreed_days import parse_visit_days
from engine.files.cells.spelling import plain_name
from engine.files.cells.split_hours import PARTS
from engine.files.cells.style import Style, is_readable
from engine.files.cells.time_units import ADVERBS, LONG_UNITS
from engine.files.cells.typed_hours import parse_typed_hours
from engine.files.checks.findings import Severity
from engine.files.mapping.schema import Table
from engine.files.parsed_sheet import ParsedSheet

_IN_THE_HEADER = {
    "interval_days": "freq|frec|interv|interw|czestot|haufig|haeufig|rhythm|turnus|periodic|cycle|cadence|zyklus",
    "visit_minutes": "^(?!toleran).*(durat|durac|duree|dauer|minut|mins?$)",
    "opening_hours": "hours|godziny|ffnungsz|horari|horaire|ruhetag|closedon|closingday|jourdefermeture",
    "basic_hours_week": "^fte$|^etat|^etp$|parttime|teilzeit|jornada|^(contract.*)?hours$",
    "current_rep": "^repid$",
    "days_off": "holiday|absen|abwesen|ausencia|nieobec",
}
"""Parts of headers that are too little to go by."""
_CLOCK = re.compile(r"\d\d?[:h]\d\d(:00)?( ?[ap]m)?")
_STRETCH = re.compile(r"\d ?(h|[ap]m)? ?- ?\d\d?(?!\d)")
_SAMPLE = 15


def hint(records: ParsedSheet[Any], table: Table[Any], unused: pd.DataFrame, chosen: Collection[str]) -> None:
    """`chosen` are the columns about which the planner has decided."""
    given, told = {*records.mapping, *chosen}, set()
    given.update([table.hours] if given & set(PARTS) else ())
    for name in (name for name in _IN_THE_HEADER if name in table.known and name not in given):
        if likely := [header for header in unused if re.search(_IN_THE_HEADER[name], plain_name(str(header)))]:
            told.update(likely)
            remedy = f"No column is read as {name}. If it is {first_few(map(str, likely))}, choose it among the columns"
            records.report(Severity.WARNING, f"{remedy}, or rename it.")
    samples = {
        str(header): [fold(text[:80]) for text in column[column != ""].head(_SAMPLE)]
        for header, column in unused.items()
        if header not in told
    }
    timed = [header for header, texts in samples.items() if _mostly(list(map(_holds_times, texts)))]
    if timed and table.hours not in chosen and table.kind != "assignment":
        how = f"choose them among the columns, or put them into {table.hours}, as in Mo-Fr 9-12, 14-18; Sa 9-13"
        remedy = f"If they limit the hours, {how}" if table.hours else "A visit can only be tied to days"
        records.report(Severity.WARNING, f"These columns hold times, but are not read: {first_few(timed)}. {remedy}.")
    named_days = [header for header, texts in samples.items() if _mostly(list(map(_names_weekdays, texts)))]
    if named_days and table.kind == "customers" and "visit_days" not in given:
        remedy = "If they are the days for visits, choose one as visit_days among the columns, or rename it."
        records.report(
            Severity.WARNING, f"These columns name weekdays, but are not read: {first_few(named_days)}. {remedy}"
        )
    periods = [header for header, texts in samples.items() if _mostly(list(map(_is_a_period, texts)))]
    if periods and "interval_days" in table.known and "interval_days" not in chosen:
        remedy = "If they tell how often to visit, give that in one column, as in weekly or every 2 weeks."
        records.report(
            Severity.WARNING, f"These columns name periods, but are not read: {first_few(periods)}. {remedy}"
        )


def _holds_times(text: str) -> bool:
    return bool(_CLOCK.fullmatch(text) or (_STRETCH.search(text) and is_readable(parse_typed_hours, text, Style())))


def _names_weekdays(text: str) -> bool:
    """Codes of one or two letters may as well be sizes or regions."""
    return len(text) > 2 and is_readable(parse_visit_days, text, Style())


def _is_a_period(text: str) -> bool:
    word = text.rpartition(" ")[2]
    return len(word) > 3 and (word in LONG_UNITS or word in ADVERBS)


def _mostly(flags: list[bool]) -> bool:
    return sum(flags) * 2 > len(flags)
