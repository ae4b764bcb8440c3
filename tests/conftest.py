from collections import Counter

from hypothesis import HealthCheck, settings

from tests.compiling import compile_variants

# Property tests take the same examples in every run, and none fails because the machine is slow.
settings.register_profile("steady", derandomize=True, deadline=None, suppress_health_check=[HealthCheck.too_slow])
settings.load_profile("steady")


def pytest_sessionstart(session):
    """Compile before the workers start, or each of them, and each server, would compile the same kernels again."""
    if session.config.getoption("numprocesses", 0):  # The workers themselves see none.
        compile_variants()


def pytest_terminal_summary(terminalreporter):
    """Give each reason for skipping one line, however many tests it concerns."""
    reasons = Counter(report.longrepr[2] for report in terminalreporter.stats.get("skipped", ()))
    for reason, tests in reasons.items():
        terminalreporter.line(f"{tests} skipped: {reason.removeprefix('Skipped: ')}")
