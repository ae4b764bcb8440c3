from pathlib import Path

import pytest

import engine
from engine.model.terms.presets import PRESETS
from tests.problems import customer, problem_of, rep, town
from tests.reference import replay


@pytest.mark.parametrize("name", PRESETS)
def test_a_preset_gives_legal_calendars_with_the_breaks_it_asks_for(name):
    problem = problem_of(town(0, 60, visit_minutes=30), [rep("R")], costs={"hourly_rate": 20})
    settings = PRESETS[name].applied_to(problem.settings)
    plan = engine.assign(problem.with_settings(**dict(settings)))
    replay(plan)
    assert ("break" in set(plan.calendar.stops["kind"])) == (name != "us")
    assert settings.costs.overtime_rate == (60 if name in ("eu", "germany") else 30)


def test_the_manual_gives_each_presets_source_and_limits():
    manual = " ".join((Path(__file__).parents[2] / "docs/labour-law.md").read_text("utf-8").split())
    assert all(preset.source in manual and preset.leaves_out in manual for preset in PRESETS.values())


@pytest.mark.parametrize(
    ("before", "preset", "after"),
    [
        ("US", "eu", ""),
        ("PL", "eu", "PL"),
        ("DE-BY", "germany", "DE-BY"),
        ("DE-BY", "poland", "PL"),
        ("US", "california", "US-CA"),
    ],
)
def test_holidays_stay_only_where_the_preset_s_law_holds(before, preset, after):
    settings = engine.Settings(labour={"holidays": before, "extra_holidays": ["2027-12-24"]})
    labour = PRESETS[preset].applied_to(settings).labour
    assert (labour.holidays, bool(labour.extra_holidays)) == (after, after == before)


@pytest.mark.parametrize("name", ["us", "california"])
def test_in_the_us_the_drive_to_a_night_away_is_working_time(name):
    far = [customer("Far", 400, interval_days=7)]
    problem = problem_of(far, [rep("R")], overnight={"max_nights": 2}, labour={"working_hours": "Mo-Fr 06:00-18:00"})
    settings = PRESETS[name].applied_to(problem.settings).changed(labour={"break_after_hours": 0})
    replay(plan := engine.assign(problem.with_settings(**dict(settings))))
    assert plan.workload["nights"].sum() == 1
    assert plan.workload["hours"].sum() > 14
