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
    value: str | bool | None
    also: tuple[tuple[str, str], ...] = ()
    """Further keys and values, for columns that go together."""

    @property
    def keys(self) -> dict[str, str | bool | None]:
        return {self.key: self.value, **dict(self.also)}

    def given(self, settings: Settings) -> Settings:
        """Return the settings with this answer in them. A key such as `columns.group` adds to that table."""
        for name, value in self.keys.items():
            table, _, key = name.partition(".")
            whole = getattr(getattr(settings.reading, self.kind), table) | {key: value} if key else value
            settings = with_options(settings, self.kind, **{table: whole})
        return settings


@dataclass(frozen=True, slots=True)
class Question:
    answers: tuple[Answer, ...]
    title: str = "Is this a slip?"
    """Shown above a question that does not hold up the plan."""

    def how_to_answer(self) -> str:
        def line(answer: Answer) -> str:
            keys = (
                f"{answer.kind}.{key} = {json.dumps(value, ensure_ascii=False)}"
                if value is not None
                else f"no {answer.kind}.{key}"
                for key, value in answer.keys.items()
            )
            return f"{' and '.join(keys)} ({answer.label.lower()})"

        lines = map(line, self.answers)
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
    "hyphen": {"list": "These two days", "range": "All days between"},
}
"""For each option that settles an ambiguous cell, the label of each value."""


def about_cells(kind: str, key: str) -> Question:
    answers = tuple(Answer(label, kind, key, value) for value, label in _ABOUT_CELLS[key].items())
    return Question(answers, "How is this meant?")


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
