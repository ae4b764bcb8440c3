"""Dates in any usual spelling, and a rep's days off."""

import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import date, timedelta

import pandas as pd

from engine.basics.text import fold
from engine.files.cells.named_periods import dates_for_names
from engine.files.cells.spelling import word_set
from engine.files.cells.style import Ambiguous, Style, is_readable
from engine.files.cells.weekdays import LANGUAGES
from engine.model.errors import InputError
from engine.model.times.days import WEEKDAYS, Days, parse_days
from engine.notes import on_cells

_MONTHS = (
    "january styczeń stycznia januar jänner enero janeiro janvier",
    "february luty lutego februar febrero fevereiro février",
    "march marzec marca märz mrz marzo março mars",
    "april kwiecień kwietnia abril avril",
    "may maj maja mai mayo maio",
    "june czerwiec czerwca juni junio junho juin",
    "july lipiec lipca juli julio julho juillet",
    "august sierpień sierpnia agosto août",
    "september wrzesień września septiembre setiembre setembro septembre",
    "october październik października oktober octubre outubro octobre",
    "november listopad listopada noviembre novembro novembre",
    "december grudzień grudnia dezember diciembre dezembro décembre",
)
_MONTH_NAMES = [word_set(names) for names in _MONTHS]
_ROMAN = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii")
_FILLERS = word_set("st nd rd th er of de del r roku feira o").union(*(language.days for language in LANGUAGES))
TIME_OF_DAY = re.compile(
    r"(?:t|,? +(?:(?:at|um|a|as|a las|o|-) )?)\d\d?[:h]\d\d(:\d\d([.,]\d+)?)? ?([ap]\.? ?m\.?|uhr|hr?s?)?"
    r" ?(z|utc|gmt|[a-z]{1,3}t)?([-+]\d\d(:?\d\d)?)?(?=$| \d{4}$)"
)
NEVER = date.min
_NEVER = re.compile(
    r"never( \w+ed)?|(not|none) yet( \w+ed)?|not (visit|servic|inspect|test)ed( yet)?"
    r"|nigdy|jeszcze nie|nie|noch (nie|nicht)|nunca|aun no|ainda nao|jamais|pas encore"
)
_NO_DATE = re.compile(r"0|(00|24):00(:00)?|0+([-/.]0+){2}|0[01]\W0[01]\W(00|1900)")
FIRST_REAL_YEAR = 1971
_YEAR_LAST = re.compile(r"(\d\d?) ?([-/. ]) ?(\d\d?) ?\2 ?(\d\d|\d{4})(?: ?r)?\.?")
_YEAR_FIRST = re.compile(r"(\d{4})(?:[-/. ](\d\d?)[-/. ](\d\d?)\.?|(\d\d)(\d\d))")
_EXCEL_EPOCH, _EXCEL_DAYS = date(1899, 12, 30), range(30_000, 80_000)
_RANGE = re.compile(
    r" ?\.\. ?| (?:-|to|until|bis|do|al?|au|ate) |(?<=\d[./]\d{4})-|(?<=[a-z.])-(?=[a-z])"
    r"|(?<=\d\.\d\d\.\d\d)-"
)
_SHARED_END = re.compile(r"(?<![\d./-])(\d\d?)(?:\.(\d\d?))?\.? ?- ?(?=\d\d?(?:\.(\d\d?)\.| ([a-z]+)\.? )(\d{4}))")
"""The start of 1-14.07.2027, 28.06.-14.07.2027 or 1-14 July 2027."""
_BETWEEN = re.compile(r"[;\n&+]|,(?! ?\d{4}(?![-/.\d]))|(?<=[a-z])/(?=[a-z])| (?:and|i|und|y|et?) ")


def parse_date(text: str, style: Style) -> date:
    text = TIME_OF_DAY.sub("", fold(text))
    if (led := re.fullmatch(r"([a-z]+)\.?,? (\d[\d./-]+)", text)) and led[1] in _FILLERS:  # A weekday in front.
        text = led[2]
    try:
        if parts := _YEAR_FIRST.fullmatch(text):
            return date(*map(int, filter(None, parts.groups())))
        if parts := _YEAR_LAST.fullmatch(text):
            first, second = int(parts[1]), int(parts[3])
            day, month = (first, second) if _day_comes_first(first, second, parts[2], style) else (second, first)
            return date(_year(parts[4]), month, day)
        if re.fullmatch(r"\d{5}([.,]\d+)?", text) and int(text[:5]) in _EXCEL_DAYS:
            return _EXCEL_EPOCH + timedelta(days=int(text[:5]))
        return _with_month_name(text)
    except Ambiguous:
        raise
    except (ValueError, OverflowError):
        raise InputError("This is not a date. Write year-month-day, such as 2027-03-24.") from None


