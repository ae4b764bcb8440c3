"""Numbers, intervals and durations."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.files.cells.durations import parse_duration
from engine.files.cells.intervals import PerWeek, parse_interval
from engine.files.cells.numbers import parse_hours_worked, parse_money, parse_number
from engine.files.cells.style import Ambiguous, Style
from engine.model.errors import InputError

seeded = settings(max_examples=100)
MINUTES = Style(duration_unit="minutes")


@pytest.mark.parametrize(
    ("text", "number"),
    [("7,5", 7.5), ("1.234", 1.234), ("0,125", 0.125), ("1 234,5", 1234.5), ("1.234,5", 1234.5), ("−３", -3)],
)
def test_numbers_take_either_mark(text, number):
    assert parse_number(text, Style()) == number


@pytest.mark.parametrize(("text", "decimal"), [("1,234", "."), ("1.234", ",")])
def test_a_mark_that_is_not_the_files_own_may_stand_between_thousands(text, decimal):
    with pytest.raises(Ambiguous):
        parse_number(text, Style(decimal))
    assert [parse_number(text, Style(decimal, thousands)) for thousands in (True, False)] == [1234, 1.234]


@seeded
@given(st.integers(-(10**9), 10**9), st.sampled_from([",.", ".,", " ,", "\xa0,", "'."]))
def test_an_amount_reads_the_same_in_any_countrys_spelling(cents, marks):
    text = f"{cents / 100:,.2f}".translate(str.maketrans(",.", marks))
    assert parse_number(text, Style()) == cents / 100


def test_money_and_working_time_may_carry_their_units():
    assert [parse_money(text, Style()) for text in ("€ 42,50", "42.5 zł", "$42.50/h")] == [42.5] * 3
    assert [parse_hours_worked(text, Style()) for text in ("7:30", "7,5 Std.", "07:30:00", "7.5")] == [7.5] * 4


INTERVALS = {
    1: "daily|codziennie|todos los días",
    PerWeek(2): "2x per week|twice a week|2/week|2 razy w tygodniu|2x wöchentlich|dos veces por semana",
    PerWeek(1): "1x/week|once a week|raz w tygodniu|1 vez por semana",
    7: "Weekly|every week|co tydzień|wöchentlich|jede Woche|semanal|hebdomadaire|toutes les semaines",
    14: "every 2 weeks|every other week|Bi-weekly|fortnightly|2W|2-weekly|co 2 tygodnie|co dwa tygodnie|14-tägig|"
    "raz na 2 tygodnie|alle 2 Wochen|jede 2. Woche|quincenal|cada 2 semanas|une semaine sur deux|every 2nd week|14 d",
    15: "2x per month|twice monthly|2 visits a month|2x im Monat|2 veces al mes|2 fois par mois|de 15 em 15 dias",
    30: "monthly|1x month|1 M|miesięcznie|monatlich|mensual|mensal|tous les mois|einmal pro Monat",
    61: "every 2 months|bimestral|6x per year",
    91: "quarterly|co kwartał|vierteljährlich|trimestriel|3 months",
    365: "yearly|raz w roku|1 an",
}


@pytest.mark.parametrize(("text", "days"), [(t, days) for days, texts in INTERVALS.items() for t in texts.split("|")])
def test_intervals_in_words(text, days):
    assert parse_interval(text, Style()) == days


@pytest.mark.parametrize(
    "text", ["bimonthly", "2 weekly", "2 mensual", "2x", "0", "never", "2-3 weeks", "3x daily", "M", "<7"]
)
def test_an_unclear_interval_is_refused(text):
    with pytest.raises(InputError):
        parse_interval(text, Style(interval_unit="days"))


@seeded
@given(
    st.integers(1, 52), st.sampled_from(["every {} weeks", "{} wks", "co {} tyg.", "alle {} Wochen", "cada {} semanas"])
)
def test_weeks_are_seven_days_in_any_language(weeks, form):
    assert (
        parse_interval(form.format(weeks), Style())
        == parse_interval(str(weeks), Style(interval_unit="weeks"))
        == 7 * weeks
    )


@seeded
@given(st.integers(1, 299))
def test_a_duration_reads_the_same_in_any_spelling(minutes):
    h, m = divmod(minutes, 60)
    texts = [f"{minutes}", f"{minutes} Min.", f"{minutes}'", f"{h}:{m:02}", f"{h:02}:{m:02}:00", f"{h}h{m:02}"]
    texts += [f"{h} godz. {m} min", f"{minutes * 60} s", f"PT{h}H{m}M", f"{minutes / 60:.9f} h".replace(".", ",")]
    assert {parse_duration(text, MINUTES) for text in texts} == {minutes}
    assert parse_duration(f"{minutes / 1440:.8f}", Style(duration_unit="days")) == minutes


@pytest.mark.parametrize("text", ["15:00", "30:00:00", "15-20 min", "long", "1:30 PM"])
def test_an_unclear_duration_is_refused(text):
    with pytest.raises(InputError):
        parse_duration(text, MINUTES)
