"""What was assumed, asked or doubted about the cells of one column."""

from collections.abc import Iterable, Sequence
from datetime import date

from engine.basics.text import count, first_few, weeks_named
from engine.notes.note import Note, Topic, kind

finding = kind(Topic.FILES)

_QUESTIONS = {
    "interval_unit": "The numbers have no unit. Is {} days, weeks or months between visits, or a number of visits?",
    "duration_unit": (
        "The numbers have no unit, and would be unusual as minutes. Does a visit last {} minutes, hours or seconds?"
    ),
    "date_order": "The other dates do not settle whether the day or the month comes first. Which is it in {}?",
    "thousands": "The mark in {} may be a decimal mark, or stand between thousands. Which is it?",
    "letter_o": "O is east in German, but west in Spanish, Portuguese and French. Which is it in {}?",
}


@finding
def ambiguous(option: str, example: str) -> str:
    return _QUESTIONS[option].format(example[:40])


@finding
def how_it_is_read(notes: Iterable[Note]) -> str:
    return " ".join(notes)


@finding
def as_answered(answer: str) -> str:
    return f"As you answered: {answer.lower()}."


@finding
def unit_assumed(unit: str) -> str:
    return f"The numbers are taken to be {unit}."


@finding
def excel_times() -> str:
    return "Small fractions are taken to be Excel times, which count in days."


@finding
def intervals_read(days: Iterable[tuple[str, str]]) -> str:
    return f"In days: {first_few((f'{text} = {meaning}' for text, meaning in days), 8)}."


@finding
def hours_read(hours: Iterable[tuple[str, str]]) -> str:
    examples = (f"'{text}' = {meaning}" for text, meaning in hours)
    return f"Read as: {first_few(examples, 3)}."


@finding
def date_order_shown(order: str) -> str:
    return f"Dates are read {order}, as the file shows."


@finding
def dates_half_converted() -> str:
    return (
        "Only the dates that could have day or month first are real dates here. A spreadsheet set to another "
        "country does that, and swaps their day and month. Import the original again, with this column as text."
    )


@finding
def holiday_rules_skipped(texts: Iterable[str]) -> str:
    listed = first_few(map(repr, texts), 3)
    return (
        f"The rules for school holidays and Easter are skipped in {listed}. Give their dates once, as the named "
        "period SH or Easter on the Rules page, or under [periods]."
    )


@finding
def season_overruled(texts: Iterable[str]) -> str:
    listed = first_few(map(repr, texts), 3)
    return f"Later rules win, so the weekly hours replace the season's in {listed}. Put the season last."


@finding
def weekdays_without_column(days: Iterable[str]) -> str:
    return f"No column holds the hours of {first_few(days)}. Assumed: closed."


@finding
def hours_from_several_columns(by_weekday: bool) -> str:
    return "A weekday without hours is closed." if by_weekday else "These times apply on every day."


@finding
def weekday_marks_assumed(visit_days: bool) -> str:
    reading = "the days of its visits" if visit_days else "the days on which a customer is open"
    return f"The marks under the weekdays are taken to be {reading}. Are they visit days or open days?"


@finding
def hyphens_list(example: str) -> str:
    return f"Hyphens list the days, as '{example}' shows, so two days with a hyphen are those two."


@finding
def weeks_by_digit() -> str:
    return "Each digit is taken to be a week, so 13 and 1-3 are the weeks 1 and 3."


@finding
def hyphen_in_doubt(text: str, days: str) -> str:
    return f"Is '{text}' these two days, or all from the first to the second? For now it is {days}."


@finding
def time_without_a_day() -> str:
    return "An appointment has one day, so this time is not used. To keep it, empty the last day."


@finding
def cell_not_used(why: str) -> str:
    return f"{why} Until then, the cell counts as empty."


@finding
def classes_undefined(classes: Sequence[str]) -> str:
    return (
        f"These are classes without an interval: {first_few(classes, len(classes))}. Give them one on the Customers "
        f'page, or in the settings file under [reading.classes], as in "{classes[0]}" = {{ interval_days = 14 }}.'
    )


@finding
def column_defaulted(name: str, default: str) -> str:
    return f"There is no column '{name}'. Assumed: {default}."


