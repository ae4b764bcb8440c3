"""A CRM's export of activities, read as a log of visits done."""

import re
from collections.abc import Sequence
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from engine.atlas.time_zones import usual_zone
from engine.files.cells.moments import Moment
from engine.files.cells.spelling import plain_name, words_of
from engine.files.cells.visit_status import kinds_of_visit, was_made
from engine.files.checks.findings import Severity
from engine.files.checks.references import Directory
from engine.files.formats.sheet import Sheet
from engine.files.mapping.input_tables import DONE
from engine.files.parsed_sheet import ParsedSheet
from engine.files.reader import read_records
from engine.model.in_use.announced import Announced
from engine.model.in_use.visit_log import ENTRIES, VisitLog
from engine.model.plan import whole_visits
from engine.model.problem import Problem
from engine.notes import on_drives, on_replanning, on_sheets

Records = ParsedSheet[dict[str, Any]]

_ALWAYS_UTC = ("startdatetime", "enddatetime", "activitydatetime")
"""Salesforce's fields, which not every export marks as UTC."""
_SALESFORCE_ID = re.compile(r"[a-zA-Z0-9]{15}([A-Z0-5]{3})?")
_ROUNDED = r"\d[.,]\d+E\+\d+"


def read_visits_done(sheet: Sheet, problem: Problem, announced: Announced, until: date) -> tuple[Records, VisitLog]:
    """Return the table as understood, and its entries before a day. This never raises: faults are in the findings."""
    rules, customers = problem.settings.reading, _Customers(problem, announced)
    columns = customers.columns_in(sheet, rules.done.columns) | rules.done.columns
    records: Records = read_records(sheet, DONE, rules.changed(done={"columns": columns}))
    for name, given in (("customer_id", {"customer_id"}), ("date", {"date", "begin"})):
        if not records.blocked and given.isdisjoint(records.mapping):
            records.report(Severity.ERROR, on_sheets.column_missing(name, sheet.cells.columns, DONE.known[name].help))
    if records.blocked:
        return records, VisitLog()
    rows = pd.DataFrame(list(records.rows.values()), list(records.rows), list(DONE.known), object)
    texts = ["customer_id", "rep_id", "status", "type"]
    rows[texts] = rows[texts].fillna("").astype("str")
    rows = _with_times(records, rows, problem)
    is_visit, is_past = rows["type"].isin(kinds_of_visit(rows["type"].unique())), rows["date"] < pd.Timestamp(until)
    rows["made"] = rows["status"].isin(list(filter(was_made, rows["status"].unique())))
    others = (is_visit & is_past & ~rows["made"]).sum(), (is_visit & ~is_past).sum(), (~is_visit).sum()
    if any(others):
        records.report(Severity.NOTE, on_replanning.entries_passed_over(*others))
    rows = _with_reps(records, customers.identified(records, rows[is_visit & is_past]), problem, announced)
    log = VisitLog.of(rows[list(ENTRIES)].astype(ENTRIES))
    if len(made := log.entries[log.entries["made"]]):
        first, last = made["date"].min().date(), made["date"].max().date()
        records.report(Severity.NOTE, on_replanning.log_read(len(made), first, last, sorted(log.spans["rep_id"])))
    else:
        records.report(Severity.WARNING, on_replanning.log_is_empty())
    return records, log


