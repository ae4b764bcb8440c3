"""`replan` from folder to folder, and the files that reps and managers get from it."""

import io
import json
import shutil
import zipfile
from pathlib import Path

import icalendar
import pytest

import engine
from engine.cli import main
from engine.files.exports.hand_out_names import LANGUAGES
from tests.stories import rows

TODAY = "customers.csv --reps reps.csv"
HEADER = "customer_id,name,lat,lon,interval_days,visit_minutes,Address,Phone,Door code\n"
LINES = [
    f"{n:03},<b>Shop {n}</b>,{52 + n % 5 / 50},{21 + n // 5 / 50},14,90,Polna {n},+48 600 100 2{n:02},#{n}\n"
    for n in range(24)
]


@pytest.fixture(scope="module", params=[0, 4])
def announced(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("announced")
    (folder / "customers.csv").write_text(HEADER + "".join(LINES))
    (folder / "reps.csv").write_text("rep_id,lat,lon\nS,52,21\nN,52.1,21.05")
    rules = f"horizon = {{start = 2027-03-01, days = 42}}\ncycle.weeks = {request.param}\ncosts.hourly_rate = 33"
    (folder / "settings.toml").write_text(rules)
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        run(
            f"assign {TODAY} --settings settings.toml --effort quick --method clusters --out first --hand-out calendars"
        )
    return folder


@pytest.fixture(autouse=True)
def folder(announced, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(announced, tmp_path / "here"))


def run(command, status=0):
    assert main(command.split()) == status


def table(path):
    return rows(Path(path).read_text("utf-8"))


def visits(folder):
    return [row for row in table(f"{folder}/schedule.csv") if row["kind"] == "visit"]


def unzipped(path):
    with zipfile.ZipFile(io.BytesIO(Path(path).read_bytes())) as archive:
        return {name: archive.read(name).decode() for name in archive.namelist()}


def events(folder):
    calendars = map(icalendar.Calendar.from_ical, unzipped(f"{folder}/calendars.zip").values())
    return {str(event["uid"]): event for calendar in calendars for event in calendar.walk("VEVENT")}


@pytest.mark.parametrize("dialect", ["plain", "xlsx"])
def test_nothing_happened_twice_and_the_schedule_is_the_announced_one(dialect):
    run(f"replan {TODAY} --plan first --from 2027-03-10 --out second --format {dialect}")
    run(f"replan {TODAY} --plan second --from 2027-03-15 --out third")
    assert table("third/schedule.csv") == [row for row in table("first/schedule.csv") if row["date"] >= "2027-03-15"]
    assert table("third/changes.csv") == []
    assert json.loads(Path("third/plan.json").read_text())["settings"]["costs"]["hourly_rate"] == 33


def test_a_monday_with_a_log_an_appointment_and_a_closed_customer(capsys):
    earlier = [row for row in visits("first") if row["date"] < "2027-03-15"]
    skipped, (closed, met) = earlier[len(earlier) // 2], (earlier[k]["customer_id"] for k in (0, 1))
    log = [f"{row['customer_id']},{row['date']}" for row in earlier if row is not skipped]
    Path("done.csv").write_text("\n".join(["Company ID,Activity date", *log, "X9,2027-03-02"]))
    Path("booked.csv").write_text(f"customer_id,first_day,time\n{met},2027-03-18,13:15")
    Path("customers.csv").write_text(HEADER + "".join(line for line in LINES if not line.startswith(closed)))
    more = "--done done.csv --visits booked.csv --hand-out all --phone-column Address"
    run(f"replan {TODAY} --plan first --from 2027-03-15 --out second {more}")
    told = capsys.readouterr().err
    assert "has X9, so" in told
    assert closed not in told
    assert (met, "2027-03-18", "13:15:00") in {(r["customer_id"], r["date"], r["begin"]) for r in visits("second")}
    totals = [sum(int(row[name]) for row in table("second/adherence.csv")) for name in ("planned", "done", "skipped")]
    assert totals == [len(earlier), len(earlier) - 1, 1]
    assert len(table("second/coverage.csv")) == 23

    old, new = events("first"), events("second")
    cancelled = [event for event in new.values() if event.get("status") == "CANCELLED"]
    dropped = [
        row for row in table("second/changes.csv") if row["change"] == "dropped" and row["customer_id"] == closed
    ]
    assert len(cancelled) == len(dropped) > 0
    assert len(new) - len(cancelled) == len(visits("second"))
    assert len(new.keys() - old.keys()) <= 1  # Only the skipped visit may be a new event.
    assert all(
        new[uid]["summary"] == old[uid]["summary"] for uid in new.keys() & old.keys() if new[uid] not in cancelled
    )
    assert all(event["location"].startswith("Polna") for event in new.values() if event not in cancelled)
    assert "Planned against done" in Path("second/progress.html").read_text("utf-8")

    run(f"replan {TODAY} --plan second --from 2027-03-16 --out third")  # The folder knows the log and the appointment.
    assert table("third/changes.csv") == []
    assert sum(int(row["skipped"]) for row in table("third/adherence.csv")) == 1


def test_an_exported_cycle_stays_in_step_in_a_later_period():
    if not Path("first/cycle.csv").exists():
        assert "week_one" not in table("first/assignments.csv")[0]
        return
    Path("later.toml").write_text("horizon = {start = 2027-03-08, days = 35}\ncycle.weeks = 4")
    given = "--reps reps.csv --assignment first/assignments.csv --settings later.toml"
    run(f"schedule first/assignments.csv {given} --out later")
    days = [
        {(r["customer_id"], r["date"]) for r in visits(each) if r["date"] >= "2027-03-08"}
        for each in ("first", "later")
    ]
    assert days[0] == days[1]


def test_a_folder_without_the_rules_is_still_mended_and_a_damaged_one_is_named(capsys):
    Path("first/plan.json").write_text("{")
    run(f"replan {TODAY} --plan first --from 2027-03-15 --out second", 2)
    assert "plan.json is damaged" in capsys.readouterr().err
    Path("first/plan.json").unlink()
    run(f"replan {TODAY} --plan first --from 2027-03-15 --out second")
    assert table("second/changes.csv") == []
    run(f"replan {TODAY} --plan first --from 2027-02-15 --out second", 2)
    assert "The plan begins on Mon 1 Mar 2027" in capsys.readouterr().err


def test_a_phone_file_has_each_stop_with_its_links_in_each_language():
    problem = engine.load("customers.csv", "reps.csv", settings="settings.toml")
    plan = engine.replan("first", problem.settings.horizon.start, problem)
    pages = set()
    for language in LANGUAGES:
        Path("phones.zip").write_bytes(engine.hand_out("phones", plan, language=language, columns=["Door code"]))
        pages.add(page := unzipped("phones.zip")["S.html"])
        own = [int(row["customer_id"]) for row in visits("first") if row["rep_id"] == "S"]
        assert [int(part[:2]) for part in page.split('href="tel:+486001002')[1:]] == own
        assert f"&lt;b&gt;Shop {own[0]}&lt;/b&gt;" in page
        assert f"</span> #{own[0]}</p>" in page
        assert " src=" not in page
    assert len(pages) == 6
    assert any("poniedziałek" in page or "wtorek" in page for page in pages)


def test_a_saved_plan_in_use_is_exported_in_its_language():
    shutil.copy(Path(__file__).parents[1] / "projects" / "format-4.tplan", "mine.tplan")
    assert main(["export", "mine.tplan", "--scenario", "In use", "--out", "out", "--hand-out", "all"]) == 0
    assert all('lang="pl"' in page for page in unzipped("out/phones.zip").values())
    assert "comparison" not in json.loads(Path("out/summary.json").read_text("utf-8"))
