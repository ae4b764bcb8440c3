"""A table of real drives, read and learned from."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.spatial import KDTree

from engine.atlas.time_zones import usual_zone
from engine.basics.arrays import Floats
from engine.files.cells.moments import Moment
from engine.files.cells.spelling import words_of
from engine.files.checks.findings import Severity
from engine.files.checks.references import Directory
from engine.files.drive_ends import KnownPlaces, locate_ends
from engine.files.formats.sheet import Sheet
from engine.files.mapping.input_tables import DRIVES
from engine.files.matrices import UNITS, unit_named
from engine.files.parsed_sheet import ParsedSheet
from engine.files.reader import read_records
from engine.geometry.sphere import points_of
from engine.model.errors import InputError
from engine.model.reading import ReadingRules
from engine.model.times.hours import MINUTES_PER_DAY
from engine.notes import on_drives, on_sheets
from engine.travel.learning.drive_log import Drives
from engine.travel.learning.estimating import TravelModel
from engine.travel.learning.lesson import FEWEST_DRIVES, Lesson, learn

_A_MONDAY = date(2024, 1, 1)
ELSEWHERE_KM = 150


@dataclass(frozen=True, eq=False)
class Logbook:
    """A table of drives as understood."""

    records: ParsedSheet[dict[str, Any]]
    drives: Drives | None
    """None while an error or a question stands in the way."""


def read_drives(sheet: Sheet, rules: ReadingRules, places: KnownPlaces, *, with_times: bool = True) -> Logbook:
    """This never raises. Without `with_times`, the recorded minutes and km are not looked at."""
    if not with_times:
        unread = rules.drives.columns | dict.fromkeys(("minutes", "arrive", "km"), "")
        rules = rules.changed(drives={"columns": unread})
    records = read_records(sheet, DRIVES, rules)
    given, headers = records.mapping.keys(), list(sheet.cells.columns)
    if not records.blocked and not all(end in given or {f"{end}_lat", f"{end}_lon"} <= given for end in ("from", "to")):
        records.report(Severity.ERROR, on_drives.drives_without_ends(headers))
    if not records.blocked and with_times and not ("minutes" in given or {"depart", "arrive"} <= given):
        records.report(Severity.ERROR, on_drives.drives_without_times(headers))
    if records.blocked:
        return Logbook(records, None)
    table = pd.DataFrame(list(records.rows.values()), list(records.rows), list(DRIVES.known), object)
    table[["from", "to", "rep_id"]] = table[["from", "to", "rep_id"]].fillna("")
    team = Directory((rep.rep_id, rep.name) for rep in places.reps)
    ends, keys = locate_ends(records, table, rules, places, team)
    depart, arrive = (_moments(records, table[name], table["date"], ends) for name in ("depart", "arrive"))
    between = (arrive - depart) / np.timedelta64(1, "m")
    minutes = table["minutes"].to_numpy(float)
    drives = Drives(
        rows=table.index.to_numpy(int),
        ends=ends,
        keys=keys,
        minutes=np.where(np.isnan(minutes), _overnight(between, table["arrive"]), minutes),
        km=table["km"].to_numpy(float) * _km_in_a_unit(records),
        depart=depart,
        rep=np.array([team.find(name) for name in table["rep_id"]], object),
    )
    team.announce(records)
    _warn_if_elsewhere(records, drives, places)
    if places.reps and (strangers := [name for name in dict.fromkeys(drives.rep) if name and name not in team]):
        records.report(Severity.NOTE, on_drives.drives_of_strangers(strangers), column="rep_id")
    return Logbook(records, drives[np.flatnonzero(np.isfinite(ends).all(axis=(1, 2)))])


def _warn_if_elsewhere(records: ParsedSheet[Any], drives: Drives, places: KnownPlaces) -> None:
    """Swapped coordinates would also give wrong distances."""
    starts = drives.points[np.isfinite(drives.crow_km), 0]
    if places.customers and len(starts):
        km = float(np.median(KDTree(points_of(places.customers)).query(starts[:: len(starts) // 500 + 1])[0]))
        if km > ELSEWHERE_KM:
            records.report(Severity.WARNING, on_drives.drives_elsewhere(km))


def _moments(records: ParsedSheet[Any], cells: pd.Series, dates: pd.Series, ends: Floats) -> NDArray[np.datetime64]:
    """Return local times. A time without any date is put on one of the working days."""
    moments: list[Moment] = [cell if isinstance(cell, Moment) else Moment(None, None) for cell in cells]
    days = [moment.day or (day if isinstance(day, date) else None) for moment, day in zip(moments, dates, strict=True)]
    ordinals = np.array([day.toordinal() if day else 0 for day in days], int)
    dated = np.where(ordinals, ordinals - _A_MONDAY.toordinal(), np.arange(len(days)) % 5)
    minutes = np.array([moment.minutes for moment in moments], float)
    times = np.datetime64(_A_MONDAY) + ((dated * MINUTES_PER_DAY + minutes) * 60).round().astype("timedelta64[s]")
    located = ends[np.isfinite(ends[:, 0]).all(axis=1), 0, ::-1]
    if (in_utc := np.array([moment.utc for moment in moments], bool)).any() and len(located):
        zone = usual_zone(located[:: len(located) // 50 + 1].tolist())
        times[in_utc] = pd.DatetimeIndex(times[in_utc], tz="UTC").tz_convert(zone).tz_localize(None)
        records.report(Severity.NOTE, on_drives.clock_from_utc(zone.key), column=str(cells.name))
    return times


def _overnight(minutes: Floats, arrivals: pd.Series) -> Floats:
    """An arrival without a date of its own may lie after midnight."""
    undated = np.array([isinstance(cell, Moment) and cell.day is None for cell in arrivals], bool)
    return np.where(undated, minutes % MINUTES_PER_DAY, minutes)


def _km_in_a_unit(records: ParsedSheet[Any]) -> float:
    words = words_of(records.mapping.get("km", ""))
    named = (unit for word in reversed(words) if (unit := unit_named(word)) and UNITS[unit][0] == "km")
    if (unit := next(named, "miles" if "mileage" in words else "km")) != "km":
        records.report(Severity.NOTE, on_drives.distances_converted(unit), column="km")
    return UNITS[unit][1]


def learn_from(
    sheet: Sheet, model: TravelModel, places: KnownPlaces
) -> tuple[ParsedSheet[dict[str, Any]], Lesson | None]:
    """Read the drives and fit the model. Each is done again only when something that it rests on has changed."""
    settings, reps = model.settings, places.reps
    read_by = settings.reading.drives, places
    logbook: Logbook = sheet.remember("drives", read_by, lambda: read_drives(sheet, settings.reading, places))
    records = logbook.records.copy()
    if (drives := logbook.drives) is None:
        return records, None
    travel = settings.travel.changed(reserve=0, parking_minutes=0)
    paces = [(rep.rep_id, rep.speed_factor, rep.travel_mode) for rep in reps]
    roads = getattr(model.roads, "matrices", model.roads)
    try:
        fitted_by = logbook, travel, settings.traffic, settings.islands, paces, roads
        lesson: Lesson = sheet.remember("lesson", fitted_by, lambda: learn(model, drives, sheet.name))
    except InputError as error:
        records.report(Severity.ERROR, on_sheets.refused(str(error)))
        return records, None
    _tell(records, lesson)
    return records, lesson


def _tell(records: ParsedSheet[Any], lesson: Lesson) -> None:
    def named(rows: Sequence[int] | pd.Index) -> str:
        return records.sheet.rows_named(list(rows))

    table = lesson.drives
    faulty = table[table["fault"] != ""]
    if faults := [(str(fault), len(rows), named(rows)) for fault, rows in faulty.groupby("fault").groups.items()]:
        records.report(Severity.NOTE, on_drives.drives_left_out(faults, len(table)))
    if len(doubtful := table.index[table["doubtful"]]):
        records.report(Severity.NOTE, on_drives.doubtful_km(len(doubtful), named(doubtful)), column="km")
    if lesson.learned is None:
        records.report(Severity.WARNING, on_drives.too_few_drives(FEWEST_DRIVES))
    elif 2 * len(faulty) > len(table):
        records.report(Severity.WARNING, on_drives.most_drives_left_out(len(table) - len(faulty), len(table)))
