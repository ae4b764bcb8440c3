"""What is asked where a file has more than one reading. An answer is a value of `[reading]` in the settings."""

import json
from dataclasses import dataclass
from typing import Any

from engine.model.settings import Settings


@dataclass(frozen=True, slots=True)
class Answer:
    label: str
    kind: str
    """The table of `[reading]` that holds `key`."""
    key: str
    value: str | bool

    def given(self, settings: Settings) -> Settings:
        """Return the settings with this answer in them. A key such as `columns.group` adds to that table."""
        table, _, key = self.key.partition(".")
        value = getattr(getattr(settings.reading, self.kind), table) | {key: self.value} if key else self.value
        return with_options(settings, self.kind, **{table: value})


@dataclass(frozen=True, slots=True)
class Question:
    answers: tuple[Answer, ...]
    title: str = "Is this a slip?"
    """Shown above a question that does not hold up the plan."""

    def how_to_answer(self) -> str:
        lines = [
            f"{a.kind}.{a.key} = {json.dumps(a.value, ensure_ascii=False)} ({a.label.lower()})" for a in self.answers
        ]
        return f"Answer on the table's page, or in the settings file under [reading] with one of: {'; '.join(lines)}."


_ABOUT_CELLS: dict[str, dict[Any, str]] = {
    "interval_unit": {
        "days": "Days apart",
        "weeks": "Weeks apart",
        "months": "Months apart",
        "per week": "Visits a week",
        "per month": "Visits a month",
        "per quarter": "Visits a quarter",
        "per year": "Visits a year",
    },
    "duration_unit": {"minutes": "Minutes", "hours": "Hours", "seconds": "Seconds"},
    "date_order": {"day first": "Day first", "month first": "Month first"},
    "thousands": {False: "A decimal mark", True: "Thousands"},
    "letter_o": {"east": "East", "west": "West"},
}
"""For each option that settles an ambiguous cell, the label of each value."""


def about_cells(kind: str, key: str) -> Question:
    return Question(tuple(Answer(label, kind, key, value) for value, label in _ABOUT_CELLS[key].items()))


def answered(key: str, value: Any) -> str:
    """Return the label of an answer about cells."""
    return _ABOUT_CELLS[key][value]


CELL_QUESTIONS = tuple(_ABOUT_CELLS)


def with_options(settings: Settings, kind: str, **options: Any) -> Settings:
    """Return the settings with some options of one table changed."""
    return settings.changed(reading=settings.reading.changed(**{kind: options}))


def about_column(name: str, header: str, used: str, unused: str) -> Question:
    """Ask whether a header of the customers' table holds one of our columns."""
    answers = Answer(used, "customers", f"columns.{name}", header), Answer(unused, "customers", f"columns.{name}", "")
    return Question(answers, "What does this column mean?")
