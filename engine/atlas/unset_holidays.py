"""The public holidays on which a plan would send reps out, because the rules name none."""

from engine.atlas.nations import country_name
from engine.atlas.towns import usual_country
from engine.basics.text import day_name
from engine.geometry.sphere import points_of
from engine.model.problem import Problem
from engine.model.times.hours_text import parse_hours
from engine.model.times.public_holidays import countries, public_holidays
from engine.notes import on_rules
from engine.notes.note import Note


def holidays_worked(problem: Problem) -> Note | None:
    """Name the holidays of the customers' country that fall on working days, unless the rules name some."""
    labour, dates = problem.settings.labour, problem.settings.horizon.dates()
    if (
        labour.holidays
        or labour.extra_holidays
        or (code := usual_country(points_of(problem.customers))) not in countries()
    ):
        return None
    team = parse_hours(labour.working_hours)
    weekdays = {
        day
        for rep in problem.reps
        for day, windows in enumerate((rep.working_hours or team).usual_week(dates))
        if windows and day not in rep.days_off.weekdays
    }
    found = public_holidays(
        code, [day for day in dates if day.weekday() in weekdays and day not in labour.worked_holidays]
    )
    named = [f"{name} ({day_name(day)})" for day, name in found.items()]
    return on_rules.holidays_not_set(code, country_name(code), named) if named else None
