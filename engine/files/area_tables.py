"""A table of areas and their reps, such as `areas.csv`, as each customer's rep."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from engine.basics.text import fold
from engine.files.cells.spelling import words_of
from engine.files.checks.findings import Severity
from engine.files.checks.references import Directory
from engine.files.formats.grid import distinct
from engine.files.formats.sheet import Sheet
from engine.files.mapping.input_tables import ASSIGNMENTS, CUSTOMERS, REPS
from engine.files.parsed_sheet import ParsedSheet
from engine.model.areas import bare_code, values_under
from engine.model.errors import InputError
from engine.model.problem import Problem
from engine.notes import on_the_team

_LONGEST_RANGE = 100_000


def is_by_area(sheet: Sheet) -> bool:
    """Whether an assignment has a rep for each area, and no column for the customer."""
    known = ASSIGNMENTS.recognise(header for header in sheet.cells.columns if header != "customers")
    is_a_team = REPS.recognise(sheet.cells.columns).keys() & {"lat", "position", "address"}
    return "rep_id" in known and "customer_id" not in known and len(sheet.cells.columns) > 1 and not is_a_team


def reps_by_area(sheet: Sheet, problem: Problem, team: Directory) -> tuple[list[str], ParsedSheet[None]]:
    """Return each customer's rep by the table, or empty text, and what there is to say about it.

    Codes match by their beginning, and the longest wins: a row for `20` holds wherever none for `201` does.
    """
    records: ParsedSheet[None] = ParsedSheet(sheet)
    reps, cells = [""] * len(problem.customers), sheet.cells
    rep_header = ASSIGNMENTS.recognise(cells.columns).get("rep_id")
    found = _area_column([header for header in cells.columns if header != rep_header], problem)
    if rep_header is None or found is None:
        records.report(Severity.ERROR, on_the_team.no_table_of_areas(cells.columns))
        return reps, records
    header, values = found
    by_code = sum(any(map(str.isdecimal, value)) for value in values) * 2 > sum(map(bool, values))
    texts = zip(cells.index.tolist(), cells[header].tolist(), strict=True)
    listed = {row: _codes(text) if by_code else [fold(" ".join(text.split()))] for row, text in texts}
    if by_code:
        listed = _with_lost_zeros(listed, {bare_code(value) for value in values})
    owners: dict[str, tuple[str, int]] = {}
    for row, rep in zip(cells.index.tolist(), cells[rep_header].str.strip(), strict=True):
        for area in filter(None, listed[row]):
            if (first := owners.setdefault(area, (team.find(rep), row)))[0] != team.find(rep):
                records.report(Severity.ERROR, on_the_team.area_repeated(area, first[1]), row, header)
    for c, value in enumerate(values):
        code = bare_code(value)
        keys = [code[:end] for end in range(len(code), 0, -1)] if by_code else [fold(" ".join(value.split()))]
        reps[c] = next((owners[key][0] for key in keys if key in owners), "")
    if left := [value or "none" for value, rep in zip(values, reps, strict=True) if not rep]:
        remedy = on_the_team.areas_uncovered(len(left), dict.fromkeys(left))
        records.report(Severity.WARNING if any(reps) else Severity.ERROR, remedy, column=header)
    return reps, records


def with_todays_areas(sheet: Sheet, problem: Problem, team: Directory) -> tuple[Problem, ParsedSheet[None]]:
    """Make a table of areas the `current_rep` of the customers whom it covers."""
    reps, records = reps_by_area(sheet, problem, team)
    if gone := [rep for rep in reps if rep and rep not in team]:
        records.report(Severity.WARNING, on_the_team.reps_have_left(dict.fromkeys(gone)))
    pairs = list(zip(problem.customers, reps, strict=True))
    if others := sum(bool(rep and c.current_rep and c.current_rep != rep) for c, rep in pairs):
        records.report(Severity.WARNING, on_the_team.areas_overrule_reps(others))
    customers = tuple(replace(customer, current_rep=rep) if rep else customer for customer, rep in pairs)
    return replace(problem, customers=customers), records


def _area_column(headers: Sequence[str], problem: Problem) -> tuple[str, list[str]] | None:
    """Return the header of the areas, and the customers' values of that kind."""
    for header in headers:
        words = " ".join(word for word in words_of(header) if not word.isdecimal() and word != "prefix")
        for column in (header, *CUSTOMERS.recognise([words]).keys() & {"postcode", "town", "region"}):
            try:
                return header, values_under(column, problem.customers, problem.uploaded, problem.headers)
            except InputError:
                continue
    if headers and (column := problem.settings.keep_together.column):
        return headers[0], values_under(column, problem.customers, problem.uploaded, problem.headers)
    return None


def _codes(text: str) -> list[str]:
    """Read `20`, `20*`, `20xxx`, `20, 21` and `20-25`. In `00-950`, the ends differ in length, so it is no range."""
    codes = []
    for part in re.split(r"[,;\n]", text):
        span = re.fullmatch(r"\s*(\d+)\s*[-–]\s*(\d+)\s*", part)
        if span and len(span[1]) == len(span[2]) and 0 < int(span[2]) - int(span[1]) < _LONGEST_RANGE:
            codes += [str(number).zfill(len(span[1])) for number in range(int(span[1]), int(span[2]) + 1)]
        else:
            codes.append(re.sub(r"\*+$|(?<=\d)X{2,}$", "", bare_code(part)))
    return codes


def _with_lost_zeros(listed: dict[int, list[str]], known: set[str]) -> dict[int, list[str]]:
    """Among codes of two digits, a spreadsheet has made 1 of 01."""
    lengths = Counter(len(code) for codes in listed.values() for code in codes if code)
    usual = max(lengths, default=0)
    if not lengths or lengths[usual] * 2 < lengths.total():
        return listed
    beginnings, taken = {code[:usual] for code in known}, {code for codes in listed.values() for code in codes}

    def mended(code: str) -> str:
        padded = f"0{code}"
        return padded if code.isdecimal() and padded in beginnings and padded not in taken else code

    return {row: list(map(mended, codes)) for row, codes in listed.items()}


def area_table(problem: Problem, rep_ids: Sequence[str]) -> pd.DataFrame:
    """Return a row for each area, with its rep and its number of customers. An area that is split has several."""
    rows = pd.DataFrame({"area": problem.areas, "rep_id": rep_ids})
    table = rows[rows["area"] != ""].groupby(["area", "rep_id"]).size().reset_index()
    return table.set_axis(distinct([problem.settings.keep_together.column, "rep_id", "customers"]), axis=1)
