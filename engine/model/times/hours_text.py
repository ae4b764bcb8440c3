"""Hours as text, in the style of OpenStreetMap: `Mo-Fr 08:00-12:00,13:00-17:00; Sa 09:00-13:00; PH off`.

A rule after `;` replaces the days that it names, and one after `,` adds to them. So later rules win, except that
exceptions outlast the regular hours written after them: `PH`, single dates, closures on dates, and short periods before
a rule for the whole week. A window that passes midnight goes on in the next day, except after `PH`, after days that
recur each year or month, or after the weekdays of a period, where it ends at 24:00.
"""

import re
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import date, timedelta
from functools import lru_cache
from itertools import groupby, takewhile
from typing import Literal

from engine.model.errors import InputError
from engine.model.times.days import WEEKDAYS, Period, PeriodIndex, parse_days
from engine.model.times.hours import ALWAYS_OPEN, MINUTES_PER_DAY, Hours, Windows
from engine.model.times.recurring import Recurring

MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_LEAP_YEAR = 2000
_WHOLE_YEAR = Period(date(_LEAP_YEAR, 1, 1), date(_LEAP_YEAR, 12, 31), yearly=True)
_ONE_DAY = timedelta(days=1)
_WHOLE_DAY = ALWAYS_OPEN.weekly[0]

_WEEKDAY, _MONTH = f"(?:{'|'.join(WEEKDAYS)})", f"(?:{'|'.join(MONTHS)})"
_ISO, _CLOCK, _DAY = r"\d{4}-\d\d-\d\d", r"\d\d?:[0-5]\d(?::[0-5]\d)?", r"\d\d?(?![\d:/])"
_YEARLY = rf"({_MONTH}) ?({_DAY})(?:-(?:({_MONTH}) ?)?({_DAY}))?"
_NTH = r"(?:[1-5]-[1-5]|-?[1-5])"
_SELECTOR = rf"(?:{_WEEKDAY}(?:-{_WEEKDAY}|\[{_NTH}(?:,{_NTH})*\])?|PH|{_ISO}(?:\.\.{_ISO})?|{_YEARLY})"
_WINDOW = rf"({_CLOCK})-({_CLOCK})"
_RULE = re.compile(
    rf"(?:(?P<season>{_YEARLY}|{_ISO}(?:\.\.{_ISO})?):? (?={_WEEKDAY}))?"
    rf"(?:(?P<days>{_SELECTOR}(?:,{_SELECTOR})*):? ?)?"
    rf"(?P<times>off|closed|24/7|{_WINDOW}(?:,{_WINDOW})*)(?:,|$)",
    re.IGNORECASE | re.ASCII,
)

Selector = int | Period | Literal["PH"]
"""What a rule applies to: a weekday, some dates or public holidays."""
_Rule = tuple[list[Selector], Windows, bool]
"""Its days, its windows (which may end after 24:00) and whether it adds to earlier rules."""


@lru_cache(maxsize=4096)
def parse_hours(text: str) -> Hours:
    """Read hours. Days that no rule names are closed, unless all that the text does is to close days."""
    rules = list(_rules(text))
    opened: dict[Selector, Windows] = {}
    by_weekday = [k for k, rule in enumerate(rules) if any(isinstance(selector, int) for selector in rule[0])]
    for position, (selectors, windows, adds) in enumerate(rules):
        for selector in selectors:
            before = opened.pop(selector, opened.get(selector.weekday, ()) if isinstance(selector, Recurring) else ())
            opened[selector] = _combined(before, windows, adds)
            if isinstance(selector, Period):
                following = [rules[k] for k in by_weekday[bisect_right(by_weekday, position) :]]
                for days, later in _overruled(selector, opened[selector], following):
                    opened.pop(days, None)
                    opened[days] = later
    unnamed = () if any(windows for _, windows, _ in rules) else _WHOLE_DAY
    weekly = [opened.get(day, unnamed) for day in range(7)]
    dated = [(period, windows) for period, windows in opened.items() if isinstance(period, Period)]
    hours = Hours(
        tuple(_day(weekly[day], weekly[day - 1]) for day in range(7)),
        tuple((period, _day(windows, () if _recurs(period) else windows)) for period, windows in dated),
        _day(opened["PH"], ()) if "PH" in opened else None,
    )
    return _with_holiday_rank(_mend_nights(hours, weekly, dated), list(takewhile(lambda key: key != "PH", opened)))


