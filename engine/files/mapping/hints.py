"""Questions and warnings about columns that are not read, but whose names or cells suggest that they should be."""

import re
from collections.abc import Collection, Mapping
from typing import Any

import pandas as pd

from engine.basics.text import fold
from engine.files.cells.agreed_days import parse_visit_days
from engine.files.cells.plain import means_nothing, parse_due_rule
from engine.files.cells.spelling import plain_name, words_of
from engine.files.cells.split_hours import PARTS
from engine.files.cells.style import Style, is_readable
from engine.files.cells.typed_hours import parse_typed_hours
from engine.files.checks.findings import SHOWN_VALUE_LENGTH, Severity
from engine.files.mapping.clues import Clue, is_a_period
from engine.files.mapping.questions import Answer, Question, about_column
from engine.files.mapping.schema import Table
from engine.files.mapping.vocabulary import DEADLINE
from engine.files.parsed_sheet import ParsedSheet
from engine.notes import on_cells, on_layouts, on_sheets

_IN_THE_HEADER = {
    "interval_days": "freq|frec|interva|interw|czestot|haufig|haeufig|rhythm|turnus|periodic|cycle|cadence|zyklus",
    "visit_minutes": "^(?!toleran).*(durat|durac|duree|dauer|minut|mins?$)",
    "opening_hours": "hours|godziny|ffnungsz|horari|horaire|ruhetag|closedon|closingday|jourdefermeture",
    "basic_hours_week": "^fte$|^etat|^etp$|parttime|teilzeit|jornada|^(contract.*)?hours$",
    "current_rep": "^repid$",
    "days_off": "holiday|absen|abwesen|ausencia|nieobec",
}
"""Parts of headers that are too little to go by."""
_CLOCK = re.compile(r"\d\d?[:h]\d\d(:00)?( ?[ap]m)?")
_FROM_TO = re.compile(r"\d ?(h|[ap]m)? ?- ?\d\d?(?!\d)")
_SAMPLE = 15
MOST_QUESTIONS = 3
"""Further guesses wait until these are answered."""
_MISTAKEN_FOR = {"last_visit": "next_visit", "next_visit": "last_visit"}


def hint(
    records: ParsedSheet[Any], table: Table[Any], unused: pd.DataFrame, chosen: Collection[str], clues: list[Clue]
) -> None:
    """`chosen` are the columns about which the planner has decided."""
    asked = clues[:MOST_QUESTIONS]
    for clue in asked:
        _ask(records, table, clue)
    unused = unused.drop(columns=[header for clue in asked for header in clue.columns.values()], errors="ignore")
    given, told = {*records.mapping, *chosen, *(name for clue in asked for name in clue.columns)}, set()
    given.update([table.hours] if given & set(PARTS) else ())
    for name in (name for name in _IN_THE_HEADER if name in table.known and name not in given):
        if likely := [header for header in unused if re.search(_IN_THE_HEADER[name], plain_name(str(header)))]:
            told.update(likely)
            records.report(Severity.WARNING, on_sheets.column_likely(name, map(str, likely)))
    if table.kind == "customers" and "due_rule" not in given:
        _offer_as_the_rule(records, unused)
    samples = {
        str(header): [fold(text[:80]) for text in column[column != ""].head(_SAMPLE)]
        for header, column in unused.items()
        if header not in told
    }
    timed = [header for header, texts in samples.items() if _mostly(list(map(_holds_times, texts)))]
    if timed and {table.hours, "opens"}.isdisjoint(chosen) and table.kind not in ("assignment", "drives", "done"):
        records.report(Severity.WARNING, on_sheets.times_unread(timed, table.hours))
    named_days = [header for header, texts in samples.items() if _mostly(list(map(_names_weekdays, texts)))]
    if named_days and table.kind == "customers" and "visit_days" not in given:
        records.report(Severity.WARNING, on_sheets.weekdays_unread(named_days))
    periods = [header for header, texts in samples.items() if _mostly(list(map(is_a_period, texts)))]
    if periods and "interval_days" in table.known and "interval_days" not in chosen:
        records.report(Severity.WARNING, on_sheets.periods_unread(periods))


def _ask(records: ParsedSheet[Any], table: Table[Any], clue: Clue) -> None:
    """Ask with a guess and some of the values. Only a table that would have no positions waits for the answer."""

    def answer(label: str, columns: Mapping[str, str]) -> Answer:
        first, *also = ((f"columns.{name}", header) for name, header in columns.items())
        return Answer(label, table.kind, *first, tuple(also))

    names, headers = list(clue.columns), list(clue.columns.values())
    answers = [
        answer("Yes, read them so" if len(names) > 1 else f"It is {on_layouts.MEANINGS[names[0]]}", clue.columns)
    ]
    if (other := _MISTAKEN_FOR.get(names[0])) and other not in records.mapping:
        answers.append(answer(f"It is {on_layouts.MEANINGS[other]}", {other: headers[0]}))
        names = [*names, other]
    answers.append(answer("No", dict.fromkeys(names, "")))
    rows = records.cells[headers].drop_duplicates().head(_SAMPLE).to_numpy().tolist()
    examples = [", ".join(row)[:SHOWN_VALUE_LENGTH] for row in rows if any(row)][:3]
    needed = names[0] in ("lat", "lon") and records.mapping.keys().isdisjoint(("address", "postcode", "town"))
    records.report(
        Severity.ERROR if needed else Severity.WARNING,
        on_layouts.column_guessed(list(clue.columns), headers, examples),
        column=headers[0],
        question=Question(tuple(answers), "What does this column mean?"),
    )


def _offer_as_the_rule(records: ParsedSheet[Any], unused: pd.DataFrame) -> None:
    """Ask about a column such as `Legal deadline` that says yes or no. It changes too much to be taken unasked."""
    for header, column in unused.items():
        if DEADLINE & set(words_of(str(header))):
            texts = [text for text in column.unique().tolist() if text and not means_nothing(text)]
            if all(is_readable(parse_due_rule, text, Style()) for text in texts):
                marks = [text for text in texts if parse_due_rule(text, Style()) == "deadline"]
                if marks:
                    question = about_column("due_rule", str(header), "Keep these deadlines", "Plan around the due days")
                    remedy = on_cells.column_may_be_the_rule(int(column.isin(marks).sum()))
                    records.report(Severity.WARNING, remedy, column=str(header), question=question)
                    return


def _holds_times(text: str) -> bool:
    return bool(_CLOCK.fullmatch(text) or (_FROM_TO.search(text) and is_readable(parse_typed_hours, text, Style())))


def _names_weekdays(text: str) -> bool:
    """Codes of one or two letters may as well be sizes or regions."""
    return len(text) > 2 and is_readable(parse_visit_days, text, Style())


def _mostly(flags: list[bool]) -> bool:
    return sum(flags) * 2 > len(flags)
