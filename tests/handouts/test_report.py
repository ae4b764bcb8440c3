from dataclasses import replace
from html.parser import HTMLParser

import pytest

import engine
from engine.handouts.kinds import hand_out
from engine.studies.paired_pricing import compare
from tests.problems import problem_of, rep, town


class Report(HTMLParser):
    def __init__(self, plan, comparison=None, **options):
        super().__init__()
        self.tags, self.links, self.text = [], [], ""
        self.feed(hand_out("report", plan, comparison, **options).decode())
        self.text = " ".join(self.text.split())

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.links += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data


def test_the_report_fetches_nothing_and_names_stay_text(plan, comparison):
    report = Report(plan, comparison, title="<em>Spring</em>")
    assert report.links == ["data:,"]
    assert not {"script", "img", "em"} & set(report.tags)
    assert [word for word in ("url(", "@import") if word in report.text] == []
    for text in ("<em>Spring</em>", "<script>alert(1)</script>", "../<img src=x>"):
        assert text in report.text


def test_the_headline_is_the_money_whatever_the_penalties_come_to(plan, comparison):
    text = Report(plan, replace(comparison, saving=-987_654)).text
    assert f"{comparison.gain.headline} {comparison.gain.on_money}" in text
    assert (comparison.gain.on_service in text, "987" in text) == (True, False)


@pytest.mark.parametrize(
    ("hours", "told"),
    [
        ("Mo-Su 06:00-21:00; Apr 01-Sep 30 07:00-20:00", "No work on these holidays: Sat 1 May 2027."),
        ("Mo-Fr 06:00-21:00; PH 08:00-12:00", "The working hours allow work on these holidays: Sat 1 May 2027."),
    ],
)
def test_the_report_tells_the_holidays_as_they_are_planned(plan, hours, told):
    problem = plan.problem.with_settings(labour={"holidays": "PL", "working_hours": hours})
    assert told in Report(replace(plan, problem=problem)).text


def test_the_report_has_two_maps_the_hand_overs_and_the_assumptions(plan, comparison):
    report = Report(plan, comparison)
    assert report.tags.count("figure") == 2
    for text in (
        "18 of 24 customers keep their rep",
        "C1 =1+1",
        "straight lines × 1.3",
        *comparison.notes,
        *plan.notes,
    ):
        assert text in report.text


def test_without_today_the_report_describes_the_plan_and_claims_no_saving(plan):
    report = Report(plan)
    assert report.tags.count("figure") == 1
    assert f"{plan.cost.spent:,.0f}" in report.text
    assert [word for word in ("Saves", "Hand-overs", "Today") if word in report.text] == []


def test_a_large_team_gets_a_profile_and_an_appendix_instead_of_a_legend():
    problem = problem_of(town(1, 80, current_rep="R0"), [rep(f"R{q}", q / 4) for q in range(40)])
    plan = engine.schedule(problem, {c.customer_id: f"R{k % 40}" for k, c in enumerate(problem.customers)})
    report = Report(plan, compare(plan))
    assert report.tags.count("polyline") == 2
    assert "R39" in report.text.partition("Appendix: the reps")[2]
