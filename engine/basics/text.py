"""Numbers, dates and lists as a planner writes them, and text as it is compared."""

import unicodedata
from collections.abc import Collection, Iterable
from datetime import date

_PLAIN = dict.fromkeys(range(0x300, 0x370)) | {ord(a): b for a, b in zip("łøđ–—−‐’×", "lod----'x", strict=True)}


def fold(text: str) -> str:
    """Return text in lower case, without accents, and with plain digits, spaces and dashes."""
    return text.lower() if text.isascii() else unicodedata.normalize("NFKD", text).casefold().translate(_PLAIN)


def money(amount: float, currency: str = "") -> str:
    return f"{amount:,.0f} {currency}".strip()


def signed(change: float, decimals: int = 0) -> str:
    """`+1,200`, `−3.5`, and `0` without a sign."""
    return f"{change:+,.{decimals}f}".replace("-", "−") if round(change, decimals) else "0"


def count(number: float, noun: str) -> str:
    """`1 rep`, `1,200 visits`."""
    return f"{number:,.0f} {noun}{'' if round(number) == 1 else 's'}"


def clock(minutes: float) -> str:
    """A time of day from minutes after midnight."""
    hour, minute = divmod(round(minutes), 60)
    return f"{hour:02}:{minute:02}"


def duration(seconds: float) -> str:
    """`40 s`, `12 min`, `7 h 05 min`."""
    if seconds < 90:
        return f"{max(seconds, 1):.0f} s"
    hours, minutes = divmod(round(seconds / 60), 60)
    return f"{hours} h {minutes:02} min" if hours else f"{minutes} min"


def day_name(day: date) -> str:
    """`Mon 1 Feb 2027`."""
    return f"{day:%a} {day.day} {day:%b %Y}"


def first_few(names: Iterable[str], most: int = 5) -> str:
    """List the first few names for a message."""
    listed = list(dict.fromkeys(names))
    return ", ".join(listed[:most]) + (f" and {len(listed) - most:,} more" if len(listed) > most else "")


def listing(numbers: Iterable[int]) -> str:
    """`1, 3`."""
    return ", ".join(map(str, sorted(numbers)))


def weeks_named(weeks: Collection[int]) -> str:
    """`week 2`, `weeks 1, 3`."""
    return f"week{'s' * (len(weeks) > 1)} {first_few(map(str, sorted(weeks)))}"


def roughly(amount: float) -> float:
    """Round to three digits."""
    return float(f"{amount:.3g}")


def gap_in_words(days: float) -> str:
    """`every 28 days`, `2 times a week`."""
    if days < 7 and not float(days).is_integer():
        return f"{7 / days:.0f} times a week"
    return "every day" if days == 1 else f"every {days:,.0f} days"