def parse_last_visit(text: str, style: Style) -> date | None:
    return NEVER if _NEVER.fullmatch(fold(text)) else parse_known_date(text, style)


def parse_known_date(text: str, style: Style) -> date | None:
    """Return None for no date, which systems also write as the first or last day of their calendars."""
    if _NO_DATE.fullmatch(fold(text)):
        return None
    day = parse_date(text, style)
    return day if FIRST_REAL_YEAR <= day.year < date.max.year else None


def _day_comes_first(first: int, second: int, mark: str, style: Style) -> bool:
    if max(first, second) > 12 or first == second or not (first and second):
        return second <= 12
    if style.date_order is None and mark != ".":  # Where dots are usual, the day comes first.
        raise Ambiguous("date_order")
    return style.date_order != "month first"


def _year(digits: str) -> int:
    return int(digits) if len(digits) == 4 else int(digits) + (2000 if int(digits) < 60 else 1900)


def _with_month_name(text: str) -> date:
    words = re.findall("[a-z]+", text)
    # The last name counts, because in "mar. 2 févr." the first is Tuesday.
    *_, month = (month for word in words if (month := _month(word)))
    day, year = re.findall(r"\d+", text)
    if len(day) == 4:
        day, year = year, day
    if len(year) not in (2, 4) or not all(word in _FILLERS or _month(word) for word in words):
        raise ValueError(text)
    return date(_year(year), month, int(day))


def _month(word: str) -> int:
    if word in _ROMAN:
        return _ROMAN.index(word) + 1
    months = [m for m, names in enumerate(_MONTH_NAMES, 1) if len(word) > 2 and any(n.startswith(word) for n in names)]
    return months[0] if len(months) == 1 else 0


def has_dates(cells: pd.DataFrame) -> bool:
    """Whether the first texts of some column may be dates. Excel's day numbers only count under a header for dates."""
    for header, column in cells.items():
        for text in column[column != ""].head(3).str.strip().tolist():
            dated = not text.isdecimal() or re.search("dat|fecha", fold(str(header)))
            if dated and len(text) < 40 and is_readable(parse_date, text, Style()):
                return True
    return False


def settle_dates(style: Style, header: str, texts: Sequence[str]) -> Style:
    """Let dates such as 24/03/2027, or a header such as `Date (dd/mm/yyyy)`, show the order of day and month."""
    pairs = [
        (int(a), int(b)) for text in texts for a, b in re.findall(r"(?<![\d:./-])(\d\d?)[-/.](\d\d?)[-/.]\d", text)
    ]
    shown = {
        "day first": any(b <= 12 < a <= 31 for a, b in pairs) or bool(re.search("(dd|tt|jj).mm.[yjar]", fold(header))),
        "month first": any(a <= 12 < b <= 31 for a, b in pairs) or bool(re.search("mm.dd.y", fold(header))),
    }
    converted = [int(found[1]) for text in texts if (found := re.match(r"\d{4}-\d\d-(\d\d)", text))]
    if len(converted) > 1 and pairs and max(converted) <= 12 < min(map(max, pairs)):
        style = replace(style, doubts=(on_cells.dates_half_converted(),))
    if len(orders := [order for order, seen in shown.items() if seen]) == 1:
        return replace(style, date_order=orders[0], assumed=on_cells.date_order_shown(orders[0]))
    return style


def _month_word(start: re.Match[str]) -> str:
    number = int(start[2] or start[3] or 0)
    return _ROMAN[number - 1] if 1 <= number <= 12 else start[4] or ""


def parse_days_off(text: str, style: Style) -> Days:
    """Read a list of weekdays, dates and ranges of either."""
    text = re.sub(r"\b(from|od|vom|von|del|desde|du) (?=\d)", "", dates_for_names(fold(text), style.periods))
    text = _SHARED_END.sub(lambda start: f"{start[1]} {_month_word(start)} {start[5]}..", text)
    parts = [] if text == "0" else _BETWEEN.split(text)
    ranges = [[end.strip() for end in _RANGE.split(part.strip())] for part in parts if part.strip()]
    names = {end.rstrip(".") for ends in ranges for end in ends if not re.search(r"\d", end)}
    readings = {tuple(lang.days[name] for name in names) for lang in LANGUAGES if names <= lang.days.keys()}
    if len(readings) != 1 or any(len(ends) > 2 for ends in ranges):
        raise InputError("These days are not clear. Write Mo, Mo-Fr, 2027-05-03 or 2027-07-01..2027-07-14.")
    weekdays = {name: WEEKDAYS[day] for name, day in zip(names, readings.pop(), strict=True)}
    plain = [[weekdays.get(end.rstrip(".")) or str(parse_date(end, style)) for end in ends] for ends in ranges]
    return parse_days(",".join((".." if ends[0][0].isdigit() else "-").join(ends) for ends in plain))
