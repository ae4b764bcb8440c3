"""Each rep's visits and nights away as an iCalendar file (RFC 5545)."""

import os
import re
from datetime import UTC, date, datetime, time, timedelta
from typing import Any
from zoneinfo import ZoneInfo

import icalendar
import pandas as pd

from engine.atlas.home_towns import lodging_towns
from engine.atlas.time_zones import usual_zone, zone_named
from engine.calendars.futures import hash_of
from engine.handouts.languages import Wording
from engine.handouts.parcels import calendar_of, zip_by_rep
from engine.model.in_use.announced import events_in, with_events
from engine.model.job_details import jobs_of
from engine.model.names import customer_name
from engine.model.people import Customer
from engine.model.plan import Plan
from engine.model.times.hours import MINUTES_PER_DAY

_FIRST_SEQUENCE = datetime(2026, 1, 1, tzinfo=UTC)
"""SEQUENCE counts the seconds since then, so that a later export replaces an earlier one. 31 bits last until 2094."""
_IDENTITY = ["rep_id", "about", "event"]


def calendars_zip(plan: Plan, time_zone: str = "", language: str = "en") -> bytes:
    """Return an archive with an .ics file for each rep who has visits, by default in the zone of most of them."""
    events, chosen = dict(iter(_events(plan).groupby("rep_id"))), time_zone and zone_named(time_zone)
    writer = _CalendarWriter(plan, Wording(language))

    def content(rep_id: str, name: str) -> bytes:
        if (own := events.get(rep_id)) is None:
            return b""
        return writer.write(name, own, chosen or usual_zone(zip(own["lon"], own["lat"], strict=True)))

    return zip_by_rep(plan, ".ics", content)


def _events(plan: Plan) -> pd.DataFrame:
    """Return the visits and the nights, with those that a re-plan has `cancelled`. A night lasts into the next day."""
    stops = with_events(calendar_of(plan).stops)
    mornings = stops.loc[stops["kind"] == "start", ["rep_id", "date", "leave"]]
    mornings = mornings.assign(date=mornings["date"] - pd.Timedelta(days=1), until=mornings["leave"] + MINUTES_PER_DAY)
    events = events_in(stops).merge(mornings.drop(columns="leave"), how="left").assign(cancelled=False)
    events["leave"] = events["leave"].mask(events["about"] == "", events["until"])
    if plan.progress:
        gone = plan.progress.past.cancelled
        gone = gone.assign(about=gone["customer_id"].where(gone["kind"] == "visit", ""), cancelled=True)
        # An event that has come back is not cancelled, even if its day is history by now.
        history = events_in(plan.progress.past.stops).assign(cancelled=None)
        events = pd.concat([events, history, gone[::-1]], ignore_index=True).drop_duplicates(_IDENTITY)
        events = events[events["cancelled"].notna()]
    known = events["customer_id"].isin(plan.assignments["customer_id"]) & (events["about"] == "")
    return events.assign(town=lodging_towns(plan.problem, events["customer_id"].where(known, "")))


def _now() -> datetime:
    """SOURCE_DATE_EPOCH is the usual way to ask a program for the same bytes in every run."""
    fixed = os.environ.get("SOURCE_DATE_EPOCH", "")
    return datetime.fromtimestamp(int(fixed), UTC) if fixed.isdecimal() else datetime.now(UTC).replace(microsecond=0)


class _CalendarWriter:
    def __init__(self, plan: Plan, words: Wording) -> None:
        self.words, self.start, self.stamp = words, plan.problem.settings.horizon.start, _now()
        self.customers, self.jobs = {c.customer_id: c for c in plan.problem.customers}, jobs_of(plan.problem)

    def write(self, name: str, events: pd.DataFrame, zone: ZoneInfo) -> bytes:
        calendar = icalendar.Calendar()
        calendar.add("prodid", f"-//Territory Planner//{self.words.language.upper()}")
        calendar.add("version", "2.0")
        calendar.add("x-wr-calname", icalendar.vText(_one_line(name)))
        calendar.add("x-wr-timezone", zone.key)
        for row in events.sort_values("about", key=lambda ids: ids != "", kind="stable").to_dict("records"):
            calendar.add_component(self._event(row, row["date"].date(), zone))
        return calendar.to_ical()

    def _event(self, row: dict[Any, Any], day: date, zone: ZoneInfo) -> icalendar.Event:
        event, midnight, key = icalendar.Event(), datetime.combine(day, time(), zone), row["about"]
        # An event keeps its id within a horizon, so that a second import can replace the first.
        identity = (key, row["event"]) if key else (row["event"] - 1,)
        event.add("uid", f"{hash_of(self.start.isoformat(), row['rep_id'], *identity):016x}@territory-planner")
        event.add("dtstamp", self.stamp)
        event.add("sequence", max(int((self.stamp - _FIRST_SEQUENCE).total_seconds()), 0))
        # Times are in UTC, because Outlook ignores a zone's rules where they are given as a list of dates.
        begin, end = ((midnight + timedelta(minutes=round(row[at]))).astimezone(UTC) for at in ("begin", "leave"))
        event.add("dtstart", begin)
        event.add("dtend", max(end, begin + timedelta(minutes=1)))
        if customer := self.customers.get(key):
            title = ": ".join(filter(None, (self.jobs[key], customer_name(customer))))
            self._locate(event, customer)
        else:
            title = key or self.words.say("night", row["town"])
            event.add("location", _one_line(row["town"]))
        event.add("summary", _one_line(self.words.say("cancelled", title) if row["cancelled"] else title))
        if row["cancelled"]:
            event.add("status", "CANCELLED")
            event.add("transp", "TRANSPARENT")
        return event

    def _locate(self, event: icalendar.Event, customer: Customer) -> None:
        position = f"{customer.lat:.5f}, {customer.lon:.5f}"
        if customer.is_rough:  # A phone would lead the rep to the middle of the town.
            event.add("location", _one_line(customer.full_address))
            event.add("description", self.words.say("rough"))
            return
        event.add("location", _one_line(customer.full_address) if customer.address else position)
        if customer.full_address:
            event.add("description", position if customer.address else _one_line(customer.full_address))
        # Nearer to 0, a number would be written as 5e-05, which the standard does not allow.
        event.add("geo", tuple(angle if abs(angle) >= 1e-4 else 0 for angle in (customer.lat, customer.lon)))


def _one_line(text: str) -> str:
    return re.sub(r"[\x00-\x1f\x7f]+", " ", text)
