import csv
import io
import json
import os
import signal
import socket
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

from engine.cli import main
from engine.cli.arguments import build_parser

ROOT = Path(__file__).parents[1]
ASSIGN = "assign customers.csv --reps reps.csv --settings settings.toml --effort quick"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rows = [f"{n:03},{52 + n % 5 / 50},{21 + n // 5 / 50},7" for n in range(20)]
    Path("customers.csv").write_text("\n".join(["customer_id,lat,lon,interval_days", *rows, "bad,north,21,7"]))
    Path("reps.csv").write_text("rep_id,lat,lon\nS,52,21\nN,52.1,21.05")
    Path("settings.toml").write_text("[horizon]\nstart = 2027-03-01\ndays = 14\n[search]\nseed = 3")


def run(command):
    return main(command.split())


def rows(path):
    return list(csv.DictReader(Path(path).read_text(encoding="utf-8").splitlines()))


def files(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


def test_check_prints_the_table_on_stdout_and_problems_on_stderr(capsys):
    assert run("check customers.csv") == 0
    out, err = capsys.readouterr()
    table = list(csv.DictReader(out.splitlines()))
    assert (len(table), table[7]["customer_id"], table[7]["visit_minutes"]) == (20, "007", "30")
    assert "customers.csv, row 22, lat = 'north'" in err


def test_the_same_seed_gives_the_same_files_on_any_number_of_threads():
    assert run(f"{ASSIGN} --method paper --samples 2 --out one --threads 1") == 0
    assert run(f"{ASSIGN} --method paper --samples 2 --out three --threads 3") == 0
    assert files("one") == files("three")
    assert {row["rep_id"] for row in rows("one/assignments.csv")} <= {"S", "N"}
    assert [row["row"] for row in rows("one/rejected.csv")] == ["22"]


def test_flags_override_the_settings_file():
    assert run(f"{ASSIGN} --out out --method random --seed 0 --no-schedule") == 0
    summary = json.loads(Path("out/summary.json").read_text())
    assert (summary["method"], summary["seed"], summary["horizon"]["days"]) == ("random", 0, 14)
    assert not {"visits.csv", "schedule.csv"} & set(files("out"))


def test_the_result_of_a_head_count_can_be_scheduled_again_with_an_extra_visit():
    assert run("assign customers.csv --rep-count 2 --settings settings.toml --method clusters --out first") == 0
    Path("extra.csv").write_text("customer_id,first_day,last_day\n007,2027-03-03,2027-03-04")
    given = "--reps first/team.csv --assignment first/assignments.csv --settings settings.toml --visits extra.csv"
    assert run(f"schedule customers.csv {given} --out second") == 0
    assert rows("second/assignments.csv") == rows("first/assignments.csv")
    assert len(rows("second/visits.csv")) == len(rows("first/visits.csv")) + 1


def test_matrices_are_named_in_the_summary():
    ids = [*(f"{n:03}" for n in range(20)), "S", "N"]
    for name, seconds in (("free.csv", "300"), ("jam.csv", "600")):
        Path(name).write_text("\n".join(",".join(row) for row in [["", *ids], *([i] + [seconds] * 22 for i in ids)]))
    assert run(f"{ASSIGN} --out out --matrix free.csv --zone-matrix morning jam.csv --matrix-unit seconds") == 0
    assert "free.csv, jam.csv" in json.loads(Path("out/summary.json").read_text())["travel_source"]


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("check absent.csv", "absent.csv cannot be opened"),
        ("check settings.toml", "coordinates or addresses"),
        ("assign customers.csv --rep-count 0 --out out", "head count of 0"),
        (f"{ASSIGN} --out out --samples 0", "samples = 0: Use 1 or more"),
        (f"{ASSIGN} --out reps.csv", "reps.csv cannot be written"),
        ("assign customers.csv --reps reps.csv --settings reps.csv --out out", "not valid TOML"),
        ("schedule customers.csv --reps reps.csv --assignment reps.csv --out out", "no column 'customer_id'"),
    ],
)
def test_unusable_input_exits_with_2_and_a_message(capsys, command, message):
    assert run(command) == 2
    assert message in capsys.readouterr().err
    assert not Path("out").exists()


def test_results_never_replace_an_input(capsys):
    Path("reps.csv").rename("team.csv")
    assert run("assign customers.csv --reps team.csv --out .") == 2
    assert "would replace team.csv" in capsys.readouterr().err


