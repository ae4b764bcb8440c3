"""A re-plan's figures in a planner's words."""

from engine.basics.text import count, day_name, money
from engine.model.in_use.progress import Progress

CHANGE_NAMES = {
    "added": "Added",
    "dropped": "Dropped",
    "moved": "On another day",
    "retimed": "At another time",
    "covered": "By a colleague",
}


def changes_in_words(progress: Progress, currency: str) -> str:
    told = [f"{number:,} {CHANGE_NAMES[kind].lower()}" for kind, number in progress.tally.items() if number]
    if not told:
        return "No announced visit changes."
    cost = f"{money(abs(progress.extra_cost), currency)} {'more' if progress.extra_cost >= 0 else 'less'}"
    return f"Visits: {', '.join(told)}. These days cost {cost} than as announced."


def progress_in_words(progress: Progress, currency: str) -> list[str]:
    counts = progress.adherence[["planned", "done", "skipped", "extra"]].sum()
    return [
        f"Before {day_name(progress.past.since)}: {', '.join(f'{n:,} {name}' for name, n in counts.items())}. "
        f"Overdue on that day: {count(len(progress.overdue), 'customer')}.",
        changes_in_words(progress, currency),
    ]
