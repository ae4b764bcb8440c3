"""Text without the differences that do not matter: case, accents and punctuation."""

import re
from collections.abc import Mapping
from typing import TypeVar

from engine.basics.text import fold

T = TypeVar("T")

_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})


def words_of(header: str) -> list[str]:
    """Split a header at spaces, punctuation and the capitals of `BillingLatitude`."""
    return re.findall(r"[^\W_]+", fold(re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", header)))


def plain_name(header: str) -> str:
    return "".join(words_of(header))


def spellings(text: str) -> list[str]:
    """Return text folded, and also as Germans write it without umlauts."""
    return list(dict.fromkeys((fold(text), fold(text.translate(_UMLAUTS)))))


def word_set(words: str) -> frozenset[str]:
    return frozenset(spelling for word in words.split() for spelling in spellings(word))


def meanings(words: Mapping[T, str]) -> dict[str, T]:
    """Turn the words for each meaning into the meaning of each word."""
    return {word: meaning for meaning, listed in words.items() for word in word_set(listed)}
