"""Small problems for tests: written out, or drawn at random with every kind of rule."""

import zlib
from dataclasses import dataclass, replace
from datetime import date, timedelta

import numpy as np

from engine.model.people import Customer, OneOffVisit, Rep
from engine.model.problem import Problem
from engine.model.roads import Legs
from engine.model.settings import Settings
from engine.model.times.days import Weekdays, parse_days
from engine.model.times.hours_text import parse_hours
from tests.reference import crow_km

MONDAY = date(2027, 4, 26)  # The Monday after is a public holiday in Poland.
HOURS = [
    "24/7",
    "07:00-14:00",
    "12:00-20:00",
    "07:00-11:00,14:00-20:00",
    "Mo-We 08:00-10:00,11:00-13:00,15:00-17:00; Sa 09:00-13:00",
    "Mo-Fr 08:00-16:00; 2027-04-28 off; 2027-04-29 17:00-19:00",
]


def position(east_km, north_km):
    return {"lat": round(52 + north_km / 111.195, 6), "lon": round(21 + east_km / 68.458, 6)}


def customer(name, east_km=0, north_km=0, hours="24/7", **more):
    return Customer(customer_id=name, opening_hours=parse_hours(hours), **position(east_km, north_km), **more)


def rep(name, east_km=0, north_km=0, hours=None, **more):
    return Rep(rep_id=name, working_hours=hours and parse_hours(hours), **position(east_km, north_km), **more)


def problem_of(customers, reps, days=7, one_offs=(), roads=None, **settings):
    rules = Settings(horizon={"start": MONDAY, "days": days}, search={"effort": "quick"}).changed(**settings)
    return Problem(tuple(customers), tuple(reps), rules, tuple(one_offs), roads)


def town(seed, count, width_km=20, **more):
    """Customers spread evenly over a square, with short visits once or twice a week."""
    rng = np.random.default_rng(seed)
    return [
        customer(
            f"C{c}",
            *rng.uniform(-width_km / 2, width_km / 2, 2),
            **{"interval_days": int(rng.choice([4, 7, 7])), "visit_minutes": 15} | more,
        )
        for c in range(count)
    ]


@dataclass(frozen=True)
class CrookedRoads:
    """Asymmetric legs of 1 to `crookedness` times the straight line, which break the triangle inequality."""

    zones: tuple = ()
    crookedness: float = 4
    name: str = "crooked roads"

    def one_leg(self, a, b, layer):
        detour = 1 + (self.crookedness - 1) * (zlib.crc32(f"{a.key}>{b.key}".encode()) % 100 / 100) ** 3
        jam = 1 + layer * (zlib.crc32(f"{b.key}<{a.key}".encode()) % 10) / 10
        km = crow_km(a, b) * detour
        return float(np.float32(1.5 * km * jam)), float(np.float32(km * jam**0.3))

    def among(self, places, pulse):
        layers = range(len(self.zones) + 1)
        table = np.array([[[self.one_leg(a, b, k) for b in places] for a in places] for k in layers], np.float32)
        return lambda chosen: Legs(*np.moveaxis(table[:, chosen][:, :, chosen], -1, 0))


def random_problem(seed, customers=40, reps=3, breaks=True):
    rng = np.random.default_rng(seed)

    def pick(*options):
        return options[rng.integers(len(options))]

    width, start = pick(6, 25, 70), MONDAY + timedelta(days=pick(0, 0, 2, 5))
    people = [
        customer(
            f"C{c}",
            *rng.uniform(-width, width, 2),
            hours=pick(*HOURS),
            interval_days=pick(1, 2, 3, 5, 7, 14, 30),
            tolerance_days=pick(None, None, 0, 1),
            visit_minutes=pick(0, 7.5, 20, 45, 130),
            importance=pick(0, 1, 1, 3),
            last_visit=pick(None, None, start - timedelta(days=int(rng.integers(1, 20)))),
            penalty_curve=pick("", "", "strict"),
            skills=pick((), (), (), ("gas",)),
        )
        for c in range(customers)
    ]
    team = [
        rep(
            f"R{q}",
            *rng.uniform(-width, width, 2),
            hours=pick(None, None, "Mo-Sa 05:00-23:00", "Mo-We 08:00-15:00"),
            days_off=parse_days(pick("", "", "2027-04-27..2027-04-29")),
            skills=pick((), ("Gas",)),
            speed_factor=pick(1, 1, 0.8, 1.3),
            cost_per_km=pick(None, 0.4),
            hourly_rate=pick(None, 25),
            basic_hours_week=pick(None, 20),
            max_hours_week=pick(None, 30),
            **pick({}, {}, {f"end_{k}": v for k, v in position(width / 2, 0).items()}),
        )
        for q in range(reps)
    ]
    traffic = [
        {"days": "Mo-Fr", "start": "07:00", "end": "09:00", "factor": 1.6, "name": "rush"},
        {"days": "Fr, 2027-04-28", "start": "08:30", "end": "17:00", "factor": 1.2},
        {"days": "Mo-Su", "start": "19:00", "end": "24:00", "factor": 0.8},
    ]
    labour = {
        "break_after_hours": pick(0, 3, 4.5) if breaks else 0,
        "break_counts": pick(True, False),
        "rest_hours": pick(0, 11, 15),
        "commute_counts": pick(True, True, False),
        "holidays": pick("", "PL"),
    }
    special_days = [
        {"days": "Tu", "rep": "R0", "start": tuple(position(3, 3).values()), "end": tuple(position(-3, 0).values())},
        {"days": "Fr-Sa", "basic_hours_day": 4, "max_hours_day": 7, "hourly_rate": 55, "overtime_rate": 90},
    ]
    return problem_of(
        people,
        team,
        one_offs=[OneOffVisit(customer_id="C0", first_day=start, last_day=start + timedelta(days=3))],
        roads=pick(None, None, CrookedRoads(), CrookedRoads(("rush",))),
        horizon={"start": start, "days": pick(5, 10, 16)},
        labour=labour,
        traffic=traffic,
        special_days=pick([], special_days),
        special_weeks=pick([], [{"days": "2027-05-05", "basic_hours_week": 15, "overtime_rate": 75}]),
        penalty={"curves": {"strict": {"early": [(0, 0), (0.5, 30)], "late": [(0, 0), (0.1, 50), (0.6, 80)]}}},
        search={"seed": seed},
    )


