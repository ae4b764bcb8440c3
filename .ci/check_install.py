"""Install the project's wheel outside the checkout, and use it as a planner would.

uv installs it, which takes seconds. With --all, pip does, and the git URL, Python 3.13 and the lowest versions of the
dependencies are tried too.
"""

import csv
import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import sync_playwright

ROOT = Path(__file__).resolve().parents[1]
START_SECONDS = 60
RUN_SECONDS = 300


def run(*command: str | Path) -> None:
    subprocess.run(command, check=True)


def require(holds: object, fault: str) -> None:
    if not holds:
        sys.exit(f"The installed project is broken: {fault}")


@contextmanager
def dashboard(program: Path) -> Iterator[str]:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    environment = os.environ | {"BROWSER": "true", "XDG_DATA_HOME": os.getcwd()}
    server = subprocess.Popen([program, "--port", str(port)], env=environment)
    try:
        deadline = time.monotonic() + START_SECONDS
        while not listening(port):
            require(server.poll() is None and time.monotonic() < deadline, "the dashboard does not start")
            time.sleep(0.2)
        yield f"http://127.0.0.1:{port}"
    finally:
        server.kill()
        server.wait()


def listening(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def check_assign(program: Path, sample: Path) -> None:
    inputs = (sample / "customers.csv", "--reps", sample / "reps.csv")
    run(program, "assign", *inputs, "--out", "out", "--effort", "quick")
    customers, assigned = (
        list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))
        for path in (sample / "customers.csv", Path("out/assignments.csv"))
    )
    require(len(assigned) == len(customers) and all(row["rep_id"] for row in assigned), "not every customer has a rep")
    shutil.rmtree("out")


def check_dashboard(program: Path) -> None:
    """Run a sample in a browser that may reach nothing but the dashboard."""
    with dashboard(program) as address, sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        page.route(lambda url: not url.startswith(address), lambda route: route.abort())
        page.set_default_timeout(START_SECONDS * 1000)
        page.goto(address)
        page.get_by_role("button", name="Run a sample").click()
        page.wait_for_url("**/run")
        page.get_by_role("link", name="Export").click()
        page.get_by_test_id("stDownloadButton").first.wait_for(timeout=RUN_SECONDS * 1000)


def later_python() -> str:
    """Return the path of Python 3.13 if this machine has it, on the PATH or through pyenv."""
    pyenv = Path(os.environ.get("PYENV_ROOT") or Path.home() / ".pyenv")
    for path in (shutil.which("python3.13"), *map(str, pyenv.glob("versions/3.13*/bin/python"))):
        if path and subprocess.run([path, "-c", "import ensurepip"], capture_output=True).returncode == 0:
            return path
    return ""


def check(python: str, environment: Path, *sources: str, with_pip: bool = True) -> None:
    run(python, "-m", "venv", environment, *["--without-pip"] * (not with_pip))
    pip = (environment / "bin/python", "-m", "pip", "--quiet", "--disable-pip-version-check")
    install = (
        (*pip, "install") if with_pip else (sys.executable, "-m", "uv", "pip", "install", "-q", "--python", pip[0])
    )
    program = environment / "bin/territory-planner"
    for source in sources:
        print(f"Installing {source} with {python}", flush=True)
        run(*install, source)
        check_assign(program, next(environment.glob("lib/*/site-packages/engine/dashboard/sample_data/district")))
        check_dashboard(program)
        if with_pip:
            run(*pip, "uninstall", "--yes", "territory-planner")


def check_lowest_versions(environment: Path) -> None:
    """Install the lower bounds of pyproject.toml, and run the tests but the slow ones on them."""
    run(sys.executable, "-m", "venv", "--without-pip", environment)
    install = sys.executable, "-m", "uv", "pip", "install", "-q", "--python", environment / "bin/python"
    run(*install, "--resolution", "lowest-direct", "--only-binary", ":all:", "-r", ROOT / "pyproject.toml")
    run(*install, "--editable", f"{ROOT}[test]")
    own = {"NUMBA_CACHE_DIR": str(environment / "kernels"), "TERRITORY_PLANNER_CACHE": str(environment / "cache")}
    tests = environment / "bin/python", "-m", "pytest", "-n2", "--dist=worksteal", "-m", "not slow"
    subprocess.run(tests, check=True, cwd=ROOT, env=os.environ | own)


def main(folder: Path, in_full: bool) -> None:
    os.chdir(folder)
    run(sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check", "wheel", "--no-deps", "-w", "dist", ROOT)
    wheel = str(next(folder.glob("dist/*.whl")))
    check(sys.executable, folder / "env", wheel, *[f"git+{ROOT.as_uri()}"] * in_full, with_pip=in_full)
    if in_full and sys.version_info[:2] != (3, 13):
        if later := later_python():
            check(later, folder / "later-env", wheel)
        else:
            print("This machine has no Python 3.13, so the wheel is not tried on it.")
    if in_full:
        check_lowest_versions(folder / "lowest-env")
    print("Each installation serves the dashboard and runs assign.")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        try:
            main(Path(temporary), "--all" in sys.argv)
        finally:
            os.chdir(ROOT)
