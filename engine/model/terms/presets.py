"""Starting points for the labour rules of some places. They are aids to planning, not legal advice."""

from dataclasses import dataclass
from typing import Any

from engine.model.settings import Settings

_EU = tuple("AT BE BG CY CZ DE DK EE ES FI FR GR HR HU IE IT LT LU LV MT NL PL PT RO SE SI SK".split())  # noqa: SIM905


@dataclass(frozen=True)
class Preset:
    title: str
    places: tuple[str, ...]
    """The countries or the state in which the law holds."""
    labour: dict[str, Any]
    overtime_factor: float | None
    """Overtime pay over basic pay, where the law sets it."""
    source: str
    leaves_out: str

    def applied_to(self, settings: Settings) -> Settings:
        """Return the settings with this preset's rules. All that it does not name stays as it is.

        The planner's holidays stay if they are those of a place where this law holds, such as DE-BY under DE.
        Otherwise the preset's take their place, and days that were added or unticked go with the earlier list.
        """
        chosen = settings.labour.holidays
        holds = any(f"{chosen}-".upper().startswith(f"{place}-") for place in self.places)
        fresh = {"extra_holidays": (), "worked_holidays": ()} if chosen else {}
        holidays = {} if holds else {"holidays": self.places[0] if len(self.places) == 1 else "", **fresh}
        pay = {"overtime_rate": settings.costs.hourly_rate * self.overtime_factor} if self.overtime_factor else {}
        return settings.changed(labour=self.labour | holidays, costs=pay)


def _labour(day: tuple[float, float], week: tuple[float, float], **others: Any) -> dict[str, Any]:
    hours = dict(
        zip(("basic_hours_day", "max_hours_day", "basic_hours_week", "max_hours_week"), day + week, strict=True)
    )
    usual = {"break_minutes": 30, "break_counts": False, "commute_counts": True, "trip_travel_counts": True}
    return hours | usual | {"rest_hours": 11} | others


PRESETS = {
    "eu": Preset(
        "EU working time directive",
        _EU,
        _labour((8, 12.5), (40, 48), break_after_hours=6),
        None,
        "Directive 2003/88/EC, articles 3, 4 and 6. The commute of workers with no fixed place of work counts: "
        "Court of Justice, case C-266/14.",
        "The 48 hours are an average in law and a limit for every week here. The directive sets no basic hours, pay, "
        "length of break or holidays: 8 and 40 hours and 30 minutes are our choice. Weekly rest, night work and "
        "opt-outs are not modelled.",
    ),
    "poland": Preset(
        "Poland",
        ("PL",),
        _labour((8, 13), (40, 48), break_after_hours=6, break_minutes=15, break_counts=True),
        1.5,
        "Kodeks pracy, articles 128, 129, 131, 132, 134 and 151¹.",
        "The 40 and 48 hours are averages in law and hold for every week here. The further break on days over 9 "
        "hours, the 100% supplement for night, Sunday and weekly overtime, the 150 overtime hours a year and the "
        "35 hours of weekly rest are not modelled. Nor is the working day of article 128 § 3, which lasts 24 hours "
        "from the start of work: a rep may be planned to leave earlier than on the day before, which can count as "
        "overtime. A steady start makes that rarer.",
    ),
    "germany": Preset(
        "Germany",
        ("DE",),
        _labour((8, 10), (40, 48), break_after_hours=6, break_minutes=45),
        None,
        "Arbeitszeitgesetz, sections 3, 4 and 5.",
        "Every break lasts 45 minutes, although 30 do on days of up to 9 hours. The average of 8 hours over six "
        "working days a week is a limit of 48 for every week here. The act sets no overtime pay, and 40 basic hours "
        "are our choice. For a state's own holidays, choose it as the region.",
    ),
    "us": Preset(
        "US federal",
        ("US",),
        _labour((12, 12), (40, 60), break_after_hours=0, rest_hours=0, commute_counts=False),
        1.5,
        "Fair Labor Standards Act, 29 U.S.C. 207. The commute does not count (29 CFR 785.35), but driving on a trip "
        "with nights away does (29 CFR 785.39 and 785.41).",
        "Federal law sets no maximum, break, rest or days off: 12 and 60 hours and the federal holidays are our "
        "choice. Exempt staff, such as outside sales, get no overtime pay. State laws are not modelled.",
    ),
    "california": Preset(
        "California",
        ("US-CA",),
        _labour((8, 12), (40, 60), break_after_hours=5, rest_hours=0, commute_counts=False),
        1.5,
        "California Labor Code, sections 510 and 512. Driving on a trip with nights away counts as in federal law.",
        "Days end at 12 hours, where double pay would begin; 60 hours a week and the state holidays are our choice. "
        "Paid 10-minute rest periods, the seventh-day rule, waivers, exempt staff and commutes that the employer "
        "controls are not modelled.",
    ),
}
