"""Two tabs of one browser. What an older tab does is applied to the present state, or refused in so many words."""

import re
import threading
from pathlib import Path
from random import Random

import pytest

from engine.projects.changes import Change, OutOfDate, Part
from engine.projects.choices import locked, undone
from pages.components.state.keys import SCOPED
from tests.pages.visitor import tab_of, unescaped
from tests.stories import GRID, QUICK, TOWN_REPS, TOWNS, planned

STALE, REFUSED = "This page was out of date", "Your change was not made"
PAGES = (
    "customers",
    "team",
    "rules",
    "run",
    "territories",
    "by_hand",
    "routes",
    "compare",
    "export",
    "what_if",
    "scenarios",
)
WITH_STATE = {
    "selectbox",
    "multiselect",
    "number_input",
    "text_input",
    "toggle",
    "checkbox",
    "radio",
    "button_group",
    "slider",
}


@pytest.fixture
def tabs(visitor, new_visitor):
    def both(first, second):
        visitor.begin_with(planned(TOWNS, TOWN_REPS, QUICK))
        visitor.open(first)
        return visitor, tab_of(visitor, new_visitor, second)

    return both


def test_only_the_state_package_touches_the_session_state():
    pages = Path(__file__).parents[2] / "pages"
    users = {path.parent.name for path in pages.rglob("*.py") if "session_state" in path.read_text("utf-8")}
    assert users == {"state"}


def test_an_older_tab_s_cell_undoes_neither_an_edit_nor_an_upload(tabs):
    old, new = tabs("customers", "customers")
    new.edit_cell(0, 3, "14")
    old.edit_cell(1, 3, "28")
    old.sees(REFUSED)
    old.edit_cell(1, 3, "28")
    assert not old.count(STALE)
    assert old.workspace.inputs.customers.cells["interval_days"].tolist()[:3] == ["14", "28", "7"]
    new.settle()
    new.upload("customers", "grid.csv", GRID)
    old.edit_cell(2, 3, "56")
    old.sees(REFUSED)
    assert old.workspace.inputs.customers.name == "grid.csv"


def test_changes_that_do_not_bear_on_each_other_are_both_made(tabs):
    old, new = tabs("rules", "rules")
    new.fill("Per hour", 55)
    old.fill("Per km", 2)
    costs = old.workspace.inputs.settings.costs
    assert (costs.hourly_rate, costs.cost_per_km, old.field("Per hour").value, old.count(STALE)) == (55, 2, 55, 0)


def test_nothing_from_an_older_tab_lands_in_the_scenario_that_another_has_opened(tabs):
    old, new = tabs("rules", "scenarios")
    new.click("Duplicate")
    old.fill("Per hour", 55)
    old.sees(REFUSED)
    old.open("what_if")
    old.choose("Who leaves?", "Rep East")
    new.choose("Scenario", "Base")
    old.click("Share out the customers")
    old.sees(STALE)
    assert [each.inputs.settings.costs.hourly_rate for each in old.workspace.project.scenarios] == [40, 40]


def test_a_what_if_on_inputs_that_have_changed_is_refused(tabs):
    old, new = tabs("what_if", "rules")
    old.choose("Who leaves?", "Rep East")
    new.fill("Per hour", 55)
    old.click("Share out the customers")
    old.sees(REFUSED)
    assert len(old.workspace.project.scenarios) == 1


def test_no_edit_by_hand_is_made_during_a_run_which_would_reverse_it(tabs):
    session, going = tabs("run", "run")[0].workspace.session, threading.Event()
    basis = session.open.apply(Change(session.open.basis, Part.PLAN, lambda scenario: locked(scenario, ["W1"])))
    session.submit("plan", lambda *_: [{}] * going.wait())
    try:
        with pytest.raises(OutOfDate, match="under way"):
            session.open.apply(Change(basis, Part.PLAN, undone))
    finally:
        going.set()


