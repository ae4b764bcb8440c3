"""A folder of results as the plan that a re-plan starts from: its tables, and `plan.json` for what those do not say."""

import json
from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict, replace
from datetime import date
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from engine.files.formats.sheet import open_sheet, read_bytes
from engine.model.errors import InputError
from engine.model.in_use.announced import Announced, Cadence, with_events
from engine.model.in_use.progress import STOPS, VISITS, Past
from engine.model.in_use.visit_log import DAY, ENTRIES, SPANS, VisitLog
from engine.model.people import OneOffVisit
from engine.model.plan import Plan
from engine.model.reading import FileOptions
from engine.model.settings import Settings
from engine.model.times.days import WEEKDAYS
from engine.notes.note import by_text, details, from_json

PLAN, SUMMARY, WORKBOOK = "plan.json", "summary.json", "tables.xlsx"
FORMAT = 1
_PAST = {"visits": VISITS, "stops": STOPS, "cancelled": STOPS}
_CLOCKS = ["arrive", "begin", "leave"]
_ASSIGNMENTS = dict.fromkeys(("customer_id", "rep_id", "reason", "other_reps"), "str")
_CYCLE = {"customer_id": "str", "rep_id": "str", "week": "i8", "weekday": "str", "stop": "i8", "begin": "f8"}
_CYCLE |= {"night_before": "str", "night_after": "str"}
_MAY_LACK = {"reason", "other_reps", "due_day", "days_late", "continues", "night_before", "night_after"}


def plan_json(plan: Plan) -> bytes:
    announced, cadences = Announced.of(plan), defaultdict(list)
    past = announced.past
    for customer_id, cadence in announced.cadences.items():
        cadences[cadence].append(customer_id)
    contents = {
        "format": FORMAT,
        "settings": announced.settings.model_dump(mode="json"),
        "since": past.since,
        "one_offs": list(map(asdict, announced.one_offs)),
        "cadences": [{**cadence._asdict(), "customers": ids} for cadence, ids in cadences.items()],
        "reasons": details(announced.reasons.values()),
        "terms": announced.terms,
        "times": announced.stops[_CLOCKS].to_numpy().ravel().tolist(),
        "events": announced.stops["event"].tolist() if plan.progress else None,
        "departures": None if announced.cycle is None else announced.cycle["departure"].tolist(),
        "done": _as_lists(past.log.entries),
        "logged_days": _as_lists(past.log.spans),
        **{name: _as_lists(getattr(past, name)) for name in _PAST},
    }
    return json.dumps(contents, ensure_ascii=False, separators=(",", ":"), default=date.isoformat).encode()


def _as_lists(table: pd.DataFrame) -> dict[str, list[Any]]:
    columns = ((name, cells.dt.date if cells.dtype.kind == "M" else cells) for name, cells in table.items())
    return {str(name): cells.astype(object).where(cells.notna(), None).tolist() for name, cells in columns}


def open_folder(folder: Path) -> Announced:
    """Read what `save` wrote, or raise InputError. A folder without `plan.json` knows only its period of the rules."""
    if not (folder / SUMMARY).is_file():
        raise InputError(f"{folder} holds no plan. Name a project file, or the --out of assign, schedule or replan.")
    with _reading(folder / SUMMARY):
        figures = json.loads(read_bytes(folder / SUMMARY))
        settings = Settings(horizon=figures["horizon"]).changed(
            cycle={"weeks": figures.get("cycle_weeks", 0)}, search={"seed": figures["seed"]}
        )
        travel_source = str(figures["travel_source"])
    stops, names = _table(folder, "schedule", {name: kind for name, kind in STOPS.items() if name != "event"})
    (visits, _), (assignments, _) = _table(folder, "visits", VISITS), _table(folder, "assignments", _ASSIGNMENTS)
    cycle = None
    if settings.cycle.weeks:
        cycle, _ = _table(folder, "cycle", _CYCLE)
        with _reading(folder / "cycle.csv"):
            cycle = cycle.assign(weekday=cycle["weekday"].map(WEEKDAYS.index).astype(int), departure=0.0)
    names = dict.fromkeys(assignments["customer_id"].tolist(), "") | names
    calendar, reasons = (visits, with_events(stops), cycle), by_text(visits["reason"].unique())
    announced = Announced(
        settings, assignments, *calendar, Past(settings.horizon.start), (), {}, names, travel_source, reasons, {}
    )
    if not (folder / PLAN).is_file():
        return announced
    with _reading(folder / PLAN):
        kept = json.loads(read_bytes(folder / PLAN))
        if kept["format"] > FORMAT:
            raise InputError(f"{folder} was written by a newer Territory Planner. Upgrade to re-plan it.")
        return _completed(announced, kept)


