"""What a header that is in no list of names suggests, by its parts and by near spellings. The cells must confirm it."""

import re
from functools import cache, lru_cache
from typing import NamedTuple

from engine.files.cells.spelling import words_of
from engine.files.mapping.headers import known_words, matches

_LONGEST = 80
_SHORTEST_STUMP, _SHORTEST_MISSPELT, _TWO_SLIPS = 5, 6, 10
"""Lengths of a word: shorter ones are too like each other."""


class _Parts(NamedTuple):
    """Patterns for a header's folded words, with spaces between them."""

    needed: tuple[str, ...]
    never: str = "$^"


_WINDOW = (
    r"window|\btw\b|fenster|ventana|janela|creneau|plage|okno|okienk|franja|horari|deliver|liefer|receiv|annahme|"
    r"entrega|livraison|dostaw|\bslot|earliest|latest|\bready|due time|opening|business hour"
)
_FROM = r"\b(from|start|begin|open|earliest|ready|von|od\b|desde|ini|debut|abertura|apertura)|(start|beginn|anfang)\b"
_UNTIL = r"\b(to|until|till|bis|do|hasta|ate|fin|fim|final|latest|due|koniec|cierre)\b|\bclos|ende?\b"
_NO_VISIT = (
    r"pay|invoice|bill|order|purchase|contract|renew|expir|birth|creat|modif|updat|sale|zahl|rechnung|bestell|vertrag|"
    r"pago|factur|pedido|compra|venta|paiement|commande|platn|faktur|zamowien"
)
_WEEK = r"\b(weeks?|wks?|semanas?|sem|semaines?|tydzien|tygodnie|kw)\b|wochen?\b"
_A_COUNT = (
    r"\b(per|por|pro|par|since|ago|between|entre|visits|hours?|horas|sales|days?|dias?|jour|dzien|supply|lead|last)\b"
)
_OTHER_DAY = r"clos|rest|off\b|ruhe|cierre|descanso|ferm|deliver|liefer|entrega|livr|order|pedido|pay|open|funcion"
_REP = (
    r"promot(or|er|eur|rice)|intervenant|merchandis|mercaderista|repositor|reponedor|impulsador|gestor|delega(te|do|da)|"
    r"delegue|visit(or|ador|eur)\b|tecnico|technicien|techniker|monteur|engineer|inspector|serwisant|vendedora|"
    r"salesm[ae]n|seller|\bagente?\b|conseiller|berater|\b(dsr|psr|tso|fse|asm|kam|vrp)\b|"
    r"assignee|sales ?(rep|officer|exec)"
)
_NEXT = r"next|\bdue\b|fae?llig|nae?chst|proxim|prochain|nastepn|kolejn|echeance"
_LAST, _VISIT = r"\b(last|latest|prev|letzt|ostatni|ultim|derni)", r"visit|call|seen|besuch|wizyt|passage"
_RHYTHM = r"freq|frec|interva|interw|czestot|hae?ufig|rhythm|turnus|periodic|cycle|cadence|zyklus"
_NAME = rf"name|\bnom|prenom|apellido|nazwisko|imie|{_REP}"
_HOURS = r"\b(hours?|hrs?|h|heures?|horas?|godz\w*|std)\b|stunden|arbeitszeit|jornada"

_PARTS = {
    "customers": {
        "lat": _Parts((r"\blat[it]*\b|latit|\by\b|coord ?y|y ?coord",), r"depot|warehouse|\brep\b"),
        "lon": _Parts((r"\blo?ng?i?t?\b|longit|\bx\b|coord ?x|x ?coord",), r"depot|warehouse|\brep\b"),
        "opens": _Parts((_WINDOW, _FROM)),
        "closes": _Parts((_WINDOW, _UNTIL)),
        "visit_weeks": _Parts((_WEEK,), _A_COUNT),
        "visit_days": _Parts((r"\b(days?|dias?|tage?|jours?|dzien|dni|giorno|dow)\b",), _OTHER_DAY),
        "next_visit": _Parts((_NEXT,), _NO_VISIT),
        "last_visit": _Parts((_LAST, _VISIT), _NO_VISIT),
        "current_rep": _Parts((_REP,), r"phone|tel\b|new|proposed|supervis|manager|contact"),
        "interval_days": _Parts((_RHYTHM,)),
        "visit_minutes": _Parts((r"durat|durac|duree|dauer|minut|\bmins?$",), "toleran|window|travel|driv"),
    },
    "reps": {
        "lat": _Parts((r"\blat[it]*\b|latit",), r"\bend\b"),
        "lon": _Parts((r"\blo?ng?i?t?\b|longit",), r"\bend\b"),
        "name": _Parts((_NAME,), "manager|team|region|user|file|town|city"),
        "basic_hours_week": _Parts((_HOURS, r"week|hebdo|semain|seman|woch|tygod"), "max|over|extra"),
        "basic_hours_day": _Parts((_HOURS, r"\bday|daily|\bjour|quotid|diari|\bdia\b|\btag|dzien"), "max|over|extra"),
    },
}


@lru_cache(maxsize=20_000)
def suggested_by(header: str, kind: str) -> frozenset[str]:
    """Return the columns of a kind of table that a header hints at."""
    if len(header) > _LONGEST or kind not in _PARTS:
        return frozenset()
    words = words_of(header)
    written, meant = " ".join(words), " ".join(map(_respelled, words))
    found = {match.column for match in matches(meant, kind)} if meant != written else set()
    for column, parts in _PARTS[kind].items():
        if not re.search(parts.never, written) and all(
            re.search(part, written) or re.search(part, meant) for part in parts.needed
        ):
            found.add(column)
    return frozenset(found)


@cache
def _words() -> list[str]:
    return sorted(known_words())


@lru_cache(maxsize=20_000)
def _respelled(word: str) -> str:
    """Return the known word of which this one is a stump or a misspelling, or else the word itself."""
    if len(word) < _SHORTEST_STUMP or word in known_words() or not word.isalpha():
        return word
    if whole := [known for known in _words() if known.startswith(word)]:
        return min(whole, key=len)
    if len(word) < _SHORTEST_MISSPELT:
        return word
    from rapidfuzz import distance, process

    slips = 1 + (len(word) >= _TWO_SLIPS)
    found = process.extractOne(word, _words(), scorer=distance.OSA.distance, score_cutoff=slips)
    return found[0] if found and found[0][0] == word[0] else word
