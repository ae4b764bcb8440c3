"""The folder of results holds one plan, whole, whatever goes wrong."""

import errno
import os
import signal
from pathlib import Path

import pytest

from engine.cli import main
from engine.files.exports.folder import write_whole
from engine.model.errors import InputError

OLD, NEW = {"a.csv": b"old", "b.csv": b"old", "gone.csv": b"old"}, {"a.csv": b"new", "b.csv": b"new", "c.csv": b"new"}


def content(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def failing_at(monkeypatch, owner, name, call, fail):
    real, calls = getattr(owner, name), []

    def counted(*arguments):
        calls.append(1)
        if len(calls) == call:
            fail()
        return real(*arguments)

    monkeypatch.setattr(owner, name, counted)


def full_disk():
    raise OSError(errno.ENOSPC, "No space left on device")


@pytest.mark.parametrize(
    ("owner", "name", "call"), [(Path, "write_bytes", 3), *((os, "replace", k) for k in (2, 4, 6))]
)
def test_a_fault_at_any_step_leaves_the_earlier_plan(tmp_path, monkeypatch, owner, name, call):
    write_whole(tmp_path, OLD)
    failing_at(monkeypatch, owner, name, call, full_disk)
    with pytest.raises(InputError, match="Make room on the disk"):
        write_whole(tmp_path, NEW, OLD)
    assert content(tmp_path) == OLD


@pytest.mark.parametrize(("owner", "name", "left"), [(Path, "write_bytes", OLD), (os, "replace", NEW)])
def test_ctrl_c_leaves_one_plan(tmp_path, monkeypatch, owner, name, left):
    write_whole(tmp_path, OLD)
    failing_at(monkeypatch, owner, name, 2, lambda: signal.raise_signal(signal.SIGINT))
    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        write_whole(tmp_path, NEW, OLD)
    signal.signal(signal.SIGINT, usual)
    assert content(tmp_path) == left


def test_a_result_that_cannot_be_written_is_found_before_the_run(tmp_path, monkeypatch, capsys):
    (customers := tmp_path / "c.csv").write_text("lat,lon\n50,20\n")
    (tmp_path / "out/schedule.csv").mkdir(parents=True)
    monkeypatch.setattr("engine.planning.assign", lambda *_, **__: pytest.fail("The run began."))
    assert main(["assign", str(customers), "--rep-count=1", f"--out={tmp_path / 'out'}"]) == 2
    assert "schedule.csv cannot be written" in capsys.readouterr().err
