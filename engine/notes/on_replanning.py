"""Why a re-plan has changed a visit, and what it found in a log of visits done."""

from collections.abc import Iterable, Sequence
from datetime import date

from engine.basics.text import clock, count, first_few
from engine.notes.note import Note, Topic, kind

cause, reason = kind(Topic.VISITS), kind(Topic.VISITS, warns=True)
finding = kind(Topic.FILES)


@cause
def was_skipped() -> str:
    return "it was skipped"


@cause
def rep_away() -> str:
    return "the rep does not work on that day"


@cause
def customer_away() -> str:
    return "the customer takes no visit on that day"


@cause
def customer_gone() -> str:
    return "the customer is no longer on the list"


@cause
def customer_new() -> str:
    return "the customer is new"


@cause
def rhythm_changed() -> str:
    return "the customer's rhythm has changed"


@cause
def rep_changed() -> str:
    return "the customer has another rep"


@cause
def done_already() -> str:
    return "the visit was made earlier"


@cause
def deadline_moved() -> str:
    return "the deadline has moved with the visit before"


@cause
def appointment_made(minutes: float) -> str:
    return f"an appointment at {clock(minutes)}"


@cause
def one_off_added() -> str:
    return "a one-off visit"


@cause
def one_off_removed() -> str:
    return "the one-off visit is no longer wanted"


@cause
def room_found() -> str:
    return "there is room for it now"


@cause
def made_way() -> str:
    return "it makes room for other visits, or shortens their routes"


@cause
def day_changed() -> str:
    return "the day's other visits have changed"


@cause
def lost(why: Note, and_then: str) -> str:
    return f"{why}; {and_then}"


@reason
def next_visit_is_near(why: Note) -> str:
    return f"not made up: {why}, and the next regular visit is less than half an interval away"


@reason
def appointment_passed() -> str:
    return "not made up: the appointment was not kept, and needs a new time"


@reason
def appointments_not_kept(customers: Sequence[str]) -> str:
    return f"{count(len(customers), 'appointment')} cannot be kept ({first_few(customers)}). Agree on other times."


@cause
def history_assumed(visits: int, of: int) -> str:
    return f"No log speaks for {visits:,} of the {count(of, 'visit')} of the earlier days, so those count as done."


@cause
def rolled_on(start: date) -> str:
    return f"The earlier period is over, so this is a new one from {start}, with the same reps and the last visits."


@reason
def roads_changed(before: str, now: str) -> str:
    return f"The plan was made on {before}, and is mended on {now}, so its times change. To keep them, give the same."


@finding
def entry_without_date() -> str:
    return "This row has no date. Fill in the day of the visit."


@finding
def log_reps_guessed(pairs: Iterable[tuple[str, str]]) -> str:
    guesses = first_few(f"{name} is {rep_id}" for name, rep_id in pairs)
    return f"The team has none of these names, so each is the rep whose customers it mostly visits: {guesses}."


@finding
def log_read(visits: int, first: date, last: date, reps: Iterable[str]) -> str:
    whose = first_few(reps, 10) or "no rep"
    return f"This log has {count(visits, 'visit')} from {first} to {last}. On those days it speaks for {whose}."


@finding
def log_is_empty() -> str:
    return "No row is a visit that was made before the day of the re-plan, so this log changes nothing."


@finding
def entries_passed_over(called_off: int, to_come: int, not_visits: int) -> str:
    counts = {
        "cancelled or not done": called_off,
        "on or after the day of the re-plan": to_come,
        "of another kind": not_visits,
    }
    return f"These rows are no visits: {', '.join(f'{number:,} {what}' for what, number in counts.items() if number)}."


@finding
def customers_unknown(customers: Sequence[str], rows: str) -> str:
    return (
        f"Neither the list nor the plan has {first_few(customers, 20)}, so {rows} count for nothing. "
        "Correct the ids, or add the customers."
    )


@finding
def ids_rounded(rows: str) -> str:
    return f"A spreadsheet has rounded the ids in {rows}. Export the log again, and do not save it with Excel."


@finding
def log_reps_unknown(reps: Iterable[str]) -> str:
    return f"The team has no {first_few(reps)}. Those visits count, but do not show what else was skipped."
