"""Names that stand for dates in hours and days off, such as SH for the school holidays. The rules give those dates."""

import re
from collections.abc import Callable, Mapping

from engine.basics.text import fold
from engine.model.times.days import parse_days
from engine.model.times.hours import Hours
from engine.model.times.hours_text import format_hours

_SCHOOL_HOLIDAYS = ("sh", "school holidays", "schulferien", "ferien", "vacances scolaires", "vacaciones escolares")
_SHUT = re.compile(r"(.*?)\b(off|closed|geschlossen|nieczynne|cerrado|fechado|ferme)")


def by_spelling(periods: Mapping[str, str]) -> dict[str, str]:
    """Return the periods by folded name. One name for the school holidays stands for all."""
    named = {fold(name): dates for name, dates in periods.items()}
    school = next((named[name] for name in _SCHOOL_HOLIDAYS if name in named), None)
    return (dict.fromkeys(_SCHOOL_HOLIDAYS, school) if school else {}) | named


def _pattern(periods: Mapping[str, str]) -> str:
    return rf"\b({'|'.join(map(re.escape, sorted(periods, key=len, reverse=True)))})\b"


def dates_for_names(folded: str, periods: Mapping[str, str]) -> str:
    return re.sub(_pattern(periods), lambda name: periods[name[1]], folded) if periods else folded


def rules_for_names(text: str, periods: Mapping[str, str], parse: Callable[[str], Hours]) -> str:
    """Write each rule that names periods, such as `SH Mo-Fr 8-16` or `PH,SH off`, once for each of their ranges."""
    if not periods or not re.search(pattern := _pattern(periods), fold(text)):
        return text
    rules = []
    for part in text.split(";"):
        if not (names := re.findall(pattern, fold(part))):
            rules.append(part)
            continue
        rest = re.sub(rf" ?, ?{pattern}|{pattern} ?[,:]?", "", fold(part)).strip()
        if re.search(rf", ?{pattern}|{pattern} ?,", fold(part)) and re.match(r"[a-z]+\b[^\d]*[\d ]", rest):
            rules.append(rest)  # The rule names other days beside them.
            rest = re.sub(r"^[a-z]\S* ", "", rest)
        shut = _SHUT.fullmatch(rest)
        times = [f"{shut[1]}off"] if shut else format_hours(parse(rest or "24/7")).split("; ")
        ranges = (period for name in names for period in parse_days(periods[name]).periods)
        rules += [f"{period.first}..{period.last} {rule}" for period in ranges for rule in times]
    return "; ".join(rules)
