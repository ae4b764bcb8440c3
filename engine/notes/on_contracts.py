"""Visits that are overdue, late or covered. A list of `customers` holds ids, once for each visit concerned."""

from collections.abc import Sequence

from engine.basics.text import count, first_few
from engine.notes.note import Note, Topic, kind
from engine.notes.on_visits import by_cause, who

note, warning = kind(Topic.VISITS), kind(Topic.VISITS, warns=True)


@warning
def overdue_at_start(customers: Sequence[str], most_days: int) -> str:
    return f"Overdue at the start: {who(customers)}, by up to {count(most_days, 'day')}."


@warning
def late_visits(causes: Sequence[tuple[Note, Sequence[str]]], most_days: int, past_deadline: int) -> str:
    """`causes` holds each reason with its customers, the most common first."""
    visits = sum(len(customers) for _, customers in causes)
    deadlines = f", and {past_deadline:,} of them past a deadline" if past_deadline else ""
    return f"Late: {count(visits, 'visit')}, by up to {count(most_days, 'day')}{deadlines}. {by_cause(causes)}"


@warning
def deadlines_without_visit(customers: Sequence[str]) -> str:
    return f"No visit at all is planned for {count(len(customers), 'deadline')} of {who(customers)}."


@note
def deadlines_kept(visits: int) -> str:
    return f"Every deadline is kept, with {count(visits, 'visit')}."


@note
def visits_before_their_tolerance(causes: Sequence[tuple[Note, Sequence[str]]]) -> str:
    return f"To keep their deadlines, some visits come earlier than their tolerance. {by_cause(causes)}"


@note
def visits_covered(pairs: Sequence[tuple[str, str, int]]) -> str:
    """Each pair is a colleague and the rep on leave, with their number of visits."""
    listed = first_few(f"{visits:,} by {colleague} for {rep}" for colleague, rep, visits in pairs)
    return f"Colleagues make {count(sum(pair[2] for pair in pairs), 'visit')} during leave: {listed}."


@note
def cover_would_help(visits: int) -> str:
    return (
        f"Leave makes {count(visits, 'visit')} missed, late or early that a colleague may make. Turn on cover on the "
        "Rules page, or with --cover."
    )


@note
def jobs_split(customers: Sequence[str]) -> str:
    return f"No day holds the job of {who(customers)}, so it runs over several working days. Its date is the last."
