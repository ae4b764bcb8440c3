"""What a re-planned calendar knows of the days before it, and of how it differs from the one before."""

from dataclasses import dataclass, field
from datetime import date

import pandas as pd

from engine.model.in_use.visit_log import DAY, VisitLog, table_of

VISITS = {"customer_id": "str", "first_day": DAY, "last_day": DAY, "status": "str", "date": DAY, "reason": "str"}
VISITS |= {"rep_id": "str", "due_day": DAY, "days_late": "i8"}
STOPS = {"date": DAY, "rep_id": "str", "stop": "i8", "kind": "str", "customer_id": "str"}
STOPS |= dict.fromkeys(("arrive", "begin", "leave", "km", "lat", "lon"), "f8") | {"continues": "bool", "event": "i8"}
"""`event` numbers a rep's visits to one customer, or his or her nights away, and stays with a visit that is moved."""
CHANGES = {"customer_id": "str", "change": "str", "old_date": DAY, "new_date": DAY, "reason": "str", "rep_id": "str"}
CHANGES |= {"old_begin": "f8", "new_begin": "f8"}
KINDS_OF_CHANGE = ("added", "dropped", "moved", "retimed", "covered")


@dataclass(frozen=True, eq=False)
class Past:
    """The period's days before `since`, which are history."""

    since: date
    log: VisitLog = field(default_factory=VisitLog)
    visits: pd.DataFrame = field(default_factory=lambda: table_of(VISITS))
    """The due visits that are settled: `done`, `missed` or `closed`."""
    stops: pd.DataFrame = field(default_factory=lambda: table_of(STOPS))
    """The routes as they were announced."""
    cancelled: pd.DataFrame = field(default_factory=lambda: table_of(STOPS))
    """The stops that were once announced and then dropped, so that calendars can cancel them."""


@dataclass(frozen=True, eq=False)
class Progress:
    past: Past
    changes: pd.DataFrame
    """One row a visit with one of the KINDS_OF_CHANGE, and the columns of CHANGES."""
    coverage: pd.DataFrame
    """One row a customer: customer_id, rep_id, last_visit, next_visit, days_overdue."""
    adherence: pd.DataFrame
    """One row a rep and week of history: rep_id, week (its Monday), and the visits planned, done, skipped and extra.

    Of those done, so many are only `assumed`, since no log speaks for their day.
    """
    extra_cost: float = 0.0
    """By how much the days from `since` on cost more money than they did as announced."""

    @property
    def adherence_by_rep(self) -> pd.DataFrame:
        return self.adherence.drop(columns="week").groupby("rep_id", sort=False).sum().reset_index()

    @property
    def overdue(self) -> pd.DataFrame:
        """The rows of `coverage` that are overdue, the longest first."""
        late = self.coverage[self.coverage["days_overdue"] > 0]
        return late.sort_values("days_overdue", ascending=False, kind="stable")

    @property
    def not_made_up(self) -> pd.Series:
        """Tell which of the `changes` drop a visit that was skipped in history."""
        return self.changes["new_date"].isna() & (self.changes["old_date"] < pd.Timestamp(self.past.since))

    @property
    def tally(self) -> dict[str, int]:
        """How many visits have each kind of change."""
        return {kind: int((self.changes["change"] == kind).sum()) for kind in KINDS_OF_CHANGE}
