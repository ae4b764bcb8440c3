"""A line of progress on the terminal, and Ctrl-C."""

import shutil
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from engine.cli.interrupts import quit_or_raise
from engine.runs.monitor import Cancelled, Monitor

REFRESH_SECONDS = 0.2


@contextmanager
def watched() -> Iterator[Monitor]:
    """Yield a monitor that is shown if stderr is a terminal, and that Ctrl-C cancels with KeyboardInterrupt."""
    monitor, done = Monitor(), threading.Event()

    def cancel(*_: object) -> None:  # It raises nothing, because the compiler's callbacks would swallow that.
        monitor.cancel()
        signal.signal(signal.SIGINT, signal.SIG_DFL)  # A second Ctrl-C need not wait for the compiler.

    ours, usual = threading.current_thread() is threading.main_thread(), signal.getsignal(signal.SIGINT)
    if ours := ours and usual in (signal.default_int_handler, quit_or_raise):
        signal.signal(signal.SIGINT, cancel)
    painter = threading.Thread(target=_paint, args=(monitor, done), daemon=True)
    painter.start()
    try:
        yield monitor
        monitor.pulse()
    except Cancelled:
        raise KeyboardInterrupt from None
    finally:
        if ours and not monitor.halt[0]:
            signal.signal(signal.SIGINT, usual)
        done.set()
        painter.join()


def _paint(monitor: Monitor, done: threading.Event) -> None:
    if not sys.stderr.isatty():
        return
    from engine.kernels.compiling import COMPILING, is_compiling  # It loads Numba, which `check` does without.

    width = shutil.get_terminal_size().columns - 1
    while not done.wait(REFRESH_SECONDS):
        doing = COMPILING if is_compiling() else monitor.stage
        line = f"{monitor.progress:4.0%}  {'Stopping. Ctrl-C again quits at once.' if monitor.halt[0] else doing}"
        print(f"\r{line[:width]:{width}}", end="", file=sys.stderr, flush=True)
    print(f"\r{'':{width}}\r", end="", file=sys.stderr, flush=True)
