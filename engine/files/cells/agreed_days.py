"""Agreed days and weeks: `Tue`, `Mo, Th`, `Mon/Wed/Fri`, `Di-Do`, `MWF`; `1, 3`, `W2`, `1-4`."""

import re
from collections.abc import Sequence
from dataclasses import replace

from engine.basics.text import fold
from engine.files.cells.spelling import word_set
from engine.files.cells.style import Style
from engine.files.cells.weekdays import LANGUAGES, Language
from engine.model.errors import InputError
from engine.model.people import MAX_CYCLE_WEEKS
from engine.model.times.days import Weekdays

_ANY = word_set("any all flexible dowolny dowolnie beliebig egal alle cualquiera qualquer todos tous")
_FILLERS = word_set("or lub albo oder ou o every each co jeden cada chaque feira feiras")
_WEEK = word_set("week weeks wk w tydzień tyg woche wochen semana semanas sem s semaine semaines")
_AND = word_set("and i oraz und y e et")
_RUN_TOGETHER = re.compile(r"(m|mo|mon)?(t|tu|tue)?(w|we|wed)?(th|thu|r)?(f|fr|fri)?(sa|sat)?(su|sun)?")


def parse_visit_days(text: str, style: Style) -> Weekdays:
    if fold(text) in _ANY:
        return Weekdays()
    for language in (LANGUAGES[style.language], *LANGUAGES):
        if days := _named(text, language):
            return days
    if (letters := _RUN_TOGETHER.fullmatch(re.sub(r"[ ,;/+&]", "", fold(text)))) and letters[0]:
        return Weekdays(day for day, found in enumerate(letters.groups()) if found)
    raise InputError("These are no weekdays. Write their names, such as Tue or Mo, Th.")


def _named(text: str, language: Language) -> Weekdays | None:
    """Return the weekdays if every word belongs to the language."""
    text = re.sub(r"-(?=feira)", " ", fold(text))
    text = re.sub(r"\b([2-6])a\b", lambda day: ("seg", "ter", "qua", "qui", "sex")[int(day[1]) - 2], text)  # 2ª feira
    words = re.findall(r"\w+|-", text)
    # `Mo-We-Fr` is a list, and `Mo-Fr` a range.
    words = [word for word in words if word != "-"] if re.search(r"-\W*\w+\W*-", text) else words
    days: list[int] = []
    ranging = False
    for word in words:
        if word in language.days:
            day = language.days[word]
            days += [(days[-1] + k) % 7 for k in range((day - days[-1]) % 7 + 1)] if ranging else [day]
            ranging = False
        elif days and (word == "-" or word in language.until):
            ranging = True
        elif word not in language.fillers | _FILLERS:
            return None
    return None if ranging else Weekdays(days)


def settle_visit_days(style: Style, header: str, texts: Sequence[str]) -> Style:
    """`Do` is Thursday among German days, and Sunday among Spanish ones."""
    understood = [sum(bool(_named(text, language)) for text in texts[:200]) for language in LANGUAGES]
    return replace(style, language=understood.index(max(understood)))


def parse_visit_weeks(text: str, style: Style) -> frozenset[int]:
    if fold(text) in _ANY:
        return frozenset()
    text = re.sub(r"\.0$", "", fold(text))
    bare = re.sub(r"[a-z]+", lambda word: " " if word[0] in _WEEK | _AND else word[0], text)
    # A spreadsheet that takes `1,3` for a number may save it as 1.3.
    parts = re.sub(r"\s*-\s*", "-", re.sub(r"[,;/+&.|]", " ", bare)).split()
    found = [re.fullmatch(r"(\d\d?)(?:-(\d\d?))?", part) for part in parts]
    ranges = [range(int(match[1]), int(match[2] or match[1]) + 1) for match in found if match]
    if not ranges or not all(found) or not all(r and r[0] >= 1 and r[-1] <= MAX_CYCLE_WEEKS for r in ranges):
        raise InputError(f"Write weeks of the cycle from 1 to {MAX_CYCLE_WEEKS}, such as 2 or 1, 3.")
    return frozenset().union(*ranges)
