"""Set up Territory Planner in .venv/ and start it. This needs only Python 3.11 or later, and pip.

python run.py                open the dashboard
python run.py test           run the tests but the slow ones; further arguments go to pytest
python run.py test --all     run the slow ones too, most of which are in a browser
python run.py install roads  add the optional extra roads, or dask
python run.py assign ...     or any other arguments of the territory-planner command
"""

import hashlib
import importlib.util
import os
import platform
import signal
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = str(VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python"))
OLDEST_PYTHON = (3, 11)
SIDE_BY_SIDE = ("--numprocesses=logical", "--maxprocesses=4", "--dist=worksteal")
"""`-n0` runs the tests one by one, for a debugger."""


def unsupported() -> str:
    """Say what to do if Numba, which compiles the search, is not built for this Python. Else return nothing."""
    machine, version = platform.machine().lower(), sys.version_info[:2]
    if version < OLDEST_PYTHON:
        return f"Territory Planner needs Python 3.11 or later, and this is {sys.version.split()[0]}."
    if sys.maxsize < 2**32:
        return "Territory Planner needs a 64-bit Python, and this one has 32 bits. Install the 64-bit one."
    if sys.platform == "darwin" and machine == "x86_64" and version > (3, 13):
        return "On a Mac with an Intel processor, Territory Planner needs Python 3.11 to 3.13. Install one of them."
    if "ARM64" in sys.version and sys.platform == "win32":
        return "Territory Planner needs the x64 build of Python, which runs on Windows for ARM too. Install that."
    return ""


def relink() -> None:
    """Point the environment at this folder by a relative path, which needs no accents.

    pip writes the full path as UTF-8, but Python 3.11 and early 3.12 read it in the system's code page.
    """
    for link in (*VENV.glob("[Ll]ib/site-packages/*.pth"), *VENV.glob("lib/*/site-packages/*.pth")):
        if "territory_planner" in link.name and not link.read_bytes().isascii():
            link.write_text(os.path.relpath(ROOT, link.parent) + "\n", encoding="ascii")


def compile_kernels() -> None:
    """Spare the first run that wait. If this fails, that run compiles them and reports what is wrong."""
    print("Preparing the route search for this computer, which takes up to a minute.", file=sys.stderr)
    subprocess.call([PYTHON, "-P", "-c", "import engine.planning as p; p.warm_up()"], stderr=subprocess.DEVNULL)


def install(extra: str) -> None:
    """Install the project, unless that has been done for this pyproject.toml, folder and Python."""
    relink()
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + os.fsencode(f"{ROOT} {sys.version}")).hexdigest()
    stamp = VENV / f"installed-{extra or 'app'}"
    if stamp.exists() and stamp.read_text() == wanted and os.path.exists(PYTHON):
        return
    print(f"Setting up {VENV}. The first time takes a few minutes.", file=sys.stderr)
    own_pip = importlib.util.find_spec("ensurepip") is not None  # Debian and Ubuntu leave it out.
    if not os.path.exists(PYTHON):
        venv.create(VENV, with_pip=own_pip, symlinks=os.name != "nt", clear=True)
    pip = [PYTHON, "-m", "pip"] if own_pip else [sys.executable, "-m", "pip", "--python", PYTHON]
    project = f".[{extra}]" if extra else "."
    command = [*pip, "install", "--quiet", "--disable-pip-version-check", "--editable", project]
    if subprocess.call(command, cwd=ROOT, stdout=sys.stderr):
        sys.exit(
            "The set-up failed; see pip's message above. If a package has no version for this Python or fails to "
            f"build, use Python 3.13. Otherwise check the connection. Then delete {VENV} and try again."
        )
    relink()
    compile_kernels()
    for done in (stamp, VENV / "installed-app"):
        done.write_text(wanted)


def pytest_arguments(given: "list[str]") -> "list[str]":
    """Leave out the slow tests, unless all are wanted or some are named. A later `-m` overrules this one."""
    named = any(Path(each.partition("::")[0]).exists() for each in given if each and not each.startswith("-"))
    quick = [] if named or "--all" in given else ["-m", "not slow"]
    return [*SIDE_BY_SIDE, *quick, *(each for each in given if each != "--all")]


def main(arguments: "list[str]") -> int:
    if remedy := unsupported():
        sys.exit(remedy)
    if arguments[:1] == ["test"]:
        install("test")
        os.chdir(ROOT)
        command = [PYTHON, "-m", "pytest", *pytest_arguments(arguments[1:])]
    else:
        install("")
        command = [PYTHON, "-P", "-m", "engine.cli", *arguments]
    if os.name != "nt":
        os.execv(PYTHON, command)
    signal.signal(signal.SIGINT, lambda *_: None)  # Windows has no exec. The child gets Ctrl-C too, and ends.
    return subprocess.call(command)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit("The set-up was cancelled. It goes on the next time.")
