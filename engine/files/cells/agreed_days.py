"""Agreed days and weeks: `Tue`, `Mo, Th`, `Mon/Wed/Fri`, `Di-Do`, `MWF`; `1, 3`, `W2`, `1-4`, `odd`."""

import re
from collections.abc import Sequence
from dataclasses import replace

from engine.basics.text import fold
from engine.files.cells.spelling import meanings, word_set
from engine.files.cells.style import Style
from engine.files.cells.weekdays import LANGUAGES, Language
from engine.model.errors import InputError
from engine.model.people import MAX_CYCLE_WEEKS
from engine.model.times.days import Weekdays
from engine.notes import on_cells

USUAL_WEEKS = 4
"""Without a cycle, agreed weeks repeat after so many."""

_ANY = word_set("any all flexible dowolny dowolnie beliebig egal alle cualquiera qualquer todos tous")
_FILLERS = word_set("or lub albo oder ou o every each co jeden cada chaque feira feiras")
WEEK_WORDS = word_set("week weeks wk w tydzień tygodnie tyg woche wochen kw semana semanas sem s semaine semaines")
_AND = word_set("and i oraz und y e et")
_TURNS = meanings(
    {
        (1, 2): "odd a nieparzysty nieparzyste ungerade ungeraden impar impares impair impaire impaires",
        (2, 2): "even b parzysty parzyste gerade geraden par pares pair paire paires",
        (1, 1): "weekly every each both wöchentlich jede beide semanal todas ambas toutes chaque każdy",
    }
)
"""The first week and the step that a word stands for."""
_ORDINALS = meanings(
    {
        "1": "first pierwszy pierwsza erste ersten erster primer primera primero primeira premier première",
        "2": "second drugi druga zweite zweiten zweiter segunda segundo deuxième",
        "3": "third trzeci trzecia dritte dritten dritter tercer tercera tercero terceira troisième",
        "4": "fourth czwarty czwarta vierte vierten vierter cuarta cuarto quarta quatrième",
    }
)
_ORDINAL_ENDING = re.compile(r"(?<=\d)(st|nd|rd|th|ere?|eme|e|ra|da|ta|ro|do|to|a|o|°)(?![a-z\d])")
_HYPHENED_LIST = re.compile(r"-\W*\w+\W*-")
_WHOLE_WEEKS = tuple(Weekdays(range(days)) for days in (5, 6, 7))
_RUN_TOGETHER = re.compile(r"(m|mo|mon)?(t|tu|tue)?(w|we|wed)?(th|thu|r)?(f|fr|fri)?(sa|sat)?(su|sun)?")


def parse_visit_days(text: str, style: Style) -> Weekdays:
    if fold(text) in _ANY:
        return Weekdays()
    for language in (LANGUAGES[style.language], *LANGUAGES):
        if days := days_named(text, language, style.hyphen == "list"):
            return days
    if (letters := _RUN_TOGETHER.fullmatch(re.sub(r"[ ,;/+&]", "", fold(text)))) and letters[0]:
        return Weekdays(day for day, found in enumerate(letters.groups()) if found)
    raise InputError("These are no weekdays. Write their names, such as Tue or Mo, Th.")


def days_named(text: str, language: Language, hyphens_list: bool = False) -> Weekdays | None:
    """Return the weekdays if every word belongs to the language."""
    text = re.sub(r"-(?=feira)", " ", fold(text))
    text = re.sub(r"\b([2-6])a\b", lambda day: ("seg", "ter", "qua", "qui", "sex")[int(day[1]) - 2], text)  # 2ª feira
    words = re.findall(r"\w+|-", text)
    # `Mo-We-Fr` is a list, and `Mo-Fr` a range.
    words = [word for word in words if word != "-"] if hyphens_list or _HYPHENED_LIST.search(text) else words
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
    understood = [sum(bool(days_named(text, language)) for text in texts[:200]) for language in LANGUAGES]
    style = replace(style, language=understood.index(max(understood)))
    lists = (text for text in texts if _HYPHENED_LIST.search(fold(text).replace("-feira", "")))
    if not (style.hyphen or style.edition) and _pairs(texts, style) and (example := next(lists, "")):
        return replace(style, hyphen="list", assumed=on_cells.hyphens_list(example))
    return style


def _pairs(texts: Sequence[str], style: Style) -> list[str]:
    """Return the texts that are other days as a list than as a range."""
    language = LANGUAGES[style.language]
    return [text for text in texts if days_named(text, language, True) != days_named(text, language)]


def doubtful_pair(texts: Sequence[str], style: Style) -> str:
    """Return a text such as `Lu-Ju`, if nothing in its column shows whether that is two days or four."""
    language = LANGUAGES[style.language]
    listed = [text for text in texts if re.search("[,;/+&]", text) and len(days_named(text, language) or ()) > 1]
    if style.hyphen or style.edition or listed:
        return ""
    return next((text for text in _pairs(texts, style) if days_named(text, language) not in _WHOLE_WEEKS), "")


def settle_visit_weeks(style: Style, header: str, texts: Sequence[str]) -> Style:
    """Beside `1-2-3-4` or `2-4`, `1-3` is two weeks. So is `13` beside `1234` or `24`."""
    digits = {text: re.sub(r"\D", "", text) for text in texts}
    rising = all(re.fullmatch("1?2?3?4?5?", own) for own in digits.values())
    run_together = {
        own for text, own in digits.items() if re.search(r"\d-?\d", text.replace(" ", "")) and "," not in text
    }
    if rising and not style.edition and (run_together >= {"13", "24"} or any(len(own) > 2 for own in run_together)):
        return replace(style, weeks_by_digit=True, assumed=on_cells.weeks_by_digit())
    return style


def week_in_turn(header: str) -> int | None:
    """Return 1 for a header such as `Odd weeks` or `Week A`, and 2 for its counterpart."""
    words = [word for word in re.findall("[a-z]+", fold(header)) if word not in WEEK_WORDS]
    first, step = _TURNS.get(" ".join(words), (0, 0))
    return first if step == 2 and len(header) > 1 else None


def parse_visit_weeks(text: str, style: Style) -> frozenset[int]:
    if fold(text) in _ANY:
        return frozenset()
    text = _ORDINAL_ENDING.sub("", re.sub(r"\.0$", "", fold(text)))
    bare = re.sub(
        r"[a-z]+", lambda word: " " if word[0] in WEEK_WORDS | _AND else _ORDINALS.get(word[0], word[0]), text
    )
    if (words := re.findall(r"\w+", bare)) and _TURNS.keys() >= set(words):
        length = max(style.cycle_weeks or USUAL_WEEKS, 2)
        return frozenset(
            week for first, step in map(_TURNS.__getitem__, words) for week in range(first, length + 1, step)
        )
    if style.weeks_by_digit:
        bare = " ".join(bare.replace("-", ""))
    # A spreadsheet that takes `1,3` for a number may save it as 1.3.
    parts = re.sub(r"\s*-\s*", "-", re.sub(r"[,;/+&.|]", " ", bare)).split()
    found = [re.fullmatch(r"(\d\d?)(?:-(\d\d?))?", part) for part in parts]
    ranges = [range(int(match[1]), int(match[2] or match[1]) + 1) for match in found if match]
    if not ranges or not all(found) or not all(r and r[0] >= 1 and r[-1] <= MAX_CYCLE_WEEKS for r in ranges):
        raise InputError(f"Write weeks of the cycle from 1 to {MAX_CYCLE_WEEKS}, such as 2 or 1, 3, or odd or even.")
    return frozenset().union(*ranges)
