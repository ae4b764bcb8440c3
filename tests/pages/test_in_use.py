"""The plan in use, from the button that puts it there to the next period."""

import io
import zipfile
from datetime import date, time, timedelta

import pandas as pd
import pytest

from engine.projects.plan_in_use import parts_of
from engine.projects.project_file import project_bytes, read_project
from tests.in_use.weeks import days_of, visits_of
from tests.pages.visitor import tab_of
from tests.stories import GRID, GRID_REPS, QUICK, planned, rows

WEEK_3 = date(2027, 3, 15)
LIST = GRID.replace(",7,s", ",14,s")


def in_use(visitor, weeks=0):
    rules = f"horizon = {{start = 2027-03-01, days = 42}}\ncycle.weeks = {weeks}\n{QUICK}"
    visitor.begin_with(project := planned(LIST, GRID_REPS, rules))
    visitor.open("export")
    visitor.click("Put in use")
    visitor.open("progress")
    set_date(visitor, "Today is", WEEK_3)
    return project.scenario.result.plan


def set_date(visitor, label, day, nth=0):
    visitor.widget("date_input", label, nth).set_value(day)
    visitor.settle()


def submit(visitor, button, *values):
    """Fill in a form, which sends nothing before its button is pressed."""
    for kind, label, value, *nth in values:
        visitor.widget(kind, label, *nth).set_value(value)
    visitor.click(button)


def announced(visitor):
    return parts_of(visitor.workspace.project.in_use)[0].plan


def replan(visitor):
    visitor.open("replan")
    visitor.click("Re-plan from Mon 15 Mar 2027")
    visitor.idle()


def test_the_pages_wait_for_a_plan_in_use(visitor):
    visitor.begin_with(planned(GRID, GRID_REPS, QUICK))
    visitor.open("replan")
    visitor.sees("No plan is in use")


@pytest.mark.parametrize("weeks", [0, 4])
def test_the_monday_of_week_three(visitor, weeks):
    plan = in_use(visitor, weeks)
    earlier = visits_of(plan, before=WEEK_3)
    assert (visitor.figure("Planned so far"), visitor.figure("Skipped")) == (str(len(earlier)), "0")

    visitor.open("visits_done")
    log = earlier[["customer_id", "date"]]
    called_off = log.assign(status=["cancelled", *["done"] * (len(log) - 1)])
    visitor.upload("done", "crm.csv", called_off.to_csv(index=False))
    visitor.click(f"Add {len(log) - 1} visits")
    visitor.sees(f"{len(log) - 1} visits on record")

    ill = visits_of(plan, WEEK_3).query("rep_id == 'A'")["date"].iloc[0].date()
    visitor.open("what_changed")
    submit(visitor, "Add the absence", ("date_input", "From", ill))
    visitor.tab("Appointment")
    terms = ("selectbox", "Customer", "025"), ("date_input", "Day", date(2027, 3, 25)), ("time_input", "Time", time(11))
    submit(visitor, "Add the appointment", *terms)
    visitor.tab("Customers")
    place = ("text_input", "Address or coordinates", "50.035, 20.04")
    submit(visitor, "Add the customer", ("text_input", "Id", "N1"), place)
    visitor.sees("Since the last announcement")

    replan(visitor)
    assert announced(visitor).progress is None
    visitor.pick("Cheapest")
    visitor.click("Accept and announce")
    after = announced(visitor)
    assert after.rep_of == plan.rep_of | {"N1": "B"}
    assert "A" not in visits_of(after, ill, ill + timedelta(1))["rep_id"].tolist()
    assert visits_of(after, date(2027, 3, 25), date(2027, 3, 26)).query("customer_id == '025'")["begin"].tolist() == [
        660
    ]

    visitor.open("progress")
    assert visitor.figure("Skipped") == "1"
    assert "Planned against done" in visitor.download("Report")
    visitor.open("days")
    assert (visitor.count("**Week 2**"), visitor.count("**Week 3**")) == (1 * bool(weeks), 1)
    visitor.open("rules_in_use")
    visitor.open("hand_out")
    assert (
        len([row for row in rows(visitor.download("Download schedule")) if row["kind"] == "visit"])
        == after.tally.planned
    )
    visitor.choose("Language of the reps’ files", "Deutsch")
    with zipfile.ZipFile(io.BytesIO(visitor.fetch("Download phone files"))) as archive:
        assert all(b'lang="de"' in archive.read(name) for name in archive.namelist())

    saved = read_project(io.BytesIO(project_bytes(visitor.workspace.project)), "mine.tplan")
    assert saved.scenario.up_to_date
    assert days_of(saved.scenario.result.plan) == days_of(plan)
    pd.testing.assert_frame_equal(saved.in_use.result.plan.progress.changes, after.progress.changes)

    visitor.open("replan")
    visitor.click("Take the latest back")
    assert days_of(announced(visitor)) == days_of(plan)
    visitor.click("Roll on to the next period")
    visitor.idle()
    visitor.click("Accept and announce")
    assert announced(visitor).period.start == date(2027, 4, 12)
    for path in ("progress", "visits_done", "what_changed", "hand_out", "days"):
        visitor.open(path)
    assert next(text for text in visitor.texts() if "**Week" in text).startswith(f"**Week {3 if weeks else 1}**")


def test_a_day_is_ticked_off_a_day_is_found_and_a_fresh_export_is_previewed(visitor):
    in_use(visitor)
    visitor.open("visits_done")
    rep_id = visits_of(announced(visitor), before=WEEK_3)["rep_id"].iloc[-1]
    visitor.fill("Rep", rep_id)
    visitor.app.checkbox[0].uncheck()
    visitor.click("Save this day")
    visitor.open("progress")
    assert visitor.figure("Skipped") == "1"

    visitor.open("what_changed")
    visitor.tab("Fresh export")
    visitor.upload("fresh", "today.csv", LIST.replace("025,", "026,"))
    visitor.sees("1 new, 1 gone, 0 changed")
    visitor.click("Use this list")
    visitor.tab("Tables and rules")
    visitor.tab("Find a day")
    visitor.fill("Customer", "013")
    visitor.sees("Best")
    visitor.click("Book")
    visitor.open("replan")
    visitor.idle()
    visitor.click("Accept and announce")
    added = announced(visitor).progress.changes.query("change == 'added'")
    assert {"013", "026"} == set(added["customer_id"])


def test_another_tab_keeps_its_scenario_and_outdates_a_proposal(visitor, new_visitor):
    in_use(visitor)
    replan(visitor)
    other = tab_of(visitor, new_visitor, "run")
    other.run("Run again")
    visitor.settle()
    visitor.button("Accept and announce")
    other.open("what_changed")
    other.click("Add the absence")
    visitor.click("Accept and announce")
    assert announced(visitor).progress is None
    assert not visitor.workspace.project.scenario.inputs.read().reps[0].days_off.periods