@finding
def fillers_defaulted(texts: Iterable[str], rows: str, default: str) -> str:
    return f"{first_few(map(repr, texts))} in {rows} counts as empty. Assumed: {default}."


@finding
def gaps_defaulted(rows: str, default: str) -> str:
    return f"Empty in {rows}. Assumed: {default}."


@finding
def amounts_empty(number: int) -> str:
    return f"It is empty in {count(number, 'row')}, and counts as 0."


@finding
def mark_in_doubt(example: str, value: float) -> str:
    return (
        f"The mark in {example} may be a decimal mark, or stand between thousands. "
        f"For now it is read as {value:.15g}. Which is it?"
    )


@finding
def id_repeated(first: str) -> str:
    return f"{first[0].upper()}{first[1:]} has this id too. Give each row its own."


@finding
def id_made_up(made_up: str) -> str:
    return f"The id is empty, so '{made_up}' is used. Fill it in."


@finding
def id_rounded() -> str:
    return "A spreadsheet has rounded this id. Import the original again, with this column as text."


@finding
def curve_unknown() -> str:
    return "The rules have no penalty curve of this name. Add it there, or empty the cell."


@finding
def visit_fits_no_window(minutes: float) -> str:
    return (
        f"No opening window holds a visit of {minutes:g} minutes, so none can be planned. "
        "Lengthen the hours or shorten the visit."
    )


@finding
def visit_very_short(minutes: float) -> str:
    return f"This is read as {minutes:g} minutes. If it is hours, write it as 1.5 h."


@finding
def last_visit_in_the_future(first_day: date) -> str:
    return f"This is after the plan's first day, {first_day}. Check the date and the period."


@finding
def visit_outside_the_period(first_day: date, last_day: date) -> str:
    return f"The plan runs from {first_day} to {last_day}, so this visit is not in it. Move it, or the period."


@finding
def interval_contradicts_count() -> str:
    return "This disagrees with the visits per week, which are used. Empty one of the two cells."


@finding
def closed_on_visit_days(days: str) -> str:
    return f"The customer is closed on {days}. Change the visit days or the opening hours."


@finding
def no_rep_on_visit_days(days: str) -> str:
    return f"No rep works on {days}. Change the visit days or the working hours."


@finding
def more_visits_than_days(visits_per_week: int, usable: int, days: str) -> str:
    return (
        f"{visits_per_week} visits a week do not fit into {count(usable, 'day')} ({days}), so {usable} are "
        "planned. Lower the number, or allow more days."
    )


@finding
def interval_ignores_weeks(interval_days: int) -> str:
    return f"Visits every {interval_days} days cannot keep to these weeks. Use whole weeks, or a call cycle."


@finding
def rhythm_ignores_weeks(rhythm: str, weeks: Sequence[int]) -> str:
    return (
        f"Visits {rhythm} cannot keep to these weeks: they may fall in {weeks_named(weeks)}. "
        "Change the weeks, the interval or the length of the cycle."
    )


@finding
def date_not_read() -> str:
    return "This is not a date, so the day counts as unknown. Write year-month-day, such as 2027-03-24."


@finding
def rule_not_followed(rule: str, by_week: bool) -> str:
    why = "Visits that are counted by the week" if by_week else "Intervals shorter than a month"
    return f"{why} cannot follow the rule '{rule}', so this one is due around its days. Change the one or the other."


@finding
def period_shortened(months: int) -> str:
    return (
        f"Such periods cannot be counted from January, so this gets a visit in every {count(months, 'month')}. "
        "To keep the interval, make it a deadline."
    )


@finding
def site_spread_out(km: float) -> str:
    return (
        f"This lies {km:,.1f} km from the first row of its site. They share a rep and their days all the same. "
        "Correct the position, or give it a site of its own."
    )


@finding
def column_may_be_the_rule(rows: int) -> str:
    return (
        f"This marks {count(rows, 'row')} as having a deadline. Should their visits be made by the due day, and never "
        "after it? Until you say so, they are planned around that day, and may be late."
    )


@finding
def skills_held_by_nobody() -> str:
    return "No rep has any of these as a skill, so the column is not used. To use it, add them to the team's skills."
