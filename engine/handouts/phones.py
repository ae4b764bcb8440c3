"""Each rep's days as one small HTML file, which opens on a phone without a network, and prints."""

import re
from collections.abc import Sequence
from typing import Any
from urllib.parse import quote

import pandas as pd

from engine.atlas.home_towns import lodging_towns
from engine.basics.text import clock
from engine.handouts.languages import Wording
from engine.handouts.parcels import calendar_of, html_pages, zip_by_rep
from engine.model.job_details import jobs_of, phone_columns, require_headers
from engine.model.names import customer_name, rep_names
from engine.model.plan import Plan
from engine.model.timeliness import covers_for

_DIRECTIONS = "https://www.google.com/maps/dir/?api=1&destination="
"""It opens the map's app on Android and iOS alike. Nothing is sent before the rep taps the link."""
_NUMBER = re.compile(r"\+?\(?(?:\d{2,5} ?/ ?)?\d[\d ().-]{3,}\d")
"""A slash may follow an area code. After more digits it parts two numbers."""


def phones_zip(plan: Plan, language: str = "en", columns: Sequence[str] = ()) -> bytes:
    """Return an archive with a page for each rep who has visits to come. `columns` are more headers to show."""
    stops, problem = calendar_of(plan).stops, plan.problem
    require_headers(problem, columns)
    stops = stops[stops["date"] >= pd.Timestamp(plan.period.start)]
    ends = stops["customer_id"].where(stops["kind"].isin(["start", "end"]), "")
    stops = stops.assign(town=lodging_towns(problem, ends), covers_for=covers_for(plan, stops))
    routes, words = dict(iter(stops.groupby("rep_id"))), Wording(language)
    page, cards = html_pages().get_template("phone.html"), _Cards(plan, words, columns)

    def content(rep_id: str, name: str) -> bytes:
        days = [cards.day(own) for _, own in routes[rep_id].groupby("date")] if rep_id in routes else []
        return page.render(name=name, days=days, words=words).encode() if days else b""

    return zip_by_rep(plan, ".html", content)


class _Cards:
    """Makes what the template shows of a day, and of each of its stops."""

    def __init__(self, plan: Plan, words: Wording, columns: Sequence[str]) -> None:
        problem, self.words, self.columns = plan.problem, words, columns
        self.customers, self.jobs = {c.customer_id: c for c in problem.customers}, jobs_of(problem)
        self.names = dict(zip((rep.rep_id for rep in problem.reps), rep_names(problem.reps), strict=True))
        self.booked = {(v.customer_id, v.first_day, round(v.time)) for v in problem.one_offs if v.time is not None}
        cells = pd.DataFrame() if problem.uploaded is None else problem.uploaded
        self.phones = phone_columns(cells.columns)
        self.cells = {header: cells[header].to_dict() for header in (*self.phones, *columns)}

    def day(self, stops: pd.DataFrame) -> dict[str, Any]:
        visits = int(((stops["kind"] == "visit") & ~stops["continues"]).sum())
        rows = [self._visit(row) if row["kind"] == "visit" else self._other(row) for row in stops.to_dict("records")]
        return {"date": stops["date"].iloc[0].date(), "visits": visits, "km": stops["km"].sum(), "stops": rows}

    def _other(self, row: dict[Any, Any]) -> dict[str, Any]:
        at_night = row["kind"] == "end" and row["town"]
        title = self.words.say("night", row["town"]) if at_night else self.words.say(row["kind"])
        return {"visit": False, "begin": clock(row["leave" if row["kind"] == "start" else "begin"]), "title": title}

    def _visit(self, row: dict[Any, Any]) -> dict[str, Any]:
        customer, say = self.customers[key := row["customer_id"]], self.words.say
        marks = [say("appointment")] * ((key, row["date"].date(), round(row["begin"])) in self.booked)
        marks += [say("cover", self.names[row["covers_for"]])] if row["covers_for"] else []
        numbers = dict.fromkeys(found for header in self.phones for found in _NUMBER.findall(self.cells[header][key]))
        place = customer.full_address if customer.is_rough else f"{customer.lat:.5f},{customer.lon:.5f}"
        return {
            "visit": True,
            "begin": clock(row["begin"]),
            "leave": clock(row["leave"]),
            "title": customer_name(customer),
            "marks": marks + [say("continues")] * row["continues"],
            "lines": list(filter(None, (self.jobs[key], customer.full_address, say("rough") * customer.is_rough))),
            "details": [(header, text) for header in self.columns if (text := self.cells[header][key].strip())],
            "phones": [(number, re.sub(r"\(0\)|[^\d+]", "", number)) for number in numbers],
            "directions": _DIRECTIONS + quote(place),
        }
