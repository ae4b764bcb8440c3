"""Work that could be lost without a word, and widgets that could outlive what they were about."""

import threading
from dataclasses import replace

import pytest

from engine.files.samples import SAMPLES
from engine.projects import choices
from engine.projects.project import Project, Scenario
from engine.runs.workers import Threads
from tests.stories import GRID, GRID_REPS, QUICK, TOWN_REPS, TOWNS, planned, project


def edited(saved, edit, **values):
    return Project("mine", (replace(saved.scenario, **edit(saved.scenario), **values),))


def test_the_defaults_can_be_undone_and_an_empty_rules_file_changes_nothing(visitor):
    visitor.begin_with(project(TOWNS, TOWN_REPS, "costs.hourly_rate = 55"))
    visitor.open("rules")
    visitor.upload("rules", "empty.toml", "# nothing")
    visitor.sees("holds no rules")
    for button, rate in (("Back to the defaults", 40), ("Undo", 55), ("Redo", 40)):
        visitor.click(button)
        assert visitor.field("Per hour").value == rate


def test_the_list_of_reps_comes_back_after_a_head_count(visitor):
    visitor.begin_with(project(TOWNS, TOWN_REPS, QUICK))
    visitor.open("team")
    visitor.click("Use a head count instead")
    visitor.fill("How many reps are there?", 3)
    visitor.click("Undo")
    visitor.sees("2 reps from team.csv")


def test_a_rule_that_is_not_applied_yet_holds_up_saving_and_every_run(visitor):
    visitor.begin_with(edited(planned(TOWNS, TOWN_REPS, QUICK), lambda scenario: choices.locked(scenario, ["W1"])))
    visitor.open("rules")
    visitor.tab("Working time")
    visitor.fill("Basic hours a day", 12)
    assert visitor.widget("download_button", "Save rules").proto.disabled
    visitor.open("by_hand")
    visitor.click("Optimise the rest")
    visitor.sees("not applied yet (labour)")
    assert visitor.workspace.job is None


def test_a_what_if_keeps_locks_and_the_time_zone_and_is_headlined_against_its_parent(visitor):
    saved = planned(TOWNS, TOWN_REPS, QUICK + "\ncosts.fixed_cost_year = 100000")
    visitor.begin_with(edited(saved, lambda scenario: choices.locked(scenario, ["W1"]), time_zone="Europe/Lisbon"))
    visitor.open("what_if")
    visitor.tab("A rep joins")
    visitor.fill("Latitude", 20.1)
    visitor.fill("Longitude", 50)
    visitor.click("Make room for this rep")
    visitor.sees("New rep cannot live at 20.1, 50")
    visitor.fill("Latitude", 50)
    visitor.fill("Longitude", 20.1)
    visitor.run("Make room for this rep")
    visitor.sees("Against “Base”: Costs about")
    scenario = visitor.workspace.scenario
    assert (scenario.choices, scenario.time_zone) == ({"W1": "A"}, "Europe/Lisbon")
    visitor.go("Export")
    assert "Against “Base”: Costs about" in visitor.download("Download report")
    visitor.go("What if")
    assert visitor.field("Starting from").value == "This scenario's plan"


def test_a_late_cancel_says_that_the_new_plan_is_there(visitor, monkeypatch):
    def comparing(*_, monitor, **__):
        began.set()
        while True:
            monitor.pulse()
            threading.Event().wait(0.01)

    began = threading.Event()
    visitor.begin_with(planned(TOWNS, TOWN_REPS, QUICK))
    monkeypatch.setattr("engine.projects.work.compare", comparing)
    visitor.open("run")
    visitor.click("Run again")
    visitor.wait_for(began.is_set)
    visitor.work_out("Skip the comparison", "The new plan is finished and saved")


