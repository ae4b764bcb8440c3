"""The time that each page of a large project takes in Chromium, and the server's time for editing and saving it.

    python -m benchmarks.pages PROJECT.tplan [--customers 50000] [--reps 400]

The project is generated and planned if the file does not exist. The browser's times are by the clock, from a click
until the page is still, so they need a quiet machine and the extra `test`. The server's are CPU seconds of the whole
process, which include saving in the background.
"""

import argparse
import os
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from statistics import median

from playwright.sync_api import sync_playwright
from scipy.spatial import KDTree
from streamlit.testing.v1 import AppTest

from engine.files.inputs import Inputs
from engine.files.mapping.input_tables import CUSTOMERS, REPS
from engine.geometry.sphere import points_of
from engine.projects import choices, work
from engine.projects.changes import Change, Part
from engine.projects.owners import owner_of, token_or_new
from engine.projects.project import Project, Scenario
from engine.projects.project_file import project_bytes
from engine.projects.store import DATA_VARIABLE
from engine.runs.monitor import Monitor
from engine.runs.workers import Threads
from engine.studies.by_hand import try_move
from pages.components.state.server import server
from pages.components.state.workspace import Workspace
from sample_data.areas import CITY
from sample_data.generator import generate
from tests.browser.planner import STILL_MS, Planner, launch, new_profile
from tests.browser.server import Server
from tests.pages.visitor import Visitor

PAGES = "Customers,Team,Rules,Run,Territories,Routes,Compare,Export,What if,Scenarios,Start"
CUSTOMERS_IN_A_CITY = 1850


def make_project(customers: int, reps: int) -> Project:
    """Plan a generated problem in which today's rep is the one who lives nearest."""
    problem = generate(CITY.tiled(max(customers // CUSTOMERS_IN_A_CITY, 1)), customers, reps, seed=1)
    _, nearest = KDTree(points_of(problem.reps)).query(points_of(problem.customers))
    today = (replace(c, current_rep=problem.reps[q].rep_id) for c, q in zip(problem.customers, nearest, strict=True))
    settings = problem.settings.changed(search={"method": "clusters", "effort": "quick"})
    scenario = Scenario(inputs=Inputs(CUSTOMERS.sheet(today), REPS.sheet(problem.reps), settings=settings))
    with Threads() as workers:
        for changes in work.planning(scenario, workers, Monitor()):
            scenario = replace(scenario, **changes)
    return Project("Large", (scenario,))


def seconds(action: Callable[[], object], clock: Callable[[], float] = time.process_time) -> float:
    start = clock()
    action()
    return clock() - start


@contextmanager
def timed(what: str) -> Iterator[None]:
    start = time.process_time()
    yield
    print(f"{what:<44}{time.process_time() - start:6.2f}", flush=True)


def browse(planner: Planner, data: bytes) -> None:
    def answer(step: Callable[[], object]) -> float:
        return seconds(step, time.perf_counter) - STILL_MS / 1000

    def second_choice(label: str) -> float:
        planner.field(label).click()
        planner.settle()
        return answer(lambda: (planner.page.get_by_role("option").nth(1).click(), planner.settle()))

    planner.paint_maps()
    planner.open()
    planner.click_text("Street map")
    planner.run("Run a sample")  # So that the kernels are loaded.
    planner.go("Start")
    planner.click("Open a project file")
    planner.upload("project", "large.tplan", data)
    planner.close()
    titles = PAGES.split(",")
    rounds = [[answer(partial(planner.go, title)) for title in titles] for _ in range(4)]
    print(f"{'Page':<32}{'First visit':>12}{'Later':>7}")
    for title, first, *later in zip(titles, *rounds, strict=True):
        print(f"{title:<32}{first:12.1f}{median(later):7.1f}")
    for title, what, click in (
        ("Routes", "another rep", partial(second_choice, "Rep")),
        ("Routes", "another day", partial(second_choice, "Day")),
        ("Territories", "find a customer", lambda: answer(lambda: planner.fill("Find a customer by name or id", 123))),
        ("Territories", "one rep alone", partial(second_choice, "Reps to show")),
        ("Territories", "edit by hand", lambda: answer(lambda: planner.click("Edit by hand"))),
        ("Rules", "change a rate", lambda: answer(lambda: planner.fill("Per hour", 41))),
    ):
        planner.go(title)
        print(f"{f'{title}: {what}':<44}{click():7.1f}", flush=True)
        planner.close()


def page(name: str, token: str) -> AppTest:
    visitor = Visitor({}, token)
    visitor.open(name)
    return visitor.app


def measure(data: bytes) -> None:
    server().compiling.join()
    token = token_or_new("")
    page("start", token).run()
    space: Workspace = server().workspaces.visit(owner_of(token), lambda: None)
    with timed(f"Open the file ({len(data) / 1e6:.0f} MB)"):
        space.session.take_file(data, "project")
    assert space.result is not None
    plan, workers = space.result.plan, space.session.workers
    rep, other = plan.problem.reps[:2]
    moving = [customer for customer, rep_id in plan.rep_of.items() if rep_id == rep.rep_id][:5]
    editing = page("by_hand", token).run()
    with timed("Price a move of five customers"):
        try_move(plan, moving, other.rep_id, workers=workers)
    with timed("Make it"):
        space.session.open.apply(
            Change(space.basis, Part.PLAN, lambda now: choices.moved(now, moving, other.rep_id, workers))
        )
    with timed("Save it, with one click meanwhile"):
        saving = seconds(editing.run, time.perf_counter)
        space.session.open.autosave.wait()
    idle = seconds(editing.run, time.perf_counter)
    print(f"{'That click, and one after it (wall clock)':<44}{saving:6.2f}{idle:6.2f}")
    with timed("Draw the territories after it"):
        page("territories", token).run()
    with timed("Change a rule and save"):
        space.set_rules("costs", space.rules("costs") | {"hourly_rate": 41})
        space.session.open.autosave.wait()
    with timed("The Run page after it"):
        page("run", token).run()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("project", type=Path)
    parser.add_argument("--customers", type=int, default=50_000)
    parser.add_argument("--reps", type=int, default=400)
    options = parser.parse_args()
    if not options.project.exists():
        options.project.write_bytes(project_bytes(make_project(options.customers, options.reps)))
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        dashboard = Server(Path(folder, "log.txt"))
        dashboard.start()
        try:
            browse(Planner(new_profile(launch(playwright)), dashboard), options.project.read_bytes())
        finally:
            dashboard.stop()
    print()
    with tempfile.TemporaryDirectory() as os.environ[DATA_VARIABLE]:
        measure(options.project.read_bytes())


if __name__ == "__main__":
    main()
