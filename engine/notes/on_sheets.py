"""How a file was read as a table, and which of its columns and rows are used.

Here and in the other notes on files, `rows` is a text such as `rows 3, 7`, which names the sheet too where need be.
"""

from collections.abc import Iterable, Sequence

from engine.basics.text import count, first_few
from engine.notes.note import Note, Topic, kind

finding = kind(Topic.FILES)

_STATES = {"hidden_rows": "hidden or filtered out in the workbook", "closed_rows": "marked as closed or inactive"}


@finding
def refused(why: str) -> str:
    """What an InputError said, which has its own remedy."""
    return why


@finding
def more_alike(number: int, row_numbers: str) -> str:
    return f"and {number:,} more of this kind{f', in rows {row_numbers}' * bool(row_numbers)}."


@finding
def mixed_encodings(example: str) -> str:
    return f"Some letters are not UTF-8, and read as {example!r}."


@finding
def encoding_chosen(encoding: str) -> str:
    return f"The text is read as {encoding}, as you chose."


@finding
def encoding_guessed(encoding: str, examples: Iterable[str]) -> str:
    return f"The text is read as {encoding}. Check that these look right: {', '.join(examples)}."


@finding
def titles_skipped(header_row: int) -> str:
    return f"The column names are in row {header_row}. The rows above it are skipped."


@finding
def no_header() -> str:
    return "No row holds column names, so the columns are numbered."


@finding
def rows_padded(row_numbers: Iterable[int]) -> str:
    return f"Check that no cells have slipped in these rows, which have too many: {first_few(map(str, row_numbers))}."


@kind(Topic.FILES, warns=True)
def formulas_unsaved(columns: Sequence[str], rows: str) -> str:
    return (
        f"The formulas in column{'s' * (len(columns) > 1)} {first_few(columns)}, {rows}, have no saved values, and so "
        "count as empty. Open the workbook in a spreadsheet, save it again, and use that file."
    )


@finding
def on_one_sheet(sheet: str, note: Note) -> str:
    return f"{sheet}: {note}"


@finding
def sheets_read_together(sheets: Iterable[str]) -> str:
    return f"These sheets are read together: {first_few(sheets, 20)}."


@finding
def sheets_unread(sheet: str, others: Iterable[str], alike: Sequence[str]) -> str:
    offer = f"These sheets have the same columns: {first_few(alike)}. Read them together?"
    return f"Only the sheet '{sheet}' is read, not {first_few(others)}. {offer if alike else 'You can choose another.'}"


@finding
def row_too_long(separator: str) -> str:
    return f"The row has more cells than the header. Put values that contain {separator!r} in double quotes."


@finding
def rows_joined(lines: int) -> str:
    return f"Quotation marks join {lines} lines into this cell, and they look like rows. If they are, remove the marks."


@finding
def row_of_totals() -> str:
    return "This row is a total of the others. Delete it from the file."


@finding
def unwanted_rows_left_out(option: str, number: int, rows: str) -> str:
    return f"As you chose, the plan leaves out {count(number, 'row')} {_STATES[option]}: {rows}."


@finding
def unwanted_rows_included(option: str, number: int, rows: str) -> str:
    return f"The plan includes {count(number, 'row')} {_STATES[option]}: {rows}. Leave them out?"


@finding
def no_usable_row(what: str) -> str:
    return f"There is no usable {what}. Add or mend at least one row with a position."


@finding
def no_rows(what: str) -> str:
    return f"There is no usable {what}: the table has column names, but no rows. Add a row for each {what}."


@finding
def columns_read(columns: Iterable[tuple[str, str]]) -> str:
    return f"Columns read: {', '.join(f'{header} as {name}' for header, name in columns)}."


@finding
def columns_unused(headers: Iterable[str], rules_may_name: bool) -> str:
    unless = ", unless a rule names them" * rules_may_name
    return f"These columns do not affect the plan{unless}: {first_few(headers, 20)}."


@finding
def column_unfit(name: str) -> str:
    return f"This looks like {name} by its name but not by its cells, so it is not used."


@finding
def column_has_rivals(name: str, rivals: Iterable[str]) -> str:
    return f"This is read as {name}, and {first_few(rivals)} is not. Change the columns if that is wrong."


@finding
def column_names_reps() -> str:
    return "This column names members of the team, but is not read. Is it today's rep?"


@finding
def column_likely(name: str, headers: Iterable[str]) -> str:
    return f"No column is read as {name}. If it is {first_few(headers)}, choose it among the columns, or rename it."


@finding
def times_unread(headers: Iterable[str], hours_column: str) -> str:
    how = f"choose them among the columns, or put them into {hours_column}, as in Mo-Fr 9-12, 14-18; Sa 9-13"
    remedy = (
        f"If they limit the hours, {how}" if hours_column else "If one is the time of an appointment, choose it as time"
    )
    return f"These columns hold times, but are not read: {first_few(headers)}. {remedy}."


@finding
def weekdays_unread(headers: Iterable[str]) -> str:
    return (
        f"These columns name weekdays, but are not read: {first_few(headers)}. "
        "If they are the days for visits, choose one as visit_days among the columns, or rename it."
    )


@finding
def periods_unread(headers: Iterable[str]) -> str:
    return (
        f"These columns name periods, but are not read: {first_few(headers)}. "
        "If they tell how often to visit, give that in one column, as in weekly or every 2 weeks."
    )


@finding
def chosen_column_unknown(table: str, name: str, known: Iterable[str]) -> str:
    return f"reading.{table}.columns names '{name}'. Use one of {first_few(known, 20)}."


@finding
def chosen_header_missing(header: str, name: str, headers: Iterable[str]) -> str:
    return f"There is no column '{header}', which was chosen for {name}. Choose one of {first_few(headers, 20)}."


@finding
def column_missing(name: str, headers: Iterable[str], meaning: str) -> str:
    return f"There is no column '{name}' among {first_few(headers, 12)}. Add, rename or choose one. It holds: {meaning}"


@finding
def no_position_column(headers: Iterable[str]) -> str:
    return (
        f"No column is known to hold coordinates or addresses: {first_few(headers, 12)}. "
        "Choose the columns with the address, postcode or town, or add 'lat' and 'lon'."
    )


@finding
def exported_cycle() -> str:
    return (
        "This is an exported call cycle, so these customers keep their rep and their days, and only new ones are "
        "fitted in. To let reps change, rename the column to current_rep."
    )


@kind(Topic.FILES, warns=True)
def answers_of_another_file(file: str, keys: Iterable[str]) -> str:
    return (
        f"The rules hold answers that may be about another file than {file}, so these are not used: "
        f"{first_few(keys, 10)}. Where this file leaves a doubt, you are asked."
    )
