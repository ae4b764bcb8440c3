"""Whether the cells of a column look like the names of people, and not of towns, chains or kinds of customer."""

import re
from collections.abc import Sequence

from engine.files.cells.spelling import word_set, words_of

_GIVEN_NAMES = word_set(
    "adam adriana agnieszka ahmed alain alberto alejandra alejandro aleksandra alex alexander alexandre ali alice "
    "amanda amit amy ana andrea andreas andrew andrzej andré andrés angela anil anja ann anna anne anthony antoine "
    "antonio barbara beata beatriz ben bernard bernd beto birgit bob brian bruno camila camille carla carlos carmen "
    "carol caroline catherine charles chris christian christine christophe claire claudia cristina dan daniel daniela "
    "dariusz dave david deepak diana diego dieter dirk dorota eduardo elena elizabeth elke emily emma eric erika eva "
    "ewa fatima felipe fernanda fernando francesco francisco frank françois frédéric gabriel gabriela gary george "
    "giovanni giuseppe grzegorz guillaume gustavo hans heike helen henri hugo héctor ian inés isabel isabelle jacek "
    "jack jacques jakub james jan jane jason javier jean jennifer jens jessica jesús jim joanna joe john jorge joseph "
    "josé joão juan julia juliana julie julien julio jörg jürgen karen karin karl katarzyna kate katrin kevin klaus "
    "krzysztof laura laurent lena linda lisa luc luca lucas lucía luis luiz lukas magdalena manoj manuel marc marcelo "
    "marcin marco marcos marek maria marie mario mark markus marta martin mary mateusz matt matthew matthias max "
    "małgorzata michael michał michel michelle miguel mike mohamed mohammed monika nathalie nick nicolas nicole "
    "olivier oscar pablo paolo pascal patricia patrick paul paula paulo paweł pedro peter petra philippe pierre piotr "
    "priya rafael rahul raj rajesh ralf ramesh ravi raúl ricardo richard robert roberto rodrigo rosa sabine sam sandra "
    "sanjay sara sarah scott sebastian sergio silvia simon sofia sophie stefan stephen steve steven stéphane sunil "
    "suresh susan susanne sylvie teresa thierry thomas tiago tim tom tomasz ursula uwe vijay víctor william wojciech "
    "wolfgang zoé łukasz"
)
_INITIAL = re.compile(r"[^\W\d_]\. ?[^\W\d_]{3,}.*|[^\W\d_]{3,},? [^\W\d_]\.")
_MAILBOX = re.compile(r"[\w.+-]+@[\w.-]+")
_BEFORE_A_SAINT = word_set("san santa santo são saint sainte st sankt villa puerto port fort")
_MOST_WORDS = 5


def are_people(texts: Sequence[str]) -> bool:
    """Whether a third of some distinct texts hold a usual given name, an initial or an e-mail address."""
    return 3 * sum(map(_is_a_person, texts)) >= len(texts) > 0


def _is_a_person(text: str) -> bool:
    if _INITIAL.fullmatch(text) or _MAILBOX.fullmatch(text):
        return True
    words = words_of(text)
    return len(words) <= _MOST_WORDS and not _BEFORE_A_SAINT & set(words) and not _GIVEN_NAMES.isdisjoint(words)
