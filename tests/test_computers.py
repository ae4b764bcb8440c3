"""What goes wrong on planners' own computers, as far as it can be staged on this one."""

import os
import subprocess
import sys
import venv
from contextlib import nullcontext
from types import SimpleNamespace

import pytest

import run
from engine.basics import held_files
from engine.projects.project_file import write_atomically


def test_a_folder_with_accents_is_found_under_a_legacy_code_page(tmp_path, monkeypatch):
    root = tmp_path / "Michał"
    venv.create(root / ".venv")
    (root / "ours.py").touch()
    link = next((root / ".venv").rglob("site-packages")) / "_editable_impl_territory_planner.pth"
    link.write_text(str(root), "utf-8")
    monkeypatch.setattr(run, "ROOT", root)
    monkeypatch.setattr(run, "VENV", root / ".venv")
    run.relink()
    python = root / ".venv" / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    legacy = os.environ | {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}
    assert subprocess.run([python, "-P", "-c", "import ours"], env=legacy).returncode == 0


@pytest.mark.parametrize(
    ("system", "machine", "version", "remedy"),
    [
        ("darwin", "x86_64", (3, 13), ""),
        ("darwin", "arm64", (3, 14), ""),
        ("darwin", "x86_64", (3, 14), "Python 3.11 to 3.13"),
        ("win32", "AMD64", (3, 10), "3.11 or later"),
    ],
)
def test_a_python_that_cannot_work_is_named_before_anything_is_fetched(monkeypatch, system, machine, version, remedy):
    monkeypatch.setattr(run, "sys", SimpleNamespace(**vars(sys) | {"platform": system, "version_info": version}))
    monkeypatch.setattr(run.platform, "machine", lambda: machine)
    assert remedy in run.unsupported() if remedy else not run.unsupported()


@pytest.mark.parametrize(("refusals", "content"), [(3, b"new"), (99, b"old")])
def test_a_save_waits_for_a_file_that_is_held_but_not_for_ever(tmp_path, monkeypatch, refusals, content):
    path, replace, pauses = tmp_path / "a.tplan", os.replace, []
    path.write_bytes(b"old")

    def held(*paths):
        if len(pauses) < refusals:
            raise PermissionError(13, "Access is denied")
        replace(*paths)

    monkeypatch.setattr(os, "replace", held)
    monkeypatch.setattr(held_files, "time", SimpleNamespace(sleep=pauses.append))
    with pytest.raises(PermissionError) if content == b"old" else nullcontext():
        write_atomically(path, b"new")
    assert [each.read_bytes() for each in tmp_path.iterdir()] == [content]


@pytest.mark.parametrize(
    ("given", "passed"),
    [
        ([], ["-m", "not slow"]),
        (["-k", "cycle"], ["-m", "not slow", "-k", "cycle"]),
        (["--all", "-x"], ["-x"]),
        ([f"{__file__}::test"], [f"{__file__}::test"]),
    ],
)
def test_slow_tests_run_when_all_are_wanted_or_some_are_named(given, passed):
    assert run.pytest_arguments(given) == [*run.SIDE_BY_SIDE, *passed]
