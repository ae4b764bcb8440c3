"""The parser against opening-hours-py, an independent reader of OpenStreetMap's format."""

from datetime import date, datetime, time, timedelta

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from opening_hours import OpeningHours, State

from engine.model.times.hours_text import parse_hours

DAYS = [date(2027, 1, 1) + timedelta(day) for day in range(365)]


def reference(text):
    """Return the windows of each day of the year."""
    windows = {day: [] for day in DAYS}
    year = datetime(2027, 1, 1), datetime(2028, 1, 1)
    for begin, end, state, _ in OpeningHours(text, country="PL").intervals(*year):
        if state == State.OPEN:
            midnight = datetime.combine(begin.date(), time())
            windows[begin.date()].append(tuple((edge - midnight) / timedelta(minutes=1) for edge in (begin, end)))
    return {day: tuple(found) for day, found in windows.items()}


HOLIDAYS = {day for day, windows in reference("PH 10:00-11:00").items() if windows}

opened = st.sampled_from(["08:00-16:00", "07:30-12:00,13:00-18:00", "09:00-13:00", "14:00-20:00"])
times = opened | st.just("off")
weekdays = st.sampled_from(["Mo-Fr", "Mo-Su", "We", "Sa", "Sa,Su", "Fr-Mo", "Tu,Th"])
seasons = st.sampled_from(["Apr 01-Oct 31", "May 01-Sep 30", "Nov 01-Mar 31", "Jul 01-Aug 15"])
in_season = st.builds("{} {}".format, seasons, weekdays) | seasons | st.sampled_from(["Sa[1]", "We[2,-1]"])
dates = st.sampled_from(["PH", "May 03", "Dec 24-Jan 02", "Apr 28-May 05", "Nov 11"])


def rules(selectors, windows, **size):
    return st.lists(st.builds("{} {}".format, selectors, windows), **size)


# Closures on dates, holidays and single dates outlast later weekdays here, and not in the standard, so they come last.
texts = st.tuples(
    rules(weekdays | in_season, opened, min_size=1, max_size=1),
    st.lists(rules(weekdays, times, max_size=1) | rules(in_season, opened, max_size=1), max_size=4).map(
        lambda lists: [rule for rules in lists for rule in rules]
    ),
    rules(in_season, times, max_size=2),
    rules(dates, times, max_size=3),
).map(lambda parts: "; ".join(rule for part in parts for rule in part))


@settings(max_examples=400, derandomize=True, deadline=None)
@given(texts)
@example("Mo-Fr 08:00-16:00; May 01-Sep 30 Mo-Fr 07:00-17:00; PH off")
@example("Apr 01-Oct 31 Mo-Sa 08:00-18:00; We off")
@example("Apr 01-Oct 31 08:00-12:00, Sa 14:00-18:00")
@example("Mo-Su 08:00-16:00; Dec 20-Dec 31 09:00-13:00; Su off")
def test_every_day_of_a_year_has_the_windows_that_the_reference_gives_it(text):
    hours = parse_hours(text)
    assert {day: hours.on(day, day in HOLIDAYS) for day in DAYS} == reference(text)


@pytest.mark.parametrize(
    "exception",
    ["PH off", "May 03 off", "May 01-May 31 off", "Mo[1] off", "May 03 09:00-10:00", "May 02-05 09:00-10:00"],
)
def test_an_exception_holds_although_the_usual_hours_follow_it(exception):
    hours, meant = parse_hours(f"{exception}; Mo-Fr 08:00-16:00"), reference(f"Mo-Fr 08:00-16:00; {exception}")
    assert {day: hours.on(day, day in HOLIDAYS) for day in DAYS} == meant
