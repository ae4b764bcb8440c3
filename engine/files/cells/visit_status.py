"""Whether an entry in a log of activities is a visit that was made."""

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
_PENDING = word_set(
    "open scheduled planned pending todo waiting progress tentative zaplanowana otwarta offen geplant ausstehend "
    "abierta programada pendiente agendada aberta pendente ouvert ouverte planifié planifiée prévue"
)
_IN_PERSON = word_set(
    "visit meeting appointment event onsite wizyta spotkanie besuch termin visita reunión reunião visite réunion"
)
_FROM_AFAR = word_set(
    "email mail note sms whatsapp linkedin phone telephone letter fax deadline telefon telefonat anruf notiz notatka "
    "llamada correo nota ligação chamada appel courriel"
)
_EITHER = word_set("call task aufgabe zadanie tarea tarefa tâche")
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


def was_made(status: str) -> bool:
    words = set(words_of(status))
    pending = words & _PENDING or words in ({"to", "do"}, {"not", "started"})
    return not was_called_off(status) and not (pending and not words & _DONE)


def kinds_of_visit(types: Iterable[str]) -> set[str]:
    """Return those of a log's types of activity that are visits. So is a call, unless the log has meetings too."""
    words = {text: set(words_of(text)) for text in types}
    others = _FROM_AFAR | _EITHER if any(own & _IN_PERSON for own in words.values()) else _FROM_AFAR
    return {text for text, own in words.items() if (own & _IN_PERSON and not own & _FROM_AFAR) or not own & others}
