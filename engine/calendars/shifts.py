"""Each rep's days and weeks: depots, working hours, limits and rates, after all overrides."""

import math
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cache

import numpy as np
from numpy.typing import NDArray

from engine.atlas.clock_changes import SMALL_HOURS, without_skipped_hour
from engine.basics.arrays import NONE, Floats, Indices, Records
from engine.kernels.structs import NIGHT, ROUTE, WEEK
from engine.model.gain import DAYS_PER_YEAR
from engine.model.people import MAX_VISITS_DAY, Rep
from engine.model.problem import Problem
from engine.model.roads import Place
from engine.model.settings import Costs, Settings
from engine.model.terms.nights import most_nights, overnight_of
from engine.model.terms.pay import overtime_on
from engine.model.terms.vehicles import pace_of
from engine.model.times.days import Days, parse_days
from engine.model.times.hours import Hours
from engine.model.times.hours_text import parse_hours

NEAREST_LODGING_KM = 1.0
"""Nobody pays for a bed this close to home."""

# A setting's name -> the record's field, and the factor from hours to minutes.
_DAY_TERMS = {
    "basic_hours_day": ("basic", 60.0),
    "max_hours_day": ("most", 60.0),
    "max_visits_day": ("most_visits", 1),
    "hourly_rate": ("rate", 1 / 60),
    "overtime_rate": ("overtime_rate", 1 / 60),
    "cost_per_km": ("km_cost", 1.0),
}
_WEEK_TERMS = {
    "basic_hours_week": ("basic", 60.0),
    "max_hours_week": ("most", 60.0),
    "overtime_rate": ("premium", 1 / 60),
}


@dataclass(frozen=True)
class Shifts:
    """Empty ROUTE records [rep, day] and WEEK records [rep, week]. Routes start and end at indices of `depots`.

    Their zone is NONE if traffic does not hold the rep up.
    """

    routes: Records
    weeks: Records
    nights: Records
    """NIGHT records [rep, day]."""
    depots: list[Place]
    team_works: NDArray[np.bool_]
    """For each day, whether it is a working day for anyone, leave aside."""
    on_leave: NDArray[np.bool_]
    """[rep, day] -> whether it would be a working day but for the rep's leave."""

    def hours(self, limit: str) -> Floats:
        """Return each rep's `basic` or `most` hours in the horizon."""
        return self._weekly_minutes(limit).sum(axis=1) / 60

    def weekly_hours(self, limit: str) -> Floats:
        """Return those hours by [rep, week]."""
        return self._weekly_minutes(limit) / 60

    def daily_hours(self, limit: str) -> Floats:
        """Return those hours by [rep, day]. Where a week has fewer than its days, each day has its part of them."""
        daily, week = self._daily_minutes(limit), self.routes["week"][0]
        by_days = np.add.reduceat(daily, self.weeks["first_route"][0], axis=1)
        return daily * (self.weekly_hours(limit) / by_days.clip(min=1e-9))[:, week]

    def _daily_minutes(self, limit: str) -> Floats:
        return np.minimum(self.routes[limit], np.maximum(self.routes["closes"] - self.routes["opens"], 0))

    def _weekly_minutes(self, limit: str) -> Floats:
        weekly = np.add.reduceat(self._daily_minutes(limit), self.weeks["first_route"][0], axis=1)
        in_field = (self.weeks["most_days"] / self.working_days().clip(min=1)).clip(max=1)
        return np.minimum(weekly * in_field, self.weeks[limit])

    def working_days(self) -> Indices:
        """Return [rep, week] -> the days on which the rep could be in the field."""
        works = self.routes["closes"] > self.routes["opens"]
        return np.add.reduceat(works, self.weeks["first_route"][0], axis=1, dtype=np.intp)

    def field_days(self) -> Indices:
        """Return on how many days of the horizon each rep may be in the field."""
        return np.minimum(self.working_days(), self.weeks["most_days"]).sum(axis=1)


