"""A sentence for the planner that still knows what it is about."""

from collections.abc import Callable, Iterable, Mapping
from datetime import date
from enum import StrEnum
from functools import wraps
from inspect import signature
from typing import Any, NamedTuple, ParamSpec, Self

import numpy as np

P = ParamSpec("P")

PROSE = "prose"
"""The kind of a text that came without one, such as a note in an older project file."""


class Topic(StrEnum):
    """What a note is about, the most pressing first."""

    VISITS = "visits"
    WORKLOAD = "workload"
    PLACES = "places"
    RULES = "rules"
    COMPARISON = "comparison"
    FILES = "files"
    OTHER = "other"


class _Filing(NamedTuple):
    topic: Topic
    warns: bool
    """Whether the plan is not what was asked for, or should not be trusted as it is."""


KINDS = {PROSE: _Filing(Topic.OTHER, warns=False)}


class Note(str):
    """It is its own words, so it prints, compares and is written to JSON as any text does.

    Attributes:
        kind: A name such as `missed_visits`.
        facts: What was worded, by name: numbers, texts, tuples of them, and further notes.
    """

    kind: str
    facts: Mapping[str, Any]

    def __new__(cls, words: str, kind: str = PROSE, facts: Mapping[str, Any] | None = None) -> Self:
        note = super().__new__(cls, words)
        note.kind, note.facts = kind, facts or {}
        return note

    @property
    def topic(self) -> Topic:
        return KINDS.get(self.kind, KINDS[PROSE]).topic

    @property
    def warns(self) -> bool:
        return KINDS.get(self.kind, KINDS[PROSE]).warns


def kind(topic: Topic, *, warns: bool = False) -> Callable[[Callable[P, str]], Callable[P, Note]]:
    """Make a function that words some facts return a note, whose kind is that function's name."""

    def register(word: Callable[P, str]) -> Callable[P, Note]:
        name, parameters = word.__name__, signature(word).parameters
        assert name not in KINDS, f"There is already a kind {name}."
        KINDS[name] = _Filing(topic, warns)
        defaults = {each.name: each.default for each in parameters.values() if each.default is not each.empty}

        @wraps(word)
        def make(*arguments: P.args, **named: P.kwargs) -> Note:
            given = defaults | dict(zip(parameters, arguments, strict=False)) | named
            facts = {fact: _plain(given[fact]) for fact in parameters}
            return Note(word(**facts), name, facts)  # type: ignore[call-arg]

        return make

    return register


def _plain(value: Any) -> Any:
    """Turn NumPy's numbers, dates and any collection into what JSON can hold."""
    if isinstance(value, np.generic):
        return value.item()
    if isinstance(value, date):
        return value.isoformat()
    return tuple(map(_plain, value)) if isinstance(value, Iterable) and not isinstance(value, str) else value


def as_note(text: str) -> Note:
    return text if isinstance(text, Note) else Note(text)


def by_text(*groups: Iterable[str]) -> dict[str, Note]:
    """Return a way back to the notes from their words, which is all that a table keeps of them."""
    return {str(text): as_note(text) for group in groups for text in group if text}


def ranked(notes: Iterable[str]) -> list[Note]:
    """Sort warnings before the others, and each of the two by topic."""
    return sorted(map(as_note, notes), key=lambda note: (not note.warns, list(Topic).index(note.topic)))


def to_json(value: Any) -> Any:
    """Return a note, or one of its facts, as plain data from which `from_json` restores it."""
    if isinstance(value, Note):
        facts = {name: to_json(fact) for name, fact in value.facts.items()}
        return {"kind": value.kind, "text": str(value), "facts": facts}
    return list(map(to_json, value)) if isinstance(value, tuple) else value


def details(notes: Iterable[str]) -> list[Any]:
    """Return each note's kind, text and facts, for a JSON file."""
    return [to_json(as_note(note)) for note in notes]


def from_json(about: Any) -> Any:
    """The stored words stand, so a note reads as it did, even one of a kind that is not known here."""
    if isinstance(about, dict):
        facts = {str(name): from_json(fact) for name, fact in about["facts"].items()}
        return Note(str(about["text"]), str(about["kind"]), facts)
    return tuple(map(from_json, about)) if isinstance(about, list) else about
