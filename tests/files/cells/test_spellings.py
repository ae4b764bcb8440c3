"""Cells as other programs and other countries write them."""

from datetime import date

import pytest

from engine.files.cells.dates import NEVER
from engine.files.cells.style import Style
from engine.files.mapping.input_tables import (
    DAYS,
    DURATION,
    HOURS,
    HOURS_WORKED,
    INTERVAL,
    LAST_VISIT,
    LAT,
    MONEY,
    POSITION,
)
from engine.model.errors import InputError
from engine.model.times.days import parse_days

SPELLINGS = [
    (LAT, 33.5, "33d30m00s|33.5 North|33°30′ Nord|'33.5"),
    (LAT, -33.5, "33d30m00s S|33.5 Sur|33°30'00\"S"),
    (POSITION, (52.5, -1.5), 'lat: 52.5, lng: -1.5|{"lon": -1.5, "lat": 52.5}|{"coordinates":[-1.5,52.5]}'),
    (
        POSITION,
        (52.5, -1.5),
        "/maps/place/X/@52.1,-1.1,17z/data=!3d52.5!4d-1.5|/#map=17/52.5/-1.5|POINT Z (-1.5 52.5 0)",
    ),
    (DURATION, 30, "½ h|1/2 hour|ca. 30 min|~30|12:30:00 AM|00:30:00.000|1900-01-01 00:30:00"),
    (DURATION, 90, "1½ h|1 1/2 h|1:30 AM|1.50 h"),
    (INTERVAL, 14, "Q2W|P2W|26 p.a."),
    (INTERVAL, 30, "mtl.|miesięczny|1x/m-c"),
    (LAST_VISIT, date(2027, 3, 24), "Mi 24.03.2027|24/03/2027 à 10h30|24/03/2027 2:05 p. m.|Wed Mar 24 10:00 CET 2027"),
    (LAST_VISIT, NEVER, "never|nunca|Not Yet|noch nie|never serviced"),
    (LAST_VISIT, None, "0|00.00.0000|00.01.1900|00:00:00|1900-01-01|01.01.1753|1970-01-01|9999-12-31"),
    (DAYS, parse_days("Sa-Su"), "Sat & Sun|Sa/So|sábado y domingo"),
    (DAYS, parse_days("2027-07-01..2027-07-14"), "1-14.07.2027|01.07.-14.07.2027|1-14 July 2027|01.07.27-14.07.27"),
    (DAYS, parse_days("2027-06-28..2027-07-14"), "28.06.-14.07.2027|vom 28.6.2027 bis 14.7.2027"),
    (MONEY, 45, "45,- €|45 zł/godz.|$45/hr"),
    (HOURS_WORKED, 7.5, "7h30"),
]


@pytest.mark.parametrize(
    ("kind", "text", "meant"), [(kind, text, meant) for kind, meant, texts in SPELLINGS for text in texts.split("|")]
)
def test_each_spelling_gives_its_value(kind, text, meant):
    assert kind.parse(text, kind.settle(Style(), "", [text])) == meant


@pytest.mark.parametrize(
    ("kind", "text", "cause"),
    [
        (DURATION, "1.30 h", "hours and minutes"),
        (HOURS, "17-Sep", "spreadsheet makes"),
        (HOURS, "9-17 " * 300, "too long"),
    ],
    ids=["duration", "date", "length"],
)
def test_a_refusal_names_its_cause(kind, text, cause):
    with pytest.raises(InputError, match=cause):
        kind.parse(text, Style())