def usual_dates(start: date, weeks: int) -> list[date]:
    """Return whole weeks from the Monday on or before `start`."""
    return [start + timedelta(day - start.weekday()) for day in range(7 * weeks)]


def build_shifts(problem: Problem, usual_weeks: int = 0) -> Shifts:
    """Return the horizon's shifts, or else so many `usual_weeks`, in which no rule for a date holds, nor any leave."""
    settings, horizon = problem.settings, problem.settings.horizon.dates()
    dates = usual_dates(horizon[0], usual_weeks) if usual_weeks else horizon
    holidays = settings.labour.holidays_among(dates)
    week_of = (np.arange(len(dates)) + dates[0].weekday()) // 7
    routes = np.zeros((len(problem.reps), len(dates)), ROUTE)
    weeks = np.zeros((len(problem.reps), week_of[-1] + 1), WEEK)
    routes["day"], routes["week"] = np.arange(len(dates)), week_of
    routes["weekday"], routes["most_visits"] = [day.weekday() for day in dates], MAX_VISITS_DAY
    weeks["first_route"] = np.searchsorted(week_of, np.unique(week_of))
    weeks["last_route"] = np.searchsorted(week_of, np.unique(week_of), side="right") - 1
    nights = np.zeros(routes.shape, NIGHT)
    depots: dict[Place, int] = {}
    team_works, on_leave = np.zeros(len(dates), np.bool_), np.zeros(routes.shape, np.bool_)

    @cache
    def spans(hours: Hours) -> Floats:
        hours = Hours(hours.usual_week(horizon)) if usual_weeks else hours
        return np.array(
            [(hours.worked_on(day, not usual_weeks and day in holidays) or ((0, -1),))[0] for day in dates], dtype=float
        )

    @cache
    def among(days: Days) -> NDArray[np.intp]:
        days = Days(days.weekdays) if usual_weeks else days
        return np.flatnonzero([day in days for day in dates])

    @cache
    def named(text: str) -> NDArray[np.intp]:
        return among(parse_days(text))

    def depot(key: str, lat: float, lon: float) -> int:
        return depots.setdefault(Place(key, lat, lon, depot=True), len(depots))

    team_hours = parse_hours(settings.labour.working_hours)
    for q, rep in enumerate(problem.reps):
        days, rep_weeks = routes[q], weeks[q]
        days["opens"], days["closes"] = spans(rep.working_hours or team_hours).T
        if not usual_weeks:
            _avoid_clock_changes(days, dates, rep)
        team_works |= days["closes"] > days["opens"]
        off = among(rep.days_off)
        leave = np.setdiff1d(off, among(Days(rep.days_off.weekdays)))
        on_leave[q, leave] = (days["closes"] > days["opens"])[leave]
        days["opens"][off], days["closes"][off] = 0, -1
        days["pace"], days["least_pace"], days["parking"], in_traffic = pace_of(rep, settings.travel, problem.learned)
        days["zone"] = 0 if in_traffic else NONE
        days["start"] = days["end"] = depot(rep.rep_id, rep.lat, rep.lon)
        if rep.end_lat is not None and rep.end_lon is not None:
            days["end"] = depot(f"{rep.rep_id}:end", rep.end_lat, rep.end_lon)
        _apply_standing_terms(settings, rep, days, rep_weeks)
        usual_rate, home = days["rate"][0], days[["start", "end"]].copy()
        for special in settings.special_days:
            if special.rep in ("", rep.rep_id):
                _apply(special, _DAY_TERMS, days, named(special.days))
                for end, position in (("start", special.start), ("end", special.end)):
                    if position:
                        days[end][named(special.days)] = depot(f"{position[0]},{position[1]}", *position)
        for special_week in settings.special_weeks:
            if special_week.rep in ("", rep.rep_id):
                _apply(special_week, _WEEK_TERMS, rep_weeks, week_of[named(special_week.days)])
        _fill_in_overtime(settings.costs, days, rep_weeks, usual_rate)
        rules = overnight_of(rep, settings.overnight)
        most = most_nights(rules, len(dates))
        if usual_weeks and rules.max_total is not None:  # Each turn of the cycle gets its part.
            most = min(most, rules.max_total // math.ceil((len(horizon) + horizon[0].weekday()) / len(dates)))
        if most:
            days["night_cost"], nights[q] = rules.cost, (0, most, max(rules.min_km, NEAREST_LODGING_KM))
            evenings = np.intersect1d(named(rules.days), _between_plain_days(days, home))
            nights["most_in_row"][q, evenings] = rules.max_nights
    for records in (routes, weeks):
        records["most"] *= (plannable := 1 - settings.labour.call_out_share)
        records["basic"] = np.minimum(plannable * records["basic"], records["most"])
    preferences = settings.preferences
    routes["even_price"], routes["even_minutes"] = preferences.even_days / 60, routes["most"]
    weeks["even_price"], weeks["even_minutes"] = preferences.even_weeks / 60, weeks["most"]
    routes["start_price"] = preferences.steady_start / 60
    routes["usual_start"] = np.maximum(preferences.start_minutes, routes["opens"])
    shifts = Shifts(routes, weeks, nights, list(depots), team_works, on_leave)
    _share_out_field_days(shifts, problem)
    return shifts


def _avoid_clock_changes(days: Records, dates: list[date], rep: Rep) -> None:
    early, late = SMALL_HOURS
    for d in np.flatnonzero((days["closes"] > days["opens"]) & ((days["opens"] < early) | (days["closes"] > late))):
        days["opens"][d], days["closes"][d] = without_skipped_hour(
            days["opens"][d], days["closes"][d], dates[d], rep.lon, rep.lat
        )


def _between_plain_days(days: Records, home: Records) -> Indices:
    """Return the nights between two working days, neither of which has to end or start at a special depot."""
    works = days["closes"] > days["opens"]
    return np.flatnonzero((works & (days["end"] == home["end"]))[:-1] & (works & (days["start"] == home["start"]))[1:])


def _share_out_field_days(shifts: Shifts, problem: Problem) -> None:
    """Spread the period's part of each rep's field days evenly over the weeks. The search chooses the days."""
    shifts.weeks["most_days"], part = 7, shifts.routes.shape[1] / DAYS_PER_YEAR
    for rep, weeks, working in zip(problem.reps, shifts.weeks, shifts.working_days(), strict=True):
        yearly = problem.settings.labour.field_days_year if rep.field_days_year is None else rep.field_days_year
        if yearly is not None and yearly * part < working.sum():
            weeks["most_days"] = np.diff(np.floor(working.cumsum() * yearly * part / working.sum() + 0.5), prepend=0)


def _apply_standing_terms(settings: Settings, rep: Rep, days: Records, weeks: Records) -> None:
    """Overtime rates are left at NaN unless the rep has one, because they depend on each day's basic rate."""
    for source in (settings.labour, settings.costs, rep):
        _apply(source, _DAY_TERMS, days, slice(None))
        _apply(source, _WEEK_TERMS, weeks, slice(None))
    if rep.overtime_rate is None:
        days["overtime_rate"] = weeks["premium"] = np.nan


def _fill_in_overtime(team: Costs, days: Records, weeks: Records, usual_rate: float) -> None:
    """Let the overtime rates that nobody stated follow the basic ones, and leave in a week's only the supplement."""
    for rate in np.unique(days["rate"]).tolist():
        days["overtime_rate"][np.isnan(days["overtime_rate"]) & (days["rate"] == rate)] = _following(rate, team)
    weeks["premium"] = np.nan_to_num(weeks["premium"], nan=_following(usual_rate, team)) - usual_rate


def _following(minute_rate: float, team: Costs) -> float:
    return overtime_on(round(60 * minute_rate, 9), team) * (1 / 60)


def _apply(
    source: object,
    terms: dict[str, tuple[str, float]],
    records: Records,
    where: slice | NDArray[np.intp],
) -> None:
    """Copy those terms that `source` has and sets."""
    for name, (field, factor) in terms.items():
        if (value := getattr(source, name, None)) is not None:
            records[field][where] = value * factor
