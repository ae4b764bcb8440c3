"""From today's territories to a proposal: comparing, a limit on moves, and a what-if."""

import pytest

from tests.pages.visitor import unescaped
from tests.stories import QUICK, TOWN_REPS, TOWNS, project


def verdicts(visitor):
    return {node.key: node for node in visitor.nodes() if str(node.key).startswith("verdict-")}


@pytest.mark.slow
def test_today_is_compared_with_the_proposal_a_capped_one_and_a_what_if(visitor):
    visitor.begin_with(project(TOWNS, TOWN_REPS, QUICK))
    visitor.open("run")
    visitor.run()
    visitor.click("Compare with today")
    assert list(verdicts(visitor)) == ["verdict-better"]
    visitor.sees("95% interval")
    moved = visitor.widget("metric", "Customers moved")
    assert (moved.value, moved.delta) == ("6", "50% of all")
    visitor.tab("How much to change")
    visitor.work_out("Work out the curve", "Use these territories")
    visitor.choose("Click a point, or choose a limit", "At most 20%")
    visitor.work_out("Use these territories", "17% of all")
    visitor.go("What if")
    visitor.choose("Who leaves?", "Rep East")
    visitor.run("Share out the customers")
    visitor.go("Scenarios")
    cards = [node for node in visitor.nodes() if node.key == "current" or str(node.key).startswith("card-")]
    names = [unescaped(card.markdown[0].value).split("**")[1] for card in cards]
    assert names == ["Base", "At most 20% moved", "Without Rep East"]
    assert "12 / 1" in unescaped(cards[-1].markdown[-1].value)
    visitor.work_out("Compare", "The team goes from 2 to 1 rep")
    assert list(verdicts(visitor)) == ["verdict-worse"]
    visitor.sees("more a year")
