"""How often a customer is visited: `14`, `weekly`, `every 2 weeks`, `2x per month`, `every Monday`, or a class."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from engine.basics.text import fold, weeks_named
from engine.files.cells.agreed_days import days_named, parse_visit_weeks
from engine.files.cells.numbers import parse_number, plain_number, settle_numbers
from engine.files.cells.spelling import meanings, word_set, words_of
from engine.files.cells.style import Ambiguous, Style, UnknownClass
from engine.files.cells.time_units import ADVERBS, DAYS_IN, LONG_UNITS, PER, interval_unit_in
from engine.files.cells.weekdays import LANGUAGES
from engine.files.mapping.vocabulary import FREQUENCY_WORDS
from engine.model.errors import InputError
from engine.model.times.days import Weekdays
from engine.notes import on_cells

_PHRASES = {
    "2 weeks": "fortnightly fortnight biweekly dwutygodniowo quincenal quincenalmente quincena quinzenal "
    "quinzenalmente quinzena quinzaine zweiwöchentlich vierzehntägig vierzehntäglich",
    "3 weeks": "dreiwöchentlich",
    "4 weeks": "vierwöchentlich",
    "2 months": "bimestral bimestralmente bimestriel bimestrielle zweimonatlich",
    "4 months": "cuatrimestral quadrimestral",
    "6 months": "semiannual semiannually halfyearly półrocznie halbjährlich semestral semestralmente semestriel "
    "semestrielle",
    "2 years": "biennial biennially zweijährlich bienal biennal",
    "3 years": "triennial triennially dreijährlich trienal triennal",
    "2 x month": "semimonthly bimensuel bimensuelle",
    "1 x": "once einmal raz",
    "2 x": "twice zweimal",
    "3 x": "dreimal",
    "4 x": "viermal",
    "1": "one jeden eine ein una un uma um une",
    "2": "two other second dwa drugi zwei zweite zweiten dos dois duas deux",
    "3": "three third trzy drei dritte tres trois",
    "4": "four fourth cztery vier vierte cuatro quatro quatre",
    "5": "five pięć fünf cinco cinq",
    "6": "six sześć sechs seis",
    "8": "eight osiem acht ocho oito huit",
    "10": "ten dziesięć zehn diez dez dix",
    "12": "twelve dwanaście zwölf doce doze douze",
    "15": "quince quinze",
    "x": "times time visit visits calls razy wizyta wizyty wizyt mal besuch besuche vez veces vezes visita visitas "
    "fois visite visites",
    "": "every each co alle jede jeden jedes cada todas todos toda todo tous toutes chaque les las los as os la der "
    "in the nd rd th te",
}
_PLAINER = meanings(_PHRASES) | {"jeden": ""}
_ALSO_PER = PER | word_set("/")
_CLASS = re.compile(r"((class|klasa|klasse|clase|classe|cat|tier) ?)?([a-z]{1,3}\+*|[a-z]\d)")
_REMEDY = "Write a number of days, or words such as weekly, every 2 weeks or 2x per month."
_COUNTED_IN_ENGLISH = ("monthly", "yearly")
"""`6 monthly` is every six months, whereas `2 mensual` is twice a month and `2 weekly` may be either."""
_EVERY = word_set("every each co jeden jede alle cada todos todas toda tous chaque")
_ALTERNATE = word_set("alternate alternating alt other alterno alternos alternada alternadas alternado alternados")
_BESIDE_DAYS = word_set("on the am w we el los les le na nas as os feira feiras of im des del de du do")
_NEAR_A_COUNT = 0.09
"""A rate this near to a whole number of visits a week means that number, as 8 a month means 2 a week."""


@dataclass(frozen=True, slots=True)
class PerWeek:
    """So many visits in every calendar week."""

    visits: int

    def __str__(self) -> str:
        return f"{self.visits} a week"


@dataclass(frozen=True, slots=True)
class OnDays:
    """A rhythm whose text names its weekdays too, and perhaps its weeks."""

    rhythm: int | PerWeek | None
    days: Weekdays
    weeks: frozenset[int] = frozenset()

    def __str__(self) -> str:
        return f"{self.rhythm or weeks_named(self.weeks)} on {self.days}"


class Months(int):
    """An interval's days, which still know the calendar `months` that they were given as."""

    months: int


