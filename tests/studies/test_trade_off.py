import pytest

import engine
from engine.studies.paired_pricing import compare
from engine.studies.trade_off import plan_at, trade_off
from tests.towns import edited, two_towns


def test_each_point_keeps_its_cap_and_its_plan_is_priced_afresh():
    problem = two_towns(strays=6)
    curve = trade_off(problem, [1, 0, 0.125])
    points = curve.points
    assert points["cap"].tolist() == [0, 0.125, 1]
    assert (points["moved_share"] <= points["cap"]).all()
    assert 0 == points["saving"][0] < points["saving"][1] < points["saving"][2]
    plan = plan_at(problem, curve, 1)
    found = compare(plan)
    assert found.moved == points["moved"][1]
    assert 0 < abs(found.money_saved - points["money_saved"][1]) < found.margin + points["money_saved_margin"][1]
    assert plan.problem.settings.search.max_moved == 0.125
    assert len(plan.calendar.stops)


def test_a_cap_that_the_rules_cannot_keep_is_left_out_with_a_note():
    problem = edited(two_towns(), C0={"allowed_reps": ("East",)})
    curve = trade_off(problem, [0, 0.5])
    assert curve.points["cap"].tolist() == [0.5]
    assert "limit of 0%" in curve.notes[-1]
    with pytest.raises(engine.InputError, match="Raise the limit"):
        trade_off(problem, [0])
