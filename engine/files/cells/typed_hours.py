"""Hours as people type them, put into the strict form of `engine.model.times.hours_text`."""

import calendar
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from itertools import groupby, takewhile
from typing import NamedTuple

from engine.basics.text import fold
from engine.files.cells.clocks import CLOCK, Window, format_window, windows_of
from engine.files.cells.named_periods import dates_for_names, rules_for_names
from engine.files.cells.plain import BY_APPOINTMENT
from engine.files.cells.style import Style
from engine.files.cells.weekdays import LANGUAGES, Language
from engine.model.errors import InputError
from engine.model.times.days import WEEKDAYS
from engine.model.times.hours import Hours, require_one_shift
from engine.model.times.hours_text import MONTHS, parse_hours
from engine.notes import on_cells

_CLOSED = r"\b(off|closed?|nieczynn[aey]|zamkniete|wolne|geschlossen|ruhetage?|cerrado|fechado|encerrado|fermee?)\b"
_PHRASES = {
    " ": r'"[^"]*"|-? ?feiras?\b|\bhoraires\b',
    " <Mo,Tu,We,Th,Fr,Sa,Su> ": r"\b(daily|every ?day|7 days( a week)?|codziennie|tae?glich|tgl|diariamente"
    r"|todos (los|os) dias|tous les jours|tlj|7 ?j ?/ ?7)\b",
    " <all> ": r"\b(24 ?[/x] ?7|24 ?h? ?/ ?24h?|non.?stop|always( open)?|all day|calodobow[oa]|cala dobe"
    r"|rund um die uhr|durchgehend)\b",
    " <off> ": _CLOSED,
    " <Mo,Tu,We,Th,Fr> ": r"\b(weekdays|dni robocze|dni powszednie|wochentags|laborables|dias uteis|en semaine)\b",
    " <Mo,Tu,We,Th,Fr,Sa> ": r"\bwerktags\b",
    " <Sa,Su> ": r"\b(week-?end[sy]?|wochenende|fi(n|nes|m|ns) de semana)\b",
    " <PH> ": r"\b(ph|(public |bank )?holidays?|swieta|feiertage?s?|festivos|feriados|(jours )?feries)\b",
    "12:00pm": r"\b(12 ?)?(noon|midi|mediodia|meio-dia)\b",
    "12:00am": r"\b(12 ?)?(midnight|minuit|medianoche|meia-noite|mitternacht|polnocy?)\b",
}
_TOKEN = re.compile(rf"<[\w,]+>|{CLOCK}|[a-z]+|[^\s,.:&+/()]")
_MONTH = "|".join(MONTHS).lower()
_DATED = re.compile(
    rf"\d{{4}}-\d\d-|(\d{{4}} )?({_MONTH})\b(?<!mar)|(\d{{4}} )?mar( \d\d?\b(?![-:.h])|-({_MONTH}))|.*[a-z]\[-?\d"
)
_UNDATED = re.compile(r"\b(sh|easter)\b", re.IGNORECASE)
"""OpenStreetMap's school holidays and Easter. Unless the rules give their dates, they are skipped with a warning."""
_UNSURE = rf'(?:unknown|{BY_APPOINTMENT}|"[^"]*")'
_EXCEPT = r"except|oprocz|z wyjatkiem|ausser|excepto|salvo|menos|exceto|sauf"
_AS_A_DATE = re.compile(rf"\d{{4}}-\d\d-\d\d|\d\d\.\d\d\.\d{{4}}|\d\d?-({_MONTH})|({_MONTH})-\d\d", re.IGNORECASE)
_LOOSE = re.compile(r"(?<![\d:])\d:|; ?\d\d:")
"""Text that the strict form would accept, but perhaps not as it is meant: 9:00-5:00, or 08:00-12:00; 14:00-18:00."""
_LONGEST_TYPED = 1000
_WHOLE_DAY = (0.0, 1440.0)


class _Rule(NamedTuple):
    days: list[str]
    windows: list[Window]
    """Empty for closed."""
    adds: bool = False


def parse_typed_hours(text: str, style: Style) -> Hours:
    return _parse(rules_for_names(text, style.periods, _parse))


