"""Ctrl-C while libraries load. Some turn it into an ImportError, and Python itself may print it and go on."""

import os
import signal
import sys
from types import FrameType

INTERRUPTED = 130


def quit_or_raise(_: int, frame: FrameType | None) -> None:
    """A handler for SIGINT. Nothing is half written during an import, so the process can end there at once."""
    while frame:
        if frame.f_code.co_filename.startswith("<frozen importlib"):
            print("Cancelled.", file=sys.stderr, flush=True)
            os._exit(INTERRUPTED)
        frame = frame.f_back
    raise KeyboardInterrupt


def handle_ctrl_c() -> None:
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, quit_or_raise)
