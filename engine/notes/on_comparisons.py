"""What a comparison holds besides the change of territories."""

from collections.abc import Iterable, Sequence

from engine.basics.text import count, first_few
from engine.notes.note import Note, Topic, kind

note = kind(Topic.COMPARISON)

_PATCHED = "each is priced with the nearest of today's territories that may take it"


@note
def both_sides_stretched() -> str:
    return "Both sides are priced on the stretched intervals, so the visits that these give up are not counted."


@note
def one_side_stretched() -> str:
    return "Intervals are stretched only after the change, so the visits that this gives up count as fewer visits."


@kind(Topic.COMPARISON, warns=True)
def today_mispriced() -> str:
    return (
        "This stored comparison needs a new run. It priced today with the changed team or rhythms, so its saving "
        "is wrong."
    )


@note
def without_rep_today(customers: int) -> str:
    return f"Today has {count(customers, 'customer')} without a rep; {_PATCHED}."


@note
def rep_left_today(customers: int, reps: Iterable[str]) -> str:
    return f"Today has {count(customers, 'customer')} whose rep is not in the team ({first_few(reps)}); {_PATCHED}."


@note
def today_breaks_rules(customers: Sequence[str]) -> str:
    return (
        f"Today's territories break the rules on skills or allowed reps for {count(len(customers), 'customer')} "
        f"({first_few(customers)}), and are priced as they are."
    )


@note
def limits_too_low(caps: Iterable[float]) -> str:
    limits = " or ".join(f"{cap:.0%}" for cap in caps)
    return f"Skills, allowed reps and groups force more moves than a limit of {limits} allows."


@note
def what_money_holds(fixed_costs: bool) -> str:
    if fixed_costs:
        return "The money holds each rep's fixed cost, besides the hours worked and the travel."
    return (
        "Labour is priced by the hour worked: salaries for idle time, cars and hiring are not included. "
        "To count them, give reps a fixed cost a year in the rules."
    )


@note
def teams_differ(before: int, after: int, money: Note) -> str:
    return f"The team goes from {before:,} to {count(after, 'rep')}. {money}"


@note
def customers_differ(customers: int) -> str:
    return f"The work differs too: only one of the two scenarios has {count(customers, 'customer')}."


@note
def visits_differ() -> str:
    return "The work differs too: the scenarios do not have the same visits."


@note
def rules_differ(tables: Iterable[str]) -> str:
    named = ", ".join(tables).replace("_", " ").replace("learned", "learned driving times")
    return f"The rules differ too ({named}), and each side is priced by its own."


@note
def roads_differ(before: str, after: str) -> str:
    return f"The driving times differ too: {before} before, {after} after."


@note
def periods_differ() -> str:
    return "The horizons differ. Both scenarios are priced on that of the second."
