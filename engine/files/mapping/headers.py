"""Which of our columns a header may stand for."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from typing import NamedTuple

from engine.basics.text import fold
from engine.files.cells.spelling import plain_name, spellings, words_of
from engine.files.cells.split_hours import SECOND, WORKING_WEEK
from engine.files.cells.time_units import UNIT_WORDS, rate_in
from engine.files.cells.weekdays import DAY_NAMES, LANGUAGES, Language
from engine.files.mapping.vocabulary import (
    BESIDE_A_WEEKDAY,
    CLOSES,
    CUSTOMER,
    EARLIER,
    LATER,
    OPENS,
    PROPOSED,
    REP,
    SMALL_WORDS,
    SUBJECTS,
    VISIT_COUNTS,
    VOCABULARY,
)

OWN_NAME, USUAL_NAME, IN_PART = range(3)
_LONGEST = 80
_FEWEST_WEEKDAYS = 3
_NEEDED = {"visits": {"first_day"}, "assignment": {"rep_id"}, "drives": {"from_lat", "from"}, "done": {"date", "begin"}}
_ALSO_OTHERS = ("site_id", "time")
"""Under these names of ours may as well stand a customer's id, and the length of a visit."""
_NOT_THE_PLACE = frozenset(("end", "old", "min", "max", "delta", "error", "accuracy", "rep", "owner"))


class Match(NamedTuple):
    """Matches sort from the surest to the most doubtful."""

    sureness: int
    rank: int
    column: str


@lru_cache(maxsize=20_000)
def matches(header: str, kind: str) -> tuple[Match, ...]:
    """Return the columns of a kind of table that a header may stand for, the likeliest first."""
    if len(header) > _LONGEST or not any(map(str.isalpha, header)):
        return ()
    header = re.sub(r"_0\d\d[A-Z]?$", "", header)  # A register's number for the item, as in LONG_017.
    header = header.replace("#", " no ").replace("%", " percent ")
    if kind == "customers" and header.startswith("rep_id"):  # Our own proposal, in an export that is uploaded again.
        return ()
    whole, bare = _parts(header), _parts(re.sub(r"[(\[].*[)\]]|\*", " ", header))
    found = []
    for column, names in VOCABULARY[kind].items():
        if plain_name(header) == plain_name(column) and column not in _ALSO_OTHERS:
            return (Match(OWN_NAME, 0, column),)
        if names.never & set(whole) or (names.needs and not names.needs & set(whole)):
            continue
        ranks = (rank for words in (whole, bare) for rank in _ranks(words, column, kind))
        if (rank := min(ranks, default=None)) is not None:
            found.append(Match(USUAL_NAME, rank + 100 * _is_vague(whole, column, kind), column))
        elif names.unmistakable & set(whole) and not _NOT_THE_PLACE & set(whole):
            found.append(Match(IN_PART, 0, column))
    if kind == "customers" and rate_in(header) and set(whole) - UNIT_WORDS - SMALL_WORDS <= VISIT_COUNTS:
        # "Visits/week" and "Visit days per week" are counts, and name no week or day.
        found = [match for match in found if match.column not in ("visit_days", "visit_weeks")]
        found += [Match(USUAL_NAME, 50, "interval_days")] * bool(VISIT_COUNTS & set(whole))
    if any(match.column == "position" for match in found):
        inside = matches(bracket[1], kind) if (bracket := re.search(r"[(\[](.*)[)\]]", header)) else ()
        if inside and inside[0].column in ("lat", "lon"):  # "Geolocation (Latitude)"
            return (inside[0]._replace(sureness=USUAL_NAME),)
        found = [match for match in found if match.sureness != IN_PART]
    if any(match.column == "name" for match in found):  # "Nombre comercial" is a trade name.
        found = [match for match in found if match.column != "current_rep"]
    return tuple(sorted(found))


def _is_vague(words: Sequence[str], column: str, kind: str) -> bool:
    """`Customer no` is a surer id than `ID`, `Customer name` a surer name than `Name`, and `New rep` a surer rep."""
    if (kind, column) == ("assignment", "rep_id"):
        return PROPOSED.isdisjoint(words)
    if column == "current_rep":  # The team's table may not have the CRM's ids, but names are matched too.
        return "id" in words
    return column.endswith(("_id", "name")) and not ((whose := CUSTOMER | REP) & set(words) and set(words) - whose)


def _ranks(words: Sequence[str], column: str, kind: str) -> Iterator[int]:
    """Yield the rank of each usual name that the words hold, with nothing beside it that changes the meaning."""
    names, present = VOCABULARY[kind][column], frozenset(words)
    harmless = names.beside | names.needs | SMALL_WORDS
    for rank, name in _usual(column, kind):
        if name <= present and present - name <= harmless:
            yield rank


