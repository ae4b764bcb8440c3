"""The redraws of a large team, district by district."""

from dataclasses import replace

import numpy as np
import pytest

import engine
from engine.planning import simulating
from engine.territories.constraints.balance import Band
from engine.territories.constraints.units import find_units
from engine.territories.local_search import districts
from engine.territories.local_search.partition import bisected
from engine.territories.parameters import REBALANCE, REDRAWS
from engine.territories.surrogate.typical_days import tour_costs
from engine.territories.surrogate.unit_costs import build_surrogate
from tests.problems import problem_of, rep, town

TEAM = [rep(f"{x}{y}", 10 * x - 15, 10 * y - 10) for x in range(4) for y in range(3)]
BAND = Band(0.9, 1.1)


@pytest.fixture(autouse=True)
def _small_districts(monkeypatch):
    monkeypatch.setattr(districts, "REDRAWS", replace(REDRAWS, district=4))


@pytest.fixture(scope="module")
def surrogate():
    customers = [replace(c, allowed_reps=("00", "32") * (k % 40 == 0)) for k, c in enumerate(town(0, 480, width_km=40))]
    with simulating(problem_of(customers, TEAM), None, None) as simulator:
        return build_surrogate(simulator.data, find_units(simulator))


def lopsided(surrogate):
    """The western reps have twice the work of the eastern ones."""
    partition = bisected(surrogate.with_terms(basic=np.repeat([2.0, 1.0], 6)), np.random.default_rng(0))
    return partition.corrected(surrogate, tour_costs(surrogate, partition.rep_of)[1])


def redrawn(surrogate, threads):
    around, rng = np.tile(np.arange(len(TEAM)), 8), np.random.default_rng(1)
    with engine.Threads(threads) as workers:
        return districts.redrawn_by_district(
            surrogate, BAND, lopsided(surrogate), around, rng, workers, engine.Monitor(), firmness=REBALANCE.firmness
        )


def test_districts_aim_at_the_whole_teams_fair_share_and_keep_the_rules(surrogate):
    before, after = lopsided(surrogate), redrawn(surrogate, 1)
    hours = tour_costs(surrogate, after.rep_of)[1]
    assert BAND.excess(surrogate, hours) < 0.6 * BAND.excess(surrogate, before.hours(surrogate))
    assert after.hours(surrogate) == pytest.approx(hours, rel=0.02)
    assert surrogate.allowed[np.arange(len(after.rep_of)), after.rep_of].all()


def test_any_number_of_threads_draws_the_same(surrogate):
    assert redrawn(surrogate, 1).rep_of.tolist() == redrawn(surrogate, 3).rep_of.tolist()