def format_hours(hours: Hours) -> str:
    """Write hours so that `parse_hours` reads them back unchanged."""
    if len(set(hours.weekly)) == 1:
        rules = ["24/7" if hours.weekly[0] == _WHOLE_DAY else _format_windows(hours.weekly[0])]
    else:
        runs: dict[Windows, list[str]] = {}
        for windows, days in groupby(range(7), lambda day: hours.weekly[day]):
            first, *rest = (WEEKDAYS[day] for day in days)
            runs.setdefault(windows, []).append("-".join([first, *rest[-1:]]))
        rules = [f"{','.join(names)} {_format_windows(windows)}" for windows, names in runs.items() if windows]
    rank, holiday = (
        hours.dates_before_holiday,
        [] if hours.holiday is None else [f"PH {_format_windows(hours.holiday)}"],
    )
    return "; ".join([*rules, *_format_dates(hours.dates[:rank]), *holiday, *_format_dates(hours.dates[rank:])])


def _format_dates(rules: Iterable[tuple[Period, Windows]]) -> Iterator[str]:
    for (dates, _, windows), alike in groupby(rules, lambda rule: _heading(*rule)):
        days_named = ",".join(_format_weekday(period) for period, _ in alike if isinstance(period, Recurring))
        yield " ".join(filter(None, (dates, days_named, _format_windows(windows))))


def _rules(text: str) -> Iterator[_Rule]:
    tidy = re.sub(r" ?([-,;]|\.\.) ?", r"\1", " ".join(re.sub("[–—]", "-", text).split()))
    for part in tidy.strip(";").split(";"):
        position = 0
        while not position or position < len(part):
            if not (rule := _RULE.match(part, position)):
                raise InputError(
                    f"'{part[position:] or text}' cannot be read as hours. "
                    "Write 08:00-16:00, or Mo-Fr 08:00-12:00,13:00-17:00; Sa 09:00-13:00; Dec 25 off."
                )
            names = re.split(r",(?![^\[]*\])", rule["days"] or "Mo-Su")
            days = [day for name in names for day in _selectors(name, rule["season"])]
            yield days, _windows(rule["times"]), position > 0
            position = rule.end()


def _selectors(name: str, season: str | None) -> list[Selector]:
    if name.upper() == "PH":
        return ["PH"]
    if re.fullmatch(_YEARLY, name.title()):
        return [_yearly(name)]
    name, _, weeks = name.removesuffix("]").partition("[")
    days = parse_days(name)
    if not (season or weeks):
        return [*days.weekdays, *days.periods]
    spans = (sorted((int(first), int(last or first))) for first, last in re.findall(r"(-?\d)(?:-(\d))?", weeks))
    nth = {week for first, last in spans for week in range(first, last + 1)}
    dates = _WHOLE_YEAR if not season else parse_days(season).periods[0] if season[0].isdigit() else _yearly(season)
    return [*(_on(day, dates, tuple(sorted(nth))) for day in sorted(days.weekdays)), *days.periods]


def _on(weekday: int, season: Period, nth: tuple[int, ...] = ()) -> Recurring:
    return Recurring(season.first, season.last, season.yearly, weekday, nth)


def _recurs(period: Period) -> bool:
    return period.yearly or isinstance(period, Recurring)


def _combined(before: Windows, windows: Windows, adds: bool) -> Windows:
    """To add what is there already means to replace it."""
    within = all(any(a <= opens and closes <= b for a, b in before) for opens, closes in windows)
    return before + windows if adds and not within else windows


def _overruled(period: Period, windows: Windows, later: list[_Rule]) -> Iterator[tuple[Recurring, Windows]]:
    """Yield the weekdays of an open period that later rules give other windows: `Apr 01-Oct 31 08:00-20:00; Su off`."""
    if not windows or period.first == period.last:
        return
    for days in [period] if isinstance(period, Recurring) else [_on(day, period) for day in range(7)]:
        theirs = windows
        for selectors, others, adds in later:
            whole_week = others and sum(isinstance(selector, int) for selector in selectors) >= 5
            if days.weekday in selectors and (period.is_season or not whole_week):
                theirs = _combined(theirs, others, adds)
        if theirs != windows:
            yield days, theirs


def _with_holiday_rank(hours: Hours, before: list[Selector]) -> Hours:
    """Note how many dates stand `before` the rule for holidays, up to the last one for which that matters."""
    if hours.holiday is None:
        return hours
    earlier = set(before)
    leading = enumerate(takewhile(lambda rule: rule[0] in earlier, hours.dates), 1)
    ranks = (rank for rank, (period, own) in leading if own != hours.holiday and not (own and period.is_season))
    return replace(hours, dates_before_holiday=max(ranks, default=0))