@cache
def _usual(column: str, kind: str) -> list[tuple[int, frozenset[str]]]:
    names = filter(None, (column, *VOCABULARY[kind][column].usual.split(",")))
    return [(rank, frozenset(words_of(text))) for rank, name in enumerate(names) for text in spellings(name)]


@cache
def known_words() -> frozenset[str]:
    usual = (name for kind, table in VOCABULARY.items() for column in table for _, name in _usual(column, kind))
    return frozenset().union(*usual, *(names.beside for table in VOCABULARY.values() for names in table.values()))


def _parts(header: str) -> list[str]:
    return [part for word in words_of(header) for part in _split(word) or [word]]


def _split(word: str, depth: int = 2) -> list[str]:
    """Take a word such as `storenum` or `Besuchsdauer` apart into known words, if that can be done."""
    if word in known_words():
        return [word]
    for cut in range(len(word) - 2, 1, -1) if depth else ():
        head = word[:cut] if word[:cut] in known_words() else word[:cut].removesuffix("s")
        if len(head) > 1 and head in known_words() and head not in SMALL_WORDS:
            tail = _split(word[cut:], depth - 1)
            if tail and len(word) > 4 and not SMALL_WORDS & set(tail):
                return [head, *tail]
    return []


def weekday_columns(headers: Sequence[str]) -> dict[str, str]:
    """Find hours by weekday, as `monday` or as `monday_opens` and `monday_closes`, in the language that fits best."""

    def in_language(language: Language) -> dict[str, str]:
        found: dict[str, str] = {}
        for header in headers:
            day, rest = _day_in(words_of(header), language)
            if day and rest <= OPENS | CLOSES | BESIDE_A_WEEKDAY | EARLIER | LATER | SMALL_WORDS:
                found.setdefault(day + _edge(rest) + SECOND * bool(rest & LATER), header)
        return found

    found = max(map(in_language, LANGUAGES), key=len)
    by_day = defaultdict(list)
    for column in found:
        by_day[column.partition("_")[0]].append(column)
    for day, columns in by_day.items():
        if columns == [f"{day}_opens"]:  # "Monday opening hours", with no column for closing.
            found[day] = found.pop(columns[0])
    lettered = any(len(header) == 1 for header in found.values())  # S, M and L may as well be sizes.
    return found if WORKING_WEEK in by_day or len(by_day) >= (5 if lettered else _FEWEST_WEEKDAYS) else {}


def _day_in(words: list[str], language: Language) -> tuple[str, set[str]]:
    """Return the day that a header names, which may be the working week, and its other words."""
    if WORKING_WEEK in words or "weekday" in words:
        return WORKING_WEEK, set(words) - {WORKING_WEEK, "weekday"}
    named = [(place, language.days[word]) for place, word in enumerate(words) if word in language.days]
    if not named:
        return "", set()
    (first, day), (last, last_day) = named[0], named[-1]
    if (day, last_day) == (0, 4) and set(words[first + 1 : last]) <= language.until | {"feira"}:
        return WORKING_WEEK, {*words[:first], *words[last + 1 :]}
    return DAY_NAMES[day], {*words[:first], *words[first + 1 :]}


def _edge(words: set[str]) -> str:
    return "_closes" if words & CLOSES else "_opens" if words & OPENS else ""


def familiarity(row: Sequence[str], kinds: Sequence[str] = tuple(VOCABULARY)) -> int:
    """Count the columns of one table that the cells of a row could name."""
    cells = [cell for cell in row[:300] if cell]
    return max(len({found[0].column for cell in cells if (found := matches(cell, kind))}) for kind in kinds)


def sheet_fit(tab: str, top: Sequence[list[str]], kind: str) -> tuple[int, ...]:
    """How well a sheet with this name and these first rows suits a kind of table."""
    filled = [row for row in top if any(row)]
    if not kind:
        return (len(filled) > 1,)
    header = max(filled, key=lambda row: familiarity(row, [kind]), default=[])
    columns = {match.column for cell in header for match in matches(cell, kind)}
    needed = _NEEDED.get(kind, {"lat", "position"})
    named = _subjects(tab)
    return len(filled) > 1, bool(needed & columns), kind in named, not named, len(columns)


def names_another_table(tab: str, kind: str) -> bool:
    """Whether a sheet is called, say, `Reps` while customers are looked for. `Rep 1` may well hold customers."""
    return len(words_of(tab)) == 1 and bool(named := _subjects(tab)) and kind not in named


def _subjects(tab: str) -> set[str]:
    return {subject for subject, words in SUBJECTS.items() if words & set(words_of(fold(tab)))}