def parse_interval(text: str, style: Style) -> int | PerWeek | OnDays:
    """Return whole days, or a count. A month is a twelfth of a year, and what a rate leaves over is rounded."""
    folded = fold(text)
    if (known := style.classes.get(folded)) and known.visits_per_week:
        return PerWeek(known.visits_per_week)
    if known and known.interval_days:
        return known.interval_days
    if (style.interval_unit or "").startswith("per "):
        folded = re.sub(r"(?<=\d) ?x$", "", folded)
    if not re.search(r"[^\d\s.,'+-]", folded) or plain_number(folded) is not None:
        return _from_number(parse_number(folded, style), style.interval_unit, style)
    if (meant := _from_words(folded, style)) is not None:
        return meant
    if len(folded) > 2 and (on_days := _with_weekdays(folded, style)):
        return on_days
    if re.search("bi-? ?(monthly|annual|mensual|mensal|semanal)", folded):
        raise InputError("People use this word for two things. Write every 2 months or 2x per month, for example.")
    if _CLASS.fullmatch(folded):
        raise UnknownClass(f"This is neither an interval nor one of the classes. {_REMEDY}")
    raise InputError(f"This cannot be read as an interval. {_REMEDY}")


def _from_number(number: float, unit: str | None, style: Style) -> int | PerWeek:
    if number <= 0:
        raise InputError("This must be more than 0. For a customer who gets no visits, remove the row.")
    if unit is None:
        raise Ambiguous("interval_unit")
    if unit == "days" and not number.is_integer():
        raise InputError("This is not a whole number. Round it to whole days.")
    days = DAYS_IN[unit.removeprefix("per ").removesuffix("s")]
    return _from_rate(number, days, style) if unit.startswith("per ") else _rounded(days * number, in_days=days <= 7)


def _from_rate(visits: float, days: float, style: Style) -> int | PerWeek:
    a_week = 7 * visits / days
    whole = round(min(a_week, 8))
    if (2 <= whole <= 7 and abs(a_week / whole - 1) <= _NEAR_A_COUNT) or (visits, days) == (1, 7):
        return PerWeek(whole)
    return 7 if abs(a_week - 1) <= _NEAR_A_COUNT and not style.edition else _rounded(days / visits)


def _rounded(days: float, *, in_days: bool = False) -> int:
    if not 1 <= days < 1e9:
        raise InputError("Visits must be at least a day apart. " + _REMEDY if days < 1 else _REMEDY)
    if (months := round(days / DAYS_IN["month"], 6)).is_integer() and not in_days:
        interval = Months(days + 0.5)
        interval.months = int(months)
        return interval
    return int(days + 0.5)


def _from_words(text: str, style: Style) -> int | PerWeek | None:
    text = re.sub(r"\b(bi|semi|half)[- ]", r"\1", text.replace("pol roku", "6 months").replace("m-c", "mies"))
    text = re.sub(r"\bp\. ?a\.?$", "per year", re.sub(r"^[pq](?=\d+[dwm]$)", "", text))  # 4 p.a., P2W and Q2W.
    text = re.sub(r"^de (\w+) em \1\b", r"\1", re.sub(r"(une|un) (\w+) sur (\w+)", r"\3 \2", text))
    text = re.sub(r"(?<=\d)\. ", " ", text)
    counted = bool(re.match(r"\d+(-|\s?(tagig|taegig|wochig))", text))  # 4-weekly, unlike 4 weekly, is clear.
    counted |= text.endswith(_COUNTED_IN_ENGLISH)
    words = re.findall(r"\d+(?:[.,]\d+)?|[a-z]+|[^\s.]", re.sub(r"(?<=\d)-(?=[a-z])|-(?=monthly|yearly)", " ", text))
    words = " ".join(_PLAINER.get(word, word) for word in words).split()
    if (
        not words
        or not (unit := LONG_UNITS.get(words[-1]) or ADVERBS.get(words[-1]))
        or words in (["w"], ["m"], ["d"], ["y"], ["j"])
    ):
        return None
    shape = "".join(
        "n" if w[0].isdigit() else "x" if w == "x" or w == "w" or w in _ALSO_PER else "?" for w in words[:-1]
    )
    numbers = [parse_number(word, style) for word in words if word[0].isdigit()]
    if 0 in numbers:
        return None
    if re.fullmatch("x*", shape):
        return _rounded(DAYS_IN[unit])
    if re.fullmatch("x?n", shape) and (words[-1] not in ADVERBS or counted or numbers == [1]):
        return _rounded(DAYS_IN[unit] * numbers[0], in_days=DAYS_IN[unit] <= 7)
    if re.fullmatch("nx+n?", shape):
        return _from_rate(numbers[0], DAYS_IN[unit] * (numbers[1] if len(numbers) > 1 else 1), style)
    return None


