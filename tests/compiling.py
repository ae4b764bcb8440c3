"""Compiles every variant of the kernels, on two cores. `python -m tests.compiling` does it ahead of the tests."""

import subprocess
import sys
from pathlib import Path

CHAINS = ("nights", "cycle,cycle nights")
"""Each is one process. Numba caches a kernel with all that it calls, so variants that share most go together."""


def compile_variants():
    from engine.kernels.jit import cache_folder

    stamp = cache_folder() / f"variants-{sys.implementation.cache_tag}"
    if stamp.exists():
        return
    print("Compiling the kernels, which is needed once after each change to them.", flush=True)
    command, root = [sys.executable, "-m", "tests.compiling"], Path(__file__).parents[1]
    # If this fails, the tests say why.
    processes = [subprocess.Popen([*command, chain], cwd=root, stderr=subprocess.DEVNULL) for chain in CHAINS]
    if not any([process.wait() for process in processes]):  # noqa: C419 - It must wait for all.
        stamp.touch()


def plan(variant):
    import engine
    from tests.problems import customer, problem_of, rep, town

    settings = {"cycle": {"weeks": int("cycle" in variant)}, "overnight": {"max_nights": int("nights" in variant)}}
    customers = [*town(0, 8, interval_days=7), customer("Far", 300, interval_days=7)]
    engine.assign(problem_of(customers, [rep("A"), rep("B", 5)], **settings), workers=engine.Threads(1))


if __name__ == "__main__":
    if len(sys.argv) == 1:
        compile_variants()
    for variant in sys.argv[1].split(",") if sys.argv[1:] else ():
        plan(variant)
