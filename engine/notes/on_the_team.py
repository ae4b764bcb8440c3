"""The table of reps, and the cells of other tables that name reps, customers, skills or groups."""

from collections.abc import Iterable, Sequence

from engine.basics.text import count, first_few
from engine.notes.note import Topic, kind

finding = kind(Topic.FILES)


def _equations(pairs: Iterable[tuple[str, str]]) -> str:
    return first_few(f"{text} = {meaning}" for text, meaning in pairs)


@finding
def homes_suggested(only_free: bool) -> str:
    homes = "Free homes" if only_free else "The reps' homes"
    return (
        f"{homes} are suggested from where the work is. Over a wide area, the run moves them to suit the territories."
    )


@kind(Topic.FILES, warns=True)
def homes_amid_todays_work() -> str:
    return (
        "These are the reps whom the customers name. Each home is only suggested, amid the rep's customers. "
        "With the real homes, today's cost and the saving are more exact."
    )


@finding
def todays_reps_passed_over(reps: Sequence[str]) -> str:
    return (
        f"The customers name {count(len(reps), 'rep')} ({first_few(reps)}), but a head count makes a new team. "
        "To plan with today's reps and compare with today, leave the head count out, or take them on the Team page."
    )


@finding
def head_count_unusable(head_count: int, most: int) -> str:
    return f"A head count of {head_count:,} cannot be used. Give one from 1 to {most:,}."


@finding
def team_times_apply(hours: str) -> str:
    return f"Only days are named, so the team's times apply: {hours}."


@finding
def seven_days_a_week(reps: Iterable[str]) -> str:
    return f"These reps work on all seven days: {first_few(reps)}. If they do not, name the days: Mo-Fr 8-16."


@finding
def matched_loosely(pairs: Iterable[tuple[str, str]]) -> str:
    return f"Matched by name or spelling: {_equations(pairs)}."


@finding
def skills_unified(pairs: Iterable[tuple[str, str]]) -> str:
    return f"Taken to be the same: {_equations(pairs)}."


@finding
def locked_without_rep() -> str:
    return "There is no rep to stay with. Fill in current_rep, or remove the lock."


@finding
def reps_unknown(reps: Iterable[str]) -> str:
    return f"The team has no rep {first_few(reps)}. Use the ids of the team's table."


@finding
def rep_unknown(team: Iterable[str]) -> str:
    return f"The team has no such rep. Use one of {first_few(team)}."


@finding
def skills_unmet() -> str:
    return "No rep has all of these skills, so nobody can serve this customer. Add them to a rep."


@finding
def reps_have_left(reps: Iterable[str]) -> str:
    return f"Not in the team, and so taken to have left: {first_few(reps)}. Their customers get another rep."


@finding
def customer_unknown() -> str:
    return "No usable customer has this id. Correct it, or add the customer."


@finding
def group_seems_a_segment(groups: Iterable[str], used: bool) -> str:
    return (
        f"This looks like a segment: it sorts the customers into {first_few(groups)}. "
        f"{'For now, each of these goes to one rep' if used else 'It is not used until you answer'}. "
        "Must the customers of each share a rep?"
    )


@finding
def groups_too_large(groups: Iterable[str]) -> str:
    return (
        f"A group shares one rep, and these have more than a rep's share of the customers: {first_few(groups)}. "
        "If the column only sorts customers into kinds, leave it unused or rename it."
    )


@finding
def no_rep_column() -> str:
    return "There is no column 'rep_id'. Add or rename one that holds each customer's rep."


@finding
def customer_repeated(first_row: int) -> str:
    return f"Row {first_row} is about this customer too. Keep one."


@finding
def customers_unassigned(customers: Iterable[str]) -> str:
    return f"These customers have no row: {first_few(customers)}. Add them, with an empty rep_id if nobody serves them."


@finding
def no_table_of_areas(headers: Iterable[str]) -> str:
    return (
        f"This is no table of areas: {first_few(headers)}. "
        "It needs a column 'rep_id', and one that the customers have too, such as 'postcode'."
    )


@finding
def area_repeated(area: str, first_row: int) -> str:
    return f"Row {first_row} gives {area} to another rep. Keep one."


@finding
def areas_uncovered(customers: int, areas: Iterable[str]) -> str:
    return f"No row covers {count(customers, 'customer')}, who therefore have no rep here: {first_few(areas)}."


@finding
def areas_overrule_reps(customers: int) -> str:
    return f"This table overrules the customers' own rep for {count(customers, 'customer')}."
