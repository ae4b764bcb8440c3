"""Bytes as text, whichever system saved them."""

import codecs
import re
import unicodedata
from typing import NamedTuple

from engine.model.errors import InputError
from engine.notes import on_sheets
from engine.notes.note import Note

CODE_PAGES = {
    "cp1252": "Western European (Windows)",
    "cp1250": "Central European (Windows)",
    "iso8859-2": "Central European (ISO)",
    "cp1254": "Turkish (Windows)",
    "cp1257": "Baltic (Windows)",
    "mac-roman": "Western European (Mac)",
    "cp850": "Western European (DOS)",
    "cp852": "Central European (DOS)",
}
"""For Latin script, the more common first."""
OTHER_SCRIPTS = {
    "cp1251": "Cyrillic (Windows)",
    "cp1253": "Greek (Windows)",
    "cp1255": "Hebrew (Windows)",
    "cp1256": "Arabic (Windows)",
    "cp874": "Thai (Windows)",
    "cp932": "Japanese",
    "cp949": "Korean",
    "gb18030": "Chinese (simplified)",
    "cp950": "Chinese (traditional)",
}

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_PICTURES = (b"\x89PNG", b"\xff\xd8\xff")
_ALPHABETS = (
    *("äöüßé", "áéíóúñüªº", "áàâãçéêíóôõúªº", "àâçéèêëîïôùûüœ", "àèéìòù", "æøåäöé", "àçèéíïòóúü"),
    *("ąćęłńóśźżé", "áčďéěíňóřšťúůýžäľĺôŕ", "áéíóöőúüű", "ăâîşţ", "čćđšž", "çğıİöşü", "ąčęėįšųūžāēģīķļņ"),
)
_SIGNS = "°–—’‘“”„«»€£\xa0´®"
_SAMPLE_BYTES = 2_000_000
_SAMPLE_WORDS = 300


class Decoded(NamedTuple):
    text: str
    encoding: str
    guess: Note | None = None
    """For the planner, if the file does not prove its encoding."""


def decode(data: bytes, name: str, remedy: str, encoding: str | None = None) -> Decoded:
    """Return a file's text. What the file proves, by a mark or by being UTF-8, wins over `encoding`."""
    try:
        decoded = _decode(data, encoding)
    except UnicodeError:
        raise InputError(f"{name} cannot be read as {encoding or 'text'}. {remedy}") from None
    start = decoded.text[:4000]
    if (
        len(re.findall(r"[\x01-\x08\x0e-\x19]", start)) > len(start) / 50
        or start.startswith(("%PDF", "{\\rtf"))
        or data.startswith(_PICTURES)
    ):
        raise InputError(f"{name} is not a text file or a workbook. {remedy}")
    return decoded._replace(text=unicodedata.normalize("NFC", decoded.text.replace("\0", "").strip("\ufeff\x1a")))


def _decode(data: bytes, given: str | None) -> Decoded:
    if wide := next((name for mark, name in _MARKS.items() if data.startswith(mark)), None) or _unmarked_utf16(data):
        return Decoded(data.decode(wide), wide)
    utf8 = "utf-8-sig" if data.startswith(codecs.BOM_UTF8) else "utf-8"
    try:
        return Decoded(data.decode(utf8), utf8)
    except UnicodeDecodeError:
        text = data.decode(utf8, "surrogateescape")
    strays = len(re.findall("[\udc80-\udcff]", text[:_SAMPLE_BYTES]))
    if utf8 == "utf-8-sig" or len(re.findall("[\x80-\ud7ff]", text[:_SAMPLE_BYTES])) >= strays:
        rest = b" ".join(word.encode("utf-8", "surrogateescape") for word in text.split() if _has_stray(word))
        page = given or _latin_code_page(_accented(rest)) or "cp1252"
        first = next(word for word in re.split(r'[\s,;"|]', text) if _has_stray(word))
        return Decoded(_mended(text, page), utf8, on_sheets.mixed_encodings(_mended(first, page)))
    if given:
        return Decoded(data.decode(given), given, on_sheets.encoding_chosen(given))
    words = _accented(data)
    page = _other_script(words) or _latin_code_page(words) or "latin-1"
    examples = (word.decode(page, "replace")[:30] for word in words[:4])
    return Decoded(data.decode(page), page, on_sheets.encoding_guessed(page, examples))


def _unmarked_utf16(data: bytes) -> str:
    even, odd = data[0:400:2], data[1:400:2]
    for encoding, high, low in (("utf-16-le", odd, even), ("utf-16-be", even, odd)):
        if high.count(0) > len(high) * 0.6 and low.count(0) < len(low) * 0.1:
            return encoding
    return ""


def _has_stray(word: str) -> bool:
    return not word.isascii() and bool(re.search("[\udc80-\udcff]", word))


def _mended(text: str, page: str) -> str:
    return re.sub(
        "[\udc80-\udcff]+", lambda run: run[0].encode("utf-8", "surrogateescape").decode(page, "replace"), text
    )


def _accented(data: bytes) -> list[bytes]:
    start = data[max(next(re.finditer(rb"[\x80-\xff]|$", data)).start() - 40, 0) :][:_SAMPLE_BYTES]
    words = dict.fromkeys(re.findall(rb"[A-Za-z\x80-\xff]+", start))
    return [word for word in words if not word.isascii()][:_SAMPLE_WORDS]


def _other_script(words: list[bytes]) -> str:
    """Leave words that are mostly not ASCII to a statistical detector."""
    sample = b" ".join(words)
    if sum(byte > 127 for byte in sample) < max(0.65 * sum(map(len, words)), 4):
        return ""
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=list(OTHER_SCRIPTS)).best()
    return best.encoding if best else ""


def _latin_code_page(words: list[bytes]) -> str:
    """Choose the code page under which words are spelled with the letters of one language.

    Statistical detectors need running text, and fail on a few accented names among numbers.
    """
    faults = {}
    for position, page in enumerate(CODE_PAGES):
        try:
            texts = [word.decode(page) for word in words]
        except UnicodeDecodeError:
            continue
        faults[page] = _misspelling(texts) + position / 100
    return min(faults, key=faults.__getitem__, default="")


def _misspelling(words: list[str]) -> float:
    """Count the words that fit no language, and in part those that do not fit the language of most."""
    letters = [{c if c == "İ" else c.lower() for c in word if not c.isascii() and c not in _SIGNS} for word in words]
    fits = [[used <= set(alphabet) for alphabet in _ALPHABETS] for used in letters]
    odd = sum(map(_is_odd, words))
    return sum(not any(row) for row in fits) + odd + (len(words) - max(map(sum, zip(*fits, strict=True)))) / 4


def _is_odd(word: str) -> bool:
    """Whether a word has a capital or a sign where a letter belongs, or letters in an order that no language has."""
    if not (word.isupper() or word[1:] == word[1:].lower()):
        return True
    return bool(
        re.search(
            r"\w[°–—‘“”„«»€£®]\w|^[£®‘]\w\w|[ñœ]([^aeiouáéíóú]|$)|^[êæ]..|ì.|[aeiouy][êæ]|æ$|(cz|rz|sz|[kwj])ê",
            word.lower(),
        )
    )
