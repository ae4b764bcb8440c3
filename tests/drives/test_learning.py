"""What is learned from drives whose truth is known, and what is not."""

from dataclasses import replace

import numpy as np
import pytest

import engine
from engine.model.settings import Settings
from engine.notes.on_drives import Fault
from engine.travel.learning.drive_log import Drives
from engine.travel.learning.estimating import TravelModel
from engine.travel.learning.fitting import fit
from engine.travel.learning.lesson import learn, weighted_error
from engine.travel.reliability import legs_of
from engine.views.learned_words import learned_words
from tests.logbooks import MONDAY, drives, true_minutes
from tests.problems import position, random_problem, rep, with_driving

DEFAULT = TravelModel(Settings())
NO_TRAFFIC = TravelModel(Settings(traffic=()))
UNSEEN = drives(1000, seed=99)


def eastwards(*km, start=0, **known):
    ends = [[list(position(east, 0).values()) for east in (start, start + length)] for length in km]
    return Drives.between(np.array(ends), **known)


def taught(made, model=DEFAULT):
    return model.having(fit(model, made)[0])


@pytest.mark.parametrize(("count", "noise", "total", "single"), [(10, 0, 0.05, 0.06), (300, 0.15, 0.03, 0.04)])
def test_unseen_drives_are_foreseen(count, noise, total, single):
    assert weighted_error(DEFAULT.times(UNSEEN)[0], UNSEEN.minutes) > 0.15
    minutes = taught(drives(count, noise=noise)).times(UNSEEN)[0]
    assert minutes.sum() == pytest.approx(UNSEEN.minutes.sum(), rel=total)
    assert weighted_error(minutes, UNSEEN.minutes) < single


def test_the_stated_error_and_spread_are_those_of_the_noise():
    learned = learn(DEFAULT, drives(400, noise=0.2), "log.csv").learned
    assert (learned.error, learned.spread) == pytest.approx((0.2 * (2 / np.pi) ** 0.5, 0.2), abs=0.025)
    assert (learned.file, learned.error_before > learned.error) == ("log.csv", True)


@pytest.mark.parametrize("seed", range(3))
def test_noise_is_taken_for_no_rep_and_no_patch_and_no_rush_hour(seed):
    learned = fit(NO_TRAFFIC, drives(400, seed, noise=0.2, timed=True, reps=list("ABCDE")))[0]
    assert (learned.paces, learned.patches, learned.traffic) == ({}, (), None)


def test_short_drives_alone_leave_long_ones_near_the_rules():
    slow = drives(200, width_km=4)
    model, far = taught(replace(slow, minutes=1.5 * slow.minutes)), eastwards(2, 10, 50, 400)
    ratios = model.times(far)[0] / DEFAULT.times(far)[0]
    assert ratios[0] > 2
    assert (np.diff(ratios) < 0).all()
    assert ratios[-1] < 1.25


def test_faulty_records_are_named_and_do_no_harm():
    made = drives(300, noise=0.1)
    made.minutes[:10] = 0
    made.minutes[10:25] += 60
    made.ends[25:30, 1] = 0
    made.ends[30:33, 1] = made.ends[30:33, 0]
    lesson = learn(DEFAULT, replace(made), "")
    faults = lesson.drives["fault"].tolist()
    assert faults[:33] == [Fault.NO_TIME] * 10 + [Fault.TOO_SLOW] * 15 + [Fault.TOO_FAST] * 5 + [Fault.SAME_PLACE] * 3
    assert lesson.learned.drives == 267
    assert DEFAULT.having(lesson.learned).times(UNSEEN)[0].sum() == pytest.approx(UNSEEN.minutes.sum(), rel=0.02)


def test_two_drives_teach_nothing():
    assert learn(DEFAULT, drives(2), "").learned is None


def test_a_rush_hour_is_found_on_its_weekday_and_the_rules_own_are_dropped():
    made = drives(3000, noise=0.1, timed=True)
    friday = Settings(traffic=[{"days": "Fr", "start": "15:00", "end": "18:00", "factor": 1.7}])
    slowed = TravelModel(friday).times(made)[0] / NO_TRAFFIC.times(made)[0]
    model = taught(replace(made, minutes=made.minutes * slowed))
    hours = np.array([4 * 24 + 16, 16, 8, 12], "timedelta64[h]")
    minutes = model.times(eastwards(5, 5, 5, 5, depart=MONDAY + hours))[0]
    assert minutes / true_minutes(5) == pytest.approx([1.7, 1, 1, 1], abs=0.13)
    assert model.times(eastwards(5))[0] == pytest.approx(true_minutes(5), rel=0.05)
    departures = MONDAY + np.arange(4 * 1440 + 800, 4 * 1440 + 1200).astype("timedelta64[m]")
    assert (np.diff(model.times(eastwards(*[25] * 400, depart=departures))[0]) > -1).all()


