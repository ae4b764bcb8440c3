"""What an hour of overtime costs where no rate is given, and where that is less than a basic hour."""

from collections.abc import Iterator, Sequence

from engine.model.people import Rep
from engine.model.problem import Problem
from engine.model.settings import Costs, Settings, SpecialDay, SpecialWeek
from engine.notes import on_comparisons, on_rules
from engine.notes.note import Note


def overtime_on(hourly_rate: float, team: Costs) -> float:
    """Return the overtime rate that goes with a basic rate, by the team's ratio of the two."""
    if hourly_rate == team.hourly_rate or not team.hourly_rate:
        return max(team.overtime_rate, hourly_rate * (not team.hourly_rate))
    return hourly_rate * team.overtime_rate / team.hourly_rate


def cheap_overtime(settings: Settings, reps: Sequence[Rep] = ()) -> Note | None:
    """Return a warning if an hour of overtime costs less than a basic one anywhere, and else nothing."""
    team = settings.costs
    rates = [("the team", team.overtime_rate, team.hourly_rate), *_stated(settings, reps)]
    cheap = [(who, overtime, basic) for who, overtime, basic in rates if overtime < basic]
    return on_rules.overtime_too_cheap(cheap) if cheap else None


def _stated(settings: Settings, reps: Sequence[Rep]) -> Iterator[tuple[str, float, float]]:
    """Yield each overtime rate that a rep or a special rule states, with whom it is for and the basic rate there."""
    rules: list[SpecialDay | SpecialWeek] = [*settings.special_days, *settings.special_weeks]
    for rep in reps:
        basic = settings.costs.hourly_rate if rep.hourly_rate is None else rep.hourly_rate
        if rep.overtime_rate is not None:
            yield rep.rep_id, rep.overtime_rate, basic
        for rule in rules:
            extra = rep.overtime_rate if rule.overtime_rate is None else rule.overtime_rate
            hourly = getattr(rule, "hourly_rate", None)
            if rule.rep in ("", rep.rep_id) and extra is not None and (hourly, rule.overtime_rate) != (None, None):
                yield f"{rule.rep or 'the reps'} on {rule.days}", extra, basic if hourly is None else hourly


def note_on_fixed_costs(problem: Problem) -> Note:
    """Say what the money holds when teams of different sizes are compared."""
    fixed = problem.settings.costs.fixed_cost_year or any(rep.fixed_cost_year for rep in problem.reps)
    return on_comparisons.what_money_holds(bool(fixed))
