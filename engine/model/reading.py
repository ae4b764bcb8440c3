"""The settings that say how the planner's files are meant: columns, answers to questions, and classes."""

from typing import Annotated, Any, Literal

from pydantic import AfterValidator, Field

from engine.model.people import MAX_INTERVAL_DAYS, MAX_VISIT_MINUTES, DueRule
from engine.model.section import Section


def _known_encoding(name: str) -> str:
    try:
        b"text".decode(name, "replace")
    except (LookupError, ValueError):
        raise ValueError("There is no such encoding. Name one such as utf-8, cp1250 or cp1252.") from None
    return name


def _known_country(code: str) -> str:
    import pycountry

    code = {"UK": "GB"}.get(code.strip().upper(), code.strip().upper())
    if code != "XK" and not pycountry.countries.get(alpha_2=code):  # Kosovo has no code in the standard.
        raise ValueError("There is no such country. Give its two letters, such as DE or US.")
    return code


Settled = tuple[
    Annotated[float, Field(ge=-90, le=90)],
    Annotated[float, Field(ge=-180, le=180)],
    Literal["given", "address", "street", "postcode", "town"],
]
"""Latitude, longitude, and how exact they are."""


class FileOptions(Section):
    """How one table is read. What is left at None is worked out from the file, or asked."""

    sheet: str | None = None
    """A star reads all sheets that have the same columns."""
    encoding: Annotated[str, AfterValidator(_known_encoding)] | None = None
    columns: dict[str, str] = Field(default_factory=dict)
    """The file's header for some of our columns; empty text for one that the file does not have."""
    interval_unit: Literal["days", "weeks", "months", "per week", "per month", "per quarter", "per year"] | None = None
    duration_unit: Literal["seconds", "minutes", "hours"] | None = None
    date_order: Literal["day first", "month first"] | None = None
    thousands: bool | None = None
    """Whether 1,234 and 1.234 are more than a thousand, where the file does not show it."""
    letter_o: Literal["east", "west"] | None = None
    """After a longitude, O is Ost in German, but oeste or ouest in Spanish, Portuguese and French."""
    weekday_marks: Literal["visit days", "open days"] | None = None
    """What crosses or ticks under the names of weekdays stand for."""
    repeated_rows: Literal["visits", "customers"] | None = None
    """Whether rows with one id, or with one name and place, are the visits to one customer."""
    hyphen: Literal["list", "range"] | None = None
    """Whether Mo-Th is two visit days, or four."""
    frequency_counts: bool | None = None
    """Whether 2 beside the unit `month` is two visits a month, and not one in two months."""
    swap: bool | None = None
    """Whether latitude and longitude change places in the whole file."""
    swap_strays: bool | None = None
    """Whether they do so in the rows that would then lie among the others."""
    country: Annotated[str, AfterValidator(_known_country)] | None = None
    """Where rows lie that name no country. The team's table follows the customers'."""
    hidden_rows: Literal["plan", "leave out"] | None = None
    """What becomes of rows that a spreadsheet filters out or hides."""
    closed_rows: Literal["plan", "leave out"] | None = None
    """The same for rows whose status is closed or inactive."""
    places: dict[str, Settled] = Field(default_factory=dict)
    """Where the planner has put each doubtful place, by the name under which it is flagged."""
    edition: Literal[1] | None = None
    """1 keeps the reading of a project that was stored before rows were folded and columns guessed from their cells."""
    given_for: str = ""
    """In saved rules, a fingerprint of the list that these answers are about."""

    @property
    def about_columns(self) -> dict[str, Any]:
        """The answers that hold for another list with the same headers."""
        of_this_file = {"sheet", "encoding", "swap", "swap_strays", "country", "places", "edition", "given_for"}
        return self.model_dump(exclude_defaults=True, exclude=of_this_file)


class VisitClass(Section):
    """What a class of customers, such as A, stands for."""

    interval_days: int | None = Field(default=None, ge=1, le=MAX_INTERVAL_DAYS)
    visit_minutes: float | None = Field(default=None, ge=0, le=MAX_VISIT_MINUTES)
    due_rule: DueRule | None = None
    visits_per_week: int | None = Field(default=None, ge=1, le=7)
    """It wins over `interval_days`."""


class ReadingRules(Section):
    """The options of each table, and the classes by name."""

    customers: FileOptions = FileOptions()
    reps: FileOptions = FileOptions()
    visits: FileOptions = FileOptions()
    assignment: FileOptions = FileOptions()
    drives: FileOptions = FileOptions()
    done: FileOptions = FileOptions()
    classes: dict[str, VisitClass] = Field(default_factory=dict)
