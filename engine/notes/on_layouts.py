"""Journey plans and visit logs, and what was guessed about columns with unknown names."""

from collections.abc import Iterable, Sequence
from datetime import date

from engine.basics.text import count, first_few
from engine.notes.note import Topic, kind

finding = kind(Topic.FILES)

MEANINGS = {
    "lat": "the latitude",
    "lon": "the longitude",
    "opens": "the start of the opening hours",
    "closes": "their end",
    "opening_hours": "the opening hours",
    "visit_days": "the weekdays for visits",
    "visit_weeks": "the weeks for visits",
    "last_visit": "the last visit",
    "next_visit": "the next visit",
    "current_rep": "today's rep",
    "interval_days": "how often to visit",
    "visit_minutes": "the length of a visit",
    "name": "the name",
    "basic_hours_week": "the hours a week",
    "basic_hours_day": "the hours a day",
}
"""Our columns, as a question words them."""


def _by(id_header: str) -> str:
    return f"the same {id_header}" if id_header else "the same name and place"


@finding
def rows_are_visits(rows: int, customers: int, id_header: str) -> str:
    return (
        f"Each row is a visit, not a customer. Rows with {_by(id_header)} are folded, so the {rows:,} rows are "
        f"{count(customers, 'customer')}."
    )


@finding
def rows_may_be_visits(rows: int, customers: int, id_header: str) -> str:
    return (
        f"Many rows have {_by(id_header)}. If each is a visit, the {rows:,} rows are only "
        f"{count(customers, 'customer')}. Until you answer, each row is a customer or a contract of its own."
    )


@finding
def visits_called_off(visits: int) -> str:
    return (
        f"Marked as cancelled or not made, and so not counted for the rhythm or the last visit: {count(visits, 'row')}."
    )


@finding
def sales_added_up() -> str:
    return "The amounts of each customer's visits are added up."


@finding
def rhythms_from_dates(first: date, last: date, seen_once: int) -> str:
    once = f" Those with a single visit get one in as many weeks: {count(seen_once, 'customer')}."
    return f"Each customer's rhythm is the usual gap between its visits from {first} to {last}.{once * bool(seen_once)}"


@finding
def days_only_counted() -> str:
    return (
        "Systems number the weekdays in different ways, so these only give the visits a week. To keep the days, "
        "write their names."
    )


@finding
def times_counted(unit: str, text: str, clock: str) -> str:
    return f"The times are taken to be {unit} after midnight, so {text} is {clock}."


@finding
def count_or_gap(number: str, unit: str) -> str:
    return f"Does {number} beside '{unit}' count visits in that period, or periods between visits? For now, visits."


@finding
def stop_numbers_read() -> str:
    return "A number under a weekday is taken to be a visit on that day. The order of the stops is planned anew."


@finding
def week_marks_read(headers: Iterable[str]) -> str:
    return f"The marks under {first_few(headers)} are taken to be the weeks for visits."


@finding
def no_week_marked() -> str:
    return "No week is marked, so the visits may fall in any. Mark the weeks, or remove a customer who gets no visits."


@finding
def column_guessed(names: Sequence[str], headers: Sequence[str], examples: Iterable[str]) -> str:
    meaning, shown = " and ".join(MEANINGS[name] for name in names), first_few((f"'{text}'" for text in examples), 4)
    if len(headers) > 1:
        return f"{' and '.join(headers)} are not read, but look like {meaning}: {shown}. Are they?"
    return f"This column is not read, but looks like {meaning}: {shown}. Is it?"


@finding
def newer_reading(customers_now: int, customers_then: int, changed: int, columns: Iterable[str]) -> str:
    told = [f"it has {count(customers_then, 'row')} to plan, not {customers_now:,}"] * (customers_now != customers_then)
    told += [f"it also reads {first_few(columns)}"] * bool(columns)
    what = "; ".join(told) or f"it differs in {count(changed, 'row')}"
    return (
        f"This project reads the file as it did when it was saved. There is a better reading: {what}. "
        "Locks and pins follow their rows."
    )


@kind(Topic.FILES, warns=True)
def answers_remembered() -> str:
    return (
        "Your answers for an earlier file with these columns are used. To be asked again, forget them under "
        "“How your columns are read”."
    )
