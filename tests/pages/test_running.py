"""Starting, cancelling and outdating a run, and the first visit."""

import pytest

from engine.files.samples import SAMPLES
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
    visitor.choose("Method", "The paper's elimination")
    visitor.run()
    options = visitor.workspace.result.plan.problem.settings.search
    assert (options.method, options.samples) == ("paper", 3)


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
