"""The `territory-planner` command. Heavy modules are imported only by the subcommand that needs them."""

import os
import sys
from argparse import Namespace
from collections.abc import Sequence
from io import TextIOWrapper

from engine.cli.arguments import build_parser
from engine.cli.machine_flags import open_machine
from engine.installation.extras import install
from engine.model.errors import InputError

UNUSABLE_INPUT = 2
INTERRUPTED = 130
READER_LEFT = 141


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command and return its exit code."""
    if isinstance(sys.stdout, TextIOWrapper):  # A console or a pipe may lack the letters of a folder's name.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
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


def _dispatch(options: Namespace) -> None:
    if options.command == "install":
        install(options.extra)
        return
    with open_machine(options) as options.machine:
        if options.command is None:
            from engine.cli.launch import serve

            serve(options.host, options.port, options.machine)
        else:
            from engine.cli.commands import COMMANDS

            COMMANDS[options.command](options)