class _Customers:
    """Finds today's customers, and those of the announced plan, by id, by name, or by a column of the CRM's ids."""

    def __init__(self, problem: Problem, announced: Announced) -> None:
        names = {**announced.names, **{customer.customer_id: customer.name for customer in problem.customers}}
        self._directory, self._uploaded = Directory(names.items()), problem.uploaded
        # Salesforce adds three letters to an id in exports, and leaves them out in reports.
        self._short = {key[:15]: key for key in names if _SALESFORCE_ID.fullmatch(key)}

    def _ids(self, texts: pd.Series) -> pd.Series:
        """Return the id that each text stands for, or empty text."""
        listed: dict[str, str] = {}
        for header, column in () if self._uploaded is None else self._uploaded.items():
            if plain_name(str(header)) == plain_name(str(texts.name)):
                once = column[(column != "") & ~column.duplicated(keep=False)]
                listed = dict(zip(once.tolist(), once.index.tolist(), strict=True))

        def find(text: str) -> str:
            if _SALESFORCE_ID.fullmatch(text) and text[:15] in self._short:
                return self._short[text[:15]]
            return listed.get(text) or (self._directory.find(text) if text in self._directory else "")

        return texts.map({text: find(text.strip()) for text in texts.unique().tolist()}).astype("str")

    def _candidates(self, sheet: Sheet) -> list[str]:
        return [header for name, header in DONE.candidates(list(sheet.cells.columns)) if name == "customer_id"]

    def columns_in(self, sheet: Sheet, chosen: dict[str, str]) -> dict[str, str]:
        """Choose the likeliest header under which most cells are customers. An `ID` may well be the activity's own."""
        named, sample = self._candidates(sheet), sheet.cells.iloc[:: len(sheet.cells) // 500 + 1]
        if "customer_id" in chosen or "customer_id" in named or sample.empty:
            return {}
        taken = DONE.recognise(sheet.cells.columns).values()
        headers = [*named, *(header for header in sheet.cells.columns if header not in (*named, *taken))]
        shares = {header: (self._ids(sample[header]) != "").mean() for header in headers}
        best = next((h for h in headers if shares[h] > 0.5), max(named, key=shares.__getitem__, default=""))
        return {"customer_id": best} if best else {}

    def identified(self, records: Records, rows: pd.DataFrame) -> pd.DataFrame:
        """Return the rows of known customers with their ids, and tell of the others."""
        texts, sheet = rows["customer_id"].rename(records.mapping["customer_id"]), records.sheet
        ids, rounded = self._ids(texts), texts.str.fullmatch(_ROUNDED)
        for header in (h for h in self._candidates(sheet) if h != texts.name and "id" not in words_of(h)):
            ids = ids.mask((ids == "") & (rounded | (texts == "")), self._ids(sheet.cells.loc[rows.index, header]))
        if len(lost := rows.index[(ids == "") & rounded]):
            rounding = on_replanning.ids_rounded(sheet.rows_named(lost.tolist()))
            records.report(Severity.WARNING, rounding, column="customer_id")
        if len(lost := rows.index[(ids == "") & ~rounded]):
            names = texts[lost].replace("", "(empty)").unique()
            unknown = on_replanning.customers_unknown(names, sheet.rows_named(lost.tolist()))
            records.report(Severity.WARNING, unknown, column="customer_id")
        return rows.assign(customer_id=ids)[ids != ""]


def _with_times(records: Records, rows: pd.DataFrame, problem: Problem) -> pd.DataFrame:
    """Give the rows their local `date`, and `begin` and `leave` in minutes. Those without a date are set aside."""
    days = [cell.day if isinstance(cell, Moment) else None for cell in rows["date"]]
    dated, begin, leave = (_local(records, rows[name], days, problem) for name in ("date", "begin", "leave"))
    on_day = begin["date"].fillna(dated["date"])
    for row in rows.index[on_day.isna()].tolist():
        records.report(Severity.SET_ASIDE, on_replanning.entry_without_date(), row, "date")
    # A spreadsheet shows a bare date as midnight.
    began = begin["minutes"].fillna(dated["minutes"]).where(lambda minutes: minutes > 0)
    left = leave["minutes"].where(leave["date"].fillna(on_day) == on_day)
    left = left.fillna(began + rows["visit_minutes"].astype(float))
    return rows.assign(date=on_day, begin=began, leave=left.where(left > began))[on_day.notna()]


def _local(records: Records, cells: pd.Series, days: Sequence[date | None], problem: Problem) -> pd.DataFrame:
    """Return the `date` and the `minutes` of some moments, as far as they are known. A bare time is on its `days`."""
    moments = [cell if isinstance(cell, Moment) else Moment(None, None) for cell in cells]
    dates = pd.Series([moment.day or day for moment, day in zip(moments, days, strict=True)], cells.index, "M8[s]")
    minutes = pd.Series([moment.minutes for moment in moments], cells.index, float)
    header = records.mapping.get(str(cells.name), "")
    marked = plain_name(header) in _ALWAYS_UTC or not {"utc", "gmt"}.isdisjoint(words_of(header))
    in_utc = np.array([moment.utc or (marked and not moment.local) for moment in moments], bool) & dates.notna()
    in_utc &= minutes.notna() & bool((minutes > 0).any())  # Dates that all lie at midnight have no time.
    if in_utc.any():
        zone = usual_zone((c.lon, c.lat) for c in problem.customers[:: len(problem.customers) // 50 + 1])
        times = (dates + pd.to_timedelta((minutes * 60).round(), "s"))[in_utc]
        times = times.dt.tz_localize("UTC").dt.tz_convert(zone).dt.tz_localize(None)
        dates[in_utc], minutes[in_utc] = times.dt.normalize(), (times - times.dt.normalize()).dt.total_seconds() / 60
        records.report(Severity.NOTE, on_drives.clock_from_utc(zone.key), column=str(cells.name))
    return pd.DataFrame({"date": dates, "minutes": minutes})


def _with_reps(records: Records, rows: pd.DataFrame, problem: Problem, announced: Announced) -> pd.DataFrame:
    """Give the rows the ids of the team, or empty text for a stranger."""
    team = Directory((rep.rep_id, rep.name) for rep in problem.reps)
    visits = whole_visits(announced.all_stops).drop_duplicates(["customer_id", "date"])
    on_the_day = rows[["customer_id", "date"]].merge(visits, how="left")["rep_id"].set_axis(rows.index)
    own = rows["customer_id"].map(announced.assignments.set_index("customer_id")["rep_id"])
    expected, names = on_the_day.fillna(own).fillna(""), rows["rep_id"]
    known = {name: team.find(name) for name in names.unique().tolist() if name in team}
    if not known:  # The CRM has ids of its own. Each is the rep whose customers it mostly visits.
        known = {str(name): theirs.mode()[0] for name, theirs in expected[names != ""].groupby(names)}
        if known:
            records.report(Severity.NOTE, on_replanning.log_reps_guessed(known.items()), column="rep_id")
    elif strangers := [name for name in names.unique().tolist() if name and name not in known]:
        records.report(Severity.WARNING, on_replanning.log_reps_unknown(strangers), column="rep_id")
    return rows.assign(rep_id=names.map(known).astype("str").fillna("").mask(names == "", expected))
