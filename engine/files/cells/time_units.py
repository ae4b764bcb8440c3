"""Words for units of time, in headers and in cells."""

import re
from itertools import pairwise

from engine.basics.text import fold
from engine.files.cells.spelling import meanings, word_set, words_of

MINUTES_IN = {"seconds": 1 / 60, "minutes": 1.0, "hours": 60.0}
DAYS_IN = {"day": 1.0, "week": 7.0, "month": 365 / 12, "quarter": 365 / 4, "year": 365.0}

SHORT_UNITS = meanings(
    {
        "seconds": "s sec secs second seconds sek sekund sekundy sekundach sekunden seg segundos seconde secondes",
        "minutes": "m mn min mins minute minutes minut minuta minuty minutach minuten minuto minutos",
        "hours": "h hr hrs hour hours godz godzin godzina godziny godzinach std stunde stunden hora horas heure heures",
    }
)
_SEVERAL = meanings(
    {
        "day": "d day days dni dniach tage tagen días dias j jours",
        "week": "wk wks weeks tyg tygodni tygodnie tygodniach wo wochen sem semanas semaines",
        "month": "mo mos mth mths months mies miesiące miesięcy miesiącach monate monaten meses mois",
        "quarter": "quarters kwartały quartale trimestres",
        "year": "yr yrs years lata lat jahre años anos ans",
    }
)
_ONE_OR_SEVERAL = word_set("wk tyg wo sem mo mth mies mois yr")
LONG_UNITS = _SEVERAL | meanings(
    {
        "day": "dzień tag día jour",
        "week": "w week tydzień woche semana semaine",
        "month": "m month miesiąc monat mes mês",
        "quarter": "quarter qtr kwartał quartal trimestre",
        "year": "y year annum rok jahr año ano an année",
    }
)
ADVERBS = meanings(
    {
        "day": "daily everyday codziennie dziennie täglich tägig diario diaria diariamente quotidien quotidienne",
        "week": "weekly wkly wöchentl tygodniowy tygodniowo tygodniowa tygodniu cotygodniowo cotygodniowa wöchentlich "
        "wöchig semanal semanales semanais semanalmente hebdo hebdomadaire hebdomadaires",
        "month": "monthly mtl monatl miesięczny miesięcznie miesięczna miesiącu comiesięcznie monatlich mensual "
        "mensuales mensualmente mensal mensais mensalmente mensuel mensuelle mensuelles mensuellement",
        "quarter": "quarterly kwartalny kwartalnie kwartalna kwartale vierteljährlich quartalsweise trimestral "
        "trimestralmente trimestriel trimestrielle",
        "year": "yearly roczny jährl annual annually rocznie roczna roku corocznie jährlich anual anuales anuais "
        "anualmente annuel annuelle annuelles",
    }
)
PER = word_set("per a an na pro je im al por ao par sur")
UNIT_WORDS = frozenset((*SHORT_UNITS, *LONG_UNITS, *ADVERBS, *PER, "hh", "mm", "ss", "x")) - {"lat"}


def is_plural(unit: str) -> bool:
    """Whether a word such as `months` can only mean several of a long unit."""
    return unit in _SEVERAL and unit not in _ONE_OR_SEVERAL and len(unit) > 1


def rate_in(header: str) -> str | None:
    """Return the rate that a header such as `Visits per month` or `Frecuencia mensual` states."""
    for before, word in pairwise(["", *words_of(header.replace("/", " per "))]):
        if unit := ADVERBS.get(word) or (LONG_UNITS.get(word) if before in PER else None):
            return f"per {unit}"
    return None


def interval_unit_in(header: str, counts: bool = False) -> str | None:
    """Return the unit of a header such as `Call interval (weeks)`, if it has exactly one.

    If the header `counts`, as "frequency" may, then `(month)` and `(wk)` could be a rate, and are no unit.
    """
    words = words_of(re.sub(r"\bd['’]", " ", header))
    named = {unit for word in words if len(word) > 1 and (unit := LONG_UNITS.get(word) or ADVERBS.get(word))}
    if len(named) > 1 or re.search(r"\d ?[=a-z]", fold(header)):  # "per 4 weeks", or "1 = weekly, 2 = monthly".
        return None
    units = [_SEVERAL[word] for word in words if word in _SEVERAL and not (counts and word in _ONE_OR_SEVERAL)]
    return rate_in(header) or (f"{units[-1]}s" if units else None)


def duration_unit_in(header: str) -> str | None:
    if re.search(r"(?<![h:])\b(mm?|min):(ss?|sec)\b", fold(header)):
        return "minutes:seconds"
    words = words_of(re.sub("['’]s", "", header))
    return next((SHORT_UNITS[word] for word in reversed(words) if word in SHORT_UNITS), None)