@lru_cache(maxsize=4096)
def _parse(text: str) -> Hours:
    if not _LOOSE.search(text):
        with suppress(InputError):
            return parse_hours(text)
    if len(text) > _LONGEST_TYPED:
        raise InputError("This is too long to be hours. Keep only days and times, such as Mo-Fr 9-17.")
    if _AS_A_DATE.fullmatch(text):
        raise InputError("This is a date, which a spreadsheet makes of hours such as 9-17. Write them as 9:00-17:00.")
    parts = _parts(text)
    leading = [_with_dates(part) for part in takewhile(_DATED.match, parts)]
    dated = [_with_dates(part) for part in parts[len(leading) :] if _DATED.match(part)]
    weekly = ";".join(part for part in parts if not _DATED.match(part))
    for plain, phrase in _PHRASES.items():
        weekly = re.sub(phrase, plain, weekly)
    tokens, readings = [token[0] for token in _TOKEN.finditer(weekly)], set()
    words = {token for token in tokens if token.isalpha()} - {"h"}
    for language in LANGUAGES if words else LANGUAGES[:1]:
        if words <= language.days.keys() | language.until | language.fillers:
            with suppress(ValueError):
                readings.add(_strict(_rules(tokens, language)))
    if len(readings) > 1:
        raise InputError("These short names of days differ by language. Write them in full, or as Mo, Tu and so on.")
    if not readings or len(text) == 1 or not (strict := ";".join(filter(None, [*leading, readings.pop(), *dated]))):
        raise InputError("This cannot be read as hours. Write 9-17, or Mo-Fr 08:00-12:00,13:00-17:00; Sa 09:00-13:00.")
    return parse_hours(strict)


def parse_shifts(text: str, style: Style) -> Hours:
    return require_one_shift(parse_typed_hours(text, style))


def settle_hours(style: Style, header: str, texts: Sequence[str]) -> Style:
    doubts = []
    if undated := [text for text in texts if _UNDATED.search(dates_for_names(fold(text), style.periods))]:
        doubts.append(on_cells.holiday_rules_skipped(undated))
    if buried := [text for text in texts if _DATED.match(text.lower()) and _buries_a_season(text)]:
        doubts.append(on_cells.season_overruled(buried))
    return replace(style, doubts=tuple(doubts))


def _buries_a_season(text: str) -> bool:
    """Whether hours for the whole week follow those of a season, which is rarely meant."""
    parts = _parts(text)
    leading = list(takewhile(_DATED.match, parts))
    rest = ";".join(parts[len(leading) :])
    with suppress(InputError):
        whole_week = re.search(r"\d", rest) and sum(map(bool, _parse(rest).weekly)) >= 5
        return bool(whole_week) and _parse(text) != _parse(";".join([rest, *leading]))
    return False


def _parts(text: str) -> list[str]:
    """Split hours into rules, with the days on which no visit can be counted on put as closed, after the open ones."""
    text = fold(re.sub("([2-6])ª", _portuguese_day, text)).replace("|", ";")
    text = re.sub(rf"^({_CLOSED}\D*)[,;\n](?P<rest>\D*\d.*)", r"\g<rest>;\1", text, flags=re.DOTALL)
    text = re.sub(rf"(\d[^;]*?)\b(?:{_EXCEPT})\b(?=\D*(;|$))", r"\1; off ", text)
    text = re.sub(rf"(\d.*[,;] ?[a-z][a-z,. -]*?):? {_UNSURE}(?= ?(;|$))", r"\1 off", text)
    text = re.sub(rf"(?<=[a-z]),{_UNDATED.pattern}|{_UNDATED.pattern},", "", text)
    return [part for part in map(str.strip, text.split(";")) if not _UNDATED.match(part)]


def _portuguese_day(ordinal: re.Match[str]) -> str:
    return ("seg", "ter", "qua", "qui", "sex")[int(ordinal[1]) - 2]


def _with_dates(rule: str) -> str:
    """Spell out OpenStreetMap's `2027 Feb 14` and whole months, such as `Jul-Aug`."""

    def number(month: str) -> int:
        return MONTHS.index(month.title()) + 1

    def whole(months: re.Match[str]) -> str:
        last = months[2] or months[1]
        return f"{months[1]} 01-{last} {calendar.monthrange(2000, number(last))[1]} "

    rule = re.sub(rf"(\d{{4}}) ({_MONTH}) (\d\d)", lambda day: f"{day[1]}-{number(day[2]):02}-{day[3]}", rule)
    rule = re.sub(r"(\d{4}-\d\d-\d\d) ?- ?(?=\d{4}-)", r"\1..", rule)
    return re.sub(rf"^({_MONTH})(?:-({_MONTH}))?:? (?=[a-z]|\d\d?:)", whole, rule)


