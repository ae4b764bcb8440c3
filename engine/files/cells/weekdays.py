"""Names of weekdays. Short ones differ in meaning: Do is Donnerstag or domingo, So is Sonntag or sobota."""

from typing import NamedTuple

from engine.files.cells.spelling import meanings, word_set

DAY_NAMES = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")


class Language(NamedTuple):
    days: dict[str, int]
    """The weekday of each name, from 0 for Monday."""
    until: frozenset[str]
    """Words between the ends of a range."""
    fillers: frozenset[str]


def _language(days: str, until: str, fillers: str) -> Language:
    return Language(meanings(dict(enumerate(days.split(",")))), word_set(until), word_set(fillers))


LANGUAGES = (
    _language(
        "monday mondays mon mo m, tuesday tuesdays tues tue tu, wednesday wednesdays weds wed we w,"
        "thursday thursdays thurs thur thu th, friday fridays fri fr f, saturday saturdays sat sa,"
        "sunday sundays sun su",
        "to till til until through thru",
        "from and on open hours hour hrs hr only",
    ),
    _language(
        "poniedziałek poniedziałku poniedziałki pon pn, wtorek wtorku wtorki wto wt, środa środy środę śro śr,"
        "czwartek czwartku czwartki czw cz, piątek piątku piątki pią piąt pt, sobota soboty sobotę sob sb so,"
        "niedziela niedziele niedzieli niedz ndz nie nd",
        "do",
        "od i oraz w we godz godzinach czynne otwarte",
    ),
    _language(
        "montag montags mo, dienstag dienstags di, mittwoch mittwochs mi, donnerstag donnerstags do,"
        "freitag freitags fr, samstag samstags sonnabend sa, sonntag sonntags so",
        "bis",
        "von und u uhr geöffnet stunden std",
    ),
    _language(
        "lunes lun lu l, martes mar ma m, miércoles mié mi x, jueves jue ju j, viernes vie vi v,"
        "sábado sábados sáb sa s, domingo domingos dom do d",
        "a al hasta",
        "de desde y las los hs hrs horas abierto",
    ),
    _language(
        "segunda segundas seg, terça terças ter, quarta quartas qua, quinta quintas qui, sexta sextas sex,"
        "sábado sábados sáb, domingo domingos dom",
        "a às até ao",
        "de das e aos hs horas aberto",
    ),
    _language(
        "lundi lun lu, mardi mar ma, mercredi mer me, jeudi jeu je, vendredi ven ve, samedi sam sa, dimanche dim di",
        "à au",
        "de du et le heures ouvert",
    ),
)