def with_calendar_rules(problem, cycle=False):
    """Add counts, agreed days, a limit on visits and the preferences to a random problem, and perhaps a call cycle."""
    rng = np.random.default_rng(problem.settings.search.seed)

    def agreed(c):
        days = Weekdays(rng.choice(6, rng.integers(1, 5)).tolist() if rng.random() < 0.3 else [])
        count = int(rng.integers(2, 7)) if rng.random() < 0.25 else None
        return replace(c, visit_days=days, visits_per_week=count)

    return replace(problem, customers=tuple(map(agreed, problem.customers))).with_settings(
        cycle={"weeks": int(rng.choice([4, 6])) * cycle},
        horizon={"days": int(rng.choice([10, 17, 30]))},
        labour={"max_visits_day": rng.choice([None, 5])},
        preferences={"even_days": rng.choice([0, 30]), "steady_start": rng.choice([0, 20])},
    )


def with_nights(problem):
    """Let the reps of a random problem stay away, some on terms of their own, and limit their days in the field."""
    rng = np.random.default_rng(problem.settings.search.seed)

    def pick(*options):
        return options[rng.integers(len(options))]

    own = [{}, {}, {"max_nights": 0}, {"night_cost": 3, "night_min_km": 25}, {"max_nights_year": 60}]
    own += [{"night_days": Weekdays([0, 2, 3]), "max_nights": 1}, {"field_days_year": 150}]
    return replace(problem, reps=tuple(replace(rep, **pick(*own)) for rep in problem.reps)).with_settings(
        overnight={
            "max_nights": pick(1, 2, 4),
            "cost": pick(0, 10, 40),
            "days": pick("Mo-Su", "Mo-Su", "Mo-We"),
            "max_total": pick(None, None, 3),
        },
        labour={"trip_travel_counts": pick(True, False)},
    )


def with_driving(problem):
    """Give a random problem other vehicles, a third speed, parking and a reserve, and perhaps learned times."""
    rng = np.random.default_rng(problem.settings.search.seed)

    def pick(*options):
        return options[rng.integers(len(options))]

    learned = {
        "source": problem.travel_source,
        "minutes": [(0, 0), (0.3, 2), (4, 11), (9, 25), (40, 55)],
        "km": [(0, 0), (2, 3.5), (30, 38)],
        "traffic": pick(None, [{"start": "10:00", "end": "15:30", "factor": 1.3, "name": "rush"}]),
        "paces": {"R0": 1.2},
        "speeds": {"bicycle": 19},
        "patches": [(tuple(position(*rng.uniform(-9, 9, 2)).values()), 7, share) for share in (0.4, -0.5)],
    }
    reps = tuple(replace(rep, travel_mode=pick(None, "car", "two-wheeler", "bicycle", "foot")) for rep in problem.reps)
    return replace(problem, reps=reps).with_settings(
        travel={"motorway_speed": pick(None, 110), "parking_minutes": pick(0, 4), "reserve": pick(0, 0.15)}
        | {"mode": pick("car", "car", "two-wheeler"), "motorway_km": pick(5, 25)},
        learned=pick(None, learned, learned),
    )


def with_contracts(problem):
    """Give a random problem deadlines, calendar periods, sites, long jobs and leave, over a few months."""
    rng, start = np.random.default_rng(problem.settings.search.seed), problem.settings.horizon.start

    def pick(*options):
        return options[rng.integers(len(options))]

    def contracted(k, c):
        rule = pick("around", "deadline", "deadline", "calendar")
        months = pick(1, 1, 3) if rule == "calendar" else pick(None, 1, 2)
        days = {1: 30, 2: 61, 3: 91}.get(months) or pick(7, 10, 25)
        known = pick(
            {},
            {"never_visited": True},
            {"next_visit": start + timedelta(int(rng.integers(-9, 40)))},
            *[{"last_visit": start - timedelta(int(rng.integers(1, days + 15)))}] * 3,
        )
        terms = {"due_rule": rule, "calendar_months": months, "interval_days": days, "last_visit": None} | known
        minutes = pick(20, 45, 130, 130, *[280, 420, 800] * bool(months and k))
        site = problem.customers[k - k % 3]
        place = {"site_id": site.customer_id, "lat": site.lat, "lon": site.lon} if k < 9 else {}
        return replace(c, visit_minutes=minutes, tolerance_days=pick(None, None, 0, 3), **terms, **place)

    def on_leave(rep):
        first = start + timedelta(int(rng.integers(40)))
        return replace(rep, days_off=parse_days(f"{first}..{first + timedelta(pick(4, 20))}"))

    customers = tuple(contracted(k, c) for k, c in enumerate(problem.customers))
    return replace(problem, customers=customers, reps=tuple(map(on_leave, problem.reps))).with_settings(
        horizon={"days": pick(45, 70, 100)},
        visits={"cover": pick(True, True, False)},
        labour={"call_out_share": pick(0, 0, 0.2)},
        preferences={"even_weeks": pick(0, 0, 20)},
    )
