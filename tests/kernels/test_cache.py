import pytest

from engine.kernels import jit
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


@pytest.mark.parametrize("ending", ["nbi", "nbc"])
def test_a_damaged_cache_is_compiled_again_and_mended(tmp_path, monkeypatch, ending):
    def double(number):
        return 2 * number

    monkeypatch.setattr(jit, "_CACHE", str(tmp_path))
    assert jit.kernel(double)(1) == 2
    (damaged,) = tmp_path.rglob(f"*.{ending}")
    damaged.write_bytes(damaged.read_bytes()[:40])
    assert jit.kernel(double)(2) == 4
    again = jit.kernel(double)
    assert (again(3), sum(again.stats.cache_hits.values())) == (6, 1)