def _rules(tokens: Sequence[str], language: Language) -> list[_Rule]:
    """Pair days with times. Either may come first, and times without days go on with the rule before them."""
    rules: list[_Rule] = []
    for is_end, part in groupby(tokens, ";".__eq__):
        groups, first = [] if is_end else _groups(list(part), language), len(rules)
        while groups:
            kind, values = groups.pop(0)
            if kind == "days" and (groups or rules):
                if not groups:
                    raise ValueError("Days without times.")
                rules.append(_Rule(values, groups.pop(0)[1], len(rules) > first))
            elif kind == "days":
                rules.append(_Rule(values, [_WHOLE_DAY]))
            elif len(groups) % 2 and groups[0][0] == "days":
                rules.append(_Rule(groups.pop(0)[1], values, len(rules) > first))
            elif not rules and (values or not groups):
                rules.append(_Rule([], values))
            elif values and rules[-1].windows:
                rules[-1].windows.extend(values)
            else:
                raise ValueError("Times without days.")
    if len(rules) > 1 and not rules[0].days and rules[1].adds and len(rules[1].days) > 4:
        raise ValueError("In '9-17 Mon-Fri, Sat 9-13', it is not clear where the first rule ends.")
    return rules


def _groups(tokens: list[str], language: Language) -> list[tuple[str, list]]:
    """Return runs of days, of windows and of "closed"."""
    tokens = [token for token in tokens if token not in language.fillers and token != "h"]
    shape = "".join(_kind(token, language) for token in tokens)
    if shape.endswith("-") or "t-t-t" in shape:
        raise ValueError("A window without an end.")
    groups: list[tuple[str, list]] = []
    for run in re.finditer(r"(?P<days>[dD](-?[dD])*)|(?P<times>(t-t|t|a)+)|(?P<off>o+)|-|(?P<odd>.)", shape):
        if run.lastgroup == "odd":
            raise ValueError("A sign that means nothing here.")
        taken = tokens[run.start() : run.end()]
        if run["days"]:
            groups.append(("days", _days(taken, run[0], language)))
        elif run["times"]:
            groups.append(("times", _times(taken, run[0])))
        elif run["off"]:
            groups.append(("off", []))
    return groups


def _kind(token: str, language: Language) -> str:
    if token in ("-", "~") or token in language.until:
        return "-"
    if token in language.days:
        return "d"
    if token[0] == "<" and len(token) > 1:
        return {"<all>": "a", "<off>": "o"}.get(token, "D")
    return "t" if token[0].isdigit() else "?"


def _days(tokens: list[str], shape: str, language: Language) -> list[str]:
    days = []
    for run in re.finditer("d(-d){2,}|d-d|[dD]", shape):
        named = tokens[run.start() : run.end() : 2]
        if run[0] == "D":
            days += named[0].strip("<>").split(",")
        elif run[0] == "d-d":
            first, last = (language.days[name] for name in named)
            days += [WEEKDAYS[(first + step) % 7] for step in range((last - first) % 7 + 1)]
        else:  # One day, or a list such as Mo-We-Fr.
            days += [WEEKDAYS[language.days[name]] for name in named]
    return days


def _times(tokens: list[str], shape: str) -> list[Window]:
    pairs = []
    for run in re.finditer("t-t|.", shape):
        if len(run[0]) > 1:
            pairs.append((tokens[run.start()], tokens[run.end() - 1]))
        elif tokens[run.start()] in ("<all>", "24", "24h") and "-" not in shape:
            return [_WHOLE_DAY]
        else:
            raise ValueError("A time without its other end.")
    return windows_of(pairs)


def _strict(rules: Sequence[_Rule]) -> str:
    """Write the rules. One that follows a comma adds to its days' windows, unless it overlaps them."""
    text = ""
    for position, rule in enumerate(rules):
        if any(isinstance(window, str) for window in rule.windows):
            raise ValueError("Days where times belong.")
        before = [
            window for earlier in rules[:position] if set(earlier.days) & set(rule.days) for window in earlier.windows
        ]
        adds = rule.adds and before and not any(a < d and c < b for a, b in before for c, d in rule.windows)
        times = ",".join(map(format_window, rule.windows)) or "off"
        text += f"{',' if adds else ';'}{','.join(rule.days)} {times}"
    return text[1:]
