"""Who gets other visits than the file asks for. A list of `customers` holds ids, once for each visit concerned."""

from collections.abc import Iterable, Sequence

from engine.basics.text import count, first_few, gap_in_words
from engine.notes.note import Note, Topic, kind

note, warning = kind(Topic.VISITS), kind(Topic.VISITS, warns=True)

MOST_CAUSES = 4
"""Rarer causes are counted together."""


def who(customers: Iterable[str]) -> str:
    distinct = list(dict.fromkeys(customers))
    return f"{count(len(distinct), 'customer')} ({first_few(distinct)})"


def by_cause(causes: Sequence[tuple[Note, Sequence[str]]]) -> str:
    parts = [f"{count(len(ids), 'visit')} to {who(ids)}: {cause}." for cause, ids in causes[:MOST_CAUSES]]
    if others := [name for _, customers in causes[MOST_CAUSES:] for name in customers]:
        parts.append(
            f"{count(len(others), 'visit')} to {who(others)} for other causes, which the list of visits gives."
        )
    return " ".join(parts)


@warning
def customers_without_rep(customers: Sequence[str]) -> str:
    return f"No rep serves {who(customers)}. The assignment gives the reasons."


@warning
def never_visited(customers: Sequence[str]) -> str:
    return f"Closed on every day on which a visit could be made, so never visited: {first_few(customers)}."


@warning
def missed_visits(visits: int, reps: Iterable[str]) -> str:
    return f"{count(visits, 'visit')} could not be fitted into the calendars of {first_few(reps)}."


@warning
def closed_visits(visits: int) -> str:
    return f"No day is workable for {count(visits, 'visit')}. A run with a calendar names the customers."


@warning
def fewer_visits(asked: int, causes: Sequence[tuple[Note, Sequence[str]]], stretched_away: int = 0) -> str:
    """`causes` holds each reason with its customers, the most common first."""
    short = [name for _, customers in causes for name in customers]
    parts = [by_cause(causes)]
    parts += [f"Stretched intervals give up {count(stretched_away, 'visit')} besides."] * bool(stretched_away)
    return (
        f"Fewer visits than asked for go to {count(len(set(short)), 'customer')}: "
        f"{asked - stretched_away - len(short):,} of {count(asked, 'visit')} are planned. {' '.join(parts)}"
    )


@warning
def rhythms_fitted_to_cycle(fewer: bool, customers: Sequence[str], changes: Iterable[tuple[int, str]]) -> str:
    """`changes` holds each interval that was asked for, in days, with the rhythm that it gets."""
    listed = first_few(f"every {days} days becomes {rhythm}" for days, rhythm in changes)
    return f"To fit the cycle, {'fewer' if fewer else 'more'} visits than asked for go to {who(customers)}: {listed}."


@warning
def agreed_weeks_not_kept(customers: Sequence[str], cycle_weeks: int) -> str:
    return (
        f"The agreed weeks of {who(customers)} are not kept: "
        f"they do not fit the interval in a cycle of {count(cycle_weeks, 'week')}."
    )


@note
def visits_off_their_pattern(customers: Sequence[str]) -> str:
    return (
        f"Holidays, leave or other rules for single dates move {count(len(customers), 'visit')} to {who(customers)} "
        "from the cycle's day to a nearby one."
    )


@note
def visits_crowded_off_their_pattern(customers: Sequence[str], nights: bool) -> str:
    trips = "a trip is cut short by a day off or by an end of the period, or " * nights
    return (
        f"The cycle's route cannot be driven as usual where {trips}a date has less room. That moves "
        f"{count(len(customers), 'visit')} to {who(customers)} to another day. Agreed weekdays are kept."
    )


@warning
def intervals_stretched(all_customers: int, changes: Sequence[tuple[int, str, float, float]]) -> str:
    """Each change is a number of customers, their class, and the days between visits as asked for and as planned."""
    listed = [
        f"{number:,}{f' of class {name}' * bool(name)} from {gap_in_words(asked)} to {gap_in_words(planned)}"
        for number, name, asked, planned in changes[:MOST_CAUSES]
    ]
    others = sum(change[0] for change in changes[MOST_CAUSES:])
    return (
        f"To fit the work in, {count(sum(change[0] for change in changes), 'customer')} of {all_customers:,} get "
        f"fewer visits than the file asks for: {', '.join(listed)}{f' and {others:,} more' * bool(others)}."
    )


@note
def nothing_stretched() -> str:
    return "No interval was stretched, because that would fit no more work in."
