"""A long plan at a glance: each rep's hours in each calendar month."""

from collections.abc import Sequence
from typing import NamedTuple

import pandas as pd

from engine.calendars.shifts import build_shifts
from engine.model.plan import Plan

FEWEST_DAYS = 70
"""A shorter plan is read by its weeks."""


class MonthlyHours(NamedTuple):
    """Tables with a row for each rep, by id, and a column for each month, by its first day."""

    hours: pd.DataFrame
    basic_hours: pd.DataFrame
    """Those of the month's days that lie in the horizon, less leave and holidays."""

    def with_team(self, names: Sequence[str], shown: Sequence[int] | None = None) -> "MonthlyHours":
        """Return the rows of the reps `shown`, or of all, under their names, and a last one for the whole team."""
        rows = list(range(len(names)) if shown is None else shown)
        return MonthlyHours(
            *(pd.concat([each.set_axis(list(names)).iloc[rows], each.sum().to_frame("Team").T]) for each in self)
        )

    @property
    def load(self) -> pd.DataFrame:
        """The hours over the basic hours; NaN where there are none."""
        return self.hours / self.basic_hours.where(self.basic_hours > 0)

    @property
    def labels(self) -> list[str]:
        """The months' names, with the year where it begins."""
        months = self.hours.columns
        return [
            f"{day:%b %Y}" if k == 0 or day.month == 1 else f"{day:%b}" for k, day in enumerate(pd.to_datetime(months))
        ]


def hours_by_month(plan: Plan) -> MonthlyHours | None:
    """Return None for a plan that is short, or has no calendar."""
    problem = plan.problem
    if plan.calendar is None or plan.period.days < FEWEST_DAYS:
        return None
    ids, trips = [rep.rep_id for rep in problem.reps], plan.calendar.trips
    dates = pd.to_datetime(plan.period.dates()).as_unit("s")
    worked = trips.pivot_table("hours", "rep_id", "date", "sum").reindex(index=ids, columns=dates).fillna(0.0)
    basic = pd.DataFrame(build_shifts(problem).daily_hours("basic")[:, -len(dates) :], ids, dates)
    return MonthlyHours(*(daily.T.resample("MS").sum().T for daily in (worked, basic)))
