"""The `territory-planner` command. Heavy modules are imported only by the subcommand that needs them."""

import atexit
import gc
import os
import sys
from collections.abc import Sequence
from io import TextIOWrapper
from typing import TYPE_CHECKING

from engine.cli.interrupts import INTERRUPTED, handle_ctrl_c
from engine.model.errors import InputError

if TYPE_CHECKING:
    from argparse import Namespace

UNUSABLE_INPUT = 2
READER_LEFT = 141
OBJECTS_PER_COLLECTION = 1_000_000


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command and return its exit code."""
    if argv is None:
        handle_ctrl_c()
    if isinstance(sys.stdout, TextIOWrapper):  # A console or a pipe may lack the letters of a folder's name.
        sys.stdout.reconfigure(errors="backslashreplace")
    if argv is None and sys.argv[1:2] in (["assign"], ["schedule"], ["replan"], ["check"], ["export"], ["estimate"]):
        _collect_garbage_rarely()
    try:
        from engine.cli.arguments import build_parser

        _dispatch(build_parser().parse_args(argv))
    except InputError as error:
        print(f"error: {error}", file=sys.stderr)
        return UNUSABLE_INPUT
    except KeyboardInterrupt:
        print("Cancelled.", file=sys.stderr)
        return INTERRUPTED
    except BrokenPipeError:  # As in `check customers.csv | head`. Python would complain again when it flushes.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return READER_LEFT
    return 0


def _collect_garbage_rarely() -> None:
    """For a process that ends with its command. Loading the libraries makes many objects that are never garbage.

    Python would look through them many times meanwhile, and again on exit, which a small run notices.
    """
    gc.set_threshold(OBJECTS_PER_COLLECTION)
    atexit.register(gc.freeze)


def _dispatch(options: "Namespace") -> None:
    from engine.cli.machine_flags import open_machine
    from engine.installation.extras import install

    if options.command == "install":
        install(options.extra)
        return
    with open_machine(options) as options.machine:
        if options.command is None:
            from engine.cli.launch import serve

            serve(options.host, options.port, options.machine, shared=options.shared)
        elif options.command == "estimate":
            from engine.cli.estimate import estimate

            estimate(options)
        elif options.command == "replan":
            from engine.cli.replan import replan

            replan(options)
        else:
            from engine.cli.commands import COMMANDS

            COMMANDS[options.command](options)
