"""What the command line adds to a saved plan: the comparison with today, and hand-outs."""

import json
import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from pathlib import Path
from typing import TYPE_CHECKING

from engine.basics.held_files import patiently
from engine.handouts.kinds import FILES, hand_out
from engine.handouts.time_zones import zone_named
from engine.model.errors import InputError

if TYPE_CHECKING:
    from engine.model.comparison import Comparison
    from engine.model.plan import Plan
    from engine.runs.workers import Workers


def add_flags(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--hand-out", choices=[*FILES, "all"], action="append", default=[], help="write this file too; repeats"
    )
    parser.add_argument(
        "--time-zone", type=_zone, default="", metavar="NAME", help="of the calendars (found from the places)"
    )


def _zone(name: str) -> str:
    try:
        return name and zone_named(name).key
    except InputError as error:
        raise ArgumentTypeError(str(error)) from None


def at_stake(options: Namespace) -> set[str]:
    """Return the names of the hand-outs that this run will write or remove."""
    return {*_wanted(options).values(), *_earlier(options.out)}


def save_all(options: Namespace, plan: "Plan", workers: "Workers", known: "Comparison | None" = None) -> None:
    """Save the plan, its comparison with today (made here unless it is `known`), and its hand-outs."""
    from engine.files.exports.plan_files import SUMMARY, json_file, save, summary, unwritable

    kinds, earlier, figures = _wanted(options), _earlier(options.out), summary(plan)
    save(plan, options.out, options.dialect)  # First, so that the plan is there even if the comparison is interrupted.
    try:
        for name in earlier:
            patiently((options.out / name).unlink, missing_ok=True)
        shown = (options.command == "assign" and not options.no_schedule) or kinds.keys() & {"report", "workbook"}
        if comparison := known or (_compare(plan, workers) if shown else None):
            _report(comparison)
            figures["comparison"] = comparison.as_dict()
        if kinds:
            figures["hand_outs"] = list(kinds.values())
        patiently((options.out / SUMMARY).write_bytes, json_file(figures))
        for kind, name in kinds.items():
            patiently((options.out / name).write_bytes, hand_out(kind, plan, comparison, time_zone=options.time_zone))
    except OSError as error:
        raise unwritable(error) from None


def _compare(plan: "Plan", workers: "Workers") -> "Comparison | None":
    from engine.cli.progress import watched
    from engine.studies.paired_pricing import compare
    from engine.studies.today import has_today

    if not has_today(plan.problem):
        return None
    with watched() as monitor:
        return compare(plan, workers=workers, monitor=monitor)


def _report(comparison: "Comparison") -> None:
    for note in comparison.notes:
        print(f"note: {note}", file=sys.stderr)
    print(f"Against today, with {comparison.moved_share:.1%} of the customers moved: {comparison.verdict}")


def _wanted(options: Namespace) -> dict[str, str]:
    """Return the file name of each kind of hand-out that was asked for."""
    dated = not getattr(options, "no_schedule", False)
    if "calendars" in options.hand_out and not dated:
        remedy = "Run the scenario with a calendar" if options.command == "export" else "Drop --no-schedule"
        raise InputError(f"Calendars need a schedule. {remedy} or leave out --hand-out calendars.")
    every = "all" in options.hand_out
    return {k: name for k, name in FILES.items() if k in options.hand_out or (every and (dated or k != "calendars"))}


def _earlier(folder: Path) -> set[str]:
    """Return the hand-outs that an earlier run wrote here, and which describe another plan."""
    from engine.files.exports.plan_files import SUMMARY

    try:
        return set(json.loads((folder / SUMMARY).read_bytes())["hand_outs"]) & set(FILES.values())
    except (OSError, ValueError, KeyError, TypeError):
        return set()