def _yearly(name: str) -> Period:
    month, day, last_month, last_day = re.findall(_YEARLY, name.title())[0]
    try:
        first = date(_LEAP_YEAR, MONTHS.index(month) + 1, int(day))
        last = date(_LEAP_YEAR, MONTHS.index(last_month or month) + 1, int(last_day or day))
    except ValueError:
        raise InputError(f"'{name}' is not a day of the year. Write Dec 25 or Dec 24-Jan 02.") from None
    return Period(first, last, yearly=True)


def _windows(times: str) -> Windows:
    if times == "24/7":
        return _WHOLE_DAY
    windows = []
    for first, last in re.findall(_WINDOW, times):
        opens, closes = _minutes(first), _minutes(last)
        closes += MINUTES_PER_DAY if closes <= opens else 0
        if opens >= MINUTES_PER_DAY or closes > opens + MINUTES_PER_DAY:
            raise InputError(f"'{first}-{last}' is not a part of a day. Use times from 00:00 to 24:00.")
        windows.append((opens, closes))
    return tuple(windows)


def _minutes(clock: str) -> float:
    hour, minute, second = map(int, f"{clock}:0".split(":")[:3])
    return hour * 60 + minute + second / 60


def _day(today: Windows, yesterday: Windows) -> Windows:
    """Return a calendar day's windows: its own until midnight, and what is left of the night before."""
    night = [(0.0, closes - MINUTES_PER_DAY) for _, closes in yesterday if closes > MINUTES_PER_DAY]
    return _merged([*night, *((opens, min(closes, float(MINUTES_PER_DAY))) for opens, closes in today)])


def _merged(windows: Iterable[tuple[float, float]]) -> Windows:
    merged: list[tuple[float, float]] = []
    for opens, closes in sorted(windows):
        if merged and opens <= merged[-1][1]:
            merged[-1] = (merged[-1][0], max(closes, merged[-1][1]))
        else:
            merged.append((opens, closes))
    return tuple(merged)


def _mend_nights(hours: Hours, weekly: list[Windows], dated: list[tuple[Period, Windows]]) -> Hours:
    """Give the first day of a dated rule, and the day after its last, the night that really precedes them."""

    if not any(closes > MINUTES_PER_DAY for windows in (*weekly, *(own for _, own in dated)) for _, closes in windows):
        return hours
    periods, mended = PeriodIndex([period for period, _ in dated]), dict[Period, Windows]()

    def among(day: date, on_dates: Sequence[tuple[Period, Windows]], on_weekdays: Sequence[Windows]) -> Windows:
        return on_weekdays[day.weekday()] if (rank := periods.last_with(day)) is None else on_dates[rank][1]

    for period, _ in dated:
        if _recurs(period) or period.first == date.min or period.last == date.max:
            continue
        for day in (period.first, period.last + _ONE_DAY):
            windows = _day(among(day, dated, weekly), among(day - _ONE_DAY, dated, weekly))
            if windows != among(day, hours.dates, hours.weekly):
                mended.setdefault(Period(day, day), windows)
    return replace(hours, dates=(*(rule for rule in hours.dates if rule[0] not in mended), *mended.items()))


def _format_windows(windows: Windows) -> str:
    return ",".join(f"{format_clock(opens)}-{format_clock(closes)}" for opens, closes in windows) or "off"


def format_clock(minutes: float) -> str:
    whole, seconds = divmod(round(minutes * 60), 60)
    return f"{whole // 60:02}:{whole % 60:02}" + (f":{seconds:02}" if seconds else "")


def _heading(period: Period, windows: Windows) -> tuple[str, bool, Windows]:
    """Return what rules must share to be written as one."""
    if not isinstance(period, Recurring):
        return _format_period(period), False, windows
    all_year = period.nth and period.yearly and (period.first, period.last) == (_WHOLE_YEAR.first, _WHOLE_YEAR.last)
    return "" if all_year else _format_period(period), True, windows


def _format_weekday(days: Recurring) -> str:
    return WEEKDAYS[days.weekday] + (f"[{','.join(map(str, days.nth))}]" if days.nth else "")


def _format_period(period: Period) -> str:
    ends = dict.fromkeys((period.first, period.last))
    if period.yearly:
        return "-".join(f"{MONTHS[day.month - 1]} {day.day:02}" for day in ends)
    return "..".join(day.isoformat() for day in ends)
