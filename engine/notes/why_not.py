"""Why a customer has no rep, or a visit does not take place or is late. Each is a clause for the column `reason`.

`visit_days` are the customer's agreed weekdays, if any. `one_rep` tells whether a single rep was in question.
"""

from collections.abc import Iterable

from engine.basics.text import clock, count, first_few
from engine.notes.note import Note, Topic, kind

reason = kind(Topic.VISITS, warns=True)

IMPOSSIBLE = "impossible even alone"
NO_ROOM = "no room left"
"""The reason for a missed visit begins with one of these."""


def _among(visit_days: str) -> str:
    return f" (its visit days are {visit_days})" if visit_days else ""


def _who(one_rep: bool) -> str:
    return "the rep" if one_rep else "any allowed rep"


def _trip(nights: bool) -> str:
    return "trip, even with a night away," if nights else "day trip"


@reason
def no_rep_given() -> str:
    return "the assignment gives it no rep"


@reason
def no_allowed_rep(allowed_reps: Iterable[str]) -> str:
    return f"none of its allowed reps is in the team ({first_few(allowed_reps)})"


@reason
def no_skilled_rep(skills: Iterable[str], among_allowed: bool) -> str:
    return f"no {'allowed ' * among_allowed}rep has all the skills it needs ({first_few(skills)})"


@reason
def rep_not_allowed(rep: str, allowed_reps: Iterable[str]) -> str:
    return f"{rep} is not among the allowed reps ({first_few(allowed_reps)})"


@reason
def rep_lacks_skills(rep: str, skills: Iterable[str]) -> str:
    return f"{rep} lacks a skill that is needed ({first_few(skills)})"


@reason
def customer_left_out(fault: str) -> str:
    return f"it is left out as off the roads ({fault})"


@reason
def home_left_out() -> str:
    return "its rep's home is left out as off the roads"


@reason
def never_open_for_the_rep(one_rep: bool, visit_days: str) -> str:
    return f"the customer is open on no day on which {_who(one_rep)} works{_among(visit_days)}"


@reason
def rep_on_leave(one_rep: bool) -> str:
    return f"{'the rep' if one_rep else 'every allowed rep'} is off on the days on which it could be made (leave)"


@reason
def rep_does_not_work(one_rep: bool, weekdays: str) -> str:
    return f"it can only be made on {weekdays}, when {'the rep does not work' if one_rep else 'no allowed rep works'}"


@reason
def team_does_not_work(weekdays: str) -> str:
    return f"it can only be made on {weekdays}, when nobody works"


@reason
def only_on_holidays() -> str:
    return "each day on which it could be made is a public holiday"


@reason
def windows_too_short(minutes: float) -> str:
    return f"no opening window on a working day is as long as the visit ({minutes:g} min)"


@reason
def visit_too_long(minutes: float) -> str:
    return f"the visit ({minutes:g} min) is longer than a rep may work at a stretch"


@reason
def job_needs_more_days(minutes: float, in_cycle: bool) -> str:
    if in_cycle:
        return f"the job ({minutes / 60:.3g} h) is too long for a day, and only a flexible calendar splits it"
    return f"the job ({minutes / 60:.3g} h) is too long for a day, and too few workable days follow each other for it"


@reason
def no_crossing(one_rep: bool) -> str:
    return f"it lies across water from {_who(one_rep)}, and there is no crossing"


@reason
def crossing_too_long(minutes: float, nights: bool) -> str:
    return f"no {_trip(nights)} with a crossing of {minutes:,.0f} minutes each way fits into the hours"


@reason
def too_far(km: float | None, nights: bool, one_rep: bool) -> str:
    """Without `km`, it speaks of several customers."""
    home = "the rep lives" if one_rep else "the nearest allowed rep lives"
    distance = "" if km is None else f" ({home} {km:,.0f} km away in a straight line)"
    return f"no {_trip(nights)} fits into the opening and working hours{distance}"


@reason
def no_rep() -> str:
    return "it has no rep"


@reason
def too_few_rep_days(visits_per_week: int, days: int, visit_days: str) -> str:
    return f"{visits_per_week} visits a week do not fit into the rep's {count(days, 'day')}{_among(visit_days)}"


@reason
def impossible(cause: Note) -> str:
    return f"{IMPOSSIBLE}: {cause}"


@reason
def no_room(visit_days: str, most_visits: int | None, most_hours: float | None, field_days: bool) -> str:
    """`most_visits` and `most_hours` are daily limits, and given if that one alone keeps the visit out."""
    limit = "the opening hours and the limits on working time"
    if most_visits is not None:
        limit = f"the limit of {count(most_visits, 'visit')} a day"
    elif most_hours is not None:
        limit = f"the limit of {most_hours:g} hours a day"
    return (
        f"{NO_ROOM}: it would fit alone, but not beside the other visits on these days{_among(visit_days)}, "
        f"within {limit}{' and on days in the field' * field_days}"
    )


@reason
def closed_at_the_time() -> str:
    return "the appointment does not lie within the customer's opening hours"


@reason
def not_there_in_time(minutes: float) -> str:
    return f"an appointment at {clock(minutes)} does not fit into the working hours, with the way there and back"


@reason
def appointments_clash() -> str:
    return f"{NO_ROOM}: the appointment clashes with another, or with the limits on working time"


@reason
def too_few_workable_days(visits_per_week: int, days: int, visit_days: str) -> str:
    return f"{visits_per_week} visits a week do not fit into {count(days, 'workable day')}{_among(visit_days)}"


@reason
def nobody_works() -> str:
    return "nobody works on the days on which it is due"


@reason
def closed_throughout(visit_days: str) -> str:
    return f"the customer is closed on every working day in the range{_among(visit_days)}"


@reason
def late(cause: Note) -> str:
    return f"late: {cause}"


@reason
def early(cause: Note) -> str:
    return f"earlier than its tolerance: {cause}"


@reason
def overdue_at_the_start() -> str:
    return "it was overdue when the period began"


@reason
def due_at_once() -> str:
    return "it has never been visited, and was due on the first day"


@reason
def keeps_to_the_cycle() -> str:
    return "the cycle has no nearer day for it"


@reason
def closed_around_the_day(visit_days: str) -> str:
    return f"the customer takes no visits on the days on which it is due{_among(visit_days)}"


@reason
def no_room_in_time() -> str:
    return "the days on which it is due have no room for it"


def in_general(why: Note) -> Note:
    """Return a visit's reason without the distance from home, which would make each customer a cause of its own."""
    if why.kind == "impossible" and (cause := why.facts["cause"]).kind == "too_far":
        return impossible(too_far(None, cause.facts["nights"], cause.facts["one_rep"]))
    return why
