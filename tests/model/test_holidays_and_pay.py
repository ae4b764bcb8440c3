from datetime import date, timedelta

import pytest

from engine.model.errors import InputError
from engine.model.settings import Settings
from engine.model.terms.pay import cheap_overtime
from engine.model.times.public_holidays import local_holidays, public_holidays
from tests.problems import customer, problem_of, rep

YEAR = [date(2028, 1, 1) + timedelta(day) for day in range(366)]
ASSUMPTION, EASTER_MONDAY = date(2028, 8, 15), date(2028, 4, 17)


@pytest.mark.parametrize(
    ("region", "day", "kept"),
    [
        ("DE-BY", ASSUMPTION, True),
        ("de-bayern", ASSUMPTION, True),
        ("DE", ASSUMPTION, False),
        ("DE-Augsburg", date(2028, 8, 8), True),
        ("de-AUGSBURG", date(2028, 8, 8), True),
        ("GB", EASTER_MONDAY, True),
        ("GB", date(2028, 8, 28), True),
        ("GB-SCT", EASTER_MONDAY, False),
    ],
)
def test_a_region_has_the_holidays_that_its_people_keep(region, day, kept):
    assert (day in public_holidays(region, YEAR)) == kept


def test_days_that_only_some_keep_are_offered_beside_the_public_ones():
    assert EASTER_MONDAY in local_holidays("CH", YEAR)
    assert date(2028, 6, 23) in local_holidays("SE", YEAR)  # Midsummer Eve
    assert len(local_holidays("IT", YEAR)) < 5
    assert not local_holidays("DE-BY", YEAR).keys() & public_holidays("DE-BY", YEAR).keys()


@pytest.mark.parametrize("region", ["XX", "DE-XX", "-BY", "utils", "NYSE-1"])
def test_an_unknown_region_is_refused(region):
    with pytest.raises(InputError, match="No public holidays are known"):
        public_holidays(region, YEAR)


@pytest.mark.parametrize(
    ("rules", "own", "named"),
    [
        ({}, {"hourly_rate": 80}, None),
        ({"special_days": [{"days": "Sa", "hourly_rate": 90}]}, {}, None),
        ({"costs": {"hourly_rate": 80}}, {}, "the team (60 against 80)"),
        ({}, {"hourly_rate": 80, "overtime_rate": 40}, "R (40 against 80)"),
        ({"special_days": [{"days": "Sa", "hourly_rate": 90}]}, {"overtime_rate": 70}, "on Sa (70 against 90)"),
        ({"special_weeks": [{"days": "2027-05-03", "overtime_rate": 20}]}, {}, "on 2027-05-03 (20 against 40)"),
    ],
)
def test_overtime_that_is_cheaper_than_a_basic_hour_is_warned_of(rules, own, named):
    warning = cheap_overtime(Settings().changed(**rules), [rep("R", **own)])
    assert named in warning if named else not warning


def test_a_run_of_too_many_visits_is_refused_with_a_period_that_would_do():
    daily = [customer(f"C{k}", interval_days=1) for k in range(20_000)]
    with pytest.raises(InputError, match=r"14,620,000 visits.*shorten the period to 250 days"):
        problem_of(daily, [rep("R")], days=731)
    assert problem_of(daily, [rep("R")], days=250).settings.horizon.days == 250
