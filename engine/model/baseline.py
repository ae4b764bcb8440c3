"""Today: the team, the customers and the rules before a change."""

from dataclasses import dataclass, replace

from engine.model.people import Rep
from engine.model.problem import Problem
from engine.model.settings import Settings


@dataclass(frozen=True, eq=False)
class Baseline:
    """Today, for a plan whose own problem is no longer that."""

    problem: Problem
    basic_hours: tuple[float, ...]
    """Each rep's in the horizon, by which fair shares go."""


def has_today(problem: Problem) -> bool:
    """Tell whether any customer has a `current_rep` who is in the team."""
    team = {rep.rep_id for rep in problem.reps}
    return any(customer.current_rep in team for customer in problem.customers)


def without_hires(problem: Problem) -> Problem:
    """Take out the reps who have no customer today. Without today's territories, all stay."""
    serving = {customer.current_rep for customer in problem.customers}
    reps = tuple(rep for rep in problem.reps if rep.rep_id in serving)
    return with_team(problem, reps) if 0 < len(reps) < len(problem.reps) else problem


def with_team(problem: Problem, reps: tuple[Rep, ...]) -> Problem:
    return replace(problem, reps=reps, settings=settings_for(problem.settings, reps))


def settings_for(settings: Settings, reps: tuple[Rep, ...]) -> Settings:
    """Drop the special days and weeks of reps who are not among `reps`."""
    team = {"", *(rep.rep_id for rep in reps)}
    return settings.changed(
        special_days=tuple(rule for rule in settings.special_days if rule.rep in team),
        special_weeks=tuple(rule for rule in settings.special_weeks if rule.rep in team),
    )


def same_customers(one: Problem, other: Problem) -> bool:
    """Tell whether most customers of the shorter list are in the other, under the same id and at the same place."""
    keys = [{(c.customer_id, round(c.lat, 1), round(c.lon, 1)) for c in each.customers} for each in (one, other)]
    return 2 * len(keys[0] & keys[1]) > min(map(len, keys))
