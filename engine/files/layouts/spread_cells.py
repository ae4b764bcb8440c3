"""Cells that only make sense beside others are rewritten as texts that make sense alone."""

from typing import Any

import pandas as pd

from engine.files.cells.numbers import plain_number
from engine.files.cells.plain import means_nothing
from engine.files.cells.spelling import word_set, words_of
from engine.files.cells.split_hours import PARTS, is_a_time
from engine.files.cells.time_units import ADVERBS, LONG_UNITS, PER, is_plural
from engine.files.checks.findings import Severity
from engine.files.layouts.clock_numbers import as_clock, clock_unit
from engine.files.mapping.questions import Answer, Question
from engine.files.mapping.vocabulary import FREQUENCY_WORDS, VISIT_COUNTS
from engine.files.parsed_sheet import ParsedSheet
from engine.model.reading import FileOptions
from engine.notes import on_layouts

_PERIOD = PER | word_set("period periodo période okres zeitraum")
_COUNTS = Question(
    (
        Answer("Visits in that period", "customers", "frequency_counts", True),
        Answer("Periods between visits", "customers", "frequency_counts", False),
    ),
    "What do these numbers count?",
)


def with_clock_times(records: ParsedSheet[Any], cells: pd.DataFrame, hours: str) -> pd.DataFrame:
    """Turn minutes or seconds after midnight into times of day. `hours` is the table's column of hours."""
    ends = [records.mapping[part] for part in PARTS if part in records.mapping and is_a_time(part)]
    for headers in filter(None, (ends, [records.mapping[hours]] if hours in records.mapping else [])):
        texts = [text for text in pd.unique(cells[headers].to_numpy().ravel()) if text and not means_nothing(text)]
        if unit := clock_unit(headers, texts):
            clocks = {text: as_clock(text, unit) for text in texts}
            cells = cells.assign(**{header: cells[header].map(clocks).fillna("") for header in headers})
            example = max(texts, key=len)
            records.report(Severity.NOTE, on_layouts.times_counted(unit, example, clocks[example]), column=headers[0])
    return cells


def with_frequency_units(records: ParsedSheet[Any], cells: pd.DataFrame, options: FileOptions) -> pd.DataFrame:
    """Join each bare number of the interval's column to its row's unit: `2 per week`, or `every 3 months`."""
    header, beside = records.mapping.get("interval_days"), records.mapping.get("frequency_unit")
    if not header or not beside:
        return cells
    pairs = list(zip(cells[header].tolist(), cells[beside].tolist(), strict=True))
    words = {
        (number, unit): words_of(unit.replace("(s)", "s"))
        for number, unit in dict.fromkeys(pairs)
        if (not number or plain_number(number) is not None) and words_of(unit) and not means_nothing(unit)
    }
    if (counts := options.frequency_counts) is None:
        counts, sure = _numbers_count_visits(header, beside, words)
        if not sure and (doubted := [pair for pair in words if pair[0] not in ("", "1")]):
            records.report(Severity.WARNING, on_layouts.count_or_gap(*doubted[0]), column=header, question=_COUNTS)

    def joined(number: str, unit: list[str]) -> str:
        period = LONG_UNITS.get(unit[-1]) or ADVERBS.get(unit[-1]) or unit[-1]
        return f"{number or 1} per {period}" if counts or unit[0] in PER else f"every {number or 1} {period}s"

    texts = {pair: joined(pair[0], unit) for pair, unit in words.items() if pair[0] or unit[-1] in ADVERBS}
    return cells.assign(**{header: [texts.get(pair, pair[0]) for pair in pairs]})


def _numbers_count_visits(header: str, beside: str, units: dict[tuple[str, str], list[str]]) -> tuple[bool, bool]:
    """Return whether 2 beside `month` is twice a month, and whether that is certain."""
    named = "".join(words_of(header))
    counting = any(word in named for word in FREQUENCY_WORDS) or VISIT_COUNTS.issuperset(words_of(header))
    several_days = any(LONG_UNITS.get(unit[-1]) == "day" and number != "1" for (number, _), unit in units.items())
    if not counting or several_days or any(is_plural(unit[-1]) for unit in units.values()):
        return False, True
    rates = all(unit[0] in PER or unit[-1] in ADVERBS for unit in units.values())
    return True, rates or not _PERIOD.isdisjoint(words_of(beside)) or VISIT_COUNTS.issuperset(words_of(header))
