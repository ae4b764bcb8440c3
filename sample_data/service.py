"""Service firms: sites with one to three contracts, and technicians with trades and leave."""

from dataclasses import replace
from datetime import date, timedelta
from random import Random
from typing import NamedTuple

from engine.files.cells.named_periods import by_spelling
from engine.files.cells.style import Style
from engine.files.cells.typed_hours import parse_typed_hours
from engine.model.people import Customer, DueRule, Rep
from engine.model.problem import Problem
from engine.model.settings import Settings
from engine.model.terms.due_rules import DAYS_PER_MONTH, months_after
from engine.model.times.days import Days, Period
from sample_data.areas import REGION
from sample_data.generator import generate

START = date(2027, 1, 4)
SCHOOL_HOLIDAYS = "2027-02-15..2027-02-26, 2027-03-25..2027-03-30, 2027-06-28..2027-08-31, 2027-12-23..2027-12-31"
RULES = {
    "horizon": {"start": START, "days": 362},
    "visits": {"cover": True},
    "labour": {"working_hours": "Mo-Fr 06:30-18:00", "holidays": "PL", "break_after_hours": 6},
    "costs": {"currency": "PLN"},
    "periods": {"SH": SCHOOL_HOLIDAYS},
}
_OVERDUE = 0.01


class _Job(NamedTuple):
    share: int
    months: int
    rule: DueRule
    minutes: tuple[int, ...]
    trade: str = ""


_JOBS = {
    "Lift care": _Job(14, 1, "calendar", (30, 45, 60)),
    "Lift service": _Job(22, 3, "around", (90, 120)),
    "Ventilation service": _Job(8, 6, "calendar", (120, 180)),
    "Emergency lighting test": _Job(6, 1, "deadline", (20, 30)),
    "Sprinkler test": _Job(8, 3, "deadline", (60, 90), "fire"),
    "Fire alarm test": _Job(14, 6, "deadline", (60, 120, 180), "fire"),
    "Lift inspection": _Job(24, 12, "deadline", (150, 240), "lifts"),
    "Lift overhaul": _Job(4, 12, "deadline", (420, 720, 960), "lifts"),
}
_PREMISES = {
    "Offices": (30, "Mo-Fr 07:00-18:00"),
    "Flats": (28, "Mo-Fr 07:30-17:00"),
    "Store": (20, "Mo-Sa 08:00-19:00"),
    "Works": (12, "Mo-Fr 06:00-16:00"),
    "Clinic": (5, "Mo-Fr 07:00-15:00"),
    "School": (5, "SH Mo-Fr 07:00-16:00"),
}
_STREETS = ("Lipowa", "Polna", "Ogrodowa", "Szkolna", "Dworcowa", "Leśna", "Kwiatowa", "Parkowa")


class Firm(NamedTuple):
    problem: Problem
    jobs: list[str]
    """What each contract is for."""
    hours: list[str]
    """Its opening hours as written, with the name of the school holidays."""


def service_firm(sites: int, technicians: int, seed: int) -> Firm:
    """Return a firm's year. A school has yearly contracts alone, and about one contract in a hundred is overdue."""
    plain, random, settings = generate(REGION, sites, technicians, seed), Random(seed), Settings.model_validate(RULES)
    style, rows = Style(periods=by_spelling(settings.periods)), list[tuple[Customer, str, str]]()
    for number, place in enumerate(plain.customers, 1):
        (premises,) = random.choices(list(_PREMISES), [share for share, _ in _PREMISES.values()])
        brand, _, town = place.name.split(maxsplit=2)
        hours, address = _PREMISES[premises][1], f"{random.choice(_STREETS)} {random.randint(1, 90)}"
        site = replace(place, name=f"{brand} {premises}", site_id=f"S{number:03}", address=address, town=town)
        site = replace(site, opening_hours=parse_typed_hours(hours, style))
        offered = {name: job.share for name, job in _JOBS.items() if job.months == 12 or premises != "School"}
        for job in dict.fromkeys(random.choices(list(offered), list(offered.values()), k=random.choice((1, 1, 2, 3)))):
            rows.append((_contract(site, f"K{len(rows) + 1:04}", _JOBS[job], random), job, hours))
    customers, jobs, written = zip(*rows, strict=True)
    team = tuple(_technician(rep, number, random) for number, rep in enumerate(plain.reps))
    return Firm(Problem(customers, team, settings), list(jobs), list(written))


def _contract(site: Customer, number: str, job: _Job, random: Random) -> Customer:
    days = int(job.months * DAYS_PER_MONTH + 0.5)
    due = START + timedelta(-random.randint(1, 60) if random.random() < _OVERDUE else random.randrange(days - 3))
    return replace(
        site,
        customer_id=number,
        interval_days=days,
        calendar_months=job.months,
        due_rule=job.rule,
        visit_minutes=float(random.choice(job.minutes)),
        last_visit=months_after(due, -job.months),
        skills=(job.trade,) if job.trade else (),
    )


def _technician(rep: Rep, number: int, random: Random) -> Rep:
    """Each has three weeks off in the summer and one in the spring or autumn. Some lack one of the two trades."""
    weeks = (22 + 3 * (number % 5), 3), (random.choice((6, 10, 14, 18, 39, 43)), 1)
    leave = (
        Period(START + timedelta(weeks=first), START + timedelta(weeks=first + long, days=-3)) for first, long in weeks
    )
    return replace(
        rep,
        rep_id=f"T{number + 1}",
        name=rep.name.replace("Rep", "Technician"),
        skills=(("fire", "lifts"), ("fire", "lifts"), ("lifts",), ("fire",))[number % 4],
        days_off=Days(periods=tuple(sorted(leave, key=lambda period: period.first))),
    )