def _completed(announced: Announced, kept: dict[str, Any]) -> Announced:
    """Add the contents of `plan.json`. Some go row for row with tables, and are left out if those were edited since."""
    log = VisitLog(_from_lists(kept["done"], ENTRIES), _from_lists(kept["logged_days"], SPANS))
    past = Past(
        date.fromisoformat(kept["since"]), log, *(_from_lists(kept[name], kinds) for name, kinds in _PAST.items())
    )
    one_offs = (
        OneOffVisit(**visit | {name: date.fromisoformat(visit[name]) for name in ("first_day", "last_day")})
        for visit in kept["one_offs"]
    )
    cadences: dict[str, Cadence] = {}
    for terms in kept["cadences"]:
        ids, weeks = terms.pop("customers"), tuple(terms.pop("visit_weeks"))
        cadences |= dict.fromkeys(ids, Cadence(visit_weeks=weeks, **terms))
    stops, cycle, exact = announced.stops.copy(), announced.cycle, np.array(kept["times"], float).reshape(-1, 3)
    if len(exact) == len(stops):  # The table has whole seconds, by which a visit could miss its window.
        stops[_CLOCKS] = np.where(abs(exact - stops[_CLOCKS].to_numpy()) < 1 / 60, exact, stops[_CLOCKS])
        stops["event"] = np.array(kept["events"] or stops["event"], np.int64)
    if cycle is not None and len(kept["departures"]) == len(cycle):
        cycle = cycle.assign(departure=np.array(kept["departures"], float))
    return replace(
        announced,
        settings=Settings.model_validate(kept["settings"]),
        stops=stops,
        cycle=cycle,
        past=past,
        one_offs=tuple(one_offs),
        cadences=cadences,
        reasons={**announced.reasons, **by_text(from_json(kept["reasons"]))},
        terms={key: int(checksum) for key, checksum in kept["terms"].items() if key in announced.names},
    )


def _from_lists(columns: Mapping[str, list[Any]], kinds: dict[str, str]) -> pd.DataFrame:
    return pd.DataFrame({name: pd.Series(columns[name], dtype=kind) for name, kind in kinds.items()})


def _table(folder: Path, name: str, kinds: Mapping[str, str]) -> tuple[pd.DataFrame, dict[str, str]]:
    """Return some columns of one of our tables, in whichever format it was saved, and its customers' names."""
    path = folder / (WORKBOOK if (folder / WORKBOOK).is_file() else f"{name}.csv")
    if not path.is_file():
        raise InputError(f"{folder} has no {path.name}. A re-plan needs a calendar, so plan without --no-schedule.")
    cells, columns = open_sheet(path, options=FileOptions(sheet=name)).cells, {}
    for header, kind in kinds.items():
        if header not in cells and header not in _MAY_LACK:
            raise InputError(f"{path} has no column {header}. Put the file back as it was written.")
        texts = cells.get(header, pd.Series("", cells.index, "str"))
        values = columns[header] = _typed(texts, "clock" if header in _CLOCKS else kind)
        if len(faulty := cells.index[values.isna() & ((texts != "") | (header == "date" and name == "schedule"))]):
            place = f"{path}, row {faulty[0]}, column {header}"
            raise InputError(f"{place}: '{texts[faulty[0]]}' cannot be read. Put the file back as it was written.")
    names = (
        dict(zip(cells["customer_id"], cells["name"], strict=True)) if name == "schedule" and "name" in cells else {}
    )
    return pd.DataFrame(columns).astype(dict(kinds)).reset_index(drop=True), {k: v for k, v in names.items() if k}


def _typed(texts: pd.Series, kind: str) -> pd.Series:
    if kind == "clock":
        return pd.to_timedelta(texts, errors="coerce").dt.total_seconds() / 60
    if kind == DAY:
        return pd.to_datetime(texts, format="ISO8601", errors="coerce")
    if kind in ("f8", "i8"):
        return pd.to_numeric(texts.str.replace(",", ".").replace("", "0"), errors="coerce")
    return texts != "" if kind == "bool" else texts


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise InputError(f"{path} is damaged. Put the file back as it was written, or plan again.") from None