def test_a_port_in_use_is_explained(capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert run(f"--port {taken.getsockname()[1]}") == 2
    assert "another --port" in capsys.readouterr().err


def test_check_does_not_load_the_compiler_or_the_dashboard():
    script = "import sys, engine.cli as c; c.main(['check', 'customers.csv']); print(*sys.modules)"
    done = subprocess.run(
        [sys.executable, "-c", script], env=os.environ | {"PYTHONPATH": str(ROOT)}, capture_output=True
    )
    loaded = set(done.stdout.split())
    assert b"pandas" in loaded
    assert not loaded & {b"numba", b"streamlit"}


@pytest.mark.skipif(os.name == "nt", reason="needs a pseudo-terminal")
def test_a_terminal_shows_progress_and_ctrl_c_ends_the_run_cleanly():
    screen, terminal = os.openpty()
    city = ROOT / "sample_data/city"
    command = ["assign", city / "customers.csv", "--reps", city / "reps.csv", "--out", Path("out").resolve()]
    # Tests started in the background of a shell would pass on that Ctrl-C is ignored.
    script = (
        "import signal as s, sys, engine.cli; s.signal(s.SIGINT, s.default_int_handler); sys.exit(engine.cli.main())"
    )
    with subprocess.Popen([sys.executable, "-c", script, *command], cwd=ROOT, stderr=terminal) as process:
        os.close(terminal)
        shown = b""
        for expected in (b"%  ", b"Cancelled."):
            while expected not in shown:
                shown += os.read(screen, 4096)
            if b"Cancelled." not in shown:
                process.send_signal(signal.SIGINT)
    os.close(screen)
    assert process.returncode == 130
    assert b"Traceback" not in shown
    assert files("out") == {}


def test_strict_refuses_what_would_be_set_aside(capsys):
    assert run(f"{ASSIGN} --out out --strict") == 2
    assert "row 22, lat = 'north'" in capsys.readouterr().err
    assert not Path("out").exists()


def test_results_come_in_the_uploads_dialect_or_as_a_workbook_that_reads_back(capsys):
    Path("customers.csv").write_bytes("id;name;lat;lon\n007;Łąka;52,01;21,02\n-8;=Żółw;52,02;21,03".encode("cp1250"))
    assert run(f"{ASSIGN} --out out --method random --format upload") == 0
    assert ";Łąka;52,01;21,02" in Path("out/assignments.csv").read_text("utf-8")
    assert b"\xef\xbb\xbfrep_id;name;lat" in Path("out/team.csv").read_bytes()
    assert b";52,1;21,05;" in Path("out/team.csv").read_bytes()
    assert run(f"{ASSIGN} --out out --method random --format xlsx") == 0
    assert set(files("out")) == {"tables.xlsx", "summary.json", "plan.json"}
    capsys.readouterr()
    assert run("check customers.csv") == run("check out/tables.xlsx --sheet assignments") == 0
    first, second = capsys.readouterr().out.split("customer_id,")[1:]
    assert first == second
    assert run("schedule customers.csv --reps out/tables.xlsx --assignment out/tables.xlsx --out again") == 0
    assert [row["rep_id"] for row in rows("again/team.csv")] == ["S", "N"]


def test_the_cap_may_be_a_percentage_but_not_a_bare_10(capsys):
    assert build_parser().parse_args(f"{ASSIGN} --out out --max-moved 10%".split()).max_moved == 0.1
    with pytest.raises(SystemExit, match="2"):
        run(f"{ASSIGN} --out out --max-moved 10")
    assert "such as 0.1 or 10%" in capsys.readouterr().err


@pytest.mark.skipif(sys.platform != "linux", reason="other systems have no such names")
def test_names_that_are_not_valid_text_or_that_the_console_lacks_are_no_obstacle(monkeypatch):
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO(), "ascii"))
    name = os.fsdecode(b"k\xf3")
    Path("customers.csv").rename(f"{name}.csv")
    assert run(f"{ASSIGN} --method random --out {name}".replace("customers", name)) == 0
    assert [row["row"] for row in rows(f"{name}/rejected.csv")] == ["22"]


def test_the_version_is_that_of_the_project(capsys):
    with pytest.raises(SystemExit, match="0"):
        run("--version")
    declared = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]
    assert capsys.readouterr().out == f"territory-planner {declared}\n"


def test_check_prints_the_team_as_understood(capsys):
    assert run("check customers.csv --reps reps.csv --show team") == 0
    assert [row["rep_id"] for row in csv.DictReader(io.StringIO(capsys.readouterr().out))] == ["S", "N"]
    assert run("check customers.csv --show team") == 2


def test_a_team_that_is_too_small_is_told_how_many_reps_the_work_needs(capsys):
    Path("customers.csv").write_text("lat,lon,interval_days,visit_minutes\n" + "52,21,7,480\n" * 20)
    assert run("check customers.csv --reps reps.csv") == 0
    assert "It takes about 4 reps, and the team has 2" in capsys.readouterr().err


SWALLOWING = """
import signal
try:
    signal.raise_signal(signal.SIGINT)
except KeyboardInterrupt:
    raise ImportError("as NumPy does")
"""


def test_ctrl_c_while_a_library_loads_ends_quietly(tmp_path):
    (tmp_path / "pandas.py").write_text(SWALLOWING)
    start = "import signal; signal.signal(2, signal.default_int_handler); import engine.cli as c; exit(c.main())"
    ended = subprocess.run(
        [sys.executable, "-c", start, "check", "c.csv"], cwd=tmp_path, capture_output=True, text=True
    )
    assert (ended.returncode, ended.stderr) == (130, "Cancelled.\n")


def test_a_file_with_only_a_header_gets_a_message(tmp_path, capsys):
    (path := tmp_path / "c.csv").write_text("customer_id,name,lat,lon,sales\n")
    assert main(["check", str(path)]) == 2
    assert "the table has column names, but no rows" in capsys.readouterr().err


def test_one_file_that_names_its_reps_needs_no_team_and_says_what_was_understood(capsys):
    lines = [
        f"{n},{52 + n / 50},21,{day},{'Ann Roe' if n < 3 else 'Bob Poe'}" for n in range(6) for day in ("Mon", "Thu")
    ]
    Path("plan.csv").write_text("\n".join(["Outlet ID,Lat,Lon,Visit day,Promoter", *lines]))
    Path("easter.toml").write_text("[horizon]\nstart = 2027-03-29\ndays = 7")
    assert run("assign plan.csv --settings easter.toml --effort quick --out out") == 0
    told = capsys.readouterr().err
    assert "6 customers, with 12 visits a week" in told
    assert "Ann Roe: 3 (6 a week)" in told
    assert 'set holidays = "PL"' in told
    assert {row["rep_id"] for row in rows("out/assignments.csv")} == {"Ann Roe", "Bob Poe"}
    assert run("assign customers.csv --out out") == 2
    assert "--rep-count" in capsys.readouterr().err