def _with_weekdays(text: str, style: Style) -> OnDays | None:
    """Read `every Monday`, `alternate Wed`, `fortnightly (Tue)` or `1st and 3rd Friday`."""
    for language in LANGUAGES:
        named = [word for word in re.finditer(r"[a-z]{2,}", text) if word[0] in language.days]
        if not named or not (days := days_named(text[named[0].start() : named[-1].end()], language)):
            continue
        rest = re.findall(r"\d+[a-z]*|[a-z]+", f"{text[: named[0].start()]} {text[named[-1].end() :]}")
        rest = [word for word in rest if word not in _BESIDE_DAYS]
        own = [word for word in rest if word not in _EVERY]
        if not own:
            return OnDays(PerWeek(len(days)), days)
        if _ALTERNATE.issuperset(own) or own == ["sur", "deux"]:
            return OnDays(14, days)
        in_a_month = LONG_UNITS.get(own[-1]) == "month"
        # "Every 2nd Tuesday" is every two weeks, and "2nd Tuesday of the month" is in week 2.
        for words in [*[[*rest, "weeks"]] * (own != rest and not in_a_month), rest]:
            nth = in_a_month and not words[0].isdecimal() and _weeks_in(own[:-1], style)
            if not nth and (rhythm := _from_words(" ".join(words), style)):
                return OnDays(PerWeek(len(days)) if rhythm == 7 else rhythm, days)
        if weeks := _weeks_in(own[:-1] if in_a_month else own, style):
            return OnDays(None, days, weeks)
    return None


def _weeks_in(words: list[str], style: Style) -> frozenset[int]:
    with suppress(InputError):
        return parse_visit_weeks(" ".join(words), style)
    return frozenset()


def settle_interval(style: Style, header: str, texts: Sequence[str]) -> Style:
    """Bare numbers take the header's unit. Only whole weeks or months of days speak for themselves."""
    style = settle_numbers(style, header, texts)
    counts = any(word in "".join(words_of(header)) for word in FREQUENCY_WORDS)
    if (unit := interval_unit_in(header, counts)) and unit != "per day":
        return replace(style, interval_unit=unit)
    bare = [number for text in texts if (number := plain_number(text)) is not None and number > 0]
    if style.interval_unit is None and bare and not counts and all(n % 7 == 0 or n % 30 == 0 for n in bare):
        return replace(style, interval_unit="days", assumed=on_cells.unit_assumed("days"))
    return style


def parse_count(text: str, style: Style) -> int | PerWeek | OnDays:
    """Read a cell under `visits_per_week`, where 0.5 means every two weeks."""
    return parse_interval(text, replace(style, interval_unit="per week", classes={}))


def parse_tolerance(text: str, style: Style) -> int:
    text = re.sub(r"^(±|\+/?-) ?", "", fold(text))
    if (number := plain_number(text)) is not None and number <= 0:
        return int(number)
    if not isinstance(days := parse_interval(text, replace(style, classes={})), int):
        raise InputError("This is a number of visits. Write a number of days.")
    return days


def settle_tolerance(style: Style, header: str, texts: Sequence[str]) -> Style:
    return replace(style, interval_unit=interval_unit_in(header) or "days")