def test_a_rep_without_visits_and_a_simulated_future_do_not_carry_over(visitor):
    visitor.begin_with(planned(GRID, GRID_REPS + "C,Far,40,-3\n", QUICK))
    visitor.open("routes")
    visitor.choose("Rep", "Far")
    visitor.sees("has no visits")
    visitor.choose("Rep", "<b>West</b>")
    assert not visitor.count("has no visits")
    visitor.fill("Calendar", 1)
    visitor.workspace.session.begin(planned(TOWNS, TOWN_REPS, QUICK))
    visitor.settle()
    assert visitor.field("Calendar").value == 0


def test_search_ignores_accents_and_lists_all_matches_and_a_card_tells_of_a_move_by_hand(visitor):
    saved = planned(GRID, GRID_REPS, QUICK)
    other = "B" if saved.scenario.result.plan.rep_of["013"] == "A" else "A"
    with Threads(1) as workers:
        visitor.begin_with(edited(saved, lambda scenario: choices.moved(scenario, ["013"], other, workers)))
    visitor.open("territories")
    visitor.fill("Find a customer by name or id", "cafe")
    visitor.sees("Moved by hand, and locked here")
    visitor.fill("Find a customer by name or id", "shop")
    assert len(visitor.field("24 customers match").options) == 24


def test_bad_rows_are_marked_in_the_table_until_they_are_mended(visitor):
    def table():
        return next(each for each in visitor.app.get("dataframe") if "editor-" in each.proto.id).value

    visitor.begin_with(project("lat,lon,interval_days\n50,20,7\n50,20.1,soon\n", TOWN_REPS))
    visitor.open("customers")
    assert table()["check"].tolist() == ["", "⛔ interval_days"]
    visitor.edit_cell(1, 2, "14")
    assert "check" not in table()


@pytest.mark.parametrize(
    "rule", ["keep_together.column = 'zone'", "balance.columns.zone = 0.1", "search.max_moved_by = 'zone'"]
)
def test_a_rule_that_names_a_missing_column_says_so_on_rules(visitor, rule):
    visitor.begin_with(project(TOWNS, TOWN_REPS, rule))
    visitor.open("rules")
    assert "zone" in visitor.app.error[0].value


def test_prices_in_another_currency_are_named_before_the_run_and_scaled_by_a_click(visitor):
    visitor.begin_with(
        project(TOWNS, TOWN_REPS, "costs = {hourly_rate = 4000, overtime_rate = 6000, cost_per_km = 100}")
    )
    visitor.open("run")
    visitor.click("Scale these prices by 100")
    assert (visitor.workspace.inputs.settings.costs.missed_visit, visitor.count("another currency")) == (20_000, 0)


def test_the_tiles_add_up_and_the_team_page_agrees_with_them(visitor):
    visitor.begin_with(planned("lat,lon,interval_days\n50,20,1\n40,-3,7\n", TOWN_REPS, QUICK))
    visitor.open("territories")
    tiles = [visitor.figure(label) for label in ("Visits planned", "Missed visits", "No workable day")]
    assert tiles == ["20 of 32", "4", "8"]
    visitor.go("Team")
    visitor.sees("about 4 of 24 visits to be missed")


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda sample: sample.name)
def test_the_samples_have_their_country_s_holidays_and_no_interval_that_a_weekend_can_swallow(sample):
    problem = sample.inputs().read().require()
    assert problem.settings.labour.holidays == "PL"
    assert min(customer.interval_days for customer in problem.customers) >= 5


def test_one_s_own_list_keeps_the_rules_that_one_changed_in_a_sample_but_not_the_sample_s_own(visitor):
    inputs = SAMPLES[0].inputs()
    visitor.begin_with(Project("Sample", (Scenario(inputs=inputs),), sample=inputs))
    visitor.open("rules")
    visitor.fill("Per hour", 55)
    visitor.open("customers")
    visitor.upload("customers", "mine.csv", GRID)
    rules = visitor.workspace.inputs.settings
    assert (rules.costs.hourly_rate, rules.costs.currency, rules.labour.holidays) == (55, "", "")
