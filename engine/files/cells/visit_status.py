"""Whether an entry in a log of visits was called off."""

from collections.abc import Iterable

from engine.basics.text import fold
from engine.files.cells.plain import YES_OR_NO
from engine.files.cells.spelling import word_set, words_of

_STATUS = word_set("status state result outcome stan wynik ergebnis estado estatus resultado situação statut résultat")
_DONE = word_set(
    "done completed complete visited held wykonana wykonane zrealizowana odbyta erledigt besucht durchgeführt "
    "realizada realizado visitado visitada efectiva concluída effectuée réalisée visité"
)
_CALLED_OFF = word_set(
    "cancelled canceled missed skipped postponed rescheduled deferred noshow anulowana anulowane odwołana abgesagt "
    "storniert ausgefallen verschoben cancelada cancelado anulada anulado reprogramada adiada annulé annulée reportée"
)
_NOT = word_set("not no non nie nicht não pas sin")
_BESIDE = word_set("visit call activity event is was wizyty besuch besuchs visita visite de da la")


def status_header(headers: Iterable[str]) -> str:
    """Return the header under which a log says what became of each visit, if it has one."""
    for header in headers:
        if (words := set(words_of(header)) - _BESIDE) and words <= _STATUS | _DONE:
            return header
    return ""


def was_called_off(text: str) -> bool:
    words = set(words_of(text))
    denied = bool(words & _NOT and words & (_DONE | {"show"}))
    return YES_OR_NO.get(fold(text)) is False or denied or bool(words & _CALLED_OFF)
