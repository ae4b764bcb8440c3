import subprocess
import sys

import pytest

from engine.kernels import compiling, jit
from engine.kernels.routing import insertion


def test_a_change_in_any_kernel_file_moves_the_cache(tmp_path):
    (tmp_path / "caller.py").write_text("def f(): return g()")
    (tmp_path / "callee.py").write_text("def g(): return 1")
    before = jit.cache_folder(tmp_path)
    assert jit.cache_folder(tmp_path) == before
    (tmp_path / "callee.py").write_text("def g(): return 2")
    assert jit.cache_folder(tmp_path) != before


def test_kernels_are_cached_there_and_release_the_gil():
    assert insertion.construct.stats.cache_path.startswith(str(jit.cache_folder()))
    assert insertion.construct.targetoptions["nogil"]


def cut_short(content):
    return content[:40]


def with_zeroed_code(content):
    """The pickle stays sound, since only bytes within the object file change."""
    start = content.index(b"\x7fELF") + 64 if b"\x7fELF" in content else 512
    return content[:start] + bytes(512) + content[start + 512 :]


@pytest.mark.parametrize(("ending", "damage"), [("nbi", cut_short), ("nbc", cut_short), ("nbc", with_zeroed_code)])
def test_a_damaged_cache_is_compiled_again_and_mended(tmp_path, monkeypatch, ending, damage):
    def double(number):
        return 2 * number

    monkeypatch.setattr(jit, "_CACHE", str(tmp_path))
    assert jit.kernel(double)(1) == 2
    (damaged,) = tmp_path.rglob(f"*.{ending}")
    damaged.write_bytes(damage(damaged.read_bytes()))
    assert jit.kernel(double)(2) == 4
    again = jit.kernel(double)
    assert (again(3), sum(again.stats.cache_hits.values())) == (6, 1)


def test_compiling_is_told_from_loading(tmp_path, monkeypatch):
    def halve(number):
        return number / 2

    monkeypatch.setattr(jit, "_CACHE", str(tmp_path))
    monkeypatch.setattr(compiling, "PAUSE_SECONDS", float("inf"))
    for compiles in (True, False):
        monkeypatch.setattr(compiling._WATCH, "ended", -float("inf"))
        jit.kernel(halve)(1)
        assert compiling.is_compiling() == compiles


FIRST_CLICK = """
import sys, numba, engine
from engine.files.samples import SAMPLES
from engine.planning import warm_up

def loaded():
    values = [each for name, module in sys.modules.items() if "kernels" in name for each in vars(module).values()]
    return {(value, types) for value in values if numba.extending.is_jitted(value) for types in value.signatures}

warm_up()
ready = loaded()
engine.assign(SAMPLES[0].inputs().read().require().with_settings(search={"effort": "quick"}))
print(len(ready), [kernel.__name__ for kernel, _ in loaded() - ready])
"""


@pytest.mark.slow
def test_the_warm_up_has_all_that_the_first_sample_needs():
    ready, lacking = subprocess.check_output([sys.executable, "-c", FIRST_CLICK], text=True).split(maxsplit=1)
    assert int(ready) > 5
    assert lacking.strip() == "[]"