def test_a_slow_rep_and_a_slow_part_of_the_map_are_told_apart():
    made = drives(1500, noise=0.1, reps=list("ABCD"))
    in_the_west = (made.ends[..., 1] < position(-15, 0)["lon"]).mean(axis=1)
    model = taught(replace(made, minutes=made.minutes * (1 + 0.5 * in_the_west) * np.where(made.rep == "A", 1.3, 1)))
    paces = model.settings.learned.paces
    assert paces["A"] / paces["B"] == pytest.approx(1.3, abs=0.04)
    ratios, west = model.times(UNSEEN)[0] / UNSEEN.minutes, UNSEEN.ends[..., 1] < position(-15, 0)["lon"]
    assert ratios[west.all(axis=1)].mean() / ratios[~west.any(axis=1)].mean() == pytest.approx(1.5, abs=0.1)


def test_a_cyclist_learns_a_speed_and_does_not_slow_the_cars():
    made = drives(200, reps=["Car", "Bike"])
    made = replace(made, minutes=np.where(made.rep == "Bike", made.crow_km * 1.3 * 60 / 11, made.minutes))
    model = taught(made, replace(DEFAULT, reps=[rep("Car"), rep("Bike", travel_mode="bicycle")]))
    assert model.settings.learned.speeds == {"bicycle": pytest.approx(11)}
    assert model.times(UNSEEN)[0].sum() == pytest.approx(UNSEEN.minutes.sum(), rel=0.03)


def test_a_team_on_foot_learns_its_walking_speed():
    made, walkers = drives(10, width_km=3), TravelModel(Settings(travel={"mode": "foot"}))
    learned = learn(walkers, replace(made, minutes=made.crow_km * 1.3 * 60 / 3.8), "").learned
    assert learned_words(learned, walkers.settings) == {"Speed": "On foot: 3.8 km/h."}


def test_km_are_learned_from_the_believable_ones():
    made = drives(100)
    lesson = learn(DEFAULT, replace(made, km=made.crow_km * np.where(np.arange(100) < 20, 0, 1.7)), "")
    assert lesson.drives["doubtful"].sum() == 20
    assert DEFAULT.having(lesson.learned).times(eastwards(8))[1] == pytest.approx(8 * 1.7, rel=0.02)


def test_days_that_are_slow_throughout_are_noticed():
    made = drives(600, noise=0.15, timed=True, reps=list("ABCDEFGHIJ"))
    day = np.unique(made.rep + made.days.astype(str).astype(object), return_inverse=True)[1]
    moody = replace(made, minutes=made.minutes * np.random.default_rng(1).lognormal(0, 0.15, day.max() + 1)[day])
    assert learn(NO_TRAFFIC, made, "").learned.same_day < 0.1
    assert 0.25 < learn(NO_TRAFFIC, moody, "").learned.same_day < 0.65


@pytest.mark.parametrize("seed", range(6))
def test_estimates_are_the_times_of_a_run(seed):
    problem = with_driving(replace(random_problem(seed, customers=15, breaks=False), roads=None))
    problem = problem.with_settings(travel={"parking_minutes": 0, "reserve": 0})
    legs = legs_of(engine.assign(problem, method="random").calendar).query("crow_km > 0")
    depart = legs["date"].to_numpy("datetime64[us]") + ((legs["arrive"] - legs["minutes"]) * 6e7).to_numpy(
        "timedelta64[us]"
    )
    ends = legs[["from_lat", "from_lon", "lat", "lon"]].to_numpy(float).reshape(-1, 2, 2)
    planned = Drives.between(ends, depart=depart, rep=legs["rep_id"].to_numpy(object))
    minutes, km = TravelModel(problem.settings, None, problem.reps).times(planned)
    assert len(legs) > 1
    assert (minutes, km) == (pytest.approx(legs["minutes"], abs=1e-3), pytest.approx(legs["km"], abs=1e-3))
