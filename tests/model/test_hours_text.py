from datetime import date, timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.model.errors import InputError
from engine.model.times.days import WEEKDAYS
from engine.model.times.hours import ALWAYS_OPEN
from engine.model.times.hours_text import format_hours, parse_hours

MONDAY = date(2027, 2, 8)
FRIDAY, SATURDAY, SUNDAY = (MONDAY + timedelta(days) for days in (4, 5, 6))
ALL_DAY = ((0, 1440),)


@pytest.mark.parametrize(
    ("text", "day", "windows"),
    [
        ("07:00-11:00,14:00-20:00", SUNDAY, ((420, 660), (840, 1200))),
        ("14:00-20:00, 7:00 – 11:00", SUNDAY, ((420, 660), (840, 1200))),
        ("08:00-12:00,11:00-13:00,13:00-14:00", MONDAY, ((480, 840),)),
        ("Mo-Fr 08:00-16:00; Sa 09:00-13:00", SATURDAY, ((540, 780),)),
        ("Mo-Fr 08:00-16:00; Sa 09:00-13:00", SUNDAY, ()),
        ("sa-mo,we 08:00-16:00", SUNDAY, ((480, 960),)),
        ("Mo-Fr 08:00-16:00; Fr 09:00-10:00", FRIDAY, ((540, 600),)),
        ("Mo-Fr 08:00-12:00, Fr 14:00-15:00", FRIDAY, ((480, 720), (840, 900))),
        ("Mo-Fr 08:00-16:00; Fr off", FRIDAY, ()),
        ("Su off", MONDAY, ALL_DAY),
        ("off", MONDAY, ()),
        ("00:00-00:00", MONDAY, ALL_DAY),
        ("Su 22:00-02:00", SUNDAY, ((1320, 1440),)),
        ("Su 22:00-02:00", MONDAY, ((0, 120),)),
        ("08:00-16:00; 2027-02-14 off", SUNDAY, ()),
        ("08:00-16:00; 2027-02-01..2027-02-12 09:00-12:00", FRIDAY, ((540, 720),)),
        ("08:00-16:00; 2027-02-01..2027-02-12 09:00-12:00", SATURDAY, ((480, 960),)),
        ("2027-02-01..2027-02-14 off; 2027-02-12 09:00-12:00", FRIDAY, ((540, 720),)),
        ("08:00-16:00; Dec 25 off", date(2031, 12, 25), ()),
        ("08:00-16:00; Dec 24-Jan 2 off", date(2031, 1, 1), ()),
        ("08:00-16:00; Dec 24-26 off", date(2031, 12, 27), ((480, 960),)),
        ("08:00-16:00; 2027-02-12 20:00-03:00", SATURDAY, ((0, 180), (480, 960))),
        ("20:00-03:00; 2027-02-12 off", SATURDAY, ((1200, 1440),)),
    ],
)
def test_a_day_has_the_windows_that_the_text_gives_it(text, day, windows):
    assert parse_hours(text).on(day) == windows


def test_holidays_have_hours_of_their_own():
    hours = parse_hours("24/7; PH 10:00-12:00")
    assert hours.weekly == ALWAYS_OPEN.weekly
    assert hours.on(MONDAY, is_holiday=True) == ((600, 720),)


@pytest.mark.parametrize(
    "text", ["", "Mo-Fr", "sometimes", "08:00", "08:61-09:00", "25:00-26:00", "Feb 30 off", "2027-13-01 off", "off x"]
)
def test_unreadable_hours_are_refused(text):
    with pytest.raises(InputError):
        parse_hours(text)


@pytest.mark.parametrize(
    ("text", "open_on"),
    [
        ("Sa[1,-1] 09:00-12:00", [3, 31]),
        ("We 09:00-12:00; We[2-3] off", [7, 28]),
        ("Jul 10-Jul 20 Mo,Sa 09:00-12:00", [10, 12, 17, 19]),
        ("Aug 01-Jun 30 Mo 09:00-12:00", []),
        ("Apr 01-Oct 31 09:00-12:00; Mo-Sa off", [4, 11, 18, 25]),
        ("2027-07-01..2027-07-12 09:00-12:00; Tu-Su off", [5, 12]),
        ("Jul 05 09:00-12:00; Mo off", [5]),
    ],
)
def test_weekdays_may_hold_in_some_weeks_or_in_a_season(text, open_on):
    assert [day for day in range(1, 32) if parse_hours(text).on(date(2027, 7, day))] == open_on


def test_a_rule_after_a_comma_adds_to_an_nth_weekday_and_replaces_hours_that_already_hold_it():
    assert parse_hours("We 08:00-12:00, We[1] 14:00-18:00").on(date(2027, 7, 7)) == ((480, 720), (840, 1080))
    assert parse_hours("Mo-Sa 08:00-18:00, Sa 08:00-12:00").weekly[5] == ((480, 720),)


clocks = st.builds("{:02}:{:02}".format, st.integers(0, 23), st.integers(0, 59))
times = st.just("off") | st.lists(st.builds("{}-{}".format, clocks, clocks), min_size=1, max_size=3).map(",".join)
dates = st.dates(date(2027, 1, 1), date(2027, 1, 20))
selectors = st.one_of(
    st.sampled_from(["", "PH", "Dec 25", "Dec 24-Jan 05", *WEEKDAYS, "Mo-Fr", "Sa-Tu"]),
    st.sampled_from(["Apr 01-Oct 31", "Nov 01-Mar 31 Fr-Mo", "Sa[1,-1]", "Mo,We[2-3]", "Jan 01-Dec 31 Su,Sa[2]"]),
    st.sampled_from(["2027-01-05..2027-03-01", "2027-01-05..2027-03-01 We"]),
    dates.map(str),
    st.lists(dates, min_size=2, max_size=2).map(lambda ends: f"{min(ends)}..{max(ends)}"),
)


@settings(max_examples=200)
@given(st.lists(st.builds("{} {}".format, selectors, times), min_size=1, max_size=5).map("; ".join))
def test_written_hours_read_back_unchanged(text):
    hours = parse_hours(text)
    assert parse_hours(format_hours(hours)) == hours
