"""Check that every dependency has a wheel on the planners' systems, so that none needs a compiler."""

import os
import subprocess
import sys
from pathlib import Path

PROJECT = Path(__file__).resolve().parents[1] / "pyproject.toml"
SYSTEMS = {
    "x86_64-pc-windows-msvc": ("3.11", "3.13", "3.14"),
    "aarch64-apple-darwin": ("3.11", "3.13", "3.14"),
    "x86_64-apple-darwin": ("3.11", "3.13"),
}
OLDEST_MACOS, OLDEST_MACOS_FOR_ROADS = "13.0", "15.0"


def resolves(system: str, python: str, macos: str, *extras: str) -> bool:
    command = [sys.executable, "-m", "uv", "pip", "compile", "--quiet", str(PROJECT), "--only-binary", ":all:"]
    command += ["--python-platform", system, "--python-version", python, *(f"--extra={extra}" for extra in extras)]
    command += ["--prerelease", "explicit"]  # As an older pip has it.
    done = subprocess.run(command, env=os.environ | {"MACOSX_DEPLOYMENT_TARGET": macos}, stdout=subprocess.DEVNULL)
    print(f"{system}, Python {python}, {', '.join(extras)}: {'FAILS' if done.returncode else 'resolves'}", flush=True)
    return not done.returncode


if __name__ == "__main__":
    results = [
        resolves(system, python, macos, extra)
        for system, pythons in SYSTEMS.items()
        for python in pythons
        for macos, extra in ((OLDEST_MACOS, "dask"), (OLDEST_MACOS_FOR_ROADS, "roads"))
        if (system, extra) != ("x86_64-apple-darwin", "roads")  # OSRM is not built for Intel Macs.
    ]
    sys.exit(not all(results))
