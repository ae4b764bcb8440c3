"""How today's lists and rules differ from those of the last announcement, in a planner's words."""

from dataclasses import replace
from datetime import date

from engine.basics.text import clock, day_name, first_few
from engine.model.names import customer_name, rep_names
from engine.model.people import OneOffVisit
from engine.model.problem import Problem


def what_is_new(before: Problem | None, after: Problem) -> list[str]:
    if before is None:
        return []
    old, new = ({c.customer_id: c for c in each.customers} for each in (before, after))
    groups = {
        "New customers": [customer_name(c) for key, c in new.items() if key not in old],
        "Customers gone": [customer_name(c) for key, c in old.items() if key not in new],
        "Customers changed": [customer_name(c) for key, c in new.items() if old.get(key, c) != c],
    }
    lines = [*_team(before, after), *(f"{title}: {first_few(names)}." for title, names in groups.items() if names)]
    names = {key: customer_name(customer) for key, customer in (old | new).items()}
    for title, one, other in (("Booked", after, before), ("Called off", before, after)):
        known = set(other.one_offs)
        lines += [f"{title}: {names[v.customer_id]} {_when(v)}." for v in one.one_offs if v not in known]
    if rules := [
        name for name, table in after.settings if name != "reading" and table != getattr(before.settings, name)
    ]:
        lines.append(f"Rules changed: {', '.join(rules).replace('_', ' ')}.")
    return lines


def _team(before: Problem, after: Problem) -> list[str]:
    old, dates, lines = {rep.rep_id: rep for rep in before.reps}, after.settings.horizon.dates(), []
    for rep, name in zip(after.reps, rep_names(after.reps), strict=True):
        if (was := old.pop(rep.rep_id, None)) is None:
            lines.append(f"{name} has joined.")
        elif rep != was:
            away = [day for day in dates if day in rep.days_off and day not in was.days_off]
            lines += [f"{name} is away on {first_few(map(_short, away), 7)}."] * bool(away)
            lines += [f"{name} has other terms."] * (not away or replace(rep, days_off=was.days_off) != was)
    return lines + [f"{rep.name or rep.rep_id} has left." for rep in old.values()]


def _short(day: date) -> str:
    return day_name(day).rpartition(" ")[0]


def _when(visit: OneOffVisit) -> str:
    if visit.first_day < visit.last_day:
        return f"from {_short(visit.first_day)} to {_short(visit.last_day)}"
    return f"on {_short(visit.first_day)}" + ("" if visit.time is None else f" at {clock(visit.time)}")
