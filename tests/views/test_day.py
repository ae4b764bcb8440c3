from datetime import date

import pandas as pd

from engine.model.names import rep_names
from engine.model.people import Customer, Rep
from engine.model.plan import Calendar
from engine.model.problem import Problem
from engine.model.times.hours_text import parse_hours
from engine.views.day import activities, day_stops

MONDAY = date(2027, 2, 1)


def monday():
    bakery = Customer(customer_id="1", name="Bakery", lat=0, lon=0, opening_hours=parse_hours("Mo 09:00-12:00"))
    problem = Problem((bakery, Customer(customer_id="2", lat=0, lon=0)), (Rep(rep_id="A", lat=0, lon=0),))
    rows = [
        ("A", "start", "", 500, 500, 500),
        ("A", "visit", "1", 520, 540, 570),
        ("A", "break", "", 570, 570, 600),
        ("A", "visit", "2", 610, 610, 640),
        ("A", "end", "", 660, 660, 660),
        ("B", "start", "", 400, 400, 400),
    ]
    stops = pd.DataFrame(rows, columns=["rep_id", "kind", "customer_id", "arrive", "begin", "leave"])
    calendar = Calendar(pd.DataFrame(), stops.assign(date=pd.Timestamp(MONDAY)), pd.DataFrame())
    return day_stops(problem, calendar, "A", MONDAY)


def test_only_visits_are_numbered():
    stops = monday()
    assert list(stops["number"]) == [0, 1, 0, 2, 0]
    assert list(stops["place"]) == ["Start", "Bakery (1)", "Break", "2", "End"]


def test_activities_fill_the_trip_and_opening_hours_lie_behind_them():
    parts = activities(monday())
    minutes = (parts["end"] - parts["start"]).groupby(parts["activity"]).sum().to_dict()
    assert minutes == {"Driving": 50, "Waiting": 20, "Visit": 60, "Break": 30, "Open": 180 + 1440}


def test_namesakes_are_told_apart_by_their_ids():
    reps = tuple(Rep(rep_id=key, name=name, lat=0, lon=0) for key, name in (("1", "North"), ("2", "North"), ("3", "")))
    assert rep_names(reps) == ["North (1)", "North (2)", "3"]
