"""Each rep's visits and nights away as an iCalendar file (RFC 5545)."""

import io
import os
import re
from collections import Counter
from datetime import UTC, date, datetime, time, timedelta
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo
from zoneinfo import ZoneInfo

import icalendar
import pandas as pd

from engine.atlas.time_zones import usual_zone, zone_named
from engine.calendars.futures import hash_of
from engine.files.formats.file_names import safe_names
from engine.model.errors import InputError
from engine.model.job_details import jobs_of
from engine.model.names import customer_name, rep_names
from engine.model.people import Customer
from engine.model.plan import Plan, whole_visits
from engine.model.times.hours import MINUTES_PER_DAY
from engine.views.trips import nights_of

_FIRST_SEQUENCE = datetime(2026, 1, 1, tzinfo=UTC)
"""SEQUENCE counts the seconds since then, so that a later export replaces an earlier one. 31 bits last until 2094."""


def calendars_zip(plan: Plan, time_zone: str = "") -> bytes:
    """Return an archive with an .ics file for each rep who has visits, by default in the zone of most of them."""
    if plan.calendar is None:
        raise InputError("Calendars need a run that plans the visits. Run again with the calendar switched on.")
    reps, stops = plan.problem.reps, plan.calendar.stops
    stops = stops.assign(job=stops["customer_id"].map(jobs_of(plan.problem)))
    customers = {customer.customer_id: customer for customer in plan.problem.customers}
    visits = dict(iter(whole_visits(stops).groupby("rep_id")))
    chosen, start, stamp = time_zone and zone_named(time_zone), plan.problem.settings.horizon.start, _now()
    nights = nights_of(plan.problem, plan.calendar)
    stream, names = io.BytesIO(), rep_names(reps)
    with ZipFile(stream, "w") as archive:
        for rep, name, file in zip(reps, names, safe_names(names), strict=True):
            if rep.rep_id in visits:
                entry = ZipInfo(f"{file}.ics")
                entry.external_attr = 0o644 << 16
                own = visits[rep.rep_id]
                zone = chosen or usual_zone(zip(own["lon"], own["lat"], strict=True))
                away = nights[nights["rep_id"] == rep.rep_id]
                archive.writestr(entry, _calendar(name, own, away, customers, start, stamp, zone), ZIP_DEFLATED)
    return stream.getvalue()


def _now() -> datetime:
    """SOURCE_DATE_EPOCH is the usual way to ask a program for the same bytes in every run."""
    fixed = os.environ.get("SOURCE_DATE_EPOCH", "")
    return datetime.fromtimestamp(int(fixed), UTC) if fixed.isdecimal() else datetime.now(UTC).replace(microsecond=0)


def _calendar(
    name: str,
    visits: pd.DataFrame,
    nights: pd.DataFrame,
    customers: dict[str, Customer],
    start: date,
    stamp: datetime,
    zone: ZoneInfo,
) -> bytes:
    calendar, seen = icalendar.Calendar(), Counter[str]()
    calendar.add("prodid", "-//Territory Planner//EN")
    calendar.add("version", "2.0")
    calendar.add("x-wr-calname", icalendar.vText(_one_line(name)))
    calendar.add("x-wr-timezone", zone.key)

    def added(summary: str, day: date, minutes: tuple[float, float], *identity: object) -> icalendar.Event:
        event, midnight = icalendar.Event(), datetime.combine(day, time(), zone)
        # An event keeps its id when the same horizon is planned again, so that a second import can replace the first.
        event.add("uid", f"{hash_of(start.isoformat(), *identity):016x}@territory-planner")
        event.add("dtstamp", stamp)
        event.add("sequence", max(int((stamp - _FIRST_SEQUENCE).total_seconds()), 0))
        # Times are in UTC, because Outlook ignores a zone's rules where they are given as a list of dates.
        begin, end = ((midnight + timedelta(minutes=round(at))).astimezone(UTC) for at in minutes)
        event.add("dtstart", begin)
        event.add("dtend", max(end, begin + timedelta(minutes=1)))
        event.add("summary", _one_line(summary))
        calendar.add_component(event)
        return event

    for number, night in enumerate(nights.to_dict("records")):
        minutes = night["arrive"], night["leave"] + MINUTES_PER_DAY
        event = added(f"Night away in {night['town']}", night["date"].date(), minutes, night["rep_id"], number)
        event.add("location", _one_line(night["town"]))
    for visit in visits.to_dict("records"):
        customer = customers[visit["customer_id"]]
        seen[customer.customer_id] += 1
        identity = visit["rep_id"], customer.customer_id, seen[customer.customer_id]
        title = ": ".join(filter(None, (visit["job"], customer_name(customer))))
        event = added(title, visit["date"].date(), (visit["begin"], visit["leave"]), *identity)
        if customer.is_rough:  # A phone would lead the rep to the middle of the town.
            event.add("location", _one_line(customer.full_address))
            event.add("description", "The times and the order of stops within this area are estimates.")
        else:
            event.add("location", f"{customer.lat:.5f}, {customer.lon:.5f}")
            # Nearer to 0, a number would be written as 5e-05, which the standard does not allow.
            event.add("geo", tuple(angle if abs(angle) >= 1e-4 else 0 for angle in (customer.lat, customer.lon)))
    return calendar.to_ical()


def _one_line(text: str) -> str:
    return re.sub(r"[\x00-\x1f\x7f]+", " ", text)
