import csv
from pathlib import Path

import numpy as np
import pytest
from scipy.ndimage import label

import engine
from engine.cli import main
from engine.territories.local_search.contiguity import neighbours, pieces

REPS = "rep_id,lat,lon\nA,50.01,20.01\nB,50.01,20.2\nC,50.12,20.1\n"


def customers(**columns):
    """A grid of 12 by 12 in blocks of 2 by 2, each with a postcode. Its first two digits are a strip of blocks."""
    lines = [",".join(["customer_id,lat,lon,interval_days,Zip", *columns])]
    for c in range(144):
        y, x = divmod(c, 12)
        more = [values.get(c, "") for values in columns.values()]
        lines.append(",".join([f"{c},{50 + y / 90},{20 + x / 58},14,0{x // 2}-{y // 2}00", *more]))
    return "\n".join(lines)


def rows(path):
    return list(csv.DictReader(Path(path).read_text(encoding="utf-8").splitlines()))


@pytest.fixture
def problem_with(inputs_of):
    def make(digits=None, **columns):
        problem = inputs_of(customers(**columns), REPS).read().require()
        return problem.with_settings(keep_together={"column": "postcode", "digits": digits}, horizon={"days": 14})

    return make


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("c.csv").write_text(customers())
    Path("r.csv").write_text(REPS)
    Path("s.toml").write_text("search.effort = 'quick'")
    return lambda command: main(f"{command} c.csv --reps r.csv --settings s.toml".split())


@pytest.mark.parametrize("method", ["best", "clusters", "paper"])
def test_each_postcode_has_one_rep(problem_with, method):
    plan = engine.assign(problem := problem_with(), method=method, calendar=False)
    assert plan.assignments.groupby(list(problem.areas))["rep_id"].nunique().tolist() == [1] * 36


def test_territories_are_in_one_piece_and_fair_and_the_rule_is_priced(problem_with):
    plan = engine.assign(problem_with())
    grid = plan.assignments["rep_id"].to_numpy().reshape(12, 12)
    assert [label(grid == rep, np.ones((3, 3)))[1] for rep in "ABC"] == [1, 1, 1]
    assert plan.workload["share"].max() < 1.12
    assert any(note.startswith("Keeping each area with one rep costs") for note in plan.notes)


def test_groups_and_locks_hold_beside_areas(problem_with):
    problem = problem_with(group={0: "x", 143: "x"}, current_rep={0: "B"}, locked={0: "yes"})
    reps = engine.assign(problem, calendar=False).assignments["rep_id"]
    assert set(reps[[0, 1, 12, 13, 130, 131, 142, 143]]) == {"B"}


def test_two_locks_in_one_area_are_refused_with_its_name(problem_with):
    problem = problem_with(current_rep={0: "A", 1: "B"}, locked={0: "yes", 1: "yes"})
    with pytest.raises(engine.InputError, match="00-000"):
        engine.assign(problem)


def test_an_area_that_is_too_large_is_named(run, capsys):
    assert run("assign --keep-together Zip --digits 1 --no-schedule --out out") == 0
    assert "Too large for one rep: area 0 (300% of a fair share)" in capsys.readouterr().err


def test_an_unknown_column_is_refused_with_those_that_there_are(run, capsys):
    assert run("assign --keep-together district --out out") == 2
    assert "no column 'district'" in (said := capsys.readouterr().err)
    assert "Zip" in said


def test_areas_csv_comes_back_as_an_assignment_and_as_todays_territories(run):
    assert run("assign --keep-together Zip --digits 2 --no-schedule --out one") == 0
    assert [row["Zip"] for row in rows("one/areas.csv")] == ["00", "01", "02", "03", "04", "05"]
    assert run("schedule --assignment one/areas.csv --out two") == 0
    assert run("assign --today one/areas.csv --max-moved 0 --no-schedule --out three") == 0
    one, two, three = ([row["rep_id"] for row in rows(f"{out}/assignments.csv")] for out in ("one", "two", "three"))
    assert one == two == three


def test_the_longest_code_wins_and_ranges_and_lost_zeros_are_read(run):
    Path("today.csv").write_text("PLZ;rep\n00-02;A\n3;B\n04, 05;C\n010;C\n")
    with pytest.warns(UserWarning, match="No row covers 24 customers"):
        reps = [c.current_rep for c in engine.load("c.csv", "r.csv", today="today.csv").customers]
    assert (reps[:12:2], reps[24:36:2]) == (["A", "C", "A", "", "C", "C"], ["A", "A", "A", "", "C", "C"])
    Path("today.csv").write_text("PLZ;rep\n00;A\n01;A\n02;A\n3;B\n04;C\n05;C\n")
    assert engine.load("c.csv", "r.csv", today="today.csv").customers[6].current_rep == "B"


def test_units_touch_only_where_nobody_lies_between():
    points = np.array([[0, 0, 0], [1, 0.1, 0], [2, 0, 0], [3, 0.1, 0]], float)
    touching = neighbours(points, np.arange(4))
    assert touching.T.tolist() == [[0, 1], [1, 0], [1, 2], [2, 1], [2, 3], [3, 2]]
    assert len(set(pieces(touching, np.array([0, 1, 0, 0])))) == 3
