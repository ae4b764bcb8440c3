"""Latitudes and longitudes: decimal, in degrees and minutes, or both in one cell."""

import re
from collections.abc import Sequence
from dataclasses import replace

from engine.basics.text import fold
from engine.files.cells.numbers import plain_number
from engine.files.cells.spelling import meanings, words_of
from engine.files.cells.style import Ambiguous, Style
from engine.model.errors import InputError

_PART = r"\d+(?:[.,]\d+)?"
_ANGLE = re.compile(
    rf"(?P<before>[nsewol])? ?(?P<sign>[-+])? ?(?P<degrees>{_PART}) ?(?:[°:d ] ?(?:(?P<minutes>{_PART}) ?"
    rf"(?:[':m ] ?(?:(?P<seconds>{_PART}) ?(?:\"|'')?)?)?)?)? ?(?P<after>[nsewol])?",
    re.ASCII,
)
_SIGNS = str.maketrans("º˚′´’‘`″”“", "°°'''''\"\"\"")
_IN_FULL = meanings(
    {"n": "north nord norte", "s": "south süd sur sul", "e": "east ost este est leste", "w": "west oeste ouest"}
)
_LAT, _LON = r"(?P<lat>-?\d+\.\d+)", r"(?P<lon>-?\d+\.\d+)"
_NAMED_LAT, _NAMED_LON = rf"lat(?:itude)?\W*?{_LAT}", rf"(?:lng|lon|long|longitude)\W*?{_LON}"
_MARKED = [
    re.compile(pattern)
    for pattern in (
        rf".*!3d{_LAT}!4d{_LON}",  # A map link's last pin. Those before it are places that were looked at earlier.
        rf"[?&](?:destination|daddr)={_LAT}(?:,|%2c)\+?{_LON}",
        rf"/dir/(?:[^/@]*/)+{_LAT},\+?{_LON}/?(?:@|data=|\?|$)",  # The end of a route.
        rf"/dir/.*!1d{_LON}!2d{_LAT}",
        rf"(?:/(?:place|search)/|[?&](?:q|query)=(?:loc:)?){_LAT}(?:,|%2c)\+?{_LON}",
        rf"{_NAMED_LAT}\W+m?{_NAMED_LON}",
        rf"{_NAMED_LON}\W+m?{_NAMED_LAT}",
        rf"^(?!.*/dir/).*?(?:@|[?&]ll=|geo:|#map=\d+/){_LAT}(?:,|%2c|/)\+?{_LON}",  # The middle of the view.
        rf'"coordinates": ?\[ ?{_LON}, ?{_LAT}',
    )
]
"""Links and JSON, which say which number is which."""
_WELL_KNOWN_TEXT = re.compile(r"(?:srid=4326;)?point ?z? ?\( ?(\S+) (\S+)(?: \S+)? ?\)")
_LATITUDE, _LONGITUDE = "ns", "ewol"
"""The letters of the hemispheres. L is leste, and O is Ost, oeste or ouest."""


def parse_lat(text: str, style: Style) -> float:
    return number if (number := plain_number(text)) is not None else _angle(_tidy(text), _LATITUDE, style)


def parse_lon(text: str, style: Style) -> float:
    return number if (number := plain_number(text)) is not None else _angle(_tidy(text), _LONGITUDE, style)


def _tidy(text: str) -> str:
    text = " ".join(fold(text.translate(_SIGNS)).lstrip("'").split())
    return re.sub("[a-z]{3,}", lambda word: _IN_FULL.get(word[0], word[0]), text)


def _angle(text: str, letters: str, style: Style) -> float:
    if re.fullmatch(r"-?\d{1,3}([.,]\d{3}){2,}", text):
        raise InputError(
            "A spreadsheet has taken the decimal mark for one between thousands. Import the original again, "
            "with this column as text, or write degrees such as 52.2297."
        )
    text = re.sub(r"(m ?[\d.,]+ ?)s", r'\1"', text)  # In 52d13m47s, the s is not south.
    angle = _ANGLE.fullmatch(text)
    if not angle or (angle["before"] and angle["after"]) or re.fullmatch(r"-?\d+ \d{3,}\S*", text):
        raise InputError("This is not a coordinate. Write degrees, such as 52.2297 or 52°13'47\"N.")
    given = [part for part in angle.group("degrees", "minutes", "seconds") if part]
    parts = [float(part.replace(",", ".")) for part in given]
    if any(part > 60 for part in parts[1:]) or not all(map(str.isdigit, given[:-1])):
        raise InputError("Minutes and seconds go up to 60, and only the last part may have a fraction.")
    letter = angle["before"] or angle["after"] or ""
    if letter not in letters:
        raise InputError(f"{letter.upper()} belongs to the other coordinate. Swap latitude and longitude.")
    if letter == "o" and style.letter_o is None and angle["sign"] != "-":
        raise Ambiguous("letter_o")
    negative = angle["sign"] == "-" or letter in ("s", "w") or (letter == "o" and style.letter_o == "west")
    return round(sum(part / 60**place for place, part in enumerate(parts)), 8) * (-1 if negative else 1)


def parse_position(text: str, style: Style) -> tuple[float, float]:
    """Read both coordinates. Latitude comes first, unless letters, the header or `POINT (lon lat)` say otherwise."""
    text = _tidy(text)
    if marked := next((found for pattern in _MARKED if (found := pattern.search(text))), None):
        return float(marked["lat"]), float(marked["lon"])
    if "/dir/" in text:
        raise InputError("This link is a route, and does not show where it ends. Paste a link to the place itself.")
    if point := _WELL_KNOWN_TEXT.fullmatch(text):
        return parse_lat(point[2], style), parse_lon(point[1], style)
    for first, second in _halves(text.strip("()[] ")):
        if re.search("[ewol]", first) or re.search("[ns]", second) or (style.lon_first and "n" not in first):
            first, second = second, first
        try:
            return parse_lat(first, style), parse_lon(second, style)
        except Ambiguous:
            raise
        except InputError:
            continue
    raise InputError("This is not a position. Write latitude and longitude, such as 52.2297, 21.0122.")


def _halves(text: str) -> list[list[str]]:
    """Return the ways to cut a text in two, from the clearest separator to the least clear."""
    cuts = [re.split(at, text) for at in (" ?[;/|] ?", ", ", r"(?<=[nsewol]),? ?(?=\d)", " (?=[nsewol] ?\\d)", " ")]
    pieces = text.split(",")
    if "." in text or len(pieces) == 4 or text.count("°") == 2:  # 52,21 alone is one number.
        cuts.append([",".join(pieces[: len(pieces) // 2]), ",".join(pieces[len(pieces) // 2 :])])
    if not re.search("[.,]", text):
        cuts.append(re.split(r" (?=-?\d+ ?°)", text))
    return [[half.strip(" ,") for half in cut] for cut in cuts if len(cut) == 2 and all(cut)]


def settle_coordinates(style: Style, header: str, texts: Sequence[str]) -> Style:
    order = re.findall("lat|lon|lng", "".join(words_of(header)))
    german = bool(re.search("lae?nge|koordinate", fold(header)))
    return replace(style, lon_first=order[1:] == ["lat"], letter_o=style.letter_o or ("east" if german else None))
