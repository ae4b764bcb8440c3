"""The words of the reps' files. All but the English ones are model-made translations."""

from datetime import date, datetime, time

from babel import Locale
from babel.dates import format_date, format_skeleton

from engine.files.exports.hand_out_names import LANGUAGES
from engine.model.errors import InputError

# fmt: off
_WORDS = {
    "call": ("Call", "Zadzwoń", "Anrufen", "Llamar", "Ligar", "Appeler"),
    "navigate": ("Navigate", "Nawiguj", "Navigieren", "Cómo llegar", "Navegar", "Itinéraire"),
    "start": ("Departure", "Wyjazd", "Abfahrt", "Salida", "Partida", "Départ"),
    "end": ("Return", "Powrót", "Rückkehr", "Regreso", "Regresso", "Retour"),
    "break": ("Break", "Przerwa", "Pause", "Descanso", "Pausa", "Pause"),
    "night": ("Night away in {}", "Nocleg: {}", "Übernachtung in {}", "Noche en {}", "Pernoite em {}", "Nuit à {}"),
    "appointment": ("Appointment", "Umówiona wizyta", "Fester Termin", "Cita", "Hora marcada", "Rendez-vous"),
    "cover": ("Cover for {}", "Zastępstwo: {}", "Vertretung für {}", "Sustituye a {}", "Substitui {}", "Remplace {}"),
    "continues": ("To be continued", "Do kontynuacji", "Wird fortgesetzt", "Continuará", "A continuar", "À poursuivre"),
    "cancelled": ("Cancelled: {}", "Odwołane: {}", "Abgesagt: {}", "Cancelado: {}", "Cancelado: {}", "Annulé : {}"),
    "rough": (
        "The times and the order of stops within this area are estimates.",
        "Godziny i kolejność wizyt w tej okolicy są szacunkowe.",
        "Die Zeiten und die Reihenfolge der Besuche in diesem Gebiet sind geschätzt.",
        "Las horas y el orden de las visitas en esta zona son estimaciones.",
        "As horas e a ordem das visitas nesta zona são estimativas.",
        "Les horaires et l’ordre des visites dans cette zone sont des estimations.",
    ),
    "translated": (
        "",
        "Tłumaczenie wykonał model językowy.",
        "Die Übersetzung stammt von einem Sprachmodell.",
        "La traducción es obra de un modelo de lenguaje.",
        "A tradução foi feita por um modelo de linguagem.",
        "La traduction a été faite par un modèle de langage.",
    ),
}
"""In the order of LANGUAGES."""
# fmt: on
_VISITS = {
    "en": {"one": "visit", "other": "visits"},
    "pl": {"one": "wizyta", "few": "wizyty", "many": "wizyt", "other": "wizyty"},
    "de": {"one": "Besuch", "other": "Besuche"},
    "es": {"one": "visita", "other": "visitas"},
    "pt": {"one": "visita", "other": "visitas"},
    "fr": {"one": "visite", "other": "visites"},
}
"""By the plural categories of CLDR."""


class Wording:
    def __init__(self, language: str) -> None:
        if language not in LANGUAGES:
            raise InputError(f"There is no language '{language}'. Choose one of {', '.join(LANGUAGES)}.")
        self.language, self._column = language, list(LANGUAGES).index(language)
        self._locale = Locale.parse("en_GB" if language == "en" else language)

    def say(self, what: str, *about: str) -> str:
        return _WORDS[what][self._column].format(*about)

    def visits(self, number: int) -> str:
        forms = _VISITS[self.language]
        return f"{number} {forms.get(self._locale.plural_form(number), forms['other'])}"

    def day(self, day: date) -> str:
        return format_date(day, "full", self._locale)

    def short_day(self, day: date) -> str:
        return format_skeleton("MEd", datetime.combine(day, time()), locale=self._locale)
