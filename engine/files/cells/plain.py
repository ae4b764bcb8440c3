"""The plainest kinds of cell, and any value as text again."""

import re

from engine.basics.text import fold, listing
from engine.files.cells.spelling import meanings, words_of
from engine.files.cells.style import Style
from engine.model.errors import InputError
from engine.model.people import LEVELS
from engine.model.times.days import WEEKDAYS, Days, Weekdays
from engine.model.times.hours import Hours
from engine.model.times.hours_text import format_hours

YES_OR_NO = meanings(
    {
        True: "yes y true 1 1.0 -1 x locked checked ✓ ✔ tak t prawda ja j wahr sí s verdadero sim verdadeiro oui vrai",
        False: "no n false unlocked unchecked 0 0.0 nie fałsz nein falsch falso não non faux",
    }
)
_MODES = meanings(
    {
        "car": "car van auto pkw samochód coche carro furgoneta voiture",
        "two-wheeler": "wheeler motorbike motorcycle scooter moped moto motocykl skuter motorrad roller mota",
        "bicycle": "bicycle bike cycling rower rowerem fahrrad rad bici bicicleta vélo",
        "foot": "foot walk walking pieszo fuß pie pé pied",
    }
)
_DUE_RULES = meanings(
    {
        "calendar": "calendar kalender kalendermonat kalenderjahr kalendarz kalendarzowy calendario calendrier civil",
        "deadline": "deadline by before latest legal statutory hard frist fristgebunden spätestens gesetzlich termin "
        "ustawowy plazo límite prazo échéance butoir",
        "around": "around about approx approximately flexible target soft etwa ungefähr flexibel około aproximado "
        "autour environ",
    }
)
BY_APPOINTMENT = "by appointment|nach vereinbarung|(?:con )?cita previa|sur rendez-vous|sur rdv|por marcacao"
_NOTHING = re.compile(
    r"[-?.]+|#?n/[ad]|n\.a\.|null|nan|nat|none|<na>|unassigned|\(blank\)|unknown|tbd|brak|b/d|k\.a\.|keine?|unbekannt|s/[di]|ninguno"
    rf"|nenhum|aucun|0000-00-00.*|{BY_APPOINTMENT}"
)
_FIRST_NAMES = ("Nat", "Nan")


def means_nothing(text: str) -> bool:
    """Whether a cell only says that it has no value."""
    return len(text) < 20 and text not in _FIRST_NAMES and bool(_NOTHING.fullmatch(fold(text)))


def parse_text(text: str, style: Style) -> str:
    return text


def parse_yes_no(text: str, style: Style) -> bool:
    if (answer := YES_OR_NO.get(fold(text))) is None:
        raise InputError("Write yes or no.")
    return answer


def parse_level(text: str, style: Style) -> str:
    if fold(text) not in LEVELS:
        raise InputError(f"Write one of {', '.join(LEVELS)}, or empty the cell.")
    return fold(text)


def parse_mode(text: str, style: Style) -> str:
    if len(modes := {_MODES[word] for word in words_of(text) if word in _MODES}) != 1:
        raise InputError("Write car, two-wheeler, bicycle or foot, or empty the cell.")
    return modes.pop()


def parse_due_rule(text: str, style: Style) -> str:
    """Yes and no answer whether there is a deadline."""
    if (answer := YES_OR_NO.get(fold(text))) is not None:
        return "deadline" if answer else "around"
    words = words_of(text)
    rules = {_DUE_RULES[word] for word in words if word in _DUE_RULES}
    if rules == {"deadline"} and YES_OR_NO.get(words[0]) is False:  # "No deadline".
        return "around"
    if "calendar" in rules or len(rules) == 1:
        return "calendar" if "calendar" in rules else rules.pop()
    raise InputError("Write around, deadline or calendar, or empty the cell.")


def parse_list(text: str, style: Style) -> tuple[str, ...]:
    return tuple(dict.fromkeys(filter(None, map(str.strip, re.split("[,;|\n]", text)))))


def format_value(value: object) -> str:
    """Write a value so that its column's parser reads it back."""
    match value:
        case None:
            return ""
        case bool():
            return "yes" if value else "no"
        case float():
            return str(value).removesuffix(".0")
        case tuple():
            return "; ".join(value)
        case Weekdays():
            return str(value)
        case frozenset():
            return listing(value)
        case Hours():
            return format_hours(value)
        case Days():
            periods = (f"{p.first}" if p.first == p.last else f"{p.first}..{p.last}" for p in value.periods)
            return ", ".join([*(WEEKDAYS[day] for day in sorted(value.weekdays)), *periods])
    return str(value)