class Walk:
    """Random steps in two tabs. After each, what a tab shows is held against the project on disk."""

    def __init__(self, seed, tabs, new_visitor):
        self.random, self.tabs, self.new_visitor = Random(seed), list(tabs), new_visitor
        self.work = self.tabs[0].workspace

    def stored(self):
        self.work.session.open.autosave.wait()
        return self.work.session.store.slot(self.work.session.open.autosave.slot.key).load()

    def step(self):
        """One tab opens a page, the other may do something meanwhile, and then the first acts on what it saw."""
        first, second = self.random.sample([0, 1], 2)
        finish = self.begin(first)
        if self.random.random() < 0.5:
            self.begin(second)()
        finish()

    def begin(self, k):
        tab = self.tabs[k]
        act = self.random.choice([self.rule, self.cell, self.run, self.what_if, self.undo, self.switch, self.reload])(
            tab, k
        )
        seen = self.work.project.scenarios.index(self.work.scenario)

        def finish():
            before = self.stored()
            done = act(seen)
            told = tab.count(STALE)
            tab.idle()
            after = self.stored()
            assert done(after) or told, "A change was dropped without a word."
            for number, (old, new) in enumerate(zip(before.scenarios, after.scenarios, strict=False)):
                assert number == seen or self.inputs_of(old) == self.inputs_of(new), "Another scenario was changed."

        return finish

    @staticmethod
    def inputs_of(scenario):
        return scenario.inputs.settings, scenario.inputs.customers.cells.to_numpy().tolist(), scenario.choices

    def rule(self, tab, _):
        tab.open("rules")
        rate = self.random.randrange(3000, 6000) / 100

        def act(seen):
            tab.fill("Per hour", rate)
            return lambda project: project.scenarios[seen].inputs.settings.costs.hourly_rate == rate

        return act

    def cell(self, tab, _):
        tab.open("customers")
        row, days = self.random.randrange(12), str(self.random.randrange(7, 29))

        def act(seen):
            cells = self.work.project.scenarios[seen].inputs.customers.cells["interval_days"].tolist()
            tab.edit_cell(row, 3, days)
            now = self.work.project.scenarios[seen].inputs.customers.cells["interval_days"].tolist()
            assert now[:row] + now[row + 1 :] == cells[:row] + cells[row + 1 :], "Another edit was undone."
            return lambda project: project.scenarios[seen].inputs.customers.cells["interval_days"].iloc[row] == days

        return act

    def run(self, tab, _):
        tab.open("run")

        def act(seen):
            tab.click("Run again")
            return lambda project: project.scenarios[seen].up_to_date

        return act

    def what_if(self, tab, _):
        tab.open("what_if")
        tab.tab("Too much work")

        def act(seen):
            scenarios = len(self.work.project.scenarios)
            tab.click("Stretch the intervals")
            return lambda project: (
                len(project.scenarios) > scenarios and project.scenario.parent == project.scenarios[seen].key
            )

        return act

    def undo(self, tab, _):
        opened, customer = self.work.session.open, self.random.choice(["W1", "W2", "E3"])
        opened.apply(Change(opened.basis, Part.PLAN, lambda scenario: locked(scenario, [customer])))
        earlier = self.work.scenario.undo[-1].choices
        tab.open("by_hand")

        def act(seen):
            tab.click("Undo")
            return lambda project: project.scenarios[seen].choices == earlier

        return act

    def switch(self, tab, _):
        tab.open("scenarios")
        wanted = self.random.randrange(len(self.work.project.scenarios))

        def act(_):
            tab.widget("button", "Open", wanted).click()
            tab.settle()
            return lambda project: project.scenario is project.scenarios[wanted]

        return act

    def reload(self, tab, k):
        self.tabs[k] = tab_of(tab, self.new_visitor, "territories")
        return lambda _: lambda _: True

    def check(self, tab, page):
        tab.open(page)
        tab.idle()
        project = self.stored()
        scenario, plan = project.scenario, project.scenario.result.plan
        assert [node.label for node in tab.nodes() if node.type in WITH_STATE and SCOPED not in str(node.key)] == []
        if len(project.scenarios) > 1:
            chooser = tab.field("Scenario")
            assert chooser.options[chooser.index] == scenario.name
        if page == "rules":
            assert tab.field("Per hour").value == scenario.inputs.settings.costs.hourly_rate
        if page == "customers":
            shown = next(each for each in tab.app.get("dataframe") if "editor-" in each.proto.id).value
            assert shown["c3"].tolist() == scenario.inputs.customers.cells["interval_days"].tolist()
        if page in ("territories", "by_hand"):
            assert tab.figure("Spent in 28 days") == f"{plan.cost.spent:,.0f}"
            assert tab.figure("Visits planned") == f"{plan.tally.planned} of {plan.visits_asked}"
        if page in ("run", "territories", "routes", "compare", "export"):
            assert bool(tab.count("older than your inputs")) != scenario.up_to_date
        if page == "compare":
            assert (
                tab.figure("Driving")
                == f"{(scenario.versus or scenario.result).comparison.figure('km', 'after'):,.0f} km"
            )
        if page == "scenarios":
            spent = re.findall(
                r"Spent in 28 days \| ([\d,]+)", unescaped("".join(each.value for each in tab.app.markdown))
            )
            assert spent == [f"{each.result.plan.cost.spent:,.0f}" for each in project.scenarios]


@pytest.mark.parametrize("seed", [0, pytest.param(1, marks=pytest.mark.slow), pytest.param(2, marks=pytest.mark.slow)])
def test_random_steps_in_two_tabs_lose_nothing_and_every_page_shows_the_stored_project(seed, tabs, new_visitor):
    walk = Walk(seed, tabs("run", "run"), new_visitor)
    for page in walk.random.sample(PAGES, len(PAGES)):
        walk.step()
        walk.check(walk.random.choice(walk.tabs), page)
