"""Starting, cancelling and outdating a run, and the first visit."""

import pytest

from engine.files.samples import SAMPLES
from engine.runs.monitor import Monitor
from pages.components.state.server import server
from tests.stories import GRID, GRID_REPS, QUICK, TOWN_REPS, planned, project


def test_each_empty_page_says_what_to_do_first(visitor):
    visitor.open()
    for title in ("Team", "Run", "Territories", "Routes", "Export"):
        visitor.go(title)
        visitor.sees("No customers yet")
    visitor.click("Add customers")
    visitor.upload("customers", "empty.csv", " ")
    visitor.sees("empty.csv is empty")


def test_results_say_when_the_inputs_have_moved_on(visitor):
    visitor.begin_with(planned(GRID, GRID_REPS))
    for rate, notices in ((55, 1), (40, 0)):
        visitor.open("rules")
        visitor.fill("Per hour", rate)
        visitor.go("Territories")
        visitor.sees("Workload and cost by rep")
        assert visitor.count("older than your inputs") == notices


def test_a_run_can_be_cancelled(visitor):
    visitor.open("customers")
    visitor.upload("customers", "mine.csv", SAMPLES[0].inputs().customers.cells.to_csv(index=False))
    visitor.go("Team")
    visitor.fill("How many reps are there?", 12)
    visitor.go("Rules")
    visitor.upload("rules", "long.toml", 'horizon.days = 700\n[search]\nmethod = "paper"\nsamples = 1000')
    visitor.open("run")
    visitor.click("Start run")
    visitor.work_out("Cancel", "The run was cancelled")


def test_more_options_reach_the_run(visitor):
    visitor.begin_with(project(GRID, GRID_REPS, QUICK))
    visitor.open("run")
    visitor.fill("Futures per step", 3)
    visitor.choose("Method", "The paper's method")
    visitor.run()
    options = visitor.workspace.result.plan.problem.settings.search
    assert (options.method, options.samples) == ("paper", 3)


def test_the_papers_method_is_offered_beside_the_best_and_shows_each_reps_load(visitor):
    visitor.begin_with(project(GRID, GRID_REPS, QUICK))
    visitor.open("run")
    (choice,) = visitor.app.radio
    assert (choice.options, choice.value) == (["Best", "The paper's method"], "best")
    choice.set_value("paper")
    visitor.settle()
    assert visitor.field("Method").value == "paper"
    visitor.run()
    assert visitor.workspace.result.plan.history[0].stage.startswith("Round 1")
    visitor.sees("Each rep's load")
    visitor.choose("Method", "Random, for comparison")
    assert visitor.app.radio[0].value == "random"


def test_rules_that_contradict_each_other_are_named_before_the_run(visitor):
    visitor.begin_with(project("lat,lon,current_rep,locked,group\n50,20,A,yes,G\n50,20.1,B,yes,G\n", TOWN_REPS))
    visitor.open("run")
    visitor.sees("Group G must share a rep")
    assert visitor.button("Start run").disabled


def test_a_new_project_keeps_the_earlier_one_until_that_is_deleted(visitor):
    visitor.open("customers")
    visitor.upload("customers", "mine.csv", GRID)
    visitor.go("Start")
    visitor.click("New project")
    visitor.sees("Upload your customer list")
    visitor.go("Start")
    visitor.click("Open")
    visitor.sees("From mine.csv")
    visitor.go("Start")
    visitor.click("Delete")
    visitor.click("Delete for good")
    visitor.sees("Bring your customers")


@pytest.mark.parametrize(("link", "heading"), [("See the visits", "Routes"), ("Change the rules", "Rules")])
def test_a_plan_s_warnings_come_first_and_lead_to_their_pages(visitor, link, heading):
    customers = "customer_id,lat,lon,interval_days\nnear,50,20.1,84\nnext,50,20.2,84\nfar,40,-3,7\n"
    visitor.begin_with(planned(customers, TOWN_REPS, QUICK + "\nstretch.enabled = true"))
    visitor.open("territories")
    (warning,), (note,) = visitor.app.warning, visitor.app.info
    assert warning.value.index("No rep serves") < warning.value.index("is much shorter")
    assert "No interval was stretched" in note.value
    visitor.click(link)
    assert visitor.app.title[0].value == heading


def test_a_stopped_run_says_that_it_was_cut_short_and_what_it_skipped(visitor, monkeypatch):
    monkeypatch.setattr(Monitor, "record", lambda monitor, step: (monitor.history.append(step), monitor.hurry()))
    visitor.begin_with(project(GRID, GRID_REPS, QUICK))
    visitor.open("run")
    visitor.work_out("Start run", "Cut short after")
    visitor.sees("balancing the hours")
    assert not visitor.count("Finished") + visitor.count("Hours balanced")


@pytest.mark.parametrize("by_the_planner", [True, False])
def test_after_a_restart_a_run_counts_as_lost_unless_the_planner_had_cancelled_it(visitor, new_visitor, by_the_planner):
    visitor.begin_with(project(GRID, GRID_REPS, 'horizon.days = 700\nsearch = {method = "paper", samples = 1000}'))
    visitor.open("run")
    visitor.click("Start run")
    assert not visitor.count("A run was lost")
    session = visitor.workspace.session
    visitor.click("Cancel") if by_the_planner else server().queue.cancel_all()
    visitor.idle()
    restarted = new_visitor()
    restarted.begin_with(session.store.slot(session.open.autosave.slot.key).load())
    restarted.open("run")
    assert restarted.count("A run was lost") == (not by_the_planner)
