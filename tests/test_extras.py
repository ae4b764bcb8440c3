import subprocess
import sys
import tomllib
from pathlib import Path
from types import SimpleNamespace

import pytest

from engine.cli import main
from engine.installation import extras
from engine.installation.extras import EXTRAS


def test_the_command_installs_what_pyproject_declares():
    declared = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text())["project"]
    assert {extra: declared["optional-dependencies"][extra][0].split(";")[0] for extra in EXTRAS} == EXTRAS


@pytest.mark.parametrize(("version", "borrows"), [((3, 11), True), ((3, 12), False)])
def test_python_3_11_borrows_the_programs_of_a_later_wheel(monkeypatch, version, borrows):
    commands = []
    monkeypatch.setattr(subprocess, "call", lambda command, **_: commands.append(command))
    monkeypatch.setattr(sys, "version_info", version)
    assert main(["install", "roads"]) == 0
    assert ("--python-version" in commands[0]) == borrows


def test_a_failed_installation_is_an_error(monkeypatch, capsys):
    monkeypatch.setattr(subprocess, "call", lambda *_, **__: 1)
    assert main(["install", "dask"]) == 2
    assert "could not be installed" in capsys.readouterr().err


def test_windows_is_offered_the_pre_releases_that_are_all_there_is_for_it(monkeypatch):
    commands = []
    monkeypatch.setattr(subprocess, "call", lambda command, **_: commands.append(command))
    monkeypatch.setattr(extras, "sys", SimpleNamespace(**vars(sys) | {"platform": "win32"}))
    extras.install("roads")
    declared = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text())["project"]
    (wanted,) = (line for line in declared["optional-dependencies"]["roads"] if "== 'win32'" in line)
    assert wanted.split(";")[0] in commands[0]
    assert ".dev0" in wanted
