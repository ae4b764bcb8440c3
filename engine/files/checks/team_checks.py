"""Faults in the table of reps that show only against the team's rules or the customers."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.files.cells.split_hours import PARTS
from engine.files.checks.findings import Severity
from engine.files.checks.positions import FAR_KM
from engine.files.parsed_sheet import ParsedSheet
from engine.geometry.sphere import points_of, to_space
from engine.model.people import Customer, Rep
from engine.model.settings import Labour
from engine.model.times.hours import ALWAYS_OPEN, Hours
from engine.model.times.hours_text import format_hours, parse_hours
from engine.notes import on_positions, on_the_team

_WHOLE_DAY = ALWAYS_OPEN.weekly[0]
_HOURS = ("working_hours", *PARTS)


def check_reps(reps: ParsedSheet[Rep], customers: Sequence[Customer], labour: Labour) -> None:
    _check_hours(reps, parse_hours(labour.working_hours))
    points = points_of(customers)
    for row, rep in reps.rows.items() if customers else ():
        for column, lat, lon in (("lat", rep.lat, rep.lon), ("end_lat", rep.end_lat, rep.end_lon)):
            if lat is None or lon is None:
                continue
            km = np.linalg.norm(points - to_space(np.array([lat]), np.array([lon])), axis=1).min()
            if km > FAR_KM:
                reps.report(Severity.WARNING, on_positions.home_far_from_customers(km), row, column)


def _check_hours(reps: ParsedSheet[Rep], team: Hours) -> None:
    """Give the team's times to a rep for whom only days are named, and warn where only times are."""
    usual, every_day = max(team.weekly, key=lambda windows: sum(b - a for a, b in windows)), []
    for row, rep in reps.rows.items():
        if (hours := rep.working_hours) is None:
            continue
        cells = reps.sheet.cells.loc[row]
        typed = " ".join(str(cells[header]) for name, header in reps.mapping.items() if name in _HOURS)
        if _WHOLE_DAY in hours.weekly and not re.search(r"\d\d|:", typed):
            weekly = (
                (theirs or usual) if own == _WHOLE_DAY else own
                for own, theirs in zip(hours.weekly, team.weekly, strict=True)
            )
            reps.rows[row] = replace(rep, working_hours=(hours := replace(hours, weekly=tuple(weekly))))
            reps.report(Severity.NOTE, on_the_team.team_times_apply(format_hours(hours)), row, "working_hours")
        elif all(hours.weekly) and len(set(hours.weekly)) == 1 and not all(team.weekly) and not rep.days_off.weekdays:
            every_day.append(rep.rep_id)
    if every_day:
        reps.report(Severity.WARNING, on_the_team.seven_days_a_week(every_day), column="working_hours")
