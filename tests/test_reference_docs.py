"""The reference pages say what the code does."""

import re
from pathlib import Path

import pytest

from engine.cli import main
from engine.files.mapping.input_tables import TABLES
from engine.files.settings_file import read_settings, setting_keys
from engine.model.times.hours_text import parse_hours


def page(name):
    return (Path(__file__).parents[1] / "docs" / name).read_text(encoding="utf-8")


def test_every_column_is_documented_as_it_is_defined():
    lines = [f"| `{c.name}` | {c.help} | {c.default or '**required**'} |" for table in TABLES for c in table.columns]
    assert [line for line in lines if line not in page("files.md")] == []


def test_the_examples_of_hours_can_be_read_and_differ():
    examples = re.findall(r"^\| `([^`]+)`", page("files.md").split("## Hours")[1].split("\n## ")[0], re.MULTILINE)
    assert len({parse_hours(example) for example in examples}) == len(examples) > 5


def test_every_setting_is_documented():
    words = set(re.findall(r"`\[*(\w+)\]*`", page("settings.md")))
    assert [key for key in setting_keys() if key.rpartition(".")[2] not in words] == []


def test_the_example_settings_can_be_read():
    example = page("settings.md").split("```toml")[1].split("```")[0]
    assert read_settings(example.encode()).horizon.days == 56


@pytest.mark.parametrize("command", [[], ["check"], ["assign"], ["schedule"], ["replan"], ["export"], ["estimate"]])
def test_every_flag_is_documented(command, capsys):
    with pytest.raises(SystemExit):
        main([*command, "--help"])
    flags, documented = (set(re.findall(r"--\w[\w-]+", t)) for t in (capsys.readouterr().out, page("command-line.md")))
    assert flags - documented == {"--help"}


def test_every_path_in_the_manual_exists():
    root = Path(__file__).parents[1]
    manual = "".join(path.read_text(encoding="utf-8") for path in (root / "docs").glob("*.md"))
    paths = re.findall(r"`((?:engine|pages|tests|benchmarks)/[\w/.]*)`", manual)
    assert len(paths) > 20
    assert [path for path in paths if not (root / path).exists()] == []
