"""A real server and a real Chromium."""

import os

import pytest
from playwright.sync_api import Error, expect, sync_playwright

from tests.browser.planner import PATIENCE_MS, Planner, launch, new_profile
from tests.browser.server import Server


@pytest.fixture(scope="package")
def browser():
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        try:
            chromium = launch(playwright)
        except Error as error:
            reason = f"No browser: install Chromium, or run `playwright install chromium`. {error.message[:200]}"
            (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
        yield chromium
        chromium.close()


@pytest.fixture(scope="package")
def server(browser, tmp_path_factory):
    server = Server(tmp_path_factory.mktemp("server") / "log.txt")
    server.start()
    yield server
    server.stop()


@pytest.fixture(scope="package")
def idle_profiles(browser):
    return []


@pytest.fixture
def new_planner(browser, server, idle_profiles):
    """Makes visitors, and fails the test if the server logs a traceback meanwhile."""
    planners, logged = [], len(server.log.read_text())

    def make(at=server):
        planners.append(Planner(idle_profiles.pop() if idle_profiles else new_profile(browser), at))
        return planners[-1]

    yield make
    for planner in planners:
        planner.leave()
        idle_profiles.append(planner.context)
    assert "Traceback" not in server.log.read_text()[logged:]


@pytest.fixture
def planner(new_planner):
    return new_planner()
