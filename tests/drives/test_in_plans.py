"""Vehicles, presets, late days and real roads, as a planner would read them in a plan."""

from dataclasses import dataclass, replace

import numpy as np
import pytest
from scipy.spatial.distance import cdist
from scipy.stats import norm

import engine
from engine.calendars.problem_data import ProblemData
from engine.geometry.sphere import points_of
from engine.model.roads import Legs
from engine.model.settings import Settings
from engine.model.terms.terrains import TERRAINS
from engine.travel.matrix_gaps import GapFiller
from engine.travel.reliability import driving_notes, lateness, legs_of
from engine.travel.straight import straight_lines
from engine.views.map_advice import map_advice
from engine.views.sample_drives import directions_link, sample_drives
from tests.problems import customer, problem_of, rep, town

A_MINUTE_A_KM = {"minutes": [(0, 0), (1, 1)], "km": [(0, 0), (1, 1)], "spread": 0.3, "reach": (1, 200)}


def one_visit(km, visitor=None, hours="24/7", **settings):
    only = customer("C", km, hours=hours, interval_days=1)
    return engine.assign(problem_of([only], [visitor or rep("R")], days=1, **settings))


def drive_out(plan):
    return legs_of(plan.calendar)["minutes"].iloc[1]


def test_on_motorways_paris_to_lille_takes_about_two_and_a_half_hours():
    settings = Settings(travel=TERRAINS["Motorways"]._asdict())
    assert 135 < straight_lines(settings).minutes(204) < 165 < 235 < straight_lines(Settings()).minutes(204)


def test_a_walker_needs_no_parking_and_minds_no_rush_hour():
    jam = {"traffic": [{"start": "00:00", "end": "24:00", "factor": 2}], "travel": {"parking_minutes": 5}}
    assert drive_out(one_visit(3, rep("R", travel_mode="foot"), **jam)) == pytest.approx(3.9 / 4.5 * 60, abs=0.1)
    assert drive_out(one_visit(3, **jam)) == pytest.approx(2 * (7.8 + 5), abs=0.1)


def test_nobody_parks_anew_for_the_shop_next_door():
    assert drive_out(one_visit(0.02, traffic=[], travel={"parking_minutes": 5})) < 0.5


def test_late_arrivals_are_as_likely_as_the_scatter_says():
    plan = one_visit(120, traffic=[], learned=A_MINUTE_A_KM)
    many = replace(plan.calendar, stops=plan.calendar.stops.iloc[np.tile(range(3), 200)])
    plain, padded = lateness(replace(plan, calendar=many), 0.15)
    spread = 0.3 * (15 / 120) ** 0.25
    expected = [norm.sf(np.log(limit / 120) / spread + spread / 2) for limit in (135, 153)]
    assert [plain.arrivals, padded.arrivals] == pytest.approx(expected, abs=0.01)
    assert padded.days < plain.days / 2


def test_a_plan_with_a_reserve_is_judged_by_its_drives_without_it():
    plain, padded = (one_visit(90, traffic=[], learned=A_MINUTE_A_KM, travel={"reserve": r}) for r in (0, 0.2))
    assert drive_out(padded) == pytest.approx(1.2 * drive_out(plain))
    assert np.array(lateness(padded)) == pytest.approx(np.array(lateness(plain, 0.2)))


def test_a_plan_says_where_the_drives_do_not_reach():
    kinds = [
        [n.kind for n in driving_notes(one_visit(km, learned=A_MINUTE_A_KM | {"reach": (1, 9)}))] for km in (8, 60)
    ]
    assert kinds == [["times_learned"], ["times_learned", "beyond_the_drives"]]


@pytest.mark.parametrize("planned", [False, True])
def test_ten_drives_are_short_and_long_and_between_real_places(planned):
    problem = problem_of(town(0, 60), [rep("R", 25)])
    sample = sample_drives(problem, engine.assign(problem).calendar if planned else None)
    km = np.hypot((sample["from_lat"] - sample["to_lat"]) * 111.2, (sample["from_lon"] - sample["to_lon"]) * 68.5)
    assert len(sample) == 10
    assert km.iloc[0] < 4 < 15 < km.iloc[-1]
    lat_of = {c.customer_id: c.lat for c in problem.customers} | {"R": 52}
    assert sample["from"].map(lat_of).tolist() == sample["from_lat"].tolist()


def test_the_link_holds_two_positions_and_nothing_else():
    assert directions_link((52.1, 21, -3, -4.5), "foot").endswith(
        "/dir/?api=1&origin=52.10000%2C21.00000&destination=-3.00000%2C-4.50000&travelmode=walking"
    )


def test_the_advice_names_the_country_and_the_area():
    advice = map_advice(problem_of(town(0, 20), [rep("R")]))
    assert "extract of Poland" in advice
    assert "latitudes 51.8 to 52.2" in advice


@dataclass(frozen=True)
class River:
    """It runs from north to south at east 0, and its only bridge lies 25 km to the south."""

    zones: tuple = ()
    name: str = "river roads"

    def km(self, places):
        points, bridge = points_of(places), points_of([customer("", 0, -25)])
        west, over = np.array([place.lon < 21 for place in places]), cdist(points, bridge)
        return np.where(west[:, None] == west, cdist(points, points), over + over.T).astype(np.float32)

    def among(self, places, pulse):
        km = self.km(places)
        return lambda chosen: Legs(2 * (table := km[None][:, chosen][:, :, chosen]), table)


def test_the_surrogate_sees_the_banks_of_a_river_apart():
    problem = problem_of(town(0, 200), [rep("W", -1, 8), rep("E", 1, -8)], roads=River())
    points, homes, crossings = ProblemData(problem).as_driven
    real = 2 * River().km([*problem.customers, *problem.reps])[:-2, -2:]
    crow = cdist(points_of(problem.customers), points_of(problem.reps))
    seen = crossings.lines.minutes(cdist(points, homes))
    assert np.abs(seen - real).sum() < 0.2 * real.sum() < np.abs(crow * real.sum() / crow.sum() - real).sum() / 2


def test_even_plain_clusters_then_keep_to_their_banks():
    problem = problem_of(town(0, 120), [rep("W", -1, 8), rep("E", 1, -8)], roads=River())
    rep_of = engine.assign(problem, method="clusters", calendar=False).rep_of
    assert np.mean([(rep_of[c.customer_id] == "W") == (c.lon < 21) for c in problem.customers]) > 0.9


def test_a_new_customer_gets_the_detour_of_its_neighbours():
    places = [*town(0, 150), customer("New", 4, 5)]
    real, found = River().km(places), np.append(np.arange(150), -1)

    def given(indices):
        return np.where((indices[:, None] < 0) | (indices < 0), np.nan, real[np.ix_(indices, indices)])

    filled = GapFiller("", given, found, points_of(places)).between(np.arange(151))
    assert (filled[:150, :150] == real[:150, :150]).all()
    assert np.abs(filled[-1] - real[-1]).sum() < 0.1 * real[-1].sum()
    assert filled[-1, -1] == 0
