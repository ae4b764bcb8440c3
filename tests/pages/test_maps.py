from urllib.parse import unquote

import numpy as np
import pandas as pd

from engine.views.outlines import outlines
from engine.views.territories import Territories, home_colours, positions
from pages.components.maps import deck
from pages.components.maps.territory_map import territory_layers
from tests.problems import customer, problem_of, rep


def one_customer_each(count):
    places = [(str(n), n % 8, n // 8) for n in range(count)]
    problem = problem_of([customer(*place) for place in places], [rep(*place) for place in places])
    points, rep_of = positions(problem.customers), np.arange(count)
    names = [f"Rep {n}" for n in range(count)]
    return Territories(problem, points, rep_of, names, home_colours(problem.reps), outlines(points, rep_of))


def test_many_territories_are_outlines_that_say_whose_they_are_until_some_are_chosen(monkeypatch):
    territories = one_customer_each(deck.MOST_REPS + 1)
    assert len(territory_layers(territories)[1].data) == deck.MOST_REPS + 1
    monkeypatch.setattr(deck, "MOST_DOTS", deck.MOST_REPS)
    (overview,) = territory_layers(territories)
    assert overview.pickable
    assert {row["i"]: row["t"] for row in overview.data} == dict(enumerate(territories.names))
    chosen = {layer.id: layer for layer in territory_layers(territories, [3, 9])}
    assert [row["i"] for row in chosen["customers"].data] == [3, 9]


def test_the_contracts_of_a_site_are_one_dot():
    rows = [customer(name, site_id=site) for name, site in (("A", "S"), ("B", "S"), ("C", ""), ("D", ""))]
    dots = deck.customer_layer(rows, np.arange(4), ["#2f6fd0"] * 4, ["Gas", "Fire", "Gas", "Gas"]).data
    assert [(dot["i"], dot["t"]) for dot in dots] == [(0, "S: 2 contracts"), (2, "C"), (3, "D")]


def test_a_route_joins_its_stops_numbers_the_visits_and_shows_the_home_once():
    rows = [("start", 0, 20.0), ("visit", 1, 20.1), ("break", 0, 20.1), *[("visit", 2, 20.2)] * 2, ("end", 0, 20.0)]
    stops = pd.DataFrame(rows, columns=["kind", "number", "lon"]).assign(lat=50.0, begin=480, leave=490, place="Shop")
    stops["customer_id"] = ["", "A", "A", "B", "C", ""]
    path = [[20.0, 50.0], [20.1, 50.0], [20.2, 50.0], [20.0, 50.0]]
    line, marks = deck.route_layers(stops, "#2f6fd0", path)
    assert [leg["a"] for leg in line.data] == path[:-1]
    assert [leg["b"] for leg in line.data] == path[1:]
    home, *visits = marks.data
    assert home["t"] == "Start and end"
    assert [visit["d"].endswith("2 jobs") for visit in visits] == [False, True]
    for number, visit in enumerate(visits, 1):
        assert visit["p"] == path[number]
        assert f">{number}</text>" in unquote(visit["icon"]["url"])
