"""Faults in the columns that the rules add up, such as a balanced revenue."""

from contextlib import suppress

from engine.basics.text import count
from engine.files.checks.findings import Severity
from engine.files.parsed_sheet import ParsedSheet
from engine.model.amounts import NotAnAmount, header_for_amounts, is_blank, parse_amounts
from engine.model.errors import InputError
from engine.model.people import Customer
from engine.model.settings import CUSTOMERS, Settings


def check_amounts(customers: ParsedSheet[Customer], settings: Settings) -> None:
    for column in sorted({*settings.balance.columns, settings.search.max_moved_by} - {"", CUSTOMERS}):
        with suppress(InputError):  # The problem itself tells of a column that does not exist.
            cells = customers.sheet.cells.loc[list(customers.rows)]
            header = header_for_amounts(column, cells, customers.mapping)
            try:
                parse_amounts(texts := cells[header].tolist())
            except NotAnAmount as fault:
                customers.report(Severity.ERROR, str(fault), int(cells.index[fault.position]), header)
            if blank := sum(map(is_blank, texts)):
                customers.report(
                    Severity.NOTE, f"It is empty in {count(blank, 'row')}, and counts as 0.", column=header
                )
